package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"simnet/cmd/simnet/internal/report"
	"simnet/network"
	"simnet/reliability"
	"simnet/sim"
)

const (
	// listedDemands and listedCustomers are the most rows in all the plans' tables together.
	listedDemands   = 4000
	listedCustomers = 1000
	noCustomer      = "(none)"
)

var (
	classNames = map[network.Protection]string{
		network.Unprotected:          "none (1+0)",
		network.DedicatedProtection:  "dedicated (1+1)",
		network.Restoration:          "reroute (1+R)",
		network.DedicatedRestoration: "dedicated+reroute (1+1+R)",
	}
	// statusOrder sorts the SLAs at risk above the others.
	statusOrder = map[reliability.Verdict]float64{reliability.Met: 1, reliability.Undecided: 2, reliability.Missed: 3}
)

// className adds the optical layer's word for a class, which does not fit a client's.
func className(p *sim.PlanResult, class string) string {
	if report.AreClients(p) {
		return class
	}
	return cmp.Or(classNames[network.Protection(class)], class)
}

func hasServices(p *sim.PlanResult) bool { return p.Classes != nil }

func demandNoun(p *sim.PlanResult) string { return report.NounOf(p) }

func demandHeading(p *sim.PlanResult) string { return report.Capitalized(demandNoun(p)) }

// carried is what a plan's downtime is the mean of.
func carried(p *sim.PlanResult) string {
	if report.AreClients(p) {
		return demandNoun(p)
	}
	return "connection"
}

// ofClients marks a table as being of the clients, if it is.
func (t table) ofClients(p *sim.PlanResult, title string) table {
	if report.AreClients(p) {
		t.Class, t.Title = t.Class+" clients", title
	}
	return t
}

func breachColumn(r *sim.Result) column {
	if r.SLA == nil {
		return column{}
	}
	return column{"SLA breached", "% of " + string(r.SLA.Period) + "s"}
}

// listed cuts a list that has the worst first to some rows, and says which those are.
func listed[T sim.DemandResult | sim.Subtotal](list []T, most int, order string) ([]T, string) {
	if len(list) <= most {
		return list, fmt.Sprintf("All %s, %s first.", report.Count(len(list)), order)
	}
	return list[:most], fmt.Sprintf("The first %s of %s, %s first; --format csv lists them all.",
		report.Count(most), report.Count(len(list)), order)
}

func demandTable(r *sim.Result, p *sim.PlanResult) table {
	t := table{Class: "demands", Title: demandHeading(p) + "s", Long: true, Columns: []column{
		{Name: demandHeading(p)}, {Name: "Customer"}, {Name: "Class"}, {Name: "Units"}, {"Rate", "Gbit/s"},
		{"Downtime", minutesUnit}, {"SLA", "min allowed"}, {"Status", "on average"}, breachColumn(r),
		{"Outages", "a year"}, {"Mean", "hours"}, {"p99", "hours"},
	}}
	outages := estimateCell
	if hasServices(p) {
		outages = func(e reliability.Estimate) cell { return numberCell(report.Mean(e), e.Mean) } // for want of room
	}
	order := "the worst"
	if report.SLAStatuses(p) != "" {
		order = "those most at risk"
	}
	var demands []sim.DemandResult
	demands, t.Note = listed(p.ByRisk(), listedDemands/len(r.Plans), order)
	for _, d := range demands {
		units, rate := countCell(d.Units), noNumber("")
		if d.Gbps > 0 {
			units, rate = noNumber(""), numberCell(report.Number(d.Gbps, 6), d.Gbps)
		}
		row := []cell{
			textCell(d.Name), textCell(d.Customer), textCell(string(d.Class)), units, rate,
			estimateCell(d.DowntimeMinutes), slaCell(d), statusCell(d),
		}
		t.add(append(row, outageCells(d.SLA, outages)...)...)
	}
	return t.trimmed().ofClients(p, t.Title)
}

func slaCell(d sim.DemandResult) cell {
	if d.SLAAvailability == 0 {
		return noNumber("")
	}
	return numberCell(report.Percent(d.SLAAvailability), d.AllowedMinutes()).with(report.Number(d.AllowedMinutes(), 3))
}

func statusCell(d sim.DemandResult) cell {
	c := numberCell(string(d.SLAStatus), statusOrder[d.SLAStatus])
	c.Class = string(d.SLAStatus)
	return c
}

func outageCells(risk *sim.DemandSLA, write func(reliability.Estimate) cell) []cell {
	if risk == nil {
		return slices.Repeat([]cell{noNumber("")}, 4)
	}
	length := func(hours *reliability.Estimate) cell {
		if hours == nil {
			return noNumber("too few")
		}
		return write(*hours)
	}
	return []cell{
		percentCell(&risk.Breach), write(risk.Outages), length(risk.MeanOutageHours), length(risk.P99OutageHours),
	}
}

func classTable(r *sim.Result, p *sim.PlanResult) table {
	t := subtotalTable(r, p, "Class", p.Classes, func(name string) string { return className(p, name) })
	t.Class, t.Title = "classes", "By class of protection"
	return t.ofClients(p, "Clients by class of protection")
}

func customerTable(r *sim.Result, p *sim.PlanResult) table {
	customers, note := listed(p.Customers, listedCustomers/len(r.Plans), "those most at risk")
	t := subtotalTable(r, p, "Customer", customers, func(name string) string { return cmp.Or(name, noCustomer) })
	t.Class, t.Title, t.Note, t.Long = "customers", "By customer", note, true
	return t.ofClients(p, "Clients by customer")
}

func subtotalTable(
	r *sim.Result, p *sim.PlanResult, heading string, sums []sim.Subtotal, name func(string) string,
) table {
	t := table{Columns: []column{
		{Name: heading}, {Name: demandHeading(p) + "s"}, {Name: "Units"}, {"Downtime", minutesUnit},
		{Name: "Availability"}, {"SLAs missed", "on average"}, breachColumn(r),
	}}
	for _, sum := range sums {
		units := countCell(sum.Units)
		if report.AreClients(p) {
			units = noNumber("")
		}
		t.add(textCell(name(sum.Name)), countCell(sum.Services), units, estimateCell(sum.DowntimeMinutes),
			availabilityCell(sum.Availability), missedCell(sum.Missed, sum.WithSLA), percentCell(sum.Breach))
	}
	return t.trimmed()
}

func availabilityCell(e reliability.Estimate) cell {
	return numberCell(report.Availability(e), e.Mean-1)
}

func missedCell(missed, withSLA int) cell {
	if withSLA == 0 {
		return noNumber("")
	}
	c := numberCell(report.Count(missed)+" of "+report.Count(withSLA), float64(missed))
	if missed > 0 {
		c.Class = string(reliability.Missed)
	}
	return c
}

// An slaCount sorts a plan's demands that have an SLA by their long-run availability.
type slaCount struct{ Missed, Undecided, All int }

func countSLAs(p *sim.PlanResult) slaCount {
	missed, undecided := report.CountStatus(p, reliability.Missed), report.CountStatus(p, reliability.Undecided)
	return slaCount{missed, undecided, missed + undecided + report.CountStatus(p, reliability.Met)}
}
