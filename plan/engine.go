package plan

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"simnet/internal/graph/reach"
	"simnet/internal/ledger"
	"simnet/network"
)

// Recovery chooses the rules that a network follows. The zero value follows the plan's tables,
// and reverts after a repair.
type Recovery struct {
	// Online ignores the tables, as a control plane without the optimiser would.
	Online bool
	// Hold leaves a connection that is up where it is after a repair, unless it can return to its
	// working path. Otherwise the network takes the state that the remaining failures, in their
	// order, would have led to.
	Hold bool
}

// An Engine works out what a plan does when links fail; docs/recovery.md gives the rules. It never
// changes, so goroutines may share it, each with a [State] of its own.
type Engine struct {
	plan     *Plan
	rules    Recovery
	failures []network.Failure
	routes   []routeFacts
	// some has the traits that any route has.
	some Traits
	// ample says that no link has a limit, so that no channels need be counted.
	ample bool
	// turn gives each route's place in online recovery, and inTurn the reverse. Both are nil where that is the
	// routes' own order.
	turn, inTurn []int32
	// routesOn lists, for each link, the routes whose working path crosses it.
	routesOn    [][]int32
	workingLoad []int
	// ownLinks has each route's working path and backup in a row.
	ownLinks []int
	demandOf []int32
	// units and role are by route too. Every cut reads them for many routes, so they lie close together.
	units []int32
	role  []role
	// alone is by link.
	alone []aloneFacts
	// unreserved is each link's channels, less those that dedicated backups own.
	unreserved []int
	// tableDepth is how many failures in a row the tables cover.
	tableDepth int
	// graph is built on first use: most engines never search for a path.
	graph func() *graph
	// light is nil where every node converts wavelengths.
	light *lightFacts
	// stack is nil unless the plan is a client layer.
	stack *stackFacts
}

// routeFacts keep together what every cut asks of a route. With thousands of routes, fetching it
// from the plan and its paths is most of the work.
type routeFacts struct {
	Traits
	backup pathRef
	// The working path is Engine.ownLinks[start:middle], and the backup goes on to end.
	start, middle, end int32
	width              int
	backupLinks        linkFilter
	_                  [8]byte // fills a cache line
}

// A role has some of a route's traits as 0 or 1. Where classes are mixed, adding them is quicker than a branch.
type role struct{ ownsBackup, sharesSpare, reroutes uint8 }

func roleOf(t Traits) role { return role{oneIf(t.OwnsBackup), oneIf(t.SharesSpare), oneIf(t.Reroutes)} }

func oneIf(holds bool) uint8 {
	if holds {
		return 1
	}
	return 0
}

// A linkFilter is a set of links that may seem to hold more than it does, but never fewer.
type linkFilter [3]uint64

func (f *linkFilter) add(links []int) {
	for _, link := range links {
		f[uint(link)/64%uint(len(f))] |= 1 << (link & 63)
	}
}

func (f *linkFilter) meets(other *linkFilter) bool {
	return f[0]&other[0]|f[1]&other[1]|f[2]&other[2] != 0
}

// unlimited is the channels of a link that was taken as built, with none stated.
const unlimited = math.MaxInt / 2

