package search

import (
	"slices"

	"simnet/plan/internal/problem"
)

// A chunk is some units of a demand that share one policy. The search moves chunks, not units, so
// its work does not grow with the traffic.
type chunk struct {
	demand *demand
	units  int32
	choice problem.Pair
}

// A move says where a chunk goes that a state's last failure has cut: to a path, or dropped.
type move struct{ chunk, path int32 }

// A table has at most so many hints.
const mostHints = 2 * mostCells

// A priceRule makes the prices follow the loads.
type priceRule interface {
	// reprice is told of a change in a cell whose load was, or is, above the link's threshold.
	reprice(link, state int)
	// baseChanged is told that a link's load has changed in every state.
	baseChanged(link int)
	// settle is told that a chunk of the demand has been taken out or put in.
	settle(d *demand)
}

// A loadTable holds every chunk's policy in the kept states, and the load that they put on each link.
type loadTable struct {
	*pricer
	chunks []chunk
	// ofDemand[d] is where the chunks of demand d begin.
	ofDemand []int
	// grain is the size of the largest chunks.
	grain int32
	moves [][]move // by state
	// hints[chunk][state] is where the chunk's move was last put in the state's list. Only a large problem has it.
	hints [][]uint16
	// The load is base[link] + change[link][state].
	base   []int32
	change [][]int32
	excess float64
	// regenerators is the cost of those on the chunks' own paths.
	regenerators float64
	// ignoresDiversity relaxes the rule of diverse pairs, as the lower bounds do.
	ignoresDiversity bool

	rule priceRule
	// threshold is, by link, the change up to which a cell has no price.
	threshold []int32

	// Lists that are used again and again.
	firsts, held, cut []int32
	allowed           []problem.Pair
}

// grainFor returns the nearest size of chunk that holds whole units.
func (in *instance) grainFor(channels int) int { return max(channels/in.step*in.step, in.widest) }

// splitDemands returns chunks of at most grain units, each on its demand's first choice. Demands
// that must be diverse are on choices that are.
func (in *instance) splitDemands(grain int) []chunk {
	var chunks []chunk
	for i := range in.demands {
		d := &in.demands[i]
		choice := d.choices[0]
		for _, other := range d.choices {
			if len(d.Diverse) > 0 && other.Working == d.Fallback &&
				(choice.Working != d.Fallback || other.Excess < choice.Excess) {
				choice = other
			}
		}
		left, most := d.Units, grain/d.Slots
		for parts := (left + most - 1) / most; parts > 0; parts-- {
			chunks = append(chunks, chunk{d, int32(left / parts * d.Slots), choice})
			left -= left / parts
		}
	}
	return chunks
}

// newLoadTable returns a table in which no chunk has been placed.
func newLoadTable(p *pricer, chunks []chunk, grain int) *loadTable {
	l := &loadTable{
		pricer: p, grain: int32(grain), base: make([]int32, p.links), change: make([][]int32, p.links),
		threshold: make([]int32, p.links),
	}
	l.setChunks(chunks)
	l.grow()
	return l
}

func (l *loadTable) setChunks(chunks []chunk) {
	l.chunks, l.ofDemand = slices.Clone(chunks), l.ofDemand[:0]
	for i := range chunks {
		if i == 0 || chunks[i].demand != chunks[i-1].demand {
			l.ofDemand = append(l.ofDemand, i)
		}
	}
	l.ofDemand = append(l.ofDemand, len(chunks))
}

func (l *loadTable) grow() {
	l.pricer.grow()
	extend(l.change, len(l.states), 0)
	l.moves = append(l.moves, make([][]move, len(l.states)-len(l.moves))...)
	if !l.large || len(l.chunks)*len(l.states) > mostHints {
		l.hints = nil
		return
	}
	l.hints = append(l.hints, make([][]uint16, max(len(l.chunks)-len(l.hints), 0))...)
	extend(l.hints, len(l.states), 0)
}

