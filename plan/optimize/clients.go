package optimize

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"simnet/network"
	"simnet/plan"
	"simnet/plan/internal/problem"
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

// offerRepacking adds a remedy to a lack of paths, if clients were packed beyond the mode that reaches furthest.
func (j *job) offerRepacking(err error) error {
	n := j.network
	if !errors.Is(err, problem.ErrNoPlan) || j.clients == nil || !j.clients.Packed || !n.Transparent() {
		return err
	}
	var gbps, km float64
	for _, mode := range n.Spectrum.Modes {
		isTooLarge := func(c network.Client) bool { return c.Gbps > mode.Gbps }
		reach := cmp.Or(mode.ReachKm, math.Inf(1))
		if !slices.ContainsFunc(j.clients.List, isTooLarge) && (reach > km || reach == km && mode.Gbps > gbps) {
			gbps, km = mode.Gbps, reach
		}
	}
	for d := range n.Demands {
		if gbps > 0 && n.Signal(d).Gbps > gbps {
			return fmt.Errorf("%w; or pack the clients into slower lightpaths, with Options.Unit %gG", err, gbps)
		}
	}
	return err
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
