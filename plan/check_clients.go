package plan

import (
	"fmt"
	"slices"

	"simnet/network"
)

// clients verifies that each client has chains that suit it, and that they fit in the services.
func (c *checker) clients() error {
	var list []network.Client
	if c.net.Clients != nil {
		list = c.net.Clients.List
	}
	if len(c.Clients) != len(list) {
		return blame(fmt.Errorf("the plan routes %d of %d clients", len(c.Clients), len(list)), "clients")
	}
	if list == nil {
		return nil
	}
	taken := make([]int, len(c.net.Demands))
	for i, client := range list {
		if err := c.client(i); err != nil {
			return blame(fmt.Errorf("client %s %w", client.ID, err), "clients/list", i)
		}
		for _, service := range slices.Concat(c.Clients[i].Route, c.Clients[i].Backup) {
			taken[service] += network.Kbps(client.Gbps)
		}
	}
	for service, kbps := range taken {
		if room := c.net.Demands[service].Units * network.Kbps(c.UnitGbps(service)); kbps > room {
			return blame(fmt.Errorf("the clients take %g Gbit/s of service %s, which has %g",
				float64(kbps)/1e6, c.net.DemandName(service), float64(room)/1e6), "clients")
		}
	}
	return nil
}

func (c *checker) client(i int) error {
	client, has := c.net.Clients.List[i], c.Clients[i]
	switch {
	case !c.isChain(has.Route, client) || has.Backup != nil && !c.isChain(has.Backup, client):
		return fmt.Errorf("rides on services %v and %v, which do not run from one end to the other without a loop",
			has.Route, has.Backup)
	case client.Route != nil && !slices.Equal(has.Route, client.Route):
		return fmt.Errorf("was given the route %v, but has %v", client.Route, has.Route)
	case client.Backup != nil && !slices.Equal(has.Backup, client.Backup):
		return fmt.Errorf("was given the backup %v, but has %v", client.Backup, has.Backup)
	case has.Backup != nil && (c.net.Clients.Packed || client.Class() != network.DedicatedProtection):
		return fmt.Errorf("has the backup %v, which its class does not use", has.Backup)
	}
	return nil
}

func (c *checker) isChain(chain network.Path, client network.Client) bool {
	sites := []int{client.From}
	for _, service := range chain {
		if !inRange(service, c.net.Demands) {
			return false
		}
		at, ends := sites[len(sites)-1], c.net.Demands[service]
		next := ends.From + ends.To - at
		if at != ends.From && at != ends.To || slices.Contains(sites, next) {
			return false
		}
		sites = append(sites, next)
	}
	return sites[len(sites)-1] == client.To
}
