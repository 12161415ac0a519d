package search

import "math"

// step is how many channels are added to a link, or taken from it, at a time.
func (n *negotiator) step() int32 { return int32(max(1, n.grain/4)) }

func (n *negotiator) resize(link int, by int32) {
	n.room[link] += by
	n.repriceLink(link, max(by, -by))
}

func (n *negotiator) spent() float64 {
	spent := 0.0
	for e, room := range n.room {
		spent += n.channelCost[e] * float64(room)
	}
	return spent
}

// cheapestToNarrow returns the link, other than keep, whose last channels are worth least for their cost.
func (n *negotiator) cheapestToNarrow(keep int) int {
	best, least := -1, math.Inf(1)
	for e, room := range n.room {
		if worth := (n.buyer.total[e] + 1e-3*n.buyer.random.Float64()) / n.channelCost[e]; e != keep && room > 0 && worth < least {
			best, least = e, worth
		}
	}
	return best
}

// economise narrows links, but not keep, until the purse covers their channels.
func (n *negotiator) economise(keep int) {
	for n.spent() > n.purse {
		link := n.cheapestToNarrow(keep)
		if link < 0 {
			return
		}
		n.resize(link, -min(n.step(), n.room[link]))
	}
}

// widen gives a link more channels if they are worth more there than somewhere else.
func (n *negotiator) widen(link int) {
	step := min(n.step(), int32(n.Limit[link])-n.room[link])
	if step <= 0 {
		return
	}
	if n.spent()+n.channelCost[link]*float64(step) > n.purse {
		need := 0.0
		for _, cell := range n.suspects {
			if int(cell)/n.states == link && n.overflow(int(cell)) > 0 {
				need += float64(n.toll[cell])
			}
		}
		n.buyer.work += len(n.suspects) / 2
		donor := n.cheapestToNarrow(link)
		if donor < 0 || needFactor*need/max(n.channelCost[link], n.channelCost[donor]) <= n.buyer.total[donor]/n.channelCost[donor] {
			return
		}
	}
	n.resize(link, step)
	n.economise(link)
}
