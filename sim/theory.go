package sim

import (
	"cmp"
	"context"
	"slices"

	"simnet/reliability"
)

const (
	// A downtime whose margin is above fewOutages gets a rare-event estimate too. That aims at
	// rarePrecision, within rareSeconds of estimated work, and needs fewestRareDraws.
	fewOutages      = 0.05
	rarePrecision   = 0.01
	rareSeconds     = 0.22
	fewestRareDraws = 1000
	// enumerationWork leaves room for that in half a second.
	enumerationWork = reliability.QuickWork * 3 / 5
	// rankingHolds is the share of the draws of the rates in which a plan must stay ahead.
	rankingHolds = 0.95
)

// Theory is what enumeration and the rare-event mode add to a plan's result; see [Options.Theory].
// A figure is absent where it does not apply.
type Theory struct {
	// EnumeratedMinutes bounds the downtime for certain, and the verdict covers it. A limit on
	// crews and held paths rule it out.
	EnumeratedMinutes *reliability.Bounds `json:"enumerated_minutes_per_year,omitempty"`
	// RareEventMinutes estimates the downtime again, more closely, where few outages were seen.
	RareEventMinutes *reliability.Estimate `json:"rare_event_minutes_per_year,omitempty"`
	// FloorMinutes is the downtime that no plan avoids, with no wait for a crew.
	FloorMinutes *reliability.Bounds `json:"floor_minutes_per_year,omitempty"`
	// Sensitivities has the input that matters most first.
	Sensitivities []reliability.Sensitivity `json:"sensitivities,omitempty"`
	// Uncertainty widens the downtime's interval by the uncertainty that the model states.
	Uncertainty *reliability.Range `json:"uncertainty,omitempty"`
	// Rough says that those two come from few of the states, or from reverting where paths are held.
	Rough bool `json:"rough,omitempty"`
}

// BestMinutes returns the downtime's rare-event estimate if there is one, as it is then the closer,
// and else the simulated one. Either is kept within the enumerated bounds.
func (r *PlanResult) BestMinutes() float64 {
	minutes := cmp.Or(r.RareEventMinutes, &r.DowntimeMinutes).Mean
	if b := r.EnumeratedMinutes; b != nil {
		return min(max(minutes, b.Lo), b.Hi)
	}
	return minutes
}

// A Ranking says whether the significant differences between plans survive the uncertainty of the model.
type Ranking struct {
	// Survives says that each has its sign in at least 95% of the draws of the uncertain figures.
	Survives bool `json:"survives"`
	// Better beats Worse in the fewest draws, a share Chance of them.
	Better string  `json:"better"`
	Worse  string  `json:"worse"`
	Chance float64 `json:"chance"`
}

// addTheory adds nothing if ctx ends, so that a result never depends on when it did.
func (t *totals) addTheory(ctx context.Context, r *Result) error {
	added, ofClients := make([]Theory, len(t.each)), make([]*reliability.Bounds, len(t.each))
	for i := range added {
		var err error
		if added[i], ofClients[i], err = t.enumerate(ctx, i, r.Plans[i].DowntimeMinutes); err != nil {
			return err
		}
	}
	for i, e := range t.estimateRare(ctx, r.Plans) {
		added[i].RareEventMinutes = e
	}
	if ctx.Err() != nil {
		r.Warnings = append(r.Warnings, "interrupted after the simulation: the figures of theory are left out")
		return nil
	}
	for i := range added {
		r.Plans[i].Theory = added[i]
		if ofClients[i] != nil {
			r.Plans[i].ClientTotals.EnumeratedMinutes = ofClients[i]
		}
		if b := added[i].EnumeratedMinutes; b != nil && !t.downtimeAgrees(&t.each[i], *b) {
			r.Verdict = disagreement("on the downtime of " + r.Plans[i].Name)
		}
		if t.Model.Uncertain() && added[i].Uncertainty == nil {
			why := "no state that loses a unit was enumerated; try 'simnet analyze'"
			if t.Model.Crews > 0 {
				why = "states cannot be enumerated with a limit on crews"
			}
			r.Warnings = append(r.Warnings,
				"the downtime of "+r.Plans[i].Name+" does not allow for the uncertainty that the model states: "+why)
		}
	}
	if t.upper != nil {
		t.upper.checkClients(r)
	}
	if r.Verdict.Agreement == Agrees {
		r.Verdict = agreement(r.Plans)
	}
	r.Ranking = t.rank(r.Plans)
	return nil
}