// peaks returns each link's greatest load.
func (l *loadTable) peaks() []int {
	peaks := make([]int, l.links)
	for e := range peaks {
		peaks[e] = int(l.base[e] + slices.Max(l.change[e]))
	}
	l.work += l.links * len(l.states) / 8
	return peaks
}

// carry adds units to a path in some states.
func (l *loadTable) carry(p *path, units int32, states ...int32) {
	for _, e := range p.links {
		change, threshold := l.change[e], l.threshold[e]-max(-units, 0)
		for _, s := range states {
			change[s] += units
			if change[s] > threshold {
				l.rule.reprice(int(e), int(s))
			}
		}
	}
	l.work += 1 + len(p.links)*len(states)/2
}

// carryOwn adds a chunk's own paths, or with the sign -1 takes them out.
func (l *loadTable) carryOwn(c *chunk, sign int32) {
	units := sign * c.units
	l.excess += c.choice.Excess * float64(units)
	c.demand.eachOwnPath(c.choice, func(own *path) {
		l.regenerators += own.regenerators * float64(units)
		for _, e := range own.links {
			l.base[e] += units
			l.rule.baseChanged(int(e))
		}
	})
	if c.demand.ReleasesStub {
		l.held = l.released(l.held[:0], c.demand, c.choice)
		l.carry(&c.demand.paths[c.choice.Working], -units, l.held...)
	}
}

// carrySecond does the same for a move after a second failure.
func (l *loadTable) carrySecond(s int32, m move, sign int32) {
	c := &l.chunks[m.chunk]
	if m.path == dropped {
		l.excess += l.lossWeight(c.demand, l.states[s]) * float64(sign*c.units)
	} else {
		l.carry(&c.demand.paths[m.path], sign*c.units, s)
	}
}

// carryFirst does the same for a move after a first failure, and returns the states that cut its path.
func (l *loadTable) carryFirst(s int32, m move, sign int32) []int32 {
	c := &l.chunks[m.chunk]
	detour := &c.demand.paths[m.path]
	l.held, l.cut = l.afterFirst(l.held[:0], l.cut[:0], c.demand, int(l.states[s].first), detour)
	l.carry(detour, sign*c.units, l.held...)
	return l.cut
}

func (l *loadTable) putMove(s int32, m move) {
	l.hint(s, m.chunk, len(l.moves[s]))
	l.moves[s] = append(l.moves[s], m)
}

func (l *loadTable) hint(s, chunk int32, at int) {
	if l.hints != nil {
		l.hints[chunk][s] = uint16(at)
	}
}

// findMove returns the place of a chunk's move in a state's list, or -1.
func (l *loadTable) findMove(s, chunk int32) int {
	moves := l.moves[s]
	if l.hints != nil {
		if i := int(l.hints[chunk][s]); i < len(moves) && moves[i].chunk == chunk {
			l.work += 4
			return i
		}
	}
	for i, m := range moves {
		if m.chunk == chunk {
			l.hint(s, chunk, i)
			l.work += 2 + i/8
			return i
		}
	}
	return -1
}

// takeMove removes a chunk's move from a state's list, if it has one there.
func (l *loadTable) takeMove(s, chunk int32) (move, bool) {
	moves, i := l.moves[s], l.findMove(s, chunk)
	if i < 0 {
		return move{}, false
	}
	m, last := moves[i], moves[len(moves)-1]
	moves[i], l.moves[s] = last, moves[:len(moves)-1]
	l.hint(s, last.chunk, i)
	return m, true
}

// countExcess sums the excess afresh, without the round-off of the running figure.
func (l *loadTable) countExcess() {
	l.excess = 0
	for _, c := range l.chunks {
		l.excess += c.choice.Excess * float64(c.units)
	}
	for s, moves := range l.moves {
		for _, m := range moves {
			if m.path == dropped {
				l.carrySecond(int32(s), m, 1)
			}
		}
		l.work += 1 + len(moves)/4
	}
}
