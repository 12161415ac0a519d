package problem

import (
	"slices"

	"simnet/plan"
)

// Plan writes a solution out as a plan, with no Origin.
func (p *Problem) Plan(s *Solution) *plan.Plan {
	out := &plan.Plan{
		Network: p.Network, Scheme: p.Scheme, Design: plan.Single,
		Capacity: s.Capacity, MaxPathKm: p.MaxPathKm, NodeDisjoint: p.NodeDisjoint,
	}
	if p.Dual {
		out.Design = plan.Dual
	}
	t := p.tablesOf(s)
	out.First, out.Second = t.First, t.Second
	used := make([]bool, t.FirstPath[len(s.Demands)])
	t.eachMove(func(m *plan.Move) { used[m.Path] = true })
	w, numbers := demandWriter{problem: p, out: out}, make([]int, 0, len(used))
	for d, choice := range s.Demands {
		if p.Network.Services != nil {
			out.Schemes = append(out.Schemes, p.Demands[d].Scheme)
		}
		w.writeRoutes(d, choice.Routes)
		if s.Writer == nil {
			w.writeMoves(choice.Moves)
		}
		for path, taken := range used[t.FirstPath[d]:t.FirstPath[d+1]] {
			if taken {
				w.number(path)
			}
		}
		numbers = append(numbers, w.numbers...)
	}
	t.eachMove(func(m *plan.Move) { m.Path = int32(numbers[m.Path]) })
	p.Admit(out)
	return out
}

// A demandWriter hands one demand's moves after another out to its routes. A solution counts units
// by path, and which of the units that a failure cuts takes which path changes no load.
type demandWriter struct {
	problem    *Problem
	out        *plan.Plan
	demand     *Demand
	routes     []Route
	firstRoute int
	// numbers maps a candidate to its place in the plan's paths, or to -1.
	numbers []int
	// cut counts, by route, the units that wait for a move.
	cut []int32
	// detours holds the moves of the first failure, with the demand's own numbers for routes and paths.
	detours []plan.Move
}

func (w *demandWriter) number(path int) int {
	if path == plan.NoBackup {
		return plan.NoBackup
	}
	if w.numbers[path] < 0 {
		w.numbers[path] = len(w.out.Paths)
		w.out.Paths = append(w.out.Paths, w.demand.Paths[path].Links)
	}
	return w.numbers[path]
}

func (w *demandWriter) writeRoutes(d int, routes []Route) {
	w.demand, w.routes, w.firstRoute = &w.problem.Demands[d], routes, len(w.out.Routes)
	w.numbers, w.cut = slices.Repeat([]int{-1}, len(w.demand.Paths)), make([]int32, len(routes))
	for _, r := range routes {
		w.out.Routes = append(w.out.Routes, plan.Route{
			Demand: d, Units: r.Units, Working: w.number(r.Working), Backup: w.number(r.Backup),
		})
	}
}

// isDown reports whether two failures cut every path that a route's units always hold.
func (w *demandWriter) isDown(r Route, f, g int32) bool {
	cuts := func(path int) bool { return w.demand.Paths[path].Hit(int(f)) || w.demand.Paths[path].Hit(int(g)) }
	return cuts(r.Working) && (!w.demand.OwnsBackup || r.Backup == plan.NoBackup || cuts(r.Backup))
}

func (w *demandWriter) writeMoves(moves []Move) {
	for len(moves) > 0 {
		f := moves[0].First
		after := leading(moves, func(m Move) bool { return m.First == f })
		moves = moves[len(after):]
		w.detours = w.detours[:0]
		if first := slices.IndexFunc(after, func(m Move) bool { return m.Second == f }); first >= 0 {
			w.deal(&w.out.First[f], leading(after[first:], func(m Move) bool { return m.Second == f }))
		}
		for len(after) > 0 {
			g := after[0].Second
			second := leading(after, func(m Move) bool { return m.Second == g })
			after = after[len(second):]
			if g != f {
				w.deal(&w.out.Second[f][g], second)
			}
		}
	}
}

func leading(moves []Move, keep func(Move) bool) []Move {
	n := 0
	for n < len(moves) && keep(moves[n]) {
		n++
	}
	return moves[:n]
}

// deal gives the moves of one state to the units that its last failure cuts.
func (w *demandWriter) deal(table *[]plan.Move, moves []Move) {
	f, g := moves[0].First, moves[0].Second
	for i, r := range w.routes {
		w.cut[i] = 0
		if w.isDown(r, f, g) && (f == g || !w.isDown(r, f, f)) {
			w.cut[i] = int32(r.Units)
		}
	}
	for _, m := range w.detours {
		if w.demand.Paths[m.Path].Hit(int(g)) {
			w.cut[m.Route] += m.Units
		}
	}
	for _, m := range moves {
		for i, r := range w.routes {
			units := min(m.Units, w.cut[i])
			if units == 0 || !w.demand.Reroutes && r.Backup != int(m.Path) {
				continue
			}
			w.cut[i] -= units
			m.Units -= units
			if f == g {
				w.detours = append(w.detours, plan.Move{Route: int32(i), Path: m.Path, Units: units})
			}
			*table = append(*table, plan.Move{
				Route: int32(w.firstRoute + i), Path: int32(w.number(int(m.Path))), Units: units,
			})
		}
	}
}
