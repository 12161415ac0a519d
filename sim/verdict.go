package sim

import (
	"fmt"
	"strings"

	"simnet/internal/sampling"
	"simnet/network"
	"simnet/reliability"
)

// falseAlarms is the chance that a correct run is said to disagree with theory, for all checks together.
const falseAlarms = 0.001

// verdictLevel is the level of each check: four of links down, and one of each plan's downtime in each layer.
func (t *totals) verdictLevel() sampling.Level {
	checks := len(t.linksDown) + len(t.each)
	if t.upper != nil || t.plans[0].Plan.Below != nil {
		checks += len(t.each)
	}
	return sampling.NewLevel(1 - falseAlarms/float64(checks))
}

func disagreement(where string) Verdict {
	return Verdict{Agreement: Disagrees, Text: "Simulation and theory DISAGREE " + where +
		". Chance does that once in 1,000 runs; if another seed does too, do not trust these figures."}
}

func noVerdict(why string) Verdict { return Verdict{Agreement: NoVerdict, Text: "No verdict: " + why} }

// partAgreement is the verdict where no check fails, but that of the downtime confirms little or nothing.
func partAgreement(ofDowntime string) Verdict {
	return Verdict{Agreement: Agrees, Partial: true, Text: "The hours with links down match theory. " + ofDowntime}
}

// Two ranges that overlap confirm each other only if both are narrow. These are the largest ratios
// of a range's upper end to its lower end that count as narrow.
const (
	narrowBounds   = 1.25
	narrowInterval = 4
)

// agreement says how much it means that no plan's downtime contradicts its enumerated bounds.
func agreement(plans []PlanResult) Verdict {
	var wide, rough []string
	relation := "lies within"
	for _, r := range plans {
		bounds, simulated := r.EnumeratedMinutes, r.DowntimeMinutes
		switch {
		case bounds == nil:
			return partAgreement("The downtime was not checked: theory has no bounds for paths that are held.")
		case bounds.Hi > narrowBounds*bounds.Lo:
			wide = append(wide, r.Name)
			if simulated.Mean < bounds.Lo || simulated.Mean > bounds.Hi {
				relation = "has an interval that overlaps"
			}
		case simulated.Hi > narrowInterval*simulated.Lo:
			rough = append(rough, r.Name)
		}
	}
	downtimeOf := func(names []string) string {
		if len(names) == len(plans) {
			return "The downtime"
		}
		return "The downtime of " + strings.Join(names, ", ")
	}
	var doubts []string
	if wide != nil {
		doubts = append(doubts, downtimeOf(wide)+" "+relation+" wide bounds, which do not confirm it.")
	}
	if rough != nil {
		doubts = append(doubts, downtimeOf(rough)+" rests on too few outages to be checked closely.")
	}
	if doubts != nil {
		return partAgreement(strings.Join(doubts, " "))
	}
	return Verdict{Agreement: Agrees, Text: "Simulation and theory agree."}
}

// compareLinksDown sets the hours with k links down against their closed forms.
func (t *totals) compareLinksDown() ([]LinksDown, Verdict) {
	first, wide := &t.plans[0], t.verdictLevel()
	shares := reliability.LinksDown(first.sources)
	rows := make([]LinksDown, len(shares))
	verdict := partAgreement("The downtime was not checked against theory.")
	for k, share := range shares {
		seen, spell := &t.linksDown[k], t.unseenSpell(first, k)
		hours := seen.ratio(t.level, spell, 1).Times(network.HoursPerYear)
		rows[k] = LinksDown{k, k == len(shares)-1, hours, new(share * network.HoursPerYear)}
		switch {
		case t.Rare:
			rows[k].Hours = reliability.Exactly(*rows[k].Analytic)
			verdict = noVerdict("the rare-event mode is built on these closed forms.")
		case t.Model.Crews > 0:
			rows[k].Analytic = nil
			verdict = noVerdict("with a limit on crews the closed forms do not hold.")
		case !seen.ratio(wide, farTail*spell, 1).Holds(share):
			verdict = disagreement(fmt.Sprintf("at k = %d", k))
		}
	}
	return rows, verdict
}

// farTail widens the allowance for an unseen outage at the verdict's level, so that a long repair
// which a short run has not met raises no alarm.
const farTail = 2

// downtimeAgrees reports whether a plan's simulated downtime is compatible with its enumerated bounds.
func (t *totals) downtimeAgrees(p *planTotals, enumerated reliability.Bounds) bool {
	// The verdict cannot rely on the sample to know how far an outage reaches.
	unseen := farTail * max(p.all.singleHours, p.all.unseenOverlapHours(p.all.overlaps/farTail))
	e := p.all.downtime.ratio(t.verdictLevel(), unseen, 1).Times(reliability.MinutesPerYear)
	return e.Lo <= enumerated.Hi && enumerated.Lo <= e.Hi
}
