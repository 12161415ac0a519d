package plan

import (
	"math"
	"slices"
	"sync"

	"simnet/internal/ledger"
	"simnet/network"
)

const (
	unreached         = math.MaxInt64
	denseLinksPerNode = 3
	// In a small network few demands start at one node, so a tree of paths from there is seldom used again.
	leastSpentForTree = 50
)

// A graph is a network laid out for shortest-path searches.
type graph struct {
	arcs  [][]arc
	links int
	// dense says that nodes have many neighbours, as routers do.
	dense bool
	// toGo[t][v] is the weight from v to t while all is up and free, for each t that ends a demand.
	toGo       [][]int64
	noEstimate []int64
	// bypasses is by link.
	bypasses []func() bypassList
}

type arc struct {
	to, link int32
	weight   int64
}

func (engine *Engine) newGraph() *graph {
	g := newGraph(engine.plan.Network)
	for e := range g.links {
		g.bypasses = append(g.bypasses, sync.OnceValue(func() bypassList { return engine.findBypasses(g, e) }))
	}
	return g
}

func newGraph(n *network.Network) *graph {
	g := &graph{arcs: make([][]arc, len(n.Nodes)), links: len(n.Links), toGo: make([][]int64, len(n.Nodes))}
	g.dense = len(n.Links) > denseLinksPerNode*len(n.Nodes)
	for e, weight := range ledger.Weights(kmOfLinks(n)) {
		link := n.Links[e]
		g.arcs[link.From] = append(g.arcs[link.From], arc{int32(link.To), int32(e), weight})
		g.arcs[link.To] = append(g.arcs[link.To], arc{int32(link.From), int32(e), weight})
	}
	g.noEstimate = make([]int64, len(n.Nodes))
	f := g.newFinder()
	for _, demand := range n.Demands {
		if g.toGo[demand.To] == nil {
			f.search(demand.To, -1, g.noEstimate)
			g.toGo[demand.To] = slices.Clone(f.weight)
		}
	}
	return g
}

// A finder searches by A* among the links that have room. The planners have a path finder of their
// own, in package routing, for any metric and for disjoint paths. This one runs millions of times in
// a simulation, so it never allocates, and its rule for ties is part of the plan file's format.
type finder struct {
	*graph
	// A link is open if its room is at least the width of the unit in hand.
	room  []int
	width int
	// island marks the nodes that a failed search reached. Links only close between two calls of
	// begin, so nodes with different marks stay apart, for units of islandWidth or more.
	island      []int32
	islands     int32
	islandWidth int
	weight      []int64
	via         []arc // the arc back towards the start
	reached     []int32
	queue       []queued
	path        network.Path
	// source is where the last searches began, and spent counts the nodes that they reached. If hasTree,
	// weight and via hold the shortest paths from there to all nodes.
	source, spent int
	hasTree       bool
}

type queued struct {
	estimate int64
	node     int32
}

func (g *graph) newFinder() *finder {
	nodes := len(g.arcs)
	return &finder{
		graph:  g,
		room:   slices.Repeat([]int{unlimited}, g.links),
		width:  1,
		island: make([]int32, nodes),
		weight: slices.Repeat([]int64{unreached}, nodes),
		via:    make([]arc, nodes),
	}
}

func (f *finder) begin(channels *ledger.Ledger) {
	for link := range f.room {
		f.room[link] = channels.Free(link)
	}
	f.forgetIslands()
	f.spent, f.hasTree = 0, false
}

func (f *finder) forgetIslands() {
	clear(f.island)
	f.islands, f.islandWidth = 0, 0
}

// follow notes the room that is left on a path.
func (f *finder) follow(path network.Path, channels *ledger.Ledger) {
	for _, link := range path {
		f.room[link] = channels.Free(link)
	}
}

func (f *finder) hasRoom(link int) bool { return f.room[link] >= f.width }

func (f *finder) isOpen(path network.Path) bool {
	for _, link := range path {
		if f.room[link] < f.width {
			return false
		}
	}
	return len(path) > 0
}

// shortest returns the open path of least km, or nil. Among equals it takes the one of fewest
// links, and then the one whose links, read from the far end, come first in the network.
func (f *finder) shortest(from, to int) network.Path {
	if f.island[from] != f.island[to] && f.width >= f.islandWidth {
		return nil
	}
	f.search(from, to, f.toGo[to])
	return f.found(from, to)
}

