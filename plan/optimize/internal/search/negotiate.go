package search

import (
	"slices"

	"simnet/plan"
)

const (
	// The prices of a hop, and of a working path's hop on top, beside a first toll of 1.
	jitter         = 0.1
	workingHopToll = 0.4
	// A toll rises by 1 and by this share of itself.
	tollGrowth = 0.01
	// Tolls, and the price of loss, are cut back after so many rises, or when one gets this high.
	risesPerCutBack = 20000
	highestToll     = 1e6
	// A working path is harder to change than a detour, so it is asked less often.
	baseAskedShare = 0.25
	// needFactor favours a link that is overfull over one that is merely full, whose chunks may have other ways.
	needFactor = 3
	// Past this toll a cell counts as stuck, and this share of its chunks try another working path.
	stuckToll         = 1000
	otherWorkingShare = 0.1
)

// A negotiator makes the chunks fit a given number of channels on each link. A channel costs
// nothing unless its link is full in that state, and each time that a link stays overfull its
// price in that state goes up. So the chunks that have a way round leave, and those that have
// none stay. Channels move, too, from links where they are worth little to links in need.
type negotiator struct {
	*ledger
	buyer *buyer

	room []int32
	// The channels may cost purse at most, at channelCost each.
	channelCost []float64
	purse       float64

	// toll is the price of a full cell. A cell is link × states + state.
	toll []float32
	// suspects holds every overfull cell, and some that no longer are.
	suspects  []int32
	suspected []bool
	rises     int
}

func newNegotiator(l *ledger, b *buyer) *negotiator {
	n := &negotiator{
		ledger: l, buyer: b, room: make([]int32, l.links),
		toll: slices.Repeat([]float32{1}, len(l.change)), suspected: make([]bool, len(l.change)),
	}
	b.jitter, b.workingHop = jitter, workingHopToll
	for e := range b.scale {
		b.scale[e] = 1
	}
	return n
}

// reprice updates a cell's price: its toll, for the part of a chunk that would not fit.
func (n *negotiator) reprice(row *cellRow, link, cell int) {
	over := n.base[link] + n.change[cell] - n.room[link]
	price := float32(0)
	if over >= 0 {
		price = n.toll[cell]
		if over > 0 && !n.suspected[cell] {
			n.suspected[cell], n.suspects = true, append(n.suspects, int32(cell))
		}
	} else if spill := int(over) + n.grain; spill > 0 {
		price = n.toll[cell] * float32(spill) / float32(n.grain)
	}
	if price != row.at[link] {
		row.set(link, price)
	}
}

// repriceLink follows a change, by at most the given size, in a link's base load or room.
func (n *negotiator) repriceLink(link int, size int32) {
	free := n.room[link] - n.base[link] - int32(n.grain) - size
	for state, change := range n.changes(link) {
		if change > free {
			row := n.buyer.row(state)
			n.reprice(&row, link, link*n.states+state)
			n.buyer.work++
		}
	}
	n.buyer.work += n.states / 8
}

func (n *negotiator) repriceAll() {
	n.buyer.reset()
	for e := range n.links {
		n.repriceLink(e, 0)
	}
}

func (n *negotiator) enter(c *chunk, sign int32) {
	units := sign * int32(c.units)
	n.excess += c.excess * float64(units)
	n.enterChanges(&c.policy, units)
	n.enterBase(&c.policy, units)
}

func (n *negotiator) enterChanges(p *policy, units int32) {
	n.eachChange(p, func(state int, links []int, sign int32) {
		for _, e := range links {
			cell := e*n.states + state
			was := n.change[cell]
			n.change[cell] += sign * units
			if max(was, n.change[cell]) > n.room[e]-n.base[e]-int32(n.grain) {
				row := n.buyer.row(state)
				n.reprice(&row, e, cell)
			}
		}
		n.buyer.work++
	})
}

func (n *negotiator) enterBase(p *policy, units int32) {
	n.eachBase(p, func(links []int) {
		for _, e := range links {
			n.base[e] += units
			n.repriceLink(e, max(units, -units))
		}
	})
}

// replace puts a chunk on its cheapest policy.
func (n *negotiator) replace(c *chunk, stuck bool) {
	n.enter(c, -1)
	bought, _ := n.buyer.buy(c.demand)
	if n.Scheme == plan.Reroute {
		n.enterByLevel(c, bought.working, stuck)
		return
	}
	c.copyFrom(bought)
	n.enter(c, 1)
}

// enterByLevel buys each level of a policy with the levels before it in place. Without stub release
// a unit can hold a link twice in one state, and a whole policy bought at once would count on the
// last free channel for both, whatever the toll.
func (n *negotiator) enterByLevel(c *chunk, working int, stuck bool) {
	// The choice of working path has the same blind spot, so a chunk that is stuck may try another.
	if stuck && n.buyer.random.Float64() < otherWorkingShare {
		paths := len(n.Demands[c.demand].Paths)
		working = min(n.buyer.random.IntN(paths), n.buyer.random.IntN(paths))
	}
	units := int32(c.units)
	c.working = working
	n.enterBase(&c.policy, units)
	c.copyFrom(n.buyer.buyOn(working, nil))
	n.enterChanges(&policy{demand: c.demand, first: c.first}, units)
	c.copyFrom(n.buyer.buyOn(working, c.first))
	n.enterChanges(&policy{demand: c.demand, second: c.second}, units)
	n.excess += c.excess * float64(units)
}

func (n *negotiator) overflow(cell int) int32 {
	link := cell / n.states
	return n.base[link] + n.change[cell] - n.room[link]
}

// pickOverfull returns an overfull cell at random, or -1 if everything fits.
func (n *negotiator) pickOverfull() int {
	for len(n.suspects) > 0 {
		i, last := n.buyer.random.IntN(len(n.suspects)), len(n.suspects)-1
		cell := int(n.suspects[i])
		if n.overflow(cell) > 0 {
			return cell
		}
		n.suspected[cell], n.suspects[i] = false, n.suspects[last]
		n.suspects = n.suspects[:last]
	}
	return -1
}

// relieve asks a chunk in an overfull cell to think again, and raises the toll if that does not help.
func (n *negotiator) relieve(cell int) {
	link, state := cell/n.states, cell%n.states
	if c := n.pickUser(state, link); c != nil {
		if n.replace(c, n.toll[cell] > stuckToll); n.overflow(cell) <= 0 {
			return
		}
	}
	n.toll[cell] += 1 + tollGrowth*n.toll[cell]
	row := n.buyer.row(state)
	n.reprice(&row, link, cell)
	n.widen(link)
	if n.rises++; n.toll[cell] > highestToll {
		n.cutBack(0.01)
	} else if n.rises%risesPerCutBack == 0 {
		n.cutBack(0.7)
	}
}

func (n *negotiator) pickUser(state, link int) *chunk {
	var picked *chunk
	weights := 0.0
	for i := range n.chunks {
		weight := 1.0
		switch n.useOf(&n.chunks[i].policy, state, link) {
		case unused:
			continue
		case asBase:
			weight = baseAskedShare
		}
		if weights += weight; n.buyer.random.Float64()*weights < weight {
			picked = &n.chunks[i]
		}
	}
	n.buyer.work += len(n.chunks)
	return picked
}

// cutBack makes old tolls count for less than new ones.
func (n *negotiator) cutBack(factor float32) {
	for cell, toll := range n.toll {
		n.toll[cell] = 1 + (toll-1)*factor
	}
	n.buyer.lossPrice = max(n.buyer.lossPrice*float64(factor), 1)
	n.buyer.work += len(n.toll) / 16
	n.repriceAll()
}
