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

func (s *search) firstPlan(ctx context.Context) {
	if s.best != noIncumbent && ctx.Err() != nil {
		s.lead = s.newLocalSearch(s.newLoadTable(0))
		return
	}
	s.cost = costAscent(s.instance, &s.allowed)
	a := newAnnealer(s.newLoadTable(0), s.opt.Goal, s.opt.Effort)
	for first := true; first || !a.finished() && !s.annealedEnough(a) && ctx.Err() == nil; first = false {
		bounding, work := s.earlyAscent(a), a.work/max(a.swept, 1)*3/4
		states := a.states
		s.sideBySide(func() { a.advance(ctx) }, func() {
			if bounding != nil {
				bounding.catchUp(states)
				bounding.advance(ctx, work)
			}
		})
		s.opt.Progress(problem.Unsolved, problem.Score{}, min(a.done, 1)/4)
	}
	s.lead, s.sweeps = s.newLocalSearch(a.loadTable), a.swept
	if s.Dual && s.opt.Goal != (problem.Goal{}) {
		s.aim = lessLoss
	}
	s.lead.setAim(s.aim)
	s.lead.record(ctx)
	if s.lead.pending != nil {
		s.lead.pending.hasty = ctx.Err() != nil
		s.lead.completePending(context.WithoutCancel(ctx))
	}
	s.best = s.lead.best
}

// The annealing of a large problem ends once its plan is within this share of the gap that is asked for.
const enoughGapShare = 0.2

func (s *search) annealedEnough(a *annealer) bool {
	return s.large && !a.mayDrop() && !s.Limited() && len(s.cost.inequalities) > 0 && !math.IsInf(s.opt.Gap, 1) &&
		a.cost <= (1+enoughGapShare*s.opt.Gap)*s.cost.bound()
}

// earlyAscent returns the bound that the second worker raises during the annealer's next sweep, or nil.
func (s *search) earlyAscent(a *annealer) *ascent {
	gap, waits := s.opt.Gap, 2
	if s.large {
		gap, waits = enoughGapShare*gap, 1
	}
	switch {
	// The first sweeps find most of the states.
	case s.opt.NoBound || a.swept < waits && s.hasSecondFailures():
		return nil
	case s.opt.Goal.MaxCapacity == 0:
		if len(s.cost.inequalities) > 0 && a.cost <= (1+gap)*s.cost.bound() {
			return nil
		}
		return s.cost
	case s.hasSecondFailures() && s.opt.Effort >= 1:
		return s.lossAscent()
	}
	return nil
}
