package cutset

import (
	"cmp"
	"slices"
)

// A Set is some events that split the network when they all occur.
type Set struct {
	Events      []int32
	Probability float64
	// outside are the nodes outside the largest part.
	outside []nodePart
}

type nodePart struct{ node, part int32 }

// A side is the part that a set leaves a node in.
type side struct{ set, part int32 }

// A Family is the cut sets that were found. It is for one goroutine at a time.
type Family struct {
	// Sets has the likeliest first.
	Sets []Set
	// Rest bounds the probability that a minimal cut set occurs which is not among Sets.
	Rest float64

	events []Event
	// sides lists, for each node, the sets that leave it outside the largest part.
	sides [][]side
	// from[i] is the sum of the probabilities of Sets[i:].
	from []float64

	// An event is in the set in hand, or used in its upper bound, if its entry is stamp.
	inSet, used []int
	stamp       int
	parting     []int32
	// near bounds, for each event whose nearAt is pair, what its sets add to [Family.someLikelierSet].
	near   []float64
	nearAt []int
	pair   int
}

func newFamily(events []Event, nodes int) *Family {
	return &Family{
		events: events, sides: make([][]side, nodes), inSet: make([]int, len(events)), used: make([]int, len(events)),
		near: make([]float64, len(events)), nearAt: make([]int, len(events)),
	}
}

func (f *Family) add(events []int32, probability float64, parts []int32) {
	set := Set{Events: slices.Sorted(slices.Values(events)), Probability: probability}
	for v, part := range parts {
		if part != 0 {
			set.outside = append(set.outside, nodePart{int32(v), part})
		}
	}
	f.Sets = append(f.Sets, set)
}

func (f *Family) index() {
	slices.SortFunc(f.Sets, func(a, b Set) int {
		if order := cmp.Compare(b.Probability, a.Probability); order != 0 {
			return order
		}
		return slices.Compare(a.Events, b.Events)
	})
	for i := range f.Sets {
		for _, s := range f.Sets[i].outside {
			f.sides[s.node] = append(f.sides[s.node], side{int32(i), s.part})
		}
		f.Sets[i].outside = nil
	}
	f.from = make([]float64, len(f.Sets)+1)
	for i, set := range slices.Backward(f.Sets) {
		f.from[i] = f.from[i+1] + set.Probability
	}
}

// between yields the sets that part two nodes, the likeliest first.
func (f *Family) between(s, t int) func(func(int32) bool) {
	return func(yield func(int32) bool) {
		for a, b := f.sides[s], f.sides[t]; len(a)+len(b) > 0; {
			if len(a) == 0 || len(b) > 0 && b[0].set < a[0].set {
				a, b = b, a
			}
			first, together := a[0], false
			a = a[1:]
			if len(b) > 0 && b[0].set == first.set {
				together, b = b[0].part == first.part, b[1:]
			}
			if !together && !yield(first.set) {
				return
			}
		}
	}
}

// Likeliest returns the index of the likeliest set that parts two nodes, if one was found.
func (f *Family) Likeliest(s, t int) (int, bool) {
	for set := range f.between(s, t) {
		return int(set), true
	}
	return 0, false
}

// negligible is the share of a pair's probability below which sets only widen its upper bound.
const negligible = 1e-7

// Disconnected bounds the probability that two nodes are disconnected. It splits the union of their
// sets into "this set occurs and no likelier one does", and tells each set's part of the lower bound
// to share. The first limit sets get close bounds, for work that grows with the square of limit.
func (f *Family) Disconnected(s, t, limit int, share func(set int, probability float64)) (lo, hi float64) {
	f.parting = f.parting[:0]
	f.pair++
	likelier := 0.0
	for set := range f.between(s, t) {
		probability := f.Sets[set].Probability
		if f.from[set] <= negligible*lo {
			hi += f.from[set]
			break
		}
		if probability <= negligible*lo {
			hi += probability
			continue
		}
		least, most := max(1-f.someLikelierSet(&f.Sets[set], likelier), 0), 1.0
		if len(f.parting) < limit {
			least, most = f.noLikelierSet(f.Sets[set])
			if most > 0 {
				f.parting = append(f.parting, set)
			}
		}
		likelier += probability
		lo, hi = lo+probability*least, hi+probability*most
		share(int(set), probability*least)
	}
	return lo, min(hi+f.Rest, 1)
}

// someLikelierSet bounds the probability that one of the sets that it has had for this pair occurs, given that
// this one does. Those whose probabilities add up to likelier do so on their own, or with the help of shared
// events (Boole's inequality). A long chain has hundreds of cuts, and this takes no longer for them.
func (f *Family) someLikelierSet(given *Set, likelier float64) float64 {
	for _, event := range given.Events {
		if f.nearAt[event] != f.pair {
			f.near[event], f.nearAt[event] = 0, f.pair
		}
		likelier += f.near[event]
		// A cut of single links is minimal, so it lacks one of another set's events.
		f.near[event] += f.likeliestBut(event, given.Events)
		if len(f.events[event].Links) > 1 {
			likelier = 1
		}
	}
	return likelier
}

func (f *Family) likeliestBut(event int32, events []int32) (probability float64) {
	for _, other := range events {
		if other != event {
			probability = max(probability, f.events[other].Probability)
		}
	}
	return probability
}

// noLikelierSet bounds the probability that none of f.parting occurs, given that this set does.
// To take them as independent gives a lower bound (Harris's inequality). To look only at some with
// no event in common, which are independent, gives an upper one.
func (f *Family) noLikelierSet(given Set) (least, most float64) {
	f.stamp++
	for _, event := range given.Events {
		f.inSet[event] = f.stamp
	}
	least, most = 1, 1
	for _, set := range f.parting {
		occurs, independent := 1.0, true
		for _, event := range f.Sets[set].Events {
			if f.inSet[event] != f.stamp {
				occurs *= f.events[event].Probability
				independent = independent && f.used[event] != f.stamp
			}
		}
		if occurs == 1 {
			return 0, 0
		}
		least *= 1 - occurs
		// A set that would hardly lower the bound must not use up events.
		if independent && occurs > negligible {
			most *= 1 - occurs
			for _, event := range f.Sets[set].Events {
				f.used[event] = f.stamp
			}
		}
	}
	return least, most
}
