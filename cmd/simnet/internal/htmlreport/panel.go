package htmlreport

import (
	"cmp"
	"context"
	"fmt"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/text/plural"
	"simnet/plan"
	"simnet/sim"
)

// A panel is the part of the page about one plan.
type panel struct {
	*sim.PlanResult
	Tiles                         []tile
	Map, Heat, Years, Tornado     Figure
	Spectrum                      Figure
	Findings, Causes, Reasons     table
	Estimates, Kinds, Inputs      table
	ByDemand, ByClass, ByCustomer table
	ClientTables                  []table
	Dense, HasServices            bool
	Replay                        replay

	failures []failure
}

// A tile is one of the main figures.
type tile struct{ Name, Figure, Small, Class string }

func (d *drawer) panel(ctx context.Context, r *sim.Result, i int) (panel, error) {
	p := &r.Plans[i]
	audit, err := auditPlan(ctx, r, p.Plan)
	if err != nil {
		return panel{}, fmt.Errorf("auditing %s: %w", p.Name, err)
	}
	next := panel{
		PlanResult: p, Tiles: tiles(p), Dense: isDense(p.Plan.Network),
		HasServices: hasServices(p), failures: audit.failures,
		Map:      d.networkMap(p, audit.failures, mapPoints/len(r.Plans)),
		Spectrum: d.spectrum(p.Plan, len(r.Plans)),
		Heat:     d.heatMap(p), Years: d.yearly(r, p), Tornado: d.tornado(r, p),
		Findings: audit.table(p, listedFindings/len(r.Plans)), Causes: causeTable(p),
		Reasons:   reasonTable(p),
		Estimates: estimatesTable(r, p), Kinds: kindTable(p), Inputs: sensitivityTable(p),
		ByDemand: demandTable(r, p), ByClass: classTable(r, p), ByCustomer: customerTable(r, p),
	}
	if clients := report.ClientsOf(p); clients != nil {
		next.ClientTables = []table{demandTable(r, clients), customerTable(r, clients), classTable(r, clients)}
	}
	if len(r.Plans) > 1 {
		for _, f := range next.figures() {
			f.File = fmt.Sprintf("%d-%s-%s", i+1, fileWord(p.Name), f.File)
		}
	}
	return next, nil
}

func (p *panel) figures() []*Figure {
	return []*Figure{&p.Map, &p.Heat, &p.Years, &p.Tornado, &p.Spectrum}
}

// tiles puts first what an operator signs and buys: SLAs, downtime and channels. It signs for the
// clients, if there are any.
func tiles(p *sim.PlanResult) (all []tile) {
	top := cmp.Or(report.ClientsOf(p), p)
	if slas := countSLAs(top); slas.All > 0 {
		missed, small := missedCell(slas.Missed, slas.All), "on average over the years"
		if slas.Undecided > 0 {
			small = fmt.Sprintf("on average; %s more undecided", report.Count(slas.Undecided))
		}
		all = append(all, tile{"SLAs missed", missed.Text, small, missed.Class})
	}
	inUse := report.Count(p.WorkingCapacity) + " of them working"
	unit := report.CapacityUnit(p.Summary)
	channels := unit + ", " + inUse + "; " + proof(p)
	if kind := capacityKind(p); kind != "" {
		channels = unit + " " + kind + ", " + inUse
	}
	all = append(all,
		tile{Name: "Downtime", Figure: estimate(top.DowntimeMinutes), Small: minutesUnit + " per " + carried(top)},
		tile{"Availability", report.Availability(top.Availability), report.Nines(top.Availability), ""},
		tile{Name: "Capacity", Figure: report.Count(p.Capacity), Small: channels},
		tile{Name: "Dual outages", Figure: estimate(p.DualOutageHours), Small: "hours a year; R2 " + report.R2(p.R2)},
	)
	if p.Plan.Light != nil {
		small := "transparent, with " + plural.Count(p.Regenerators, "regenerator")
		all = append(all, tile{Name: "Highest slot", Figure: report.Count(p.HighestSlot), Small: small})
	}
	return all
}

// capacityKind says what the channels of a network as built are. It is empty for a plan that was sized.
func capacityKind(p *sim.PlanResult) string {
	if p.Design != plan.AsBuilt {
		return ""
	}
	unlimited := 0
	for e := range p.Plan.Capacity {
		if p.Plan.Unlimited(e) {
			unlimited++
		}
	}
	switch unlimited {
	case 0:
		return "installed"
	case len(p.Plan.Capacity):
		return "in use"
	}
	return "installed or in use"
}

// proof says what the planner proved, and for which paths.
func proof(p *sim.PlanResult) string {
	text := report.Optimality(p.Origin, p.Design, p.Summary)
	if p.Origin.Paths != "" {
		text += " (" + p.Origin.Paths + " paths)"
	}
	return text
}
