package sampling

import (
	"math"
	"testing"
)

func TestIntervalsOfCountsAreGarwoods(t *testing.T) {
	near := func(got, want float64) bool { return math.Abs(got-want) <= 0.002*want }
	// The exact 95% limits of a Poisson mean.
	for count, want := range map[int]Estimate{0: {Lo: 0, Hi: 3.689}, 1: {Lo: 0.0253, Hi: 5.572}, 10: {Lo: 4.795, Hi: 18.39}, 200: {Lo: 173.2, Hi: 229.7}} {
		var s Sample
		const blocks = 100_000
		for block := range blocks {
			s.Add(float64(min(max(count-block, 0), 1)), 1)
		}
		if e := s.Ratio(NewLevel(0.95), 1, math.Inf(1)).times(blocks); !near(e.Lo, want.Lo) || !near(e.Hi, want.Hi) || e.Few != (count <= 10) {
			t.Errorf("%d events: got %+v, want %+v", count, e, want)
		}
	}
}
