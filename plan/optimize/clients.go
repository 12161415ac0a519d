package optimize

import (
	"slices"

	"simnet/network"
	"simnet/plan"
)

// carry puts clients, unless they are nil, on some finished plans. It warns of the last one.
func (o *Options) carry(clients *network.Clients, plans ...*plan.Plan) error {
	if clients == nil {
		return nil
	}
	for _, p := range plans {
		if err := p.Carry(clients); err != nil {
			return err
		}
	}
	o.warnOfBareClients(plans[len(plans)-1])
	return nil
}

func (o *Options) warnOfBareClients(p *plan.Plan) {
	var bare []string
	for c, route := range p.Clients {
		if !p.Network.Clients.Packed && p.ClientClass(c) == network.DedicatedProtection && route.Backup == nil {
			bare = append(bare, p.Network.Clients.List[c].ID)
		}
	}
	if bare != nil {
		o.Warn("these clients are protected by their class, but have no backup: " + some(bare))
	}
}

// protectsClients reports whether some client has a backup of its own.
func protectsClients(n *network.Network) bool {
	return n.Clients != nil && !n.Clients.Packed && slices.ContainsFunc(n.Clients.List, func(c network.Client) bool {
		return c.Class() == network.DedicatedProtection
	})
}
