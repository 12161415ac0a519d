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
		if s.depth == 1 && len(fresh) == 1 {
			s.sole = fresh[0]
		}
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
	s.loadKnown = false
	s.cutLinks(fresh)
	s.depth++
	s.takeOwnBackups()
	for _, m := range moves {
		s.affected[m.Route] -= m.Units
		s.now.detours = append(s.now.detours, bundle{m.Route, pathRef(m.Path), m.Units})
	}
	s.loseTheRest()
	// A group of one link has tables of its own.
	if s.depth == 1 && f == fresh[0] {
		s.sole = f
	}
}

// cutLinks takes links down, and gathers the units that were up on them in affected and affectedRoutes.
func (s *State) cutLinks(links []int) {
	s.everDown.add(links)
	for _, link := range links {
		s.ledger.Down[link] = true
		s.cutWorking(link)
	}
	if s.sole != noLink && len(links) == 1 {
		s.cutListedDetours(s.crossings().over(links[0]))
	} else {
		s.cutDetours(links)
	}
	s.sole = noLink
}

func (s *State) cutWorking(link int) {
	e := s.engine
	// With conversion it is quicker to release all routes at once, and to take back those that were away.
	atOnce := s.loadKnown && e.light == nil && e.some.ReleasesStub
	if atOnce {
		for _, freed := range e.released(link) {
			s.ledger.Load[freed.link] -= freed.channels
		}
	}
	for _, r := range e.routesOn[link] {
		away := s.away[r]
		if atOnce && away > 0 {
			s.releaseWorking(r, -away)
		}
		if home := e.units[r] - away; home > 0 {
			s.away[r] += home
			s.affect(r, home)
			if s.loadKnown && !atOnce {
				s.releaseWorking(r, home)
			}
		}
	}
}

func (s *State) cutDetours(links []int) {
	var cut linkFilter
	cut.add(links)
	kept := s.now.detours[:0]
	for _, b := range s.now.detours {
		route := &s.engine.routes[b.route]
		surelyWhole := b.path >= 0 && b.path == route.backup && !route.backupLinks.meets(&cut)
		if surelyWhole || !s.ledger.Broken(s.path(b.path)) {
			kept = append(kept, b)
		} else {
			s.cutDetour(b)
		}
	}
	s.now.detours = kept
}

// cutListedDetours is cutDetours for those with the given places in the list, which are ascending.
func (s *State) cutListedDetours(places []int32) {
	if len(places) == 0 {
		return
	}
	all, next := s.now.detours, places[0]
	kept := all[:next]
	for _, place := range places {
		kept = append(kept, all[next:place]...)
		s.cutDetour(all[place])
		next = place + 1
	}
	kept = append(kept, all[next:]...)
	s.now.detours = kept
}

func (s *State) cutDetour(b bundle) {
	s.affect(b.route, b.units)
	if !s.engine.routes[b.route].ReleasesStub {
		s.now.stubs = append(s.now.stubs, b)
	} else if s.loadKnown {
		s.release(b)
	}
}

func (s *State) affect(route, units int32) {
	if s.affected[route] == 0 {
		s.affectedRoutes = append(s.affectedRoutes, route)
	}
	s.affected[route] += units
}

// loseTheRest gives up the cut units that found no path.
func (s *State) loseTheRest() {
	count := len(s.now.lost)
	lost := slices.Grow(s.now.lost, len(s.affectedRoutes))[:count+len(s.affectedRoutes)]
	affected, total := s.affected, 0
	for _, r := range s.affectedRoutes {
		units := affected[r]
		lost[count] = bundle{r, nowhere, units}
		count += int(oneIf(units != 0))
		total += int(units)
		affected[r] = 0
	}
	s.now.lost, s.lostUnits, s.affectedRoutes = lost[:count], s.lostUnits+total, s.affectedRoutes[:0]
}

// takeOwnBackups moves the affected units whose dedicated backup is whole. Neither order nor room matters.
func (s *State) takeOwnBackups() {
	if !s.engine.some.OwnsBackup {
		return
	}
	s.waiting = append(s.waiting[:0], s.affectedRoutes...)
	owners, count := s.waiting, 0
	for _, r := range owners {
		owners[count] = r
		count += int(s.engine.role[r].ownsBackup)
	}
	for _, r := range owners[:count] {
		if backup, ok := s.wholeBackup(r); ok && s.affected[r] != 0 {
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
