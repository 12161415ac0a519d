package workorder

import (
	"slices"

	"simnet/internal/text/pathname"
	"simnet/network"
	"simnet/plan"
)

// A Fill says how much of a service's room the routes and the 1+1 backups of its clients take.
type Fill struct {
	Service    string  `json:"service"`
	Gbps       float64 `json:"gbps"`
	RouteGbps  float64 `json:"route_gbps"`
	BackupGbps float64 `json:"backup_gbps"`
	// Clients counts those with a route or a backup on it.
	Clients int `json:"clients"`
}

// A Client has chains: paths whose Links are services.
type Client struct {
	Name string  `json:"name"`
	From string  `json:"from"`
	To   string  `json:"to"`
	Gbps float64 `json:"gbps"`
	// Protection is that of its service, if it is Packed.
	Protection  network.Protection `json:"protection"`
	Packed      bool               `json:"packed,omitempty"`
	Route       *Path              `json:"route"`
	Backup      *Path              `json:"backup"`
	DiverseFrom []string           `json:"diverse_from,omitempty"`
	Priority    int                `json:"priority,omitempty"`
	SLA         float64            `json:"sla,omitempty"`
	Customer    string             `json:"customer,omitempty"`
}

func (o *Order) addClients(p *plan.Plan) {
	const kbpsPerGbps = 1e6
	n, upper, clients := p.Network, p.ClientLayer(), p.Network.Clients
	for service, use := range upper.LinkUse() {
		o.Fill = append(o.Fill, Fill{
			Service: n.DemandName(service), Gbps: float64(upper.Capacity[service]) / kbpsPerGbps,
			RouteGbps: float64(use.Working) / kbpsPerGbps, BackupGbps: float64(use.Reserved) / kbpsPerGbps,
		})
	}
	o.Carrier = new(*n)
	o.Carrier.Clients = &network.Clients{UnitGbps: clients.UnitGbps}
	namer := pathname.NewNamer(upper.Network)
	for c, given := range clients.List {
		given.Route, given.Backup = p.Clients[c].Route, p.Clients[c].Backup
		given.Protection = upper.SchemeOf(c).Class()
		o.Carrier.Clients.List = append(o.Carrier.Clients.List, given)
		client := Client{
			Name: given.ID, From: n.Nodes[given.From].Name, To: n.Nodes[given.To].Name, Gbps: given.Gbps,
			Route: (*Path)(namer.Path(c, given.Route)), Backup: (*Path)(namer.Path(c, given.Backup)),
			Protection: p.ClientClass(c), Packed: clients.Packed,
			Priority: given.Priority, SLA: given.SLA, Customer: given.Customer,
		}
		for _, other := range given.DiverseFrom {
			client.DiverseFrom = append(client.DiverseFrom, clients.List[other].ID)
		}
		o.Clients = append(o.Clients, client)
		services := slices.Concat(given.Route, given.Backup)
		slices.Sort(services)
		for _, service := range slices.Compact(services) {
			o.Fill[service].Clients++
		}
	}
}

// SplitCarriers names the services that carry clients, and that the order has only in parts.
func (o *Order) SplitCarriers() (names []string) {
	split := map[string]bool{}
	for _, s := range o.Services {
		split[s.PartOf] = true
	}
	for _, fill := range o.Fill {
		if fill.Clients > 0 && split[fill.Service] {
			names = append(names, fill.Service)
		}
	}
	return names
}
