package report

import (
	"cmp"
	"slices"
	"strconv"

	"simnet/cmd/simnet/internal/digits"
	"simnet/network"
	"simnet/sim"
)

// A crossTable has a column for each plan, and its rows in the order in which they were first set.
type crossTable struct {
	labels []string
	cells  map[string][]string
}

func (s Simulation) setCell(t *crossTable, label string, column int, text string) {
	if t.cells == nil {
		t.cells = map[string][]string{}
	}
	if t.cells[label] == nil {
		t.labels = append(t.labels, label)
		t.cells[label] = slices.Repeat([]string{"-"}, len(s.Plans))
	}
	t.cells[label][column] = text
}

// writeCross writes a few plans at a time. One with a long name goes by its place in the tables above.
func (s Simulation) writeCross(p *page, heading string, t crossTable) {
	const plansPerTable, longestName = 4, 12
	for from := 0; from < len(s.Plans) && len(t.labels) > 0; from += plansPerTable {
		to := min(from+plansPerTable, len(s.Plans))
		rows := grid{{heading}}
		for i := from; i < to; i++ {
			name := s.Plans[i].Name
			if width(name) > longestName*plansPerTable/(to-from) {
				name = "plan " + strconv.Itoa(i+1)
			}
			rows[0] = append(rows[0], name)
		}
		for _, label := range t.labels {
			rows = append(rows, append([]string{label}, t.cells[label][from:to]...))
		}
		p.table(rows, 0)
		p.blank()
	}
}

// splitsByPlan gives the downtime by class, by customer and by kind, where there are several.
func (s Simulation) splitsByPlan(p *page) {
	var classes, customers, kinds, reasons crossTable
	worst := s.Plans[0].Customers[:min(s.Top, len(s.Plans[0].Customers))]
	mixed := slices.ContainsFunc(s.Plans, func(r sim.PlanResult) bool { return len(r.Classes) > 1 })
	for _, class := range network.Protections() {
		for i, r := range s.Plans {
			at := slices.IndexFunc(r.Classes, func(sum sim.Subtotal) bool { return sum.Name == string(class) })
			if at >= 0 && mixed {
				s.setCell(&classes, string(class), i, Mean(r.Classes[at].DowntimeMinutes))
			}
		}
	}
	for i, r := range s.Plans {
		for _, sum := range r.Customers {
			if slices.ContainsFunc(worst, func(w sim.Subtotal) bool { return w.Name == sum.Name }) {
				s.setCell(&customers, cmp.Or(sum.Name, "(none)"), i, Mean(sum.DowntimeMinutes))
			}
		}
		for _, reason := range Reasons(&r) {
			s.setCell(&reasons, reason.Name, i, Number(reason.Minutes, 2))
		}
		for _, part := range r.ByKind {
			if len(s.Counted) > 1 {
				s.setCell(&kinds, KindName(part.Kind), i, Mean(part.DowntimeMinutes))
			}
		}
	}
	s.writeCross(p, "Min a year, by class", classes)
	s.writeCross(p, "Worst customers", customers)
	s.writeCross(p, "Min a year, by kind", kinds)
	s.writeCross(p, "Why out, if transparent", reasons)
}

func (s Simulation) sensitivitiesByPlan(p *page) {
	var t crossTable
	for i, r := range s.Plans {
		for _, one := range r.Sensitivities {
			factor := "×" + digits.Fixed(one.Doubled, 2)
			if r.Rough {
				factor += " rough"
			}
			s.setCell(&t, InputName(one.Input), i, factor)
		}
	}
	s.writeCross(p, "Downtime, if doubled", t)
}
