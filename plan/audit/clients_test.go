package audit

import (
	"fmt"
	"slices"
	"testing"

	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/plan"
)

// A naiveClients follows the manual's rules for one failure. It takes only the services' losses from an engine.
type naiveClients struct {
	p    *plan.Plan
	list []network.Client
	// live counts each service's units, and free its kbit/s.
	live, free []int
	// broken says, for each client, that its route and its backup are cut or shed.
	broken [][2]bool
}

func (n *naiveClients) chain(c, leg int) network.Path {
	return []network.Path{n.p.Clients[c].Route, n.p.Clients[c].Backup}[leg]
}

func (n *naiveClients) take(c int, chain network.Path, times int) {
	for _, s := range chain {
		n.free[s] -= times * network.Kbps(n.list[c].Gbps)
	}
}

func (n *naiveClients) cut(c, leg int) {
	if !n.broken[c][leg] && n.list[c].Protection == network.Restoration {
		n.take(c, n.chain(c, leg), -1)
	}
	n.broken[c][leg] = true
}

// shortest tries every chain over some services. It reports a tie, which this count cannot settle.
func (n *naiveClients) shortest(c int, usable func(s int) bool) (best network.Path, tied bool) {
	upper, least := n.p.ClientLayer().Network, 1e18
	for _, chain := range simplePaths(upper, upper.Demands[c]) {
		km := upper.PathKm(chain)
		switch {
		case slices.ContainsFunc(chain, func(s int) bool { return !usable(s) }):
		case km < least-1e-6:
			best, least, tied = chain, km, false
		case km < least+1e-6:
			tied = true
		}
	}
	return best, tied
}

// down returns the reason for each client that is out, unless a tie between chains may have decided one.
func (n *naiveClients) down(f failure) (why map[int]Reason, sure bool) {
	net := n.p.Network
	state := n.p.NewEngine(plan.Recovery{}).NewState()
	state.Fail(len(net.Failures()), f.links)
	n.live, n.free, n.broken = nil, nil, make([][2]bool, len(n.list))
	for _, demand := range net.Demands {
		n.live = append(n.live, demand.Units)
	}
	for _, loss := range state.Losses() {
		n.live[loss.Demand] -= loss.Units
	}
	for s, units := range n.live {
		n.free = append(n.free, units*network.Kbps(n.p.UnitGbps(s)))
	}
	dead := func(s int) bool { return n.live[s] == 0 }
	var order []int
	for c := range n.list {
		order = append(order, c)
		for leg := range 2 {
			n.take(c, n.chain(c, leg), 1)
			if slices.ContainsFunc(n.chain(c, leg), dead) {
				n.cut(c, leg)
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return min(n.list[a].Rank(), 99) - min(n.list[b].Rank(), 99) })
	for s := range n.live {
		for _, c := range slices.Backward(order) {
			for _, leg := range []int{1, 0} {
				if !dead(s) && n.free[s] < 0 && slices.Contains(n.chain(c, leg), s) {
					n.cut(c, leg)
					if n.list[c].Protection != network.Restoration {
						n.take(c, network.Path{s}, -1)
					}
				}
			}
		}
	}
	why = map[int]Reason{}
	anyTie, parts := false, net.Parts(f.links...)
	for _, c := range order {
		client, backup := n.list[c], n.chain(c, 1)
		if !n.broken[c][0] || backup != nil && !n.broken[c][1] {
			continue
		}
		why[c] = NoRoom
		switch {
		case client.Protection == network.Restoration:
			chain, tied := n.shortest(c, func(s int) bool { return n.free[s] >= network.Kbps(client.Gbps) })
			if chain != nil {
				n.take(c, chain, 1)
				anyTie = anyTie || tied
				delete(why, c)
				continue
			}
			if chain, _ = n.shortest(c, func(s int) bool { return !dead(s) }); chain == nil {
				why[c] = NoChain
			}
		case backup == nil:
			why[c] = NoBackup
		case slices.ContainsFunc(backup, dead):
			why[c] = OnBothPaths
		}
		if parts[client.From] != parts[client.To] {
			why[c] = NoOtherRoute
		}
	}
	return why, !anyTie
}

func (n *naiveClients) findings(f failure, why map[int]Reason) (want []string) {
	endsThere := func(c int) bool { return n.list[c].From == f.node || n.list[c].To == f.node }
	for c, reason := range why {
		var with, lost []string
		for _, other := range n.list[c].DiverseFrom {
			if why[other] != "" && (!endsThere(c) || !endsThere(other)) {
				with = append(with, n.list[other].ID)
			}
		}
		if n.list[c].Protection == network.Unprotected || endsThere(c) {
			reason = PairDown
		}
		for s, demand := range n.p.Network.Demands {
			if n.live[s] < demand.Units && slices.Contains(slices.Concat(n.chain(c, 0), n.chain(c, 1)), s) {
				lost = append(lost, n.p.Network.DemandName(s))
			}
		}
		if reason != PairDown || with != nil {
			want = append(want, fmt.Sprint(n.list[c].ID, reason, with, sorted(lost)))
		}
	}
	return want
}

func sorted(list []string) []string { return slices.Sorted(slices.Values(list)) }

func TestClientFindingsAgreeWithBruteForce(t *testing.T) {
	reasons, partial := map[Reason]int{}, 0
	for seed := range uint64(200) {
		net, reach := testplans.Operator(seed), 0.0
		if seed%2 == 1 {
			net, reach = testplans.Transparent(seed)
		}
		p, err := plan.Built(testplans.WithClients(net, seed), "", reach)
		if err != nil {
			t.Fatal(err)
		}
		findings, err := Of(t.Context(), p, Options{})
		if err != nil {
			t.Fatal(err)
		}
		naive := naiveClients{p: p, list: net.Clients.List}
		for _, f := range everyFailure(net) {
			why, sure := naive.down(f)
			if !sure {
				continue
			}
			var got []string
			for _, found := range findings {
				if found.Client && string(found.Kind)+" "+found.Name == f.name {
					got = append(got, fmt.Sprint(found.Service, found.Reason, found.With, sorted(found.ServicesLost)))
					reasons[found.Reason]++
					dead := func(s int) bool { return naive.live[s] == 0 }
					if !slices.ContainsFunc(naive.chain(found.Demand, 0), dead) {
						partial++
					}
				}
			}
			if want := naive.findings(f, why); !slices.Equal(sorted(got), sorted(want)) {
				t.Fatalf("seed %d, %s:\n got %q\nwant %q", seed, f.name, sorted(got), sorted(want))
			}
		}
	}
	if len(reasons) < 6 || partial == 0 {
		t.Errorf("the networks gave only the reasons %v, and %d findings from a partial loss", reasons, partial)
	}
}
