package sim

import (
	"slices"

	"simnet/internal/walk"
	"simnet/plan"
)

// A replayer gives one worker its outcomes, from the cache or from the plans' engines.
type replayer struct {
	*job
	states []*plan.State
	// applied counts the steps that states have taken; 0 means that they must start again.
	applied int
	scratch outcome
	// timers has one for each client layer.
	timers []*walk.Timer
	// The rest is scratch space. place is, by demand, its place in switches, from 1.
	down     []step
	losses   []plan.DemandUnits
	switches []switchTime
	place    []int32
	lights   []lightLoss
	differ   differ
}

func newReplayer(j *job) replayer {
	r := replayer{job: j, scratch: make(outcome, len(j.plans))}
	for _, v := range j.plans {
		r.states = append(r.states, v.engine.NewState())
		r.place = append(r.place, make([]int32, max(len(v.Plan.Network.Demands)-len(r.place), 0))...)
		if v.Plan.Below != nil {
			r.timers = append(r.timers, walk.NewTimer(v.Plan, j.Model.SwitchHours, j.Model.Restoration()))
		}
	}
	r.lights = make([]lightLoss, len(j.plans))
	r.differ = differ{make([]int32, len(r.place)), make([]float64, len(r.place))}
	return r
}

const (
	// firstFailureBytes bounds the kept states, which take about routeBytes for each route.
	firstFailureBytes = 128 << 20
	routeBytes        = 16
)

// keepFirstFailures saves half the work of a pair, where there are too many pairs to cache.
func (v *view) keepFirstFailures(bytes int) {
	walker := walk.New(v.engine, func(own int) []int { return v.sources[own].Links })
	for _, own := range v.own[:min(len(v.own), bytes/routeBytes/(len(v.Plan.Routes)+len(v.Plan.Network.Links)))] {
		// A copy has none of the buffers that the work needed.
		kept := v.engine.NewState()
		if own != absent {
			kept.CopyFrom(walker.Enter(int(own)))
		}
		v.afterFailure = append(v.afterFailure, kept)
	}
}

// mayKeepPairs reports whether the pairs of the plan's summary are those of the run, and it will meet most of them.
func (j *job) mayKeepPairs() bool {
	// worthSeconds is the least work that is worth sharing, and worthShare the least overlaps for each pair.
	const worthSeconds, worthShare = 0.2, 0.25
	v := &j.plans[0]
	if len(j.plans) > 1 || v.Plan.Below != nil || !v.Plan.SharesSpare() || j.Recovery.Online && v.Plan.First != nil {
		return false
	}
	failures := v.Plan.Network.Failures()
	pairs := float64(len(failures) * len(failures))
	meetsMost := j.Rare || j.rate*j.schedule.totalHours*j.meanOpen > worthShare*pairs
	if !meetsMost || pairs*secondsPerReplay(v.Plan) < worthSeconds {
		return false
	}
	for f, failure := range failures {
		if !slices.Equal(failure.Links, v.sources[f].Links) { // the model has added to a group
			return false
		}
	}
	return true
}

// keepPairs fills the cache from the replay that the plan's summary needs anyway.
func (j *job) keepPairs() {
	v := &j.plans[0]
	v.summary = new(v.Plan.SummarizeWith(func() plan.PairVisitor {
		r := newReplayer(j)
		return func(first, second int, state *plan.State) {
			r.down = append(r.down[:0], step(first), step(second))
			r.observe(0, state, true)
			r.findExceptions(0, r.down)
			r.cache.keep(r.cache.slot(r.down), len(r.down), r.scratch)
		}
	}))
}

// forget must be called when the next list of steps may not continue the last.
func (r *replayer) forget() { r.applied = 0 }

// afresh is outcome for steps that need not continue the last.
func (r *replayer) afresh(steps ...step) outcome {
	r.forget()
	return r.outcome(steps)
}

// outcome is good until the next call.
func (r *replayer) outcome(steps []step) outcome {
	if len(steps) == 1 && int(steps[0]) < len(r.singles) {
		return r.singles[steps[0]]
	}
	slot := r.cache.slot(steps)
	if slot != nil {
		if known := slot.Load(); known != nil {
			return *known
		}
	}
	r.down = r.down[:0]
	for _, s := range steps {
		if s >= 0 {
			r.down = append(r.down, s)
		} else {
			r.down = slices.DeleteFunc(r.down, func(source step) bool { return source == ^s })
		}
	}
	for i := range r.plans {
		r.replay(i, steps)
		r.findExceptions(i, steps)
	}
	r.applied = len(steps)
	if slot != nil {
		r.cache.keep(slot, len(steps), r.scratch)
	}
	return r.scratch
}

