// Package sampling has what the simulation and the analysis share of sampling: intervals from independent
// blocks, and draws of the sources that are down.
package sampling

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// fewEvents is the effective number of events below which an estimate is marked.
	fewEvents = 10
	// largeShape is where a gamma distribution is as good as normal, and its own quantile is slow.
	largeShape = 1e6
	// GuessFades is the number of observed events that halves the weight of a guessed size.
	GuessFades = 5
	// rounding is the relative error allowed for in a long sum.
	rounding = 1e-12
)

// An Estimate has the fields of that of package reliability, which imports this one.
type Estimate struct {
	Mean, Lo, Hi float64
	Few, Exact   bool
}

func (e Estimate) times(factor float64) Estimate {
	e.Mean, e.Lo, e.Hi = e.Mean*factor, e.Lo*factor, e.Hi*factor
	return e
}

// A Sample estimates a ratio, such as hours out per year, from independent blocks. Each block gives
// a total y and a size w; blocks may differ in size. Its memory does not grow with their number.
type Sample struct {
	// Hits counts the blocks whose total was not zero.
	blocks, Hits int
	// These are sums over the blocks: y2w is that of y²w.
	w, w2, w3, y, yw, yw2, y2, y2w, y3 float64
}

// Total returns the sum of the blocks' totals.
func (s *Sample) Total() float64 { return s.y }

// Add takes in one block.
func (s *Sample) Add(total, size float64) {
	s.blocks++
	s.w += size
	s.w2 += size * size
	s.w3 += size * size * size
	if total == 0 {
		return
	}
	s.Hits++
	s.y += total
	s.yw += total * size
	s.yw2 += total * size * size
	s.y2 += total * total
	s.y2w += total * total * size
	s.y3 += total * total * total
}

// spread returns the variance of the total, and its third cumulant over that variance: the size of
// the events that skew it.
func (s *Sample) spread() (variance, skew float64) {
	r := s.y / s.w
	second := s.y2 - 2*r*s.yw + r*r*s.w2
	if !(second > 0) || s.blocks < 2 {
		return 0, 0
	}
	third := s.y3 - 3*r*s.y2w + 3*r*r*s.yw2 - r*r*r*s.w3
	// The ratio cannot exceed this limit, except by rounding.
	limit := math.Sqrt(second)
	return second * float64(s.blocks) / float64(s.blocks-1), min(max(third/second, -limit), limit)
}

// A Level is a confidence level. It remembers Student's quantiles, which are slow to work out and
// the same for thousands of figures. It is for one goroutine.
type Level struct {
	// Tail is the chance on each side of an interval.
	Tail     float64
	byBlocks map[int]float64
}

// NewLevel takes a confidence such as 0.95.
func NewLevel(confidence float64) Level { return Level{(1 - confidence) / 2, map[int]float64{}} }

// student returns the quantile of Student's t that leaves tail above it.
func (l Level) student(blocks int) float64 {
	if _, known := l.byBlocks[blocks]; !known {
		l.byBlocks[blocks] = distuv.StudentsT{Sigma: 1, Nu: float64(max(blocks-1, 1))}.Quantile(1 - l.Tail)
	}
	return l.byBlocks[blocks]
}

// Ratio estimates a ratio that lies between 0 and limit, which may be infinite. The sample must
// have a block of positive size.
//
// The total is a sum of rare events of uneven size, for which mean ± t·s is too short above. This
// is the gamma interval of Fay and Feuer: the lower bound takes the total as gamma distributed, and
// the upper bound does so after adding one more event. They add the largest possible event; this
// adds one of the size that the blocks' own moments suggest, and at least of size event. With no
// event seen, the upper bound is that of a Poisson count, 3.7 events at 95%.
func (s *Sample) Ratio(at Level, event, limit float64) Estimate {
	variance, skew := s.spread()
	total, mirrored := s.y, s.y > limit*s.w/2
	if mirrored {
		// Near the limit, the rare events are the shortfalls from it.
		total, skew = max(limit*s.w-s.y, 0), -skew
	}
	// No block can hold more than its limit, and no sum is better than its rounding.
	event = min(event, limit*s.w2/s.w)
	variance = max(variance, rounding*rounding*total*total)
	if total > 0 {
		event = max(event, variance/total, skew)
	}
	tail := at.Tail
	widen := at.student(s.blocks) / distuv.UnitNormal.Quantile(1-tail)
	variance *= widen * widen
	e := Estimate{
		Mean: total,
		Lo:   min(gammaQuantile(total, variance, tail), total),
		Hi:   max(min(gammaQuantile(total+event, variance+event*event, 1-tail), limit*s.w), total),
		Few:  total*total < fewEvents*(variance+event*event),
	}.times(1 / s.w)
	if mirrored {
		e.Mean, e.Lo, e.Hi = limit-e.Mean, limit-e.Hi, limit-e.Lo
	}
	return e
}

// Difference estimates a ratio of either sign. It is Student's interval, with each side widened by
// one more event as in [Sample.Ratio]: about the Cornish-Fisher correction on the skewed side, and
// the Poisson bound if no block differed.
func (s *Sample) Difference(at Level, eventBelow, eventAbove float64) Estimate {
	variance, skew := s.spread()
	tail := at.Tail
	t := at.student(s.blocks)
	fade := 1 + float64(s.Hits)/GuessFades
	side := func(size float64) float64 {
		return t*math.Sqrt(variance+size*size) + max(-math.Log(tail)-t, 0)*size
	}
	return Estimate{
		Mean: s.y,
		Lo:   s.y - side(max(eventBelow/fade, -skew)),
		Hi:   s.y + side(max(eventAbove/fade, skew)),
		Few:  s.Hits < fewEvents,
	}.times(1 / s.w)
}

func gammaQuantile(mean, variance, p float64) float64 {
	if mean == 0 || variance == 0 {
		return mean
	}
	shape := mean * mean / variance
	if shape < largeShape {
		return distuv.Gamma{Alpha: shape, Beta: mean / variance}.Quantile(p)
	}
	return distuv.Normal{Mu: mean, Sigma: math.Sqrt(variance)}.Quantile(p)
}
