// Package workorder puts a plan into names: the paths to provision, and the channels of each link.
package workorder

import (
	"fmt"
	"slices"

	"simnet/internal/text/pathname"
	"simnet/network"
	"simnet/plan"
)

// A Path is given by the names of its sites and the IDs of its links.
type Path struct {
	Nodes []string `json:"nodes"`
	Links []string `json:"links"`
	Km    float64  `json:"km"`
	// Parallel says that the sites alone do not tell the links.
	Parallel bool `json:"-"`
}

// String gives the sites, and the links too where the sites leave them open.
func (p *Path) String() string { return (*pathname.Path)(p).String() }

// An Order is what it takes to build a plan.
type Order struct {
	Services []Service `json:"services"`
	Links    []Link    `json:"links"`
	// Sites is nil where nodes convert wavelengths.
	Sites []Site `json:"sites,omitempty"`
	// Fill and Clients are nil for a plan without clients. They name a split service as a whole, by its PartOf.
	Fill    []Fill   `json:"fill,omitempty"`
	Clients []Client `json:"clients,omitempty"`
	// Network has a service with given paths, and any slots, for each of Services. It has no clients.
	Network *network.Network `json:"-"`
	// Carrier is the plan's network with the clients' chains as given paths, or nil. None is packed, so one that
	// was has no class: its service has it.
	Carrier *network.Network `json:"-"`
}

// A Service is a circuit, or the part of one that shares its paths and regenerators.
type Service struct {
	Name string `json:"name"`
	// PartOf names the demand, where the plan splits it over several routes.
	PartOf      string             `json:"part_of,omitempty"`
	From        string             `json:"from"`
	To          string             `json:"to"`
	Units       int                `json:"units"`
	Protection  network.Protection `json:"protection"`
	Route       *Path              `json:"route"`
	Backup      *Path              `json:"backup"`
	DiverseFrom []string           `json:"diverse_from,omitempty"`
	Priority    int                `json:"priority,omitempty"`
	SLA         float64            `json:"sla,omitempty"`
	Customer    string             `json:"customer,omitempty"`
	// Mode and Lightpaths, which has one for each unit, are for a network without conversion.
	Mode       string      `json:"mode,omitempty"`
	Lightpaths []Lightpath `json:"lightpaths,omitempty"`
}

// A Link counts channels, or slots. Spare is all that are not Working, and Dedicated those of them that
// 1+1 backups own.
type Link struct {
	Name      string  `json:"name"`
	From      string  `json:"from"`
	To        string  `json:"to"`
	Km        float64 `json:"km"`
	Working   int     `json:"working"`
	Spare     int     `json:"spare"`
	Dedicated int     `json:"dedicated_backup"`
	// Installed is nil where the network states no limit.
	Installed *int `json:"installed"`
}

// Of lists a plan's services in the order of their demands. The plan must pass [plan.Plan.Check].
func Of(p *plan.Plan) *Order {
	n := p.Network
	namer := pathname.NewNamer(n)
	built, routesOf := asServices(p)
	order := &Order{Network: built}
	if p.Light != nil {
		order.Sites = sitesOf(p)
	}
	if p.Clients != nil {
		order.addClients(p)
	}
	for i, s := range built.Services {
		d, demand := routesOf[i][0].Demand, built.Demands[i]
		service := Service{
			Name: s.ID, From: n.Nodes[demand.From].Name, To: n.Nodes[demand.To].Name, Units: demand.Units,
			Route: (*Path)(namer.Path(d, s.Route)), Backup: (*Path)(namer.Path(d, s.Backup)),
			Protection: s.Protection, Priority: s.Priority, SLA: s.SLA, Customer: s.Customer,
		}
		if p.Light != nil {
			service.Mode, service.Lightpaths = built.Signal(i).Mode, lightpathsOf(p, routesOf[i])
		}
		if demand.Units < n.Demands[d].Units {
			service.PartOf = n.DemandName(d)
		}
		for _, other := range s.DiverseFrom {
			service.DiverseFrom = append(service.DiverseFrom, built.Services[other].ID)
		}
		order.Services = append(order.Services, service)
	}
	for e, use := range p.LinkUse() {
		link := n.Links[e]
		row := Link{
			Name: link.ID, From: n.Nodes[link.From].Name, To: n.Nodes[link.To].Name, Km: link.Km,
			Working: use.Working, Spare: p.Capacity[e] - use.Working, Dedicated: use.Reserved,
		}
		if link.Capacity > 0 {
			row.Installed = new(link.Capacity)
		}
		order.Links = append(order.Links, row)
	}
	return order
}

