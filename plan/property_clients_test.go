package plan_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
)

const toBackup, toNewPath = 1, 10

// A clientWalk cuts and repairs at random, in the stacked engine and in the oracle.
type clientWalk struct {
	*testing.T
	*clientOracle
	holds        bool
	state, spare *plan.State
	timer        *walk.Timer
	sources      []source
	// links has what the engine is told of each source.
	links [][]int
	// open lists the sources that are down, oldest first, and cuts counts each one's open cuts.
	open    []int
	cuts    map[int]int
	history []string
}

func newClientWalk(t *testing.T, p *plan.Plan, rules plan.Recovery, seen map[string]int) *clientWalk {
	n, upper := p.Network, p.ClientLayer()
	engine := upper.NewEngine(rules)
	w := &clientWalk{
		T: t, clientOracle: newClientOracle(p, rules, seen), holds: rules.Hold, cuts: map[int]int{},
		state: engine.NewState(), spare: engine.NewState(), timer: walk.NewTimer(upper, toBackup, toNewPath),
	}
	add := func(s source, links ...int) { w.sources, w.links = append(w.sources, s), append(w.links, links) }
	for _, failure := range n.Failures() {
		add(source{fibres: failure.Links}, failure.Links...)
	}
	var atNode []int
	for e, link := range n.Links {
		if link.From == 0 || link.To == 0 {
			atNode = append(atNode, e)
		}
	}
	add(source{fibres: atNode}, atNode...)
	link := len(n.Links)
	for service, demand := range n.Demands {
		for unit := range demand.Units {
			for range 2 { // one at each end
				add(source{serviceUnit: serviceUnit{service, unit}}, link)
			}
			link++
		}
	}
	return w
}

func (w *clientWalk) step(rng *rand.Rand) {
	if rng.IntN(3) == 0 {
		w.spare.CopyFrom(w.state)
		w.state, w.spare = w.spare, w.state
	}
	clients, services := w.places(), w.opticalPlaces(w.state.Below())
	switch {
	case rng.IntN(60) == 0:
		w.state.Reset()
		w.reset()
		w.open, w.cuts, w.history = nil, map[int]int{}, nil
		clients, services = w.places(), w.opticalPlaces(w.optical)
	case rng.IntN(8) < len(w.open):
		w.repair(rng.IntN(len(w.open)))
	default:
		id := rng.IntN([]int{len(w.sources), len(w.Network.Failures()) + 1}[rng.IntN(2)])
		w.cut(id)
		w.matchHits(clients, w.cuts[id] > 1)
	}
	w.matchClients(clients)
	w.matchServices(services)
}

func (w *clientWalk) cut(id int) {
	w.history = append(w.history, fmt.Sprint("cut ", id, w.links[id]))
	w.state.Fail(id, w.links[id])
	w.cuts[id]++
	if w.cuts[id] == 1 {
		w.open = append(w.open, id)
		w.fail(id, w.sources[id])
	}
}

func (w *clientWalk) repair(i int) {
	id := w.open[i]
	w.history = append(w.history, fmt.Sprint("repair ", id))
	w.state.Repair(id)
	w.cuts[id]--
	if w.cuts[id] > 0 {
		return
	}
	w.open = slices.Delete(w.open, i, i+1)
	if w.holds && len(w.open) > 0 {
		w.hold(id, w.sources[id])
		return
	}
	w.reset()
	for _, id := range w.open {
		w.fail(id, w.sources[id])
	}
}

// A clientPlace is a chain, and the leg that it is. A given backup may equal its route.
type clientPlace struct {
	chain network.Path
	leg   int
}

func (w *clientWalk) places() []clientPlace {
	places := make([]clientPlace, len(w.riders))
	for _, r := range w.riders {
		places[r.index] = clientPlace{r.on, r.leg}
	}
	return places
}

func (w *clientWalk) matchClients(before []clientPlace) {
	var got []network.Path
	for _, client := range w.Clients {
		got = append(got, client.Route)
	}
	for detour := range w.state.Detours() {
		got[detour.Route] = detour.Path
	}
	for _, loss := range w.state.Losses() {
		got[loss.Demand] = nil
	}
	for _, c := range w.state.Changes() {
		if !slices.Equal(before[c.Demand].chain, c.From) {
			w.Fatalf("%v: %+v, but it was on %v", w.history, c, before[c.Demand])
		}
		before[c.Demand].chain = c.To
	}
	carried := make([]float64, len(w.live))
	for c, want := range w.places() {
		if !slices.Equal(got[c], want.chain) || !slices.Equal(before[c].chain, want.chain) {
			w.Fatalf("%v: client %d is on %v, by its changes on %v, want %v", w.history, c, got[c], before[c], want)
		}
		for _, service := range got[c] {
			carried[service] += w.Network.Clients.List[c].Gbps
		}
	}
	for service, live := range w.live {
		if carried[service] > float64(live)*w.UnitGbps(service) || w.state.Down(service) != (live == 0) {
			w.Fatalf("%v: service %d carries %v on %d units", w.history, service, carried[service], live)
		}
	}
}

