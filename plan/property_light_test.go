package plan

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"simnet/network"
)

// A litWalk cuts and repairs at random, in the engine and in the oracle.
type litWalk struct {
	*litOracle
	rules   Recovery
	sources []network.Failure
	// open lists the sources that are down, oldest first.
	open []int
}

func (w *litWalk) replay(open []int) *litOracle {
	o := w.normal(w.rules.Online)
	for _, id := range open {
		o.fail(id, w.sources[id].Links)
	}
	return o
}

func (w *litWalk) repair(i int) {
	w.open = slices.Delete(w.open, i, i+1)
	if !w.rules.Hold || len(w.open) == 0 {
		w.litOracle = w.replay(w.open)
		return
	}
	var down []int
	for _, id := range w.open {
		down = append(down, w.sources[id].Links...)
	}
	if !isSubset(w.down, down) {
		w.hold(down)
	}
	w.tabled = []int{-1, -1}
	if oldest := w.replay(w.open[:1]); isSubset(down, oldest.down) && w.sameAs(oldest) {
		w.tabled = oldest.tabled
	}
}

func isSubset(some, all []int) bool {
	return !slices.ContainsFunc(some, func(e int) bool { return !slices.Contains(all, e) })
}

func (w *litWalk) match(t *testing.T, state *State) {
	got, lost := w.normal(false).units, 0
	for d := range state.Detours() {
		got[d.Route].seat = seat{lightpath: lightpath{d.Path, d.Segments}}
	}
	for r, u := range w.units {
		if u.links == nil {
			lost++
			u.seat = w.home(r) // which is to say that it has no detour
		}
		if got[r].isHome != u.isHome || got[r].compare(u.lightpath) != 0 {
			t.Fatalf("%+v, with %v down: route %d (%s) is on %v, want %v",
				w.rules, w.open, r, w.SchemeOf(w.Routes[r].Demand), got[r].seat, w.units[r].seat)
		}
	}
	if state.Lost() != lost || w.overbooked() {
		t.Fatalf("%+v, with %v down: %d are lost, want %d, and no clash", w.rules, w.open, state.Lost(), lost)
	}
}

func TestEngineAgreesWithTheSlotOracle(t *testing.T) {
	eachLitPlan(t, 4, func(t *testing.T, rng *rand.Rand, p *Plan) {
		facts := newLitFacts(p)
		for _, rules := range []Recovery{{}, {Online: true}, {Hold: true}, {Online: true, Hold: true}} {
			w := litWalk{litOracle: facts.normal(rules.Online), rules: rules, sources: p.Network.Failures()}
			engine := p.NewEngine(rules)
			unplanned := slices.Sorted(slices.Values(rng.Perm(len(p.Network.Links))[:3]))
			if engine.failureOf(-1, unplanned) == unknownFailure {
				w.sources = append(w.sources, network.Failure{Links: unplanned})
			}
			state, other := engine.NewState(), engine.NewState()
			for range 60 {
				if rng.IntN(3) == 0 {
					other.CopyFrom(state)
					state, other = other, state
				}
				if id := rng.IntN(len(w.sources)); rng.IntN(5) < len(w.open) {
					i := rng.IntN(len(w.open))
					state.Repair(w.open[i])
					w.repair(i)
				} else if !slices.Contains(w.open, id) {
					state.Fail(id, w.sources[id].Links)
					w.fail(id, w.sources[id].Links)
					w.open = append(w.open, id)
				}
				w.match(t, state)
			}
		}
	})
}

// eachState visits the normal state, and those that the tables cover.
func (f *litFacts) eachState(visit func(o *litOracle)) {
	visit(f.normal(false))
	for first := range f.First {
		for second := range f.failures {
			if second == first || f.Second != nil {
				o := f.normal(false)
				o.fail(first, f.failures[first].Links)
				o.fail(second, f.failures[second].Links)
				visit(o)
			}
		}
	}
}

// isSound is the oracle's verdict on a plan of which only the slots, capacities and regenerators are in doubt.
func (f *litFacts) isSound() bool {
	sound := true
	f.eachUse(func(r, path int) {
		rest, optics := f.Paths[path], f.optics(r)
		empty := tally{users: make([][]int, len(f.Capacity))}
		for _, s := range f.Segments(path) {
			isTuned := !optics.Fixed || s.Slot == f.home(r).segments[0].Slot
			sound = sound && s.Slot > 0 && isTuned && f.isFree(empty, rest[:s.Links], s.Slot, optics.Slots)
			rest = rest[s.Links:]
		}
	})
	if sound {
		f.eachState(func(o *litOracle) { sound = sound && !o.overbooked() })
	}
	return sound
}

func TestCheckRejectsDamagedSlotsJustWhenTheOracleDoes(t *testing.T) {
	verdicts := map[bool]int{}
	eachLitPlan(t, 2, func(t *testing.T, rng *rand.Rand, p *Plan) {
		for d := range p.Network.Demands {
			signal := &p.Network.Spectrum.Signals[d]
			if signal.Route.Slots != nil { // Keep the path given, but free the slots.
				signal.Route.Slots = make([][]int, 1)
			}
			if signal.Backup.Slots != nil {
				signal.Backup.Slots = make([][]int, 1)
			}
		}
		facts := newLitFacts(p)
		for range 15 {
			// Half of the damage is to the routes, which come first.
			segments := p.Light.Segments[rng.IntN([]int{len(p.Routes), len(p.Paths)}[rng.IntN(2)])]
			slot := &segments[rng.IntN(len(segments))].Slot
			was := *slot
			*slot += rng.IntN(7) - 3
			sound := facts.isSound()
			if err := p.Check(); (err == nil) != sound {
				t.Fatalf("slot %d became %d: the check says %v, and the oracle %v", was, *slot, err, sound)
			}
			verdicts[sound]++
			*slot = was
		}
		for _, counts := range [][]int{p.Capacity, p.Light.Regenerators} {
			for i := range counts {
				counts[i]--
				if p.Design != AsBuilt && p.Check() == nil {
					t.Errorf("entry %d of %v passes with one too few", i, counts)
				}
				counts[i]++
			}
		}
	})
	if min(verdicts[true], verdicts[false]) < 50 {
		t.Errorf("the damage is one-sided: %v", verdicts)
	}
}

func TestLitSummaryAndFileAgreeWithTheOracle(t *testing.T) {
	eachLitPlan(t, 2, func(t *testing.T, _ *rand.Rand, p *Plan) {
		facts, loss := newLitFacts(p), 0
		for f, first := range facts.failures {
			for g, second := range facts.failures {
				o := facts.normal(false)
				o.fail(f, first.Links)
				o.fail(g, second.Links)
				for _, u := range o.units {
					if f != g && u.links == nil {
						loss++
					}
				}
			}
		}
		if c, _ := p.check(); p.Summarize().Loss != loss || c.figures() != p.Summarize() {
			t.Errorf("the engine counts %+v and the checker %+v, want a loss of %d", p.Summarize(), c.figures(), loss)
		}
		got, err := Read(strings.NewReader(written(t, p)), "plan.json")
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(p, got, cmpopts.EquateEmpty()); diff != "" {
			t.Fatal(diff)
		}
	})
}
