package optimize

import (
	"fmt"

	"simnet/internal/text/plural"
	"simnet/network"
	"simnet/plan"
)

// built takes the network as it is, and says what that leaves open.
func built(n *network.Network, opt Options) (*plan.Plan, error) {
	if err := opt.ValidateFor(n); err != nil {
		return nil, err
	}
	opt = opt.withDefaults()
	p, err := plan.Built(n, opt.Scheme, opt.MaxPathKm)
	if err != nil {
		return nil, err
	}
	var unlimited, bare []string
	for e, link := range n.Links {
		if p.Unlimited(e) {
			unlimited = append(unlimited, link.ID)
		}
	}
	switch {
	case len(unlimited) == len(n.Links):
		opt.Warn("no link states its channels, so each is taken to have no limit; " +
			"give a wavelengths column, or netfile.Options.Wavelengths")
	case unlimited != nil:
		opt.Warn(fmt.Sprintf("no channels are stated for %s %s, so there is taken to be no limit",
			plural.Noun(len(unlimited), "link"), some(unlimited)))
	}
	for r, route := range p.Routes {
		if p.Traits(r).HasBackup && route.Backup == plan.NoBackup {
			bare = append(bare, n.DemandName(route.Demand))
		}
	}
	if bare != nil {
		opt.Warn("these services are protected by their class, but have no backup: " + some(bare))
	}
	opt.warnOfBareClients(p)
	return p, release(p)
}
