package plan

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"simnet/network"
)

const (
	// maxChannels keeps every sum of capacities far from overflow.
	maxChannels = 1 << 40
)

// Check verifies every route, every single and ordered dual failure and every capacity, and returns
// the first fault that it finds; docs/plan-file.md lists them. It is safe on a plan with any damage.
//
// It shares no code with the planners. It calls the [Engine] for one figure alone: the loss of a
// single design with spare channels, where no table says what a second failure does.
func (p *Plan) Check() error {
	_, err := p.check()
	return err
}

func (p *Plan) check() (*checker, error) {
	if p.Network == nil {
		return nil, errors.New("the plan has no network")
	}
	if p.Below != nil {
		return nil, errors.New("a client layer is part of the plan below it; check or write that one")
	}
	if err := p.Network.Validate(); err != nil {
		return nil, blame(err, "network")
	}
	c := &checker{Plan: p, net: p.Network, failures: p.Network.Failures()}
	in := func(part string, step func() error) func() error {
		return func() error { return blame(step(), part) }
	}
	for _, step := range []func() error{
		c.schemes, c.header, in("capacity", c.capacities), c.paths, c.light, c.routes, c.exposures, c.diversePairs,
		c.normalState, c.builtRegenerators, c.clients, c.failureStates, in("origin", c.origin),
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// A checker's steps each rely on those before them.
type checker struct {
	*Plan
	net      *network.Network
	failures []network.Failure
	// joins[i] is one more than the demand that path i is known to serve.
	joins []int
	// parts[f] caches which nodes stay connected after failure f.
	parts   map[int][]int
	exposed map[Exposure]bool
	// optics is by demand.
	optics []network.Optics
	// use is what is taken in the state being checked.
	use
	// pairs has the rows of the first failures that are counted so far.
	pairs []pairRow
}

// figures returns the summary by the checker's own count, wherever paths and tables decide it.
func (c *checker) figures() Summary { return c.summary(c.countUpTo(math.MaxInt)) }

// countUpTo returns the rows of all first failures, or of as many as show enough loss.
func (c *checker) countUpTo(enough int) []pairRow {
	switch {
	case len(c.pairs) == len(c.failures):
	case c.SharesSpare():
		c.pairs = c.NewEngine(Recovery{}).replayPairs(c.pairs, enough, nil)
	default:
		c.pairs = c.countPairs(c.failures)
	}
	return c.pairs
}

func (c *checker) header() error {
	if c.Design != Dual && c.Design != Single && c.Design != AsBuilt {
		return blame(fmt.Errorf("unknown design %q", c.Design), "design")
	}
	if !isAmount(c.MaxPathKm) {
		return blame(fmt.Errorf("the reach of %g km is not a length", c.MaxPathKm), "max_path_km")
	}
	wantsFirst := c.SharesSpare() && c.Design != AsBuilt
	if err := c.tableSize("first", c.First != nil, len(c.First), wantsFirst); err != nil {
		return blame(err, "first")
	}
	if err := c.tableSize("second", c.Second != nil, len(c.Second), wantsFirst && c.Design == Dual); err != nil {
		return blame(err, "second")
	}
	for f, row := range c.Second {
		if len(row) != len(c.failures) {
			err := fmt.Errorf("the second-failure table after %s has %d entries for %d failures",
				c.failureName(f), len(row), len(c.failures))
			return blame(err, "second", f)
		}
	}
	return nil
}

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

func (c *checker) tableSize(which string, present bool, size int, wanted bool) error {
	switch {
	case present && !wanted:
		return fmt.Errorf("a %s plan of %s design has no %s-failure table, but this one does",
			c.Scheme, c.Design, which)
	case wanted && !present:
		return fmt.Errorf("a %s plan of %s design needs a %s-failure table, but this one has none",
			c.Scheme, c.Design, which)
	case wanted && size != len(c.failures):
		return fmt.Errorf("the %s-failure table has %d entries for %d failures", which, size, len(c.failures))
	}
	return nil
}

func (c *checker) capacities() error {
	if len(c.Capacity) != len(c.net.Links) {
		return fmt.Errorf("the plan has %d capacities for %d links", len(c.Capacity), len(c.net.Links))
	}
	for e, link := range c.net.Links {
		switch planned := c.Capacity[e]; {
		case planned < 0 || planned > maxChannels:
			return fmt.Errorf("link %s has an impossible capacity of %d", link.ID, planned)
		case link.Capacity > 0 && planned < link.Capacity && c.Design == AsBuilt:
			return fmt.Errorf("link %s is given %d channels, but was built with %d", link.ID, planned, link.Capacity)
		case link.Capacity > 0 && planned > link.Capacity:
			return fmt.Errorf("link %s is given %d channels, but its fibres hold %d", link.ID, planned, link.Capacity)
		}
	}
	return nil
}

func (c *checker) exposures() error {
	c.exposed = make(map[Exposure]bool, len(c.Exposed))
	for i, x := range c.Exposed {
		if !inRange(x.Demand, c.net.Demands) || !inRange(x.Group, c.net.Groups) {
			err := fmt.Errorf("an exposure names demand %d and group %d, but there are %d and %d",
				x.Demand, x.Group, len(c.net.Demands), len(c.net.Groups))
			return blame(err, "exposed", i)
		}
		if !c.SchemeOf(x.Demand).Traits().HasBackup {
			err := fmt.Errorf("demand %s is listed as exposed to group %s, which only a protection scheme may do",
				c.net.DemandName(x.Demand), c.net.Groups[x.Group].Name)
			return blame(err, "exposed", i)
		}
		c.exposed[x] = true
	}
	return nil
}

func inRange[T any](i int, list []T) bool { return i >= 0 && i < len(list) }

func (c *checker) failureName(f int) string {
	if f < len(c.net.Links) {
		return "link " + c.failures[f].Name
	}
	return "group " + c.failures[f].Name
}

// disconnects reports whether failure f leaves no path between a demand's ends.
func (c *checker) disconnects(f, demand int) bool {
	if c.parts == nil {
		c.parts = map[int][]int{}
	}
	if c.parts[f] == nil {
		c.parts[f] = c.net.Parts(c.failures[f].Links...)
	}
	d := c.net.Demands[demand]
	return c.parts[f][d.From] != c.parts[f][d.To]
}

// crossing returns the first link of a path that is among the given ones, or -1.
func crossing(path network.Path, links []int) int {
	for _, e := range path {
		if slices.Contains(links, e) {
			return e
		}
	}
	return -1
}