// asServices gives each route a service of its own, since a service has one working path. It also
// returns the routes that each came from.
func asServices(p *plan.Plan) (built *network.Network, routesOf [][]plan.Route) {
	n := p.Network
	built = new(*n)
	built.Demands, built.Services, built.Clients = nil, nil, nil
	if p.Light != nil {
		built.Spectrum = new(*n.Spectrum)
		built.Spectrum.Signals = nil
	}
	taken := map[string]bool{}
	for _, service := range n.Services {
		taken[service.ID] = true
	}
	parts := make([][]int, len(n.Demands))
	for d, routes := range distinctRoutes(p) {
		for i, alike := range routes {
			route, demand, service := alike[0], n.Demands[d], n.Service(d)
			demand.Units = 0
			for _, r := range alike {
				demand.Units += r.Units
			}
			service.ID = n.DemandName(d)
			if len(routes) > 1 || n.Services == nil {
				service.ID = freeName(taken, service.ID, i+1, len(routes) > 1)
			}
			service.Protection = p.SchemeOf(d).Class()
			service.Route, service.Backup = p.Paths[route.Working], backupOf(p, route)
			parts[d] = append(parts[d], len(routesOf))
			routesOf = append(routesOf, alike)
			built.Demands = append(built.Demands, demand)
			built.Services = append(built.Services, service)
			if p.Light != nil {
				built.Spectrum.Signals = append(built.Spectrum.Signals, signalOf(p, alike))
			}
		}
	}
	for i := range built.Services {
		var others []int
		for _, d := range built.Services[i].DiverseFrom {
			others = append(others, parts[d]...)
		}
		built.Services[i].DiverseFrom = others
	}
	return built, routesOf
}

func freeName(taken map[string]bool, name string, part int, numbered bool) string {
	free := name
	if numbered || taken[name] {
		free = fmt.Sprintf("%s.%d", name, part)
	}
	for taken[free] {
		part++
		free = fmt.Sprintf("%s.%d", name, part)
	}
	taken[free] = true
	return free
}

// distinctRoutes lists each demand's routes, with those that have the same paths and regenerators together.
func distinctRoutes(p *plan.Plan) [][][]plan.Route {
	routes := make([][][]plan.Route, len(p.Network.Demands))
	for _, route := range p.Routes {
		known := routes[route.Demand]
		i := slices.IndexFunc(known, func(alike []plan.Route) bool {
			other := alike[0]
			return slices.Equal(p.Paths[route.Working], p.Paths[other.Working]) &&
				slices.Equal(backupOf(p, route), backupOf(p, other)) &&
				slices.Equal(regeneratedAt(p, route.Working), regeneratedAt(p, other.Working)) &&
				slices.Equal(regeneratedAt(p, route.Backup), regeneratedAt(p, other.Backup))
		})
		if i >= 0 {
			known[i] = append(known[i], route)
		} else {
			routes[route.Demand] = append(known, []plan.Route{route})
		}
	}
	return routes
}

func backupOf(p *plan.Plan, route plan.Route) network.Path {
	if route.Backup == plan.NoBackup {
		return nil
	}
	return p.Paths[route.Backup]
}
