package plan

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
	routes := s.engine.routes
	s.everDown.add(links)
	for _, link := range links {
		s.ledger.Down[link] = true
		for _, r := range s.engine.routesOn[link] {
			if home := routes[r].units - s.away[r]; home > 0 {
				s.away[r] += home
				s.affect(r, home)
				if s.loadKnown {
					s.releaseWorking(r, home)
				}
			}
		}
	}
	var cut linkFilter
	cut.add(links)
	kept := s.now.detours[:0]
	for _, b := range s.now.detours {
		route := &routes[b.route]
		surelyWhole := b.path == route.backup && !route.backupLinks.meets(&cut)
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
	return r.backup, r.backup != nowhere && (!r.backupLinks.meets(&s.everDown) || !s.ledger.Broken(s.path(r.backup)))
}
