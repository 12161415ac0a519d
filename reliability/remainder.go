package reliability

import (
	"slices"

	"simnet/internal/walk"
	"simnet/plan"
)

// shareBounds joins the states replayed to what is known of the rest. All are shares of the time,
// as the mean over the units.
type shareBounds struct {
	// all is the sum of lost, transponders and switched.
	all, lost, transponders, switched Bounds
	// byLinksDown and byCategory split lost. So does byCause, without conversion.
	byLinksDown [3]Bounds
	byCategory  [sourceCategories]Bounds
	byCause     [walk.CauseCount]Bounds
	demands     []Bounds
	// leftOut is the time in the states not replayed, with 1, 2, and 3 or more links down.
	leftOut [3]float64
	// unseen is the most that those states add, and unmodelled the same without the fixed demands.
	unseen, unmodelled float64
}

func (b *shareBounds) leftOutShare() float64 { return b.leftOut[0] + b.leftOut[1] + b.leftOut[2] }

// widest returns the width of the widest bounds, on the whole or on a part.
func (b *shareBounds) widest() float64 {
	width := b.all.width()
	for _, part := range append(b.byLinksDown[:], b.byCategory[:]...) {
		width = max(width, part.width())
	}
	return width
}

// rest is a difference of near-equal sums, which must not round to less than it is.
func (a *analyzer) rest(whole, part float64) float64 {
	if a.queue.exhausted() {
		return 0
	}
	return max(whole-part, 0) + whole*rounding
}

func (a *analyzer) bound() *shareBounds {
	n := a.plan.Network
	b := &shareBounds{demands: make([]Bounds, len(n.Demands))}
	for k := range b.leftOut {
		if k == 2 || a.queue.complete() < a.mostSources[k] {
			b.leftOut[k] = a.rest(a.linksDown[k+1], a.total.covered[k])
		}
	}
	var sum, added Bounds
	contended := 0.0 // the part of added.Hi that a whole path may not spare
	units := a.units
	for d, demand := range n.Demands {
		weight, seen := float64(demand.Units)/units, a.total.demands[d]
		lost, switched, unseen := a.boundDemand(d, b.leftOutShare())
		b.lost.add(lost, weight)
		b.switched.add(switched, weight)
		b.transponders.add(Bounds{1 - min(lost.Hi, 1), 1 - lost.Lo}, weight*a.transponders[d].mean)
		b.demands[d] = either(lost, a.transponders[d].mean)
		uneven := a.transponders[d].unevenness(lost)
		b.transponders.add(uneven, weight)
		b.demands[d].add(uneven, 1)
		b.demands[d].add(switched, 1)
		if a.inherited != nil {
			b.demands[d] = a.withinInherited(d, b.demands[d])
		}
		sum.add(b.demands[d], weight)
		added.add(Bounds{max(lost.Lo-seen.lost.Hi/float64(demand.Units), 0), unseen.lost}, weight)
		if a.plan.SchemeOf(d).Traits().SharesSpare {
			contended += weight * unseen.lost
		}
		open := weight * (unseen.lost + unseen.switched)
		b.unseen += open
		if !a.fixed[d] {
			b.unmodelled += open
		}
	}
	// The worst order for the total is not the worst for every demand, so the total has its own bounds.
	seen := a.total.lost.times(1 / units)
	b.lost = b.lost.within(Bounds{seen.Lo + added.Lo, seen.Hi + added.Hi})
	b.all = b.lost
	b.all.add(b.transponders, 1)
	b.all.add(b.switched, 1)
	b.all = b.all.within(sum)

	for k, part := range a.total.byLinksDown {
		b.byLinksDown[k] = Bounds{part.Lo / units, part.Hi/units + min(added.Hi, b.leftOut[k])}
	}
	for c, part := range a.total.byCategory {
		if slices.Contains(a.category, c) {
			b.byCategory[c] = Bounds{part.Lo / units, part.Hi/units + added.Hi}
		}
	}
	narrowParts(b.byLinksDown[:], b.lost)
	narrowParts(b.byCategory[:], b.lost)
	if a.plan.Light != nil {
		for cause := plan.NoPath; cause < walk.CauseCount; cause++ {
			b.byCause[cause] = a.total.byCause[cause].times(1 / units)
			b.byCause[cause].Hi += contended
		}
		b.byCause[plan.NoPath].Hi += added.Hi - contended
		narrowParts(b.byCause[:], b.lost)
	}
	return b
}

// boundDemand returns shares of the time for one unit, and the most of them that is in the states left out.
func (a *analyzer) boundDemand(d int, leftOut float64) (lost, switched Bounds, unseen exposed) {
	perUnit := 1 / float64(a.plan.Network.Demands[d].Units)
	seen, most := a.total.demands[d], a.demands[d]
	lost, switched = seen.lost.times(perUnit), seen.switched.times(perUnit)
	if a.fixed[d] {
		most = exposed{most.lost * perUnit, most.switched * perUnit}
		unseen.lost = a.rest(most.lost, lost.Lo)
		return Bounds{most.lost, most.lost}, Bounds{most.switched, most.switched}, unseen
	}
	unseen.lost = min(a.rest(most.lost, seen.explained.lost)*perUnit, leftOut)
	unseen.switched = a.rest(most.switched, seen.explained.switched) * perUnit
	floor := Bounds{a.disconnected.shares[d].Lo, 1}
	if a.ample && a.plan.SchemeOf(d).Traits().Reroutes {
		floor.Hi = a.disconnected.shares[d].Hi
		unseen.lost = min(unseen.lost, a.rest(floor.Hi, lost.Lo))
	}
	if a.closed != nil {
		floor = floor.within(a.closed[d])
	}
	lost.Hi += unseen.lost
	switched.Hi += unseen.switched
	return lost.within(floor), switched, unseen
}

// narrowParts uses that the parts add up to the whole. Those known to be zero stay so.
func narrowParts(parts []Bounds, whole Bounds) {
	var sum Bounds
	for _, part := range parts {
		sum.add(part, 1)
	}
	slack := whole.Hi * rounding
	for i, part := range parts {
		if part.Hi > 0 {
			parts[i] = part.within(Bounds{whole.Lo - (sum.Hi - part.Hi) - slack, whole.Hi - (sum.Lo - part.Lo) + slack})
		}
	}
}

// mostSourcesDown bounds the sources that are down while exactly one link is, and while two are.
func mostSourcesDown(links int, sources []Source) [2]int {
	alone := make([]int, links)
	var byLinks [3]int
	for _, s := range sources {
		switch len(s.Links) {
		case 0, 2:
			byLinks[len(s.Links)]++
		case 1:
			alone[s.Links[0]]++
			byLinks[1] = max(byLinks[1], alone[s.Links[0]])
		}
	}
	return [2]int{byLinks[0] + byLinks[1], byLinks[0] + 2*byLinks[1] + byLinks[2]}
}
