package plan

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"simnet/network"
)

// A walk cuts and repairs at random, and follows the units through State.Changes alone.
type walk struct {
	*testing.T
	plan    *Plan
	state   *State
	spare   *State
	sources []network.Failure
	// open lists the sources that are down, oldest first, and cuts counts each one's open cuts.
	open   []int
	cuts   map[int]int
	census census
	paths  map[place]network.Path
}

func newWalk(t *testing.T, rng *rand.Rand, p *Plan, rules Recovery) *walk {
	e := p.NewEngine(rules)
	w := &walk{T: t, plan: p, state: e.NewState(), spare: e.NewState(), sources: p.Network.Failures(), cuts: map[int]int{}, census: newOracle(p, false).census(), paths: map[place]network.Path{}}
	for len(w.sources) < len(p.Network.Failures())+2 {
		links := rng.Perm(len(p.Network.Links))[:2+rng.IntN(2)]
		if e.failureOf(-1, slices.Sorted(slices.Values(links))) == unknownFailure {
			w.sources = append(w.sources, network.Failure{Links: links})
		}
	}
	for r, route := range p.Routes {
		w.remember(r, p.Paths[route.Working])
	}
	return w
}

func (w *walk) remember(route int, path network.Path) {
	c := census{}
	c.add(route, path, 1)
	for key := range c {
		w.paths[key] = slices.Clone(path)
	}
}

// step makes one event, and reports whether it was a repair.
func (w *walk) step(rng *rand.Rand) bool {
	if rng.IntN(3) == 0 {
		w.spare.CopyFrom(w.state)
		w.state, w.spare = w.spare, w.state
	}
	repair := rng.IntN(5) < len(w.open)
	if repair {
		i := rng.IntN(len(w.open))
		id := w.open[i]
		w.state.Repair(id)
		if w.cuts[id]--; w.cuts[id] == 0 {
			w.open = slices.Delete(w.open, i, i+1)
		}
	} else {
		id := rng.IntN(len(w.sources))
		w.state.Fail(id, w.sources[id].Links)
		if w.cuts[id]++; w.cuts[id] == 1 {
			w.open = append(w.open, id)
		}
	}
	switched := map[int]int{}
	for _, c := range w.state.Changes() {
		w.census.add(c.Route, c.From, -c.Units)
		w.census.add(c.Route, c.To, c.Units)
		w.remember(c.Route, c.To)
		if c.From != nil && c.To != nil {
			switched[c.Demand] += c.Units
			route := w.plan.Routes[c.Route]
			onOwn := slices.Equal(c.To, w.plan.Paths[route.Working]) || route.Backup != NoBackup && slices.Equal(c.To, w.plan.Paths[route.Backup])
			if !repair && !w.state.engine.rules.Hold && c.Rerouted == onOwn {
				w.Fatalf("after %v, %+v is wrong about being rerouted", w.open, c)
			}
		}
	}
	w.sameTally("switched", w.state.Switched(), switched)
	w.checkInvariants()
	return repair
}

func (w *walk) sameTally(what string, got []DemandUnits, want map[int]int) {
	if len(got) != len(want) || slices.ContainsFunc(got, func(d DemandUnits) bool { return want[d.Demand] != d.Units }) {
		w.Fatalf("after %v, %s %v, want %v", w.open, what, got, want)
	}
}

func (w *walk) down() (links []int) {
	for _, id := range w.open {
		links = append(links, w.sources[id].Links...)
	}
	return links
}

func (w *walk) checkInvariants() {
	live, losses, lost := make([]int, len(w.plan.Capacity)), map[int]int{}, 0
	for key, units := range w.census {
		path := w.paths[key]
		if units < 0 || crosses(path, w.down()) {
			w.Fatalf("after %v, route %d has %d units on %v", w.open, key.route, units, path)
		}
		for _, e := range path {
			live[e] += units
		}
		if path == nil {
			losses[w.plan.Routes[key.route].Demand] += units
			lost += units
		}
	}
	w.sameTally("lost", w.state.Losses(), losses)
	if w.state.Lost() != lost {
		w.Fatalf("after %v, %d lost, want %d", w.open, w.state.Lost(), lost)
	}
	for e, load := range w.load() {
		if load > w.plan.Capacity[e] && !w.plan.Unlimited(e) || load < live[e] || w.plan.Schemes == nil && w.plan.Scheme == RerouteStub && load != live[e] {
			w.Fatalf("after %v, link %d has load %d, live units %d and capacity %d", w.open, e, load, live[e], w.plan.Capacity[e])
		}
		if w.state.Down(e) != slices.Contains(w.down(), e) {
			w.Fatalf("after %v, link %d is in the wrong state", w.open, e)
		}
	}
	if slices.Min(w.free()) < 0 {
		w.Fatalf("after %v, a dedicated backup's channels are taken: %v are free", w.open, w.free())
	}
}

// load asks a copy, since counting afresh would hide a fault in the count that the state carries along.
func (w *walk) load() []int {
	w.spare.CopyFrom(w.state)
	return w.spare.Load()
}

// free counts each link's channels that are neither in use nor reserved.
func (w *walk) free() []int {
	w.spare.CopyFrom(w.state)
	w.spare.countLoad()
	if w.state.loadKnown && !slices.Equal(w.state.ledger.Load, w.spare.ledger.Load) {
		w.Fatalf("after %v, the state carries the load %v, but has %v", w.open, w.state.ledger.Load, w.spare.ledger.Load)
	}
	free := slices.Clone(w.state.engine.unreserved)
	for e, load := range w.spare.ledger.Load {
		free[e] -= load
	}
	return free
}

