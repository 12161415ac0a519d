package sim

import (
	"fmt"

	"simnet/network"
)

// clientsDiffer says how a network's clients differ from the baseline's in ends or rates, if they do.
func clientsDiffer(baseline, n *network.Network) string {
	if (baseline.Clients == nil) != (n.Clients == nil) {
		return "one has none, so the plans are ranked by their services alone"
	}
	if n.Clients == nil {
		return ""
	}
	type traffic struct {
		ends [2]string
		kbps int
	}
	of := func(n *network.Network, c network.Client) traffic {
		return traffic{ends(n, c.From, c.To), network.Kbps(c.Gbps)}
	}
	surplus := map[traffic]int{}
	for _, c := range n.Clients.List {
		surplus[of(n, c)]++
	}
	for _, c := range baseline.Clients.List {
		surplus[of(baseline, c)]--
	}
	for _, one := range []*network.Network{n, baseline} {
		for _, c := range one.Clients.List {
			if surplus[of(one, c)] != 0 {
				return fmt.Sprintf("%d against %d, and not as many with the ends and rate of %s, "+
					"so their downtimes are means over different traffic",
					len(n.Clients.List), len(baseline.Clients.List), c.ID)
			}
		}
	}
	return ""
}
