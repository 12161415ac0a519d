package plan

import "slices"

// takeDown takes a failure's links down and recovers the units that they carried.
func (s *State) takeDown(id int, links []int) {
	if s.stack != nil {
		s.takeDownBelow(id, links)
		return
	}
	fresh := s.fresh[:0]
	for _, link := range links {
		if !s.ledger.Down[link] {
			fresh = append(fresh, link)
		}
	}
	s.fresh = fresh
	if len(fresh) > 0 && s.depth < s.engine.tableDepth {
		if f := s.engine.failureOf(id, links); f != unknownFailure {
			s.followTable(f, fresh)
			return
		}
	}
	for ; len(fresh) > 0 && s.depth < s.engine.tableDepth; fresh = fresh[1:] {
		s.followTable(fresh[0], fresh[:1])
	}
	if len(fresh) > 0 {
		s.cutLinks(fresh)
		s.recoverOnline()
		s.depth++
	}
}

func (s *State) followTable(f int, fresh []int) {
	p := s.engine.plan
	var moves []Move
	if s.depth == 0 {
		s.first, moves = f, p.First[f]
	} else {
		moves = p.Second[s.first][f]
	}
	s.depth++
	s.loadKnown = false
	s.cutLinks(fresh)
	s.takeOwnBackups()
	for _, m := range moves {
		s.affected[m.Route] -= m.Units
		s.now.detours = append(s.now.detours, bundle{m.Route, pathRef(m.Path), m.Units})
	}
	s.loseTheRest()
}

// cutLinks takes links down, and gathers the units that were up on them in affected and affectedRoutes.
func (s *State) cutLinks(links []int) {
	s.everDown.add(links)
	for _, link := range links {
		s.ledger.Down[link] = true
		s.cutWorking(s.engine.routesOn[link])
	}
	if len(s.now.detours) > 0 {
		s.cutDetours(links)
	}
}

// cutWorking makes two passes, so that the first, which waits for memory, can fetch many routes at once.
func (s *State) cutWorking(on []int32) {
	routes, cut := s.engine.routes, slices.Grow(s.old[:0], len(on))[:len(on)]
	for i, r := range on {
		cut[i] = bundle{route: r, units: routes[r].units - s.away[r]}
	}
	s.old = cut
	for _, b := range cut {
		if b.units > 0 {
			s.away[b.route] += b.units
			s.affect(b.route, b.units)
			if s.loadKnown {
				s.releaseWorking(b.route, b.units)
			}
		}
	}
}

func (s *State) cutDetours(links []int) {
	var cut linkFilter
	cut.add(links)
	kept, pathLinks := s.now.detours[:0], s.engine.pathLinks()
	for _, b := range s.now.detours {
		surelyWhole := b.path >= 0 && !pathLinks[b.path].meets(&cut)
		if surelyWhole || !s.ledger.Broken(s.path(b.path)) {
			kept = append(kept, b)
			continue
		}
		s.affect(b.route, b.units)
		if !s.engine.routes[b.route].ReleasesStub {
			s.now.stubs = append(s.now.stubs, b)
		} else if s.loadKnown {
			s.release(b)
		}
	}
	s.now.detours = kept
}

func (s *State) affect(route, units int32) {
	if s.affected[route] == 0 {
		s.affectedRoutes = append(s.affectedRoutes, route)
	}
	s.affected[route] += units
}

// loseTheRest gives up the cut units that found no path.
func (s *State) loseTheRest() {
	for _, r := range s.affectedRoutes {
		if units := s.affected[r]; units != 0 {
			s.now.lost = append(s.now.lost, bundle{r, nowhere, units})
			s.lostUnits += int(units)
			s.affected[r] = 0
		}
	}
	s.affectedRoutes = s.affectedRoutes[:0]
}

// takeOwnBackups moves the affected units whose dedicated backup is whole. Neither order nor room matters.
func (s *State) takeOwnBackups() {
	if !s.engine.some.OwnsBackup {
		return
	}
	for _, r := range s.affectedRoutes {
		if !s.engine.routes[r].OwnsBackup || s.affected[r] == 0 {
			continue
		}
		if backup, ok := s.wholeBackup(r); ok {
			s.now.detours = append(s.now.detours, bundle{r, backup, s.affected[r]})
			s.affected[r] = 0
		}
	}
}

func (s *State) wholeBackup(route int32) (pathRef, bool) {
	r := &s.engine.routes[route]
	if s.stack != nil && s.isShed(route, r.backup) {
		return r.backup, false
	}
	mayBeBroken := r.backupLinks.meets(&s.everDown)
	return r.backup, r.backup != nowhere && (!mayBeBroken || !s.ledger.Broken(s.engine.backup(route)))
}
