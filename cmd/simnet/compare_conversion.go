package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"simnet/internal/graph/reach"
	"simnet/internal/text/channel"
	"simnet/network"
	"simnet/plan"
	"simnet/sim"
)

// pairNames names the two rows that --with-conversion makes of one among some plans.
func pairNames(name string, plans int) []string {
	if plans == 1 {
		return []string{"converted", "transparent"}
	}
	return []string{name + " converted", name + " transparent"}
}

// rowNames lists the rows for some plans of a network.
func (f *compareFlags) rowNames(names []string) (rows []string) {
	if !f.withConversion {
		return names
	}
	for _, name := range names {
		rows = append(rows, pairNames(name, len(names))...)
	}
	return rows
}

// planRows makes one of several plans of a network and, if that is asked for, its twin with conversion.
func (a *app) planRows(
	cmd *cobra.Command, f *compareFlags, job planJob, name string, plans int,
) ([]sim.NamedPlan, error) {
	p, err := a.planCompared(cmd, f, job, name)
	if err != nil {
		return nil, err
	}
	if !f.withConversion || cmd.Context().Err() != nil {
		return []sim.NamedPlan{{Name: name, Plan: p}}, nil
	}
	names := pairNames(name, plans)
	twin, err := twinOf(p)
	if err != nil {
		return nil, usagef("--with-conversion has no fair network to set beside this one: %v", err)
	}
	a.noteTwin(names[0], twin, p)
	job.network = twin.of(job.network)
	flags := *f // a copy, to change for the twin
	options := &flags.source.plan.options
	options.MaxPathKm = twin.reachKm
	options.MaxCapacity /= twin.width
	converted, err := a.planCompared(cmd, &flags, job, name)
	if err != nil {
		return nil, fmt.Errorf("with conversion, %w", err)
	}
	return []sim.NamedPlan{{Name: names[0], Plan: converted}, {Name: names[1], Plan: p}}, nil
}

// A twin says how a transparent network reads if every node converts.
type twin struct {
	// width is the slots of one channel.
	width int
	// reachKm binds whole paths, unless it is zero.
	reachKm float64
	// regenerates says that the converters lift a limit on reach, as each is a regenerator.
	regenerates bool
	// clients have the rates that the services' modes gave them, as conversion knows no modes.
	clients *network.Clients
}

// twinOf takes the widths and the reach from the modes that a plan has. With conversion all channels
// are alike, and one reach binds whole paths.
func twinOf(p *plan.Plan) (twin, error) {
	n, first := p.Network, p.Optics(0)
	t := twin{width: first.Slots, reachKm: first.ReachKm}
	regenerated := slices.Max(p.Light.Regenerators) > 0
	for d := range n.Demands {
		optics := p.Optics(d)
		if optics.Slots != t.width {
			return t, fmt.Errorf("%s takes %d slots and %s takes %d, but with conversion all channels are alike; "+
				"give the services one width", n.DemandName(0), t.width, n.DemandName(d), optics.Slots)
		}
		t.regenerates = t.regenerates || optics.ReachKm != first.ReachKm || optics.ReachKm > 0 && regenerated
	}
	for e, link := range n.Links {
		if n.Slots(e) < t.width {
			return t, fmt.Errorf("link %s has no room for one channel; give it more slots, or leave it out", link.ID)
		}
		for d := range n.Demands {
			if km := p.Optics(d).ReachKm; t.regenerates && !reach.Km(km).Covers(link.Km) {
				return t, fmt.Errorf("link %s is beyond the %v km that %s reaches, and converters would hide that; "+
					"split the link at a site, or leave it out", link.ID, km, n.DemandName(d))
			}
		}
	}
	if t.regenerates {
		t.reachKm = 0
	}
	if n.Clients != nil {
		t.clients = new(*n.Clients)
		t.clients.UnitGbps = nil
		for d := range n.Demands {
			t.clients.UnitGbps = append(t.clients.UnitGbps, p.UnitGbps(d))
		}
	}
	return t, nil
}

// of returns the network in which a fibre has as many channels as fit into its slots.
func (t twin) of(n *network.Network) *network.Network {
	converted := *n
	converted.Spectrum, converted.Links, converted.Clients = nil, slices.Clone(n.Links), t.clients
	for e := range n.Links {
		converted.Links[e].Capacity = n.Fibres(e) * (n.Slots(e) / t.width)
	}
	return &converted
}

func (a *app) noteTwin(name string, t twin, p *plan.Plan) {
	if t.width > 1 {
		a.notef("in the plan %q, a channel stands for %d slots of %s",
			name, t.width, channel.Width(p.Network.Spectrum.GridGHz))
	}
	if t.regenerates {
		a.notef("in the plan %q, every node regenerates as it converts, so reach binds no path", name)
	}
	if slices.Max(p.Light.Regenerators) > 0 {
		a.notef("in the plan %q, converters neither fail nor cost anything, while regenerators do", name)
	}
}
