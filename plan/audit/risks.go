package audit

import (
	"slices"

	"simnet/network"
	"simnet/reliability"
)

// A risk is a link, a group or a node, which is audited whether or not the failure model has its rate.
type risk struct {
	// Source includes a link's amplifiers. Unless it is rated, it has a rate of zero.
	reliability.Source
	rated    bool
	sharedKm float64
	// parts labels the nodes that stay connected without it, once that has been asked.
	parts []int
}

func (r *risk) cuts(path network.Path) bool {
	return slices.ContainsFunc(path, func(e int) bool { return slices.Contains(r.Links, e) })
}

// separates reports whether the risk lies on every path of a demand.
func (r *risk) separates(n *network.Network, d int) bool { return r.divides(n, n.Demands[d]) }

// divides is separates for ends that need not be those of one of the network's demands.
func (r *risk) divides(n *network.Network, ends network.Demand) bool {
	if r.parts == nil {
		r.parts = n.Parts(r.Links...)
	}
	return r.parts[ends.From] != r.parts[ends.To]
}

// withRates returns the network with the model's groups, and marks the groups that have no rate. They
// get a stand-in, since a model lists nothing while a rate is missing.
func withRates(given *network.Network, model reliability.Model) (n *network.Network, unrated []bool, err error) {
	n = new(*given)
	if err := model.AddGroups(n); err != nil {
		return nil, nil, err
	}
	n.Groups = slices.Clone(n.Groups)
	unrated = make([]bool, len(n.Groups))
	for g, group := range n.Groups {
		unrated[g] = group.MTBFHours == 0 && group.SharedKm == 0
		if unrated[g] {
			n.Groups[g].MTBFHours = network.HoursPerYear
		}
	}
	return n, unrated, nil
}

// risksOf lists the network's failures under their own numbers, and then the nodes. The sources are
// those failures and the nodes that have a rate.
func risksOf(n *network.Network, unrated []bool, sources []reliability.Source) []risk {
	firstNode := len(n.Links) + len(n.Groups)
	var risks []risk
	for _, source := range sources[:firstNode] {
		risks = append(risks, risk{Source: source, rated: true})
	}
	for g, group := range n.Groups {
		r := &risks[len(n.Links)+g]
		r.sharedKm = group.SharedKm
		if unrated[g] {
			r.rated, r.RatePerHour = false, 0
		}
	}
	nodeNamed := map[string]int{}
	for _, node := range n.Nodes {
		nodeNamed[node.Name] = len(risks)
		risks = append(risks, risk{Source: reliability.Source{Kind: reliability.NodeSource, Name: node.Name}})
	}
	for e, link := range n.Links {
		for _, v := range []int{link.From, link.To} {
			risks[firstNode+v].Links = append(risks[firstNode+v].Links, e)
		}
	}
	for _, source := range sources[firstNode:] {
		risks[nodeNamed[source.Name]] = risk{Source: source, rated: true}
	}
	return risks
}
