package htmlreport

import (
	"slices"
	"strings"
	"testing"

	"simnet/internal/fixtures/testplans"
	"simnet/plan"
	"simnet/sim"
)

func planWithClients(t *testing.T, seed uint64) *plan.Plan {
	t.Helper()
	p, err := plan.Built(testplans.WithClients(testplans.Operator(seed), seed), plan.RerouteStub, 0)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestReplayNamesTheClientsThatTwoCutsTakeDown(t *testing.T) {
	seen := 0
	for seed := range uint64(5) {
		p := planWithClients(t, seed)
		page, _, _ := write(t.Context(), t, simulate(t, sim.Options{}, p))
		data, engine := unpack(t, page.Panels[0].Replay), p.ClientLayer().NewEngine(plan.Recovery{})
		for g, steps := range data.Second {
			for f, s := range steps {
				if f == g {
					continue
				}
				state, want := engine.NewState(), make([]int, len(p.Clients))
				state.Fail(f, data.Failures[f].Links)
				state.Fail(g, data.Failures[g].Links)
				for _, loss := range state.Losses() {
					want[loss.Demand] = 1
					seen++
				}
				got := make([]int, len(data.Demands))
				for _, c := range append(decode(data.First[f], nil), decode(s, decode(data.First[g], nil))...) {
					got[c.demand] += lostBy([]change{c})
				}
				if got = got[len(p.Network.Demands):]; !slices.Equal(got, want) {
					t.Fatalf("seed %d, cuts %d and %d: the page loses %v, want %v", seed, f, g, got, want)
				}
			}
		}
	}
	if seen == 0 {
		t.Error("no client was lost")
	}
}

func TestReplayGivesUpTheClientsBeforeTheServices(t *testing.T) {
	p := planWithClients(t, 1)
	result := simulate(t, sim.Options{}, p)
	for room := 3000; room > 0; room -= 50 {
		r, err := newReplay(t.Context(), result, &result.Plans[0], failuresOf(p.Network), room, func(float64) {})
		if err != nil {
			t.Fatal(err)
		}
		if r.Packed != "" && len(unpack(t, r).Demands) == len(p.Network.Demands) {
			if !strings.Contains(r.Limit, "Lost clients are not shown") {
				t.Errorf("limit %q", r.Limit)
			}
			return
		}
	}
	t.Error("no room shows the services alone")
}

func TestClientNamesStayText(t *testing.T) {
	p := planWithClients(t, 1)
	for c := range p.Network.Clients.List {
		p.Network.Clients.List[c].ID += "<img>"
		p.Network.Clients.List[c].Customer = "<img>"
	}
	_, html, _ := write(t.Context(), t, simulate(t, sim.Options{}, p, p))
	if strings.Contains(html, "<img>") || !strings.Contains(html, "K0&lt;img&gt;") {
		t.Error("the page lacks a client's name, or has it as markup")
	}
}
