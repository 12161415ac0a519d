package search

import (
	"math"
	"math/bits"
	"slices"

	"simnet/plan"
)

const (
	// completerRounds limits the negotiation within one state.
	completerRounds = 12
	// It is given up once the links are short of this many chunks in all, or at the start ten times as many.
	hopelessChunks = 8
)

// A completer finds the second moves in the states that are not kept, given the working paths,
// the first moves and the capacity. Most units simply take the path that they would take if the
// second failure were the only one. Its answer depends on nothing but the draft and the state.
type completer struct {
	*instance
	*draft
	// spare is each link's capacity less the paths that are always held.
	spare []int32
	// cutBy lists, for each failure, the chunks that draw on the pool and have an own path that it cuts.
	cutBy [][]victim
	// usualChange[f × links + link] is what they add to the load if f is the only failure.
	usualChange []int32
	// hopeless is hopelessChunks in channels.
	hopeless int

	// What holds after the first failure.
	first     int32
	freeFirst []int32
	lostFirst []ownSet // by chunk
	detourCut [][]move // by second failure

	// What holds in the last state that was solved.
	free     []int32
	solved   []move
	overfull []int
	history  []int32

	work int
}

// An ownSet holds a bit for a chunk's working path, and one for its standby path.
type ownSet uint8

const bothOwn ownSet = 3

type victim struct {
	// move is the chunk's first move after this failure, or cutOff.
	move
	lost      ownSet
	firstOnly bool
	units     int32
	// usual is the path of that move, and stub the links that are freed, if any.
	usual, stub []int
	usualHits   bitset
}

func newCompleter(in *instance, from *draft) *completer {
	c := &completer{
		instance: in, draft: from, spare: make([]int32, in.links), cutBy: make([][]victim, in.failures),
		usualChange: make([]int32, in.failures*in.links),
	}
	c.allocate()
	for e, channels := range from.capacity {
		c.spare[e] = int32(channels)
	}
	for i, ch := range from.chunks {
		ch.demand.eachOwnPath(ch.choice, func(own *path) { take(c.spare, own.links, ch.units) })
		if ch.demand.drawsOnPool(ch.choice) {
			c.hopeless = max(c.hopeless, hopelessChunks*int(ch.units))
			c.listVictim(int32(i))
		}
	}
	for f, victims := range c.cutBy {
		for _, m := range from.moves[alone(f)] {
			i, _ := slices.BinarySearchFunc(victims, m.chunk, func(v victim, chunk int32) int {
				return int(v.chunk - chunk)
			})
			usual := &from.chunks[m.chunk].demand.paths[m.path]
			victims[i].path, victims[i].usual, victims[i].usualHits = m.path, usual.links, usual.hitSet
		}
		for i := range victims {
			victims[i].takeUsual(c.usualChange[f*in.links:], -1)
		}
		c.work += 20 * len(victims)
	}
	return c
}

// newCompleters returns one for each worker.
func newCompleters(in *instance, from *draft) []*completer {
	all := []*completer{newCompleter(in, from)}
	for len(all) < in.workers() {
		c := *all[0]
		c.allocate()
		all = append(all, &c)
	}
	return all
}

// allocate gives a completer scratch space of its own.
func (c *completer) allocate() {
	c.first, c.work = -1, 0
	c.freeFirst, c.free, c.history = make([]int32, c.links), make([]int32, c.links), make([]int32, c.links)
	c.lostFirst, c.detourCut = make([]ownSet, len(c.chunks)), make([][]move, c.failures)
}

func (c *completer) listVictim(i int32) {
	ch := &c.chunks[i]
	working, standby := ch.demand.ownPaths(ch.choice)
	v := victim{move: move{i, cutOff}, units: ch.units, firstOnly: ch.demand.FirstOnly}
	if ch.demand.ReleasesStub {
		v.stub = working.links
	}
	for _, f := range working.hits {
		v.lost = 1
		if standby.hitSet.has(f) {
			v.lost = bothOwn
		}
		c.cutBy[f] = append(c.cutBy[f], v)
	}
	for _, f := range standby.hits {
		v.lost = 2
		if !working.hitSet.has(f) {
			c.cutBy[f] = append(c.cutBy[f], v)
		}
	}
}

func take(free []int32, links []int, units int32) {
	for _, e := range links {
		free[e] -= units
	}
}

// takeUsual takes from the free channels what the victim needs when its failure is the only one.
func (v *victim) takeUsual(free []int32, sign int32) {
	take(free, v.stub, -sign*v.units)
	take(free, v.usual, sign*v.units)
}

func (c *completer) failFirst(f int32) {
	c.first = f
	for e, change := range c.usualChange[int(f)*c.links:][:c.links] {
		c.freeFirst[e] = c.spare[e] - change
	}
	clear(c.lostFirst)
	for g := range c.detourCut {
		c.detourCut[g] = c.detourCut[g][:0]
	}
	for _, v := range c.cutBy[f] {
		c.lostFirst[v.chunk] = v.lost
		if d := c.chunks[v.chunk].demand; d.Reroutes && v.path != cutOff {
			for _, g := range d.paths[v.path].hits {
				c.detourCut[g] = append(c.detourCut[g], v.move)
			}
		}
	}
	c.work += c.failures/4 + 10*len(c.cutBy[f])
}

