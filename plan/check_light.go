package plan

import (
	"errors"
	"fmt"
	"slices"

	"simnet/internal/graph/reach"
	"simnet/network"
)

// light verifies the shape of what a plan without conversion adds, and notes each demand's optics.
func (c *checker) light() error {
	switch {
	case c.Light == nil && c.net.Transparent():
		return blame(errors.New("the network converts no wavelengths, but the plan has no slots"), "network/spectrum")
	case c.Light != nil && !c.net.Transparent():
		return blame(errors.New("the plan has slots, but its network has no spectrum"), "network")
	case c.Light != nil:
		for _, step := range []func() error{c.modes, c.segments, c.sites} {
			if err := step(); err != nil {
				return err
			}
		}
	}
	c.optics = c.allOptics()
	return nil
}

func (c *checker) modes() error {
	spectrum, modes := c.net.Spectrum, c.Light.Modes
	if len(modes) != len(c.net.Demands) && (modes != nil || len(spectrum.Modes) > 0) {
		return blame(fmt.Errorf("the plan has %d modes for %d demands", len(modes), len(c.net.Demands)), "modes")
	}
	for d, mode := range modes {
		if !slices.Contains(spectrum.ModesFor(c.net.Signal(d)), mode) {
			err := fmt.Errorf("demand %s has mode %d, which is not one that it may use", c.net.DemandName(d), mode)
			return blame(err, "modes", d)
		}
	}
	return nil
}

func (c *checker) segments() error {
	if len(c.Light.Segments) != len(c.Paths) {
		err := fmt.Errorf("the plan has segments for %d of %d paths", len(c.Light.Segments), len(c.Paths))
		return blame(err, "lightpaths")
	}
	for i, segments := range c.Light.Segments {
		if !divides(segments, len(c.Paths[i])) {
			err := fmt.Errorf("the segments %v of lightpath %d do not cover its %d links", segments, i, len(c.Paths[i]))
			return blame(err, "lightpaths", i)
		}
	}
	return nil
}

func divides(segments []network.Segment, links int) bool {
	for _, segment := range segments {
		if segment.Links < 1 || segment.Links > links {
			return false
		}
		links -= segment.Links
	}
	return links == 0
}

func (c *checker) sites() error {
	planned := c.Light.Regenerators
	if len(planned) != len(c.net.Nodes) {
		err := fmt.Errorf("the plan counts regenerators at %d of %d nodes", len(planned), len(c.net.Nodes))
		return blame(err, "regenerators")
	}
	for v, count := range planned {
		name, stated := c.net.Nodes[v].Name, c.net.Regenerators(v)
		var err error
		switch {
		case count < 0 || count > network.MaxUnits:
			err = fmt.Errorf("node %s has an impossible count of %d regenerators", name, count)
		case stated == network.Unstated:
		case count > stated || count < stated && c.Design == AsBuilt:
			err = fmt.Errorf("node %s is given %d regenerators, but the site has %d", name, count, stated)
		}
		if err != nil {
			return blame(err, "regenerators", v)
		}
	}
	return nil
}

// lightServes verifies that each segment of lightpath i lies within its links' slots and within a demand's
// reach. The error continues the path's name.
func (c *checker) lightServes(i, demand int) error {
	optics, rest := c.optics[demand], c.Paths[i]
	for _, segment := range c.Light.Segments[i] {
		links := rest[:segment.Links]
		rest = rest[segment.Links:]
		for _, e := range links {
			if slots := c.net.Slots(e); segment.Slot < 1 || segment.Slot > slots-optics.Slots+1 {
				return fmt.Errorf("takes %d slots from slot %d of link %s, which has slots 1 to %d",
					optics.Slots, segment.Slot, c.net.Links[e].ID, slots)
			}
		}
		if km := c.net.PathKm(links); !reach.Km(optics.ReachKm).Covers(km) && !c.isLitAsGiven(i, demand) {
			return fmt.Errorf("has a segment of %g km, beyond the reach of %g km", km, optics.ReachKm)
		}
	}
	return nil
}

// isLitAsGiven reports whether lightpath i has the links and the regenerators with which a service runs today.
func (c *checker) isLitAsGiven(i, demand int) bool {
	regenerated := c.regeneratedAt(i)
	matches := func(path network.Path, given network.Lighting) bool {
		isLit := c.Design == AsBuilt || len(given.Slots)+len(given.RegeneratedAt) > 0
		return isLit && slices.Equal(c.Paths[i], path) && slices.Equal(regenerated, given.RegeneratedAt)
	}
	service, signal := c.net.Service(demand), c.net.Signal(demand)
	return matches(service.Route, signal.Route) || matches(service.Backup, signal.Backup)
}

// litRoute verifies the lightpaths of a route, which is the given unit of its demand.
func (c *checker) litRoute(route Route, unit int) error {
	if route.Units != 1 {
		return fmt.Errorf("without conversion a route is one unit, not %d", route.Units)
	}
	signal := c.net.Signal(route.Demand)
	if err := c.keepsLighting(route, route.Working, signal.Route, unit); err != nil {
		return fmt.Errorf("the working path %w", err)
	}
	if route.Backup == NoBackup {
		return nil
	}
	if err := c.keepsLighting(route, route.Backup, signal.Backup, unit); err != nil {
		return fmt.Errorf("the backup path %w", err)
	}
	return nil
}

func (c *checker) keepsLighting(route Route, i int, given network.Lighting, unit int) error {
	var slots []int
	if unit < len(given.Slots) {
		slots = given.Slots[unit]
	}
	segments := c.Light.Segments[i]
	regenerated := c.regeneratedAt(i)
	if len(slots)+len(given.RegeneratedAt) > 0 && !slices.Equal(regenerated, given.RegeneratedAt) {
		return fmt.Errorf("is regenerated at nodes %v, but the service is at %v", regenerated, given.RegeneratedAt)
	}
	for k := 0; k < len(segments) && len(slots) > 0; k++ {
		if want := slots[min(k, len(slots)-1)]; segments[k].Slot != want {
			return fmt.Errorf("is in slot %d, but the service's channel is slot %d", segments[k].Slot, want)
		}
	}
	return c.tunes(route, i)
}

// tunes verifies that a route's lasers can take the slots of lightpath i. The error continues the path's name.
func (c *checker) tunes(route Route, i int) error {
	if c.Light == nil || !c.optics[route.Demand].Fixed {
		return nil
	}
	fixed := c.Light.Segments[route.Working][0].Slot
	for _, segment := range c.Light.Segments[i] {
		if segment.Slot != fixed {
			return fmt.Errorf("is in slot %d, but the unit's lasers are fixed to slot %d", segment.Slot, fixed)
		}
	}
	return nil
}

// builtRegenerators verifies that a site which states none has no more, as built, than its paths pass through.
func (c *checker) builtRegenerators() error {
	if c.Light == nil || c.Design != AsBuilt {
		return nil
	}
	given := make([]int, len(c.net.Nodes))
	for _, route := range c.Routes {
		addAt(given, c.regeneratedAt(route.Working), 1)
		addAt(given, c.regeneratedAt(route.Backup), 1)
	}
	for v, count := range c.Light.Regenerators {
		if c.net.Regenerators(v) == network.Unstated && count > given[v] {
			err := fmt.Errorf("node %s is given %d regenerators, but was built with %d",
				c.net.Nodes[v].Name, count, given[v])
			return blame(err, "regenerators", v)
		}
	}
	return nil
}
