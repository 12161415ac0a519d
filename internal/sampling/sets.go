package sampling

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

// Sets draws the sets of independent sources that are down, by their size. A set is down alone for a share
// Idle × Π Odds of the time, so the share of each size is known.
type Sets struct {
	Idle float64
	Odds []float64
	// sums[k][i] is the sum of Π Odds over the sets of k sources from i on.
	sums [][]float64
}

// NewSets takes each source's mean number of open failures, and the largest size that is wanted.
func NewSets(loads []float64, largest int) *Sets {
	s, total := &Sets{}, 0.0
	for _, load := range loads {
		s.Odds = append(s.Odds, math.Expm1(load))
		total += load
	}
	s.Idle = math.Exp(-total)
	s.sums = append(s.sums, slices.Repeat([]float64{1}, len(loads)+1))
	for k := 1; k <= largest; k++ {
		row := make([]float64, len(loads)+1)
		for i, odds := range slices.Backward(s.Odds) {
			row[i] = row[i+1] + odds*s.sums[k-1][i+1]
		}
		s.sums = append(s.sums, row)
	}
	return s
}

// Share returns the share of the time with exactly k sources down.
func (s *Sets) Share(k int) float64 { return s.Idle * s.sums[k][0] }

// From returns the share of the time with from least to the largest size down.
func (s *Sets) From(least int) (share float64) {
	for k := least; k < len(s.sums); k++ {
		share += s.Share(k)
	}
	return share
}

// DrawSize draws how many sources are down, given that it is least or more, which has some share of the time.
func (s *Sets) DrawSize(rnd *rand.Rand, least int, share float64) int {
	k, rest := least, rnd.Float64()*share
	for ; k+1 < len(s.sums) && rest >= s.Share(k) && s.Share(k+1) > 0; k++ {
		rest -= s.Share(k)
	}
	return k
}

// Draw appends the sources that are down, in ascending order, given that k are. The lowest is i or later with
// probability sums[k][i] / sums[k][from], and so on for the rest.
func (s *Sets) Draw(rnd *rand.Rand, k int, into []int32) []int32 {
	for from := 0; k > 0; k-- {
		row := s.sums[k][from:]
		mark := rnd.Float64() * row[0]
		from += max(sort.Search(len(row), func(i int) bool { return row[i] <= mark }), 1)
		into = append(into, int32(from-1))
	}
	return into
}