// enumerate analyses a plan as if it reverted and had enough crews, and keeps what holds all the same.
func (t *totals) enumerate(
	ctx context.Context, i int, simulated reliability.Estimate,
) (theory Theory, ofClients *reliability.Bounds, err error) {
	p, rules, crews := t.plans[i].Plan, t.Recovery, t.Model.Crews > 0
	model := modelFor(t.Model, p.Network)
	model.Crews, rules.Hold = 0, false
	a, err := reliability.Analyze(ctx, p, model, reliability.AnalyzeOptions{
		MaxWork: enumerationWork / len(t.plans), Sensitivity: !crews, AnyUnit: t.AnyUnit, Recovery: rules, Jobs: t.Jobs,
	})
	if err != nil {
		return Theory{}, nil, err
	}
	theory = Theory{FloorMinutes: &a.FloorMinutes, Sensitivities: a.Sensitivities, Uncertainty: a.Uncertainty}
	theory.Rough = a.Sensitivities != nil && (a.Rough || t.Recovery.Hold)
	if !crews && !t.Recovery.Hold {
		theory.EnumeratedMinutes = &a.DowntimeMinutes
		if a.ClientTotals != nil {
			ofClients = &a.ClientTotals.DowntimeMinutes
		}
	}
	if wider := theory.Uncertainty; wider != nil {
		wider.DowntimeMinutes.Lo = simulated.Lo * wider.Factor.Lo
		wider.DowntimeMinutes.Hi = min(simulated.Hi*wider.Factor.Hi, reliability.MinutesPerYear)
	}
	return theory, ofClients, nil
}

// estimateRare returns, by plan, a rare-event estimate where one is wanted, valid and affordable.
func (t *totals) estimateRare(ctx context.Context, results []PlanResult) []*reliability.Estimate {
	var wanted []int
	for i, r := range results {
		if e := r.DowntimeMinutes; e.Margin() > fewOutages*e.Mean {
			wanted = append(wanted, i)
		}
	}
	if t.Rare || t.Recovery.Hold || t.Model.Crews > 0 || t.meanOpen > maxRareMeanOpen {
		return nil
	}
	estimates := make([]*reliability.Estimate, len(results))
	for _, i := range wanted {
		e := t.estimateRareAlone(ctx, t.plans[i].NamedPlan, rareSeconds/float64(len(wanted)))
		if e != nil && e.Margin() < results[i].DowntimeMinutes.Margin() {
			estimates[i] = e
		}
	}
	return estimates
}

// estimateRareAlone returns nil if the seconds do not suffice.
func (t *totals) estimateRareAlone(ctx context.Context, p NamedPlan, seconds float64) *reliability.Estimate {
	services := *p.Plan
	services.Clients = nil // the estimate is not of them
	plans := []NamedPlan{{p.Name, &services}}
	opt := Options{
		Rare: true, Precision: rarePrecision, Years: fewestRareDraws, Model: modelFor(t.Model, p.Plan.Network),
		Seed: t.Seed, Recovery: t.Recovery, Confidence: t.Confidence, AnyUnit: t.AnyUnit, Jobs: t.Jobs,
	}
	j, err := outline(plans, opt)
	if err != nil {
		return nil
	}
	opt.Years = j.affordableDraws(seconds)
	if opt.Years < fewestRareDraws {
		return nil
	}
	sum, err := simulate(ctx, plans, opt)
	if err != nil {
		return nil
	}
	return new(sum.downtime(&sum.each[0].all))
}

// rank finds the significant difference that the uncertain figures reverse most often.
func (t *totals) rank(plans []PlanResult) *Ranking {
	if slices.ContainsFunc(plans, func(r PlanResult) bool { return r.Uncertainty == nil }) {
		return nil
	}
	var weakest *Ranking
	for later := range plans {
		for earlier := range later {
			difference := t.difference(later, earlier)
			if difference.Holds(0) {
				continue
			}
			better, worse := &plans[later], &plans[earlier]
			if difference.Mean > 0 {
				better, worse = worse, better
			}
			chance := better.Uncertainty.ChanceBelow(better.BestMinutes(), worse.Uncertainty, worse.BestMinutes())
			if weakest == nil || chance < weakest.Chance {
				weakest = &Ranking{chance >= rankingHolds, better.Name, worse.Name, chance}
			}
		}
	}
	return weakest
}
