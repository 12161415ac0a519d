package search

import "simnet/plan/internal/problem"

// A state is an ordered pair of failures, or one failure named twice.
type state struct{ first, second int32 }

const (
	// normalState is the number of the state with nothing down. Failure f alone is number f + 1.
	normalState = 0
	// No more cells than this are kept, a cell being a link in a state. Further states are left to the completer.
	mostCells = 8_000_000
)

// LikelyCells estimates the cells that the search of a dual design keeps. It keeps more where limits,
// a budget or a target make it lose units.
func LikelyCells(nodes, links, failures float64, mayLose bool) float64 {
	// The links of a chain need much the same states, so a sparse network has fewer for each.
	const mostStatesPerLink, statesPerChord = 12, 36
	pairs := min(mostStatesPerLink*links, max(statesPerChord*(links-nodes), 2*links))
	states := failures * failures
	if !mayLose {
		states = min(states, failures+pairs)
	}
	return max(min(states*links, mostCells), failures*links)
}

func alone(f int) int { return f + 1 }

// A stateSet numbers the states that are kept: that is, whose loads are stored and priced. It has
// every single failure, and grows by the pairs that turn out to need capacity (row generation).
type stateSet struct {
	*instance
	states []state
	// By failure: the kept pairs that begin with it, and those that end with it.
	beginning, ending [][]int32
	numbers           []int32
}

func newStateSet(in *instance) *stateSet {
	set := &stateSet{
		instance: in, states: []state{{-1, -1}}, beginning: make([][]int32, in.failures),
		ending: make([][]int32, in.failures),
	}
	for f := range int32(in.failures) {
		set.states = append(set.states, state{f, f})
	}
	if in.hasSecondFailures() {
		set.numbers = make([]int32, in.failures*in.failures)
	}
	return set
}

// number returns that of a pair of failures, or 0 if it is not kept.
func (set *stateSet) number(s state) int32 {
	return set.numbers[int(s.first)*set.failures+int(s.second)]
}

// keep adds those of the pairs among the states that it lacks, and returns their numbers.
func (set *stateSet) keep(states []state) (added []int32) {
	for _, s := range states {
		if s.first == s.second || set.number(s) != 0 {
			continue
		}
		number := int32(len(set.states))
		set.numbers[int(s.first)*set.failures+int(s.second)] = number
		set.states, added = append(set.states, s), append(added, number)
		set.beginning[s.first] = append(set.beginning[s.first], number)
		set.ending[s.second] = append(set.ending[s.second], number)
	}
	return added
}

func (in *instance) isComplete(states []state) bool {
	return !in.hasSecondFailures() || len(states) == in.failures*in.failures+1
}

func (set *stateSet) isPair(number int) bool { return number > set.failures }

// The methods below append numbers of states to a list.

// cutFirst appends the single failures that cut all of a unit's own paths.
func (set *stateSet) cutFirst(list []int32, d *demand, choice problem.Pair) []int32 {
	working, standby := d.ownPaths(choice)
	for _, f := range working.hits {
		if standby.hitSet.has(f) {
			list = append(list, int32(alone(f)))
		}
	}
	return list
}

// cutSecond appends the pairs whose second failure cuts the last of a unit's own paths.
func (set *stateSet) cutSecond(list []int32, d *demand, choice problem.Pair) []int32 {
	working, standby := d.ownPaths(choice)
	for _, g := range working.hits {
		both := standby.hitSet.has(g)
		for _, s := range set.ending[g] {
			f := int(set.states[s].first)
			if standbyCut := standby.hitSet.has(f); standbyCut && !working.hitSet.has(f) || !standbyCut && both {
				list = append(list, s)
			}
		}
	}
	for _, g := range standby.hits {
		if working.hitSet.has(g) {
			continue
		}
		for _, s := range set.ending[g] {
			if f := int(set.states[s].first); working.hitSet.has(f) && !standby.hitSet.has(f) {
				list = append(list, s)
			}
		}
	}
	return list
}

// released appends the states in which a working path has freed its channels, under stub release.
func (set *stateSet) released(list []int32, d *demand, choice problem.Pair) []int32 {
	for _, f := range d.paths[choice.Working].hits {
		list = append(append(list, int32(alone(f))), set.beginning[f]...)
	}
	return set.cutSecond(list, d, choice)
}

// afterFirst appends, for the path that a unit takes after f, the states in which it holds that
// path's channels and those in which it must look for another.
func (set *stateSet) afterFirst(held, cut []int32, d *demand, f int, detour *path) (_, _ []int32) {
	held = append(held, int32(alone(f)))
	if !d.Reroutes {
		return append(held, set.beginning[f]...), cut
	}
	for _, s := range set.beginning[f] {
		hit := detour.hitSet.has(int(set.states[s].second))
		if hit {
			cut = append(cut, s)
		}
		if !hit || !d.ReleasesStub {
			held = append(held, s)
		}
	}
	return held, cut
}

// extend lengthens each link's column to the given number of states.
func extend[T comparable](columns [][]T, states int, fill T) {
	for e, column := range columns {
		if states > cap(column) {
			column = append(make([]T, 0, states+len(column)/8), column...)
		}
		for len(column) < states {
			column = append(column, fill)
		}
		columns[e] = column
	}
}
