package reliability

import (
	"math"
	"slices"

	"simnet/internal/walk"
	"simnet/plan"
)

// An orderWalker replays every order of one set after another.
type orderWalker struct {
	*analyzer
	walker *walk.Walker
	// timer is set for a client layer.
	timer *walk.Timer
	order []int
	links []int
	moved []move
	// detours and detourLinks are scratch space.
	detours     []plan.Detour
	detourLinks []int
	// A route's path is cut by the set in hand if its entry is the count of sets.
	workingCut, backupCut []int
	sets                  int

	// These are for the set in hand. firstCuts is its share of the time without repeated cuts.
	members                 []int32
	share, known, firstCuts float64
	lost, outage            spread
	causes                  [walk.CauseCount]spread
	demands                 []spread
	touched                 []int
	// modelled has the lost units of the demands that are not fixed, as the mean over the orders.
	modelled          float64
	into              *sums
	isDrawn, oneOrder bool
}

func newOrderWalker(a *analyzer, engine *plan.Engine) *orderWalker {
	w := &orderWalker{
		analyzer: a, walker: walk.New(engine, func(source int) []int { return a.sources[source].Links }),
		workingCut: make([]int, len(a.routes)), backupCut: make([]int, len(a.routes)),
		demands: make([]spread, len(a.plan.Network.Demands)),
	}
	if a.plan.Below != nil {
		w.timer = walk.NewTimer(a.plan, a.model.SwitchHours, a.model.Restoration())
	}
	return w
}

// addDrawn is add for a set of a sample, which tells nothing of other sets or of the sensitivities. With oneOrder,
// the order of its members stands for them all.
func (w *orderWalker) addDrawn(s set, oneOrder bool, into *sums) {
	if oneOrder {
		s.logShare += math.Log(float64(orderCount(s.size)))
	}
	w.isDrawn, w.oneOrder = true, oneOrder
	w.add(s, into)
	w.isDrawn, w.oneOrder = false, false
}

func (w *orderWalker) add(s set, into *sums) {
	w.members = append(w.members[:0], s.list()...)
	w.into = into
	w.share = math.Exp(s.logShare)
	w.firstCuts = w.share
	w.links = w.links[:0]
	onsets := 0.0
	for _, member := range w.members {
		source := &w.sources[member]
		w.links = append(w.links, source.Links...)
		w.firstCuts *= source.Load() / w.queue.odds[member]
		onsets += w.onsets(member)
	}
	slices.Sort(w.links)
	down := len(slices.Compact(w.links))
	k := min(max(down, 1), 3) - 1
	if down > 0 { // a node without links takes none down
		into.covered[k] += w.share
	}
	if !w.explainExposure(onsets) {
		return
	}
	w.known = w.knownShare()
	w.lost, w.outage, w.modelled, w.touched = spread{}, spread{}, 0, w.touched[:0]
	w.tryOrders(0, 1, 0)

	orders := orderCount(s.size)
	lost := w.lost.bounds(orders, w.known)
	into.lost.add(lost, w.share)
	into.byLinksDown[k].add(lost, w.share)
	for _, member := range w.members {
		into.byCategory[w.category[member]].add(lost, w.share/float64(s.size))
	}
	into.unordered = into.unordered || w.known == 0 && lost.Lo < lost.Hi
	if w.plan.Light != nil {
		for cause, part := range w.causes {
			into.byCause[cause].add(part.bounds(orders, w.known), w.share)
		}
		clear(w.causes[:])
	}
	if down == 2 {
		into.dualOutage.add(w.outage.bounds(orders, w.known), w.share)
	}
	for _, d := range w.touched {
		into.demands[d].lost.add(w.demands[d].bounds(orders, w.known), w.share)
		w.demands[d] = spread{}
	}
	w.keepTerm(lostTerm, w.modelled*w.share)
}

