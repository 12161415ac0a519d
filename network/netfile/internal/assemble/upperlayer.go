package assemble

import (
	"fmt"
	"slices"

	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// divide cuts each unrouted demand of a router planner's file into as few equal clients as fit the services
// between its ends, or else the largest service. Such a file spreads a demand over parallel links.
func (inv *inventory) divide(largest int) {
	direct := map[[2]int]int{}
	for _, service := range inv.Network.Links {
		ends := draft.Pair(service.From, service.To)
		direct[ends] = max(direct[ends], service.Capacity)
	}
	const mostParts = 1000
	var all []circuit
	var divided []string
	for _, c := range inv.circuits {
		room := direct[draft.Pair(c.ends[0], c.ends[1])]
		if room == 0 || inv.routes.Noun != "service" {
			room = largest
		}
		parts := (network.Kbps(c.Amount)-1)/max(room, 1) + 1
		if parts == 1 || parts > mostParts || room == 0 || c.Route != nil || len(c.Faults) > 0 {
			all = append(all, c)
			continue
		}
		divided = append(divided, fmt.Sprintf("%s (%d)", c.ID, parts))
		for k := range parts {
			part := c
			part.ID, part.Amount = fmt.Sprintf("%s.%d", c.ID, k+1), c.Amount/float64(parts)
			all = append(all, part)
		}
	}
	inv.circuits = all
	inv.NoteOf(inv.at, "a client is never split, so demands larger than a lightpath are several equal clients", divided)
}

// largestRoom returns the kbit/s of the largest service that clients can ride on.
func (r *assembler) largestRoom(inv *inventory) int {
	if r.Network.Services == nil {
		return r.largestLightpath()
	}
	return slices.MaxFunc(inv.Network.Links, func(a, b network.Link) int { return a.Capacity - b.Capacity }).Capacity
}
