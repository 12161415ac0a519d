package search

import (
	"math"
	"math/bits"

	"simnet/plan"
)

const (
	// completerRounds limits the negotiation within one state.
	completerRounds = 12
	// It is given up once the links are short of this many chunks in all, or at the start ten times as many.
	hopelessChunks = 8
	// In a large problem it is this many times as many, since one chunk too many overfills a whole chain.
	largeHopeless = 8
)

// open returns a word of the set of the paths that a state leaves to a chunk that reroutes.
func (c *completer) open(ch *mover, word int32, s state) uint64 {
	return c.table.spared[s.first][ch.firstWord+word] & c.table.spared[s.second][ch.firstWord+word]
}

// firstOpen returns the first path that a state leaves to a chunk, or cutOff.
func (c *completer) firstOpen(chunk int32, s state) int32 {
	ch := &c.movers[chunk]
	if !ch.reroutes {
		backup := c.chunks[chunk].choice.Backup
		if backup == plan.NoBackup || c.open(ch, int32(backup/64), s)>>(backup%64)&1 == 0 {
			return cutOff
		}
		return int32(backup)
	}
	for w := range ch.words {
		if open := c.open(ch, w, s); open != 0 {
			return w*64 + int32(bits.TrailingZeros64(open))
		}
	}
	return cutOff
}

// route puts a move, which names its first open path and holds none, on the path that overfills
// least. It reports whether that overfills nothing.
func (c *completer) route(m *move, s state) bool {
	ch := &c.movers[m.chunk]
	c.work += 6
	fits := take(c.free, c.table.linksOf(ch.firstPath+m.path), ch.units)
	if fits || !ch.reroutes {
		return fits
	}
	c.release(*m)
	m.path = c.leastOverfilling(m.chunk, s)
	return take(c.free, c.table.linksOf(ch.firstPath+m.path), ch.units)
}

// reroute is route for a move that has a path, or was dropped.
func (c *completer) reroute(m *move, s state) bool {
	c.release(*m)
	m.path = c.firstOpen(m.chunk, s)
	return c.route(m, s)
}

// leastOverfilling returns the first path with room, or else the one that is short of least, counting history.
func (c *completer) leastOverfilling(chunk int32, s state) int32 {
	ch, free := &c.movers[chunk], c.free
	least, best, tried := math.MaxInt, int32(cutOff), -1
	for w := range ch.words {
		// A link that is short adds as much to every path that crosses it, which rules many out unseen.
		var atLeast [64]int
		c.looks++
		for open := c.open(ch, w, s); open != 0 && least > 0; open &= open - 1 {
			i := bits.TrailingZeros64(open) & 63
			tried++
			if atLeast[i] >= least {
				continue
			}
			cost, path := 0, w*64+int32(i)
			for _, e := range c.table.linksOf(ch.firstPath + path) {
				short := ch.units - free[e]
				if short <= 0 {
					continue
				}
				here := int(min(short, ch.units)) * int(1+c.history[e])
				cost += here
				if c.counted[e] != c.looks {
					c.counted[e] = c.looks
					for rest := open & c.table.crossing[e][ch.firstWord+w]; rest != 0; rest &= rest - 1 {
						atLeast[bits.TrailingZeros64(rest)&63] += here
					}
				}
				if cost >= least {
					break
				}
			}
			if cost < least {
				least, best = cost, path
			}
		}
	}
	c.work += 6 * tried
	return best
}

// negotiate reroutes the moves on overfull links, which grow dearer with each round. The first and
// last rounds have no history costs, so that what stays overfull is little.
func (c *completer) negotiate(s state) {
	for round := 1; round <= completerRounds; round++ {
		flexible := false
		for _, e := range c.overfull {
			for i := 0; i < len(c.solved) && c.free[e] < 0; i++ {
				m := &c.solved[(i+7*round)%len(c.solved)]
				if c.movers[m.chunk].reroutes && c.crosses(*m, e) {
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

func (c *completer) crosses(m move, link int) bool {
	return m.path >= 0 && c.table.crossing[link].has(int(64*c.movers[m.chunk].firstWord+m.path))
}

// drop gives up moves until every link fits, those of least weight first, and takes back any that fit then.
func (c *completer) drop(s state) {
	for _, e := range c.overfull {
		for c.free[e] < 0 {
			var lightest *move
			for i, m := range c.solved {
				if c.crosses(m, e) &&
					(lightest == nil || c.chunks[m.chunk].demand.weight < c.chunks[lightest.chunk].demand.weight) {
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
	c.release(*m)
	m.path = dropped
	c.work += len(c.solved)
}
