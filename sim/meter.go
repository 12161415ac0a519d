package sim

import (
	"math"

	"simnet/internal/sla"
	"simnet/network"
)

// residue, in unit-hours, is more than rounding leaves of a toll that an exception takes back.
const residue = 1e-10

// A meter adds up downtime period by period, and judges each whole period. One with allowances counts the
// breaches of SLAs, and one without makes the histograms of years.
type meter struct {
	*view
	periodHours     float64
	tally           *outageTally
	period, periods int
	tab             tab
	// unitHours is by demand, and allUnitHours their sum. touched lists the demands that are not on the tab.
	unitHours    []float64
	allUnitHours float64
	touched      []int32
	// allowed is in unit-hours, by demand.
	allowed []float64
}

func newMeter(v *view, periodHours float64) meter {
	unitHours := make([]float64, len(v.Plan.Network.Demands))
	return meter{view: v, periodHours: periodHours, tab: newTab(len(v.tolls)), unitHours: unitHours}
}

func newYearMeter(v *view) meter { return newMeter(v, network.HoursPerYear) }

func newSLAMeter(v *view, periodHours float64) meter {
	m := newMeter(v, periodHours)
	for d, demand := range v.Plan.Network.Demands {
		allowed := math.Inf(1)
		if v.promised[d] > 0 {
			allowed = sla.Allowance(v.promised[d], periodHours)*float64(demand.Units) + residue
		}
		m.allowed = append(m.allowed, allowed)
	}
	return m
}

func (m *meter) begin(t *outageTally, b block) {
	m.tally, m.period, m.periods = t, 0, b.periods(m.periodHours)
	m.touched, m.allUnitHours = m.touched[:0], 0
	m.tab.clear()
	clear(m.unitHours)
}

func (m *meter) seek(at float64) {
	if period := int(at / m.periodHours); period != m.period {
		m.endPeriod()
		m.period = period
	}
}

// pass books some hours in a state.
func (m *meter) pass(hours float64, e *effect, down []step) {
	m.allUnitHours += hours * float64(e.lost)
	for _, source := range down {
		m.tab.entry(source).hours += hours
	}
	for _, x := range e.exceptions {
		m.add(x.demand, hours*float64(x.excess))
	}
}

// switches books the moves of the failure that led to a state.
func (m *meter) switches(e *effect, source step) {
	m.allUnitHours += e.switchHours
	m.tab.entry(source).failures++
	for _, s := range e.otherSwitches {
		m.add(int32(s.demand), s.unitHours)
	}
}

func (m *meter) add(demand int32, unitHours float64) {
	if m.unitHours[demand] == 0 {
		m.touched = append(m.touched, demand)
	}
	m.unitHours[demand] += unitHours
}

func (m *meter) endPeriod() {
	// Where many demands are out, looking at them all is quicker than listing them.
	many := len(m.unitHours)/4 - len(m.touched)
	for _, source := range m.tab.used {
		many -= len(m.tolls[source].losses) + len(m.tolls[source].switches)
	}
	if many > 0 {
		m.touchTolls()
	}
	m.tab.shareOut(m.tolls, m.unitHours)
	switch {
	case m.period >= m.periods:
		clear(m.unitHours)
	case many > 0:
		for _, d := range m.touched {
			m.judge(int(d), int(d)+1)
		}
	default:
		m.judge(0, len(m.unitHours))
	}
	if m.allowed == nil && m.allUnitHours > 0 && m.period < m.periods {
		m.tally.networkYears[yearlyBin(m.allUnitHours/m.units*60)]++
	}
	m.touched, m.allUnitHours = m.touched[:0], 0
}

func (m *meter) touchTolls() {
	for _, source := range m.tab.used {
		for _, l := range m.tolls[source].losses {
			m.touched = append(m.touched, l.demand)
		}
		for _, s := range m.tolls[source].switches {
			m.touched = append(m.touched, int32(s.demand))
		}
	}
}

// judge ends the period of some demands. Doing so again changes nothing.
func (m *meter) judge(from, to int) {
	unitHours := m.unitHours[from:to]
	if m.allowed == nil {
		for i, hours := range unitHours {
			if hours > residue {
				m.tally.demandYears[yearlyBin(hours/float64(m.Plan.Network.Demands[from+i].Units)*60)]++
			}
			unitHours[i] = 0
		}
		return
	}
	allowed, breaches := m.allowed[from:to], m.tally.breaches[from:to]
	for i, hours := range unitHours {
		var breach int32
		if hours > allowed[i] {
			breach = 1
		}
		breaches[i] += breach
		unitHours[i] = 0
	}
}
