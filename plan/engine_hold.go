package plan

import (
	"math"
	"slices"
)

// offTables is the depth of a state that no table was made for.
const offTables = math.MaxInt32 / 2

// hold answers a repair of some links, while other failures stay down, without moving any unit
// that is up except to its working path.
func (s *State) hold(repaired []int) {
	s.sole = noLink
	if !slices.ContainsFunc(repaired, func(link int) bool { return !s.ledger.Down[link] }) {
		s.findDepth()
		return
	}
	s.now.compact(s.engine.plan, &s.before)
	s.settle()
	s.findDepth()
}

// settle returns the units that a repair lets go home, and lets the lost ones act again.
func (s *State) settle() {
	s.loadKnown = false
	s.now.tidyAll(s.engine.plan)
	// Units that kept their working channels go first, as they may free what the others need.
	s.returnAll(false)
	s.retryLost(false)
	s.takeOwnBackups()
	s.settleStubs()
	if s.engine.some.ReleasesStub {
		if s.allFitHome() {
			s.returnAll(true)
		} else {
			s.returnInTurn()
		}
		s.retryLost(true)
	}
	s.recoverOnline()
}

// retryLost drops the detours that have emptied, and lets the lost units of the routes that release
// their stubs, or of those that do not, act again.
func (s *State) retryLost(releasing bool) {
	s.now.detours = slices.DeleteFunc(s.now.detours, func(b bundle) bool { return b.units == 0 })
	kept := s.now.lost[:0]
	s.lostUnits = 0
	for _, b := range s.now.lost {
		switch {
		case b.units == 0:
		case s.engine.routes[b.route].ReleasesStub == releasing:
			s.affect(b.route, b.units)
		default:
			kept = append(kept, b)
			s.lostUnits += int(b.units)
		}
	}
	s.now.lost = kept
}

// allFitHome reports whether all units whose working path is whole fit there if they move
// together. One at a time they might not: each may sit on the channels that another needs.
func (s *State) allFitHome() bool {
	s.countLoad()
	for _, bundles := range [...][]bundle{s.now.detours, s.now.lost} {
		for _, b := range bundles {
			if !s.homeIsBroken(b.route) {
				s.release(b)
				s.take(s.atHome(b.route, b.units))
			}
		}
	}
	return !s.ledger.Overbooked()
}

func (s *State) returnAll(releasing bool) {
	for _, bundles := range [...][]bundle{s.now.detours, s.now.lost} {
		for i, b := range bundles {
			if s.engine.routes[b.route].ReleasesStub == releasing && !s.homeIsBroken(b.route) {
				s.away[b.route] -= b.units
				bundles[i].units = 0
			}
		}
	}
}

// returnInTurn sends home what fits, lost units first. It goes round again only after a detour has
// emptied, which bounds the rounds by the paths and not by the units.
func (s *State) returnInTurn() {
	s.countLoad()
	if e := s.engine; e.turn != nil {
		inTurn := func(a, b bundle) int { return e.compareTurns(a.route, b.route) }
		slices.SortStableFunc(s.now.lost, inTurn)
		slices.SortStableFunc(s.now.detours, inTurn)
	}
	for again := true; again; {
		again = false
		for i := range s.now.lost {
			s.returnSome(&s.now.lost[i])
		}
		for i := range s.now.detours {
			if b := &s.now.detours[i]; b.units > 0 {
				s.returnSome(b)
				again = again || b.units == 0
			}
		}
	}
	for i := range s.now.lost {
		s.returnSome(&s.now.lost[i])
	}
}

func (s *State) returnSome(b *bundle) {
	home := s.place(b.route, s.atHome(b.route, 0).path)
	if s.homeIsBroken(b.route) {
		return
	}
	// Where the two paths share a link, the units bring their own channels.
	s.release(*b)
	units := int32(min(int(b.units), s.ledger.Room(home)))
	s.ledger.Take(home, int(units))
	s.take(bundle{b.route, b.path, b.units - units})
	b.units -= units
	s.away[b.route] -= units
}

// settleStubs frees the stubs of routes that are home, and those that are whole again, on which
// the route's lost units have the first claim.
func (s *State) settleStubs() {
	kept := s.now.stubs[:0]
	for _, stub := range s.now.stubs {
		switch {
		case s.away[stub.route] == 0:
		case s.broken(stub.route, stub.path):
			kept = append(kept, stub)
		case s.affected[stub.route] > 0:
			stub.units = min(stub.units, s.affected[stub.route])
			s.affected[stub.route] -= stub.units
			s.now.detours = append(s.now.detours, stub)
		}
	}
	s.now.stubs = kept
}

// findDepth puts the state back under the tables if it is exactly the one that they start from.
func (s *State) findDepth() {
	s.depth = offTables
	e := s.engine
	if e.tableDepth < 2 {
		return
	}
	oldest := s.openLinks[:s.open[0].links]
	if slices.ContainsFunc(s.openLinks[len(oldest):], func(link int) bool { return !slices.Contains(oldest, link) }) {
		return
	}
	if s.reference == nil {
		s.reference = e.NewState()
	}
	s.reference.Reset()
	s.reference.Fail(s.open[0].id, oldest)
	s.reference.now.tidyAll(e.plan)
	s.now.tidyAll(e.plan)
	if s.now.equal(e.plan, &s.reference.now) {
		s.depth, s.first = s.reference.depth, s.reference.first
	}
}
