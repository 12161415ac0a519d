package binpack

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func isValid(p Problem, binOf []int) bool {
	load := map[int]int{}
	for i, bin := range binOf {
		load[bin] += p.Sizes[i]
		if bin < 0 || load[bin] > p.Room {
			return false
		}
	}
	return !slices.ContainsFunc(p.Apart, func(pair [2]int) bool { return binOf[pair[0]] == binOf[pair[1]] })
}

// fewestOf tries every partition of the items.
func fewestOf(p Problem, binOf []int, bins int) int {
	fewest := len(p.Sizes)
	if len(binOf) == len(p.Sizes) {
		if isValid(p, binOf) {
			return bins
		}
		return fewest
	}
	for bin := range bins + 1 {
		fewest = min(fewest, fewestOf(p, append(binOf, bin), max(bins, bin+1)))
	}
	return fewest
}

func TestAgainstEveryPartition(t *testing.T) {
	rng, improved := rand.New(rand.NewPCG(1, 2)), 0
	for range 500 {
		p := Problem{Room: 20}
		for i := range 5 + rng.IntN(4) {
			p.Sizes = append(p.Sizes, 3+rng.IntN(9))
			if i > 0 && rng.IntN(6) == 0 {
				p.Apart = append(p.Apart, [2]int{i, rng.IntN(i)})
			}
		}
		want := fewestOf(p, nil, 0)
		for _, p.Effort = range []int{0, 10, 1e6} {
			bins, least := p.Solve()
			binOf := slices.Repeat([]int{-1}, len(p.Sizes))
			for bin, items := range bins {
				for _, i := range items {
					binOf[i] = bin
				}
			}
			if !isValid(p, binOf) || least > want || p.Effort == 1e6 && (len(bins) != want || least != want) {
				t.Fatalf("%+v: got %v and the bound %d, want %d bins", p, bins, least, want)
			}
			improved += len(bins) - want
		}
	}
	if improved == 0 {
		t.Error("first-fit decreasing was always best, so the search was not tested")
	}
}
