package plan

import (
	"cmp"
	"slices"
)

// A shedLeg is the route or the backup of a client, for which a service that lacks some units has no room.
// The client keeps its room on the other services, as a broken path keeps its channels.
type shedLeg struct {
	client, service int32
	// backup is 1 for its backup, and 0 for its route.
	backup int32
}

// broken reports whether a route's units cannot run on one of their paths.
func (s *State) broken(route int32, ref pathRef) bool {
	return s.ledger.Broken(s.path(ref)) || s.stack != nil && s.isShed(route, ref)
}

func (s *State) homeIsBroken(route int32) bool { return s.broken(route, s.atHome(route, 0).path) }

func (s *State) isShed(client int32, ref pathRef) bool {
	if len(s.stack.shed) == 0 {
		return false
	}
	legs := s.stack.shedLegs[client]
	return legs[0] > 0 && ref == s.atHome(client, 0).path || legs[1] > 0 && ref == s.engine.routes[client].backup
}

// countLack is part of countLoad. The units that a service lacks count as taken, and the legs that it has shed do not.
func (s *State) countLack() {
	for _, lack := range s.stack.lacking {
		if !s.ledger.Down[lack.Demand] {
			s.ledger.Load[lack.Demand] += lack.Units * s.engine.stack.unitKbps[lack.Demand]
		}
	}
	for _, leg := range s.stack.shed {
		s.ledger.Load[leg.service] -= s.engine.routes[leg.client].width
	}
}

// shedExcess cuts the clients that no longer fit in a service: lowest priority and last listed first, and a
// client's backup before its route.
func (s *State) shedExcess(service int) {
	s.knowLoad()
	if s.ledger.Free(service) >= 0 {
		return
	}
	for _, b := range slices.Backward(s.ridersOn(service)) {
		if s.ledger.Free(service) >= 0 {
			break
		}
		atHome := b == s.atHome(b.route, 1)
		s.leave(b)
		if s.engine.routes[b.route].ReleasesStub {
			s.release(b)
			continue
		}
		leg := shedLeg{client: b.route, service: int32(service)}
		if !atHome {
			leg.backup = 1
		}
		s.stack.shed = append(s.stack.shed, leg)
		s.stack.shedLegs[leg.client][leg.backup]++
		s.ledger.Load[service] -= s.engine.routes[b.route].width
	}
}

// ridersOn lists the routes, backups and new paths that hold room on a service, in the order of online recovery.
func (s *State) ridersOn(service int) []bundle {
	e, st := s.engine, s.stack
	riders := st.riders[:0]
	holds := func(client, backup int32) bool {
		return st.shedLegs[client][backup] == 0 || !slices.Contains(st.shed, shedLeg{client, int32(service), backup})
	}
	for _, client := range e.routesOn[service] {
		if released := e.routes[client].ReleasesStub && s.away[client] > 0; !released && holds(client, 0) {
			riders = append(riders, s.atHome(client, 1))
		}
	}
	for _, client := range e.stack.backupsOn[service] {
		if holds(client, 1) {
			riders = append(riders, bundle{client, e.routes[client].backup, 1})
		}
	}
	for _, b := range s.now.detours {
		if b.path < nowhere && slices.Contains(s.path(b.path), service) {
			riders = append(riders, b)
		}
	}
	slices.SortStableFunc(riders, func(a, b bundle) int { return e.compareTurns(a.route, b.route) })
	st.riders = riders
	return riders
}

// leave makes a client act, if it is up on the path of b.
func (s *State) leave(b bundle) {
	if b == s.atHome(b.route, 1) && s.away[b.route] == 0 {
		s.away[b.route] = 1
		s.affect(b.route, 1)
	} else if i := slices.Index(s.now.detours, b); i >= 0 {
		s.now.detours = slices.Delete(s.now.detours, i, i+1)
		s.affect(b.route, 1)
	}
}

// takeBack returns room to the legs that a service has shed, each in its turn, until one does not fit.
func (s *State) takeBack(service int) {
	st := s.stack
	slices.SortFunc(st.shed, func(a, b shedLeg) int {
		return cmp.Or(s.engine.compareTurns(a.client, b.client), cmp.Compare(a.backup, b.backup))
	})
	full := false
	st.shed = slices.DeleteFunc(st.shed, func(leg shedLeg) bool {
		if int(leg.service) != service {
			return false
		}
		width := s.engine.routes[leg.client].width
		full = full || s.ledger.Free(service) < width
		if !full {
			s.ledger.Load[service] += width
			st.shedLegs[leg.client][leg.backup]--
		}
		return !full
	})
}

// takeBackFreed is takeBack for the room that clients have left by going home. It reports whether any leg got some.
func (s *State) takeBackFreed() bool {
	var services []int
	for _, leg := range s.stack.shed {
		if !s.ledger.Down[leg.service] {
			services = append(services, int(leg.service))
		}
	}
	slices.Sort(services)
	shed := len(s.stack.shed)
	for _, service := range slices.Compact(services) {
		s.knowLoad()
		s.takeBack(service)
	}
	return len(s.stack.shed) < shed
}
