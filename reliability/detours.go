package reliability

import (
	"slices"

	"simnet/network"
	"simnet/plan"
)

// detourRates tighten the upper bound on the states that are one failure beyond those replayed.
//
// A unit on a detour has its working path cut, so it is exposed in those states too. But it stays
// up unless the next failure cuts the detour. So each state that is replayed adds the time in which
// its detours survive one more failure to what is explained. If that next state is replayed as
// well, it takes its part back. With k failures left out, this removes all but about 1/k of the gap.
//
// If an ordered state lasts for a share p of the time, and its sources' repair rates add up to M,
// it is followed by a source of rate λ and repair rate μ for a share of at least p λ / (M + μ);
// see [orderWalker.knownShare].
type detourRates struct {
	// lookAhead needs the chances of all orders, and every set to be replayed after its subsets.
	lookAhead bool
	// cutRate is that of all sources, and linkRates those of the sources that cut each link.
	cutRate   float64
	linkRates []float64
	// fastestRepair is the highest μ.
	fastestRepair float64
}

func newDetourRates(links int, m Model, sources []Source) detourRates {
	d := detourRates{lookAhead: m.knowsOrders(sources), linkRates: make([]float64, links)}
	for _, s := range sources {
		d.lookAhead = d.lookAhead && s.Unavailability() < 0.5
		d.cutRate += s.RatePerHour
		d.fastestRepair = max(d.fastestRepair, 1/s.MTTRHours)
		for _, link := range s.Links {
			d.linkRates[link] += s.RatePerHour
		}
	}
	return d
}

// knowsOrders reports whether the orders of any set have known chances; see [orderWalker.knownShare].
func (m Model) knowsOrders(sources []Source) bool {
	differs := func(s Source) bool { return s.MTTRHours != sources[0].MTTRHours }
	return m.Repair.Distribution == Exponential || !slices.ContainsFunc(sources, differs)
}

// explainDetours accounts for a state that lasts at least share of the time, and the state before
// its last failure.
func (w *orderWalker) explainDetours(before, state *plan.State, last *Source, share, repairRates float64) {
	otherRates := w.cutRate
	for _, member := range w.members {
		otherRates -= w.sources[member].RatePerHour
	}
	perRate := share / (repairRates + w.fastestRepair)
	w.eachDetour(state, func(route, units int, path network.Path) {
		if weight := w.detourWeight(route, units, path); weight > 0 {
			spared := otherRates
			for _, link := range path {
				spared -= w.linkRates[link]
			}
			w.into.demands[w.routes[route].demand].explained.lost += weight * perRate * spared
		}
	})
	given := share * repairRates / (repairRates - 1/last.MTTRHours + w.fastestRepair)
	w.eachDetour(before, func(route, units int, path network.Path) {
		if weight := w.detourWeight(route, units, path); weight > 0 {
			spared := 1.0
			for _, link := range path {
				if state.Down(link) { // the detour was whole before
					spared--
				}
			}
			w.into.demands[w.routes[route].demand].explained.lost -= weight * given * spared
		}
	})
}

// detourWeight is the exposure that a detour explains while it is whole.
func (w *orderWalker) detourWeight(r, units int, path network.Path) float64 {
	route := &w.routes[r]
	switch {
	case route.ownsBackup && slices.Equal(path, w.plan.Paths[w.plan.Routes[r].Backup]):
		return 0
	case !w.AnyUnit:
		return float64(units)
	case units == route.units:
		return route.weight
	}
	return 0
}
