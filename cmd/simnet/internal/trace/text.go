package trace

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"simnet/cmd/simnet/internal/report"
	"simnet/cmd/simnet/internal/texttable"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
	"simnet/network"
)

// A Printer writes steps as they come, so that a long log takes no memory.
type Printer interface {
	Step(*Step) error
	// End finishes the output, with the totals if there are any.
	End(*Totals) error
}

// NewText prints for a reader.
func NewText(w io.Writer) Printer { return &textPrinter{w: w} }

type textPrinter struct {
	w       io.Writer
	started bool
}

// paragraph writes text, set off from what came before.
func (p *textPrinter) paragraph(text string) error {
	if p.started {
		text = "\n" + text
	}
	p.started = true
	_, err := io.WriteString(p.w, text)
	return err
}

func (p *textPrinter) Step(s *Step) error {
	title := strings.TrimSpace(fmt.Sprintf("%d. %s %s %s", s.Number, s.Action, s.Kind, s.Name))
	switch {
	case s.Date != "":
		title += " at " + s.Date
	case s.Hours != nil:
		title += fmt.Sprintf(" at %.3f h", *s.Hours)
	}
	var rows [][]string
	for _, c := range s.Changes {
		units := plural.Count(c.Units, "unit")
		if s.transparent {
			units = "unit " + strconv.Itoa(c.Unit)
		}
		rows = append(rows, []string{"   " + c.What, c.Demand, units, c.paths()})
	}
	down, lost := "All links are up.", "Nothing is out."
	if len(s.Down) > 0 {
		down = "Down: " + strings.Join(s.Down, ", ") + "."
	}
	if s.UnitsOut > 0 {
		var who []string
		for _, o := range s.Out {
			who = append(who, o.text())
		}
		lost = fmt.Sprintf("%s out: %s.", plural.Count(s.UnitsOut, "unit"), strings.Join(who, ", "))
	}
	text := safetext.Line(title) + "\n" + texttable.Format(rows) + safetext.Line("   "+down+" "+lost) + "\n"
	if s.Clients != nil {
		text += s.Clients.text()
	}
	return p.paragraph(text)
}

func (c Change) paths() string {
	switch {
	case c.To == nil:
		return "was on " + c.From.String()
	case c.From == nil:
		return "on " + c.To.String()
	}
	return c.From.String() + " -> " + c.To.String()
}

func (o Out) text() string {
	text := fmt.Sprintf("%d of %s", o.Units, o.Demand)
	if o.Why == nil {
		return text
	}
	var causes []string
	for _, unit := range o.Why {
		causes = append(causes, unit.Cause)
	}
	return text + " (" + report.CausesInBrief(causes) + ")"
}

func (p *textPrinter) End(t *Totals) error {
	if t == nil {
		return nil
	}
	downtime, yearly := figure(t.Minutes)+" minutes for the mean unit", "give --period, the time that the log covers"
	if t.AnyUnit {
		downtime += ", down if any unit of its demand is"
	}
	if t.PeriodHours != nil {
		yearly = fmt.Sprintf("%s minutes a year, for a period of %s y",
			figure(*t.MinutesPerYear), figure(*t.PeriodHours/network.HoursPerYear))
	}
	tables := [][][]string{{
		{"Log", fmt.Sprintf("%s over %.2f hours", plural.Count(t.Cuts, "cut"), t.SpanHours)},
		{"Some unit out", figure(t.OutageHours) + " hours"}, {"Downtime", downtime}, {"Yearly", yearly},
	}}
	noun := report.Noun(t.Services != nil)
	hit := demandRows(t.Demands)
	if t.Services != nil {
		hit = serviceRows("Service", t.Services)
		tables = append(tables,
			subtotalRows("Class", "Services", t.Classes), subtotalRows("Customer", "Services", t.Customers))
	}
	var parts []string
	for _, rows := range append(tables, hit) {
		if len(rows) > 1 {
			parts = append(parts, texttable.Format(rows, 0))
		}
	}
	parts = append(parts, fmt.Sprintf("Never out: %d of %s.\n",
		len(t.Demands)-len(hit)+1, plural.Count(len(t.Demands), noun)))
	if t.Clients != nil {
		parts = append(parts, t.clientsText()...)
	}
	return p.paragraph(strings.Join(parts, "\n"))
}

// demandRows has a header, and a row for each demand that was out, the worst first.
func demandRows(demands []DemandTotals) [][]string {
	rows := [][]string{{"Demand", "Units", "Downtime (min)", "Outages", "Longest (min)"}}
	worstFirst := func(a, b DemandTotals) int { return cmp.Compare(b.Minutes, a.Minutes) }
	for _, d := range slices.SortedStableFunc(slices.Values(demands), worstFirst) {
		if d.Outages > 0 {
			rows = append(rows, []string{
				d.Demand, strconv.Itoa(d.Units), figure(d.Minutes), strconv.Itoa(d.Outages), figure(d.LongestMinutes),
			})
		}
	}
	return rows
}

func serviceRows(heading string, services []ServiceTotals) [][]string {
	rows := [][]string{{heading, "Class", "Downtime (min)", "Outages", "SLA"}}
	for _, s := range services {
		verdict := report.Percent(s.SLA)
		switch {
		case s.SLA == 0:
			verdict = "-"
		case s.Breached == nil:
			verdict += ", needs --period"
		case *s.Breached:
			verdict += " BREACHED (allows " + figure(*s.AllowedMinutes) + ")"
		default:
			verdict += " met (allows " + figure(*s.AllowedMinutes) + ")"
		}
		if s.Outages > 0 {
			rows = append(rows, []string{s.Name, string(s.Class), figure(s.Minutes), strconv.Itoa(s.Outages), verdict})
		}
	}
	return rows
}

func subtotalRows(heading, members string, subtotals []Subtotal) [][]string {
	rows := [][]string{{heading, members, "Units", "Downtime (min)", "SLAs breached"}}
	for _, s := range subtotals {
		breached := strconv.Itoa(s.Breached)
		if s.MinutesPerYear == nil {
			breached = "-"
		}
		rows = append(rows, []string{
			s.Name, strconv.Itoa(s.Services), strconv.Itoa(s.Units), figure(s.Minutes), breached,
		})
	}
	return rows
}

// figure keeps five digits, and never writes a large number with an exponent.
func figure(x float64) string {
	if x >= 1e4 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.5g", x)
}
