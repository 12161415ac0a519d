package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simnet/internal/text/plural"
	"simnet/network"
)

// A ClientRoute says on which services a client rides, from its From to its To.
type ClientRoute struct {
	Route network.Path
	// Backup is nil unless the client has one of its own.
	Backup network.Path
}

// UnitGbps returns the rate of one unit of a service, in a plan with clients.
func (p *Plan) UnitGbps(service int) float64 {
	if gbps := p.Network.Clients.UnitGbps[service]; gbps > 0 {
		return gbps
	}
	return p.Network.Spectrum.Modes[p.ModeOf(service)].Gbps
}

// ClientClass returns the class that a client was sold with. That of a packed one is its service's.
func (p *Plan) ClientClass(client int) network.Protection {
	clients := p.Network.Clients
	if clients.Packed {
		return p.SchemeOf(clients.List[client].Route[0]).Class()
	}
	return cmp.Or(clients.List[client].Class(), network.Unprotected)
}

// ClientLayer returns the upper network of [network.Network.ClientLayer] as built, or nil if there are no
// clients. Client c is its demand c and its route c, and its channels are kbit/s. It is for an [Engine] and
// for reports, not for a file. The states of its engine fail the links of p; see [State.Below].
func (p *Plan) ClientLayer() *Plan {
	if p.Network.Clients == nil {
		return nil
	}
	upper := p.unroutedLayer()
	for c, given := range p.Clients {
		upper.addRoute(c, 1, given.Route, given.Backup)
	}
	return upper
}

func (p *Plan) unroutedLayer() *Plan {
	n, clients := p.Network.ClientLayer(), p.Network.Clients
	upper := &Plan{Network: n, Scheme: RerouteStub, Design: AsBuilt, Origin: Origin{Method: string(AsBuilt)}, Below: p}
	// Whole millimetres add up exactly, so that a service ties with a chain on the same fibres, and wins.
	const mmPerKm = 1e6
	for _, route := range p.Routes {
		mm := 0.0
		for _, link := range p.Paths[route.Working] {
			mm += math.Round(p.Network.Links[link].Km * mmPerKm)
		}
		n.Links[route.Demand].Km = max(n.Links[route.Demand].Km, mm/mmPerKm)
	}
	for service, demand := range p.Network.Demands {
		n.Links[service].Capacity = demand.Units * network.Kbps(p.UnitGbps(service))
		upper.Capacity = append(upper.Capacity, n.Links[service].Capacity)
	}
	for c := range clients.List {
		scheme := None
		if !clients.Packed {
			scheme = RerouteStub.For(p.ClientClass(c))
		}
		upper.Schemes = append(upper.Schemes, scheme)
	}
	return upper
}

// Carry puts clients on the plan's services, in place of any that it has. Those with a route keep it. The
// others take the shortest chain with room, by priority and then in order. A backup, and a client that must be
// diverse from another, keep clear of the other chain's fibres if they can, and else of its services.
func (p *Plan) Carry(clients *network.Clients) error {
	n := *p.Network
	n.Clients = clients
	if err := n.Validate(); err != nil {
		return err
	}
	carrier := *p
	carrier.Network, carrier.Clients = &n, nil
	if clients != nil {
		if err := carrier.routeClients(); err != nil {
			return err
		}
	}
	*p = carrier
	return nil
}

func (p *Plan) routeClients() error {
	const named = 20
	list := p.Network.Clients.List
	r := newClientRouter(p)
	for _, client := range list {
		p.Clients = append(p.Clients, ClientRoute{client.Route, client.Backup})
		r.take(client.Route, client.Gbps)
		r.take(client.Backup, client.Gbps)
	}
	if service := slices.IndexFunc(r.free, func(kbps int) bool { return kbps < 0 }); service >= 0 {
		return fmt.Errorf("the clients take %g Gbit/s more than service %s has; correct their routes or its rate",
			float64(-r.free[service])/1e6, p.Network.DemandName(service))
	}
	var unrouted []string
	for _, c := range byRank(len(list), func(c int32) int { return list[c].Rank() }) {
		if !r.complete(int(c)) {
			unrouted = append(unrouted, list[c].ID)
		}
	}
	if unrouted != nil {
		return fmt.Errorf("no chain of services has room for %s: %s; add services or units, or leave them out",
			plural.Count(len(unrouted), "client"), plural.Some(unrouted, named))
	}
	return nil
}
