package plan

import (
	"math/rand/v2"
	"slices"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/network"
)

// The oracles' networks are too small for trees of paths. This grid has many ties, and its links close one by one.
func TestATreeGivesThePathsOfSingleSearches(t *testing.T) {
	testcases.EachSeed(t, 10, func(t *testing.T, seed uint64) {
		const side = 8
		random := rand.New(rand.NewPCG(seed, 1))
		n := &network.Network{Nodes: make([]network.Node, side*side)}
		for v := range n.Nodes {
			n.Demands = append(n.Demands, network.Demand{To: v})
			for _, w := range []int{v + 1, v + side} {
				if w < len(n.Nodes) && (w == v+side || w%side != 0) {
					n.Links = append(n.Links, network.Link{From: v, To: w, Km: float64(1 + random.IntN(2))})
				}
			}
		}
		g := newGraph(n)
		many, single := g.newFinder(), g.newFinder()
		fromTrees := 0
		for i := range 400 {
			from := i / 100 * 9
			to := (from + 1 + random.IntN(len(n.Nodes)-1)) % len(n.Nodes)
			got, want := many.shortestOfMany(from, to), single.shortest(from, to)
			if !slices.Equal(got, want) {
				t.Fatalf("search %d, from %d to %d: got %v, want %v", i, from, to, got, want)
			}
			if many.hasTree {
				fromTrees++
			}
			if len(want) > 0 && random.IntN(12) == 0 {
				link := want[random.IntN(len(want))]
				many.room[link], single.room[link] = 0, 0
			}
		}
		if fromTrees < 50 {
			t.Errorf("only %d paths came from a tree", fromTrees)
		}
	})
}
