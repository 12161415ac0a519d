package reliability

import (
	"cmp"
	"slices"

	"simnet/plan"
)

// countSwitches charges the last failure, given the chance of the order of those before it.
func (w *orderWalker) countSwitches(state *plan.State, last int32, chance float64) {
	if !w.model.Switches() {
		return
	}
	chances := Bounds{chance, chance}
	if len(w.members) > 2 {
		chances = Bounds{w.known * chance, w.known*chance + 1 - w.known}
	}
	onsets := w.onsets(last)
	if w.timer != nil {
		for _, hit := range w.timer.Hits(state) {
			w.into.demands[hit.Client].switched.add(chances, onsets*hit.Hours)
		}
		return
	}
	hours := [...]float64{switchTerm: w.model.SwitchHours, restorationTerm: w.model.Restoration()}
	var modelled [len(hours)]float64
	for _, move := range w.moves(state, hours[:]) {
		share := onsets * move.units * hours[move.kind]
		w.into.demands[move.demand].switched.add(chances, share)
		if !w.fixed[move.demand] {
			modelled[move.kind] += share * chance
		}
	}
	w.keepTerm(switchTerm, modelled[switchTerm])
	w.keepTerm(restorationTerm, modelled[restorationTerm])
}

// A move is some units that a failure has taken to a backup or to a new path.
type move struct {
	demand int
	units  float64
	kind   termKind
}

// moves lists those of the last failure. With AnyUnit, a demand moves whole, in its slowest way.
func (w *orderWalker) moves(state *plan.State, hours []float64) []move {
	w.moved = w.moved[:0]
	for _, change := range state.Changes() {
		if change.From == nil || change.To == nil {
			continue
		}
		m := move{change.Demand, float64(change.Units), switchTerm}
		if change.Rerouted {
			m.kind = restorationTerm
		}
		w.moved = append(w.moved, m)
	}
	if w.AnyUnit {
		slices.SortFunc(w.moved, func(a, b move) int {
			return cmp.Or(a.demand-b.demand, cmp.Compare(hours[b.kind], hours[a.kind]))
		})
		w.moved = slices.CompactFunc(w.moved, func(a, b move) bool { return a.demand == b.demand })
		for i, m := range w.moved {
			w.moved[i].units = float64(w.plan.Network.Demands[m.demand].Units)
		}
	}
	return w.moved
}
