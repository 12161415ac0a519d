package sim

import (
	"fmt"
	"math"
	"reflect"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// builtWithClients is a random operator with clients: converted for even seeds, and transparent for odd ones.
func builtWithClients(t testing.TB, seed uint64, add func(*network.Network)) *plan.Plan {
	t.Helper()
	n, reach := testplans.Operator(seed), 0.0
	if seed%2 == 1 {
		n, reach = testplans.Transparent(seed)
	}
	add(n)
	p, err := plan.Built(n, plan.RerouteStub, reach)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func tightClients(t testing.TB, seed uint64) *plan.Plan {
	return builtWithClients(t, seed, func(n *network.Network) { testplans.WithClients(n, seed) })
}

// allKinds has each kind of failure, and moves that take long enough to show.
func allKinds() reliability.Model {
	m := harsh
	m.Transponders = equipment(3*network.HoursPerYear, 30)
	m.SwitchHours, m.RestorationHours = 0.5, new(2.0)
	m.Nodes = []reliability.NodeRule{{Rates: reliability.Rates{MTBFHours: 20 * network.HoursPerYear}}}
	return m
}

func TestAClientThatFillsAServiceHasItsDowntime(t *testing.T) {
	testcases.EachSeed(t, 4, func(t *testing.T, seed uint64) {
		var filled []int
		p := builtWithClients(t, seed, func(n *network.Network) {
			n.Clients = &network.Clients{}
			for d, demand := range n.Demands {
				n.Clients.UnitGbps = append(n.Clients.UnitGbps, 100)
				if demand.Units == 1 {
					service := network.Service{ID: n.DemandName(d), Route: network.Path{d}, SLA: n.Services[d].SLA}
					client := network.Client{Service: service, From: demand.From, To: demand.To, Gbps: 100}
					n.Clients.List, filled = append(n.Clients.List, client), append(filled, d)
				}
			}
			if filled == nil {
				t.Skip("no service has one unit")
			}
		})
		same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a }
		crews := allKinds()
		crews.Crews = 1
		for name, opt := range map[string]Options{
			"revert": {Model: allKinds()}, "crews": {Model: crews}, "any unit": {Model: harsh, AnyUnit: true},
			"hold": {Model: allKinds(), Recovery: plan.Recovery{Hold: true}},
		} {
			opt.Years, opt.Seed = 300, seed
			r := run(t, opt, p).Plans[0]
			for c, d := range filled {
				client, service := r.Clients[c], r.Demands[d]
				if !same(client.DowntimeMinutes.Mean, service.DowntimeMinutes.Mean) {
					t.Errorf("%s, %s: the client has %v, its service %v",
						name, client.Name, client.DowntimeMinutes, service.DowntimeMinutes)
				}
				if service.SLA != nil && (!same(client.SLA.Breach.Mean, service.SLA.Breach.Mean) ||
					!same(client.SLA.Outages.Mean, service.SLA.Outages.Mean)) {
					t.Errorf("%s, %s: the client has %+v, its service %+v", name, client.Name, client.SLA, service.SLA)
				}
			}
		}
		a, err := reliability.Analyze(t.Context(), p, allKinds(), reliability.AnalyzeOptions{Depth: 2})
		if err != nil {
			t.Fatal(err)
		}
		for c, d := range filled {
			if client, service := a.Clients[c].DowntimeMinutes, a.Demands[d].DowntimeMinutes; client != service {
				t.Errorf("analysis: client %d has %v, its service %v", c, client, service)
			}
		}
	})
}

func TestAnalysisHoldsTheSimulatedClients(t *testing.T) {
	testcases.EachSeed(t, 4, func(t *testing.T, seed uint64) {
		p, m := tightClients(t, seed), allKinds()
		m.MTBFHours *= 3
		a, err := reliability.Analyze(t.Context(), p, m, reliability.AnalyzeOptions{MaxStates: 30_000})
		if err != nil {
			t.Fatal(err)
		}
		for _, opt := range []Options{{Years: 3000}, {Years: 6400, Rare: true}} {
			opt.Model, opt.Seed, opt.Confidence = m, seed, 0.99999
			r := run(t, opt, p).Plans[0]
			wantMeets(t, "all", r.ClientTotals.DowntimeMinutes, a.ClientTotals.DowntimeMinutes, 0.25)
			for c, client := range r.Clients {
				wantMeets(t, fmt.Sprint(client.Name, " ", opt.Rare), client.DowntimeMinutes, a.Clients[c].DowntimeMinutes, 1)
			}
		}
	})
}

func TestClientsLeaveTheServicesAndTheSeedAlone(t *testing.T) {
	with := tightClients(t, 2)
	without := *with
	if err := without.Carry(nil); err != nil {
		t.Fatal(err)
	}
	opt := Options{Years: 200, Model: allKinds(), Jobs: 1}
	one := run(t, opt, with).Plans[0]
	if alone := run(t, opt, &without).Plans[0]; !reflect.DeepEqual(one.Demands, alone.Demands) {
		t.Error("the clients changed the services' figures")
	}
	opt.Jobs = 3
	if three := run(t, opt, with).Plans[0]; !reflect.DeepEqual(one.Clients, three.Clients) {
		t.Error("the jobs changed the clients' figures")
	}
}

func TestComparedPlansKeepTheirClientsFigures(t *testing.T) {
	a := tightClients(t, 2)
	// The second has another unit, and so other transponders.
	b := builtWithClients(t, 2, func(n *network.Network) {
		testplans.WithClients(n, 2)
		n.Demands[0].Units++
		for e := range n.Links {
			n.Links[e].Capacity += 2
		}
	})
	opt := Options{Years: 200, Model: allKinds()}
	r := run(t, opt, a, b, a)
	for i, p := range []*plan.Plan{a, b} {
		got, want := r.Plans[i].ClientTotals.DowntimeMinutes.Mean, run(t, opt, p).Plans[0].ClientTotals.DowntimeMinutes.Mean
		if math.Abs(got-want) > 1e-9*want {
			t.Errorf("plan %d has %v, and alone %v", i, got, want)
		}
	}
	want := r.Plans[1].ClientTotals.DowntimeMinutes.Mean - r.Plans[0].ClientTotals.DowntimeMinutes.Mean
	if d := r.ClientDifferences; math.Abs(d[0].DowntimeMinutes.Mean-want) > 1e-6 || !d[1].DowntimeMinutes.Exact {
		t.Errorf("got the differences %+v, want %v and exactly 0", d, want)
	}
}

func TestTheVerdictChecksTheClientsOfTheRightPlan(t *testing.T) {
	with := tightClients(t, 2)
	without := *with
	if err := without.Carry(nil); err != nil {
		t.Fatal(err)
	}
	sum, err := simulate(t.Context(), named(&without, with), Options{Years: 200, Model: harsh})
	if err != nil {
		t.Fatal(err)
	}
	for bias, want := range map[float64]Agreement{1: Agrees, 10: Disagrees} {
		r := sum.result()
		totals := r.Plans[1].ClientTotals
		minutes := bias * totals.DowntimeMinutes.Mean
		totals.EnumeratedMinutes = &reliability.Bounds{Lo: minutes, Hi: minutes}
		sum.upper.checkClients(r)
		if r.Verdict.Agreement != want {
			t.Errorf("bounds of %g times the clients' downtime give %+v", bias, r.Verdict)
		}
	}
}
