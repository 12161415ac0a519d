package plan_test

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/plan"
)

// triangle has a service of 100G on each side, and a second from A to C by way of B.
func triangle(clients ...network.Client) *network.Network {
	n := &network.Network{
		Nodes: []network.Node{{Name: "A"}, {Name: "B"}, {Name: "C"}},
		Links: []network.Link{
			{ID: "AB", From: 0, To: 1, Km: 100.0000004}, {ID: "BC", From: 1, To: 2, Km: 100.0000004},
			{ID: "AC", From: 0, To: 2, Km: 500},
		},
		Clients: &network.Clients{List: clients, UnitGbps: []float64{100, 100, 100, 100}},
	}
	for i, route := range []network.Path{{0}, {1}, {2}, {0, 1}} {
		from, to := n.Links[route[0]].From, n.Links[route[len(route)-1]].To
		n.Demands = append(n.Demands, network.Demand{From: from, To: to, Units: 1})
		n.Services = append(n.Services, network.Service{ID: []string{"ab", "bc", "ac", "express"}[i], Route: route})
	}
	return n
}

func clientAC(id string, gbps float64, class network.Protection, priority int) network.Client {
	return network.Client{Service: network.Service{ID: id, Protection: class, Priority: priority}, To: 2, Gbps: gbps}
}

func TestClientsTakeTheShortestChainWithRoom(t *testing.T) {
	diverse := clientAC("diverse", 1, "", 0)
	diverse.DiverseFrom = []int{0}
	p, err := plan.Built(triangle(
		clientAC("late", 60, "", 0), clientAC("early", 60, "", 1), clientAC("twin", 10, "dedicated", 0), diverse,
	), "", 0)
	if err != nil {
		t.Fatal(err)
	}
	// The chain ab, bc is shorter than ac, but runs on the fibres of express.
	want := []plan.ClientRoute{
		{Route: network.Path{0, 1}}, {Route: network.Path{3}},
		{Route: network.Path{3}, Backup: network.Path{2}}, {Route: network.Path{2}},
	}
	if !reflect.DeepEqual(p.Clients, want) {
		t.Errorf("got %v, want %v", p.Clients, want)
	}
}

func TestClientsOfANodeDisjointPlanAvoidEachOthersNodes(t *testing.T) {
	n := triangle()
	n.Clients = nil
	// A second way through B shares no fibre with express, and is shorter than ac.
	n.Links = append(n.Links,
		network.Link{ID: "AB2", From: 0, To: 1, Km: 110}, network.Link{ID: "BC2", From: 1, To: 2, Km: 110})
	n.Demands = append(n.Demands, network.Demand{To: 2, Units: 1})
	n.Services = append(n.Services, network.Service{ID: "second", Route: network.Path{3, 4}})
	for _, c := range []struct {
		nodeDisjoint bool
		acGbps       float64
		backup       int
	}{{false, 100, 4}, {true, 100, 2}, {true, 1, 4}} {
		p, err := plan.Built(n, "", 0)
		if err != nil {
			t.Fatal(err)
		}
		p.NodeDisjoint = c.nodeDisjoint
		list := []network.Client{clientAC("twin", 10, "dedicated", 0)}
		if err := p.Carry(&network.Clients{List: list, UnitGbps: []float64{100, 100, c.acGbps, 100, 100}}); err != nil {
			t.Fatal(err)
		}
		want := plan.ClientRoute{Route: network.Path{3}, Backup: network.Path{c.backup}}
		if !reflect.DeepEqual(p.Clients[0], want) {
			t.Errorf("%+v: got %v", c, p.Clients[0])
		}
	}
}

func TestClientsWithNoRoomAreAllNamed(t *testing.T) {
	_, err := plan.Built(triangle(clientAC("big", 101, "", 0), clientAC("bigger", 400, "", 0)), "", 0)
	if err == nil || !strings.Contains(err.Error(), "2 clients: big, bigger") {
		t.Errorf("got %v", err)
	}
}

