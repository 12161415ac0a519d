package reliability

import (
	"math"
	"slices"

	"simnet/plan"
)

// sums holds what some sets of failures add up to, as shares of the time.
type sums struct {
	// lost and switched are weighted by units.
	lost, switched Bounds
	byLinksDown    [3]Bounds
	dualOutage     Bounds
	demands        []Bounds
	// exposed is, for each demand, the units whose working path is cut.
	exposed []float64
	// covered is the time in the sets, by the number of links down; cutRate is how often a cut
	// leads into one of them, per hour.
	covered [3]float64
	cutRate float64
	// unordered says that a set's orders lost different units, and had no known probabilities.
	unordered bool
}

func newSums(demands int) sums {
	return sums{demands: make([]Bounds, demands), exposed: make([]float64, demands)}
}

func (s *sums) add(other *sums) {
	s.lost.add(other.lost, 1)
	s.switched.add(other.switched, 1)
	s.dualOutage.add(other.dualOutage, 1)
	for k := range s.covered {
		s.covered[k] += other.covered[k]
		s.byLinksDown[k].add(other.byLinksDown[k], 1)
	}
	for d := range s.demands {
		s.demands[d].add(other.demands[d], 1)
		s.exposed[d] += other.exposed[d]
	}
	s.cutRate += other.cutRate
	s.unordered = s.unordered || other.unordered
}

// A spread follows one figure over the orders of a set; the orders where it is zero may be skipped.
type spread struct {
	orders            int
	mean, least, most float64
}

func (s *spread) see(value, chance float64) {
	if s.orders == 0 || value < s.least {
		s.least = value
	}
	s.orders++
	s.most = max(s.most, value)
	s.mean += value * chance
}

// bounds weights the orders by their chances for the known share of the time, and takes the best
// and the worst order for the rest.
func (s spread) bounds(orders int, known float64) Bounds {
	if s.orders < orders {
		s.least = 0
	}
	return Bounds{known*s.mean + (1-known)*s.least, known*s.mean + (1-known)*s.most}
}

// An orderWalker replays every order of one set after another.
type orderWalker struct {
	*analyzer
	stack [MaxDepth + 1]*plan.State // by the number of failures applied
	links []int
	// hit marks routes, as scratch space.
	hit []bool

	// These are for the set in hand.
	members      []int32
	share, known float64
	lost, outage spread
	demands      []spread
	touched      []int
	into         *sums
}

func newOrderWalker(a *analyzer, engine *plan.Engine) *orderWalker {
	w := &orderWalker{analyzer: a, hit: make([]bool, len(a.plan.Routes)), demands: make([]spread, len(a.plan.Network.Demands))}
	for i := range w.stack {
		w.stack[i] = engine.NewState()
	}
	return w
}

func (w *orderWalker) add(s set, into *sums) {
	w.members, w.into = append(w.members[:0], s.list()...), into
	w.share, w.known = math.Exp(s.logShare), w.knownShare()
	w.lost, w.outage, w.touched = spread{}, spread{}, w.touched[:0]
	w.walk(0, 1, 0)
	w.countExposed()

	w.links = w.links[:0]
	for _, member := range w.members {
		w.links = append(w.links, w.sources[member].Links...)
		into.cutRate += w.cutRate(member)
	}
	slices.Sort(w.links)
	down := len(slices.Compact(w.links))
	k := min(max(down, 1), 3) - 1
	orders := orderCount(s.size)
	lost := w.lost.bounds(orders, w.known)
	if down > 0 { // a node without links takes none down
		into.covered[k] += w.share
	}
	into.lost.add(lost, w.share)
	into.byLinksDown[k].add(lost, w.share)
	into.unordered = into.unordered || w.known == 0 && lost.Lo < lost.Hi
	if down == 2 {
		into.dualOutage.add(w.outage.bounds(orders, w.known), w.share)
	}
	for _, d := range w.touched {
		into.demands[d].add(w.demands[d].bounds(orders, w.known), w.share)
		w.demands[d] = spread{}
	}
}

// knownShare returns the share of the set's time for which walk's chances of the orders hold.
//
// The order is that of the sources' ages. A source is down with age t at density λ e^(−ρ) P(B > t),
// where B is a spell of overlapping cuts. B lasts at least as long as its first repair, so a share
// ρ / (eᵖ − 1) of that density is the age of one repair in progress. Such ages are exchangeable
// if the MTTRs are equal, and exponential if repairs are.
func (w *orderWalker) knownShare() float64 {
	first := w.sources[w.members[0]]
	share, sameRate, sameMTTR := 1.0, true, true
	for _, member := range w.members {
		s := w.sources[member]
		share *= s.Load() / math.Expm1(s.Load())
		sameRate = sameRate && s.RatePerHour == first.RatePerHour
		sameMTTR = sameMTTR && s.MTTRHours == first.MTTRHours
	}
	switch {
	case sameRate && sameMTTR:
		return 1
	case sameMTTR || w.model.Repair.Distribution == Exponential:
		return share
	default:
		return 0
	}
}

// cutRate returns how often, per hour, a cut of this member completes the set.
func (w *orderWalker) cutRate(member int32) float64 {
	s := w.sources[member]
	return w.share * s.RatePerHour / math.Expm1(s.Load())
}

// walk tries each remaining member as the next to fail. Of some exponential ages, each is the
// youngest in proportion to its repair rate.
func (w *orderWalker) walk(depth int, chance, repairRates float64) {
	m, state := w.members, w.stack[depth+1]
	for i := depth; i < len(m); i++ {
		m[depth], m[i] = m[i], m[depth]
		source := &w.sources[m[depth]]
		state.CopyFrom(w.stack[depth])
		state.Fail(int(m[depth]), source.Links)
		rate := 1 / source.MTTRHours
		next := chance * rate / (repairRates + rate)
		if depth+1 < len(m) {
			w.walk(depth+1, next, repairRates+rate)
		} else {
			w.countLosses(state, next)
			w.countSwitches(state, m[depth], chance)
		}
		m[depth], m[i] = m[i], m[depth]
	}
}

func (w *orderWalker) countExposed() {
	for _, member := range w.members {
		for _, r := range w.routesCut[member] {
			if route := w.plan.Routes[r]; !w.hit[r] {
				w.hit[r] = true
				w.into.exposed[route.Demand] += w.share * float64(route.Units)
			}
		}
	}
	clear(w.hit)
}

func (w *orderWalker) countLosses(state *plan.State, chance float64) {
	if state.Lost() == 0 {
		return
	}
	w.lost.see(float64(state.Lost()), chance)
	w.outage.see(1, chance)
	for _, loss := range state.Losses() {
		if w.demands[loss.Demand].orders == 0 {
			w.touched = append(w.touched, loss.Demand)
		}
		w.demands[loss.Demand].see(float64(loss.Units), chance)
	}
}

// countSwitches charges the last cut, given the chance of the order of those before it.
func (w *orderWalker) countSwitches(state *plan.State, last int32, chance float64) {
	if w.model.SwitchHours == 0 {
		return
	}
	chances := Bounds{chance, chance}
	if len(w.members) > 2 {
		chances = Bounds{w.known * chance, w.known*chance + 1 - w.known}
	}
	share := w.cutRate(last) * w.model.SwitchHours
	for _, moved := range state.Switched() {
		w.into.switched.add(chances, share*float64(moved.Units))
		w.into.demands[moved.Demand].add(chances, share*float64(moved.Units))
	}
}
