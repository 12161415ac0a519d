package plan

import (
	"simnet/internal/ledger"
	"simnet/network"
)

// Light is what a plan of a network without conversion adds. In such a plan every route and every move
// is one unit, and a demand's routes are its units in order. An entry of [Plan.Paths] is then a lightpath:
// the same links in other slots are another entry. [Plan.Capacity] counts slots.
type Light struct {
	// Modes is nil where the network has none, or has each demand's.
	Modes []int
	// Segments has those of each of the plan's paths.
	Segments [][]network.Segment
	// Regenerators counts those of each node, in use or spare.
	Regenerators []int
}

// ModeOf returns a demand's place in [network.Spectrum.Modes], or [network.NoMode].
func (p *Plan) ModeOf(demand int) int {
	if p.Light == nil || p.Light.Modes == nil {
		return network.NoMode
	}
	return p.Light.Modes[demand]
}

// Optics returns the width, reach and prices of a demand's units.
func (p *Plan) Optics(demand int) network.Optics {
	return p.Network.Optics(demand, p.ModeOf(demand), p.MaxPathKm)
}

func (p *Plan) allOptics() []network.Optics {
	optics := make([]network.Optics, len(p.Network.Demands))
	for d := range optics {
		optics[d] = p.Optics(d)
	}
	return optics
}

// regeneratedAt lists the nodes at which one of the plan's paths is regenerated. [NoBackup] has none.
func (p *Plan) regeneratedAt(path int) []int {
	if path == NoBackup {
		return nil
	}
	return p.Network.RegeneratedAt(p.Paths[path], p.Segments(path))
}

// Segments returns those of one of the plan's paths. With conversion there are none.
func (p *Plan) Segments(path int) []network.Segment {
	if p.Light == nil {
		return nil
	}
	return p.Light.Segments[path]
}

// channelsOf returns what a route's units take on each link of a path.
func (p *Plan) channelsOf(route Route) int { return route.Units * p.widthOf(route.Demand) }

// widthOf returns what one unit of a demand takes: a channel, some slots, or a client's kbit/s.
func (p *Plan) widthOf(demand int) int {
	if p.Below != nil {
		return network.Kbps(p.Below.Network.Clients.List[demand].Gbps)
	}
	return p.Optics(demand).Slots
}

// needOf returns what the unit of a route asks of a new lightpath.
func (p *Plan) needOf(route Route) ledger.Need {
	return ledger.NeedFor(p.Optics(route.Demand), p.Segments(route.Working))
}
