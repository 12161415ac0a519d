package plan

import (
	"fmt"
	"slices"

	"simnet/network"
)

func (c *checker) failureStates() error {
	switch {
	case c.Design == AsBuilt: // it promises nothing
		return nil
	case c.First == nil:
		return c.fixedPaths()
	}
	return c.tables()
}

// fixedPaths covers the plans without tables, where a route's fate depends on its own paths alone.
func (c *checker) fixedPaths() error {
	hitting := c.hitting(c.failures)
	for r, route := range c.Routes {
		if route.Backup == NoBackup {
			continue
		}
		backup := hitting(route.Backup)
		for _, f := range hitting(route.Working) {
			if slices.Contains(backup, f) && !c.mayLose(r, f) {
				err := fmt.Errorf("%s is lost when %s alone fails: both its paths cross it",
					c.routeName(r), c.failureName(f))
				return blame(err, "routes", r)
			}
		}
	}
	return nil
}

// mayLose reports whether a route is excused from surviving failure f alone.
func (c *checker) mayLose(r, f int) bool {
	route := c.Routes[r]
	switch {
	case c.Traits(r).Reroutes:
	case route.Backup == NoBackup:
		return true
	case crossing(c.Paths[route.Backup], c.failures[f].Links) < 0:
		return false
	case c.hasGivenPath(route.Demand) || c.exposed[Exposure{route.Demand, f - len(c.net.Links)}]:
		return true
	}
	return c.disconnects(f, route.Demand)
}

// A tableChecker follows the paper's constraints (13), (15) and (19) to (24) through the tables.
type tableChecker struct {
	*checker
	// rules is by route.
	rules   []routeRules
	hitting func(path int) []int
	// working[f] lists, as moves to their working paths, the routes that failure f cuts.
	working [][]Move
	// alone[f] is what failure f and its first table do to the load of the normal state.
	alone [][]loadChange

	// cuts counts the failures of the state being checked that cut each link.
	cuts []int
	// unmoved is, for each route, the units that the last failure cut and no move has taken.
	unmoved []int
	// toOwnBackup lists the moves of the last failure that no table needs to.
	toOwnBackup []Move
}

type routeRules struct {
	Traits
	// width is the channels that a unit takes on a link.
	width int
}

type loadChange struct{ link, channels int }

func (c *checker) tables() error {
	t := &tableChecker{
		checker: c, hitting: c.hitting(c.failures),
		working: make([][]Move, len(c.failures)), alone: make([][]loadChange, len(c.failures)),
		cuts: make([]int, len(c.net.Links)), unmoved: make([]int, len(c.Routes)),
	}
	for r, route := range c.Routes {
		t.rules = append(t.rules, routeRules{c.Traits(r), c.optics[route.Demand].Slots})
		t.file(t.working, []Move{{int32(r), int32(route.Working), int32(route.Units)}})
	}
	for f := range c.failures {
		if err := t.firstFailure(f); err != nil {
			return blame(fmt.Errorf("when %s fails, %w", t.failureName(f), err), "first", f)
		}
	}
	if c.Second == nil {
		return nil
	}
	return t.secondTables()
}

// file lists each move under every failure that cuts its path.
func (t *tableChecker) file(byFailure [][]Move, moves []Move) {
	for _, m := range moves {
		for _, f := range t.hitting(int(m.Path)) {
			byFailure[f] = append(byFailure[f], m)
		}
	}
}

func (t *tableChecker) firstFailure(f int) error {
	normal := slices.Clone(t.load)
	if err := t.enter(f, t.working[f], t.First[f]); err != nil {
		return err
	}
	for _, m := range t.working[f] {
		if r := int(m.Route); t.unmoved[r] > 0 && !t.mayLose(r, f) {
			return fmt.Errorf("%s loses %d of its units, though a plan must survive every single failure",
				t.routeName(r), t.unmoved[r])
		}
	}
	for e, load := range t.load {
		if load != normal[e] {
			t.alone[f] = append(t.alone[f], loadChange{e, load - normal[e]})
		}
	}
	t.takeLoss(t.working[f])
	t.leave(f, t.working[f], t.First[f])
	return nil
}

// addCuts takes the links of a failure down, or with a negative sign brings them back.
func (t *tableChecker) addCuts(f, sign int) {
	for _, e := range t.failures[f].Links {
		t.cuts[e] += sign
	}
}

// sortOut puts each cut unit in toOwnBackup or unmoved.
func (t *tableChecker) sortOut(cut []Move) {
	t.toOwnBackup = t.toOwnBackup[:0]
	for _, m := range cut {
		if t.rules[m.Route].OwnsBackup {
			if backup := t.Routes[m.Route].Backup; backup != NoBackup && t.cutLink(t.Paths[backup]) < 0 {
				t.toOwnBackup = append(t.toOwnBackup, Move{m.Route, int32(backup), m.Units})
				continue
			}
		}
		t.unmoved[m.Route] += int(m.Units)
	}
}

// enter applies failure f, which cuts the given units, and verifies the moves that answer it.
func (t *tableChecker) enter(f int, cut, moves []Move) error {
	t.addCuts(f, 1)
	t.sortOut(cut)
	t.release(cut, 1)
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
		if err := t.fits(int(m.Route), int(m.Path)); err != nil {
			return fmt.Errorf("%w; %s moves onto it", err, t.routeName(int(m.Route)))
		}
	}
	return nil
}

func (t *tableChecker) move(m Move) error {
	route, traits := &t.Routes[m.Route], t.rules[m.Route].Traits
	if !traits.SharesSpare {
		return fmt.Errorf("has a move, which scheme %s does not make", t.SchemeOf(route.Demand))
	}
	if m.Units < 1 {
		return fmt.Errorf("has a move of %d units", m.Units)
	}
	t.unmoved[m.Route] -= int(m.Units)
	if t.unmoved[m.Route] < 0 {
		return fmt.Errorf("moves more units than were cut (%d too many)", -t.unmoved[m.Route])
	}
	if err := t.serves(int(m.Path), route.Demand); err != nil {
		return fmt.Errorf("moves to a path that %w", err)
	}
	if err := t.tunes(*route, int(m.Path)); err != nil {
		return fmt.Errorf("moves to a path that %w", err)
	}
	path := t.Paths[m.Path]
	if !traits.Reroutes && (route.Backup == NoBackup || !slices.Equal(path, t.Paths[route.Backup])) {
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
	t.release(cut, -1)
	t.addCuts(f, -1)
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
		t.occupy(int(m.Route), int(m.Path), sign*int(m.Units))
	}
}

// release frees the stubs of the cut units that give them up, or with a negative sign takes them back.
func (t *tableChecker) release(cut []Move, sign int) {
	for i, m := range cut {
		if t.rules[m.Route].ReleasesStub {
			t.carry(cut[i:i+1], -sign)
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