func TestAHeldClientReturnsOnceAnotherHasLeftItsRoom(t *testing.T) {
	large, guest := clientAC("large", 150, "", 0), clientAC("guest", 100, network.Restoration, 0)
	large.Route, guest.Route = network.Path{2}, network.Path{3}
	n := triangle(large, guest)
	n.Demands[2].Units = 2
	p, err := plan.Built(n, "", 0)
	if err != nil {
		t.Fatal(err)
	}
	// The transponders of the units follow the three fibres. That of ab stays down throughout.
	const fibreBC, ab, ac = 1, 3, 5
	s := p.ClientLayer().NewEngine(plan.Recovery{Hold: true}).NewState()
	for _, link := range []int{ab, ac, fibreBC} {
		s.Fail(link, []int{link})
	}
	s.Repair(ac)
	if want := []plan.DemandUnits{{Demand: 0, Units: 1}}; !reflect.DeepEqual(s.Losses(), want) {
		t.Fatalf("with the guest in its room, the losses are %v", s.Losses())
	}
	s.Repair(fibreBC)
	if s.Lost() > 0 {
		t.Errorf("its service is whole and empty, but the losses are %v", s.Losses())
	}
}

func TestClientsSurviveTheFile(t *testing.T) {
	testcases.EachSeed(t, 10, func(t *testing.T, seed uint64) {
		p, err := plan.Built(testplans.WithClients(testplans.Operator(seed), seed), "", 0)
		if err != nil {
			t.Fatal(err)
		}
		var file bytes.Buffer
		if err := p.Write(&file); err != nil {
			t.Fatal(err)
		}
		read, err := plan.Read(&file, "plan")
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(read.Clients, p.Clients) || !reflect.DeepEqual(read.Network.Clients, p.Network.Clients) {
			t.Errorf("read %+v, wrote %+v", read.Network.Clients, p.Network.Clients)
		}
	})
}

// The sample stands for files that users hold: never regenerate it.
func TestSampleWithClientsOpensWhole(t *testing.T) {
	data, err := os.ReadFile("../testdata/plans/v3-clients.json")
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.Read(bytes.NewReader(data), "sample")
	if err != nil {
		t.Fatal(err)
	}
	var file strings.Builder
	if err := p.Write(&file); err != nil || file.String() != strings.ReplaceAll(string(data), "\r\n", "\n") {
		t.Errorf("the sample is not written back as it was read: %v\n%s", err, &file)
	}
	// Link AB takes express and ab down. The twin has a backup, and ac has room for one of the two that reroute.
	state := p.ClientLayer().NewEngine(plan.Recovery{}).NewState()
	state.Fail(0, []int{0})
	if got := state.Losses(); len(got) != 1 || p.Network.Clients.List[got[0].Demand].ID != "late" {
		t.Errorf("%v are lost, want the client of the lower priority", got)
	}
}

func TestCheckFindsFaultyClients(t *testing.T) {
	for want, damage := range map[string]func(p *plan.Plan){
		"routes 1 of 2":       func(p *plan.Plan) { p.Clients = p.Clients[:1] },
		"from one end":        func(p *plan.Plan) { p.Clients[0].Route = network.Path{0} },
		"services [9]":        func(p *plan.Plan) { p.Clients[0].Route = network.Path{9} },
		"120 Gbit/s":          func(p *plan.Plan) { p.Clients[1].Route = p.Clients[0].Route },
		"class does not use":  func(p *plan.Plan) { p.Clients[0].Backup = network.Path{2} },
		"was given the route": func(p *plan.Plan) { p.Network.Clients.List[0].Route = network.Path{2} },
	} {
		p, err := plan.Built(triangle(clientAC("a", 60, "", 0), clientAC("b", 60, "", 0)), "", 0)
		if err != nil {
			t.Fatal(err)
		}
		damage(p)
		if err := p.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
