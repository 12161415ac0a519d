package search

import (
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"simnet/network"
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

// A bridge that is priced in the normal state alone must still count in the bound, and only once.
func TestOnlyABridgeUnderStubReleaseIsPricedOnce(t *testing.T) {
	n := randomNetwork(rand.New(rand.NewPCG(1, 3)), 8, 2, 12)
	bridge, spur := len(n.Links), len(n.Nodes)
	n.Nodes = append(n.Nodes, network.Node{Name: "spur"})
	n.Links = append(n.Links, network.Link{ID: "bridge", From: 0, To: spur, Km: 100})
	n.Demands = append(n.Demands, network.Demand{From: 4, To: spur, Units: 9})
	n.Services = append(n.Services, network.Service{ID: "over the bridge"})
	for _, scheme := range []plan.Scheme{plan.RerouteStub, plan.Reroute, plan.Shared} {
		spec := problem.Spec{Scheme: scheme, Dual: true, Weights: problem.Counting(len(n.Failures()))}
		p, err := problem.New(t.Context(), n, spec)
		if err != nil {
			t.Fatal(err)
		}
		found := searchAsLarge(t.Context(), p, Options{Gap: 0.05, Effort: testEffort})
		replay(t, p, found.Best)
		if rising := newInstance(p).rising.has(bridge); rising != (found.Best.Capacity[bridge] > 9) {
			t.Errorf("%s: rising is %t, and 9 units take %d channels", scheme, rising, found.Best.Capacity[bridge])
		}
		if cost := p.Score(found.Best).Cost; problem.Exceeds(found.Bound.Cost, cost) || cost > 1.05*found.Bound.Cost {
			t.Errorf("%s: the cost is %g and its bound %g", scheme, cost, found.Bound.Cost)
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
