package plan

import (
	"slices"

	"simnet/network"
)

// recoverOnline lets the affected units act without tables.
func (s *State) recoverOnline() {
	s.takeOwnBackups()
	if s.engine.some.SharesSpare {
		s.shareSpare()
	}
	s.loseTheRest()
}

// shareSpare hands out the free channels to the routes that draw on them, each in its turn.
func (s *State) shareSpare() {
	e := s.engine
	s.waiting = s.waiting[:0]
	for _, r := range s.affectedRoutes {
		if s.affected[r] > 0 && e.routes[r].SharesSpare {
			s.waiting = append(s.waiting, e.turnOf(r))
		}
	}
	if len(s.waiting) == 0 {
		return
	}
	slices.Sort(s.waiting)
	if e.turn != nil {
		for i, turn := range s.waiting {
			s.waiting[i] = e.inTurn[turn]
		}
	}
	if !e.ample {
		s.knowLoad()
	}
	if e.light != nil {
		for _, r := range s.waiting {
			s.relight(r)
		}
		return
	}
	searching := false
	for _, r := range s.waiting {
		if e.routes[r].Reroutes {
			if !searching {
				s.beginSearch()
				searching = true
			}
			s.reroute(r)
		} else if backup, ok := s.wholeBackup(r); ok {
			s.occupy(r, backup, searching)
		}
	}
}

func (s *State) beginSearch() {
	if s.finder == nil {
		s.finder = s.engine.graph().newFinder()
	}
	s.finder.begin(&s.ledger)
}

// reroute fills a route's shortest path with room, then its next shortest, and so on. Every round
// but the last fills a link, so the work does not grow with the units.
func (s *State) reroute(route int32) {
	s.finder.width = s.engine.routes[route].width
	for s.affected[route] > 0 {
		path := s.shortestPath(route)
		if path == nil || !s.ledger.Reaches(path) {
			return
		}
		if s.stack != nil && slices.Equal(path, s.engine.working(route)) {
			s.stayHome(route)
			return
		}
		s.occupy(route, s.now.store(path, nil), true)
	}
}

func (s *State) shortestPath(route int32) network.Path {
	if s.stack != nil {
		return s.shortestChain(route)
	}
	if path := s.openBypass(route); path != nil {
		return path
	}
	p := s.engine.plan
	demand := &p.Network.Demands[p.Routes[route].Demand]
	return s.finder.shortest(demand.From, demand.To)
}

// stayHome puts back a client that was shed, and fits again once larger ones have left.
func (s *State) stayHome(client int32) {
	s.take(s.atHome(client, 1))
	s.finder.follow(s.engine.working(client), &s.ledger)
	s.affected[client], s.away[client] = 0, 0
}

// openBypass spares most searches. The shortest way round one of the route's cut links is, if it is
// open, also the shortest open path.
func (s *State) openBypass(route int32) network.Path {
	for _, link := range s.engine.working(route) {
		if s.ledger.Down[link] {
			i, _ := slices.BinarySearch(s.engine.routesOn[link], route)
			if path := s.finder.bypasses[link]()[i]; s.finder.isOpen(path) {
				return path
			}
		}
	}
	return nil
}

// occupy puts as many of a route's affected units on a path as it has room for. During a search, it
// closes the links that this fills.
func (s *State) occupy(route int32, ref pathRef, searching bool) {
	units := s.affected[route]
	if !s.engine.ample {
		at := s.place(route, ref)
		room := s.ledger.Room(at)
		if room <= 0 {
			return
		}
		units = int32(min(int(units), room))
		s.take(bundle{route, ref, units})
		if searching && (int(units) == room || s.stack != nil) {
			s.finder.follow(at.Path, &s.ledger)
		}
	}
	s.affected[route] -= units
	s.now.detours = append(s.now.detours, bundle{route, ref, units})
}
