// Package transponder counts the transponders whose failure takes a unit out. They come in pairs: one
// pair at the unit's ends, and one in each regenerator of its working lightpath. No protection helps.
package transponder

import (
	"slices"
	"strconv"

	"simnet/network"
	"simnet/plan"
)

// PairsWith returns the pairs of a unit whose working lightpath has some regenerators.
func PairsWith(regenerators int) int { return 1 + regenerators }

// Pairs has those of every unit of a network.
type Pairs struct {
	net *network.Network
	// byUnit is by demand, and then by unit. It is nil with conversion, where units may be millions.
	byUnit [][]int
}

// Of counts those of a plan.
func Of(p *plan.Plan) Pairs {
	pairs := Pairs{net: p.Network}
	if p.Light != nil {
		pairs.byUnit = make([][]int, len(p.Network.Demands))
		for _, route := range p.Routes {
			own := PairsWith(len(p.Segments(route.Working)) - 1)
			pairs.byUnit[route.Demand] = append(pairs.byUnit[route.Demand], own)
		}
	}
	return pairs
}

// Given counts those that every plan of a network has: the ends, and the regenerators of given routes.
func Given(n *network.Network) Pairs {
	pairs := Pairs{net: n}
	if n.Transparent() {
		for d, demand := range n.Demands {
			own := PairsWith(len(n.Signal(d).Route.RegeneratedAt))
			pairs.byUnit = append(pairs.byUnit, slices.Repeat([]int{own}, demand.Units))
		}
	}
	return pairs
}

// Unit returns the pairs of one unit of a demand, counted from 0.
func (p Pairs) Unit(demand, unit int) int {
	if p.byUnit == nil {
		return PairsWith(0)
	}
	return p.byUnit[demand][unit]
}

// Demand returns the pairs of all a demand's units.
func (p Pairs) Demand(demand int) int {
	if p.byUnit == nil {
		return PairsWith(0) * p.net.Demands[demand].Units
	}
	sum := 0
	for _, pairs := range p.byUnit[demand] {
		sum += pairs
	}
	return sum
}

// All returns the pairs of all demands.
func (p Pairs) All() int {
	sum := 0
	for d := range p.net.Demands {
		sum += p.Demand(d)
	}
	return sum
}

// A Unit is one of a service's, as a client layer meets it.
type Unit struct {
	// Index counts among the demand's, from 0.
	Demand, Index, Pairs int
	// Link is what [plan.State.Fail] takes for a failure of one of its transponders; see [plan.State.Below].
	Link int
}

// Units lists those of all demands, in order.
func (p Pairs) Units() []Unit {
	var units []Unit
	for d, demand := range p.net.Demands {
		for index := range demand.Units {
			units = append(units, Unit{d, index, p.Unit(d, index), len(p.net.Links) + len(units)})
		}
	}
	return units
}

// Name calls a unit after its service, with its number from 1 if the service has several.
func (u Unit) Name(n *network.Network) string {
	if n.Demands[u.Demand].Units == 1 {
		return n.DemandName(u.Demand)
	}
	return n.DemandName(u.Demand) + "#" + strconv.Itoa(u.Index+1)
}

// A Group is some units of a demand, each of which is out while any of so many pairs is down.
type Group struct{ Units, Pairs int }

// Groups sorts a demand's units by the pairs that take them out. With anyUnit, those are all the demand's.
func (p Pairs) Groups(demand int, anyUnit bool) []Group {
	units := p.net.Demands[demand].Units
	switch {
	case anyUnit:
		return []Group{{units, p.Demand(demand)}}
	case p.byUnit == nil:
		return []Group{{units, PairsWith(0)}}
	}
	var groups []Group
	for _, pairs := range slices.Sorted(slices.Values(p.byUnit[demand])) {
		if len(groups) == 0 || groups[len(groups)-1].Pairs != pairs {
			groups = append(groups, Group{Pairs: pairs})
		}
		groups[len(groups)-1].Units++
	}
	return groups
}
