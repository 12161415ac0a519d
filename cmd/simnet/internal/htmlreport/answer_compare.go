package htmlreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"simnet/cmd/simnet/internal/report"
	"simnet/plan"
	"simnet/sim"
)

func (a *answer) compare(r *sim.Result) {
	shown, rivals := leader(r)
	least := fmt.Sprintf("With %s, the plan “%s” keeps a %s's downtime to %s.",
		report.Capacity(shown.Summary), shown.Name, carried(shown), minutesAYear(shown.DowntimeMinutes))
	if shown.Design == plan.AsBuilt {
		least = fmt.Sprintf("%s, a %s is down %s.", asBuilt(shown), carried(shown), minutesAYear(shown.DowntimeMinutes))
	}
	a.Headline = redesignHeadline(r)
	if a.Headline == "" {
		a.Headline = least
	} else {
		a.Sentences = append(a.Sentences, least)
	}
	if len(rivals) == 0 {
		a.sayf("That is the least downtime of the %d plans, on the same failures.", len(r.Plans))
	} else {
		a.sayf("None of the %d plans is shown to do better: this run does not tell it apart from %s.",
			len(r.Plans), strings.Join(rivals, " or "))
	}
	if r.Ranking != nil && r.Ranking.Survives {
		a.sayf("The ranking survives the uncertain failure rates.")
	}
	a.compareCapacity(r, shown)
}

// leader returns the plan of least downtime, or the smallest of those that are well measured and
// not significantly worse. The rest of that tie are its rivals.
func leader(r *sim.Result) (shown *sim.PlanResult, rivals []string) {
	var tied []*sim.PlanResult
	for _, name := range r.LeastDowntime {
		tied = append(tied, &r.Plans[slices.IndexFunc(r.Plans, func(p sim.PlanResult) bool { return p.Name == name })])
	}
	shown = tied[0]
	for _, p := range tied {
		smaller := p.Capacity < shown.Capacity && report.CapacitiesCompare(r.Plans)
		if !p.DowntimeMinutes.Few && !report.HasFreeSpare(*p) && smaller {
			shown = p
		}
	}
	for _, p := range tied {
		if p != shown {
			rivals = append(rivals, fmt.Sprintf("“%s” (%s)", p.Name, report.Capacity(p.Summary)))
		}
	}
	return shown, rivals
}

// redesignHeadline sets the SLAs of a network as built beside those of the plan that has the fewest
// at risk. It is empty for any other comparison.
func redesignHeadline(r *sim.Result) string {
	var built, best *sim.PlanResult
	atRisk := func(p *sim.PlanResult) int { return countSLAs(p).Missed + countSLAs(p).Undecided }
	for i := range r.Plans {
		switch p := &r.Plans[i]; {
		case countSLAs(p).All == 0:
		case p.Design == plan.AsBuilt:
			built = cmp.Or(built, p)
		case best == nil || cmp.Or(atRisk(p)-atRisk(best), p.Capacity-best.Capacity) < 0:
			best = p
		}
	}
	if built == nil || best == nil {
		return ""
	}
	return fmt.Sprintf("%s, %s. Under “%s”, %s.",
		asBuilt(built), slasInWords(built), best.Name, slasInWords(best))
}

// compareCapacity ranks only the plans that were sized: installed channels are not a need.
func (a *answer) compareCapacity(r *sim.Result, shown *sim.PlanResult) {
	var sized []sim.PlanResult
	for _, p := range r.Plans {
		if p.Design != plan.AsBuilt {
			sized = append(sized, p)
		} else if p.Name != shown.Name {
			a.sayf("%s, a %s is down %s.", asBuilt(&p), carried(&p), minutesAYear(p.DowntimeMinutes))
		}
	}
	if len(sized) == 0 || !report.CapacitiesCompare(r.Plans) {
		return
	}
	c := slices.MinFunc(sized, func(a, b sim.PlanResult) int {
		return cmp.Or(a.Capacity-b.Capacity, cmp.Compare(a.DowntimeMinutes.Mean, b.DowntimeMinutes.Mean))
	})
	switch {
	case shown.Design == plan.AsBuilt:
		a.sayf("“%s” needs %s, and a %s is then down %s.",
			c.Name, report.Capacity(c.Summary), carried(&c), minutesAYear(c.DowntimeMinutes))
	case c.Capacity < shown.Capacity:
		a.sayf("“%s” needs the least capacity, %s or %s fewer, and a %s is then down %s.",
			c.Name, report.Capacity(c.Summary), percent(1-float64(c.Capacity)/float64(shown.Capacity)),
			carried(&c), minutesAYear(c.DowntimeMinutes))
	case len(sized) == len(r.Plans):
		a.sayf("No other plan needs less capacity.")
	}
}

// asBuilt opens a sentence about a network as built, with its name if that says more.
func asBuilt(p *sim.PlanResult) string {
	if p.Name == string(plan.AsBuilt) {
		return "As built"
	}
	return "As built in “" + p.Name + "”"
}
