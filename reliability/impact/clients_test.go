package impact

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// carry puts clients from A to C on the services of a ring.
func carry(t *testing.T, p *plan.Plan, gbps float64, clients ...network.Service) *plan.Plan {
	all := &network.Clients{UnitGbps: slices.Repeat([]float64{100}, len(p.Network.Demands))}
	for _, client := range clients {
		all.List = append(all.List, network.Client{Service: client, From: 0, To: 2, Gbps: gbps})
	}
	if err := p.Carry(all); err != nil {
		t.Fatal(err)
	}
	return p
}

func twoWaves(t *testing.T) *plan.Plan {
	p := ring(t, network.Service{ID: "north", Route: viaB}, network.Service{ID: "south", Route: viaD})
	return carry(t, p, 10,
		network.Service{ID: "line", Route: network.Path{0}, Customer: "bank"},
		network.Service{ID: "pair", Route: network.Path{0}, Backup: network.Path{1}, Customer: "bank"},
		network.Service{ID: "ip", Route: network.Path{0}, Protection: network.Restoration, Customer: "isp"})
}

func withTransponders(m reliability.Model, mtbfHours float64) reliability.Model {
	m.Transponders.Rates = reliability.Rates{MTBFHours: mtbfHours, MTTRHours: 8}
	return m
}

func TestClientsMatchClosedForms(t *testing.T) {
	// Each wave has two links and two transponders that fail once a year, and take 8 hours to repair.
	const hours, mttr, rate = 6.0, 8.0, 4 / network.HoursPerYear
	alone := -math.Expm1(-rate * hours)
	both := -math.Expm1(-2 * rate * mttr * (hours + mttr*math.Expm1(-hours/mttr)) * rate)
	north := []string{"link AB", "link BC", "transponders north"}
	south := []string{"link CD", "link DA", "transponders south"}
	for e, want := range map[int][2]Service{
		0: {{State: Down, Chance: 1}, {State: Moved, Chance: alone, ExposedTo: south, Newly: true}},
		2: {
			{State: Exposed, Chance: alone, ExposedTo: north},
			{State: Exposed, Chance: alone, ExposedTo: north, Newly: true},
		},
		4: {{State: Exposed, Chance: alone, ExposedTo: north}, {State: Safe, Chance: both}},
	} {
		model := withTransponders(reliability.Model{}, network.HoursPerYear)
		r, err := Of(t.Context(), twoWaves(t), link(e), Options{Hours: hours, Model: model})
		if err != nil {
			t.Fatal(err)
		}
		for c, got := range r.Clients {
			want := want[min(c, 1)]
			if got.State != want.State || got.Newly != want.Newly || !slices.Equal(got.ExposedTo, want.ExposedTo) ||
				math.Abs(got.Chance/want.Chance-1) > 1e-9 {
				t.Errorf("link %d out: got %+v, want %+v", e, got, want)
			}
		}
		customers := []Tally{{Name: "bank", Down: 1, Moved: 1}, {Name: "isp", Moved: 1}}
		if e == 0 && !slices.Equal(r.ClientTotals.ByCustomer, customers) {
			t.Errorf("the totals are %+v", r.ClientTotals)
		}
	}
}

func TestProgressRunsOnceOverBothLayers(t *testing.T) {
	var shares []float64
	opt := Options{Hours: 1, Progress: func(done float64) { shares = append(shares, done) }}
	if _, err := Of(t.Context(), twoWaves(t), link(0), opt); err != nil {
		t.Fatal(err)
	}
	if want := []float64{0, 0.4}; !slices.Equal(shares, want) {
		t.Errorf("two services and three clients began at %v, want %v", shares, want)
	}
}

// eachPlan draws work on plans with and without conversion.
func eachPlan(t *testing.T, seeds int, addClients func(*network.Network, uint64),
	test func(*testing.T, *plan.Plan, []Work, *rand.Rand),
) {
	testcases.EachSeed(t, seeds, func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 3))
		n, reach := testplans.Operator(seed), 0.0
		if seed%2 == 1 {
			n, reach = testplans.Transparent(seed)
		}
		addClients(n, seed)
		p, err := plan.Built(n, "", reach)
		if err != nil {
			t.Fatal(err)
		}
		test(t, p, link(rng.IntN(len(n.Links))), rng)
	})
}

