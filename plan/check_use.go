package plan

import (
	"fmt"
	"slices"
)

// A use is the checker's own count of what is taken in one state.
type use struct {
	// load is the channels of each link.
	load []int
	// Without conversion, users has the units in each slot of each link, and regenerating those at each node.
	users        [][]int32
	regenerating []int
}

func (u *use) clone() use {
	c := use{load: slices.Clone(u.load), regenerating: slices.Clone(u.regenerating)}
	for _, slots := range u.users {
		c.users = append(c.users, slices.Clone(slots))
	}
	return c
}

func (c *checker) normalState() error {
	c.load = make([]int, len(c.net.Links))
	if c.Light != nil {
		c.regenerating = make([]int, len(c.net.Nodes))
		for e := range c.net.Links {
			c.users = append(c.users, make([]int32, c.net.Slots(e)))
		}
	}
	var held []Move
	for r, route := range c.Routes {
		held = append(held, Move{int32(r), int32(route.Working), int32(route.Units)})
		if c.Traits(r).OwnsBackup && route.Backup != NoBackup {
			held = append(held, Move{int32(r), int32(route.Backup), int32(route.Units)})
		}
	}
	for _, m := range held {
		c.occupy(int(m.Route), int(m.Path), int(m.Units))
	}
	for e := range c.load {
		if err := c.linkHolds(e); err != nil {
			return blame(fmt.Errorf("with no failure, %w", err), "capacity")
		}
	}
	for _, m := range held {
		if err := c.fits(int(m.Route), int(m.Path)); err != nil {
			err := fmt.Errorf("with no failure, %w; %s is on it", err, c.routeName(int(m.Route)))
			return blame(err, "routes", int(m.Route))
		}
	}
	return nil
}

// occupy puts some units of a route on a path that serves it, or takes them off if they are negative.
func (c *checker) occupy(route, i, units int) {
	path, width := c.Paths[i], c.optics[c.Routes[route].Demand].Slots
	for _, e := range path {
		c.load[e] += units * width
	}
	for _, segment := range c.Segments(i) {
		for _, e := range path[:segment.Links] {
			users := c.users[e][segment.Slot-1:]
			for k := range width {
				users[k] += int32(units)
			}
		}
		if segment.Links < len(path) {
			c.regenerating[c.net.NodeBetween(path[segment.Links-1], path[segment.Links])] += units
		}
		path = path[segment.Links:]
	}
}

// fits verifies that nothing which a route takes on a path is taken more often than it exists.
func (c *checker) fits(route, i int) error {
	path, width := c.Paths[i], c.optics[c.Routes[route].Demand].Slots
	for _, e := range path {
		if err := c.linkHolds(e); err != nil {
			return err
		}
	}
	for _, segment := range c.Segments(i) {
		for _, e := range path[:segment.Links] {
			for k, users := range c.users[e][segment.Slot-1:][:width] {
				if fibres := c.net.Fibres(e); int(users) > fibres {
					return fmt.Errorf("slot %d of link %s holds %d units, but has room for %d",
						segment.Slot+k, c.net.Links[e].ID, users, fibres)
				}
			}
		}
		if segment.Links < len(path) {
			v := c.net.NodeBetween(path[segment.Links-1], path[segment.Links])
			if needed, has := c.regenerating[v], c.Light.Regenerators[v]; needed > has {
				return fmt.Errorf("node %s needs %d regenerators, but has %d", c.net.Nodes[v].Name, needed, has)
			}
		}
		path = path[segment.Links:]
	}
	return nil
}

func (c *checker) linkHolds(e int) error {
	if c.load[e] <= c.Capacity[e] {
		return nil
	}
	return fmt.Errorf("link %s needs %d channels, but has %d", c.net.Links[e].ID, c.load[e], c.Capacity[e])
}
