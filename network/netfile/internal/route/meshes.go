package route

import (
	"slices"

	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// In a mesh a gap has more ways than can be tried, and the shortest may all pass a node that the rest of the route
// needs. A second search then tries only the ways that keep clear of such nodes.

const (
	// mostClearWays bounds the ways that the second search tries across one gap.
	mostClearWays = 64
	// clearWaysCost is what it counts as tries to list them, which unlike the first ways are not kept for later.
	clearWaysCost = mostTries / 100
	// named stands for the step of a node that the route names, and that so lies inside no gap.
	named = -1
)

// isUndecided reports whether a way that was not tried could change the verdict.
func (s *search) isUndecided() bool {
	return s.partial && (len(s.found) == 0 || len(s.found) == 1 && s.gaps == draft.OnlyWay)
}

func (s *search) searchAgain() {
	first := s.found
	s.needs = s.neededNodes()
	s.found, s.partial, s.tries = nil, false, 0
	s.extend(0, s.start)
	if len(s.found) == 0 {
		s.found = first
	}
}

// neededNodes finds the nodes that the route names, and those that every way across one of its gaps passes.
func (s *search) neededNodes() map[int]int {
	needs := map[int]int{}
	for i := 1; i < len(s.steps); i++ {
		from := s.steps[i-1].site
		if from == none {
			continue
		}
		s.partial = false
		ways, _ := s.waysOn(i, from, s.steps[i]) // the search has the fault
		if s.partial || len(ways) == 0 {
			continue
		}
		for _, v := range s.n.PathNodes(from, ways[0]) {
			avoids := func(way network.Path) bool { return !slices.Contains(s.n.PathNodes(from, way), v) }
			if !slices.ContainsFunc(ways, avoids) {
				needs[v] = i
			}
		}
	}
	for _, step := range s.steps {
		if step.link == none {
			needs[step.site] = named
			continue
		}
		link := s.n.Links[step.link]
		needs[link.From], needs[link.To] = named, named
	}
	return needs
}

// waysToTry returns the ways across a gap of step i, and notes if there may be more.
func (s *search) waysToTry(i int, g gap) []network.Path {
	shortest := s.ways(g.from, g.to, g.kind)
	if len(shortest) < mostWays {
		return shortest
	}
	if s.needs == nil {
		s.partial = true
		return shortest
	}
	var barred []int
	for v := range s.n.Nodes {
		step, needed := s.needs[v]
		if v != g.from && v != g.to && (s.seen[v] || needed && step != i) {
			barred = append(barred, v)
		}
	}
	s.tries += clearWaysCost
	ways := s.shortestWays(g, mostClearWays, barred)
	s.partial = s.partial || len(ways) == mostClearWays
	if len(ways) == 0 {
		return shortest[:1] // to name the loop
	}
	return ways
}
