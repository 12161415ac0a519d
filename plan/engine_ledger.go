package plan

import "simnet/internal/ledger"

func init() {
	ledger.Read = func(from ledger.State, into *ledger.Ledger) {
		s := from.(*State)
		s.countLoad()
		into.CopyFrom(&s.ledger)
	}
	ledger.Steps = func(of ledger.State) int {
		if lights := of.(*State).lights; lights != nil {
			return lights.Steps
		}
		return 0
	}
}

func (s *State) place(route int32, ref pathRef) ledger.Place {
	at := ledger.On(s.path(ref))
	at.Segments = s.now.segments(s.engine.plan, ref)
	at.Width = s.engine.routes[route].width
	return at
}

// take books the channels of a bundle, and release gives them back.
func (s *State) take(b bundle) {
	if s.engine.light == nil {
		s.ledger.AddLoad(s.path(b.path), int(b.units)*s.engine.routes[b.route].width)
		return
	}
	s.ledger.Take(s.place(b.route, b.path), int(b.units))
}

func (s *State) release(b bundle) { s.take(bundle{b.route, b.path, -b.units}) }

// atHome returns some units of a route on their working path.
func (s *State) atHome(route, units int32) bundle {
	return bundle{route, pathRef(s.engine.plan.Routes[route].Working), units}
}

func (s *State) knowLoad() {
	if !s.loadKnown {
		s.countLoad()
		s.loadKnown = true
	}
}

// countLoad works the load out afresh, for a caller that may then change it as it likes.
func (s *State) countLoad() {
	e := s.engine
	s.loadKnown = false
	if e.light == nil {
		copy(s.ledger.Load, e.workingLoad)
	} else {
		s.ledger.CopyUseFrom(&e.light.normal)
	}
	if s.stack != nil {
		s.countLack()
	}
	if e.some.ReleasesStub {
		s.releaseAllAway()
	}
	for _, bundles := range [...][]bundle{s.now.detours, s.now.stubs} {
		for _, b := range bundles {
			if !e.onOwnBackup(b) {
				s.take(b)
			}
		}
	}
}

func (s *State) releaseAllAway() {
	for _, b := range s.now.detours {
		s.releaseWorking(b.route, b.units)
	}
	for _, b := range s.now.lost {
		s.releaseWorking(b.route, b.units)
	}
	for _, r := range s.affectedRoutes {
		s.releaseWorking(r, s.affected[r])
	}
}

func (s *State) releaseWorking(route, units int32) {
	switch e := s.engine; {
	case !e.routes[route].ReleasesStub:
	case e.light == nil:
		s.ledger.AddLoad(e.working(route), -int(units)*e.routes[route].width)
	default:
		s.release(s.atHome(route, units))
	}
}
