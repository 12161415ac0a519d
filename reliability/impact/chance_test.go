package impact

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// A simulation draws windows, and plays each one's cuts, work and repairs in the order of their times.
type simulation struct {
	plan       *plan.Plan
	sources    []reliability.Source
	work       []Work
	hours      float64
	repairTime func(*rand.Rand) float64
	runs       int
	rng        *rand.Rand
}

type event struct {
	hours  float64
	source int
	repair bool
}

const startOfWork = -1

// draw returns the events of each window that has any. The windows lie end to end on one time line.
func (s simulation) draw(unchecked bool) [][]event {
	events := make([][]event, s.runs)
	for i, source := range s.sources {
		lead := 0.0
		if unchecked {
			lead = 12 * source.MTTRHours
		}
		span := lead + s.hours
		gap := func() float64 { return s.rng.ExpFloat64() / source.RatePerHour }
		for clock := gap(); clock < span*float64(s.runs); clock += gap() {
			run := int(clock / span)
			cut := clock - float64(run)*span - lead
			repair := cut + source.MTTRHours*s.repairTime(s.rng)
			if repair > 0 {
				events[run] = append(events[run], event{cut, i, false}, event{repair, i, true})
			}
		}
	}
	return slices.DeleteFunc(events, func(run []event) bool { return run == nil })
}

// shares returns the share of windows in which each demand is out.
func (s simulation) shares(unchecked bool) []float64 {
	state := s.plan.NewEngine(plan.Recovery{}).NewState()
	shares, out := make([]float64, len(s.plan.Network.Demands)), make([]bool, len(s.plan.Network.Demands))
	play := func(events []event, windows int) {
		events = append(events, event{0, startOfWork, false})
		slices.SortFunc(events, func(a, b event) int { return cmp.Compare(a.hours, b.hours) })
		state.Reset()
		clear(out)
		for _, e := range events {
			switch {
			case e.hours >= s.hours:
				continue
			case e.source == startOfWork:
				for i, item := range s.work {
					state.Fail(len(s.sources)+i, item.Links)
				}
			case e.repair:
				state.Repair(e.source)
			default:
				state.Fail(e.source, s.sources[e.source].Links)
			}
			for _, loss := range state.Losses() {
				out[loss.Demand] = out[loss.Demand] || e.hours >= 0
			}
		}
		for d := range out {
			if out[d] {
				shares[d] += float64(windows) / float64(s.runs)
			}
		}
	}
	eventful := s.draw(unchecked)
	for _, events := range eventful {
		play(events, 1)
	}
	play(nil, s.runs-len(eventful))
	return shares
}

func TestChancesAgreeWithSimulation(t *testing.T) {
	const hours, runs = 24, 150_000
	n := testcases.Case(t, "small-b")
	for e := range n.Links {
		n.Links[e].Capacity = 1
	}
	testplans.AddCircuits(n, rand.New(rand.NewPCG(2, 1)), 14, 1, network.Protections()...)
	p, err := plan.Built(n, "", 0)
	if err != nil {
		t.Fatal(err)
	}
	for distribution, repairTime := range map[reliability.Distribution]func(*rand.Rand) float64{
		reliability.Exponential: (*rand.Rand).ExpFloat64,
		reliability.Fixed:       func(*rand.Rand) float64 { return 1 },
	} {
		model := reliability.Model{MTBFHours: 40 * network.HoursPerYear, Repair: reliability.Repair{Distribution: distribution}}
		sources, _ := model.Sources(n)
		r, err := Of(t.Context(), p, link(1), Options{Hours: hours, Model: model})
		if err != nil {
			t.Fatal(err)
		}
		sim := simulation{p, sources, link(1), hours, repairTime, runs, rand.New(rand.NewPCG(1, 1))}
		checked, unchecked := sim.shares(false), sim.shares(true)
		secondOrder := 0
		for d, s := range r.Services {
			for _, c := range [][2]float64{{s.Chance, checked[d]}, {s.UncheckedChance, unchecked[d]}} {
				// Four standard errors, and 3% for the states of three failures at these high rates.
				if math.Abs(c[0]-c[1]) > 4*math.Sqrt(max(c[0], c[1])/runs)+0.03*c[0]*(1-c[0]) {
					t.Errorf("%s repairs, %s (%s): a chance of %g, but %g simulated", distribution, s.Name, s.State, c[0], c[1])
				}
			}
			if s.ExposedTo == nil && s.State != Down && s.Chance*runs > 50 {
				secondOrder++
			}
		}
		if secondOrder == 0 {
			t.Error("no service needs two further failures, so that term is not tested")
		}
	}
}

func TestBothChancesMatchASimulationWithTightCapacity(t *testing.T) {
	matchSimulation(t, 40, func(seed uint64) (*network.Network, float64) { return testplans.Operator(seed), 0 })
}

func TestBothChancesMatchASimulationWithoutConversion(t *testing.T) {
	matchSimulation(t, 20, testplans.Transparent)
}

func TestChancesCountRegenerators(t *testing.T) {
	model := reliability.Model{MTBFHours: 1e18}
	model.Transponders.Rates = reliability.Rates{MTBFHours: 1000, MTTRHours: 5}
	r, err := Of(t.Context(), testplans.Uneven(t), nil, Options{Hours: 10, Model: model})
	if err != nil {
		t.Fatal(err)
	}
	// Two units have four transponders at their ends, and two in a regenerator.
	s := r.Services[0]
	if math.Abs(s.Chance+math.Expm1(-6*0.010))+math.Abs(s.UncheckedChance+math.Expm1(-6*0.015)) > 1e-9 {
		t.Errorf("the chances are %g and %g", s.Chance, s.UncheckedChance)
	}
}

func matchSimulation(t *testing.T, seeds int, draw func(seed uint64) (n *network.Network, maxPathKm float64)) {
	const runs = 60_000
	testcases.EachSeed(t, seeds, func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 2))
		n, reach := draw(seed)
		p, err := plan.Built(n, []plan.Scheme{plan.RerouteStub, plan.Reroute}[rng.IntN(2)], reach)
		if err != nil {
			t.Fatal(err)
		}
		model := reliability.Model{MTBFHours: 60 * network.HoursPerYear}
		sources, err := model.Sources(n)
		if err != nil {
			t.Fatal(err)
		}
		var work []Work
		for _, i := range rng.Perm(len(sources))[:1+rng.IntN(2)] {
			work = append(work, Work{Kind: sources[i].Kind, Links: sources[i].Links})
		}
		hours := []float64{1, 6, 24}[rng.IntN(3)]
		r, err := Of(t.Context(), p, work, Options{Hours: hours, Model: model, Jobs: 1})
		if err != nil {
			t.Fatal(err)
		}
		sim := simulation{p, sources, work, hours, (*rand.Rand).ExpFloat64, runs, rng}
		sim.check(t, r.Services)
	})
}

func (s simulation) check(t *testing.T, services []Service) {
	checked, unchecked, runs := s.shares(false), s.shares(true), float64(s.runs)
	for d, s := range services {
		for i, c := range [][2]float64{{s.Chance, checked[d]}, {s.UncheckedChance, unchecked[d]}} {
			// Five standard errors, a few windows where those are rare, and 3% for three failures at once.
			larger := max(c[0], c[1])
			if math.Abs(c[0]-c[1]) > 5*math.Sqrt(larger/runs)+3.0/runs+0.03*larger {
				name := []string{"checked", "unchecked"}[i]
				t.Errorf("%s (%s): the %s chance is %g, but %g simulated", s.Name, s.State, name, c[0], c[1])
			}
		}
	}
}
