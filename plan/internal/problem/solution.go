package problem

import (
	"cmp"
	"math"
	"slices"
)

// A Solution gives values to the paper's variables.
type Solution struct {
	Demands  []Choice
	Capacity []int
	Excess   float64
	// Writer, unless nil, has all of the moves. Demands then list only those after a first failure.
	Writer TableWriter
}

// A Choice is one demand's part of a solution.
type Choice struct {
	Routes []Route
	Moves  []Move
}

// A Route is P or P': the units on a working path, with its backup or plan.NoBackup.
type Route struct{ Working, Backup, Units int }

// A Move is R or R' (under shared protection, a backup in use): the units that take Path when
// Second follows First, or, if the two are equal, when that one fails.
type Move struct{ First, Second, Path, Units int32 }

// Merge sorts the routes and moves, and joins those that differ only in their units.
func (c *Choice) Merge() {
	c.Routes = merge(c.Routes, func(a, b Route) int { return cmp.Or(a.Working-b.Working, a.Backup-b.Backup) },
		func(into *Route, r Route) { into.Units += r.Units })
	c.Moves = merge(c.Moves,
		func(a, b Move) int { return int(cmp.Or(a.First-b.First, a.Second-b.Second, a.Path-b.Path)) },
		func(into *Move, m Move) { into.Units += m.Units })
}

func merge[T any](items []T, compare func(a, b T) int, join func(into *T, item T)) []T {
	slices.SortFunc(items, compare)
	out := items[:0]
	for _, item := range items {
		if last := len(out) - 1; last >= 0 && compare(out[last], item) == 0 {
			join(&out[last], item)
		} else {
			out = append(out, item)
		}
	}
	return out
}

// A Goal is a point of the trade between loss and capacity. With neither field set it is the
// paper's: the least loss, then the least cost.
type Goal struct {
	// MaxCapacity limits the channels of all links together. Zero means no limit.
	MaxCapacity int
	// Enough is an excess below which less is no better, so that only cost counts.
	Enough float64
}

// A Score is what a goal sees of a solution.
type Score struct{ Excess, Cost float64 }

// Unsolved is the score of having no solution.
var Unsolved = Score{math.Inf(1), math.Inf(1)}

// Better reports whether a meets the goal better than b.
func (g Goal) Better(a, b Score) bool {
	x, y := max(a.Excess, g.Enough), max(b.Excess, g.Enough)
	if Exceeds(x, y) || Exceeds(y, x) {
		return x < y
	}
	return Exceeds(b.Cost, a.Cost)
}

// An Outcome is a planner's best solution, which may be nil, and what it proved.
type Outcome struct {
	Best *Solution
	// Bound.Excess holds for every plan; Bound.Cost for those that lose no more than Best, or than
	// the goal's Enough.
	Bound Score
	// Infeasible says that no plan exists.
	Infeasible bool
	// Prices says, by link and on no set scale, what a channel is worth above its cost because the
	// link has a limit. It may be nil.
	Prices []float64
}

// Score returns a solution's score, or Unsolved for nil.
func (p *Problem) Score(s *Solution) Score {
	if s == nil {
		return Unsolved
	}
	return Score{s.Excess, p.CostOf(s.Capacity) + p.equipmentOf(s)}
}

// Proven reports, for loss and for cost, whether the bound shows that no plan scores better.
func (p *Problem) Proven(goal Goal, score, bound Score) (loss, cost bool) {
	excessBound := max(p.RoundUpExcess(bound.Excess), goal.Enough)
	return !Exceeds(score.Excess, excessBound), !Exceeds(score.Cost, p.RoundUpCost(bound.Cost))
}

// LossClosed reports whether a planner may stop lowering the loss. The gap never trades loss away,
// unless the user has done so by setting a budget.
func (p *Problem) LossClosed(goal Goal, score, bound Score, gap float64) bool {
	proven, _ := p.Proven(goal, score, bound)
	return proven || goal.MaxCapacity > 0 && p.Floor+score.Excess <= (1+gap)*(p.Floor+bound.Excess)
}

// Closed reports whether a planner may stop.
func (p *Problem) Closed(goal Goal, score, bound Score, gap float64) bool {
	_, proven := p.Proven(goal, score, bound)
	return score != Unsolved && p.LossClosed(goal, score, bound, gap) && (proven || score.Cost <= (1+gap)*bound.Cost)
}

// SingleDesign returns the problem without second failures. It has a plan if and only if p has.
func (p *Problem) SingleDesign() *Problem {
	single := *p
	single.Dual = false
	single.Demands = slices.Clone(p.Demands)
	for d, demand := range p.Demands {
		single.Demands[d].Pairs = slices.Clone(demand.Pairs)
		single.Demands[d].clearExcess()
	}
	return &single
}

// Fits reports whether the channels respect the links' limits and the goal's budget.
func (p *Problem) Fits(goal Goal, capacity []int) bool {
	total := 0
	for e, channels := range capacity {
		total += channels
		if channels > p.Limit[e] {
			return false
		}
	}
	return goal.MaxCapacity == 0 || total <= goal.MaxCapacity
}
