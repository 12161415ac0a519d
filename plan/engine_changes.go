package plan

import (
	"slices"

	"simnet/network"
)

// DemandUnits is some of a demand's units.
type DemandUnits struct {
	Demand int
	Units  int
}

// A Change says that units of a route left one path for another. From is nil if they were lost
// before, and To if they are lost now.
type Change struct {
	Demand, Route int
	Units         int
	From, To      network.Path
	// FromSegments and ToSegments are nil with conversion. Without it, a unit may change its slots alone.
	FromSegments, ToSegments []network.Segment
	// Rerouted says that To had to be set up: it is neither the route's working path nor its backup.
	Rerouted bool
}

// Down reports whether a link is cut.
func (s *State) Down(link int) bool { return s.ledger.Down[link] }

// Lost returns the units that are out.
func (s *State) Lost() int { return s.lostUnits }

// Losses lists each demand that has units out once, in an order that the events fix.
func (s *State) Losses() []DemandUnits {
	s.tally = s.tally[:0]
	if s.stack != nil { // A client is one unit on one route, so there is nothing to add up.
		for _, b := range s.now.lost {
			s.tally = append(s.tally, DemandUnits{int(b.route), 1})
		}
		return s.tally
	}
	for _, b := range s.now.lost {
		s.count(int(s.engine.demandOf[b.route]), int(b.units))
	}
	return s.endTally()
}

// Switched lists, once for each demand, the units that the last event took from one path to
// another: they were up before it and are up after it.
func (s *State) Switched() []DemandUnits {
	s.tally = s.tally[:0]
	for _, change := range s.Changes() {
		if change.From != nil && change.To != nil {
			s.count(change.Demand, change.Units)
		}
	}
	return s.endTally()
}

func (s *State) count(demand, units int) {
	if s.slot[demand] == 0 {
		s.tally = append(s.tally, DemandUnits{Demand: demand})
		s.slot[demand] = int32(len(s.tally))
	}
	s.tally[s.slot[demand]-1].Units += units
}

func (s *State) endTally() []DemandUnits {
	for _, entry := range s.tally {
		s.slot[entry.Demand] = 0
	}
	return s.tally
}

// Load returns the channels that are taken on each link, those that broken paths keep included.
// A backup path counts from the moment that it is used.
func (s *State) Load() []int {
	s.countLoad()
	for _, bundles := range [...][]bundle{s.now.detours, s.now.stubs} {
		for _, b := range bundles {
			if s.engine.onOwnBackup(b) {
				s.ledger.Count(s.place(b.route, b.path), int(b.units))
			}
		}
	}
	return s.ledger.Load
}

// Changes lists what the last event did, by route. A route's units are alike, so it gives the
// fewest changes that explain the difference.
func (s *State) Changes() []Change {
	s.old, s.new = s.gather(s.old, &s.before), s.gather(s.new, &s.now)
	s.changes = s.changes[:0]
	for old, now := s.old, s.new; len(old)+len(now) > 0; {
		route := int32(len(s.away))
		if len(old) > 0 {
			route = old[0].route
		}
		if len(now) > 0 {
			route = min(route, now[0].route)
		}
		i, j := leading(old, route), leading(now, route)
		s.diffRoute(route, old[:i], now[:j])
		old, now = old[i:], now[j:]
	}
	return s.changes
}

// gather lists a layout's units that are off their working paths, by route.
func (s *State) gather(into []bundle, l *layout) []bundle {
	return l.tidy(s.engine.plan, append(append(into[:0], l.detours...), l.lost...))
}

func leading(bundles []bundle, route int32) int {
	i := 0
	for i < len(bundles) && bundles[i].route == route {
		i++
	}
	return i
}

// diffRoute uses up old and now, the bundles of one route before and after the event.
func (s *State) diffRoute(route int32, old, now []bundle) {
	p := s.engine.plan
	var left int32 // how many more units are off the working path than before
	for _, b := range now {
		left += b.units
	}
	for i := range old {
		left -= old[i].units
		for j := range now {
			if s.before.comparePlaces(p, old[i].path, &s.now, now[j].path) == 0 {
				stayed := min(old[i].units, now[j].units)
				old[i].units -= stayed
				now[j].units -= stayed
			}
		}
	}
	working := pathRef(p.Routes[route].Working)
	leavers, returners := bundle{route, working, max(left, 0)}, bundle{route, working, max(-left, 0)}
	for j := range now {
		s.match(&leavers, &now[j])
	}
	// Lost units sort first, and are matched last: those that were up are the ones that went home.
	for i := range slices.Backward(old) {
		s.match(&old[i], &returners)
		for j := range now {
			s.match(&old[i], &now[j])
		}
	}
}

func (s *State) match(from, to *bundle) {
	units := min(from.units, to.units)
	if units == 0 {
		return
	}
	from.units -= units
	to.units -= units
	p := s.engine.plan
	route := &p.Routes[from.route]
	isNew := to.path != nowhere && int(to.path) != route.Working && int(to.path) != route.Backup
	s.changes = append(s.changes, Change{
		Demand:       route.Demand,
		Route:        int(from.route),
		Units:        int(units),
		From:         s.before.path(p, from.path),
		To:           s.path(to.path),
		FromSegments: s.before.segments(p, from.path),
		ToSegments:   s.now.segments(p, to.path),
		Rerouted:     s.engine.routes[from.route].Reroutes && isNew,
	})
}
