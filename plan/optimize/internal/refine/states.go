package refine

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"simnet/internal/walk"
	"simnet/reliability"
)

// deepest is the most failures that a state holds.
const deepest = 5

var barred = math.Inf(1)

// A state is some sources in the order in which they failed, and the minutes a year that it stands for.
type state struct {
	order   [deepest]int32
	size    int
	minutes float64
}

func (s *state) sources() []int32 { return s.order[:s.size] }

// A stateList names the states to replay.
type stateList interface {
	len() int
	// appendOrder appends the sources of state i, oldest first.
	appendOrder(order []int, i int) []int
}

type sampleList []state

func (l sampleList) len() int { return len(l) }

func (l sampleList) appendOrder(order []int, i int) []int {
	for _, source := range l[i].sources() {
		order = append(order, int(source))
	}
	return order
}

// A pair is a state that the tables cover. A failure on its own is named twice.
type pair struct{ first, second int32 }

type pairList []pair

func (l pairList) len() int { return len(l) }

func (l pairList) appendOrder(order []int, i int) []int {
	return slices.Compact(append(order, int(l[i].first), int(l[i].second)))
}

func singles(failures int) (list pairList) {
	for f := range int32(failures) {
		list = append(list, pair{f, f})
	}
	return list
}

func pairs(failures int) pairList {
	list := make(pairList, 0, failures*failures)
	for f := range int32(failures) {
		for g := range int32(failures) {
			if f != g {
				list = append(list, pair{f, g})
			}
		}
	}
	return list
}

// orders lists every order of size sources out of count.
func orders(count, size int) []state {
	states := []state{{}}
	for range size {
		longer := make([]state, 0, len(states)*count)
		for _, s := range states {
			for next := range int32(count) {
				if !slices.Contains(s.sources(), next) {
					more := s
					more.order[s.size], more.size = next, s.size+1
					longer = append(longer, more)
				}
			}
		}
		states = longer
	}
	return states
}

// sample returns states that stand for all those of some size: every one, if there are no more
// than most, or else that many, drawn in proportion to their probability.
func (r *Refiner) sample(size, most int, random *rand.Rand) []state {
	odds, year := make([]float64, len(r.Sources)), float64(reliability.MinutesPerYear)
	for i, source := range r.Sources {
		odds[i] = math.Expm1(source.Load())
		year *= math.Exp(-source.Load())
	}
	count := 1.0
	for k := range size {
		count *= float64(max(len(odds)-k, 0))
	}
	if count <= float64(most) {
		states := orders(len(odds), size)
		for i := range states {
			s := &states[i]
			s.minutes = year * r.chanceOfOrder(s)
			for _, source := range s.sources() {
				s.minutes *= odds[source]
			}
		}
		return slices.DeleteFunc(states, func(s state) bool { return s.minutes == 0 })
	}
	cumulative := floats.CumSum(make([]float64, len(odds)), odds)
	total := cumulative[len(odds)-1]
	var states []state
	for range most {
		var s state
		for ; s.size < size; s.size++ {
			next := int32(sort.SearchFloat64s(cumulative, total*(1-random.Float64())))
			if slices.Contains(s.sources(), next) {
				break
			}
			s.order[s.size] = next
		}
		if s.size == size {
			s.minutes = year * r.chanceOfOrder(&s) * math.Pow(total, float64(size)) / float64(most)
			states = append(states, s)
		}
	}
	slices.SortFunc(states, func(a, b state) int { return slices.Compare(a.order[:], b.order[:]) })
	merged := states[:0]
	for _, s := range states {
		if last := len(merged) - 1; last >= 0 && merged[last].order == s.order {
			merged[last].minutes += s.minutes
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}

// DepthFor returns the number of failures beyond which the states hardly matter beside some minutes a year.
func (r *Refiner) DepthFor(minutes float64) int {
	// A unit is out in only a small part of those states.
	const share = 0.5
	load := 0.0
	for _, source := range r.Sources {
		load += source.Load()
	}
	open, depth := distuv.Poisson{Lambda: load}, 2
	for depth < deepest && open.Survival(float64(depth))*reliability.MinutesPerYear > share*minutes {
		depth++
	}
	return depth
}

func (r *Refiner) chanceOfOrder(s *state) float64 {
	chance, rates := 1.0, 0.0
	for _, source := range s.sources() {
		rate := 1 / r.Sources[source].MTTRHours
		chance *= walk.Youngest(1, rate, rates)
		rates += rate
	}
	return chance
}

// samples joins a sample of each size, from 1 up, with at most the given number of states.
func (r *Refiner) samples(stream uint64, most ...int) sampleList {
	random := rand.New(rand.NewPCG(r.Seed, stream))
	var states []state
	for i, limit := range most {
		states = append(states, r.sample(i+1, limit, random)...)
	}
	return states
}