// explainExposure accounts for the routes that the set cuts, and reports whether there are any.
func (w *orderWalker) explainExposure(onsets float64) (cuts bool) {
	w.sets++
	for _, member := range w.members {
		for _, r := range w.backup[member] {
			w.backupCut[r] = w.sets
		}
	}
	for _, member := range w.members {
		for _, r := range w.working[member] {
			if w.workingCut[r] == w.sets {
				continue
			}
			w.workingCut[r], cuts = w.sets, true
			route := &w.routes[r]
			explained := &w.into.demands[route.demand].explained
			explained.switched += route.weight * onsets * route.switchHours
			if !route.ownsBackup || w.backupCut[r] == w.sets {
				explained.lost += route.weight * w.share
			}
		}
	}
	return cuts
}

// knownShare returns the share of the set's time for which the chances of the orders hold.
//
// The order is that of the sources' ages. A source is down with age t at density λ e^(−ρ) P(B > t),
// where B is a spell of overlapping cuts. B lasts at least as long as its first repair, so a share
// ρ / (eᵖ − 1) of that density is the age of one repair in progress. Such ages are exchangeable
// if the MTTRs are equal, and exponential if repairs are.
func (w *orderWalker) knownShare() float64 {
	first := w.sources[w.members[0]]
	sameRate, sameMTTR := true, true
	for _, member := range w.members {
		s := w.sources[member]
		sameRate = sameRate && s.RatePerHour == first.RatePerHour
		sameMTTR = sameMTTR && s.MTTRHours == first.MTTRHours
	}
	switch {
	case sameRate && sameMTTR:
		return 1
	case w.share == 0:
		return 0
	case sameMTTR || w.model.Repair.Distribution == Exponential:
		return w.firstCuts / w.share
	default:
		return 0
	}
}

// onsets returns how often, per hour, a failure of this member completes the set.
func (w *orderWalker) onsets(member int32) float64 {
	return w.share * w.sources[member].RatePerHour / w.queue.odds[member]
}

// tryOrders tries each remaining member as the next to fail.
func (w *orderWalker) tryOrders(depth int, chance, repairRates float64) {
	m := w.members
	for i := depth; i < len(m) && (i == depth || !w.oneOrder); i++ {
		m[depth], m[i] = m[i], m[depth]
		w.order = append(w.order[:depth], int(m[depth]))
		source := &w.sources[m[depth]]
		rate := 1 / source.MTTRHours
		next := walk.Youngest(chance, rate, repairRates)
		if depth+1 < len(m) {
			w.tryOrders(depth+1, next, repairRates+rate)
		} else {
			state := w.walker.Enter(w.order...)
			w.countLosses(state, next)
			w.countSwitches(state, m[depth], chance)
			if w.lookAhead && !w.isDrawn {
				before := w.walker.Enter(w.order[:depth]...)
				w.explainDetours(before, state, source, w.firstCuts*next, repairRates+rate)
			}
		}
		m[depth], m[i] = m[i], m[depth]
	}
}

func (w *orderWalker) countLosses(state *plan.State, chance float64) {
	if state.Lost() == 0 {
		return
	}
	all := 0.0
	for _, loss := range state.Losses() {
		d, units := loss.Demand, float64(loss.Units)
		if w.AnyUnit {
			units = float64(w.plan.Network.Demands[d].Units)
		}
		if w.demands[d].orders == 0 {
			w.touched = append(w.touched, d)
		}
		w.demands[d].see(units, chance)
		all += units
		if !w.fixed[d] {
			w.modelled += units * chance
		}
	}
	w.lost.see(all, chance)
	w.outage.see(1, chance)
	if w.plan.Light != nil && !w.isDrawn {
		for cause, units := range walk.UnitsByCause(w.plan.Network, state.Outages(), w.AnyUnit) {
			w.causes[cause].see(float64(units), chance)
		}
	}
}

// keepTerm notes the members in their present order, for the sensitivities.
func (w *orderWalker) keepTerm(kind termKind, share float64) {
	if w.Sensitivity && !w.isDrawn && share > 0 {
		t := term{kind: kind, share: share}
		t.count = uint8(copy(t.members[:], w.members))
		w.into.terms = append(w.into.terms, t)
	}
}
