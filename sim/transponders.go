package sim

import (
	"cmp"
	"math"
	"slices"

	"simnet/network"
	"simnet/plan"
)

// transponders is the failure process of one plan's transponders, which are many and all alike.
//
// A unit whose transponder is down keeps its channels, so these failures need neither the recovery
// engine nor the repair queue. They have a random stream of their own: the cuts of a seed are the
// same with them and without, and plans with the same demands and regenerators meet the same transponder failures.
type transponders struct {
	*job
	transponderStream
	demands []network.Demand
	logs    bool

	block *blockTally
	// stop is closed when the run is given up.
	stop <-chan struct{}
	// upAt gives the time until which each unit is down. With AnyUnit, a demand's first unit
	// stands for them all.
	upAt []float64
	// open holds the downtime that reaches beyond the steps so far.
	open []unitOutage
	// view is the plan's. effect and down are those of the step in hand.
	view   *view
	effect *effect
	down   []step
}

// A unit is one channel of a demand. With conversion, when k units of a demand are lost, they are taken
// to be those with an index below k: any choice that is blind to the transponders gives the same distribution.
type unit struct {
	demand, index int32
	// place counts among the units of all demands.
	place int32
}

type unitOutage struct {
	unit
	span
}

// listPairs lists each unit once for each of its pairs of transponders.
func (v *view) listPairs() []unit {
	units, first := make([]unit, 0, int(v.allPairs)), 0
	for d, demand := range v.Plan.Network.Demands {
		for index := range demand.Units {
			for range v.transponderPairs.Unit(d, index) {
				units = append(units, unit{int32(d), int32(index), int32(first + index)})
			}
		}
		first += demand.Units
	}
	return units
}

func newTransponders(j *job, i int) *transponders {
	v := &j.plans[i]
	return &transponders{
		job: j, transponderStream: newTransponderStream(j, j.Model.UnitTransponders(), v.eachPair),
		demands: v.Plan.Network.Demands, logs: j.Events != nil && i == 0,
		upAt: make([]float64, int(v.units)), view: v,
	}
}

func (t *transponders) begin(b *blockTally, stop <-chan struct{}) {
	t.transponderStream.begin(b.index)
	t.block, t.stop, t.open = b, stop, t.open[:0]
	for i := range t.upAt {
		t.upAt[i] = math.Inf(-1)
	}
}

// pass draws the failures of one step, in which the network's state is e, and counts the downtime
// that they and the earlier ones add to it.
func (t *transponders) pass(m *monitor, within span, e *effect, down []step) {
	if len(t.open)+len(t.past) == 0 && t.next >= within.to {
		return
	}
	t.effect, t.down = e, down
	earlier := t.open
	t.open = t.open[:0]
	for _, outage := range earlier {
		t.count(m, outage, within)
	}
	for t.coming() < within.to {
		u, failure := t.take()
		t.fail(m, u, failure, within)
		if failure.from < 0 {
			continue
		}
		m.tally.transponderFailures++
		if m.tally.transponderFailures%(pollEvery*pollEvery) == 0 {
			select {
			case <-t.stop:
				t.next = math.Inf(1)
			default:
			}
		}
	}
}

// fail counts the part of a failure during which its unit was not down already.
func (t *transponders) fail(m *monitor, u unit, failure, step span) {
	which := u.place
	if t.logs {
		t.log(u, failure)
	}
	if t.AnyUnit {
		which -= u.index
	}
	if upAt := t.upAt[which]; failure.to > upAt {
		t.upAt[which] = failure.to
		if upAt > failure.from {
			failure.from = upAt
		}
		t.count(m, unitOutage{u, failure}, step)
	}
}

// count adds the part of an outage that lies in the step, and keeps the rest for the next.
func (t *transponders) count(m *monitor, outage unitOutage, step span) {
	part := outage.span
	if part.to > step.to {
		t.open, part.to = append(t.open, outage), step.to
	}
	if part.from < step.from {
		part.from = step.from
	}
	if part.to <= part.from {
		return
	}
	// Even while its unit is cut, the failure may make that outage longer.
	if m.clocks != nil {
		m.clocks.follow(outage.demand, step.to, t.down)
	}
	if t.isCut(outage.unit) {
		return
	}
	demand, units := int(outage.demand), 1
	if t.AnyUnit {
		units = t.demands[demand].Units
	}
	if part.from >= 0 {
		m.tally.addTransponders(demand, float64(units)*(part.to-part.from))
	}
	if m.meters != nil {
		m.dark(outage.demand, units, part)
	}
}

// isCut reports whether the state of the step in hand has taken a unit out already.
func (t *transponders) isCut(u unit) bool {
	if t.effect.lost == 0 {
		return false
	}
	if t.effect.light == nil || t.AnyUnit {
		return u.index < t.view.unitsLost(u.demand, t.effect, t.down)
	}
	return slices.ContainsFunc(t.effect.light.outages, func(o plan.Outage) bool {
		return o.Demand == int(u.demand) && o.Unit == int(u.index)
	})
}

// log adds a failure and its repair out of order; the event loop sorts them in at the block's end.
func (t *transponders) log(u unit, failure span) {
	b := t.block
	event := Event{b.startHours + failure.from, Cut, Transponder, int(u.demand), int(u.index)}
	b.events = append(b.events, event)
	if failure.to <= b.hours {
		event.Hours, event.Kind = b.startHours+failure.to, Repair
		b.events = append(b.events, event)
	}
}

// sortEvents puts a block's events in the order of time, after its Restart. The failures that are open at its start
// get that time, but keep their order, on which the state of the clients depends.
func sortEvents(events []Event, startHours float64) {
	slices.SortStableFunc(events, func(a, b Event) int {
		if (a.Kind == Restart) != (b.Kind == Restart) {
			return cmp.Compare(b.Kind, a.Kind)
		}
		return cmp.Compare(a.Hours, b.Hours)
	})
	for i := range events {
		events[i].Hours = max(events[i].Hours, startHours)
	}
}
