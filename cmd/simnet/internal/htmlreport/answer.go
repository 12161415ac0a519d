package htmlreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/text/flagnames"
	"simnet/internal/text/plural"
	"simnet/plan"
	"simnet/reliability"
	"simnet/sim"
)

// An answer is the result in words.
type answer struct {
	Headline  string
	Sentences []string
	// Counted says what the downtime holds, and Effort what was simulated.
	Counted, Effort string
	// Cautions say what to know before trusting it.
	Cautions []string
}

func title(r *sim.Result) string {
	var names []string
	for _, p := range r.Plans {
		if name := p.Plan.Network.Name; name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return cmp.Or(strings.Join(names, ", "), "Network")
}

func newAnswer(r *sim.Result) answer {
	a := answer{Counted: report.Counted(r.Counted) + ".", Effort: effort(r)}
	if r.AnyUnit {
		a.Counted += fmt.Sprintf(" A whole %s counts as down while any of its units is out.", demandNoun(&r.Plans[0]))
	}
	// Where there are clients, it is their downtime that says how good a plan is.
	top := cmp.Or(report.ClientResult(r), r)
	if len(r.Plans) == 1 {
		a.describe(top, &top.Plans[0])
	} else {
		a.compare(top)
	}
	if p := &r.Plans[0]; top != r && len(r.Plans) == 1 {
		a.sayf("A service's connection is down %s.", minutesAYear(p.DowntimeMinutes))
		if countSLAs(p).All > 0 {
			a.sayf("Of the services, %s.", slasInWords(p))
		}
	}
	if top != r {
		a.sayf("Tables and plots that do not name the clients are of the services that carry them.")
	}
	a.addCautions(r)
	return a
}

func effort(r *sim.Result) string {
	if r.Rare {
		return report.Count(r.States) + " states drawn in the rare-event mode"
	}
	return report.Number(r.Years, 6) + " simulated years with " + report.Failures(r)
}

func (a *answer) sayf(format string, args ...any) {
	a.Sentences = append(a.Sentences, fmt.Sprintf(format, args...))
}

func (a *answer) cautionf(format string, args ...any) {
	a.Cautions = append(a.Cautions, fmt.Sprintf(format, args...))
}

func (a *answer) addCautions(r *sim.Result) {
	for _, warning := range r.Warnings {
		a.Cautions = append(a.Cautions, sentence(flagnames.In(warning)))
	}
	if rank := r.Ranking; rank != nil && !rank.Survives {
		ranking := "ranking"
		if r.ClientDifferences != nil {
			ranking += " of the services"
		}
		a.cautionf("The %s does not survive the uncertain failure rates: "+
			"“%s” beats “%s” in only %s of their draws.", ranking, rank.Better, rank.Worse, percent(rank.Chance))
	}
	for _, p := range r.Plans {
		if p.DowntimeMinutes.Few || p.ClientTotals != nil && p.ClientTotals.DowntimeMinutes.Few {
			a.cautionf("Few or no outages were seen for %s: trust the bounds, not the mean. A longer run narrows them.",
				p.Name)
		}
		if p.Origin.Stopped != "" {
			a.cautionf("The planner stopped early for %s (%s): "+
				"a better plan may exist, and planning again may give another.", p.Name, p.Origin.Stopped)
		}
		if report.HasFreeSpare(p) {
			a.cautionf("Some links of %s state no channels, so recovery always finds room on them. "+
				"That flatters the downtime: state the installed channels.", p.Name)
		}
	}
}

func (a *answer) describe(r *sim.Result, p *sim.PlanResult) {
	under := fmt.Sprintf("under the plan “%s”", p.Name)
	opening := "With " + report.Capacity(p.Summary)
	if p.Design == plan.AsBuilt {
		under, opening = "as built", "As built"
	}
	if slas := countSLAs(p); hasServices(p) && slas.All > 0 {
		a.Headline = fmt.Sprintf("%s, %s.", opening, slasInWords(p))
		if slas.Undecided > 0 {
			a.sayf("For %s, this run is too short to tell.", plural.Count(slas.Undecided, "other "+demandNoun(p)))
		}
		a.sayf("An average %s is down %s, an availability of %s.",
			carried(p), minutesAYear(p.DowntimeMinutes), report.Availability(p.Availability))
	} else {
		a.Headline = fmt.Sprintf("%s, a %s is down %s.", opening, carried(p), minutesAYear(p.DowntimeMinutes))
		a.sayf("That is the average over all %ss %s, an availability of %s.",
			carried(p), under, report.Availability(p.Availability))
	}
	if p.Plan.Light != nil {
		a.sayf("The network is transparent: it has %s, and its highest slot is %d.",
			plural.Count(p.Regenerators, "regenerator"), p.HighestSlot)
	}
	if e := p.RareEventMinutes; e != nil {
		a.sayf("The rare-event mode narrows the downtime to %s.", minutesAYear(*e))
	}
	if p.Uncertainty != nil {
		a.sayf("The wider range is %s.", report.RangeInBrief(p.Uncertainty.DowntimeMinutes))
	}
	if p.DowntimeMinutes.Mean > 0 {
		a.nameTheWorst(p)
	}
	if p.Breach != nil && !hasServices(p) {
		a.sayf("An average demand misses the SLA of %s in %s %% of %ss.",
			report.Percent(r.SLA.Availability), report.Estimate(p.Breach.Times(100)), r.SLA.Period)
	}
}

func (a *answer) nameTheWorst(p *sim.PlanResult) {
	if d := p.ByRisk()[0]; hasServices(p) && d.SLAAvailability > 0 {
		a.sayf("The %s most at risk, %s, is down %s, and its SLA allows %s.",
			demandNoun(p), d.Name, minutesAYear(d.DowntimeMinutes), report.Number(d.AllowedMinutes(), 3))
	} else {
		d = slices.MaxFunc(p.Demands, func(a, b sim.DemandResult) int {
			return cmp.Compare(a.DowntimeMinutes.Mean, b.DowntimeMinutes.Mean)
		})
		a.sayf("The worst %s seen, %s, is down %s.", demandNoun(p), d.Name, minutesAYear(d.DowntimeMinutes))
	}
	if len(p.Causes) == 0 {
		return
	}
	cause := report.CauseName(p.Causes[0])
	if p.Causes[0].Kind == reliability.LinkSource {
		cause = "link " + cause
	}
	a.sayf("The largest cause seen is %s, with %s of the downtime.", cause, percent(p.Causes[0].Share))
}

func slasInWords(p *sim.PlanResult) string {
	if report.AreClients(p) {
		return countSLAs(p).inWords("client SLA")
	}
	return countSLAs(p).inWords("SLA")
}

// inWords claims that SLAs are met only for those that the run has decided.
func (c slaCount) inWords(noun string) string {
	of := func(n int) string {
		return fmt.Sprintf("%s of %s %s", report.Count(n), report.Count(c.All), plural.Noun(c.All, noun))
	}
	switch met := c.All - c.Undecided; {
	case c.Missed > 0:
		return of(c.Missed) + plural.Pick(c.Missed, " is", " are") + " missed"
	case c.Undecided > 0:
		return of(met) + plural.Pick(met, " is", " are") + " shown to be met"
	}
	return "every " + noun + " is met"
}

func minutesAYear(e reliability.Estimate) string {
	return strings.Replace(estimate(e), "<", "less than", 1) + " " + minutesUnit
}

// sentence gives a message its capital and its full stop.
func sentence(message string) string {
	first, size := utf8.DecodeRuneInString(message)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(message[size:], ".") + "."
}
