package netinfo

import (
	"cmp"
	"strings"

	"simnet/network"
)

// Services counts a network's services by what their rows state.
type Services struct {
	// Classes counts those of each class of protection. The class "unstated" is left to the scheme.
	Classes      map[network.Protection]int `json:"classes"`
	Routes       int                        `json:"with_route"`
	Backups      int                        `json:"with_backup"`
	DiversePairs int                        `json:"diverse_pairs"`
	SLAs         int                        `json:"with_sla"`
	Customers    int                        `json:"customers"`
}

const unstated network.Protection = "unstated"

func describeServices(n *network.Network) *Services {
	if n.Services == nil {
		return nil
	}
	s := &Services{Classes: map[network.Protection]int{}, DiversePairs: len(n.DiversePairs())}
	customers := map[string]bool{}
	for _, service := range n.Services {
		s.Classes[cmp.Or(service.Class(), unstated)]++
		s.Routes += min(1, len(service.Route))
		s.Backups += min(1, len(service.Backup))
		if service.SLA > 0 {
			s.SLAs++
		}
		if service.Customer != "" {
			customers[service.Customer] = true
		}
	}
	s.Customers = len(customers)
	return s
}

// Clients counts a network's clients as its services are counted.
type Clients struct {
	Count  int     `json:"count"`
	Gbps   float64 `json:"gbps"`
	Packed bool    `json:"packed"`
	*Services
}

func describeClients(n *network.Network) *Clients {
	if n.Clients == nil {
		return nil
	}
	kbps := 0
	for _, client := range n.Clients.List {
		kbps += network.Kbps(client.Gbps)
	}
	return &Clients{len(n.Clients.List), float64(kbps) / 1e6, n.Clients.Packed, describeServices(n.ClientLayer())}
}

func (s *Services) lines(total string) []string {
	if s.Customers > 0 {
		total += ", for " + count(s.Customers, "customer")
	}
	var classes []string
	for _, class := range append(network.Protections(), network.AutoProtection, unstated) {
		if s.Classes[class] > 0 {
			classes = append(classes, sprintf("%d %s", s.Classes[class], class))
		}
	}
	given := sprintf("%d with a route, %d with a backup, %d with an SLA", s.Routes, s.Backups, s.SLAs)
	if s.DiversePairs > 0 {
		given += ", " + count(s.DiversePairs, "diverse pair")
	}
	return []string{total, "protection: " + strings.Join(classes, ", "), given}
}
