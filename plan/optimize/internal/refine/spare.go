package refine

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simnet/plan"
)

// spareStates is the number of states of each size, from 1 up, in which spare channels are sought.
var spareStates = []int{5000, 20000, 20000, 8000, 1000}

const (
	// A step adds about this share to the plan's channels, in lots of about lotShare of a link's.
	stepShare = 1.0 / 200
	lotShare  = 1.0 / 40
	// A fresh sample is drawn once the downtime that the last one showed has fallen by this factor.
	resampleFactor = 3
	// hopCost makes the shorter of two paths that need the same channels the cheaper.
	hopCost = 1e-3
)

// A Spare adds spare channels greedily: at each step, to the links where they save the most downtime
// for their cost. It looks at every state, or at a sample where there are too many.
type Spare struct {
	*Refiner
	// Avoidable is, by demand, the yearly minutes of its mean unit that more channels could save.
	Avoidable []float64
	// Unavoidable is the same for the other lost units, as far as the sample shows them.
	Unavoidable []float64

	// Stride makes each step so many times longer, which is quicker and a little less thrifty.
	Stride float64

	depth int
	// short lists the states that lack room, and shortages what each lacks.
	short     sampleList
	shortages [][]shortage
	drawn     uint64
	// whenDrawn is the sum of Avoidable for the fresh sample; fresh says that no step was taken since.
	whenDrawn float64
	fresh     bool
}

// Spare prepares to add channels for the states of up to depth failures; zero means all.
func (r *Refiner) Spare(ctx context.Context, depth int) *Spare {
	if depth == 0 {
		depth = deepest
	}
	s := &Spare{Refiner: r, Stride: 1, depth: depth}
	s.resample(ctx)
	return s
}

func (s *Spare) resample(ctx context.Context) {
	s.drawn++
	s.short = s.samples(s.drawn, spareStates[:s.depth]...)
	s.Unavoidable = s.measure(ctx)
	s.whenDrawn, s.fresh = s.total(s.Avoidable), true
}

func (s *Spare) total(minutes []float64) float64 {
	total := 0.0
	for d, demand := range s.Plan.Network.Demands {
		total += minutes[d] * float64(demand.Units) * s.Worth[d]
	}
	return total
}

// Within reports whether the avoidable downtime is at most some share of the unavoidable.
func (s *Spare) Within(share float64) bool {
	return s.total(s.Avoidable) <= share*s.total(s.Unavoidable)
}

// measure replays the short states, keeps those that still are, and returns their unavoidable downtime.
func (s *Spare) measure(ctx context.Context) (unavoidable []float64) {
	demands := s.Plan.Network.Demands
	found := make([][]shortage, len(s.short))
	s.replay(ctx, plan.Recovery{}, s.short, func(w *worker, i int, state *plan.State) {
		found[i] = w.shortagesOf(state)
	})
	s.Avoidable, unavoidable = make([]float64, len(demands)), make([]float64, len(demands))
	s.shortages = s.shortages[:0]
	left := s.short[:0]
	for i, state := range s.short {
		for _, short := range found[i] {
			minutes := state.minutes * float64(short.units) / float64(demands[short.demand].Units)
			if short.links == nil {
				unavoidable[short.demand] += minutes
			} else {
				s.Avoidable[short.demand] += minutes
			}
		}
		avoidable := slices.DeleteFunc(found[i], func(short shortage) bool { return short.links == nil })
		if len(avoidable) > 0 {
			left = append(left, state)
			s.shortages = append(s.shortages, avoidable)
		}
	}
	s.short = left
	return unavoidable
}

// Step adds up to most channels for the demands that are wanted, or for all if that is nil. It
// reports false if it found none that would help them.
func (s *Spare) Step(ctx context.Context, most int, wanted []bool) bool {
	added := s.add(most, wanted)
	if !added && !s.fresh && most > 0 && ctx.Err() == nil {
		s.resample(ctx)
		added = s.add(most, wanted)
	}
	if !added {
		return false
	}
	s.fresh = false
	// The channels are bought, so a stop must not leave the tables without them.
	s.FillTables(context.WithoutCancel(ctx))
	s.measure(ctx)
	if s.total(s.Avoidable) < s.whenDrawn/resampleFactor {
		s.resample(ctx)
	}
	return true
}

func (s *Spare) add(most int, wanted []bool) (added bool) {
	p, channels := s.Plan, 0
	for _, c := range p.Capacity {
		channels += c
	}
	lot := max(1, int(lotShare*float64(channels)/float64(len(p.Capacity))))
	served := make([]bool, len(s.short))
	for left := min(most, max(lot, int(s.Stride*stepShare*float64(channels)))); left > 0; {
		gains := s.gains(served, lot, wanted)
		best := slices.Index(gains, slices.Max(gains))
		if gains[best] == 0 {
			break
		}
		left -= s.buy(best, min(lot, left))
		added = true
		// What such a state still lacks is known only after the next replay.
		lacksBest := func(short shortage) bool { return slices.Contains(short.links, best) }
		for i, shortages := range s.shortages {
			served[i] = served[i] || slices.ContainsFunc(shortages, lacksBest)
		}
	}
	return added
}

// buy adds up to a lot of channels to a link, or one regenerator to a node, and returns how many.
func (s *Spare) buy(link, lot int) int {
	p := s.Plan
	if link >= len(p.Capacity) {
		p.Light.Regenerators[link-len(p.Capacity)]++
		return 1
	}
	if limit := p.Network.Links[link].Capacity; limit > 0 {
		lot = min(lot, limit-p.Capacity[link])
	}
	p.Capacity[link] += lot
	return lot
}

// gains returns, by link, the downtime that a lot of channels would save for their cost. One channel
// saves one unit in a state, however many demands wait for it.
func (s *Spare) gains(served []bool, lot int, wanted []bool) []float64 {
	links := s.Plan.Network.Links
	count := len(links) + len(s.Plan.Network.Nodes)
	gains, here := make([]float64, count), make([]float64, count)
	for i, shortages := range s.shortages {
		if served[i] {
			continue
		}
		for _, short := range shortages {
			if wanted != nil && !wanted[short.demand] {
				continue
			}
			saved := s.short[i].minutes * s.Worth[short.demand] * float64(min(short.units, lot))
			for _, e := range short.links {
				cost := short.together
				if e < len(links) {
					cost = max(cost, links[e].ChannelCost())
				}
				here[e] = max(here[e], saved/cost)
			}
		}
		for _, short := range shortages {
			for _, e := range short.links {
				gains[e], here[e] = gains[e]+here[e], 0
			}
		}
	}
	return gains
}

// NodeShortfall returns the yearly minutes, summed over units at their worth, that are lost for lack
// of room in the states of one or two failures that hold a node.
func (r *Refiner) NodeShortfall(ctx context.Context) float64 {
	hasNoNode := func(s state) bool { return int(slices.Max(s.sources())) < len(r.failures) }
	states := slices.DeleteFunc(r.samples(0, spareStates[:2]...), hasNoNode)
	minutes := make([]float64, len(states))
	r.replay(ctx, plan.Recovery{}, states, func(w *worker, i int, s *plan.State) {
		w.markCuts()
		for _, loss := range s.Losses() {
			if slices.ContainsFunc(r.routesOf[loss.Demand], func(route int) bool {
				return w.workingIsCut(route) && w.finder.HasWay(&w.cuts, route)
			}) {
				minutes[i] += states[i].minutes * r.Worth[loss.Demand] * float64(loss.Units)
			}
		}
	})
	return floats.Sum(minutes)
}
