package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simnet/network"
	"simnet/reliability"
)

// falseAlarms is the chance that a correct run is said to disagree with theory, for all k together.
const falseAlarms = 0.001

func (t *totals) result() *Result {
	r := &Result{
		Years: t.years(), Seed: t.Seed, Cuts: t.draws, Rare: t.Rare, Blocks: t.blocks, Confidence: t.Confidence,
		Interrupted:          t.interrupted,
		EqualLengthDualHours: reliability.EqualLengthDualHours(t.plans[0].Plan.Network, t.plans[0].sources),
		SLA:                  t.SLA, Model: t.Model, Hold: t.Recovery.Hold, Online: t.Recovery.Online,
		Assumptions: t.assumptions(), Warnings: t.warnings,
	}
	if math.Abs(r.Years-t.Years) < 1e-9*t.Years {
		r.Years = t.Years
	}
	if t.Rare {
		r.Cuts, r.States = 0, t.draws
	}
	if t.Detail {
		t.checkpoint()
	}
	for i := range t.each {
		r.Plans = append(r.Plans, t.planResult(i))
		if i > 0 {
			r.Differences = append(r.Differences, t.difference(&t.each[i]))
		}
	}
	r.LinksDown, r.Verdict = t.compareWithTheory()
	if t.Precision > 0 {
		r.Precision = &Precision{t.Precision, t.measureCloseness() >= 1}
		if !r.Precision.Reached && !t.interrupted {
			r.Warnings = append(r.Warnings, fmt.Sprintf("the precision of %.4g%% was not reached in the limit of %g years; allow more years, or try the rare-event mode", 100*t.Precision, r.Years))
		}
	}
	if t.interrupted {
		r.Warnings = append(r.Warnings, fmt.Sprintf("interrupted: the figures are for the %.0f years that were done", r.Years))
	}
	return r
}

func (t *totals) planResult(i int) PlanResult {
	p := &t.each[i]
	r := PlanResult{
		Name: p.Name, Plan: p.Plan, Scheme: p.Plan.Scheme, Design: p.Plan.Design, Summary: p.Plan.Summarize(), Origin: p.Plan.Origin,
		DowntimeMinutes: t.downtime(p, &p.downtime),
		DualOutageHours: p.dual.ratio(t.Confidence, t.spellHours(), 1).Times(network.HoursPerYear),
		Causes:          t.causes(p),
		Pairs:           t.pairs(p),
		Convergence:     p.convergence,
	}
	r.Availability = r.DowntimeMinutes.Times(1 / reliability.MinutesPerYear).From(1)
	for k := range p.byLinksDown {
		r.ByLinksDown = append(r.ByLinksDown, DowntimeAt{k + 1, k == 2, t.downtime(p, &p.byLinksDown[k])})
	}
	// Where every state with so many links down is known to lose nothing, zero is no estimate.
	if !t.Recovery.Hold && p.byLinksDown[0].hits == 0 && !slices.ContainsFunc(t.singles, func(o outcome) bool { return o[i].lost > 0 && o[i].linksDown == 1 }) {
		r.ByLinksDown[0].DowntimeMinutes = reliability.Exactly(0)
		if r.Loss == 0 && !t.Recovery.Online && p.dual.hits == 0 {
			r.ByLinksDown[1].DowntimeMinutes, r.DualOutageHours = reliability.Exactly(0), reliability.Exactly(0)
		}
	}
	if t.Model.SwitchHours > 0 {
		r.SwitchingMinutes = new(t.minutes(&p.switching, t.Model.SwitchHours))
	}
	n := p.Plan.Network
	for d, demand := range n.Demands {
		r.Demands = append(r.Demands, DemandResult{Name: n.DemandName(d), Units: demand.Units, DowntimeMinutes: t.minutes(&p.demands[d], t.spellHours())})
	}
	if t.SLA != nil {
		p.outages.describe(&r, t.Confidence)
	}
	if t.Detail {
		r.Yearly = p.outages.histogram(len(n.Demands))
	}
	return r
}

func (t *totals) causes(p *planTotals) []Cause {
	causes := make([]Cause, len(p.sources))
	for source, s := range p.sources {
		causes[source] = Cause{source, s.Name, s.Kind, p.share(p.causes[source].total()), t.downtime(p, &p.causes[source])}
	}
	slices.SortStableFunc(causes, func(a, b Cause) int { return cmp.Compare(b.Share, a.Share) })
	return causes
}

func (t *totals) pairs(p *planTotals) []Pair {
	pairs := make([]Pair, 0, len(p.pairs))
	for pair, hours := range p.pairs {
		f, g := int(pair[0]), int(pair[1])
		pairs = append(pairs, Pair{[2]int{f, g}, p.sources[f].Name, p.sources[g].Name, p.share(hours), hours / t.hours * reliability.MinutesPerYear})
	}
	slices.SortFunc(pairs, func(a, b Pair) int {
		return cmp.Or(cmp.Compare(b.Share, a.Share), slices.Compare(a.Sources[:], b.Sources[:]))
	})
	return pairs
}

// share returns some hours as a part of the plan's downtime.
func (p *planTotals) share(hours float64) float64 {
	if hours == 0 {
		return 0
	}
	return hours / p.downtime.total()
}

func (t *totals) difference(p *planTotals) Difference {
	baseline := &t.each[0]
	e := reliability.Exactly(0)
	if !sameBehaviour(p.Plan, baseline.Plan) {
		confidence := 1 - (1-t.Confidence)/float64(len(t.each)-1)
		// The plan that was seen to fail says best how large a difference one outage makes.
		event := max(t.outageHours(p), t.outageHours(baseline))
		if (p.outHours > 0) != (baseline.outHours > 0) {
			event = min(t.outageHours(p), t.outageHours(baseline))
		}
		e = p.difference.difference(confidence, event).Times(reliability.MinutesPerYear)
	}
	return Difference{p.Name, baseline.Name, e, !e.Holds(0)}
}

func (t *totals) compareWithTheory() ([]LinksDown, Verdict) {
	shares := reliability.LinksDown(t.plans[0].sources)
	rows := make([]LinksDown, len(shares))
	verdict := Verdict{Agrees, "Simulation and theory agree."}
	for k, share := range shares {
		// With k links down, the first repair comes k times as soon. Two such spells is the size
		// that an event must be given for the interval of a sum of exponential times.
		event := t.repairHours * min(2/float64(max(k, 1)), 1)
		rows[k] = LinksDown{k, k == len(shares)-1, t.linksDown[k].ratio(t.Confidence, event, 1).Times(network.HoursPerYear), new(share * network.HoursPerYear)}
		// Long repairs that a short run has not met must not raise an alarm either.
		strict := t.linksDown[k].ratio(1-falseAlarms/float64(len(shares)), t.repairHours*t.law.spread, 1)
		switch {
		case t.Rare:
			rows[k].Hours = reliability.Exactly(*rows[k].Analytic)
			verdict = Verdict{NoVerdict, "No verdict: the rare-event mode is built on these closed forms."}
		case t.Model.Crews > 0:
			rows[k].Analytic = nil
			verdict = Verdict{NoVerdict, "No verdict: with a limit on crews the closed forms do not hold."}
		case !strict.Holds(share):
			verdict = Verdict{Disagrees, fmt.Sprintf("Simulation and theory DISAGREE at k = %d. Chance does that once in 1,000 runs; if another seed does too, do not trust these figures.", k)}
		}
	}
	return rows, verdict
}
