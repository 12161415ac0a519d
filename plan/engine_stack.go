package plan

import (
	"slices"
	"sync"

	"simnet/network"
)

// stackFacts are what the engine of a client layer knows of the layer below.
type stackFacts struct {
	below *Engine
	// Unit u of a service fails as the link fibres + firstUnit[service] + u. A last entry ends firstUnit.
	fibres    int
	firstUnit []int
	// unitKbps is by service.
	unitKbps []int
	// backupsOn lists, for each service, the clients whose own backup rides on it.
	backupsOn [][]int32
	// precedents has a *precedent for each failure's id.
	precedents sync.Map
}

// A stack is the part of a client layer's state that follows the layer below.
type stack struct {
	below *State
	// dark has the units whose transponder is down, as links, once for each such failure.
	dark []int
	// lacking lists the services that have units out, and lack counts those by service.
	lacking []DemandUnits
	lack    []int32
	shed    []shedLeg
	// shedLegs counts, for each client, the entries in shed of its route and of its backup.
	shedLegs [][2]int16

	// The rest is scratch space.
	counted  []DemandUnits
	narrowed []int
	riders   []bundle
	earlier  layout
	// past is what is left of the precedent for the failure in hand, and record the one to replace it, or nil.
	past   precedent
	record *precedent
}

func (e *Engine) newStackFacts() *stackFacts {
	p, lower := e.plan, e.plan.Below
	facts := &stackFacts{
		below: lower.NewEngine(e.rules), fibres: len(lower.Network.Links), firstUnit: []int{0},
		backupsOn: make([][]int32, len(p.Network.Links)),
	}
	for service, demand := range lower.Network.Demands {
		facts.firstUnit = append(facts.firstUnit, facts.firstUnit[service]+demand.Units)
		facts.unitKbps = append(facts.unitKbps, network.Kbps(lower.UnitGbps(service)))
	}
	for c, route := range lower.Clients {
		for _, service := range route.Backup {
			facts.backupsOn[service] = append(facts.backupsOn[service], int32(c))
		}
	}
	return facts
}

func (e *Engine) newStack() *stack {
	if e.stack == nil {
		return nil
	}
	return &stack{
		below: e.stack.below.NewState(),
		lack:  make([]int32, len(e.routesOn)), shedLegs: make([][2]int16, len(e.routes)),
	}
}

// Below returns the state of the services, if this is one of a [Plan.ClientLayer], and else nil. The caller
// must not change it.
//
// Fail then takes the links of the lower network. After those come the units of its services, in order: such
// a link is cut while a transponder of that unit is down. [State.Down] says that a service has no unit left.
func (s *State) Below() *State {
	if s.stack == nil {
		return nil
	}
	return s.stack.below
}

// fibresOf returns the first of some ascending links, up to those that stand for units.
func (f *stackFacts) fibresOf(links []int) []int {
	count, _ := slices.BinarySearch(links, f.fibres)
	return links[:count]
}

// takeDownBelow lets the services settle, and then recovers the clients that they leave without room.
func (s *State) takeDownBelow(id int, links []int) {
	st, fibres := s.stack, s.engine.stack.fibresOf(links)
	st.dark = append(st.dark, links[len(fibres):]...)
	if len(fibres) > 0 {
		st.below.Fail(id, fibres)
	}
	s.followBelow()
	s.cutLinks(s.fresh)
	for _, service := range st.narrowed {
		s.shedExcess(service)
	}
	s.recoverByPrecedent(id)
}

// repairBelow answers the end of a failure, which has left the list of open ones.
func (s *State) repairBelow(id int, links []int) {
	st, fibres := s.stack, s.engine.stack.fibresOf(links)
	st.earlier.copyFrom(&st.below.now)
	if s.engine.rules.Hold && len(s.openLinks) > 0 {
		st.below.Repair(id)
		for _, unit := range links[len(fibres):] {
			i := slices.Index(st.dark, unit)
			st.dark = slices.Delete(st.dark, i, i+1)
		}
		s.holdClients()
	} else {
		s.sendAllHome()
		s.replay(s.open, s.openLinks)
	}
	st.below.before.copyFrom(&st.earlier)
}

