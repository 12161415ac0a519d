package sim

import (
	"context"
	"math"

	"simnet/network"
)

// A monitor follows one plan through time, for what the hours in each state do not tell: breaches,
// outages, the spread between years, and the transponders.
type monitor struct {
	tally *planTally
	// stepHours is the shortest period of the meters.
	stepHours float64
	meters    []meter
	// clocks is nil without an SLA, and transponders unless they fail.
	clocks       *outageClocks
	transponders *transponders
}

func newMonitor(j *job, i int) monitor {
	v, m := &j.plans[i], monitor{stepHours: math.Inf(1)}
	if j.Detail {
		m.stepHours = network.HoursPerYear
		m.meters = append(m.meters, newYearMeter(v))
	}
	if j.SLA != nil {
		m.stepHours = j.SLA.periodHours()
		m.meters = append(m.meters, newSLAMeter(v, m.stepHours))
		m.clocks = newOutageClocks(v)
	}
	if j.Model.Transponders.Fails() {
		m.transponders = newTransponders(j, i)
	}
	return m
}

func (m *monitor) begin(ctx context.Context, b *blockTally, i int) {
	m.tally = &b.plans[i]
	for i := range m.meters {
		m.meters[i].begin(&m.tally.outages, b.block)
	}
	if m.clocks != nil {
		m.clocks.begin(&m.tally.outages, b.hours)
	}
	if m.transponders != nil {
		m.transponders.begin(b, ctx.Done())
	}
}

// pass follows a spell in one state, in steps that each lie within one period. Time before 0 only
// tells when an outage began.
func (m *monitor) pass(from, to float64, e *effect, down []step) {
	for from < to && (e.lost > 0 || len(e.exceptions) > 0 || m.transponders != nil) {
		until := min(to, 0)
		if from >= 0 {
			until = min(to, (math.Floor(from/m.stepHours)+1)*m.stepHours)
			for i := range m.meters {
				m.meters[i].seek(from)
				m.meters[i].pass(until-from, e, down)
			}
		}
		if m.clocks != nil {
			m.clocks.pass(span{from, until}, e, down)
		}
		if m.transponders != nil {
			m.transponders.pass(m, span{from, until}, e, down)
		}
		from = until
	}
}

// dark notes that transponders take some units of a demand out, for part of a step. Its clock must be running.
func (m *monitor) dark(demand int32, units int, when span) {
	if c := m.clocks; c != nil && c.clocks[demand].promised {
		c.out(demand, when)
	}
	if when.from < 0 {
		return
	}
	unitHours := (when.to - when.from) * float64(units)
	for i := range m.meters {
		m.meters[i].add(demand, unitHours)
		m.meters[i].allUnitHours += unitHours
	}
}

// switches meters the switching times of a failure.
func (m *monitor) switches(at float64, e *effect, source step) {
	for i := range m.meters {
		m.meters[i].seek(at)
		m.meters[i].switches(e, source)
	}
}

func (m *monitor) finish() {
	for i := range m.meters {
		m.meters[i].endPeriod()
	}
	if m.clocks != nil {
		m.clocks.finish()
	}
}
