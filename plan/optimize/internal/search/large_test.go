package search

import (
	"context"
	"reflect"
	"slices"
	"testing"

	"simnet/plan"
	"simnet/plan/internal/problem"
)

// searchAsLarge takes the short cuts of a large problem on one of any size.
func searchAsLarge(ctx context.Context, p *problem.Problem, opt Options) problem.Outcome {
	in := newInstance(p)
	in.large = true
	return in.search(ctx, opt)
}

func TestShortCutsKeepPlansWholeAndBoundsTrue(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for seed := range 6 {
		p, _ := randomProblem(t, seed, 24+seed, 4+seed, 25)
		opt := Options{Gap: 0.01, Effort: testEffort}
		usual, short := Run(t.Context(), p, opt), searchAsLarge(t.Context(), p, opt)
		for _, s := range []*problem.Solution{short.Best, searchAsLarge(stopped, p, opt).Best} {
			if loss := replay(t, p, s); loss != p.Floor {
				t.Errorf("seed %d: the plan loses %g, and the least is %g", seed, loss, p.Floor)
			}
		}
		cost, usualCost := p.Score(short.Best).Cost, p.Score(usual.Best).Cost
		if problem.Exceeds(short.Bound.Cost, min(cost, usualCost)) || cost > 1.05*usualCost {
			t.Errorf("seed %d: the cost is %g and its bound %g; the usual search gives %g",
				seed, cost, short.Bound.Cost, usualCost)
		}
		opt.Goal.MaxCapacity = channels(short.Best) * 19 / 20
		tight := searchAsLarge(t.Context(), p, opt).Best
		if loss := replay(t, p, tight); loss != p.Floor+tight.Excess || !p.Fits(opt.Goal, tight.Capacity) {
			t.Errorf("seed %d: %d channels of %d lose %g; the search says %g",
				seed, channels(tight), opt.Goal.MaxCapacity, loss, p.Floor+tight.Excess)
		}
	}
}

func TestWorkersDoNotChangeThePlan(t *testing.T) {
	p, _ := randomProblem(t, 4, 50, 14, 60)
	for _, search := range []func(context.Context, *problem.Problem, Options) problem.Outcome{Run, searchAsLarge} {
		var plans []*plan.Plan
		for _, p.Jobs = range []int{1, 3} {
			if workers := newInstance(p).workers(); workers != p.Jobs {
				t.Fatalf("%d jobs have %d workers", p.Jobs, workers)
			}
			found := search(t.Context(), p, Options{Gap: 0.1, Effort: testEffort, Jobs: p.Jobs})
			plans = append(plans, p.Plan(found.Best))
		}
		if !reflect.DeepEqual(plans[0], plans[1]) {
			t.Error("one job and three give different plans")
		}
	}
}

func TestEqualTablesAreOneSlice(t *testing.T) {
	p, _ := randomProblem(t, 2, 24, 6, 20)
	out := p.Plan(Run(t.Context(), p, Options{Gap: 0.1, Effort: testEffort}).Best)
	repeats := 0
	for f, row := range out.Second {
		for g, moves := range row {
			if len(moves) == 0 || !slices.Equal(moves, out.First[g]) {
				continue
			}
			repeats++
			if &moves[0] != &out.First[g][0] {
				t.Fatalf("the table of %d then %d is a copy of the first table", f, g)
			}
		}
	}
	if repeats == 0 {
		t.Error("no second table repeats a first one")
	}
}

// A solver is given the moves by demand, and its solution is written out by other code.
func TestListedMovesGiveAPlanOfTheSameLoss(t *testing.T) {
	for seed := range 6 {
		p, _ := randomProblem(t, seed, 12, 5, 15)
		s := Run(t.Context(), p, Options{Gap: 0.1, Effort: testEffort}).Best
		if loss := replay(t, p, &problem.Solution{Demands: p.Choices(s), Capacity: s.Capacity}); loss != p.Floor {
			t.Errorf("seed %d: the plan loses %g, and the least is %g", seed, loss, p.Floor)
		}
	}
}
