package assemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simnet/internal/file/input"
	"simnet/internal/graph/routing"
	"simnet/internal/text/names"
	"simnet/internal/text/plural"
	"simnet/network"
	"simnet/network/netfile/internal/binpack"
	"simnet/network/netfile/internal/draft"
)

// largestLightpath returns the kbit/s of the largest lightpath that clients may be packed into, or 0.
func (r *assembler) largestLightpath() int {
	gbps := r.opt.UnitGbps
	if r.hasModes() {
		fastest := r.fastest(draft.Signal{})
		gbps = min(cmp.Or(gbps, fastest), fastest)
	}
	return int(math.Round(min(gbps, network.MaxGbps) * 1e6))
}

func (r *assembler) checkPackable(inv *inventory) {
	room := r.largestLightpath()
	for i, c := range inv.circuits {
		if kbps := network.Kbps(c.Amount); len(c.Faults) == 0 && room > 0 && kbps > room {
			inv.circuits[i].faultf("its %s is more than a lightpath's %s, and a client is never split; "+
				"list it as several, or give faster lightpaths", rateText(kbps), rateText(room))
		}
	}
}

// pack makes a service of one unit for each lightpath that the clients of one class and pair of ends need.
func (r *assembler) pack(at input.Place) {
	const effort = 20_000_000 // steps of search, for all groups together
	n, list := r.Network, r.Network.Clients.List
	partners := make([][]int, len(list))
	pairs := n.ClientLayer().DiversePairs()
	for _, pair := range pairs {
		partners[pair[1]] = append(partners[pair[1]], pair[0])
	}
	groups, ids, least := groupClients(list), names.Set{}, 0
	var signals []network.Signal
	for _, members := range groups {
		problem := binpack.Problem{Effort: effort / len(groups)}
		for i, c := range members {
			problem.Sizes = append(problem.Sizes, network.Kbps(list[c].Gbps))
			for _, other := range partners[c] {
				if k, found := slices.BinarySearch(members, other); found {
					problem.Apart = append(problem.Apart, [2]int{i, k})
				}
			}
		}
		problem.Room = r.lightpathRoom(list[members[0]], slices.Max(problem.Sizes))
		bins, bound := problem.Solve()
		least += bound
		for _, bin := range bins {
			riders, load := make([]int, len(bin)), 0
			for k, i := range bin {
				riders[k], load = members[i], load+problem.Sizes[i]
			}
			r.addLightpath(list[members[0]], riders, ids)
			signals = append(signals, network.Signal{Gbps: cmp.Or(r.opt.UnitGbps, float64(load)/1e6)})
		}
	}
	for _, pair := range pairs {
		service, other := &n.Services[list[pair[1]].Route[0]], list[pair[0]].Route[0]
		if !slices.Contains(service.DiverseFrom, other) {
			service.DiverseFrom = append(service.DiverseFrom, other)
		}
	}
	n.Clients.Packed, n.Clients.UnitGbps = true, slices.Repeat([]float64{r.opt.UnitGbps}, len(n.Services))
	if r.hasModes() {
		r.setSignals(signals)
	}
	verdict := "the fewest that hold them"
	if least < len(n.Services) {
		verdict = fmt.Sprintf("and no packing has fewer than %d", least)
	}
	r.Notef("%s: packed %s into %s, %s",
		at, plural.Count(len(list), "client"), plural.Count(len(n.Services), "lightpath"), verdict)
}

// groupClients lists the clients that may share lightpaths, in the order of their rows.
func groupClients(list []network.Client) (groups [][]int) {
	type key struct {
		ends  [2]int
		class network.Protection
	}
	index := map[key]int{}
	for c, client := range list {
		k := key{draft.Pair(client.From, client.To), client.Class()}
		if _, seen := index[k]; !seen {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], c)
	}
	return groups
}

// lightpathRoom returns the kbit/s of the lightpaths between a client's ends. Without Options.Unit it is that of
// the fastest mode that reaches along the shortest path, or else of the one that reaches furthest.
func (r *assembler) lightpathRoom(client network.Client, largest int) int {
	if r.opt.UnitGbps != 0 {
		return r.largestLightpath()
	}
	km := routing.NewGraph(r.Network).Distances(client.From, routing.Km(r.Network))[client.To]
	reach := func(m network.Mode) float64 { return min(cmp.Or(m.ReachKm, km), km) }
	modes := slices.DeleteFunc(slices.Clone(r.Spectrum.Modes), func(m network.Mode) bool {
		return network.Kbps(m.Gbps) < largest
	})
	return network.Kbps(slices.MaxFunc(modes, func(a, b network.Mode) int {
		return cmp.Or(cmp.Compare(reach(a), reach(b)), cmp.Compare(a.Gbps, b.Gbps))
	}).Gbps)
}

// addLightpath adds a service with a client's ends and class, and its riders' strictest SLA and highest priority.
func (r *assembler) addLightpath(like network.Client, riders []int, ids names.Set) {
	n := r.Network
	service := network.Service{
		ID: ids.Claim("wave-" + r.pairName(like.From, like.To)), Protection: like.Class(),
		Customer: n.Clients.List[riders[0]].Customer,
	}
	for _, c := range riders {
		client := &n.Clients.List[c]
		client.Route = network.Path{len(n.Services)}
		service.SLA = max(service.SLA, client.SLA)
		if client.Rank() < service.Rank() {
			service.Priority = client.Priority
		}
		if client.Customer != service.Customer {
			service.Customer = ""
		}
	}
	n.Services = append(n.Services, service)
	n.Demands = append(n.Demands, network.Demand{From: like.From, To: like.To, Units: 1})
}
