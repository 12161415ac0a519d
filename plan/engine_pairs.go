package plan

import (
	"context"
	"slices"
	"sync/atomic"

	"simnet/internal/parallel"
)

// firstsAtOnce first failures meet each second one together, while its routes are in the cache.
const firstsAtOnce = 8

// replayPairs follows the ordered pairs of failures, and adds their rows to those that are known. It may stop once
// it has found enough loss. It does not use package walk, which imports this one, and which keeps one first failure
// at a time.
func (e *Engine) replayPairs(known []pairRow, enough int, newVisitor func() PairVisitor) []pairRow {
	rows := slices.Concat(known, make([]pairRow, len(e.failures)-len(known)))
	tasks := (len(rows) - len(known) + firstsAtOnce - 1) / firstsAtOnce
	states := make([][]*State, parallel.Workers(0, tasks))
	visitors := make([]PairVisitor, len(states))
	for i := 0; i < len(visitors) && newVisitor != nil; i++ {
		visitors[i] = newVisitor()
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	// Tasks start in order, and each that starts is finished, so no row is skipped.
	var done, loss atomic.Int64
	_ = parallel.For(ctx, len(states), tasks, func(worker, task int) error {
		for len(states[worker]) <= firstsAtOnce {
			states[worker] = append(states[worker], e.NewState())
		}
		first := len(known) + task*firstsAtOnce
		own := rows[first:min(first+firstsAtOnce, len(rows))]
		e.replayRows(first, own, states[worker][1:], states[worker][0], visitors[worker])
		done.Add(int64(len(own)))
		if loss.Add(int64(lossOf(own))) >= int64(enough) {
			stop()
		}
		return nil
	})
	return rows[:len(known)+int(done.Load())]
}

// replayRows fills the rows of the failures from first on.
func (e *Engine) replayRows(first int, rows []pairRow, ones []*State, two *State, visit PairVisitor) {
	for i := range rows {
		ones[i].Reset()
		ones[i].Fail(first+i, e.failures[first+i].Links)
	}
	for g, second := range e.failures {
		for i := range rows {
			if g == first+i {
				continue
			}
			two.CopyFrom(ones[i])
			two.Fail(g, second.Links)
			if lost := two.Lost(); lost > 0 {
				// ω, the units whose working path is cut, are those that are lost or on a detour.
				omega := lost
				for _, b := range two.now.detours {
					omega += int(b.units)
				}
				rows[i].add(lost, omega)
			}
			if visit != nil {
				visit(first+i, g, two)
			}
		}
	}
}