// solve returns the moves in a state of two failures, good until the next call. It leaves the
// links that they overfill in overfull, or would have overfilled if none had been dropped.
func (c *completer) solve(s state) []move {
	if s.first != c.first {
		c.failFirst(s.first)
	}
	free, change := c.free, c.usualChange[int(s.second)*c.links:][:len(c.free)]
	for e, before := range c.freeFirst[:len(free)] {
		free[e] = before - change[e]
	}
	c.solved = c.solved[:0]
	victims := c.cutBy[s.second]
	for i := range victims {
		switch v, before := &victims[i], c.lostFirst[victims[i].chunk]; {
		case before == bothOwn:
			v.takeUsual(free, -1)
		case before|v.lost != bothOwn:
		case v.firstOnly:
			take(free, v.usual, -v.units)
		case v.path == cutOff || v.usualHits.has(int(s.first)):
			take(free, v.usual, -v.units)
			c.solved = append(c.solved, move{v.chunk, cutOff})
		default:
			c.solved = append(c.solved, v.move)
		}
	}
	for _, m := range c.detourCut[s.second] {
		ch := &c.chunks[m.chunk]
		if ch.demand.ReleasesStub {
			take(c.free, ch.demand.paths[m.path].links, -ch.units)
		}
		if !ch.demand.FirstOnly {
			c.solved = append(c.solved, move{m.chunk, cutOff})
		}
	}
	kept := c.solved[:0]
	for _, m := range c.solved {
		if m.path == cutOff {
			c.reroute(&m, s)
		}
		if m.path != cutOff {
			kept = append(kept, m)
		}
	}
	c.solved = kept
	c.work += c.links/4 + len(victims)
	if short := c.findOverfull(); short > 0 && short < 10*c.hopeless && !c.hasty {
		c.negotiate(s)
	}
	if len(c.overfull) > 0 && c.mayDrop {
		c.drop(s)
	}
	return c.solved
}

// findOverfull lists the overfull links, and returns the channels that they are short of.
func (c *completer) findOverfull() (short int) {
	c.overfull = c.overfull[:0]
	for e, free := range c.free {
		if free < 0 {
			c.overfull, short = append(c.overfull, e), short-int(free)
		}
	}
	return short
}

// reroute puts a move on the path that overfills least, and reports whether it overfills nothing.
func (c *completer) reroute(m *move, s state) bool {
	ch := &c.chunks[m.chunk]
	d := ch.demand
	if m.path >= 0 {
		take(c.free, d.paths[m.path].links, -ch.units)
	}
	least := math.MaxInt
	try := func(i int) {
		cost := 0
		for _, e := range d.paths[i].links {
			if short := ch.units - c.free[e]; short > 0 {
				cost += int(min(short, ch.units)) * int(1+c.history[e])
				if cost >= least {
					break
				}
			}
		}
		c.work += 6
		if cost < least {
			least, m.path = cost, int32(i)
		}
	}
	if d.Reroutes {
		second := d.sparedBy(int(s.second))
		for w, open := range d.sparedBy(int(s.first)) {
			for open &= second[w]; open != 0 && least > 0; open &= open - 1 {
				try(w*64 + bits.TrailingZeros64(open))
			}
		}
	} else if b := ch.choice.Backup; b != plan.NoBackup && !d.paths[b].hitSet.has(int(s.first)) &&
		!d.paths[b].hitSet.has(int(s.second)) {
		try(b)
	}
	if m.path >= 0 {
		take(c.free, d.paths[m.path].links, ch.units)
	}
	return least == 0
}

// negotiate reroutes the moves on overfull links, which grow dearer with each round. The first and
// last rounds have no history costs, so that what stays overfull is little.
func (c *completer) negotiate(s state) {
	for round := 1; round <= completerRounds; round++ {
		flexible := false
		for _, e := range c.overfull {
			for i := 0; i < len(c.solved) && c.free[e] < 0; i++ {
				m := &c.solved[(i+7*round)%len(c.solved)]
				if d := c.chunks[m.chunk].demand; d.Reroutes && d.paths[m.path].linkSet.has(e) {
					c.reroute(m, s)
					flexible = true
				}
			}
		}
		c.work += c.links/8 + len(c.overfull)*len(c.solved)/2
		if short := c.findOverfull(); short == 0 || short >= c.hopeless || !flexible {
			break
		}
		for _, e := range c.overfull {
			c.history[e]++
		}
		if round == completerRounds-1 {
			clear(c.history)
		}
	}
	clear(c.history)
}

// drop gives up moves until every link fits, those of least weight first, and takes back any that fit then.
func (c *completer) drop(s state) {
	for _, e := range c.overfull {
		for c.free[e] < 0 {
			var lightest *move
			for i, m := range c.solved {
				d := c.chunks[m.chunk].demand
				if m.path >= 0 && d.paths[m.path].linkSet.has(e) &&
					(lightest == nil || d.weight < c.chunks[lightest.chunk].demand.weight) {
					lightest = &c.solved[i]
				}
			}
			if lightest == nil {
				break
			}
			c.dropMove(lightest)
		}
	}
	for i := range c.solved {
		if m := &c.solved[i]; m.path == dropped && !c.reroute(m, s) {
			c.dropMove(m)
		}
	}
}

func (c *completer) dropMove(m *move) {
	ch := &c.chunks[m.chunk]
	take(c.free, ch.demand.paths[m.path].links, -ch.units)
	m.path = dropped
	c.work += len(c.solved)
}