func (w *walk) matchFreshReplay(online bool) {
	o := newOracle(w.plan, online)
	for _, id := range w.open {
		o.fail(id, w.sources[id].Links)
	}
	if !maps.Equal(w.census, o.census()) || !slices.Equal(w.load(), o.load()) {
		w.Fatalf("after %v:\n got %v, load %v\nwant %v, load %v", w.open, w.census, w.state.Load(), o.census(), o.load())
	}
}

func TestRevertEqualsAFreshReplayByTheOracle(t *testing.T) {
	eachRandomPlan(t, 12, func(t *testing.T, rng *rand.Rand, p *Plan) {
		for _, online := range []bool{false, true} {
			w := newWalk(t, rng, p, Recovery{Online: online})
			for range 60 {
				w.step(rng)
				w.matchFreshReplay(online)
			}
		}
	})
}

func TestHoldMovesOnlyWhatItMustAndReturnsHome(t *testing.T) {
	eachRandomPlan(t, 12, func(t *testing.T, rng *rand.Rand, p *Plan) {
		online := rng.IntN(2) == 0
		w := newWalk(t, rng, p, Recovery{Online: online, Hold: true})
		repaired := false
		for range 400 {
			before := slices.Compact(slices.Sorted(slices.Values(w.down())))
			repair := w.step(rng)
			for _, c := range w.state.Changes() {
				home := slices.Equal(c.To, p.Paths[p.Routes[c.Route].Working])
				if repair && c.From != nil && !home || !repair && !crosses(c.From, w.down()) {
					t.Fatalf("after %v (repair: %v), needless change %+v", w.open, repair, c)
				}
			}
			if repair && slices.ContainsFunc(before, func(e int) bool { return !w.state.Down(e) }) {
				w.checkNoLostUnitFits()
			}
			// Until its first repair, a run of failures is the same under both rules.
			if repaired = len(w.open) > 0 && (repaired || repair); !repaired {
				w.matchFreshReplay(online)
			}
		}
	})
}

func (w *walk) checkNoLostUnitFits() {
	o := &oracle{Plan: w.plan, down: w.down()}
	free := w.free()
	for key := range w.census {
		if w.paths[key] != nil {
			continue
		}
		if backup := o.ownBackup(key.route); backup != nil && !crosses(backup, o.down) {
			w.Fatalf("after %v, route %d is lost though its backup is whole", w.open, key.route)
		}
		if o.scheme(key.route) != RerouteStub && !crosses(w.plan.Paths[w.plan.Routes[key.route].Working], o.down) {
			w.Fatalf("after %v, route %d is lost though its working path is whole", w.open, key.route)
		}
		for _, path := range o.choices(&unit{route: key.route}) {
			if !slices.ContainsFunc(path, func(e int) bool { return free[e] == 0 }) {
				w.Fatalf("after %v, route %d is lost though %v has room", w.open, key.route, path)
			}
		}
	}
}

func TestSummaryAndCheckAgreeWithTheOracle(t *testing.T) {
	eachRandomPlan(t, 8, func(t *testing.T, _ *rand.Rand, p *Plan) {
		loss, r2 := newOracle(p, false).summary()
		if got := p.Summarize(); got.Loss != loss || math.Abs(got.R2-r2) > 1e-12 {
			t.Fatalf("got loss %d and R2 %v, want %d and %v", got.Loss, got.R2, loss, r2)
		}
		p.Origin = Origin{Objective: "loss", Optimal: p.Design != AsBuilt, LossBound: loss}
		c, err := p.check()
		if err != nil {
			t.Fatal(err)
		}
		if c.figures() != p.Summarize() {
			t.Fatalf("the checker counts %+v, and the engine %+v", c.figures(), p.Summarize())
		}
		for e := range p.Capacity {
			if p.Capacity[e]--; p.Check() == nil {
				t.Errorf("link %d passes with a channel too few", e)
			}
			p.Capacity[e]++
		}
		if p.Origin.LossBound++; p.Check() == nil {
			t.Error("a loss below its bound passes")
		}
	})
}

func TestStateDoesNotAllocateOrGrow(t *testing.T) {
	for _, scheme := range append(allSchemes, mixed) {
		for _, rules := range []Recovery{{}, {Hold: true}, {Online: true}} {
			p := randomPlan(rand.New(rand.NewPCG(1, 1)), scheme, Dual)
			state, failures := p.NewEngine(rules).NewState(), p.Network.Failures()
			state.Fail(0, failures[0].Links) // never repaired, so the state is never reset
			churn := func() {
				for f := 1; f < len(failures); f++ {
					g := 1 + (f*3)%(len(failures)-1)
					state.Fail(f, failures[f].Links)
					state.Fail(g, failures[g].Links)
					state.Repair(f)
					state.Losses()
					state.Switched()
					state.Repair(g)
				}
			}
			for range 50 {
				churn()
			}
			// The count is the whole process's, so the runtime may add a stray one. Growth would show in both tries.
			try := func(rounds int) float64 {
				return testing.AllocsPerRun(1, func() {
					for range rounds {
						churn()
					}
				})
			}
			if allocs := try(200); allocs > 0 && try(1000) > 0 {
				t.Errorf("%s, %+v: %v allocations", scheme, rules, allocs)
			}
		}
	}
}
