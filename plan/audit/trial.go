package audit

import (
	"slices"

	"simnet/internal/ledger"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
)

// asBuilt returns a plan's routes on the installed channels. No table was made for an offer's paths,
// so this is the network in which offers are tried.
func asBuilt(p *plan.Plan) *plan.Plan {
	built := *p
	built.Design, built.First, built.Second = plan.AsBuilt, nil, nil
	built.Capacity = make([]int, len(p.Capacity))
	for e, link := range p.Network.Links {
		built.Capacity[e] = link.Capacity
	}
	if p.Light != nil {
		built.Light = new(*p.Light)
		built.Light.Regenerators = slices.Clone(p.Light.Regenerators)
		for node, count := range p.Light.Regenerators {
			built.Light.Regenerators[node] = max(count, p.Network.Regenerators(node))
		}
	}
	return &built
}

// A trial is a plan with an offer applied, or without one, in the recovery engine.
type trial struct {
	*walk.Walker
	plan *plan.Plan
	// demands gives the network's number for each of the plan's demands. It is nil if it has them all.
	demands []int
	// steps has, for each of the walker's states, how much of its search has been counted as work.
	steps map[*plan.State]int
}

func (a *auditor) newTrial(p *plan.Plan, demands []int) *trial {
	return &trial{a.walker(p, plan.Recovery{}), p, demands, map[*plan.State]int{}}
}

// lost returns the units of one of the network's demands that are out in a state of the trial.
func (t *trial) lost(state *plan.State, d int) int {
	if t.demands != nil {
		d = slices.Index(t.demands, d)
	}
	for _, loss := range state.Losses() {
		if loss.Demand == d {
			return loss.Units
		}
	}
	return 0
}

func detours(state *plan.State) []network.Path {
	var paths []network.Path
	for detour := range state.Detours() {
		paths = append(paths, detour.Path)
	}
	return paths
}

// placeAfter returns one of a route's paths once an offer is applied.
func (l *layer) placeAfter(o offer, r int, role Role) ledger.Place {
	for _, c := range o {
		if c.route == r && c.role == role {
			return c.Place
		}
	}
	return placeOf(l.plan, r, role)
}

// pathsOf returns a route's paths once an offer is applied. The backup may be nil.
func (l *layer) pathsOf(r int, o offer) (working, backup network.Path) {
	return l.placeAfter(o, r, Route).Path, l.placeAfter(o, r, Backup).Path
}

// placed adds a route's paths to a plan, and returns the route that refers to them.
func (v *verifier) placed(p *plan.Plan, r int, o offer) plan.Route {
	add := func(role Role) int {
		at := v.placeAfter(o, r, role)
		if at.Path == nil {
			return plan.NoBackup
		}
		p.Paths = append(p.Paths, at.Path)
		if p.Light != nil {
			p.Light.Segments = append(p.Light.Segments, at.Segments)
		}
		return len(p.Paths) - 1
	}
	route := v.built.Routes[r]
	route.Working = add(Route)
	route.Backup = add(Backup)
	return route
}

// regeneratorsAfter returns what each node has once an offer is applied. As built, one that states no
// number has only those that paths use, and so loses those that the offer gives up.
func (v *verifier) regeneratorsAfter(o offer) []int {
	counts := slices.Clone(v.built.Light.Regenerators)
	count := func(at ledger.Place, more int) {
		for _, node := range v.net.RegeneratedAt(at.Path, at.Segments) {
			if v.plan.Design == plan.AsBuilt && v.net.Regenerators(node) == network.Unstated {
				counts[node] += more
			}
		}
	}
	for _, c := range o {
		count(placeOf(v.plan, c.route, c.role), -1)
		count(c.Place, 1)
		for _, node := range c.spare {
			counts[node]++
		}
	}
	return counts
}

// whole applies an offer to the whole network.
func (v *verifier) whole(o offer) *trial {
	p := *v.built
	p.Paths, p.Routes = slices.Clip(p.Paths), slices.Clone(p.Routes)
	if p.Light != nil {
		p.Light = &plan.Light{
			Modes: p.Light.Modes, Segments: slices.Clip(p.Light.Segments), Regenerators: v.regeneratorsAfter(o),
		}
	}
	for _, c := range o {
		p.Routes[c.route] = v.placed(&p, c.route, o)
	}
	return v.newTrial(&p, nil)
}

// alone applies an offer to some demands that have the network to themselves, with no limits. They
// fare the same in the whole network, as long as no link that they use is full. Without conversion
// they do so only where nobody draws on the spare slots.
func (v *verifier) alone(o offer, demands []int) *trial {
	n := &network.Network{Nodes: v.net.Nodes, Links: v.unlimited}
	p := &plan.Plan{Network: n, Design: plan.AsBuilt, MaxPathKm: v.built.MaxPathKm}
	p.Capacity = make([]int, len(n.Links))
	if v.net.Transparent() {
		v.lightAlone(p, o, demands)
	}
	for i, d := range demands {
		n.Demands = append(n.Demands, v.net.Demands[d])
		p.Schemes = append(p.Schemes, v.built.SchemeOf(d))
		for _, r := range v.routes[d] {
			route := v.placed(p, r, o)
			route.Demand = i
			p.Routes = append(p.Routes, route)
		}
	}
	return v.newTrial(p, demands)
}

// lightAlone gives a plan of some demands their signals and modes, the whole spectrum, and the
// regenerators that the other demands leave.
func (v *verifier) lightAlone(p *plan.Plan, o offer, demands []int) {
	spectrum := *v.net.Spectrum
	spectrum.Signals = nil
	p.Network.Spectrum, p.Network.Links, p.Capacity = &spectrum, v.net.Links, v.built.Capacity
	p.Light = &plan.Light{Regenerators: v.regeneratorsAfter(o)}
	for node := range p.Light.Regenerators {
		p.Light.Regenerators[node] -= v.room.Regenerating(node)
	}
	for _, d := range demands {
		spectrum.Signals = append(spectrum.Signals, v.net.Signal(d))
		p.Light.Modes = append(p.Light.Modes, v.built.ModeOf(d))
		for _, m := range v.heldBy(v.routes[d]...) {
			at := placeOf(v.plan, m.route, m.role)
			for _, node := range v.net.RegeneratedAt(at.Path, at.Segments) {
				p.Light.Regenerators[node]++
			}
		}
	}
}
