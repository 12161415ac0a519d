package search

import (
	"context"
	"math/bits"
	"slices"

	"simnet/plan/internal/problem"
)

// In a large problem, placing a chunk anew costs far more than pricing its moves, and mostly changes
// few of them. So in most sweeps a chunk keeps its own paths, and only revises its moves.
// Each chunk is placed anew in one sweep of so many.
const sweepsPerPlacing = 4

// revises reports whether the sweeps do so.
func (l *loadTable) revises() bool { return l.large && !l.mayDrop() }

// repairs reports whether the annealing ends with repairs.
func (l *loadTable) repairs() bool { return l.revises() && !l.Limited() }

// onlyRevises reports whether a chunk keeps its own paths in this sweep.
func (m *softmax) onlyRevises(i int32) bool {
	c := &m.chunks[i]
	return m.revises() && c.demand.drawsOnPool(c.choice) &&
		m.swept >= m.wholeSweeps && (int(i)+m.swept)%sweepsPerPlacing != 0
}

// reviseAfter revises every chunk's moves in the states that begin with some failures.
func (m *softmax) reviseAfter(ctx context.Context, firsts bitset) {
	m.rebaseAll()
	for _, i := range m.random.Perm(len(m.chunks)) {
		if m.chunks[i].demand.Reroutes && ctx.Err() == nil {
			m.revise(int32(i), firsts)
		}
	}
}

// reviseBackup places a chunk anew if its working path has a shared backup that looks cheaper than its own.
func (m *softmax) reviseBackup(i int32, choices []problem.Pair) {
	c := &m.chunks[i]
	m.backups = m.backups[:0]
	for _, choice := range choices {
		if choice.Working == c.choice.Working {
			m.backups = append(m.backups, choice)
		}
	}
	choose := func() int32 {
		cheapest, _ := m.cheapest(c.demand, m.backups)
		return int32(cheapest.Backup)
	}
	if backup := int32(c.choice.Backup); len(m.backups) > 1 && m.without(c, backup, choose) != backup {
		m.remove(i)
		m.place(i, m.backups)
	}
}

// revise places anew those of a chunk's moves for which another path looks cheaper. Unless firsts is nil,
// it looks only at the states that begin with one of those failures.
func (m *softmax) revise(i int32, firsts bitset) {
	unwanted := func(s int32) bool { return firsts != nil && !firsts.has(int(m.states[s].first)) }
	c := &m.chunks[i]
	m.firsts = slices.DeleteFunc(m.cutFirst(m.firsts[:0], c.demand, c.choice), unwanted)
	for _, s := range m.firsts {
		at := m.findMove(s, i)
		if at < 0 {
			continue
		}
		f, path := int(m.states[s].first), m.moves[s][at].path
		if m.without(c, path, func() int32 { return m.firstReroute(c.demand, f) }) != path {
			m.removeFirst(s, i)
			m.placeFirst(s, i)
			continue
		}
		m.held, m.cut = m.afterFirst(m.held[:0], m.cut[:0], c.demand, f, &c.demand.paths[path])
		m.reviseSeconds(i, m.cut)
	}
	m.cut = slices.DeleteFunc(m.cutSecond(m.cut[:0], c.demand, c.choice), unwanted)
	m.reviseSeconds(i, m.cut)
	m.settle(c.demand)
}

func (m *softmax) reviseSeconds(i int32, states []int32) {
	c := &m.chunks[i]
	for _, s := range states {
		if c.demand.FirstOnly || c.demand.pathsLeft(m.states[s]) < 2 {
			continue
		}
		at := m.findMove(s, i)
		if at < 0 {
			continue
		}
		path := m.moves[s][at].path
		choose := func() int32 { return m.secondMove(c.demand, c.choice, int(s)) }
		if path == dropped || m.without(c, path, choose) != path {
			m.removeSecond(s, i)
			m.placeSecond(s, i)
		}
	}
}

// without makes a choice at about the prices that there would be if a chunk were taken off a path.
func (m *softmax) without(c *chunk, path int32, choose func() int32) int32 {
	links, fall := c.demand.paths[path].links, float64(exp(-min(m.beta*float32(c.units), 80)))
	m.scales = m.scales[:0]
	for _, e := range links {
		m.scales = append(m.scales, m.scale[e])
		m.scale[e] *= fall
	}
	chosen := choose()
	for i, e := range links {
		m.scale[e] = m.scales[i]
	}
	m.work += 2 + len(links)/4
	return chosen
}

// pathsLeft counts the paths that a state spares.
func (d *demand) pathsLeft(s state) (left int) {
	second := d.sparedBy(int(s.second))
	for w, open := range d.sparedBy(int(s.first)) {
		left += bits.OnesCount64(open & second[w])
	}
	return left
}
