package reliability_test

import (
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

// fixedServices has unprotected and 1+1 services, with clients that take so little that room never runs out.
func fixedServices(t *testing.T, seed uint64, classes ...network.Protection) *plan.Plan {
	n, rng := testplans.Operator(seed), rand.New(rand.NewPCG(seed, 3))
	testplans.AddCircuits(n, rng, 9, 0, network.Unprotected, network.DedicatedProtection)
	for n.Clients == nil {
		testplans.AddClients(n, rng, 12, 1, classes...)
	}
	for c := range n.Clients.List {
		n.Clients.List[c].Gbps /= 100
	}
	p, err := plan.Built(n, "", 0)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// overAllStates adds up each client's yearly minutes over every set of sources, with no engine.
func overAllStates(t *testing.T, p *plan.Plan, m reliability.Model) []float64 {
	n := p.Network
	sources, err := m.Sources(n)
	if err != nil {
		t.Fatal(err)
	}
	upper, minutes := n.ClientLayer(), make([]float64, len(p.Clients))
	for state := range 1 << len(sources) {
		chance, cut := 1.0, make([]bool, len(n.Links))
		for i, s := range sources {
			if state>>i&1 == 0 {
				chance *= 1 - s.Unavailability()
				continue
			}
			chance *= s.Unavailability()
			for _, link := range s.Links {
				cut[link] = true
			}
		}
		var dead []int
		for d, service := range n.Services {
			broken := func(path network.Path) bool {
				return path == nil || slices.ContainsFunc(path, func(link int) bool { return cut[link] })
			}
			if broken(service.Route) && broken(service.Backup) {
				dead = append(dead, d)
			}
		}
		broken := func(chain network.Path) bool {
			return chain == nil || slices.ContainsFunc(chain, func(d int) bool { return slices.Contains(dead, d) })
		}
		part := upper.Parts(dead...)
		for c, client := range n.Clients.List {
			out := broken(client.Route) && broken(client.Backup)
			if client.Protection == network.Restoration {
				out = part[client.From] != part[client.To]
			}
			if out {
				minutes[c] += chance * reliability.MinutesPerYear
			}
		}
	}
	return minutes
}

func wantClients(t *testing.T, p *plan.Plan, opt reliability.AnalyzeOptions, within float64) {
	t.Helper()
	m := reliability.Model{MTBFHours: 100 * network.HoursPerYear}
	a, err := reliability.Analyze(t.Context(), p, m, opt)
	if err != nil {
		t.Fatal(err)
	}
	for c, want := range overAllStates(t, p, m) {
		got := a.Clients[c].DowntimeMinutes
		if got.Lo > want*(1+1e-9) || got.Hi < want*(1-1e-9) || math.Abs(got.Hi-got.Lo) > within*(want+1e-2) {
			t.Errorf("%s (%s): got %v, want %v", a.Clients[c].Name, a.Clients[c].Protection, got, want)
		}
	}
}

func TestFixedClientsHaveClosedForms(t *testing.T) {
	testcases.EachSeed(t, 8, func(t *testing.T, seed uint64) {
		p := fixedServices(t, seed, network.Unprotected, network.DedicatedProtection)
		wantClients(t, p, reliability.AnalyzeOptions{Depth: 1}, 1e-4)
	})
}

func TestReroutedClientsMatchAllFibreStates(t *testing.T) {
	testcases.EachSeed(t, 4, func(t *testing.T, seed uint64) {
		wantClients(t, fixedServices(t, seed, network.Restoration), reliability.AnalyzeOptions{Depth: 4}, 0.01)
	})
}
