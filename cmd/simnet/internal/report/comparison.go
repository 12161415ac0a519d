package report

import (
	"slices"
	"strings"

	"simnet/internal/text/plural"
	"simnet/plan"
	"simnet/reliability"
	"simnet/sim"
)

func (s Simulation) comparison(p *page) {
	if ClientResult(s.Result) != nil {
		s.clientComparison(p)
	} else {
		s.leaders(p)
		s.differences(p)
		s.capacityNotes(p)
	}
	s.planFigures(p)
	s.slasByPlan(p)
	s.splitsByPlan(p)
	s.theoryByPlan(p)
	s.sensitivitiesByPlan(p)
	if s.SLA != nil || s.Plans[0].Classes != nil {
		p.linef("%s", s.Verdict.Text)
	} else {
		s.linksDown(p, nil)
	}
	s.footer(p)
}

// HasFreeSpare reports whether a plan recovers over spare channels that its capacity does not count.
func HasFreeSpare(r sim.PlanResult) bool {
	for link := range r.Plan.Network.Links {
		if r.Plan.Unlimited(link) {
			return r.Plan.SharesSpare()
		}
	}
	return false
}

// leaders names a plan as the best only if it is significantly better than every other.
func (s Simulation) leaders(p *page) {
	inBrief := func(r sim.PlanResult) string {
		return r.Name + ", " + Mean(r.DowntimeMinutes) + " min a year for " + Capacity(r.Summary)
	}
	tied := slices.DeleteFunc(slices.Clone(s.Plans), func(r sim.PlanResult) bool {
		return !slices.Contains(s.LeastDowntime, r.Name)
	})
	label := "Least downtime seen:"
	if AreClients(&s.Plans[0]) {
		label = "Best for clients:   "
	}
	switch len(tied) {
	case 1:
		p.linef("%s %s", label, inBrief(tied[0]))
	case len(s.Plans):
		p.linef("%s no plan is significantly better than the others", label)
	default:
		p.linef("%s %s, with no significant difference", label, strings.Join(planNames(tied), " or "))
	}
	counted := slices.DeleteFunc(slices.Clone(s.Plans), HasFreeSpare)
	if len(counted) > 0 && CapacitiesCompare(counted) {
		least := slices.MinFunc(counted, func(a, b sim.PlanResult) int { return a.Capacity - b.Capacity }).Capacity
		counted = slices.DeleteFunc(counted, func(r sim.PlanResult) bool { return r.Capacity > least })
		if len(counted) == 1 {
			p.linef("Least capacity:      %s", inBrief(counted[0]))
		} else {
			p.linef("Least capacity:      %s, with %s each",
				strings.Join(planNames(counted), " and "), Capacity(counted[0].Summary))
		}
	}
	p.linef("Counted: %s", Counted(s.Counted))
	s.rules(p)
	p.blank()
}

// rules says how a demand is counted, and whether the ranking holds.
func (s Simulation) rules(p *page) {
	if s.AnyUnit {
		p.linef("A demand is down if any of its units is out.")
	}
	switch r := s.Ranking; {
	case r == nil:
	case r.Survives:
		p.linef("The ranking survives the uncertain rates.")
	default:
		p.linef("The ranking does NOT survive the uncertain rates: %s beats %s in only %s of the draws.",
			r.Better, r.Worse, share(r.Chance))
	}
}

func planNames(plans []sim.PlanResult) (names []string) {
	for _, r := range plans {
		names = append(names, r.Name)
	}
	return names
}

func (s Simulation) differences(p *page) {
	rows := grid{{"Plan", CapacityHeading(s.Plans), "Downtime, min a year", "Difference, min a year"}}
	if AreClients(&s.Plans[0]) {
		rows[0][2] = "Clients, min a year"
	}
	for i, r := range s.Plans {
		change, channels := "baseline", Count(r.Capacity)
		if i > 0 {
			d := s.Differences[i-1]
			change = Estimate(d.DowntimeMinutes)
			switch {
			case !d.Significant:
				change = "~ " + change
			case d.DowntimeMinutes.Mean > 0:
				change = "+" + change
			}
		}
		if HasFreeSpare(r) {
			channels += "+"
		}
		if !CapacitiesCompare(s.Plans) {
			channels += " " + CapacityUnit(r.Summary)
		}
		rows.add(r.Name, channels, Estimate(r.DowntimeMinutes), change)
	}
	p.table(rows, 0)
	if slices.ContainsFunc(s.Differences, func(d sim.Difference) bool { return !d.Significant }) {
		p.linef("~ is no significant difference, allowing for %s.", plural.Count(len(s.Differences), "comparison"))
	}
}