// holdClients is hold for a repair below. No service loses a unit by one.
func (s *State) holdClients() {
	s.followBelow()
	if len(s.stack.narrowed) == 0 {
		return
	}
	for _, service := range s.stack.narrowed {
		s.ledger.Down[service] = false
	}
	for _, service := range s.stack.narrowed {
		s.shedExcess(service)
		s.takeBack(service)
	}
	s.now.compact(s.engine.plan, &s.before)
	s.settle()
	for s.takeBackFreed() {
		s.settle()
	}
}

// followBelow counts the units that each service lacks. Of those whose count has changed, it lists the ones with
// no unit left in fresh, and the others in narrowed.
func (s *State) followBelow() {
	st, facts := s.stack, s.engine.stack
	st.countLacking(facts)
	s.fresh, st.narrowed = s.fresh[:0], st.narrowed[:0]
	for _, was := range st.lacking {
		st.lack[was.Demand] = -st.lack[was.Demand]
	}
	for _, now := range st.counted {
		service, changed := now.Demand, int32(now.Units) != -st.lack[now.Demand]
		st.lack[service] = int32(now.Units)
		switch {
		case !changed:
		case now.Units == facts.firstUnit[service+1]-facts.firstUnit[service]:
			s.fresh = append(s.fresh, service)
		default:
			st.narrowed = append(st.narrowed, service)
		}
	}
	for _, was := range st.lacking {
		if st.lack[was.Demand] < 0 {
			st.lack[was.Demand] = 0
			st.narrowed = append(st.narrowed, was.Demand)
		}
	}
	st.lacking, st.counted = st.counted, st.lacking
	slices.Sort(st.narrowed)
	s.loadKnown = s.loadKnown && len(st.narrowed) == 0
}

// countLacking fills counted with the units that are cut, or dark, or both.
func (st *stack) countLacking(facts *stackFacts) {
	below := st.below
	st.counted = append(st.counted[:0], below.Losses()...)
	for i, link := range st.dark {
		place := link - facts.fibres
		next, _ := slices.BinarySearch(facts.firstUnit, place+1)
		service := next - 1
		if slices.Contains(st.dark[:i], link) || below.isLost(service, place-facts.firstUnit[service]) {
			continue
		}
		at := slices.IndexFunc(st.counted, func(lack DemandUnits) bool { return lack.Demand == service })
		if at < 0 {
			at, st.counted = len(st.counted), append(st.counted, DemandUnits{Demand: service})
		}
		st.counted[at].Units++
	}
}

// isLost reports whether a unit of a demand is out. With conversion units are alike, and the lost ones count first.
func (s *State) isLost(demand, unit int) bool {
	e, lost := s.engine, 0
	for _, b := range s.now.lost {
		switch {
		case e.plan.Routes[b.route].Demand != demand:
		case e.light == nil:
			lost += int(b.units)
		case e.light.unit[b.route] == unit:
			return true
		}
	}
	return unit < lost
}

// reset returns the layer below, and what follows from it, to the normal state.
func (st *stack) reset(down []bool) {
	for _, lack := range st.lacking {
		st.lack[lack.Demand], down[lack.Demand] = 0, false
	}
	for _, leg := range st.shed {
		st.shedLegs[leg.client] = [2]int16{}
	}
	st.dark, st.lacking, st.shed = st.dark[:0], st.lacking[:0], st.shed[:0]
	st.below.Reset()
}

// copyStack is part of CopyFrom, and needs s to be in the normal state.
func (s *State) copyStack(other *State) {
	st, from := s.stack, other.stack
	st.below.CopyFrom(from.below)
	st.dark = append(st.dark, from.dark...)
	st.lacking = append(st.lacking, from.lacking...)
	st.shed = append(st.shed, from.shed...)
	for _, lack := range st.lacking {
		st.lack[lack.Demand], s.ledger.Down[lack.Demand] = int32(lack.Units), other.ledger.Down[lack.Demand]
	}
	for _, leg := range st.shed {
		st.shedLegs[leg.client] = from.shedLegs[leg.client]
	}
}
