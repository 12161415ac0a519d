package search

import (
	"slices"

	"simnet/plan/internal/problem"
)

// solution returns an incumbent in the problem's terms. Its second moves are worked out when they are needed.
func (in *instance) solution(best *incumbent) *problem.Solution {
	w := &tableWriter{in.Problem, in.large, *best.draft, make([]chunkRoute, len(best.chunks))}
	w.draft.chunks = slices.Clone(best.chunks)
	s := &problem.Solution{
		Demands: make([]problem.Choice, len(in.demands)), Capacity: best.needed, Excess: best.score.Excess, Writer: w,
	}
	d := -1
	for i, c := range best.chunks {
		if i == 0 || c.demand != best.chunks[i-1].demand {
			d++
		}
		w.routes[i].demand, w.draft.chunks[i].demand = d, nil
		s.Demands[d].Routes = append(s.Demands[d].Routes, problem.Route{
			Working: c.choice.Working, Backup: c.choice.Backup, Units: int(c.units) / c.demand.Slots,
		})
	}
	for failure, f := range in.merged {
		for _, m := range best.moves[alone(f)] {
			c, choice := &best.chunks[m.chunk], &s.Demands[w.routes[m.chunk].demand]
			choice.Moves = append(choice.Moves, problem.Move{
				First: int32(failure), Second: int32(failure), Path: m.path, Units: c.units / int32(c.demand.Slots),
			})
		}
	}
	for d := range s.Demands {
		s.Demands[d].Merge()
	}
	for i, c := range best.chunks {
		w.routes[i].route = slices.IndexFunc(s.Demands[w.routes[i].demand].Routes, func(r problem.Route) bool {
			return r.Working == c.choice.Working && r.Backup == c.choice.Backup
		})
	}
	return s
}

// draftOf returns a solution's working paths and first moves, in chunks of at most grain units.
func (in *instance) draftOf(s *problem.Solution, grain int) *draft {
	out := &draft{
		states: newStateSet(in).states[:alone(in.failures)], moves: make([][]move, alone(in.failures)),
		capacity: slices.Clone(s.Capacity), mayDrop: true,
	}
	for d, choice := range s.Demands {
		for _, part := range in.splitChoice(&in.demands[d], choice) {
			slots := int32(part.demand.Slots)
			most := int32(grain) / slots * slots
			part.units *= slots
			for left := part.units; left > 0; left -= most {
				for _, m := range part.firsts {
					f := alone(in.merged[m.First])
					out.moves[f] = append(out.moves[f], move{int32(len(out.chunks)), m.Path})
				}
				out.chunks = append(out.chunks, chunk{part.demand, min(left, most), part.choice})
			}
			out.excess += part.choice.Excess * float64(part.units)
		}
	}
	return out
}

// A part is some units with the same paths after every first failure.
type part struct {
	chunk
	firsts []problem.Move
}

func (in *instance) splitChoice(d *demand, choice problem.Choice) []part {
	var parts []part
	for _, r := range choice.Routes {
		pair := problem.Pair{Working: r.Working, Backup: r.Backup}
		taken := func(p problem.Pair) bool { return p.Working == r.Working && p.Backup == r.Backup }
		if i := slices.IndexFunc(d.choices, taken); i >= 0 {
			pair = d.choices[i]
		}
		parts = append(parts, part{chunk: chunk{d, int32(r.Units), pair}})
	}
	for _, m := range choice.Moves {
		// Of failures that count as one, the first speaks for all.
		if m.First != m.Second || slices.Index(in.merged, in.merged[m.First]) != int(m.First) {
			continue
		}
		f := in.merged[m.First]
		for i := 0; i < len(parts) && m.Units > 0; i++ {
			p := parts[i]
			working, standby := d.ownPaths(p.choice)
			moved := len(p.firsts) > 0 && p.firsts[len(p.firsts)-1].First == m.First
			if moved || !working.hitSet.has(f) || !standby.hitSet.has(f) ||
				!d.Reroutes && p.choice.Backup != int(m.Path) {
				continue
			}
			if p.units > m.Units {
				parts = append(parts, part{chunk{d, p.units - m.Units, p.choice}, slices.Clone(p.firsts)})
				parts[i].units = m.Units
			}
			parts[i].firsts = append(parts[i].firsts, m)
			m.Units -= parts[i].units
		}
	}
	return parts
}
