package sim

import (
	"math"

	"simnet/internal/sampling"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/reliability"
)

const (
	// A run to a precision looks at its intervals every checkEvery blocks, and believes them once
	// minHits blocks have had downtime. Stopping on a lucky early interval would spoil the coverage.
	checkEvery = 16
	minHits    = 50
	// Checkpoints start at firstCheckpoint blocks, and are spaced by a factor.
	firstCheckpoint  = 4
	checkpointFactor = 1.2
)

// totals add up tallies. Every sample is of hours per hour, unless it says otherwise.
type totals struct {
	*job
	level                      sampling.Level
	blocks                     int
	hours                      float64
	draws, transponderFailures int64
	linksDown                  [4]sample
	each                       []planTotals
	// upper adds up the job of the clients, or is nil.
	upper *totals

	nextCheckpoint int
	// closeness is the share of a run to a precision that seems to be done.
	closeness            float64
	precise, interrupted bool
}

type planTotals struct {
	*view
	demandSets
	dual        sample
	byLinksDown [3]sample
	byCause     [walk.CauseCount]sample
	// kinds lists the kinds of downtime that the model counts, and byKind has a sample for each.
	kinds          []reliability.Category
	byKind, causes []sample
	// differences is of this plan's downtime minus that of each earlier one.
	differences []sample
	pairs       map[[2]int32]float64
	// alone is the effect of each of the plan's sources by itself.
	alone       []effect
	convergence []Checkpoint
	outages     outageTotals
}

func newTotals(j *job) *totals {
	t := &totals{job: j, level: sampling.NewLevel(j.Confidence), nextCheckpoint: firstCheckpoint}
	t.each = make([]planTotals, len(j.plans))
	for i := range t.each {
		v, p := &j.plans[i], &t.each[i]
		*p = planTotals{
			view: v, demandSets: newDemandSets(v), kinds: j.Model.Counted(v.sources), pairs: map[[2]int32]float64{},
			causes: make([]sample, len(v.sources)), differences: make([]sample, i),
			alone: make([]effect, len(v.sources)),
		}
		p.byKind = make([]sample, len(p.kinds))
		for source, own := range v.own {
			if own != absent {
				p.alone[own] = j.singles[source][i]
			}
		}
		j.sizeOutages(i, &p.demandSets)
		if j.SLA != nil {
			p.outages.demands = make([]demandOutageTotals, len(p.demands))
			p.outages.lengths = newLengthHistograms(v)
		}
	}
	if j.clients != nil {
		t.upper = newTotals(j.clients)
	}
	return t
}

func (t *totals) add(b *blockTally) {
	t.blocks++
	t.hours = b.startHours + b.hours
	t.draws += b.draws
	t.transponderFailures += b.plans[0].transponderFailures
	for k, hours := range b.linksDown {
		t.linksDown[k].Add(max(hours, 0), b.hours)
	}
	periods := 0
	if t.SLA != nil {
		periods = b.periods(t.SLA.periodHours())
	}
	for i := range t.each {
		p, tally := &t.each[i], &b.plans[i]
		p.add(tally, b.hours, float64(periods))
		for other := range p.differences {
			p.differences[other].Add(tally.downtime()-b.plans[other].downtime(), b.hours)
		}
		if t.metered() {
			p.outages.add(&tally.outages, b.block)
		}
	}
	if t.upper != nil {
		t.upper.add(b.clients)
	}
	if t.Detail && t.blocks == t.nextCheckpoint {
		t.checkpoint()
		t.nextCheckpoint = int(math.Ceil(float64(t.blocks) * checkpointFactor))
	}
	if t.Precision > 0 && t.blocks >= minBlocks && t.blocks%checkEvery == 0 {
		t.closeness = t.measureCloseness()
		t.precise = t.closeness >= 1
	}
}

func (p *planTotals) add(t *planTally, hours, periods float64) {
	for set := range p.each {
		set.add(t, hours, periods)
	}
	p.dual.Add(t.dualHours, hours)
	for k, unitHours := range t.byLinksDown {
		p.byLinksDown[k].Add(unitHours/p.units, hours)
	}
	if p.Plan.Light != nil {
		for cause, unitHours := range t.byCause {
			p.byCause[cause].Add(unitHours/p.units, hours)
		}
	}
	for i, kind := range p.kinds {
		p.byKind[i].Add(t.downtimeOf(kind), hours)
	}
	for source := range p.causes {
		p.causes[source].Add((t.lostTo[source]+t.switchedBy[source])/p.units, hours)
	}
	for _, pair := range t.pairs {
		p.pairs[[2]int32{pair.first, pair.second}] += pair.unitHours / p.units
	}
}

func (t *totals) years() float64 { return t.hours / network.HoursPerYear }

func (t *totals) checkpoint() {
	for i := range t.each {
		p := &t.each[i]
		if n := len(p.convergence); n == 0 || p.convergence[n-1].Years < t.years() {
			p.convergence = append(p.convergence, Checkpoint{t.years(), t.downtime(&p.all)})
		}
	}
}

// measureCloseness uses that the years needed go with the inverse square of the margin.
func (t *totals) measureCloseness() float64 {
	closeness := math.Inf(1)
	if t.upper != nil {
		closeness = t.upper.measureCloseness()
	}
	for i := range t.each {
		all := &t.each[i].all
		closeness = min(closeness, float64(all.downtime.Hits)/minHits)
		if e := t.downtime(all); e.Margin() > 0 {
			closeness = min(closeness, math.Pow(t.Precision*e.Mean/e.Margin(), 2))
		}
	}
	return closeness
}

func (t *totals) progress() float64 { return min(max(t.hours/t.schedule.totalHours, t.closeness), 1) }

// downtime estimates the minutes a year that the mean unit of a set is out.
func (t *totals) downtime(s *demandSet) reliability.Estimate {
	return t.minutes(&s.downtime, s.unseenHours())
}

// breach estimates the mean chance of a set's members to breach their SLAs in a period.
func (t *totals) breach(s *demandSet) reliability.Estimate {
	return s.breach.ratio(t.level, s.unseenBreaches(t.SLA.periodHours()), 1)
}

func (t *totals) minutes(s *sample, unseenHours float64) reliability.Estimate {
	return s.ratio(t.level, unseenHours, 1).Times(reliability.MinutesPerYear)
}
