// Package testplans makes plain plans for tests. They do not come from the optimiser, so tuning it
// never changes what a seeded statistical test sees.
package testplans

import (
	"slices"
	"testing"

	"simnet/internal/routing"
	"simnet/internal/testcases"
	"simnet/network"
	"simnet/plan"
)

// Case is [Simple] for one of the project's test networks.
func Case(t testing.TB, name string, scheme plan.Scheme) *plan.Plan {
	t.Helper()
	return Simple(t, testcases.Case(t, name), scheme)
}

// Simple returns a checked plan on shortest paths, with just the capacity to survive each single
// cut. The network must have no groups.
func Simple(t testing.TB, n *network.Network, scheme plan.Scheme) *plan.Plan {
	t.Helper()
	p := &plan.Plan{Network: n, Scheme: scheme, Design: plan.Single, Capacity: make([]int, len(n.Links))}
	graph, km := routing.NewGraph(n), make(routing.Metric, len(n.Links))
	for e, link := range n.Links {
		km[e] = link.Km
	}
	add := func(path network.Path) int {
		p.Paths = append(p.Paths, path)
		return len(p.Paths) - 1
	}
	if scheme != plan.None && scheme != plan.Dedicated {
		p.First = make([][]plan.Move, len(n.Links))
	}
	for d, demand := range n.Demands {
		route := plan.Route{Demand: d, Units: demand.Units, Backup: plan.NoBackup}
		if pair := graph.Disjoint(demand.From, demand.To, 2, km, func(int) bool { return false }); scheme.Protects() && pair != nil {
			route.Working, route.Backup = add(pair[0]), add(pair[1])
		} else {
			route.Working = add(graph.Shortest(demand.From, demand.To, km))
		}
		for _, e := range p.Paths[route.Working] {
			detour := route.Backup
			if path := graph.Shortest(demand.From, demand.To, km.Without([]int{e})); scheme.Reroutes() && path != nil {
				detour = add(path)
			}
			if p.First != nil && detour != plan.NoBackup {
				p.First[e] = append(p.First[e], plan.Move{Route: int32(d), Path: int32(detour), Units: int32(demand.Units)})
			}
		}
		p.Routes = append(p.Routes, route)
	}
	size(p)
	if err := p.Check(); err != nil {
		t.Fatal(err)
	}
	return p
}

func size(p *plan.Plan) {
	state := p.NewEngine(plan.Recovery{}).NewState()
	p.Capacity = slices.Clone(state.Load())
	for f := range p.First {
		state.Reset()
		state.Fail(f, []int{f})
		for e, load := range state.Load() {
			p.Capacity[e] = max(p.Capacity[e], load)
		}
	}
	for _, route := range p.Routes {
		if p.Scheme == plan.Dedicated && route.Backup != plan.NoBackup {
			for _, e := range p.Paths[route.Backup] {
				p.Capacity[e] += route.Units
			}
		}
	}
}
