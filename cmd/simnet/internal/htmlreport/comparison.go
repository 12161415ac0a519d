package htmlreport

import (
	"cmp"
	"slices"

	"simnet/cmd/simnet/internal/report"
	"simnet/network"
	"simnet/sim"
)

// comparedRows is the most services, or customers, that are set side by side.
const comparedRows = 500

// plansTable has a row for each plan of a comparison.
func plansTable(r *sim.Result) table {
	t := table{Class: "plans", Columns: []column{
		{Name: "Plan"}, {Name: report.CapacityHeading(r.Plans)}, {"Downtime", minutesUnit},
		{"Against the first", minutesUnit}, {Name: "Availability"},
		{"SLAs missed", "on average"}, breachColumn(r), {"Dual outages", "hours a year"}, {Name: "R2"},
		{"Highest slot", "if transparent"}, {Name: "Regenerators"},
	}}
	for i := range r.Plans {
		p := &r.Plans[i]
		downtime, difference, slas := estimateCell(p.DowntimeMinutes), noNumber("baseline"), countSLAs(p)
		downtime.Class = "strong"
		if i > 0 {
			difference = differenceCell(r.Differences[i-1])
		}
		slot, regenerators := noNumber(""), noNumber("")
		if p.Plan.Light != nil {
			slot, regenerators = countCell(p.HighestSlot), countCell(p.Regenerators)
		}
		dual, r2 := estimateCell(p.DualOutageHours), numberCell(report.R2(p.R2), p.R2)
		if report.AreClients(p) {
			dual, r2 = noNumber(""), noNumber("")
		}
		t.add(textCell(p.Name).with(proof(p)), countCell(p.Capacity).with(capacityKind(p)),
			downtime, difference, availabilityCell(p.Availability),
			missedCell(slas.Missed, slas.All), percentCell(p.Breach), dual, r2, slot, regenerators)
	}
	return t.trimmed().ofClients(&r.Plans[0], "For the clients")
}

func differenceCell(d sim.Difference) cell {
	c := estimateCell(d.DowntimeMinutes)
	if !d.Significant {
		return c.with("not significant")
	}
	if d.DowntimeMinutes.Mean > 0 {
		c.Text = "+" + c.Text
	}
	return c
}

// A sideBySide has the services, and their totals, in a column for each plan.
type sideBySide struct{ Classes, Customers, Services table }

func newSideBySide(r *sim.Result) *sideBySide {
	if !hasServices(&r.Plans[0]) {
		return nil
	}
	return &sideBySide{classesByPlan(r), customersByPlan(r), servicesByPlan(r)}
}

func planColumns(r *sim.Result, first ...column) []column {
	for _, p := range r.Plans {
		first = append(first, column{p.Name, minutesUnit})
	}
	return first
}

// subtotalCells gives each plan's total of some name, and reports whether any plan has one.
func subtotalCells(r *sim.Result, name string, of func(*sim.PlanResult) []sim.Subtotal) (cells []cell, found bool) {
	for i := range r.Plans {
		c, sums := noNumber(""), of(&r.Plans[i])
		if at := slices.IndexFunc(sums, func(sum sim.Subtotal) bool { return sum.Name == name }); at >= 0 {
			c, found = estimateCell(sums[at].DowntimeMinutes), true
			if missed := missedCell(sums[at].Missed, sums[at].WithSLA); sums[at].Missed > 0 {
				c.Small, c.Class = missed.Text+" SLAs missed", missed.Class
			}
		}
		cells = append(cells, c)
	}
	return cells, found
}

func classesByPlan(r *sim.Result) table {
	t := table{Class: "classes", Title: "Each class, plan by plan", Columns: planColumns(r, column{Name: "Class"})}
	for _, class := range network.Protections() {
		cells, found := subtotalCells(r, string(class), func(p *sim.PlanResult) []sim.Subtotal { return p.Classes })
		if found {
			t.add(slices.Insert(cells, 0, textCell(className(&r.Plans[0], string(class))))...)
		}
	}
	return t.ofClients(&r.Plans[0], "Each class of clients, plan by plan")
}

func customersByPlan(r *sim.Result) table {
	customers, note := listed(r.Plans[0].Customers, comparedRows, "those most at risk under “"+r.Plans[0].Name+"”")
	t := table{
		Class: "customers", Title: "Each customer, plan by plan", Note: note,
		Long: true, Columns: planColumns(r, column{Name: "Customer"}),
	}
	for _, customer := range customers {
		cells, _ := subtotalCells(r, customer.Name, func(p *sim.PlanResult) []sim.Subtotal { return p.Customers })
		t.add(slices.Insert(cells, 0, textCell(cmp.Or(customer.Name, noCustomer)))...)
	}
	return t.ofClients(&r.Plans[0], "Each customer's clients, plan by plan")
}

func servicesByPlan(r *sim.Result) table {
	services, note := listed(r.Plans[0].ByRisk(), comparedRows, "those most at risk under “"+r.Plans[0].Name+"”")
	t := table{
		Class: "demands", Title: "Each service, plan by plan", Note: note, Long: true,
		Columns: planColumns(r, column{Name: demandHeading(&r.Plans[0])}, column{Name: "Customer"},
			column{"SLA", "min allowed"}),
	}
	for _, s := range services {
		t.add(textCell(s.Name), textCell(s.Customer), slaCell(s))
	}
	for _, p := range r.Plans {
		named := make(map[string]*sim.DemandResult, len(p.Demands))
		for d := range p.Demands {
			named[p.Demands[d].Name] = &p.Demands[d]
		}
		for i, s := range services {
			c := noNumber("")
			if d := named[s.Name]; d != nil {
				c = estimateCell(d.DowntimeMinutes).with(string(d.SLAStatus))
				c.Class = string(d.SLAStatus)
			}
			t.Rows[i] = append(t.Rows[i], c)
		}
	}
	return t.trimmed().ofClients(&r.Plans[0], "Each client, plan by plan")
}
