package sim

import (
	"slices"

	"simnet/internal/walk"
	"simnet/plan"
)

// Failures that overlap do to most demands just what each does alone. So the time of a state is booked to the
// sources that are down, and shared out to their demands only now and then. The state itself keeps no more
// than its exceptions to that sum, which is little enough to remember every pair.

// An outcome is what a state does to each plan.
type outcome []effect

func (o outcome) loses() bool {
	return slices.ContainsFunc(o, func(e effect) bool { return e.lost > 0 })
}

type effect struct {
	lost, linksDown int
	exceptions      []exception
	// switchHours is what the failure that led here cost in switching and restoration times, in unit-hours.
	// otherSwitches says how its parts differ from those of that failure alone.
	switchHours   float64
	otherSwitches []switchTime
	// light is set where a plan without conversion loses units.
	light *lightLoss
}

// An exception is a demand that does not lose just what one of the sources that are down takes from it alone.
type exception struct {
	demand, units int32
	// excess is units, less the sum of what the sources take alone.
	excess int32
}

type switchTime struct {
	demand    int
	unitHours float64
}

type lightLoss struct {
	byCause [walk.CauseCount]int
	// outages has the units one by one, if transponders fail.
	outages []plan.Outage
}

// A toll is what one source costs the demands of a plan while nothing else is down.
type toll struct {
	// losses is by ascending demand.
	losses   []loss
	switches []switchTime
	// has is a bit for each demand, where losses is long.
	has []uint64
}

type loss struct{ demand, units int32 }

func newToll(losses []plan.DemandUnits, switches []switchTime, demands int) toll {
	const longList = 8
	t := toll{switches: slices.Clone(switches)}
	for _, l := range losses {
		t.losses = append(t.losses, loss{int32(l.Demand), int32(l.Units)})
	}
	slices.SortFunc(t.losses, func(a, b loss) int { return int(a.demand - b.demand) })
	if len(losses) > longList && len(losses) > demands/512 {
		t.has = make([]uint64, demands/64+1)
		for _, l := range losses {
			t.has[l.Demand/64] |= 1 << (l.Demand % 64)
		}
	}
	return t
}

func (t *toll) takes(demand int32) bool {
	if t.has != nil {
		return t.has[demand>>6]>>(demand&63)&1 != 0
	}
	return t.unitsOf(demand) > 0
}

func (t *toll) unitsOf(demand int32) int32 {
	i, found := slices.BinarySearchFunc(t.losses, demand, func(l loss, d int32) int { return int(l.demand - d) })
	if !found {
		return 0
	}
	return t.losses[i].units
}

// unitsLost returns what a demand loses in a state of the plan.
func (v *view) unitsLost(demand int32, e *effect, down []step) (units int32) {
	for _, x := range e.exceptions {
		if x.demand == demand {
			return x.units
		}
	}
	for _, source := range down {
		units += v.tolls[source].unitsOf(demand)
	}
	return units
}

// A differ finds how states differ from the sum of their tolls. Its lists are by demand, and zero between calls.
type differ struct {
	// expected is the sum of the tolls, and negative where there are several.
	expected []int32
	hours    []float64
}

func (f *differ) exceptions(into []exception, losses []plan.DemandUnits, tolls []toll, down []step) []exception {
	expected, open := f.expected, 0
	for _, source := range down {
		for _, l := range tolls[source].losses {
			if sum := expected[l.demand]; sum == 0 {
				expected[l.demand] = l.units
				open++
			} else {
				expected[l.demand] = -max(sum, -sum) - l.units
			}
		}
	}
	for _, l := range losses {
		sum, units := expected[l.Demand], int32(l.Units)
		if sum != units {
			into = append(into, exception{int32(l.Demand), units, units - max(sum, -sum)})
		}
		if sum != 0 {
			expected[l.Demand] = 0
			open--
		}
	}
	for _, source := range down {
		for i := 0; open > 0 && i < len(tolls[source].losses); i++ {
			d := tolls[source].losses[i].demand
			if sum := expected[d]; sum != 0 {
				into = append(into, exception{d, 0, -max(sum, -sum)})
				expected[d] = 0
				open--
			}
		}
	}
	return into
}

func (f *differ) otherSwitches(into, switches, alone []switchTime) []switchTime {
	for _, s := range switches {
		f.hours[s.demand] += s.unitHours
	}
	for _, s := range alone {
		f.hours[s.demand] -= s.unitHours
	}
	for _, list := range [...][]switchTime{switches, alone} {
		for _, s := range list {
			if hours := f.hours[s.demand]; hours != 0 {
				into = append(into, switchTime{s.demand, hours})
				f.hours[s.demand] = 0
			}
		}
	}
	return into
}

// A tab books time and failures to the sources of a job, to be shared out by their tolls.
type tab struct {
	bySource []tabEntry
	used     []step
}

type tabEntry struct {
	hours, failures float64
	isUsed          bool
}

func newTab(sources int) tab { return tab{bySource: make([]tabEntry, sources)} }

func (t *tab) entry(source step) *tabEntry {
	entry := &t.bySource[source]
	if !entry.isUsed {
		entry.isUsed, t.used = true, append(t.used, source)
	}
	return entry
}

// shareOut adds the unit-hours that each demand owes, and clears the tab.
func (t *tab) shareOut(tolls []toll, unitHours []float64) {
	for _, source := range t.used {
		entry, toll := t.bySource[source], &tolls[source]
		for _, l := range toll.losses {
			unitHours[l.demand] += entry.hours * float64(l.units)
		}
		for _, s := range toll.switches {
			unitHours[s.demand] += entry.failures * s.unitHours
		}
	}
	t.clear()
}

func (t *tab) clear() {
	for _, source := range t.used {
		t.bySource[source] = tabEntry{}
	}
	t.used = t.used[:0]
}