// shortestOfMany is shortest for units of one width. Once searches from one node have cost as much as a search to
// all nodes, it makes that. Links only close, so a path of that tree is the shortest as long as it is open.
func (f *finder) shortestOfMany(from, to int) network.Path {
	if f.island[from] != f.island[to] && f.width >= f.islandWidth {
		return nil
	}
	if from != f.source {
		f.source, f.spent, f.hasTree = from, 0, false
	}
	if f.hasTree {
		if path := f.found(from, to); path == nil || f.isOpen(path) {
			return path
		}
		f.spent = 0
	}
	f.hasTree = f.spent >= max(len(f.arcs), leastSpentForTree)
	if f.hasTree {
		f.search(from, -1, f.noEstimate)
	} else {
		f.search(from, to, f.toGo[to])
		f.spent += len(f.reached)
	}
	return f.found(from, to)
}

// found returns the path of the last search, or notes that there is none.
func (f *finder) found(from, to int) network.Path {
	if f.weight[to] == unreached {
		f.islands++
		f.islandWidth = max(f.islandWidth, f.width)
		for _, v := range f.reached {
			f.island[v] = f.islands
		}
		return nil
	}
	f.path = f.path[:0]
	for v := to; v != from; v = int(f.via[v].to) {
		f.path = append(f.path, int(f.via[v].link))
	}
	slices.Reverse(f.path)
	return f.path
}

// search fills weight and via. It goes on until every path that could tie has been seen.
func (f *finder) search(from, to int, toGo []int64) {
	weight := f.weight
	for _, v := range f.reached {
		weight[v] = unreached
	}
	weight[from] = 0
	f.reached = append(f.reached[:0], int32(from))
	f.queue = append(f.queue[:0], queued{toGo[from], int32(from)})
	for len(f.queue) > 0 {
		if f.dense {
			f.moveBestLast()
		}
		next := f.queue[len(f.queue)-1]
		f.queue = f.queue[:len(f.queue)-1]
		if to >= 0 && next.estimate > weight[to] {
			return
		}
		v := next.node
		if int(v) == to || next.estimate != weight[v]+toGo[v] {
			continue
		}
		for _, a := range f.arcs[v] {
			// A chain offers no choice, so the search follows it to its end, and queues only that.
			for back := v; ; {
				w, known := weight[back]+a.weight, weight[a.to]
				if f.room[a.link] < f.width || w > known || w == known && a.link > f.via[a.to].link {
					break
				}
				f.via[a.to] = arc{to: back, link: a.link}
				if w == known {
					break
				}
				if known == unreached {
					f.reached = append(f.reached, a.to)
				}
				weight[a.to] = w
				onward := f.arcs[a.to]
				if len(onward) != 2 || int(a.to) == to {
					f.enqueue(queued{w + toGo[a.to], a.to})
					break
				}
				back = a.to
				if onward[0].link == a.link {
					a = onward[1]
				} else {
					a = onward[0]
				}
			}
		}
	}
}

// enqueue keeps the queue sorted with the best last. The frontier of a fibre network is short, so
// this beats a heap. That of a dense network is a binary heap with the best first.
func (f *finder) enqueue(item queued) {
	queue := append(f.queue, item) //nolint:gocritic // stored back below
	i := len(queue) - 1
	if f.dense {
		for ; i > 0 && queue[(i-1)/2].estimate > item.estimate; i = (i - 1) / 2 {
			queue[i] = queue[(i-1)/2]
		}
	} else {
		for ; i > 0 && queue[i-1].estimate < item.estimate; i-- {
			queue[i] = queue[i-1]
		}
	}
	queue[i] = item
	f.queue = queue
}

// moveBestLast leaves the rest of the queue a heap.
func (f *finder) moveBestLast() {
	queue, last := f.queue, len(f.queue)-1
	best, i := queue[0], 0
	for child := 1; child < last; child = 2*i + 1 {
		if queue[child+1].estimate < queue[child].estimate {
			child++
		}
		if queue[child].estimate >= queue[last].estimate {
			break
		}
		queue[i], i = queue[child], child
	}
	queue[i] = queue[last]
	queue[last] = best
}

func kmOfLinks(n *network.Network) []float64 {
	km := make([]float64, len(n.Links))
	for e, link := range n.Links {
		km[e] = link.Km
	}
	return km
}
