// Package subtotal says which services the analysis and the simulation total together.
package subtotal

import (
	"slices"

	"simnet/network"
	"simnet/plan"
)

// A Group is the services of one class or one customer, as ascending demands.
type Group struct {
	Name    string
	Members []int
}

// Groups lists the classes in their usual order and, if any service names one, the customers as
// they first appear. Plain demands have neither.
func Groups(p *plan.Plan) (classes, customers []Group) {
	services := p.Network.Services
	classes = groupBy(len(services), func(d int) string { return string(Class(p, d)) })
	place := func(g Group) int { return slices.Index(network.Protections(), network.Protection(g.Name)) }
	slices.SortFunc(classes, func(a, b Group) int { return place(a) - place(b) })
	customers = groupBy(len(services), func(d int) string { return services[d].Customer })
	if len(customers) == 1 && customers[0].Name == "" {
		return classes, nil
	}
	return classes, customers
}

// Class returns that under which a service is reported, or a client of a [plan.Plan.ClientLayer].
func Class(p *plan.Plan, demand int) network.Protection {
	if p.Below != nil {
		return p.Below.ClientClass(demand)
	}
	return p.SchemeOf(demand).Class()
}

func groupBy(demands int, nameOf func(demand int) string) (groups []Group) {
	places := map[string]int{}
	for d := range demands {
		name := nameOf(d)
		if _, known := places[name]; !known {
			places[name] = len(groups)
			groups = append(groups, Group{Name: name})
		}
		group := &groups[places[name]]
		group.Members = append(group.Members, d)
	}
	return groups
}