// opticalPlaces counts the units by route and path, but for those that are lost.
func (w *clientWalk) opticalPlaces(state *plan.State) map[string]int {
	places := map[string]int{}
	for d := range state.Detours() {
		places[fmt.Sprint(d.Route, d.Path, d.Segments)] += d.Units
	}
	for _, loss := range state.Losses() {
		places[fmt.Sprint("lost ", loss.Demand)] += loss.Units
	}
	return places
}

func (w *clientWalk) matchServices(before map[string]int) {
	now, changes := w.opticalPlaces(w.state.Below()), w.state.Below().Changes()
	if want := w.opticalPlaces(w.optical); !maps.Equal(now, want) {
		w.Fatalf("%v: the services are on %v, want %v", w.history, now, want)
	}
	// Within one service, one lightpath may come back as another is lost.
	if w.Light == nil && len(changes) > 0 && maps.Equal(before, now) && len(w.Routes) == len(w.live) {
		w.Fatalf("%v: no service has changed, but the changes are %+v", w.history, changes)
	}
	if len(changes) == 0 && !maps.Equal(before, now) {
		w.Fatalf("%v: the services went from %v to %v with no change", w.history, before, now)
	}
}

func (w *clientWalk) matchHits(before []clientPlace, repeated bool) {
	want := map[int]float64{}
	for _, r := range w.riders {
		was := before[r.index]
		isCut := func(loss plan.DemandUnits) bool { return slices.Contains(r.legs[0], loss.Demand) }
		unprotected := w.ClientClass(r.index) == network.Unprotected
		if unprotected && !repeated && !slices.ContainsFunc(w.optical.Losses(), isCut) {
			// It is charged even while a transponder keeps it down.
			if hours := w.opticalWait(r.legs[0]); hours > 0 {
				want[r.index] = hours
			}
			continue
		}
		if repeated || r.on == nil || was.chain == nil {
			continue
		}
		hours := w.opticalWait(r.on)
		switch {
		case r.leg != was.leg:
			hours += toBackup
		case !slices.Equal(r.on, was.chain):
			hours += toNewPath
		}
		if hours > 0 {
			want[r.index] = hours
			w.seen[fmt.Sprint("hit of ", hours)]++
		}
	}
	hits := w.timer.Hits(w.state)
	if len(hits) != len(want) || slices.ContainsFunc(hits, func(h walk.Hit) bool { return want[h.Client] != h.Hours }) {
		w.Fatalf("%v: the hits are %v, want %v", w.history, hits, want)
	}
}

func (w *clientWalk) opticalWait(chain network.Path) (hours float64) {
	for _, c := range w.optical.Changes() {
		switch {
		case c.From == nil || c.To == nil || !slices.Contains(chain, c.Demand):
		case c.Rerouted:
			hours = max(hours, toNewPath)
		default:
			hours = max(hours, toBackup)
		}
	}
	return hours
}

// randomCarrier returns a plan with clients: as built or with tables, with conversion or without.
func randomCarrier(t *testing.T, rng *rand.Rand, seed uint64) *plan.Plan {
	var p *plan.Plan
	var err error
	switch n := testplans.Operator(seed); seed % 5 {
	case 0, 1:
		p = plan.RandomTabled(rng, seed%5 == 1)
	case 2:
		n, maxPathKm := testplans.Transparent(seed)
		p, err = plan.Built(n, "", maxPathKm)
	default: // The search has another queue where the services are many.
		testplans.AddCircuits(n, rng, 6+rng.IntN(14), 0.25, network.Protections()...)
		p, err = plan.Built(n, "", 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	n := *p.Network
	if err := p.Carry(testplans.WithClients(&n, seed).Clients); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestStackedEngineAgreesWithTheClientOracle(t *testing.T) {
	const seeds = 60
	seen, ran := map[string]int{}, 0
	testcases.EachSeed(t, seeds, func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p := randomCarrier(t, rng, seed)
		for _, hold := range []bool{false, true} {
			w := newClientWalk(t, p, plan.Recovery{Hold: hold, Online: rng.IntN(4) == 0}, seen)
			for range 80 {
				w.step(rng)
			}
		}
		ran++
	})
	for _, what := range []string{
		"shed route", "shed backup", "taken back", "not taken back", "rerouted", "chain without room",
		"return in turn", "hit of 1", "hit of 2", "hit of 10", "hit of 11", "hit of 20",
	} {
		if ran >= seeds && seen[what] < 3 {
			t.Errorf("the seeds hardly reach %q: %v", what, seen)
		}
	}
}
