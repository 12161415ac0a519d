package search

import (
	"math/bits"
	"slices"

	"simnet/internal/parallel"
	"simnet/plan"
	"simnet/plan/internal/problem"
)

// A tableWriter completes a draft once more when its plan is written out, and keeps the moves this time.
// It outlives the search, so it does not hold on to the instance, which takes far more memory than time to make.
type tableWriter struct {
	problem *problem.Problem
	large   bool
	// The chunks of the draft have no demands.
	draft draft
	// routes gives each chunk's demand, and its route among the demand's.
	routes []chunkRoute
}

type chunkRoute struct{ demand, route int }

// WriteTables writes the moves in the problem's own numbering of failures.
func (w *tableWriter) WriteTables(t *problem.Tables) {
	in, from := newInstance(w.problem), w.draft
	in.large, from.chunks = w.large, slices.Clone(from.chunks)
	for i, r := range w.routes {
		from.chunks[i].demand = &in.demands[r.demand]
	}
	first, lister := make([][]plan.Move, in.failures), w.newLister(t)
	for f := range first {
		first[f] = t.Share(lister.list(from.moves[alone(f)]))
	}
	alike := make([][]int, in.failures)
	for failure, f := range in.merged {
		t.First[failure] = first[f]
		alike[f] = append(alike[f], failure)
	}
	if t.Second == nil {
		return
	}
	listers, kept := make([]*moveLister, in.workers()), from.numbers(in.failures)
	completers := newCompleters(in, &from)
	parallel.Each(len(listers), in.failures, func(worker, f int) {
		if listers[worker] == nil {
			listers[worker] = w.newLister(t)
		}
		row := make([][]plan.Move, in.failures)
		from.eachSecond(f, in.failures, kept[f], func(s state, number int32) {
			moves := from.moves[number]
			if number == 0 {
				moves = completers[worker].solve(s)
			}
			list := listers[worker].list(moves)
			row[s.second] = first[s.second]
			if !slices.Equal(list, first[s.second]) {
				row[s.second] = t.Share(list)
			}
		})
		for _, failure := range alike[f] {
			for second, g := range in.merged {
				t.Second[failure][second] = row[g]
			}
		}
	})
}

// A moveLister turns the moves of chunks into a plan's: by route and path, and with equal ones joined.
type moveLister struct {
	// chunks holds each chunk's route and units, and the number of its demand's first path.
	chunks []plan.Move
	moved  bitset
	paths  []int32
	listed []plan.Move
}

func (w *tableWriter) newLister(t *problem.Tables) *moveLister {
	l := &moveLister{moved: newBitset(len(w.routes)), paths: make([]int32, len(w.routes))}
	for i, r := range w.routes {
		l.chunks = append(l.chunks, plan.Move{
			Route: t.FirstRoute[r.demand] + int32(r.route), Path: t.FirstPath[r.demand],
			Units: w.draft.chunks[i].units / int32(w.problem.Demands[r.demand].Slots),
		})
	}
	return l
}

// list returns a list that is good until the next call.
func (l *moveLister) list(moves []move) []plan.Move {
	for _, m := range moves {
		if m.path != dropped {
			l.moved.add(int(m.chunk))
			l.paths[m.chunk] = m.path
		}
	}
	l.listed = l.listed[:0]
	for w, word := range l.moved {
		for ; word != 0; word &= word - 1 {
			i := w*64 + bits.TrailingZeros64(word)
			m := l.chunks[i]
			m.Path += l.paths[i]
			l.insert(m)
		}
	}
	clear(l.moved)
	return l.listed
}

// insert adds a move whose demand comes no earlier than any other's.
func (l *moveLister) insert(m plan.Move) {
	l.listed = append(l.listed, m)
	for at := len(l.listed) - 1; at > 0; at-- {
		before := &l.listed[at-1]
		switch {
		case before.Route < m.Route || before.Route == m.Route && before.Path < m.Path:
			return
		case before.Route == m.Route && before.Path == m.Path:
			before.Units += m.Units
			l.listed = slices.Delete(l.listed, at, at+1)
			return
		}
		l.listed[at], *before = *before, m
	}
}