func (s Simulation) capacityNotes(p *page) {
	for _, r := range s.Plans {
		if r.Plan.Light != nil {
			p.linef("No conversion in %q: %s.", r.Name, slotsAndRegenerators(r.Summary))
		}
	}
	if slices.ContainsFunc(s.Plans, HasFreeSpare) {
		p.linef("Channels with a + leave out the spare ones, which have no limit and so flatter the downtime; " +
			"state the links' installed channels.")
	} else if slices.ContainsFunc(s.Plans, func(r sim.PlanResult) bool { return r.Design == plan.AsBuilt }) {
		heading, verb := CapacityHeading(s.Plans), "are those"
		if heading == "Capacity" {
			verb = "is what is"
		}
		p.linef("%s as built %s installed, used or not.", heading, verb)
	}
	p.blank()
}

func (s Simulation) planFigures(p *page) {
	rows := grid{{"Plan", "Availability", "R2", "Dual outage h/yr", "Cost (paths)"}}
	for _, r := range s.Plans {
		proof := Optimality(r.Origin, r.Design, r.Summary)
		if r.Origin.Paths != "" {
			proof += " (" + r.Origin.Paths + ")"
		}
		rows.add(r.Name, Availability(r.Availability), R2(r.R2), Estimate(r.DualOutageHours), proof)
	}
	p.table(rows, 0)
	p.blank()
}

func (s Simulation) slasByPlan(p *page) {
	if !slices.ContainsFunc(s.Plans, func(r sim.PlanResult) bool { return SLAStatuses(&r) != "" }) {
		return
	}
	if slices.ContainsFunc(s.Plans, func(r sim.PlanResult) bool { return r.Classes != nil }) {
		s.serviceSLAsByPlan(p)
		return
	}
	p.linef("Chance, in %%, to breach %s in a %s", s.promise(), s.SLA.Period)
	rows := grid{{"Plan", "Mean demand", "Worst demand", ""}}
	for _, r := range s.Plans {
		row := []string{r.Name, orDash(r.Breach, percent), "-", ""}
		for _, d := range worstSeen(&r, 1) {
			row[2], row[3] = percent(d.SLA.Breach), d.Name
		}
		rows = append(rows, row)
	}
	p.table(rows, 0, 3)
	p.blank()
}

func (s Simulation) serviceSLAsByPlan(p *page) {
	rows := grid{{"Plan", "SLAs missed", "Undecided", "", "Most at risk"}}
	if s.SLA != nil {
		rows[0][3] = s.breachHeading()
	}
	for _, r := range s.Plans {
		row := []string{
			r.Name, Count(CountStatus(&r, reliability.Missed)),
			Count(CountStatus(&r, reliability.Undecided)), orDash(r.Breach, percent), "-",
		}
		for _, d := range worstSeen(&r, 1) {
			row[4] = d.Name
		}
		rows = append(rows, row)
	}
	rows = withoutEmptyColumns(rows)
	p.table(rows, 0, len(rows[0])-1)
	p.blank()
}

// withoutEmptyColumns drops the columns that have only dashes below their heading.
func withoutEmptyColumns(rows [][]string) [][]string {
	for c := len(rows[0]) - 1; c >= 0; c-- {
		if !slices.ContainsFunc(rows[1:], func(row []string) bool { return row[c] != "-" }) {
			for r := range rows {
				rows[r] = slices.Delete(rows[r], c, c+1)
			}
		}
	}
	return rows
}

func (s Simulation) theoryByPlan(p *page) {
	rows := grid{{"Min a year", "Rare-event mode", "In theory", "Floor", "Wider range"}}
	for _, r := range s.Plans {
		row := []string{
			r.Name, orDash(r.RareEventMinutes, Estimate), orDash(r.EnumeratedMinutes, roughly),
			orDash(r.FloorMinutes, roughly), "-",
		}
		if r.Uncertainty != nil {
			row[4], _, _ = strings.Cut(RangeInBrief(r.Uncertainty.DowntimeMinutes), " minutes")
		}
		rows = append(rows, row)
	}
	rows = withoutEmptyColumns(rows)
	if len(rows[0]) > 1 {
		p.table(rows, 0)
		p.blank()
	}
}
