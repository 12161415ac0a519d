package plan

import "simnet/internal/parallel"

// firstsAtOnce first failures meet each second one together, while its routes are in the cache.
const firstsAtOnce = 8

// replayPairs follows every ordered pair of failures. It does not use package walk, which imports
// this one, and which keeps one first failure at a time.
func (e *Engine) replayPairs(newVisitor func() PairVisitor) []pairRow {
	rows := make([]pairRow, len(e.failures))
	tasks := (len(rows) + firstsAtOnce - 1) / firstsAtOnce
	states := make([][]*State, parallel.Workers(0, tasks))
	visitors := make([]PairVisitor, len(states))
	for i := 0; i < len(visitors) && newVisitor != nil; i++ {
		visitors[i] = newVisitor()
	}
	parallel.Each(len(states), tasks, func(worker, task int) {
		for len(states[worker]) <= firstsAtOnce {
			states[worker] = append(states[worker], e.NewState())
		}
		first := task * firstsAtOnce
		own := rows[first:min(first+firstsAtOnce, len(rows))]
		e.replayRows(first, own, states[worker][1:], states[worker][0], visitors[worker])
	})
	return rows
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
