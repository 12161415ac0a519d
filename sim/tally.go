package sim

import (
	"simnet/internal/walk"
	"simnet/reliability"
)

// A blockTally is what one block measured. Downtime is in unit-hours.
type blockTally struct {
	block
	// draws counts the failures of sources, or in the rare-event mode the states.
	draws int64
	// linksDown holds the hours with 0, 1, 2 and more of the first plan's links down.
	linksDown [4]float64
	plans     []planTally
	events    []Event
	done      chan struct{}
	// clients is the same block in the job of the clients, or nil.
	clients *blockTally
}

// A planTally is one plan's part of a blockTally.
type planTally struct {
	*view
	// overlapFrom is the number of sources down from which a state counts as an overlap.
	overlapFrom int

	byLinksDown             [3]float64
	byCause                 [walk.CauseCount]float64
	switching, transponders float64
	transponderFailures     int64
	// dualHours is the time with exactly two links down and a unit lost.
	dualHours float64
	demands   []float64
	// tab has what demands does not hold yet, and inOverlap marks the sources on it that were part of an overlap.
	tab       tab
	inOverlap []bool
	// unitsOut has the hours that cuts took each unit of each demand out, where the rare-event mode needs them.
	unitsOut [][]float64
	// overlapped marks the demands that lost units in an overlap.
	overlapped []bool
	// lostTo and switchedBy split the downtime among the plan's sources.
	lostTo, switchedBy []float64
	pairs              []pairDowntime
	outages            outageTally
}

type pairDowntime struct {
	first, second int32
	unitHours     float64
}

func newBlockTally(j *job) *blockTally {
	b := &blockTally{plans: make([]planTally, len(j.plans)), done: make(chan struct{}, 1)}
	for i := range b.plans {
		v := &j.plans[i]
		demands := len(v.Plan.Network.Demands)
		b.plans[i] = planTally{
			view: v, overlapFrom: 2,
			demands: make([]float64, demands), overlapped: make([]bool, demands),
			tab: newTab(len(j.sources)), inOverlap: make([]bool, len(j.sources)),
			lostTo: make([]float64, len(v.sources)), switchedBy: make([]float64, len(v.sources)),
		}
		if j.Rare {
			b.plans[i].overlapFrom = firstDrawnDepth
		}
		if j.Rare && j.Model.Transponders.Fails() && v.Plan.Light != nil && !j.AnyUnit {
			for _, demand := range v.Plan.Network.Demands {
				b.plans[i].unitsOut = append(b.plans[i].unitsOut, make([]float64, demand.Units))
			}
		}
		if j.SLA != nil {
			b.plans[i].outages.demands = make([]demandOutages, demands)
			b.plans[i].outages.breaches = make([]int32, demands)
		}
	}
	if j.clients != nil {
		b.clients = newBlockTally(j.clients)
	}
	return b
}

func (b *blockTally) reset(next block) {
	b.block, b.draws, b.linksDown, b.events = next, 0, [4]float64{}, b.events[:0]
	for i := range b.plans {
		t := &b.plans[i]
		t.switching, t.transponders, t.transponderFailures, t.dualHours = 0, 0, 0, 0
		t.pairs = t.pairs[:0]
		clear(t.byLinksDown[:])
		clear(t.byCause[:])
		for _, hours := range t.unitsOut {
			clear(hours)
		}
		t.tab.clear()
		clear(t.inOverlap)
		clear(t.demands)
		clear(t.overlapped)
		clear(t.lostTo)
		clear(t.switchedBy)
		t.outages.reset()
	}
	if b.clients != nil {
		b.clients.reset(next)
	}
}

// add counts some hours in a state, given the sources that are down.
func (b *blockTally) add(o outcome, down []step, hours float64) {
	b.linksDown[min(o[0].linksDown, 3)] += hours
	for i := range o {
		if o[i].lost > 0 {
			b.plans[i].add(&o[i], down, hours)
		}
	}
}

// add leaves out a state that loses nothing, in which the exceptions would only take back the tolls.
func (t *planTally) add(e *effect, down []step, hours float64) {
	unitHours := float64(e.lost) * hours
	t.byLinksDown[min(max(e.linksDown, 1), 3)-1] += unitHours
	if e.linksDown == 2 {
		t.dualHours += hours
	}
	count, pair := 0, pairDowntime{unitHours: unitHours}
	for _, source := range down {
		if own := t.own[source]; own != absent {
			count++
			pair.first, pair.second = pair.second, own
		}
	}
	if count == 2 {
		t.pairs = append(t.pairs, pair)
	}
	for _, source := range down {
		if own := t.own[source]; own != absent {
			t.lostTo[own] += unitHours / float64(count)
		}
	}
	overlap := count >= t.overlapFrom
	for _, source := range down {
		t.tab.entry(source).hours += hours
		t.inOverlap[source] = t.inOverlap[source] || overlap
	}
	for _, x := range e.exceptions {
		t.demands[x.demand] += float64(x.excess) * hours
		if overlap && x.units > 0 {
			t.overlapped[x.demand] = true
		}
	}
	if e.light != nil {
		t.addLight(e.light, hours)
	}
}

func (t *planTally) addLight(light *lightLoss, hours float64) {
	for cause, units := range light.byCause {
		t.byCause[cause] += float64(units) * hours
	}
	if t.unitsOut != nil {
		for _, outage := range light.outages {
			t.unitsOut[outage.Demand][outage.Unit] += hours
		}
	}
}

// addSwitches counts the switching times of a failure of source, so many times over.
func (b *blockTally) addSwitches(o outcome, source step, times float64) {
	for i := range o {
		t, e := &b.plans[i], &o[i]
		if e.switchHours > 0 {
			t.switching += e.switchHours * times
			t.switchedBy[t.own[source]] += e.switchHours * times
		}
		t.tab.entry(source).failures += times
		for _, s := range e.otherSwitches {
			t.demands[s.demand] += s.unitHours * times
		}
	}
}

// shareOut brings the downtime of each demand up to date.
func (b *blockTally) shareOut() {
	for i := range b.plans {
		t := &b.plans[i]
		for _, source := range t.tab.used {
			if t.inOverlap[source] {
				for _, l := range t.tolls[source].losses {
					t.overlapped[l.demand] = true
				}
			}
		}
		t.tab.shareOut(t.tolls, t.demands)
		for d, unitHours := range t.demands {
			t.demands[d] = max(unitHours, 0) // against rounding, where exceptions take back a whole toll
		}
	}
}

// addTransponders counts downtime of a demand that only its transponders caused.
func (t *planTally) addTransponders(demand int, unitHours float64) {
	t.transponders += unitHours
	t.demands[demand] += unitHours
}

// downtime returns the hours that the mean unit was out.
func (t *planTally) downtime() float64 {
	return (t.byLinksDown[0] + t.byLinksDown[1] + t.byLinksDown[2] + t.switching + t.transponders) / t.units
}

// downtimeOf returns the part of downtime that is of one kind.
func (t *planTally) downtimeOf(kind reliability.Category) float64 {
	unitHours := 0.0
	switch {
	case kind == reliability.SwitchingCategory:
		unitHours = t.switching
	case kind == reliability.TransponderCategory && t.Plan.Below == nil:
		unitHours = t.transponders
	default:
		for source, lost := range t.lostTo {
			if lost > 0 && t.sources[source].Kind.Category() == kind {
				unitHours += lost
			}
		}
	}
	return unitHours / t.units
}
