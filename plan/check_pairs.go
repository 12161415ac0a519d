package plan

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"simnet/internal/parallel"
)

// rowsPerWorker is the fewest first failures that are worth a goroutine.
const rowsPerWorker = 16

// A pairChecker verifies second tables on one goroutine. The first tables must have passed.
type pairChecker struct {
	tableChecker
	// hitFirst marks the routes whose working path the first failure cuts, and detours[g] lists those of its
	// moves whose paths g cuts.
	hitFirst []bool
	detours  [][]Move
	// cut lists the units that the second failure cuts, and after is the load that it leaves.
	cut   []Move
	after []int
}

// secondTables returns the fault of the earliest first failure, however many cores there are.
func (t *tableChecker) secondTables() error {
	count := len(t.failures)
	rows, faults := make([]pairRow, count), make([]error, count)
	workers := make([]*pairChecker, parallel.Workers(0, count/rowsPerWorker))
	for i := range workers {
		workers[i] = t.newPairChecker()
	}
	_ = parallel.For(context.Background(), len(workers), count, func(worker, f int) error {
		rows[f], faults[f] = workers[worker].row(f)
		return faults[f]
	})
	t.pairs = rows
	return cmp.Or(faults...)
}

func (t *tableChecker) newPairChecker() *pairChecker {
	c := *t.checker
	c.joins, c.use = slices.Clone(c.joins), c.clone()
	p := &pairChecker{tableChecker: *t}
	p.hitFirst, p.detours = make([]bool, len(t.Routes)), make([][]Move, len(t.failures))
	p.checker, p.cuts, p.unmoved, p.toOwnBackup = &c, slices.Clone(t.cuts), slices.Clone(t.unmoved), nil
	return p
}

// row verifies and counts the pairs that begin with failure f.
func (p *pairChecker) row(f int) (row pairRow, err error) {
	if err := p.enter(f, p.working[f], p.First[f]); err != nil {
		return row, err
	}
	lostFirst, omegaFirst := p.takeLoss(p.working[f]), 0
	for g := range p.detours {
		p.detours[g] = p.detours[g][:0]
	}
	p.file(p.detours, p.toOwnBackup)
	p.file(p.detours, p.First[f])
	clear(p.hitFirst)
	for _, m := range p.working[f] {
		p.hitFirst[m.Route] = true
		omegaFirst += int(m.Units)
	}
	for g := range p.Second[f] {
		p.cut = append(p.cut[:0], p.detours[g]...)
		omega := omegaFirst
		for _, m := range p.working[g] {
			if !p.hitFirst[m.Route] {
				p.cut = append(p.cut, m)
				omega += int(m.Units)
			}
		}
		lost, err := p.second(f, g)
		if err != nil {
			err := fmt.Errorf("when %s fails and then %s, %w", p.failureName(f), p.failureName(g), err)
			return row, blame(err, "second", f, g)
		}
		if g != f && lostFirst+lost > 0 {
			row.add(lostFirst+lost, omega)
		}
	}
	p.leave(f, p.working[f], p.First[f])
	return row, nil
}

// second verifies one table, and returns the cut units that it leaves out. Only the long way counts slots, or
// names a fault.
func (p *pairChecker) second(f, g int) (lost int, err error) {
	if p.Light == nil {
		p.addCuts(g, 1)
		p.sortOut(p.cut)
		holds := p.holdsByDifference(f, g)
		p.addCuts(g, -1)
		lost = p.takeLoss(p.cut)
		if holds {
			return lost, nil
		}
	}
	if err := p.enter(g, p.cut, p.Second[f][g]); err != nil {
		return 0, err
	}
	p.leave(g, p.cut, p.Second[f][g])
	return p.takeLoss(p.cut), nil
}

// holdsByDifference reports whether a second table is right, with conversion. It starts from what g does alone,
// and walks only the paths in which the pair differs from that. Most moves are those of g's first table.
func (p *pairChecker) holdsByDifference(f, g int) bool {
	p.after = append(p.after[:0], p.load...)
	after := p.after
	for _, change := range p.alone[g] {
		after[change.link] += change.channels
	}
	for _, m := range p.working[g] {
		if p.hitFirst[m.Route] && p.rules[m.Route].ReleasesStub {
			p.addLoad(m, 1)
		}
	}
	for _, m := range p.detours[g] {
		if p.rules[m.Route].ReleasesStub {
			p.addLoad(m, -1)
		}
	}
	if !p.exchangeMoves(p.First[g], p.Second[f][g]) {
		return false
	}
	// No cut unit was on a link of f, so its load changes just if one of the usual moves crosses it.
	for _, e := range p.failures[f].Links {
		if p.after[e] != p.load[e] {
			return false
		}
	}
	// The sign survives if any link is short.
	short, capacity := 0, p.Capacity[:len(p.after)]
	for e, load := range p.after {
		short |= capacity[e] - load
	}
	return short >= 0
}

// exchangeMoves replaces the usual moves in the load by the table's, and reports whether each of those may be made.
// It is right for lists in any order, and quick where both are by route.
func (p *pairChecker) exchangeMoves(usual, table []Move) bool {
	unmoved := p.unmoved
	for _, m := range table {
		for len(usual) > 0 && usual[0] != m && usual[0].Route <= m.Route {
			p.addLoad(usual[0], -1)
			usual = usual[1:]
		}
		if len(usual) > 0 && usual[0] == m {
			usual = usual[1:]
			if unmoved[m.Route] < int(m.Units) {
				return false
			}
			unmoved[m.Route] -= int(m.Units)
			continue
		}
		if !inRange(int(m.Route), p.Routes) || unmoved[m.Route] < int(m.Units) || p.move(m) != nil {
			return false
		}
		p.addLoad(m, 1)
	}
	for _, m := range usual {
		p.addLoad(m, -1)
	}
	return true
}

func (p *pairChecker) addLoad(m Move, sign int) {
	after, channels := p.after, sign*int(m.Units)*p.rules[m.Route].width
	for _, e := range p.Paths[m.Path] {
		after[e] += channels
	}
}
