package plan

import (
	"slices"

	"simnet/network"
)

// A clientRouter finds the chains that clients are not given, with the engine's own search.
type clientRouter struct {
	*Plan
	upper  *Plan
	finder *finder
	// free is the room that is left on each service, in kbit/s.
	free []int
	// risks has, for each service, the failures that cut a working path of it, and victims the reverse.
	risks, victims [][]int
	// In a node-disjoint plan the nodes are failures too, from firstNode on.
	firstNode int
	partners  [][]int
}

func newClientRouter(p *Plan) *clientRouter {
	n := *p.Network
	firstNode := len(n.Links) + len(n.Groups)
	if p.NodeDisjoint {
		n.Groups = slices.Clip(n.Groups)
		for v := range n.Nodes {
			n.Groups = append(n.Groups, network.Group{Nodes: []int{v}})
		}
	}
	upper, failures := p.unroutedLayer(), n.Failures()
	r := &clientRouter{
		Plan: p, upper: upper, finder: newGraph(upper.Network).newFinder(), free: slices.Clone(upper.Capacity),
		risks: make([][]int, len(upper.Capacity)), victims: make([][]int, len(failures)),
		firstNode: firstNode, partners: make([][]int, len(upper.Schemes)),
	}
	copy(r.finder.room, r.free)
	servicesOn := make([][]int, len(p.Network.Links))
	for _, route := range p.Routes {
		for _, link := range p.Paths[route.Working] {
			servicesOn[link] = append(servicesOn[link], route.Demand)
		}
	}
	for f, failure := range failures {
		for _, link := range failure.Links {
			r.victims[f] = append(r.victims[f], servicesOn[link]...)
		}
		slices.Sort(r.victims[f])
		r.victims[f] = slices.Compact(r.victims[f])
		for _, service := range r.victims[f] {
			r.risks[service] = append(r.risks[service], f)
		}
	}
	for _, pair := range upper.Network.DiversePairs() {
		r.partners[pair[0]] = append(r.partners[pair[0]], pair[1])
		r.partners[pair[1]] = append(r.partners[pair[1]], pair[0])
	}
	return r
}

func (r *clientRouter) take(chain network.Path, gbps float64) {
	for _, service := range chain {
		r.free[service] -= network.Kbps(gbps)
		r.finder.room[service] = r.free[service]
	}
}

// complete finds the chains that a client lacks, and reports whether it then has a route.
func (r *clientRouter) complete(c int) bool {
	client, route := r.Network.Clients.List[c], &r.Clients[c]
	// As a service that is taken as built, a client with a route has no backup but the one that is given.
	asGiven := route.Route != nil && r.Design == AsBuilt
	if route.Route == nil {
		avoided := slices.Clone(route.Backup)
		for _, other := range r.partners[c] {
			avoided = append(avoided, r.Clients[other].Route...)
		}
		route.Route = r.apartFrom(client, avoided)
		if route.Route == nil {
			route.Route = r.shortest(client, nil)
		}
		r.take(route.Route, client.Gbps)
	}
	if route.Route != nil && route.Backup == nil && !asGiven && r.upper.Schemes[c].Protects() {
		route.Backup = r.apartFrom(client, route.Route)
		r.take(route.Backup, client.Gbps)
	}
	return route.Route != nil
}

// apartFrom returns the shortest chain that shares no risk with some services, or else none but nodes, or else
// none of those services. A risk that would leave the client no chain at all, such as the one fibre to its site,
// does not count.
func (r *clientRouter) apartFrom(client network.Client, services []int) network.Path {
	var risks []int
	for _, service := range services {
		risks = append(risks, r.risks[service]...)
	}
	slices.Sort(risks)
	risks = slices.Compact(risks)
	if chain := r.shortest(client, services, risks...); chain != nil || len(risks) == 0 {
		return chain
	}
	chain := r.shortest(client, services)
	if chain == nil {
		return nil
	}
	// Only a risk that this chain shares can be one that every chain shares.
	avoidable := slices.DeleteFunc(risks, func(f int) bool {
		shared := slices.ContainsFunc(chain, func(service int) bool { return slices.Contains(r.risks[service], f) })
		return shared && r.shortest(client, services, f) == nil
	})
	fibres, _ := slices.BinarySearch(avoidable, r.firstNode)
	for _, count := range slices.Compact([]int{len(avoidable), fibres}) {
		if better := r.shortest(client, services, avoidable[:count]...); better != nil {
			return better
		}
	}
	return chain
}

// shortest returns the shortest chain with room that avoids some services and some risks, or nil.
func (r *clientRouter) shortest(client network.Client, services []int, risks ...int) network.Path {
	room := r.finder.room
	for _, service := range services {
		room[service] = 0
	}
	for _, f := range risks {
		for _, service := range r.victims[f] {
			room[service] = 0
		}
	}
	r.finder.forgetIslands()
	r.finder.width = network.Kbps(client.Gbps)
	chain := slices.Clone(r.finder.shortest(client.From, client.To))
	copy(room, r.free)
	return chain
}
