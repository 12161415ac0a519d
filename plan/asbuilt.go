package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"simnet/internal/assign"
	"simnet/network"
)

// Built takes a network as it is: each service on its given paths, and each link with its installed
// channels. Nothing is sized, and recovery is online. A service with no class and no backup is
// unprotected. Of the scheme, only whether it releases stubs matters; see [Scheme.For]. The reach
// binds new paths, and zero means no limit. Without conversion, the channels that are not given are
// assigned round those that are, and a clash among those is an error.
func Built(n *network.Network, scheme Scheme, maxPathKm float64) (*Plan, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	if n.Services == nil {
		return nil, errors.New("Options.AsBuilt needs the services with their routes; give them with Options.Services")
	}
	p := &Plan{
		Network: n, Scheme: cmp.Or(scheme, RerouteStub), Design: AsBuilt, MaxPathKm: maxPathKm,
		Capacity: make([]int, len(n.Links)), Origin: Origin{Method: string(AsBuilt)},
	}
	for _, service := range n.Services {
		switch {
		case service.Route == nil:
			return nil, fmt.Errorf("service %s has no route; give it one, "+
				"or leave out Options.AsBuilt to have it planned", service.ID)
		case service.Class() == network.AutoProtection:
			return nil, fmt.Errorf("service %s has the protection auto; give the class that it has, "+
				"or leave out Options.AsBuilt to have one chosen", service.ID)
		}
		p.Schemes = append(p.Schemes, p.Scheme.For(cmp.Or(service.Class(), network.Unprotected)))
	}
	var units []assign.Unit
	if n.Transparent() {
		units = p.addUnitsAsBuilt()
	} else {
		for d := range n.Services {
			p.addRouteAsBuilt(d, n.Demands[d].Units)
		}
	}
	for e, use := range p.LinkUse() {
		link, taken := n.Links[e], use.Working+use.Reserved
		if link.Capacity > 0 && taken > link.Capacity {
			return nil, fmt.Errorf("the services take %d channels of link %s, which has %d; "+
				"correct their routes or its capacity", taken, link.ID, link.Capacity)
		}
		p.Capacity[e] = cmp.Or(link.Capacity, taken)
	}
	if n.Transparent() {
		if err := p.lightAsBuilt(units); err != nil {
			return nil, err
		}
	}
	if n.Clients != nil {
		if err := p.routeClients(); err != nil {
			return nil, err
		}
	}
	return p, p.Check()
}

func (p *Plan) addRouteAsBuilt(d, units int) {
	service := p.Network.Services[d]
	p.addRoute(d, units, service.Route, service.Backup)
}

func (p *Plan) addRoute(d, units int, working, backup network.Path) {
	route := Route{Demand: d, Units: units, Working: len(p.Paths), Backup: NoBackup}
	p.Paths = append(p.Paths, working)
	if backup != nil {
		route.Backup, p.Paths = len(p.Paths), append(p.Paths, backup)
	}
	p.Routes = append(p.Routes, route)
}

// addUnitsAsBuilt gives each service its mode, and each unit a route.
func (p *Plan) addUnitsAsBuilt() []assign.Unit {
	n := p.Network
	p.Light = &Light{}
	if len(n.Spectrum.Modes) > 0 {
		for d := range n.Services {
			p.Light.Modes = append(p.Light.Modes, assign.ModeAsBuilt(n, d, p.MaxPathKm))
		}
	}
	units := assign.AsBuilt(n, p.MaxPathKm)
	for _, u := range units {
		p.addRouteAsBuilt(u.Demand, 1)
	}
	return units
}

// lightAsBuilt keeps the channels that are given, and assigns the others round them.
func (p *Plan) lightAsBuilt(units []assign.Unit) error {
	n := p.Network
	err := assign.Solve(context.Background(), n, units, assign.Options{})
	if errors.Is(err, assign.ErrNoSlots) {
		return fmt.Errorf("%w; give the channels and regenerators that the services have, "+
			"or correct their routes or the links' wavelengths", err)
	}
	if err != nil {
		return err
	}
	p.Light.Segments = make([][]network.Segment, len(p.Paths))
	for r, route := range p.Routes {
		p.Light.Segments[route.Working] = units[r].Working.Segments
		if route.Backup != NoBackup {
			p.Light.Segments[route.Backup] = units[r].Backup.Segments
		}
	}
	p.Light.Regenerators = assign.Regenerators(n, units, true)
	for node := range n.Nodes {
		if stated := n.Regenerators(node); stated != network.Unstated {
			p.Light.Regenerators[node] = stated
		}
	}
	return nil
}

// Unlimited reports whether a link has room for any number of units, since it was taken as built
// and its channels are not stated. Its [Plan.Capacity] is then the channels that are always taken.
func (p *Plan) Unlimited(link int) bool {
	return p.Design == AsBuilt && p.Network.Links[link].Capacity == 0
}

// A LinkUse counts the channels of a link that are taken while nothing is down.
type LinkUse struct {
	// Working channels carry working paths, and Reserved ones dedicated backups.
	Working, Reserved int
}

// LinkUse returns the use of each link. The rest of its capacity is the pool of spare channels.
func (p *Plan) LinkUse() []LinkUse {
	use := make([]LinkUse, len(p.Network.Links))
	for r, route := range p.Routes {
		for _, e := range p.Paths[route.Working] {
			use[e].Working += p.channelsOf(route)
		}
		if p.Traits(r).OwnsBackup && route.Backup != NoBackup {
			for _, e := range p.Paths[route.Backup] {
				use[e].Reserved += p.channelsOf(route)
			}
		}
	}
	return use
}
