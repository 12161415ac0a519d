package optimize_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/network"
	"simnet/plan"
	"simnet/plan/optimize"
	"simnet/plan/optimize/internal/refine"
	"simnet/reliability"
)

// crowdedPlan has channels for single failures only, and second tables that drop every unit.
func crowdedPlan(t *testing.T, random *rand.Rand) *plan.Plan {
	n := randomNetwork(random, 6, 6, 12, 3)
	classes := []network.Protection{
		network.Restoration, network.Restoration, network.Restoration,
		network.SharedProtection, network.DedicatedProtection, network.DedicatedRestoration,
	}
	for d := range n.Demands {
		class := classes[random.IntN(len(classes))]
		n.Services = append(n.Services, network.Service{ID: string(rune('a' + d)), Protection: class})
	}
	opt := optimize.Options{Scheme: schemes[2+random.IntN(2)], Design: plan.Single, Method: optimize.Search, Jobs: 1}
	opt.Gap = new(1.0)
	p := mustPlan(t, n, opt)
	p.Design, p.Origin = plan.Dual, plan.Origin{}
	for range p.First {
		p.Second = append(p.Second, make([][]plan.Move, len(p.First)))
	}
	return p
}

func refill(t *testing.T, p *plan.Plan, opt refine.Options) *plan.Plan {
	r := refine.New(p, opt)
	r.FillTables(t.Context())
	if err := r.Plan.Check(); err != nil {
		t.Fatal(err)
	}
	return r.Plan
}

// The tables are first filled with no priorities and fewer channels, so they start out wrong in both ways.
func TestFillingPutsAnyTablesInOrderOfPriority(t *testing.T) {
	testcases.EachSeed(t, 20, func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 20))
		p := refill(t, crowdedPlan(t, random), refine.Options{})
		// An SLA of five nines makes a unit worth very much more than one with none.
		var worth []float64
		for d := range p.Network.Services {
			p.Network.Services[d].Priority = random.IntN(4)
			worth = append(worth, math.Pow(1e6, float64(random.IntN(3))))
		}
		for e := range p.Capacity {
			p.Capacity[e] += random.IntN(2)
		}
		if faults := judgeDrops(refill(t, p, refine.Options{Worth: worth})).faults; len(faults) > 0 {
			t.Errorf("%d needless drops; %s", len(faults), faults[0])
		}
	})
}

func TestWeighingTheChangedTablesEqualsWeighingAll(t *testing.T) {
	testcases.EachSeed(t, 6, func(t *testing.T, seed uint64) {
		p := crowdedPlan(t, rand.New(rand.NewPCG(seed, 23)))
		sources, err := reliability.Model{}.Sources(p.Network)
		if err != nil {
			t.Fatal(err)
		}
		weight := func(f, g, demand int) float64 { return float64(1 + f + 2*g + 3*demand) }
		r := refine.New(p, refine.Options{Sources: sources})
		before := r.Weigh(weight)
		r.MatchOnline(t.Context())
		r.FillTables(t.Context())
		if got, want := r.WeighChange(p, weight), r.Weigh(weight)-before; got != want || want == 0 {
			t.Errorf("the change weighs %g, want %g and not 0", got, want)
		}
	})
}

func TestRefiningKeepsToTheCandidates(t *testing.T) {
	testcases.EachSeed(t, 3, func(t *testing.T, seed uint64) {
		p := crowdedPlan(t, rand.New(rand.NewPCG(seed, 21)))
		candidates := make([][]network.Path, len(p.Network.Demands))
		for _, m := range slices.Concat(p.First...) {
			d := p.Routes[m.Route].Demand
			candidates[d] = append(candidates[d], p.Paths[m.Path])
		}
		sources, err := reliability.Model{}.Sources(p.Network)
		if err != nil {
			t.Fatal(err)
		}
		r := refine.New(p, refine.Options{Sources: sources, Candidates: func(d int) []network.Path { return candidates[d] }})
		r.FillTables(t.Context())
		r.Spare(t.Context(), 3).Step(t.Context(), 5, nil)
		r.MatchOnline(t.Context())
		moves := slices.Concat(slices.Concat(r.Plan.Second...)...)
		if len(moves) == 0 {
			t.Fatal("no second table was filled")
		}
		for _, m := range slices.Concat(moves, slices.Concat(r.Plan.First...)) {
			d, path := p.Routes[m.Route].Demand, r.Plan.Paths[m.Path]
			same := func(candidate network.Path) bool { return slices.Equal(candidate, path) }
			if p.SchemeOf(d).Reroutes() && !slices.ContainsFunc(candidates[d], same) {
				t.Fatalf("demand %d moves onto %v, which is no candidate", d, path)
			}
		}
	})
}

// These networks have many more paths than candidates. Half the jobs are stopped at their first plan.
func TestNoTableDropsAUnitWithRoomOffTheCandidatesOrAfterAStop(t *testing.T) {
	testcases.EachSeed(t, 10, func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 22))
		n := randomNetwork(random, 10, 8, 8, 2)
		for g := range random.IntN(6) {
			links := slices.Sorted(slices.Values(random.Perm(len(n.Links))[:2+random.IntN(2)]))
			n.Groups = append(n.Groups, network.Group{Name: string(rune('a' + g)), Links: links, MTBFHours: 2e4})
		}
		opt := optimize.Options{Scheme: schemes[2+seed%2], Method: optimize.Search, Gap: new(1.0), Jobs: 1}
		opt.MaxPathKm = []float64{0, 2500, 3500}[random.IntN(3)]
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		if random.IntN(2) == 0 {
			withWavelengths(n, 6)
			opt.Progress = func(now optimize.Progress) {
				if now.Found {
					stop()
				}
			}
		}
		p, err := optimize.Plan(ctx, n, opt)
		if findsNoPlan(err) {
			t.Skip(err)
		}
		if err != nil {
			t.Fatal(err)
		}
		if faults := judgeDrops(p).faults; len(faults) > 0 {
			t.Errorf("stopped %q: %d needless drops; %s", p.Origin.Stopped, len(faults), faults[0])
		}
	})
}
