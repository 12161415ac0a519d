package plan

import (
	"fmt"
	"slices"

	"simnet/network"
)

func (c *checker) failureStates() error {
	hitting := c.hitting(c.failures)
	if c.First == nil {
		return c.fixedPaths(hitting)
	}
	return c.tables(hitting)
}

// fixedPaths covers the schemes without tables, where a route's fate depends on its own paths alone.
func (c *checker) fixedPaths(hitting func(path int) []int) error {
	for r, route := range c.Routes {
		working := hitting(route.Working)
		backup := working
		if route.Backup != NoBackup {
			backup = hitting(route.Backup)
		}
		fatal := 0
		for _, f := range working {
			if slices.Contains(backup, f) {
				fatal++
				if !c.mayLose(r, f) {
					return blame(fmt.Errorf("%s is lost when %s alone fails: both its paths cross it", c.routeName(r), c.failureName(f)), "routes", r)
				}
			}
		}
		// A pair loses the route if it holds a fatal failure, or one of each path.
		all, others := len(c.failures), len(c.failures)-fatal
		c.loss += route.Units * (all*(all-1) - others*(others-1) + 2*(len(working)-fatal)*(len(backup)-fatal))
	}
	return nil
}

// mayLose reports whether a route is excused from surviving failure f alone.
func (c *checker) mayLose(r, f int) bool {
	route := c.Routes[r]
	if c.Scheme == None || c.Scheme.Protects() && route.Backup == NoBackup {
		return true
	}
	if c.exposed[Exposure{route.Demand, f - len(c.net.Links)}] && crossing(c.Paths[route.Backup], c.failures[f].Links) >= 0 {
		return true
	}
	return c.disconnects(f, route.Demand)
}

// A tableChecker follows the paper's constraints (13), (15) and (19) to (24) through the tables.
type tableChecker struct {
	*checker
	// working[f] lists, as moves to their working paths, the routes that failure f cuts.
	working [][]Move
	// cuts counts the failures of the state being checked that cut each link.
	cuts []int
	// unmoved is, for each route, the units that the last failure cut and no move has taken.
	unmoved []int
}

func (c *checker) tables(hitting func(path int) []int) error {
	t := &tableChecker{c, make([][]Move, len(c.failures)), make([]int, len(c.net.Links)), make([]int, len(c.Routes))}
	for r, route := range c.Routes {
		for _, f := range hitting(route.Working) {
			t.working[f] = append(t.working[f], Move{int32(r), int32(route.Working), int32(route.Units)})
		}
	}
	for f := range c.failures {
		if err := t.firstFailure(f); err != nil {
			return err
		}
	}
	return nil
}

func (t *tableChecker) firstFailure(f int) error {
	if err := t.enter(f, t.working[f], t.First[f]); err != nil {
		return blame(fmt.Errorf("when %s fails, %w", t.failureName(f), err), "first", f)
	}
	for _, m := range t.working[f] {
		if r := int(m.Route); t.unmoved[r] > 0 && !t.mayLose(r, f) {
			return blame(fmt.Errorf("when %s fails, %s loses %d of its units, though a plan must survive every single failure", t.failureName(f), t.routeName(r), t.unmoved[r]), "first", f)
		}
	}
	lost := t.takeLoss(t.working[f])
	if t.Second != nil {
		if err := t.secondFailures(f, lost); err != nil {
			return err
		}
	}
	t.leave(f, t.working[f], t.First[f])
	return nil
}

func (t *tableChecker) secondFailures(f, lostFirst int) error {
	var cut []Move
	for g, moves := range t.Second[f] {
		cut = cut[:0]
		for _, m := range t.working[g] {
			if t.cutLink(t.Paths[m.Path]) < 0 {
				cut = append(cut, m)
			}
		}
		for _, m := range t.First[f] {
			if crossing(t.Paths[m.Path], t.failures[g].Links) >= 0 {
				cut = append(cut, m)
			}
		}
		if err := t.enter(g, cut, moves); err != nil {
			return blame(fmt.Errorf("when %s fails and then %s, %w", t.failureName(f), t.failureName(g), err), "second", f, g)
		}
		if lost := t.takeLoss(cut); g != f {
			t.loss += lostFirst + lost
		}
		t.leave(g, cut, moves)
	}
	return nil
}

// enter applies failure f, which cuts the given units, and verifies the moves that answer it.
func (t *tableChecker) enter(f int, cut, moves []Move) error {
	for _, e := range t.failures[f].Links {
		t.cuts[e]++
	}
	for _, m := range cut {
		t.unmoved[m.Route] += int(m.Units)
	}
	if t.Scheme == RerouteStub {
		t.carry(cut, -1)
	}
	for _, m := range moves {
		if !inRange(int(m.Route), t.Routes) {
			return fmt.Errorf("a move names route %d, but there are %d routes", m.Route, len(t.Routes))
		}
		if err := t.move(m); err != nil {
			return fmt.Errorf("%s %w", t.routeName(int(m.Route)), err)
		}
	}
	t.carry(moves, 1)
	for _, m := range moves {
		for _, e := range t.Paths[m.Path] {
			if t.load[e] > t.Capacity[e] {
				return fmt.Errorf("link %s needs %d channels, but has %d; %s moves onto it", t.net.Links[e].ID, t.load[e], t.Capacity[e], t.routeName(int(m.Route)))
			}
		}
	}
	return nil
}

func (t *tableChecker) move(m Move) error {
	route := &t.Routes[m.Route]
	if m.Units < 1 {
		return fmt.Errorf("has a move of %d units", m.Units)
	}
	if t.unmoved[m.Route] -= int(m.Units); t.unmoved[m.Route] < 0 {
		return fmt.Errorf("moves more units than were cut (%d too many)", -t.unmoved[m.Route])
	}
	if err := t.serves(int(m.Path), route.Demand); err != nil {
		return fmt.Errorf("moves to a path that %w", err)
	}
	path := t.Paths[m.Path]
	if t.Scheme == Shared && (route.Backup == NoBackup || !slices.Equal(path, t.Paths[route.Backup])) {
		return fmt.Errorf("moves to path %d, which is not its backup", m.Path)
	}
	if e := t.cutLink(path); e >= 0 {
		return fmt.Errorf("moves onto link %s, which is cut", t.net.Links[e].ID)
	}
	return nil
}

// leave undoes enter.
func (t *tableChecker) leave(f int, cut, moves []Move) {
	t.carry(moves, -1)
	if t.Scheme == RerouteStub {
		t.carry(cut, 1)
	}
	for _, e := range t.failures[f].Links {
		t.cuts[e]--
	}
}

// takeLoss returns the cut units that were not moved, and clears their count.
func (t *tableChecker) takeLoss(cut []Move) int {
	lost := 0
	for _, m := range cut {
		lost += t.unmoved[m.Route]
		t.unmoved[m.Route] = 0
	}
	return lost
}

func (t *tableChecker) carry(moves []Move, sign int) {
	for _, m := range moves {
		for _, e := range t.Paths[m.Path] {
			t.load[e] += sign * int(m.Units)
		}
	}
}

func (t *tableChecker) cutLink(path network.Path) int {
	for _, e := range path {
		if t.cuts[e] > 0 {
			return e
		}
	}
	return -1
}
