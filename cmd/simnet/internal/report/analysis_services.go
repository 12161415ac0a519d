package report

import (
	"cmp"
	"slices"

	"simnet/internal/sla"
	"simnet/reliability"
)

// serviceTables adds the SLAs, and the totals by class and by customer.
func (a Analysis) serviceTables(p *page) {
	services := a.withSLA()
	if a.Top > 0 && len(services) > 0 {
		a.slaTable(p, services)
	}
	a.totalsTable(p, "Class", a.ByClass, len(services) > 0)
	a.totalsTable(p, "Worst customers", a.ByCustomer[:min(a.Top, len(a.ByCustomer))], len(services) > 0)
}

func verdictsOf(services []reliability.DemandBounds) string {
	return verdictsInBrief(func(v reliability.Verdict) int { return countVerdict(services, v) })
}

// sampledVerdicts says what the sample shows of the undecided SLAs.
func (p *page) sampledVerdicts(services []reliability.DemandBounds) {
	counts := map[reliability.Verdict]int{}
	for _, service := range services {
		counts[service.SampledVerdict]++
	}
	counts[reliability.Undecided] = 0
	if text := verdictsInBrief(func(v reliability.Verdict) int { return counts[v] }); text != "" {
		p.linef("              of the undecided, %s with %s confidence", text, Percent(reliability.SampledConfidence))
	}
}

// likelyVerdict is that of the bounds, or else that of the sample, for sorting.
func likelyVerdict(d reliability.DemandBounds) reliability.Verdict {
	return cmp.Or(d.SampledVerdict, d.Verdict)
}

// withSLA lists the services that have one, those that use most of what it allows first.
func (a Analysis) withSLA() []reliability.DemandBounds {
	services := slices.DeleteFunc(slices.Clone(a.Demands), func(d reliability.DemandBounds) bool {
		return d.Verdict == ""
	})
	slices.SortStableFunc(services, func(x, y reliability.DemandBounds) int {
		return cmp.Or(slices.Index(verdictsByRisk, likelyVerdict(x))-slices.Index(verdictsByRisk, likelyVerdict(y)),
			slices.Index(verdictsByRisk, x.Verdict)-slices.Index(verdictsByRisk, y.Verdict),
			cmp.Compare(y.DowntimeMinutes.Lo*sla.Minutes(x.SLA), x.DowntimeMinutes.Lo*sla.Minutes(y.SLA)))
	})
	return services
}

func countVerdict(services []reliability.DemandBounds, verdict reliability.Verdict) int {
	count := 0
	for _, service := range services {
		if service.Verdict == verdict {
			count++
		}
	}
	return count
}

// mostAtRisk is how many services at risk the text lists even if Top is lower.
const mostAtRisk = 20

// slaTable lists the services that miss their SLA or may, and then those nearest to it.
func (a Analysis) slaTable(p *page, services []reliability.DemandBounds) {
	atRisk := 0
	for _, s := range services {
		if likelyVerdict(s) != reliability.Met {
			atRisk++
		}
	}
	shown := min(max(a.Top, min(atRisk, mostAtRisk)), len(services))
	rows := grid{{Capitalized(a.noun()), "Class", "SLA", "Allowed, min", "Downtime, min", "Verdict"}}
	for _, s := range services[:shown] {
		verdict := string(s.Verdict)
		allowed := sla.Minutes(s.SLA)
		if s.FloorMinutes.Lo > allowed {
			verdict = "unreachable"
		}
		if likely := likelyVerdict(s); likely != s.Verdict {
			verdict = string(likely) + " (sampled)"
		}
		rows.add(s.Name, string(s.Protection), Percent(s.SLA), Number(allowed, 3), roughly(s.DowntimeMinutes), verdict)
	}
	p.atRisk(rows, atRisk-shown)
}

// totalsTable adds the totals of some classes or customers.
func (a Analysis) totalsTable(p *page, heading string, totals []reliability.ServiceTotal, slas bool) {
	if len(totals) == 0 {
		return
	}
	rows := grid{{heading, Capitalized(a.noun()) + "s", "Units", "Downtime, min a year"}}
	if slas {
		rows[0] = append(rows[0], "SLAs missed")
	}
	for _, total := range totals {
		row := []string{
			cmp.Or(total.Name, "(none)"), Count(total.Services), Count(total.Units), roughly(total.DowntimeMinutes),
		}
		if missed := Count(total.Missed); slas && total.Undecided > 0 {
			row = append(row, missed+" to "+Count(total.Missed+total.Undecided))
		} else if slas {
			row = append(row, missed)
		}
		rows = append(rows, row)
	}
	p.totals(rows, a.noun())
}
