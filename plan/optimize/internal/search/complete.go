package search

import "slices"

// A completer finds the second moves in the states that are not kept, given the working paths,
// the first moves and the capacity. Most units simply take the path that they would take if the
// second failure were the only one. Its answer depends on nothing but the draft and the state.
type completer struct {
	*instance
	*draft
	movers []mover // by chunk
	// spare is each link's capacity less the paths that are always held.
	spare []int32
	// cutBy lists, for each failure, the chunks that draw on the pool and have an own path that it cuts.
	cutBy [][]victim
	// usualChange lists, for each failure, what they add to the links' loads if it is the only one.
	usualChange [][]linkLoad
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
	// waiting lists the places in solved of the moves that need a path.
	waiting []int32
	// counted holds, by link, the last of the looks for a path that found it short.
	counted []int
	looks   int

	work int
}

// A mover is what a completer needs of a chunk. Its paths are in the instance's pathTable.
type mover struct {
	units, working                    int32
	firstPath, firstWord, words       int32
	reroutes, releasesStub, firstOnly bool
}

// An ownSet holds a bit for a chunk's working path, and one for its standby path.
type ownSet uint8

const bothOwn ownSet = 3

type victim struct {
	// move is the chunk's first move after this failure, or cutOff.
	move
	// usual is that path's place in the pathTable's sets.
	usual     int32
	lost      ownSet
	firstOnly bool
}

type linkLoad struct{ link, units int32 }

func newCompleter(in *instance, from *draft) *completer {
	c := &completer{
		instance: in, draft: from, movers: make([]mover, len(from.chunks)), spare: make([]int32, in.links),
		cutBy: make([][]victim, in.failures), usualChange: make([][]linkLoad, in.failures),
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
	if in.large {
		c.hopeless *= largeHopeless
	}
	pathOf := slices.Repeat([]int32{cutOff}, len(from.chunks))
	for f := range c.cutBy {
		for _, m := range from.moves[alone(f)] {
			pathOf[m.chunk] = m.path
		}
		c.sumUsual(f, pathOf)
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
	c.first, c.work, c.counted = -1, 0, make([]int, c.links)
	c.freeFirst, c.free, c.history = make([]int32, c.links), make([]int32, c.links), make([]int32, c.links)
	c.lostFirst, c.detourCut = make([]ownSet, len(c.chunks)), make([][]move, c.failures)
}

func (c *completer) listVictim(i int32) {
	ch := &c.chunks[i]
	d := ch.demand
	c.movers[i] = mover{
		units: ch.units, working: int32(ch.choice.Working), firstPath: d.firstPath, firstWord: d.firstWord,
		words: int32(d.words), reroutes: d.Reroutes, releasesStub: d.ReleasesStub, firstOnly: d.FirstOnly,
	}
	working, standby := d.ownPaths(ch.choice)
	v := victim{move: move{i, cutOff}, firstOnly: d.FirstOnly}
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

// sumUsual gives a failure's victims their paths, which it takes out of pathOf, and sums their loads.
func (c *completer) sumUsual(f int, pathOf []int32) {
	clear(c.free)
	for i := range c.cutBy[f] {
		v := &c.cutBy[f][i]
		v.path, pathOf[v.chunk] = pathOf[v.chunk], cutOff
		v.usual = 64*c.movers[v.chunk].firstWord + v.path
		c.undoUsual(v.move)
	}
	for e, units := range c.free {
		if units != 0 {
			c.usualChange[f] = append(c.usualChange[f], linkLoad{int32(e), units})
		}
	}
	c.work += 20 * len(c.cutBy[f])
}

// take takes units from the free channels of some links, and reports whether all of them had as many.
func take(free []int32, links []uint16, units int32) bool {
	signs := int32(0)
	for _, e := range links {
		left := free[e] - units
		free[e] = left
		signs |= left
	}
	return signs >= 0
}

// release frees the channels of a move, if it has a path.
func (c *completer) release(m move) {
	if ch := &c.movers[m.chunk]; m.path >= 0 {
		take(c.free, c.table.linksOf(ch.firstPath+m.path), -ch.units)
	}
}

// undoUsual gives back what a victim's first move changes in the free channels.
func (c *completer) undoUsual(m move) {
	c.release(m)
	if ch := &c.movers[m.chunk]; ch.releasesStub {
		take(c.free, c.table.linksOf(ch.firstPath+ch.working), ch.units)
	}
}

// takeUsual sets free to what is left of some channels once a failure's victims have made their first moves.
func (c *completer) takeUsual(free, before []int32, f int32) {
	copy(free, before)
	for _, load := range c.usualChange[f] {
		free[load.link] -= load.units
	}
}

func (c *completer) failFirst(f int32) {
	c.first = f
	c.takeUsual(c.freeFirst, c.spare, f)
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
	c.takeUsual(c.free, c.freeFirst, s.second)
	c.listMoves(s)
	for _, i := range c.waiting {
		c.route(&c.solved[i], s)
	}
	c.work += c.links/4 + len(c.cutBy[s.second])
	if short := c.findOverfull(); short > 0 && short < 10*c.hopeless && !c.hasty {
		c.negotiate(s)
	}
	if len(c.overfull) > 0 && c.mayDrop {
		c.drop(s)
	}
	return c.solved
}

// listMoves lists the chunks that the second failure cuts, unless no path is left to them. Those whose
// usual path the first failure spares take it, and the rest wait.
func (c *completer) listMoves(s state) {
	c.solved, c.waiting = c.solved[:0], c.waiting[:0]
	spared, lostFirst := c.table.spared[s.first], c.lostFirst
	for _, v := range c.cutBy[s.second] {
		switch before := lostFirst[v.chunk]; {
		case before == bothOwn:
			c.undoUsual(v.move)
		case before|v.lost != bothOwn:
		case v.firstOnly:
			c.release(v.move)
		case v.path == cutOff || !spared.has(int(v.usual)):
			c.release(v.move)
			c.wait(v.chunk, s)
		default:
			c.solved = append(c.solved, v.move)
		}
	}
	for _, m := range c.detourCut[s.second] {
		if c.movers[m.chunk].releasesStub {
			c.release(m)
		}
		if !c.movers[m.chunk].firstOnly {
			c.wait(m.chunk, s)
		}
	}
}

func (c *completer) wait(chunk int32, s state) {
	if path := c.firstOpen(chunk, s); path != cutOff {
		c.waiting = append(c.waiting, int32(len(c.solved)))
		c.solved = append(c.solved, move{chunk, path})
	}
}

// findOverfull lists the overfull links, and returns the channels that they are short of.
func (c *completer) findOverfull() (short int) {
	c.overfull = c.overfull[:0]
	for e := 0; e < len(c.free); e++ {
		// Few are, so it looks at eight at a time.
		for ; e+8 < len(c.free); e += 8 {
			if f := c.free[e : e+8 : e+8]; f[0]|f[1]|f[2]|f[3]|f[4]|f[5]|f[6]|f[7] < 0 {
				break
			}
		}
		if free := c.free[e]; free < 0 {
			c.overfull, short = append(c.overfull, e), short-int(free)
		}
	}
	return short
}
