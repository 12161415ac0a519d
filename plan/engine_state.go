package plan

import (
	"slices"

	"simnet/internal/ledger"
	"simnet/network"
)

// A State is where every unit runs after some failures and repairs. Once its buffers have grown,
// no method allocates. A slice that a method returns is good until the next call of any method.
// A State is for one goroutine at a time.
type State struct {
	engine *Engine
	// open lists the failures that are down, oldest first; openLinks holds their links in a row.
	open      []openFailure
	openLinks []int
	// ledger has the links that are down, and the unreserved channels in use if loadKnown. Online
	// steps keep that load up to date; table steps need no such count.
	ledger    ledger.Ledger
	loadKnown bool
	// everDown has at least the links that are down.
	everDown linkFilter
	now      layout
	// before is the layout that the last event started from.
	before layout
	// away counts, for each route, the units that are off its working path.
	away      []int32
	lostUnits int
	// depth counts the failures that have cut a new link. While the tables last, first is the
	// plan's number for the earliest.
	depth, first int
	// sole is a link if the state is just as the cut of that link alone left it, and else noLink.
	sole int
	// stack is nil unless the plan is a client layer.
	stack *stack

	// The rest is scratch space. Between calls, affected, turns and slot are all zero.
	affected       []int32
	affectedRoutes []int32
	waiting        []int32
	turns          []uint64
	bypasses       []bypassList
	fresh          []int
	slot           []int32
	tally          []DemandUnits
	changes        []Change
	outages        []Outage
	old, new       []bundle
	finder         *finder
	lights         *ledger.Finder
	reference      *State
}

type openFailure struct {
	id int
	// cuts counts the calls of Fail that Repair has not yet answered.
	cuts  int
	links int
}

// Fail cuts some links at once. The id names what failed: a link's index, or any higher number
// for a group or a node; the plan's own groups are best numbered as in
// [network.Network.Failures]. An id that is already down keeps its links and its place in the
// order, and needs one more Repair.
func (s *State) Fail(id int, links []int) {
	s.beginEvent()
	if i := s.indexOf(id); i >= 0 {
		s.open[i].cuts++
		return
	}
	start := len(s.openLinks)
	s.openLinks = append(s.openLinks, links...)
	own := s.openLinks[start:]
	if len(own) > 1 {
		slices.Sort(own)
		own = slices.Compact(own)
		s.openLinks = s.openLinks[:start+len(own)]
	}
	s.open = append(s.open, openFailure{id: id, cuts: 1, links: len(own)})
	s.takeDown(id, own)
}

// Repair ends one cut of a failure. It does nothing if that failure is not down.
func (s *State) Repair(id int) {
	s.beginEvent()
	i := s.indexOf(id)
	if i < 0 {
		return
	}
	s.open[i].cuts--
	if s.open[i].cuts > 0 {
		return
	}
	start := 0
	for _, earlier := range s.open[:i] {
		start += earlier.links
	}
	end := start + s.open[i].links
	s.fresh = append(s.fresh[:0], s.openLinks[start:end]...)
	s.markAll(false)
	s.openLinks = slices.Delete(s.openLinks, start, end)
	s.open = slices.Delete(s.open, i, i+1)
	if s.stack != nil {
		s.repairBelow(id, s.fresh)
		return
	}
	if s.engine.rules.Hold && len(s.openLinks) > 0 {
		s.markAll(true)
		s.hold(s.fresh)
		return
	}
	s.sendAllHome()
	s.replay(s.open, s.openLinks)
}

// Reset returns to the normal state, with no last event.
func (s *State) Reset() {
	s.markAll(false)
	s.open, s.openLinks = s.open[:0], s.openLinks[:0]
	s.sendAllHome()
	s.before.reset()
}

// CopyFrom makes s equal to another state of the same engine, its last event included.
func (s *State) CopyFrom(other *State) {
	if s == other {
		return
	}
	s.Reset()
	s.open = append(s.open, other.open...)
	s.openLinks = append(s.openLinks, other.openLinks...)
	s.markAll(true)
	if s.stack != nil {
		s.copyStack(other)
	}
	s.now.copyFrom(&other.now)
	s.before.copyFrom(&other.before)
	for _, b := range s.now.detours {
		s.away[b.route] += b.units
	}
	for _, b := range s.now.lost {
		s.away[b.route] += b.units
	}
	s.everDown, s.sole = other.everDown, other.sole
	// Slots take as long to copy as to count afresh, and most copies never need them.
	s.loadKnown = other.loadKnown && s.engine.light == nil
	if s.loadKnown {
		copy(s.ledger.Load, other.ledger.Load)
	}
	s.lostUnits, s.depth, s.first = other.lostUnits, other.depth, other.first
}

// beginEvent makes the last event one that has changed nothing, in either layer.
func (s *State) beginEvent() {
	s.before.copyFrom(&s.now)
	if s.stack != nil {
		s.stack.below.beginEvent()
	}
}

func (s *State) indexOf(id int) int {
	for i := range s.open {
		if s.open[i].id == id {
			return i
		}
	}
	return -1
}

// markAll leaves a client layer alone, whose open links are those of the layer below.
func (s *State) markAll(down bool) {
	if s.stack != nil {
		return
	}
	for _, link := range s.openLinks {
		s.ledger.Down[link] = down
	}
}

func (s *State) sendAllHome() {
	for _, b := range s.now.detours {
		s.away[b.route] = 0
	}
	for _, b := range s.now.lost {
		s.away[b.route] = 0
	}
	if s.stack != nil {
		s.stack.reset(s.ledger.Down)
	}
	s.now.reset()
	s.everDown, s.loadKnown = linkFilter{}, false
	s.lostUnits, s.depth, s.sole = 0, 0, noLink
}

func (s *State) replay(open []openFailure, links []int) {
	for _, failure := range open {
		s.takeDown(failure.id, links[:failure.links])
		links = links[failure.links:]
	}
}

func (s *State) path(ref pathRef) network.Path { return s.now.path(s.engine.plan, ref) }
