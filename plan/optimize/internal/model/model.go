// Package model holds the mixed-integer models of Schupke and Prinz (their Figures 6 to 9) and the
// ways to solve them. Rows carry the paper's equation numbers.
//
// A variable that the paper's constraints fix at zero, by (23), (24) or an empty sum, is left out.
// So is a row that nothing could violate.
package model

import (
	"context"
	"math"
	"slices"

	"simnet/internal/solver/milp"
	"simnet/plan/internal/problem"
)

// A depth is the number of failures that a model plans for.
type depth int

const (
	workingOnly depth = iota
	firstFailures
	secondFailures
)

func depthOf(p *problem.Problem) depth {
	if p.Dual {
		return secondFailures
	}
	return firstFailures
}

// A formulation is a model together with the meaning of its variables.
type formulation struct {
	milp.Model
	p     *problem.Problem
	depth depth
	// stopped reports whether the context has ended, which leaves the model incomplete.
	stopped func() bool
	// literal keeps the loss that no plan avoids, as the paper's L does, and leaves E real.
	literal bool

	routes   [][]routeVar // by demand
	moves    [][]moveVar
	capacity []milp.Var // E
	// derived lists, in an order in which they can be worked out, the variables that the routes and moves determine.
	derived []derivation
	// loss is the excess, or in a literal model the whole loss.
	loss, cost milp.Sum
}

type routeVar struct {
	milp.Var
	working, backup int
}

type moveVar struct {
	milp.Var
	first, second, path int
}

// A derivation makes a variable the greatest of some sums, and zero.
type derivation struct {
	milp.Var
	sums []milp.Sum
	// indicator makes it 1 instead, if that is above zero.
	indicator bool
}

func formulate(ctx context.Context, p *problem.Problem, depth depth, literal bool) *formulation {
	m := &formulation{
		p: p, depth: depth, literal: literal, routes: make([][]routeVar, len(p.Demands)),
		moves: make([][]moveVar, len(p.Demands)),
	}
	m.stopped = func() bool { return ctx.Err() != nil }
	for d := range p.Demands {
		m.choicesCarryDemand(d)
		if depth == secondFailures {
			m.lossOfChoices(d)
		}
	}
	m.diverseWorkingPaths()
	if p.Tabled() {
		m.workingAndSpare(m.sparePool())
	} else {
		m.dedicatedCapacity()
	}
	return m
}

// define adds a variable, and the row that makes it equal to a sum.
func (m *formulation) define(row, name milp.Name, sum milp.Sum) milp.Var {
	v := m.Real(name)
	m.Equal(row, slices.Clip(sum).Plus(-1, v), 0)
	m.derived = append(m.derived, derivation{Var: v, sums: []milp.Sum{sum}})
	return v
}

// linkCapacity adds E and its limit (6), and the second sum of (7), (12) and (16).
func (m *formulation) linkCapacity(row string, e int, channels milp.Sum) {
	v := m.define(milp.N(row, e), milp.N("E:e", e), channels)
	// Knowing that the cost moves in whole channels lets a solver round its bound up.
	m.Columns[v].Integer = !m.literal
	if limit := m.p.Limit[e]; limit < problem.NoLimit {
		m.AtMost(milp.N("eq6:e", e), milp.Sum{}.Plus(1, v), float64(limit))
	}
	m.capacity, m.cost = append(m.capacity, v), m.cost.Plus(m.p.Cost[e], v)
}

func (m *formulation) newMove(name milp.Name, d, first, second, path int) milp.Var {
	v := m.Integer(name)
	m.moves[d] = append(m.moves[d], moveVar{v, first, second, path})
	return v
}

// point returns the values of all variables at a solution.
func (m *formulation) point(s *problem.Solution) []float64 {
	values := make([]float64, len(m.Columns))
	for d, choice := range m.p.Choices(s) {
		units := map[[3]int]int{}
		for _, r := range choice.Routes {
			units[[3]int{-1, r.Working, r.Backup}] = r.Units
		}
		for _, move := range choice.Moves {
			units[[3]int{int(move.First), int(move.Second), int(move.Path)}] = int(move.Units)
		}
		for _, r := range m.routes[d] {
			values[r.Var] = float64(units[[3]int{-1, r.working, r.backup}])
		}
		for _, move := range m.moves[d] {
			values[move.Var] = float64(units[[3]int{move.first, move.second, move.path}])
		}
	}
	m.derive(values)
	return values
}

func (m *formulation) derive(values []float64) {
	for _, d := range m.derived {
		values[d.Var] = 0
		for _, sum := range d.sums {
			values[d.Var] = max(values[d.Var], sum.At(values))
		}
		if d.indicator {
			values[d.Var] = min(values[d.Var], 1)
		}
	}
}

// solution reads a solver's point. It works out the capacities anew, since a point that is not
// optimal may hold more than its routes need.
func (m *formulation) solution(point []float64) *problem.Solution {
	values := make([]float64, len(point))
	for v, x := range point {
		values[v] = math.Round(x)
	}
	m.derive(values)
	s := &problem.Solution{Demands: make([]problem.Choice, len(m.routes)), Excess: m.loss.At(values)}
	for d := range s.Demands {
		choice := &s.Demands[d]
		for _, r := range m.routes[d] {
			if units := int(values[r.Var]); units > 0 {
				choice.Routes = append(choice.Routes, problem.Route{Working: r.working, Backup: r.backup, Units: units})
			}
		}
		for _, move := range m.moves[d] {
			if units := int32(values[move.Var]); units > 0 {
				choice.Moves = append(choice.Moves, problem.Move{
					First: int32(move.first), Second: int32(move.second), Path: int32(move.path), Units: units,
				})
			}
		}
		choice.Merge()
	}
	for _, v := range m.capacity {
		s.Capacity = append(s.Capacity, int(values[v]))
	}
	return s
}

// Entries estimates the non-zero coefficients of a problem's model, which set its time and memory.
func Entries(p *problem.Problem) float64 {
	entries := 0.0
	for _, d := range p.Demands {
		hops, hit := 0.0, map[int]bool{}
		for _, path := range d.Paths {
			hops += float64(len(path.Links))
			for _, f := range path.Hits {
				hit[f] = true
			}
		}
		states := 1.0
		if d.SharesSpare {
			states = float64(len(hit))
		}
		if d.SharesSpare && p.Dual {
			states *= float64(len(p.Failures))
		}
		entries += hops*states*1.5 + float64(3*len(d.Pairs))
	}
	return entries
}
