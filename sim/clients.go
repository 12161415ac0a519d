package sim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"simnet/internal/transponder"
	"simnet/plan"
	"simnet/reliability"
)

// The client layers of a run's plans are the plans of a second job, which plays each block again from the
// same seed. A client may move when a transponder fails, so here each unit's transponders are a source.

// A unitSources is the sources that stand for the transponders of some plans.
type unitSources struct {
	units []transponder.Unit
	// first is the source of the first unit.
	first int32
	// pairs has the unit of each pair of transponders, as in the job of the services.
	pairs []unit
}

// outlineClients returns the job of the clients, or nil if no plan has any. The options are the user's.
func (j *job) outlineClients(opt Options) (*job, error) {
	upper := *j
	upper.Options = opt.withDefaults()
	upper.Events, upper.Detail, upper.AnyUnit = nil, false, false
	upper.unitPair = j.Model.UnitTransponders()
	upper.Model.Transponders = reliability.Equipment{}
	upper.sourceSet = &sourceSet{sources: slices.Clip(j.sources), rate: j.rate, meanOpen: j.meanOpen}
	for i := range j.plans {
		below := &j.plans[i]
		if below.Plan.Clients == nil {
			continue
		}
		sources, err := modelFor(j.Model, below.Plan.Network).ClientSources(below.Plan)
		if err != nil {
			return nil, err
		}
		upper.plans = append(upper.plans, upper.viewOfClients(below, sources[len(below.sources):]))
	}
	if upper.plans == nil {
		return nil, nil
	}
	for i := range upper.plans {
		v := &upper.plans[i]
		v.own = append(v.own, slices.Repeat([]int32{absent}, len(upper.sources)-len(v.own))...)
	}
	upper.settleSLAs()
	if !j.Rare || upper.unitSources == nil {
		return &upper, nil
	}
	// The rare-event mode draws transponders as it does cuts, and lists all their pairs.
	if count := len(upper.sources); count*count > maxTableSize {
		return nil, fmt.Errorf("the clients depend on %d things that can fail, with the transponders, "+
			"which are too many for the rare-event mode; use plain sampling", count)
	}
	for _, s := range upper.sources[len(j.sources):] {
		upper.rate += s.RatePerHour
		upper.meanOpen += s.Load()
	}
	return &upper, nil
}

// viewOfClients also adds the plan's own transponders to the sources, unless another plan has the same.
func (j *job) viewOfClients(below *view, own []reliability.Source) view {
	layer := below.Plan.ClientLayer()
	v := view{
		NamedPlan: NamedPlan{below.Name, layer}, units: float64(len(layer.Routes)),
		sources: slices.Clip(below.sources), own: slices.Clone(below.own),
	}
	if len(own) == 0 {
		return v
	}
	units := below.transponderPairs.Units()
	at := slices.IndexFunc(j.unitSources, func(s unitSources) bool { return slices.Equal(s.units, units) })
	if at < 0 {
		at = len(j.unitSources)
		j.unitSources = append(j.unitSources, unitSources{units, int32(len(j.sources)), below.listPairs()})
		j.sources = append(j.sources, own...)
	}
	v.own = append(v.own, slices.Repeat([]int32{absent}, int(j.unitSources[at].first)-len(v.own))...)
	for _, s := range own {
		v.own = append(v.own, int32(len(v.sources)))
		v.sources = append(v.sources, s)
	}
	return v
}

// A layeredRunner fills the tally of the services, and then that of the clients.
type layeredRunner struct{ services, clients blockRunner }

func (r layeredRunner) run(ctx context.Context, into *blockTally) {
	r.services.run(ctx, into)
	r.clients.run(ctx, into.clients)
}

// A unitFeed draws the transponder failures that the services of some plans meet.
type unitFeed struct {
	transponderStream
	first int32
}

// playTransponders plays their failures and repairs up to a time, in turn with the repairs of the cuts.
func (w *eventLoop) playTransponders(until float64) {
	for {
		feed, at := &w.feeds[0], math.Inf(1)
		for i := range w.feeds {
			if next := w.feeds[i].coming(); next < at {
				feed, at = &w.feeds[i], next
			}
		}
		switch {
		case w.unitRepairs.due(min(at, until)):
			done := w.unitRepairs.finish()
			w.repairCutsUntil(done.hours)
			w.repair(done)
		case at <= until:
			u, failure := feed.take()
			w.repairCutsUntil(at)
			w.unitRepairs.add(failure.to, feed.first+u.place, 0)
			w.goDown(at, feed.first+u.place)
		default:
			return
		}
	}
}

// addClients adds the figures of the clients' job to those of the plans that have clients.
func (t *totals) addClients(r *Result) {
	for i, p := range withClients(r) {
		each := &t.each[i]
		figures := PlanResult{DowntimeMinutes: t.downtime(&each.all)}
		t.splitByKind(each, &figures)
		t.addDemands(each, &figures)
		p.Clients = figures.Demands
		p.ClientTotals = &ClientTotals{
			Availability: availability(figures.DowntimeMinutes), DowntimeMinutes: figures.DowntimeMinutes,
			ByKind: figures.ByKind, Breach: figures.Breach, Classes: figures.Classes, Customers: figures.Customers,
		}
	}
	if len(t.each) == len(r.Plans) {
		r.ClientDifferences, r.LeastClientDowntime = t.comparePlans()
	}
	if r.SLA == nil {
		r.SLA = t.SLA
	}
	for _, warning := range t.warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
}

// withClients lists the results that belong to the plans of the clients' job, in their order.
func withClients(r *Result) (results []*PlanResult) {
	for i := range r.Plans {
		if r.Plans[i].Plan.Clients != nil {
			results = append(results, &r.Plans[i])
		}
	}
	return results
}

// checkClients sets the clients' downtime against its enumerated bounds, where it has some.
func (t *totals) checkClients(r *Result) {
	for i, p := range withClients(r) {
		if b := p.ClientTotals.EnumeratedMinutes; b != nil && !t.downtimeAgrees(&t.each[i], *b) {
			r.Verdict = disagreement("on the downtime of the clients of " + p.Name)
		}
	}
}

// optical returns the plan of the services, and its state.
func optical(p *plan.Plan, state *plan.State) (*plan.Plan, *plan.State) {
	if p.Below != nil {
		return p.Below, state.Below()
	}
	return p, state
}
