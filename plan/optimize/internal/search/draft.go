package search

import (
	"cmp"
	"context"
	"slices"

	"simnet/internal/parallel"
	"simnet/plan/internal/problem"
)

// statesPerLink limits how many of the states that overfill one link are kept at a time.
const statesPerLink = 8

// A draft is a plan for the kept states. A completer gives the rest. It is never changed.
type draft struct {
	chunks []chunk
	states []state
	moves  [][]move // by state
	// capacity covers the kept states, and excess is their part of the loss.
	capacity []int
	excess   float64
	// mayDrop says that units are dropped where the other states do not fit. If not, channels are added.
	mayDrop bool
	// hasty says that the completer need not negotiate, since the time is up.
	hasty bool
}

// An incumbent is a draft that has been completed, and fits.
type incumbent struct {
	*draft
	// needed is the capacity for all states.
	needed []int
	score  problem.Score
}

var noIncumbent = &incumbent{score: problem.Unsolved}

// view returns the table as a draft that is good until the table changes.
func (l *loadTable) view(capacity []int) *draft {
	return &draft{chunks: l.chunks, states: l.states, moves: l.moves, capacity: capacity, excess: l.excess}
}

func (d *draft) clone() *draft {
	clone, count := *d, 0
	for _, moves := range d.moves {
		count += len(moves)
	}
	all := make([]move, 0, count)
	clone.chunks, clone.moves = slices.Clone(d.chunks), make([][]move, len(d.moves))
	for s, moves := range d.moves {
		all = append(all, moves...)
		clone.moves[s] = all[len(all)-len(moves):]
	}
	return &clone
}

// numbers returns, for each first failure, the numbers of the kept pairs that begin with it.
func (d *draft) numbers(failures int) [][]int32 {
	beginning := make([][]int32, failures)
	for s := alone(failures); s < len(d.states); s++ {
		beginning[d.states[s].first] = append(beginning[d.states[s].first], int32(s))
	}
	return beginning
}

// eachSecond visits every state of two failures that begins with f, given the kept ones among them.
// The number of one that is not kept is 0.
func (d *draft) eachSecond(f, failures int, kept []int32, visit func(s state, number int32)) {
	number := make([]int32, failures)
	for _, s := range kept {
		number[d.states[s].second] = s
	}
	for g := range failures {
		if g != f {
			visit(state{int32(f), int32(g)}, number[g])
		}
	}
}

// A violation is a link that a state overfills.
type violation struct {
	state
	link, short int32
	// size is the channels that it is short of, or the weight of the units that were dropped for it.
	size float32
}

// A verdict is what a completer makes of a draft.
type verdict struct {
	*incumbent
	violations []violation
	work       int
}

// complete solves every state that the draft does not keep. It returns no incumbent if the context ends.
func (in *instance) complete(ctx context.Context, d *draft) verdict {
	return in.completeSome(ctx, d, func(state) bool { return true })
}

// completeSome solves the wanted ones among them. Unless that is all, the incumbent may not fit the rest.
func (in *instance) completeSome(ctx context.Context, d *draft, wanted func(state) bool) verdict {
	v := verdict{incumbent: &incumbent{d, slices.Clone(d.capacity), problem.Score{Excess: d.excess}}}
	if !in.isComplete(d.states) {
		completers, kept := newCompleters(in, d), d.numbers(in.failures)
		rows := make([]findings, in.failures)
		err := parallel.For(ctx, len(completers), in.failures, func(worker, f int) error {
			d.eachSecond(f, in.failures, kept[f], func(s state, number int32) {
				if number == 0 && wanted(s) {
					rows[f].judge(completers[worker], s)
				}
			})
			return nil
		})
		if err != nil {
			return verdict{incumbent: noIncumbent}
		}
		for _, row := range rows {
			v.add(row)
		}
		for _, c := range completers {
			v.work += c.work
		}
	}
	v.score.Cost = in.CostOf(v.needed) + in.equipmentOf(d.chunks)
	return v
}

// findings are what a completer found in the states of one first failure.
type findings struct {
	violations []violation
	excess     float64
}

func (v *verdict) add(row findings) {
	v.score.Excess += row.excess
	v.violations = append(v.violations, row.violations...)
	for _, found := range row.violations {
		v.needed[found.link] = max(v.needed[found.link], v.capacity[found.link]+int(found.short))
	}
}

func (row *findings) judge(c *completer, s state) {
	moves := c.solve(s)
	if len(c.overfull) == 0 {
		return
	}
	lost := 0.0
	for _, m := range moves {
		if ch := &c.chunks[m.chunk]; m.path == dropped {
			lost += c.lossWeight(ch.demand, s) * float64(ch.units)
		}
	}
	row.excess += lost
	for _, e := range c.overfull {
		short := -c.free[e]
		row.violations = append(row.violations, violation{s, int32(e), short, max(float32(lost), float32(short))})
	}
}

// worstByLink returns, worst first, the states that are among the few that overfill some link most.
func worstByLink(violations []violation, links, few int) []state {
	// Each link's worst so far, as places in violations. Of equals, the earlier is the worse.
	places := make([][]int, links)
	worse := func(a, b int) int { return cmp.Or(cmp.Compare(violations[b].size, violations[a].size), a-b) }
	for i, v := range violations {
		if list := places[v.link]; len(list) < few || v.size > violations[list[few-1]].size {
			at, _ := slices.BinarySearchFunc(list, i, worse)
			places[v.link] = slices.Insert(list[:min(len(list), few-1)], at, i)
		}
	}
	var worst []state
	picked := map[state]bool{}
	for _, i := range slices.SortedFunc(slices.Values(slices.Concat(places...)), worse) {
		if s := violations[i].state; !picked[s] {
			picked[s], worst = true, append(worst, s)
		}
	}
	return worst
}

// worstStates picks the states to keep next: for each link those that overfill it most.
func (set *stateSet) worstStates(violations []violation) []state {
	worst := worstByLink(violations, set.links, statesPerLink)
	room := (mostCells+set.links-1)/set.links - len(set.states)
	worst = worst[:max(min(len(worst), room), 0)]
	slices.SortFunc(worst, func(a, b state) int { return int(cmp.Or(a.first-b.first, a.second-b.second)) })
	return worst
}
