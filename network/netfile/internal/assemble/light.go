package assemble

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"simnet/internal/assign"
	"simnet/internal/file/table"
	"simnet/internal/text/names"
	"simnet/internal/text/plural"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/route"
)

// circuitLight is what a circuit is as light. Its pairs are for the route and the backup.
type circuitLight struct {
	// gbps is the rate of one unit, if the row gives it.
	gbps float64
	// backwards says that a path is written from the circuit's second end.
	backwards [2]bool
	// agrees says that a one-way route has the slots of its opposite.
	agrees bool
	signal network.Signal
	optics network.Optics
}

// The names of the two paths, and what goes before the names of their columns.
var (
	pathNames    = [2]string{"route", "backup"}
	columnPrefix = [2]string{"", "backup_"}
)

func (c *circuit) paths() [2]network.Path { return [2]network.Path{c.Route, c.Backup} }

func (c *circuit) lightings() [2]*network.Lighting {
	return [2]*network.Lighting{&c.light.signal.Route, &c.light.signal.Backup}
}

// holdsBackup reports whether the backup takes its room for good.
func (c *circuit) holdsBackup() bool {
	return c.Class() == network.DedicatedProtection || c.Class() == network.DedicatedRestoration
}

// haveOneChannel reports whether two opposite routes, and their backups, have the same slots on every link.
func haveOneChannel(a, b [2]draft.Lighting) bool {
	for k := range a {
		forth, back := a[k].Stretches(), b[k].Stretches()
		slices.Reverse(back)
		if !reflect.DeepEqual(forth, back) {
			return false
		}
	}
	return true
}

// splitRate counts in units the traffic of a circuit that has a rate of its own.
func (inv *inventory) splitRate(c *circuit) {
	channels := max(len(c.Lit[0].Channels), len(c.Lit[1].Channels))
	if inv.hasOwnRate(c.Traffic, c.Signal, channels) {
		c.Traffic, c.light.gbps = inv.split(c.Amount*c.Gbps, c.Signal, channels)
	} else if c.IsLightpath && inv.opt.Unit == 0 && inv.opt.UnitGbps == 0 {
		c.Traffic, c.light.gbps = draft.Traffic{Amount: 1, Channels: true}, c.Amount*c.Gbps
	}
}

// light gives the circuits their signals. Its error lists the clashes among them.
func (inv *inventory) light(m *meter, units []int) error {
	if inv.Spectrum == nil {
		return nil
	}
	var partly, changing []string
	for i := range inv.circuits {
		c := &inv.circuits[i]
		if len(c.Faults) > 0 {
			continue
		}
		if err := inv.lightCircuit(c, m, units[i]); err != nil {
			c.Faults = append(c.Faults, err)
		}
		if given := len(c.Lit[0].Channels); given > 0 && given < units[i] {
			partly = append(partly, inv.at.On(c.Line).Tag(c.ID))
		}
		if len(c.Lit[0].Changes)+len(c.Lit[1].Changes) > 0 {
			changing = append(changing, inv.at.On(c.Line).Tag(c.ID))
		}
	}
	inv.WarnOf(inv.at, "where a service has more units than channels, the others are assigned", partly)
	inv.NoteOf(inv.at, "a service is regenerated where its channel changes from one hop to the next", changing)
	inv.checkRegenerators(units)
	return inv.checkSegments()
}

func (inv *inventory) lightCircuit(c *circuit, m *meter, units int) (err error) {
	if c.light.signal, err = m.signalOf(c.Signal, c.light.gbps); err != nil {
		return err
	}
	for k, lighting := range c.lightings() {
		if lighting.RegeneratedAt, err = inv.regeneratedAt(c, k); err != nil {
			return err
		}
	}
	inv.settleMode(c)
	for k, lighting := range c.lightings() {
		if given := len(c.Lit[k].Channels); given > units {
			return fmt.Errorf("the %s has %d channels for %s; give one for each, or correct the traffic",
				pathNames[k], given, plural.Count(units, "unit"))
		}
		if lighting.Slots, err = inv.slotsOf(c, k); err != nil {
			return err
		}
	}
	return inv.checkFixed(c)
}

// regeneratedAt looks up the sites where path k is regenerated, in the path's order.
func (inv *inventory) regeneratedAt(c *circuit, k int) ([]int, error) {
	listed, path := c.Lit[k], c.paths()[k]
	if !listed.IsGiven() {
		return nil, nil
	}
	if path == nil {
		return nil, fmt.Errorf("it has a %schannel or %[1]sregenerated_at, but no %s; give that too, or empty them",
			columnPrefix[k], pathNames[k])
	}
	isSite := func(name string) bool {
		_, known := inv.routes.Site(name)
		return known
	}
	text := listed.RegeneratedAt
	if !isSite(text) && !strings.Contains(text, `"`) {
		text = strings.ReplaceAll(text, ">", "|")
	}
	sites := slices.DeleteFunc(route.SplitList(text, isSite), func(name string) bool {
		return !isSite(name) && names.IsNothing(name)
	})
	for _, change := range listed.Changes {
		sites = append(sites, change.Site)
	}
	inner := inv.Network.PathNodes(c.ends[0], path)[1:len(path)]
	named := map[int]bool{}
	for _, name := range sites {
		v, known := inv.routes.Site(name)
		if !known {
			err := fmt.Errorf("%sregenerated_at has the unknown site %.40q; %s",
				columnPrefix[k], name, inv.routes.Hint(name))
			return nil, table.UnknownSite(name, inv.nodeNames, err)
		}
		if !slices.Contains(inner, v) {
			return nil, fmt.Errorf("it is regenerated at %s, which its %s does not pass between its ends; "+
				"correct one of them", inv.nodeName(v), pathNames[k])
		}
		named[v] = true
	}
	if len(named) == 0 {
		return nil, nil
	}
	return slices.DeleteFunc(inner, func(v int) bool { return !named[v] }), nil
}

// keptPaths returns those that get no regenerators but the ones that are given.
func (inv *inventory) keptPaths(c *circuit) [2]network.Path {
	paths := c.paths()
	for k, lighting := range c.lightings() {
		if !inv.opt.AsBuilt && c.Lit[k].Channels == nil && lighting.RegeneratedAt == nil {
			paths[k] = nil
		}
	}
	return paths
}

// settleMode finds the circuit's optics. One with channels keeps the mode, whose width decides its first slots.
func (inv *inventory) settleMode(c *circuit) {
	alone, spectrum, kept := *inv.Network, *inv.Spectrum, inv.keptPaths(c)
	alone.Spectrum, spectrum.Signals = &spectrum, []network.Signal{c.light.signal}
	alone.Services = []network.Service{{Route: kept[0], Backup: kept[1]}}
	mode := assign.ModeAsBuilt(&alone, 0, inv.opt.MaxPathKm)
	c.light.optics = alone.Optics(0, mode, inv.opt.MaxPathKm)
	switch {
	case mode == network.NoMode:
	case c.Lit[0].Channels != nil || c.Lit[1].Channels != nil:
		c.light.signal.Mode = spectrum.Modes[mode].Name
	case !inv.opt.AsBuilt: // the planner may yet choose a narrower one
		for _, other := range spectrum.ModesFor(c.light.signal) {
			c.light.optics.Slots = min(c.light.optics.Slots, alone.Optics(0, other, 0).Slots)
		}
	}
}
