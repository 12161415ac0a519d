package search

import (
	"context"
	"math"

	"simnet/plan/internal/problem"
)

// findFallback looks for any plan that fits. Second failures can always be given up, so it is
// enough to look among the single designs, which is quick.
func (s *search) findFallback(ctx context.Context) bool {
	opt := s.opt
	opt.Goal.Enough, opt.Gap, opt.Progress = 0, math.Inf(1), func(_, _ problem.Score, _ float64) {}
	single := newSearch(newInstance(s.SingleDesign()), opt, s.grain)
	single.run(ctx)
	if single.best == noIncumbent {
		s.infeasible, s.fit = single.infeasible, single.fit
		return false
	}
	s.startFrom(ctx, single.solution(single.best))
	return true
}

// startFrom makes a plan from a solution's working paths, first moves and capacity. There must be
// one to keep, so the context does not stop it.
func (s *search) startFrom(ctx context.Context, start *problem.Solution) {
	d := s.draftOf(start, s.grain)
	s.best = s.complete(ctx, d).incumbent
	if s.best == noIncumbent {
		d.hasty = true
		s.best = s.complete(context.WithoutCancel(ctx), d).incumbent
	}
}

// The annealing of a large problem ends once its cost is within this share of the gap of the bound.
const nearShare = 0.25

// costWithin reports whether the ascent has shown a cost to be at most some share above the least.
func (s *search) costWithin(cost, share float64) bool {
	return len(s.cost.inequalities) > 0 && cost <= (1+share)*s.cost.bound()
}

func (s *search) firstPlan(ctx context.Context) {
	if s.best != noIncumbent && ctx.Err() != nil {
		s.lead = s.newLocalSearch(s.newLoadTable(0))
		return
	}
	s.cost = costAscent(s.instance, &s.allowed)
	a := newAnnealer(s.newLoadTable(0), s.opt.Goal, s.opt.Effort)
	for first := true; first || !a.finished() && ctx.Err() == nil; first = false {
		s.besideAscent(ctx, a, func() { a.advance(ctx) })
		a.nearBound = a.repairs() && s.costWithin(a.cost, nearShare*s.opt.Gap)
	}
	repaired := a.repairs() && s.repair(ctx, a)
	s.lead, s.sweeps = s.newLocalSearch(a.loadTable), a.swept
	if s.Dual && s.opt.Goal != (problem.Goal{}) {
		s.aim = lessLoss
	}
	s.lead.setAim(s.aim)
	if !repaired {
		s.lead.record(ctx)
	}
	if s.lead.pending != nil {
		s.lead.pending.hasty = ctx.Err() != nil
		s.lead.completePending(context.WithoutCancel(ctx))
	}
	s.best = s.lead.best
}

// besideAscent does a step of the annealer while the second worker raises a bound.
func (s *search) besideAscent(ctx context.Context, a *annealer, step func()) {
	bounding, work, states := s.earlyAscent(a), a.work/max(a.swept, 1)*3/4, a.states
	repairing := a.finished()
	if a.revises() {
		work = 0 // one round, which takes as long as a sweep
	}
	s.sideBySide(step, func() {
		if bounding == nil {
			return
		}
		bounding.catchUp(states)
		bounding.advance(ctx, work)
		// A repair may be the last step, so the bound must be up to date.
		if repairing && bounding.swept%meanEvery != 0 {
			bounding.evaluateMean(ctx)
		}
	})
	s.opt.Progress(problem.Unsolved, problem.Score{}, min(a.done, 1)/4)
}

// repair ends the annealing of a large problem, and reports whether that gave a plan. It goes on until the
// states that are not kept add next to nothing to the cost.
func (s *search) repair(ctx context.Context, a *annealer) (found bool) {
	const mostRepairs, gapShare = 4, 0.1
	goodEnough := func(c *incumbent) bool {
		return s.CostOf(c.needed) <= (1+gapShare*min(s.opt.Gap, 1))*s.CostOf(c.capacity)
	}
	for i := 0; i < mostRepairs && ctx.Err() == nil; i++ {
		var completed *incumbent
		s.besideAscent(ctx, a, func() { completed = a.repair(ctx, goodEnough) })
		if completed == noIncumbent {
			break
		}
		found = true
		if s.opt.Goal.Better(completed.score, s.best.score) {
			s.best = completed
		}
		if goodEnough(completed) {
			break
		}
	}
	return found
}

// earlyAscent returns the bound that the second worker raises during the annealer's next sweep, or nil.
func (s *search) earlyAscent(a *annealer) *ascent {
	// The first sweeps find most of the states.
	findingStates := a.swept == 0 || a.swept == 1 && !a.revises()
	switch {
	case s.opt.NoBound || findingStates && s.hasSecondFailures():
		return nil
	case s.opt.Goal.MaxCapacity == 0:
		if s.costWithin(a.cost, s.opt.Gap) {
			return nil
		}
		return s.cost
	case s.hasSecondFailures() && s.opt.Effort >= 1:
		return s.lossAscent()
	}
	return nil
}
