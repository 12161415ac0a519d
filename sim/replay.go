package sim

import (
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
	// place is scratch space: by demand, its place in a list of switches, from 1.
	place []int32
	// timers has one for each client layer.
	timers []*walk.Timer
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
	for i := range r.plans {
		r.replay(i, steps)
	}
	r.applied = len(steps)
	if slot != nil {
		r.cache.keep(slot, len(steps), r.scratch)
	}
	return r.scratch
}

func (r *replayer) replay(i int, steps []step) {
	v, state, e := &r.plans[i], r.states[i], &r.scratch[i]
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
	e.lost, e.linksDown = state.Lost(), 0
	services, fibres := optical(v.Plan, state)
	for link := range services.Network.Links {
		if fibres.Down(link) {
			e.linksDown++
		}
	}
	e.losses, e.switches = append(e.losses[:0], state.Losses()...), e.switches[:0]
	e.outages = append(e.outages[:0], state.Outages()...)
	if r.AnyUnit {
		for k, loss := range e.losses {
			e.losses[k].Units = v.Plan.Network.Demands[loss.Demand].Units
			e.lost += e.losses[k].Units - loss.Units
		}
	}
	switch {
	case !r.switching || !endsInFailure:
	case r.timers == nil:
		r.timeSwitches(v, state, e)
	default:
		for _, hit := range r.timers[i].Hits(state) {
			e.switches = append(e.switches, switchTime{hit.Client, hit.Hours})
		}
	}
}

// timeSwitches lists, by demand, the time that the last failure's moves took. With AnyUnit the whole
// demand is out until the slowest of them is done.
func (r *replayer) timeSwitches(v *view, state *plan.State, e *effect) {
	toBackup, toNewPath := r.Model.SwitchHours, r.Model.Restoration()
	for _, change := range state.Changes() {
		hours, d := walk.MoveHours(&change, toBackup, toNewPath), change.Demand
		if hours == 0 {
			continue
		}
		if r.place[d] == 0 {
			e.switches = append(e.switches, switchTime{demand: d})
			r.place[d] = int32(len(e.switches))
		}
		if s := &e.switches[r.place[d]-1]; r.AnyUnit {
			s.unitHours = max(s.unitHours, hours*float64(v.Plan.Network.Demands[d].Units))
		} else {
			s.unitHours += hours * float64(change.Units)
		}
	}
	for _, s := range e.switches {
		r.place[s.demand] = 0
	}
}
