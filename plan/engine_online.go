package plan

import (
	"math/bits"
	"slices"

	"simnet/internal/ledger"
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
	s.queueUp()
	if len(s.waiting) == 0 {
		return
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
		if e.role[r].reroutes == 1 {
			if !searching {
				s.beginSearch()
				searching = true
			}
			s.reroute(r)
		} else if backup, ok := s.wholeBackup(r); ok {
			s.occupy(r, backup, e.backup(r), searching)
		}
	}
}

// queueUp lists in waiting the affected routes that draw on the spare channels, in their turns. It sorts by a bit set.
func (s *State) queueUp() {
	e, turns := s.engine, s.turns
	lowest, highest := len(turns), -1
	for _, r := range s.affectedRoutes {
		turn := e.turnOf(r)
		word := int(turn >> 6)
		turns[word] |= uint64(e.role[r].sharesSpare&oneIf(s.affected[r] > 0)) << (turn & 63)
		lowest, highest = min(lowest, word), max(highest, word)
	}
	s.waiting = s.waiting[:0]
	for word := lowest; word <= highest; word++ {
		for set := s.turns[word]; set != 0; set &= set - 1 {
			s.waiting = append(s.waiting, int32(word<<6+bits.TrailingZeros64(set)))
		}
		s.turns[word] = 0
	}
	if e.turn != nil {
		for i, turn := range s.waiting {
			s.waiting[i] = e.inTurn[turn]
		}
	}
}

func (s *State) beginSearch() {
	if s.finder == nil {
		s.finder = s.engine.graph().newFinder()
	}
	s.finder.begin(&s.ledger)
	if s.stack == nil {
		s.listBypasses()
	}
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
		s.occupy(route, s.now.store(path, nil), path, true)
	}
}

func (s *State) shortestPath(route int32) network.Path {
	if s.stack != nil {
		return s.shortestChain(route)
	}
	if path := s.openBypass(route); path != nil {
		return path
	}
	demand := &s.engine.plan.Network.Demands[s.engine.demandOf[route]]
	return s.finder.shortestOfMany(demand.From, demand.To)
}

// stayHome puts back a client that was shed, and fits again once larger ones have left.
func (s *State) stayHome(client int32) {
	s.take(s.atHome(client, 1))
	s.finder.follow(s.engine.working(client), &s.ledger)
	s.affected[client], s.away[client] = 0, 0
}

// occupy puts as many of a route's affected units on a path as it has room for. The path is ref's, from wherever
// is quickest to read. During a search, it closes the links that this fills.
func (s *State) occupy(route int32, ref pathRef, path network.Path, searching bool) {
	e, units := s.engine, s.affected[route]
	if !e.ample {
		at := ledger.Place{Path: path, Width: e.routes[route].width}
		if e.light != nil {
			at.Segments = s.now.segments(e.plan, ref)
		}
		room := s.ledger.Room(at)
		if room <= 0 {
			return
		}
		units = int32(min(int(units), room))
		if e.light == nil {
			s.ledger.AddLoad(path, int(units)*at.Width)
		} else {
			s.ledger.Take(at, int(units))
		}
		if searching && (int(units) == room || s.stack != nil) {
			s.finder.follow(path, &s.ledger)
		}
	}
	s.affected[route] -= units
	s.now.detours = append(s.now.detours, bundle{route, ref, units})
}
