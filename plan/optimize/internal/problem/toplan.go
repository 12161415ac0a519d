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
	if p.Tabled() {
		out.First = make([][]plan.Move, len(p.Failures))
	}
	if p.Tabled() && p.Dual {
		out.Second = make([][][]plan.Move, len(p.Failures))
		for f := range out.Second {
			out.Second[f] = make([][]plan.Move, len(p.Failures))
		}
	}
	for d, choice := range s.Demands {
		w := demandWriter{problem: p, out: out, demand: &p.Demands[d], routes: choice.Routes, firstRoute: len(out.Routes), numbers: map[int]int{}}
		w.writeRoutes(d)
		w.writeMoves(choice.Moves)
	}
	return out
}

// A demandWriter hands a demand's moves out to its routes. A solution counts units by path, and
// which of the units that a failure cuts takes which path changes no load.
type demandWriter struct {
	problem    *Problem
	out        *plan.Plan
	demand     *Demand
	routes     []Route
	firstRoute int
	// numbers maps a candidate to its place in the plan's paths.
	numbers map[int]int
}

// A share is some units of one of the demand's routes, on a candidate path.
type share struct{ route, path, units int }

func (w *demandWriter) number(path int) int {
	if path == plan.NoBackup {
		return plan.NoBackup
	}
	if _, known := w.numbers[path]; !known {
		w.numbers[path] = len(w.out.Paths)
		w.out.Paths = append(w.out.Paths, w.demand.Paths[path].Links)
	}
	return w.numbers[path]
}

func (w *demandWriter) writeRoutes(d int) {
	for _, r := range w.routes {
		w.out.Routes = append(w.out.Routes, plan.Route{Demand: d, Units: r.Units, Working: w.number(r.Working), Backup: w.number(r.Backup)})
		if r.Backup == plan.NoBackup {
			continue
		}
		for _, failure := range w.demand.SharedGroups(r.Working, r.Backup) {
			if exposure := (plan.Exposure{Demand: d, Group: failure - len(w.problem.Cost)}); !slices.Contains(w.out.Exposed, exposure) {
				w.out.Exposed = append(w.out.Exposed, exposure)
			}
		}
	}
}

func (w *demandWriter) writeMoves(moves []Move) {
	working := make([]share, len(w.routes))
	for i, r := range w.routes {
		working[i] = share{i, r.Working, r.Units}
	}
	for len(moves) > 0 {
		f := moves[0].First
		after := leading(moves, func(m Move) bool { return m.First == f })
		moves = moves[len(after):]
		first := slices.DeleteFunc(slices.Clone(after), func(m Move) bool { return m.Second != f })
		live := w.deal(&w.out.First[f], working, int(f), first)
		for _, s := range working {
			if !w.demand.Paths[s.path].Hit(int(f)) {
				live = append(live, s)
			}
		}
		for len(after) > 0 {
			g := after[0].Second
			second := leading(after, func(m Move) bool { return m.Second == g })
			if after = after[len(second):]; g != f {
				w.deal(&w.out.Second[f][g], live, int(g), second)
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

// deal gives the moves to the live units that the failure cuts, and returns where they went.
func (w *demandWriter) deal(table *[]plan.Move, live []share, failure int, moves []Move) []share {
	cut := make([]int, len(w.routes))
	for _, s := range live {
		if w.demand.Paths[s.path].Hit(failure) {
			cut[s.route] += s.units
		}
	}
	var moved []share
	for _, m := range moves {
		left := int(m.Units)
		for i, r := range w.routes {
			units := min(left, cut[i])
			if units == 0 || w.problem.Scheme == plan.Shared && r.Backup != int(m.Path) {
				continue
			}
			left, cut[i] = left-units, cut[i]-units
			moved = append(moved, share{i, int(m.Path), units})
			*table = append(*table, plan.Move{Route: int32(w.firstRoute + i), Path: int32(w.number(int(m.Path))), Units: int32(units)})
		}
	}
	return moved
}
