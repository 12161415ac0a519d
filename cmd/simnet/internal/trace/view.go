package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"simnet/internal/text/pathname"
	"simnet/network"
	"simnet/plan"
)

// A viewer puts a state into names.
type viewer struct {
	plan  *plan.Plan
	namer *pathname.Namer
	// unit numbers each route among its demand's, from 1. It is all zeros with conversion.
	unit []int
}

func newViewer(p *plan.Plan) *viewer {
	v := &viewer{p, pathname.NewNamer(p.Network), make([]int, len(p.Routes))}
	if p.Light != nil {
		units := make([]int, len(p.Network.Demands))
		for r, route := range p.Routes {
			units[route.Demand]++
			v.unit[r] = units[route.Demand]
		}
	}
	return v
}

func (v *viewer) step(r *replay) *Step {
	n, state := v.plan.Network, r.state
	step := &Step{Down: []string{}, Changes: v.changes(state), Out: []Out{}, transparent: v.plan.Light != nil}
	for e, link := range n.Links {
		if state.Down(e) {
			step.Down = append(step.Down, link.ID)
		}
	}
	byDemand := func(a, b plan.DemandUnits) int { return a.Demand - b.Demand }
	losses := slices.SortedFunc(slices.Values(r.losses()), byDemand)
	outages := state.Outages()
	for _, loss := range losses {
		out := Out{Demand: n.DemandName(loss.Demand), Units: loss.Units}
		if step.transparent {
			out.Why = r.why(loss.Demand, outages)
		}
		step.UnitsOut += loss.Units
		step.Out = append(step.Out, out)
	}
	return step
}

func (v *viewer) changes(state *plan.State) []Change {
	changes := []Change{}
	for _, c := range v.joined(state.Changes()) {
		changes = append(changes, Change{
			Demand: v.plan.Network.DemandName(c.Demand), Units: c.Units, What: v.verb(c),
			From: v.path(c.Demand, c.From, c.FromSegments), To: v.path(c.Demand, c.To, c.ToSegments),
			Unit: v.unit[c.Route], Cause: state.Why(c.Route),
		})
	}
	return changes
}

// joined sorts changes by demand, and adds up those of its routes that look the same.
func (v *viewer) joined(changes []plan.Change) []plan.Change {
	compare := func(a, b plan.Change) int {
		return cmp.Or(a.Demand-b.Demand, v.unit[a.Route]-v.unit[b.Route],
			slices.Compare(a.From, b.From), slices.Compare(a.To, b.To))
	}
	var kept []plan.Change
	for _, c := range slices.SortedStableFunc(slices.Values(changes), compare) {
		if last := len(kept) - 1; last >= 0 && compare(kept[last], c) == 0 {
			kept[last].Units += c.Units
		} else {
			kept = append(kept, c)
		}
	}
	return kept
}

func (v *viewer) verb(c plan.Change) string {
	working := v.plan.Routes[c.Route].Working
	switch {
	case c.To == nil:
		return "lost"
	case c.From == nil:
		return "restored"
	case slices.Equal(c.To, v.plan.Paths[working]) && slices.Equal(c.ToSegments, v.plan.Segments(working)):
		return "returned"
	}
	return "moved"
}

func (v *viewer) path(demand int, links network.Path, segments []network.Segment) *Path {
	named := v.namer.Path(demand, links)
	if named == nil {
		return nil
	}
	path := &Path{Nodes: named.Nodes, Links: named.Links, text: pathname.Join(named, "-")}
	if v.plan.Below != nil {
		path.text = strings.Join(named.Links, " + ")
	}
	if segments != nil {
		v.light(path, v.plan.Optics(demand).Slots, links, segments)
	}
	return path
}

// light adds a path's slots and regenerators, as in "A-B-C [slots 5-8, regenerated at B, slots 1-4]".
func (v *viewer) light(path *Path, width int, links network.Path, segments []network.Segment) {
	n := v.plan.Network
	path.Width = width
	for _, node := range n.RegeneratedAt(links, segments) {
		path.RegeneratedAt = append(path.RegeneratedAt, n.Nodes[node].Name)
	}
	var parts []string
	for i, segment := range segments {
		path.Slots = append(path.Slots, segment.Slot)
		if i > 0 {
			parts = append(parts, "regenerated at "+path.RegeneratedAt[i-1])
		}
		if width == 1 {
			parts = append(parts, fmt.Sprintf("slot %d", segment.Slot))
		} else {
			parts = append(parts, fmt.Sprintf("slots %d-%d", segment.Slot, segment.Slot+width-1))
		}
	}
	path.text += " [" + strings.Join(parts, ", ") + "]"
}

// String is empty for no path.
func (p *Path) String() string {
	if p == nil {
		return ""
	}
	return p.text
}
