package assemble

import (
	"fmt"
	"slices"

	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// joinAsymmetric makes one service of two one-way lightpaths that run between the same sites on different paths.
// As two, they would give clients twice the room and a spare way that is not there. A service has one route, so
// it takes that of the direction that is down more.
func (inv *inventory) joinAsymmetric(circuits []circuit) []circuit {
	waiting := map[[2]int][]int{}
	var kept []circuit
	var joined []string
	for _, c := range circuits {
		isLone, back := c.OneWay && !c.paired && len(c.Faults) == 0, [2]int{c.ends[1], c.ends[0]}
		if !isLone || len(waiting[back]) == 0 {
			if isLone {
				waiting[c.ends] = append(waiting[c.ends], len(kept))
			}
			kept = append(kept, c)
			continue
		}
		first := &kept[waiting[back][0]]
		waiting[back] = waiting[back][1:]
		if inv.isMoreExposed(c, *first) {
			*first, c = c, *first
		}
		inv.join(first, c)
		joined = append(joined, fmt.Sprintf("%s (without %s)", first.ID, c.ID))
	}
	inv.WarnOf(inv.at, "a lightpath whose directions take different paths is one service on the more exposed of them, "+
		"so cuts of the other direction alone are not counted", joined)
	return kept
}

func (inv *inventory) isMoreExposed(c, other circuit) bool {
	switch {
	case c.Route == nil || other.Route == nil:
		return c.Route != nil
	case (c.Backup == nil) != (other.Backup == nil):
		return c.Backup == nil
	}
	return inv.Network.PathKm(c.Route) > inv.Network.PathKm(other.Route)
}

// spread puts each unrouted demand of a router planner's file on the services that join its ends, as its routers
// would. One that is larger than they are becomes several equal clients. With no services, room is a lightpath's.
func (inv *inventory) spread(room int) {
	const mostParts = 1000
	direct, free := map[[2]int][]int{}, make([]int, len(inv.Network.Links))
	if inv.routes.Noun == "service" {
		room = 0
		for s, service := range inv.Network.Links {
			ends := draft.Pair(service.From, service.To)
			direct[ends], free[s], room = append(direct[ends], s), service.Capacity, max(room, service.Capacity)
		}
	}
	take := func(c circuit) {
		for _, s := range slices.Concat(c.Route, c.Backup) {
			free[s] -= network.Kbps(c.Amount)
		}
	}
	for _, c := range inv.circuits {
		take(c)
	}
	var all []circuit
	var divided []string
	for _, c := range inv.circuits {
		parallel, size := direct[draft.Pair(c.ends[0], c.ends[1])], room
		for _, s := range parallel {
			size = min(size, inv.Network.Links[s].Capacity)
		}
		parts := (network.Kbps(c.Amount)-1)/max(size, 1) + 1
		if parts > mostParts || c.Route != nil || len(c.Faults) > 0 {
			all = append(all, c)
			continue
		}
		if parts > 1 {
			divided = append(divided, fmt.Sprintf("%s (%d)", c.ID, parts))
		}
		for k := range parts {
			part := c
			if parts > 1 {
				part.ID, part.Amount = fmt.Sprintf("%s.%d", c.ID, k+1), c.Amount/float64(parts)
			}
			hasRoom := func(s int) bool { return free[s] >= network.Kbps(part.Amount) }
			if i := slices.IndexFunc(parallel, hasRoom); i >= 0 {
				part.Route = network.Path{parallel[i]}
			}
			take(part)
			all = append(all, part)
		}
	}
	inv.circuits = all
	inv.NoteOf(inv.at, "a client is never split, so demands larger than a lightpath are several equal clients", divided)
}
