package sim

import (
	"math"
	"slices"
)

// An outage of a demand lasts for as long as any of its units is out. Most outages are just the spell in which
// one source is down, and are counted by source. A demand that meets an exception, or a transponder's failure,
// is followed by a clock of its own until it is clear of every source that is down.

// outageClocks count the outages of one plan's demands that have an SLA.
type outageClocks struct {
	*view
	tally *outageTally
	// end is the block's length.
	end    float64
	clocks []outageClock
	// followed lists the demands whose clock runs.
	followed []int32
	// downSince, spells and spellHours are by source.
	downSince, spells, spellHours []float64
	// steps counts the calls of pass.
	steps int64
}

type outageClock struct {
	latest span
	// exceptedAt is the last step in which the demand was an exception.
	exceptedAt          int64
	promised, isRunning bool
}

// A span is a stretch of time.
type span struct{ from, to float64 }

func newOutageClocks(v *view) *outageClocks {
	sources := len(v.tolls)
	c := &outageClocks{
		view:      v,
		downSince: make([]float64, sources), spells: make([]float64, sources), spellHours: make([]float64, sources),
	}
	for _, promised := range v.promised {
		c.clocks = append(c.clocks, outageClock{promised: promised > 0})
	}
	return c
}

func (c *outageClocks) begin(t *outageTally, hours float64) {
	c.tally, c.end, c.followed = t, hours, c.followed[:0]
	for d := range c.clocks {
		c.clocks[d].latest, c.clocks[d].isRunning = span{to: math.Inf(-1)}, false
	}
	clear(c.spells)
	clear(c.spellHours)
}

// follow starts a demand's clock, at a time up to which it has had the tolls of the sources that are down.
func (c *outageClocks) follow(demand int32, at float64, down []step) {
	clock := &c.clocks[demand]
	if clock.isRunning || !clock.promised {
		return
	}
	clock.isRunning, c.followed = true, append(c.followed, demand)
	for _, source := range down {
		if c.tolls[source].takes(demand) {
			c.out(demand, span{c.downSince[source], at})
		}
	}
}

// fail notes that a source has gone down, beside some others, and led to a state.
func (c *outageClocks) fail(at float64, source step, others []step, e *effect) {
	for _, x := range e.exceptions {
		c.follow(x.demand, at, others)
	}
	c.downSince[source] = at
}

// repair notes that a source is up again, which has left some others down, in a state.
func (c *outageClocks) repair(at float64, source step, others []step, e *effect) {
	if len(e.exceptions) > 0 {
		before := append(others, source) //nolint:gocritic // it has just left that list, so there is room
		for _, x := range e.exceptions {
			c.follow(x.demand, at, before)
		}
	}
	toll := &c.tolls[source]
	if len(toll.losses) == 0 || !c.counts(at) {
		return
	}
	t, hours := c.tally, at-c.downSince[source]
	c.spells[source]++
	c.spellHours[source] += hours
	for _, d := range c.followed {
		if toll.takes(d) {
			t.demands[d].count--
			t.demands[d].hours -= hours
			t.lengths = append(t.lengths, outageLength{kind: exceptDemand, of: d})
		}
	}
	t.lengths = append(t.lengths, outageLength{kind: ofSource, of: source, bin: lengthBin(hours)})
}

// counts reports whether an outage that ends at a time belongs to the block. Its start is known even if it
// lies before time 0, so no length is cut short.
func (c *outageClocks) counts(at float64) bool { return at >= 0 && at < c.end }

// pass follows a spell in one state.
func (c *outageClocks) pass(when span, e *effect, down []step) {
	c.steps++
	for _, x := range e.exceptions {
		clock := &c.clocks[x.demand]
		clock.exceptedAt = c.steps
		if x.units > 0 && clock.promised {
			c.out(x.demand, when)
		}
	}
	kept := c.followed[:0]
	for _, d := range c.followed {
		switch clock := &c.clocks[d]; {
		case clock.exceptedAt == c.steps:
		case slices.ContainsFunc(down, func(source step) bool { return c.tolls[source].takes(d) }):
			c.out(d, when)
		case clock.latest.to < when.from:
			clock.isRunning = false
			continue
		}
		kept = append(kept, d)
	}
	c.followed = kept
}

// out notes that a demand is out. Its spans come in the order in which they start, and those that touch are one outage.
func (c *outageClocks) out(demand int32, when span) {
	clock := &c.clocks[demand]
	if when.from > clock.latest.to {
		c.endOutage(demand)
		clock.latest = when
	} else if when.to > clock.latest.to {
		clock.latest.to = when.to
	}
}

func (c *outageClocks) endOutage(demand int32) {
	latest, t := c.clocks[demand].latest, c.tally
	if !c.counts(latest.to) {
		return
	}
	hours := latest.to - latest.from
	t.demands[demand].count++
	t.demands[demand].hours += hours
	t.lengths = append(t.lengths, outageLength{kind: ofDemand, of: demand, bin: lengthBin(hours)})
}

func (c *outageClocks) finish() {
	for d := range c.clocks {
		c.endOutage(int32(d))
	}
	for source, spells := range c.spells {
		if spells == 0 {
			continue
		}
		for _, l := range c.tolls[source].losses {
			seen := &c.tally.demands[l.demand]
			seen.count += spells
			seen.hours += c.spellHours[source]
		}
	}
}