func TestAClientThatFillsAServiceHasItsChances(t *testing.T) {
	fill := func(n *network.Network, _ uint64) {
		n.Clients = &network.Clients{UnitGbps: slices.Repeat([]float64{100}, len(n.Demands))}
		for d, demand := range n.Demands {
			n.Clients.List = append(n.Clients.List, network.Client{
				Service: network.Service{ID: fmt.Sprint("K", d), Route: network.Path{d}},
				From:    demand.From, To: demand.To, Gbps: 100 * float64(demand.Units),
			})
		}
	}
	eachPlan(t, 20, fill, func(t *testing.T, p *plan.Plan, work []Work, _ *rand.Rand) {
		for _, model := range []reliability.Model{{}, withTransponders(reliability.Model{}, 1e5)} {
			r, err := Of(t.Context(), p, work, Options{Hours: 6, Model: model})
			if err != nil {
				t.Fatal(err)
			}
			for d, s := range r.Services {
				c := r.Clients[d]
				differs := math.Abs(c.Chance-s.Chance)+math.Abs(c.UncheckedChance-s.UncheckedChance) > 1e-12*s.Chance
				if !model.Transponders.Fails() {
					differs = differs || c.State != s.State || c.Newly != s.Newly ||
						!slices.Equal(c.ExposedTo, s.ExposedTo)
				}
				if differs {
					t.Errorf("the service has %+v, and its client %+v", s, c)
				}
			}
		}
	})
}

func TestClientsChancesMatchASimulation(t *testing.T) {
	add := func(n *network.Network, seed uint64) { testplans.WithClients(n, seed) }
	eachPlan(t, 20, add, func(t *testing.T, p *plan.Plan, work []Work, rng *rand.Rand) {
		const hours, mtbfHours = 24, 20 * network.HoursPerYear
		model := withTransponders(reliability.Model{MTBFHours: 60 * network.HoursPerYear}, mtbfHours)
		r, err := Of(t.Context(), p, work, Options{Hours: hours, Model: model})
		if err != nil {
			t.Fatal(err)
		}
		sources, _ := model.Sources(p.Network)
		unit := len(p.Network.Links)
		for d := range p.Network.Demands {
			for _, route := range p.Routes {
				for i := 0; route.Demand == d && i < route.Units; i, unit = i+1, unit+1 {
					rate := 2 * float64(max(len(p.Segments(route.Working)), 1)) / mtbfHours
					sources = append(sources, reliability.Source{Links: []int{unit}, RatePerHour: rate, MTTRHours: 8})
				}
			}
		}
		simulation{p.ClientLayer(), sources, work, hours, (*rand.Rand).ExpFloat64, 60_000, rng}.check(t, r.Clients)
	})
}

func TestWindowsConflictOverClientsAlone(t *testing.T) {
	c, err := Check(t.Context(), twoWaves(t), []Window{
		{Name: "one", EndHours: 6, Work: link(0)}, {Name: "bystander", EndHours: 5, Work: link(4)},
		{Name: "other", StartHours: 4, EndHours: 9, Work: link(2)},
	}, CheckOptions{})
	if err != nil {
		t.Fatal(err)
	}
	want := []Conflict{{
		Windows: []string{"one", "other"}, StartHours: 4, EndHours: 6, Hours: 2,
		Services: []string{}, Clients: []string{"pair", "ip"},
	}}
	if !reflect.DeepEqual(c.Conflicts, want) || !slices.Equal(c.Windows[0].ClientsDown, []string{"line"}) {
		t.Errorf("got %+v", c)
	}
}

func TestManyTranspondersLeaveOnlyTheClientsWithoutPairs(t *testing.T) {
	n := ring(t, protected).Network
	n.Demands[0].Units = maxPairedSources
	for e := range n.Links {
		n.Links[e].Capacity = 0
	}
	p, err := plan.Built(n, "", 0)
	if err != nil {
		t.Fatal(err)
	}
	carry(t, p, 10, network.Service{ID: "line"})
	r, err := Of(t.Context(), p, link(0), Options{Hours: 1, Model: withTransponders(reliability.Model{}, 1e5)})
	if err != nil || r.Depth != 2 || r.ClientTotals.Depth != 1 || r.Clients[0].State != Moved {
		t.Errorf("got %+v, %v", r, err)
	}
}
