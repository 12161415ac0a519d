package sim

import (
	"cmp"
	"math"
	"slices"

	"simnet/internal/planname"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

func (t *totals) result() *Result {
	r := &Result{
		Years: t.years(), Seed: t.Seed, Cuts: t.draws, TransponderFailures: t.transponderFailures,
		Rare: t.Rare, Blocks: t.blocks, Confidence: t.Confidence, Interrupted: t.interrupted,
		EqualLengthDualHours: reliability.EqualLengthDualHours(t.plans[0].Plan.Network, t.plans[0].sources),
		SLA:                  t.SLA, Model: t.Model,
		Hold: t.Recovery.Hold, Online: t.Recovery.Online, AnyUnit: t.AnyUnit,
		Counted: t.Model.Counted(t.sources), Assumptions: t.assumptions(),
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
		r.Plans = append(r.Plans, t.planResult(&t.each[i]))
	}
	r.Differences, r.LeastDowntime = t.comparePlans()
	r.LinksDown, r.Verdict = t.compareLinksDown()
	if t.Precision > 0 {
		r.Precision = &Precision{t.Precision, t.measureCloseness() >= 1}
		if !r.Precision.Reached && !t.interrupted {
			t.warnf("the precision of %.4g%% was not reached in the limit of %g years; "+
				"allow more years, or try the rare-event mode", 100*t.Precision, r.Years)
		}
	}
	if t.interrupted {
		t.warnf("interrupted: the figures are for the %.0f years that were done", r.Years)
	}
	r.Warnings = t.warnings
	if t.upper != nil {
		t.upper.addClients(r)
	}
	return r
}

func availability(minutes reliability.Estimate) reliability.Estimate {
	return minutes.Times(1 / reliability.MinutesPerYear).From(1)
}

func (t *totals) planResult(p *planTotals) PlanResult {
	if p.summary == nil {
		p.summary = new(p.Plan.Summarize())
	}
	r := PlanResult{
		Name: p.Name, Plan: p.Plan, Scheme: planname.Of(p.Plan), Design: p.Plan.Design,
		Summary: *p.summary, Origin: p.Plan.Origin,
		DowntimeMinutes: t.downtime(&p.all),
		DualOutageHours: p.dual.ratio(t.level, t.unseenSpell(p.view, 2), 1).Times(network.HoursPerYear),
		Pairs:           t.pairs(p),
		Convergence:     p.convergence,
	}
	r.Availability = availability(r.DowntimeMinutes)
	t.splitByLinksDown(p, &r)
	t.splitByKind(p, &r)
	r.ByCause = t.splitByCause(p)
	r.Causes = t.causes(p, r.ByKind)
	t.addDemands(p, &r)
	if t.Detail {
		r.Yearly = p.outages.histogram(len(p.demands))
	}
	return r
}

// addDemands adds the figures of each demand, and their totals.
func (t *totals) addDemands(p *planTotals, r *PlanResult) {
	if t.SLA != nil && p.all.promised > 0 {
		r.Breach = new(t.breach(&p.all))
	}
	for d := range p.demands {
		r.Demands = append(r.Demands, t.demandResult(p, d))
	}
	r.Classes, r.Customers = t.subtotals(p.classes, r.Demands), t.subtotals(p.customers, r.Demands)
	slices.SortStableFunc(r.Customers, func(a, b Subtotal) int { return b.risk().compare(a.risk()) })
}

// sourcesWhere lists those of a plan's sources that pass a test.
func (v *view) sourcesWhere(test func(source int) bool) (sources []int) {
	for source := range v.sources {
		if test(source) {
			sources = append(sources, source)
		}
	}
	return sources
}

func (t *totals) splitByLinksDown(p *planTotals, r *PlanResult) {
	for k := range p.byLinksDown {
		part := &p.byLinksDown[k]
		alone := p.sourcesWhere(func(source int) bool { return min(p.alone[source].linksDown, 3) == k+1 })
		r.ByLinksDown = append(r.ByLinksDown, DowntimeAt{k + 1, k == 2, t.partMinutes(p, part, alone...)})
	}
	// Where every state with so many links down is known to lose nothing, zero is no estimate.
	oneLinkLoses := slices.ContainsFunc(p.alone, func(e effect) bool { return e.lost > 0 && e.linksDown == 1 })
	if t.Recovery.Hold || p.byLinksDown[0].Hits > 0 || oneLinkLoses {
		return
	}
	r.ByLinksDown[0].DowntimeMinutes = reliability.Exactly(0)
	// The plan's loss does not speak for nodes, nor for groups that only the model knows.
	unplanned := p.alone[len(p.Plan.Network.Links)+len(p.Plan.Network.Groups):]
	unplannedDual := slices.ContainsFunc(unplanned, func(e effect) bool { return e.linksDown == 2 })
	if r.Loss == 0 && !t.Recovery.Online && p.dual.Hits == 0 && !unplannedDual {
		r.ByLinksDown[1].DowntimeMinutes, r.DualOutageHours = reliability.Exactly(0), reliability.Exactly(0)
	}
}

func (t *totals) splitByKind(p *planTotals, r *PlanResult) {
	for i, kind := range p.kinds {
		part := &p.byKind[i]
		var e reliability.Estimate
		switch {
		case kind == reliability.SwitchingCategory:
			e = t.minutes(part, max(t.Model.SwitchHours, t.Model.Restoration())*t.switchWeight())
			r.SwitchingMinutes = new(e)
		case kind == reliability.TransponderCategory && p.Plan.Below == nil:
			bySize := func(a, b network.Demand) int { return a.Units - b.Units }
			largest := slices.MaxFunc(p.Plan.Network.Demands, bySize)
			e = t.minutes(part, t.singleHours(t.Model.UnitTransponders())*float64(t.unitsOut(largest, 1))/p.units)
		default:
			alone := p.sourcesWhere(func(source int) bool { return p.sources[source].Kind.Category() == kind })
			e = t.partMinutes(p, part, alone...)
		}
		r.ByKind = append(r.ByKind, DowntimeOfKind{kind, p.share(part.Total()), e})
	}
}

func (t *totals) splitByCause(p *planTotals) (parts []DowntimeOfCause) {
	if p.Plan.Light == nil {
		return nil
	}
	for cause := plan.NoPath; cause < walk.CauseCount; cause++ {
		alone := p.sourcesWhere(func(source int) bool {
			light := p.alone[source].light
			return light != nil && light.byCause[cause] > 0
		})
		part := &p.byCause[cause]
		parts = append(parts, DowntimeOfCause{cause, p.share(part.Total()), t.partMinutes(p, part, alone...)})
	}
	return parts
}

func (t *totals) causes(p *planTotals, kinds []DowntimeOfKind) []Cause {
	causes := make([]Cause, len(p.sources))
	for source, s := range p.sources {
		part := &p.causes[source]
		causes[source] = Cause{source, s.Name, s.Kind, p.share(part.Total()), t.partMinutes(p, part, source)}
		if s.RatePerHour == 0 {
			causes[source].DowntimeMinutes = reliability.Exactly(0)
		}
	}
	for _, part := range kinds {
		if part.Kind == reliability.TransponderCategory {
			causes = append(causes, Cause{
				len(causes), "all", reliability.TransponderSource, part.Share, part.DowntimeMinutes,
			})
		}
	}
	slices.SortStableFunc(causes, func(a, b Cause) int { return cmp.Compare(b.Share, a.Share) })
	return causes
}

func (t *totals) pairs(p *planTotals) []Pair {
	pairs := make([]Pair, 0, len(p.pairs))
	for pair, hours := range p.pairs {
		f, g := int(pair[0]), int(pair[1])
		minutes := hours / t.hours * reliability.MinutesPerYear
		pairs = append(pairs, Pair{[2]int{f, g}, p.pairName(f), p.pairName(g), p.share(hours), minutes})
	}
	slices.SortFunc(pairs, func(a, b Pair) int {
		return cmp.Or(cmp.Compare(b.Share, a.Share), slices.Compare(a.Sources[:], b.Sources[:]))
	})
	return pairs
}

// pairName tells a link's amplifiers from its fibre, which have one name.
func (v *view) pairName(source int) string {
	s := v.sources[source]
	if s.Kind == reliability.AmplifierSource {
		return string(s.Kind) + " " + s.Name
	}
	return s.Name
}

// share returns some hours as a part of the plan's downtime.
func (p *planTotals) share(hours float64) float64 {
	if hours == 0 {
		return 0
	}
	return min(hours/p.all.downtime.Total(), 1)
}
