package plan

import (
	"sync"

	"simnet/internal/ledger"
)

// lightFacts are what an engine knows of a plan without conversion.
type lightFacts struct {
	// normal has the slots and regenerators that are taken while nothing is down.
	normal ledger.Ledger
	// needs is by route, and so is unit, its place among its demand's.
	unit   []int
	needs  []ledger.Need
	router func() *ledger.Router
	memo   *ledger.Memo
}

func (e *Engine) newLightFacts() *lightFacts {
	p := e.plan
	light := &lightFacts{
		normal: ledger.NewTransparent(p.Network, e.unreserved, p.Light.Regenerators),
		memo:   ledger.NewMemo(len(p.Routes)),
		router: sync.OnceValue(func() *ledger.Router { return ledger.NewRouter(p.Network, kmOfLinks(p.Network)) }),
	}
	units := make([]int, len(p.Network.Demands))
	for r, route := range p.Routes {
		light.unit = append(light.unit, units[route.Demand])
		units[route.Demand]++
		need := p.needOf(route)
		light.needs = append(light.needs, need)
		at := func(path int) ledger.Place {
			return ledger.Place{Path: p.Paths[path], Segments: p.Segments(path), Width: need.Width}
		}
		light.normal.Take(at(route.Working), route.Units)
		if e.routes[r].OwnsBackup && route.Backup != NoBackup {
			light.normal.Reserve(at(route.Backup), route.Units)
		}
	}
	return light
}

// relight finds a lightpath for the unit of a route that draws on the spare slots. One that reroutes
// may take any path. One that shares a backup takes that as it was planned, or else in any slots.
func (s *State) relight(route int32) {
	if backup, ok := s.wholeBackup(route); ok && !s.engine.routes[route].Reroutes {
		s.occupy(route, backup, s.engine.backup(route), false)
	}
	if s.affected[route] == 0 {
		return
	}
	if at, found := s.search(route, s.engine.light.needs[route]); found {
		s.occupy(route, s.now.store(at.Path, at.Segments), at.Path, false)
	}
}

// search looks on any path for a unit that reroutes, and on its backup's links for one that does not.
func (s *State) search(route int32, need ledger.Need) (ledger.Place, bool) {
	e := s.engine
	if s.lights == nil {
		s.lights = e.light.router().NewFinder()
	}
	if e.routes[route].Reroutes {
		demand := &e.plan.Network.Demands[e.plan.Routes[route].Demand]
		return s.lights.FindAgain(e.light.memo, int(route), &s.ledger, demand.From, demand.To, need)
	}
	if backup, ok := s.wholeBackup(route); ok {
		return s.lights.Light(&s.ledger, s.path(backup), need)
	}
	return ledger.Place{}, false
}