// alone returns the outcome of one source, and adds its toll to those of each plan.
func (r *replayer) alone(source step) outcome {
	r.forget()
	for i := range r.plans {
		v := &r.plans[i]
		r.replay(i, []step{source})
		v.tolls = append(v.tolls, newToll(r.losses, r.switches, len(v.Plan.Network.Demands)))
	}
	return r.scratch.clone()
}

func (r *replayer) findExceptions(i int, steps []step) {
	tolls, e := r.plans[i].tolls, &r.scratch[i]
	e.exceptions = r.differ.exceptions(e.exceptions[:0], r.losses, tolls, r.down)
	e.otherSwitches = e.otherSwitches[:0]
	if last := len(steps) - 1; r.switching && last >= 0 && steps[last] >= 0 {
		e.otherSwitches = r.differ.otherSwitches(e.otherSwitches, r.switches, tolls[steps[last]].switches)
	}
}

// replay takes the steps for one plan, and leaves what they cost in losses and switches.
func (r *replayer) replay(i int, steps []step) {
	v, state := &r.plans[i], r.states[i]
	done := r.applied
	switch {
	case done > 0:
	case len(steps) > 1 && int(steps[0]) < len(v.afterFailure):
		state.CopyFrom(v.afterFailure[steps[0]])
		done = 1
	default:
		state.Reset()
	}
	endsInFailure := false
	for _, s := range steps[done:] {
		own := v.own[max(s, ^s)]
		endsInFailure = own != absent && s >= 0
		if endsInFailure {
			state.Fail(int(own), v.sources[own].Links)
		} else if own != absent {
			state.Repair(int(own))
		}
	}
	r.observe(i, state, endsInFailure)
}

func (r *replayer) observe(i int, state *plan.State, afterFailure bool) {
	v, e := &r.plans[i], &r.scratch[i]
	e.lost, e.linksDown, e.switchHours, e.light = state.Lost(), 0, 0, nil
	services, fibres := optical(v.Plan, state)
	for link := range services.Network.Links {
		if fibres.Down(link) {
			e.linksDown++
		}
	}
	r.losses, r.switches = append(r.losses[:0], state.Losses()...), r.switches[:0]
	if r.AnyUnit {
		for k, loss := range r.losses {
			r.losses[k].Units = v.Plan.Network.Demands[loss.Demand].Units
			e.lost += r.losses[k].Units - loss.Units
		}
	}
	if outages := state.Outages(); len(outages) > 0 {
		e.light = &r.lights[i]
		e.light.byCause = walk.UnitsByCause(v.Plan.Network, outages, r.AnyUnit)
		if r.Model.Transponders.Fails() {
			e.light.outages = append(e.light.outages[:0], outages...)
		}
	}
	switch {
	case !r.switching || !afterFailure:
	case r.timers == nil:
		r.timeSwitches(v, state)
	default:
		for _, hit := range r.timers[i].Hits(state) {
			r.switches = append(r.switches, switchTime{hit.Client, hit.Hours})
		}
	}
	for _, s := range r.switches {
		e.switchHours += s.unitHours
	}
}

// timeSwitches lists, by demand, the time that the last failure's moves took. With AnyUnit the whole
// demand is out until the slowest of them is done.
func (r *replayer) timeSwitches(v *view, state *plan.State) {
	toBackup, toNewPath := r.Model.SwitchHours, r.Model.Restoration()
	for _, change := range state.Changes() {
		hours, d := walk.MoveHours(&change, toBackup, toNewPath), change.Demand
		if hours == 0 {
			continue
		}
		if r.place[d] == 0 {
			r.switches = append(r.switches, switchTime{demand: d})
			r.place[d] = int32(len(r.switches))
		}
		if s := &r.switches[r.place[d]-1]; r.AnyUnit {
			s.unitHours = max(s.unitHours, hours*float64(v.Plan.Network.Demands[d].Units))
		} else {
			s.unitHours += hours * float64(change.Units)
		}
	}
	for _, s := range r.switches {
		r.place[s.demand] = 0
	}
}
