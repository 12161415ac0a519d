package search

import (
	"context"
	"slices"
)

// A sample has one state in so many.
const sampleStride = 8

// A sampler looks for the states that overfill a link, in a part of the time of a completion.
//
// Cuts of neighbouring links, above all along a chain, move nearly the same traffic. So states that overfill
// come in clusters, and a thin sample meets each cluster. From there it climbs to the neighbouring states.
type sampler struct {
	*instance
	turn int32
	// near lists, for each failure, those that cut a link at one of its sites.
	near [][]int32
	// watched is the set of the states in which the last turn found a link most overfull, and of their neighbours.
	watched bitset
}

func newSampler(in *instance) *sampler {
	m := &sampler{instance: in}
	if !in.large {
		return m
	}
	m.near, m.watched = make([][]int32, in.failures), newBitset(in.failures*in.failures)
	atSite := make([][]int32, len(in.Network.Nodes))
	for e, link := range in.Network.Links {
		atSite[link.From] = append(atSite[link.From], int32(in.merged[e]))
		atSite[link.To] = append(atSite[link.To], int32(in.merged[e]))
	}
	for _, failures := range atSite {
		for _, f := range failures {
			m.near[f] = append(m.near[f], failures...)
		}
	}
	for f, near := range m.near {
		slices.Sort(near)
		m.near[f] = slices.Compact(near)
	}
	return m
}

func (m *sampler) place(s state) int { return int(s.first)*m.failures + int(s.second) }

// complete solves this turn's sample, and the neighbours of the worst states that it finds or found last time.
func (m *sampler) complete(ctx context.Context, d *draft) verdict {
	if !m.large {
		return m.instance.complete(ctx, d)
	}
	m.turn++
	// Neighbouring links often have neighbouring numbers, so this pattern spreads over a cluster.
	first := func(s state) bool {
		return (s.first+3*s.second+5*m.turn)%sampleStride == 0 || m.watched.has(m.place(s))
	}
	v := m.completeSome(ctx, d, first)
	if v.incumbent == noIncumbent {
		return v
	}
	around := m.around(v.violations)
	more := m.completeSome(ctx, d, func(s state) bool { return around.has(m.place(s)) && !first(s) })
	if more.incumbent == noIncumbent {
		return more
	}
	v.add(findings{more.violations, more.score.Excess - d.excess})
	v.work, v.score.Cost = v.work+more.work, m.CostOf(v.needed)+m.equipmentOf(d.chunks)
	m.watched = m.around(v.violations)
	return v
}

// around returns the states that overfill each link most, with their neighbours, in either order.
func (m *sampler) around(violations []violation) bitset {
	set := newBitset(m.failures * m.failures)
	for _, s := range worstByLink(violations, m.links, statesPerLink/2) {
		for _, f := range m.near[s.first] {
			for _, g := range m.near[s.second] {
				set.add(m.place(state{f, g}))
				set.add(m.place(state{g, f}))
			}
		}
	}
	return set
}
