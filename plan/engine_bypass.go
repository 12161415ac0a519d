package plan

import (
	"slices"

	"simnet/network"
)

// A bypassList has, for each route over one link that reroutes, its shortest path without that link. It spares most
// searches: while the link is down, that path is, if it is open, also the shortest open one.
type bypassList struct {
	// routes is in the order of online recovery.
	routes []bypass
	links  []int
}

// A bypass is links[start:end], which is empty if the link is a bridge between the route's ends.
type bypass struct{ turn, start, end int32 }

func (e *Engine) findBypasses(g *graph, link int) (list bypassList) {
	f := g.newFinder()
	f.room[link] = 0
	for _, r := range slices.SortedFunc(slices.Values(e.routesOn[link]), e.compareTurns) {
		if demand := &e.plan.Network.Demands[e.demandOf[r]]; e.routes[r].Reroutes {
			start := len(list.links)
			list.links = append(list.links, f.shortestOfMany(demand.From, demand.To)...)
			list.routes = append(list.routes, bypass{e.turnOf(r), int32(start), int32(len(list.links))})
		}
	}
	return bypassList{slices.Clone(list.routes), slices.Clone(list.links)}
}

// listBypasses fetches those of the links that are down.
func (s *State) listBypasses() {
	s.bypasses = s.bypasses[:0]
	for _, link := range s.openLinks {
		if s.ledger.Down[link] {
			s.bypasses = append(s.bypasses, s.finder.bypasses[link]())
		}
	}
}

// openBypass returns a route's bypass that is open, or nil. Routes must ask in their turns.
func (s *State) openBypass(route int32) network.Path {
	turn := s.engine.turnOf(route)
	for i := range slices.Backward(s.bypasses) {
		list := &s.bypasses[i]
		rest := list.routes
		for len(rest) > 0 && rest[0].turn < turn {
			rest = rest[1:]
		}
		list.routes = rest
		if len(rest) > 0 && rest[0].turn == turn {
			if path := list.links[rest[0].start:rest[0].end]; s.finder.isOpen(path) {
				return path
			}
		}
	}
	return nil
}
