package workorder

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

func TestRiskNumbersFollowTheWorkingPaths(t *testing.T) {
	for seed := range uint64(20) {
		n := testplans.Operator(seed)
		p, err := plan.Built(n, "", 0)
		if err != nil {
			t.Fatal(err)
		}
		want, got := map[string][]string{}, map[string][]string{}
		for d, s := range n.Services {
			for f, failure := range n.Failures() {
				kind := map[bool]string{true: "link ", false: "group "}[f < len(n.Links)]
				if slices.ContainsFunc(s.Route, func(e int) bool { return slices.Contains(failure.Links, e) }) {
					want[kind+failure.Name] = append(want[kind+failure.Name], s.ID)
				}
			}
			for _, v := range n.PathNodes(n.Demands[d].From, s.Route)[1:len(s.Route)] {
				want["node "+n.Nodes[v].Name] = append(want["node "+n.Nodes[v].Name], s.ID)
			}
		}
		risks, err := SRLGs(p, reliability.Model{})
		if err != nil {
			t.Fatal(err)
		}
		for _, risk := range risks {
			got[fmt.Sprint(risk.Kind, " ", risk.Name)] = risk.Services
		}
		if !maps.EqualFunc(got, want, slices.Equal) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// twoLinks has one service of two units, with one on each link. The links' names have the same CRC-32.
func twoLinks() *plan.Plan {
	n := &network.Network{
		Nodes:   []network.Node{{Name: "A"}, {Name: "B"}},
		Links:   []network.Link{{ID: "plumless", To: 1, Km: 1}, {ID: "buckeroo", To: 1, Km: 1}},
		Demands: []network.Demand{{To: 1, Units: 2}}, Services: []network.Service{{ID: "X"}},
	}
	return &plan.Plan{
		Network: n, Scheme: plan.None, Design: plan.AsBuilt, Capacity: []int{1, 1}, Paths: []network.Path{{0}, {1}},
		Routes: []plan.Route{{Units: 1, Backup: plan.NoBackup}, {Units: 1, Working: 1, Backup: plan.NoBackup}},
	}
}

func TestRiskNumbersThatClashDiffer(t *testing.T) {
	risks, err := SRLGs(twoLinks(), reliability.Model{})
	if err != nil || len(risks) != 2 || risks[1].ID != risks[0].ID+1 {
		t.Errorf("got %v, %v; want two numbers in a row", risks, err)
	}
}

func TestClientsRideOnASplitServiceAsAWhole(t *testing.T) {
	p := twoLinks()
	client := network.Client{Service: network.Service{ID: "K"}, To: 1, Gbps: 150}
	if err := p.Carry(&network.Clients{List: []network.Client{client}, UnitGbps: []float64{100}}); err != nil {
		t.Fatal(err)
	}
	order := Of(p)
	if want := []Fill{{Service: "X", Gbps: 200, RouteGbps: 150, Clients: 1}}; !slices.Equal(order.Fill, want) {
		t.Errorf("the fill is %v, want %v", order.Fill, want)
	}
	if got := order.SplitCarriers(); !slices.Equal(got, []string{"X"}) || order.Network.Clients != nil {
		t.Errorf("the split carriers are %v, and the parts have the clients %v", got, order.Network.Clients)
	}
}
