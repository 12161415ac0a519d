package network

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxGbps is the highest rate of a client, and of one unit of a service that carries clients.
const MaxGbps = 1e6

// Clients are the circuits that ride on a network's services, as those ride on its links.
type Clients struct {
	List []Client `json:"list"`
	// UnitGbps has the rate of one unit of each service. Zero means that of its mode.
	UnitGbps []float64 `json:"unit_gbps"`
	// Packed says that the services were made to hold the clients, and have their classes. Each client
	// then has one service for its route, and does nothing of its own when that is cut.
	Packed bool `json:"packed,omitempty"`
}

// A Client is a line within a wavelength, or traffic between two routers. It is never split.
type Client struct {
	// The Route and Backup of its Service list services, and DiverseFrom lists clients.
	Service
	From int     `json:"from"`
	To   int     `json:"to"`
	Gbps float64 `json:"gbps"`
}

// ClientProtections lists the classes by which a client can recover on its own.
func ClientProtections() []Protection {
	return []Protection{Unprotected, DedicatedProtection, Restoration}
}

// Kbps returns a rate in whole kbit/s, in which the room on a service is counted.
func Kbps(gbps float64) int { return max(int(math.Round(gbps*1e6)), 1) }

// ClientLayer returns the upper network: its links are the services, and each client is a service of one
// unit. The links have no length and no capacity, which follow from a plan.
func (n *Network) ClientLayer() *Network {
	upper := &Network{Name: n.Name, Nodes: n.Nodes, Geographic: n.Geographic}
	for d, demand := range n.Demands {
		upper.Links = append(upper.Links, Link{ID: n.DemandName(d), From: demand.From, To: demand.To})
	}
	if n.Clients == nil {
		return upper
	}
	for _, client := range n.Clients.List {
		upper.Demands = append(upper.Demands, Demand{From: client.From, To: client.To, Units: 1})
		upper.Services = append(upper.Services, client.Service)
	}
	return upper
}

func (n *Network) checkClients() error {
	c := n.Clients
	switch {
	case c == nil:
		return nil
	case len(c.List) == 0:
		return errors.New("the list of clients is empty; add some, or leave it out")
	case n.Services == nil:
		return errors.New("clients ride on services, and the network has plain demands; give it services")
	case len(c.UnitGbps) != len(n.Services):
		return fmt.Errorf("there are %d rates for %d services; give each service one", len(c.UnitGbps), len(n.Services))
	}
	hasModes := n.Transparent() && len(n.Spectrum.Modes) > 0
	for d, gbps := range c.UnitGbps {
		if !(gbps > 0 && gbps <= MaxGbps || gbps == 0 && hasModes) {
			return fmt.Errorf("service %s has a rate of %v Gbit/s for each unit; give it a positive one, up to %g",
				n.DemandName(d), gbps, MaxGbps)
		}
	}
	upper := n.ClientLayer()
	if err := upper.checkServices(); err != nil {
		return fmt.Errorf("among the clients, %w", err)
	}
	for i, client := range c.List {
		if err := n.checkClient(client); err != nil {
			return err
		}
		if err := upper.checkService(i); err != nil {
			return fmt.Errorf("among the clients, %w", err)
		}
	}
	return nil
}

func (n *Network) checkClient(c Client) error {
	class := c.Class()
	switch {
	case !n.hasNode(c.From) || !n.hasNode(c.To) || c.From == c.To:
		return fmt.Errorf("client %s joins nodes %d and %d; give it two of those from 0 to %d",
			c.ID, c.From, c.To, len(n.Nodes)-1)
	case !(c.Gbps > 0 && c.Gbps <= MaxGbps):
		return fmt.Errorf("client %s has a rate of %v Gbit/s; give it a positive one, up to %g", c.ID, c.Gbps, MaxGbps)
	case n.Clients.Packed && (len(c.Route) != 1 || c.Backup != nil):
		return fmt.Errorf("client %s is packed; give it one service for its route, and no backup", c.ID)
	case !n.Clients.Packed && class != "" && !slices.Contains(ClientProtections(), class):
		return fmt.Errorf("client %s has the protection %s; use one of %v", c.ID, class, ClientProtections())
	}
	return nil
}
