package plan

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/network"
)

// sparseBuilt is a few long chains and spurs with many ties in length, and a service between every two nodes.
func sparseBuilt(t *testing.T, rng *rand.Rand) *Plan {
	n := &network.Network{}
	join := func(a, b int) {
		km := float64(100 * (1 + rng.IntN(2)))
		n.Links = append(n.Links, network.Link{ID: fmt.Sprint("L", len(n.Links)), From: a, To: b, Km: km})
	}
	addNode := func() int {
		n.Nodes = append(n.Nodes, network.Node{Name: fmt.Sprint("N", len(n.Nodes))})
		return len(n.Nodes) - 1
	}
	addNode()
	for chain := range 4 {
		at, end := rng.IntN(len(n.Nodes)), rng.IntN(len(n.Nodes))
		for range 2 + rng.IntN(2) {
			next := addNode()
			join(at, next)
			at = next
		}
		if chain < 3 {
			join(at, end)
		}
	}
	rng.Shuffle(len(n.Links), func(i, j int) { n.Links[i], n.Links[j] = n.Links[j], n.Links[i] })
	for a := range n.Nodes {
		for b := range a {
			n.Demands = append(n.Demands, network.Demand{From: a, To: b, Units: 1 + rng.IntN(2)})
			paths := (&oracle{Plan: &Plan{Network: n}}).allPaths(len(n.Services))
			id := fmt.Sprint("S", len(n.Services))
			n.Services = append(n.Services, network.Service{ID: id, Protection: network.Restoration, Route: paths[0]})
		}
	}
	p, err := Built(n, RerouteStub, 0)
	if err != nil {
		t.Fatal(err)
	}
	for e, taken := range newOracle(p, false).taken() {
		n.Links[e].Capacity = 1 + taken + rng.IntN(len(n.Demands))
	}
	p, err = Built(n, RerouteStub, 0)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestOnlineRecoveryOnLongChainsEqualsTheOracle(t *testing.T) {
	testcases.EachSeed(t, 30, func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 2))
		w := newWalk(t, rng, sparseBuilt(t, rng), Recovery{Online: true})
		for range 30 {
			w.step(rng)
			w.matchFreshReplay(true)
		}
	})
}