// NewEngine prepares to replay failures. The plan must pass [Plan.Check], and must not change
// while the engine is in use.
func (p *Plan) NewEngine(rules Recovery) *Engine {
	e := &Engine{
		plan:        p,
		rules:       rules,
		failures:    p.Network.Failures(),
		routes:      make([]routeFacts, len(p.Routes)),
		demandOf:    make([]int32, len(p.Routes)),
		units:       make([]int32, len(p.Routes)),
		role:        make([]role, len(p.Routes)),
		ownLinks:    make([]int, 0, p.countOwnLinks()),
		alone:       make([]aloneFacts, len(p.Network.Links)),
		ample:       true,
		routesOn:    make([][]int32, len(p.Network.Links)),
		workingLoad: make([]int, len(p.Network.Links)),
		unreserved:  slices.Clone(p.Capacity),
	}
	e.turn, e.inTurn = p.turns()
	e.graph = sync.OnceValue(e.newGraph)
	for r, route := range p.Routes {
		t, channels := p.Traits(r), p.channelsOf(route)
		e.routes[r] = routeFacts{Traits: t, backup: nowhere, width: p.widthOf(route.Demand)}
		e.demandOf[r], e.units[r], e.role[r] = int32(route.Demand), int32(route.Units), roleOf(t)
		e.routes[r].start = int32(len(e.ownLinks))
		e.ownLinks = append(e.ownLinks, p.Paths[route.Working]...)
		e.routes[r].middle = int32(len(e.ownLinks))
		if route.Backup != NoBackup {
			e.routes[r].backup = pathRef(route.Backup)
			e.routes[r].backupLinks.add(p.Paths[route.Backup])
			e.ownLinks = append(e.ownLinks, p.Paths[route.Backup]...)
		}
		e.routes[r].end = int32(len(e.ownLinks))
		e.some.OwnsBackup = e.some.OwnsBackup || t.OwnsBackup
		e.some.SharesSpare = e.some.SharesSpare || t.SharesSpare
		e.some.ReleasesStub = e.some.ReleasesStub || t.ReleasesStub
		for _, link := range p.Paths[route.Working] {
			e.routesOn[link] = append(e.routesOn[link], int32(r))
			e.workingLoad[link] += channels
		}
		if t.OwnsBackup && route.Backup != NoBackup {
			for _, link := range p.Paths[route.Backup] {
				e.unreserved[link] -= channels
			}
		}
	}
	for link := range e.unreserved {
		if p.Unlimited(link) {
			e.unreserved[link] = unlimited
		} else {
			e.ample = false
		}
	}
	if p.Light != nil {
		e.light = e.newLightFacts()
	}
	if p.Below != nil {
		e.stack = e.newStackFacts()
	}
	switch {
	case rules.Online || p.First == nil:
	case p.Second == nil:
		e.tableDepth = 1
	default:
		e.tableDepth = 2
	}
	return e
}

func (p *Plan) countOwnLinks() (count int) {
	for _, route := range p.Routes {
		count += len(p.Paths[route.Working])
		if route.Backup != NoBackup {
			count += len(p.Paths[route.Backup])
		}
	}
	return count
}

// turns orders the routes by their services' priority, and then as they are listed.
func (p *Plan) turns() (turn, order []int32) {
	if !slices.ContainsFunc(p.Network.Services, func(s network.Service) bool { return s.Priority > 0 }) {
		return nil, nil
	}
	order = byRank(len(p.Routes), func(r int32) int { return p.Network.Services[p.Routes[r].Demand].Rank() })
	turn = make([]int32, len(order))
	for place, r := range order {
		turn[r] = int32(place)
	}
	return turn, order
}

// byRank orders the numbers below count by their rank, and those of equal rank as they are listed.
func byRank(count int, rank func(int32) int) []int32 {
	order := make([]int32, count)
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(rank(a), rank(b)) })
	return order
}

// compareTurns orders two routes as they act in online recovery.
func (e *Engine) compareTurns(a, b int32) int { return cmp.Compare(e.turnOf(a), e.turnOf(b)) }

func (e *Engine) turnOf(route int32) int32 {
	if e.turn == nil {
		return route
	}
	return e.turn[route]
}

// NewState returns the normal state: every link up, every unit on its working path.
func (e *Engine) NewState() *State {
	n := e.plan.Network
	return &State{
		engine:   e,
		sole:     noLink,
		ledger:   ledger.New(n, e.unreserved, reach.Km(e.plan.MaxPathKm)),
		away:     make([]int32, len(e.plan.Routes)),
		affected: make([]int32, len(e.plan.Routes)),
		turns:    make([]uint64, len(e.plan.Routes)/64+1),
		slot:     make([]int32, len(n.Demands)),
		stack:    e.newStack(),
	}
}

const unknownFailure = -1

// failureOf finds the plan's failure that cuts exactly these links, which are ascending. Where
// several do, it prefers the one numbered id.
func (e *Engine) failureOf(id int, links []int) int {
	if id >= 0 && id < len(e.failures) && slices.Equal(e.failures[id].Links, links) {
		return id
	}
	if len(links) == 1 {
		return links[0]
	}
	for f := len(e.routesOn); f < len(e.failures); f++ {
		if slices.Equal(e.failures[f].Links, links) {
			return f
		}
	}
	return unknownFailure
}

func (e *Engine) working(route int32) network.Path {
	r := &e.routes[route]
	return e.ownLinks[r.start:r.middle:r.middle]
}

func (e *Engine) backup(route int32) network.Path {
	r := &e.routes[route]
	return e.ownLinks[r.middle:r.end:r.end]
}

// onOwnBackup reports whether some units are on channels that are reserved for them.
func (e *Engine) onOwnBackup(b bundle) bool {
	return e.routes[b.route].OwnsBackup && b.path == e.routes[b.route].backup
}
