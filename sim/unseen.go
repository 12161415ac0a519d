package sim

import (
	"math"
	"slices"

	"simnet/internal/sampling"
	"simnet/network"
	"simnet/reliability"
)

// An upper bound allows for one more outage than was seen; see [sampling.Sample.Ratio]. With few outages the
// sample cannot tell how large that one could be, so this file works it out from the plan and the
// model. Lengths are size-biased, E[X²] / E[X]: that is the length that skews a sum of repairs.

// outageSizes say what one outage can cost a set of demands, in hours of its mean unit.
type outageSizes struct {
	// singleHours is the most that one failure alone costs, and singleReach the largest share of
	// the set's SLAs that one touches.
	singleHours, singleReach float64
	// overlapHours is what an overlap of failures costs if it takes out the whole set, and
	// memberOverlapHours if it takes out the member that counts most.
	overlapHours, memberOverlapHours float64
	// longestHours is the length of the longest of these outages.
	longestHours float64
}

// unseenReach is the share of a set that an outage not yet seen is taken to reach: all of it at
// first, and less and less once the sample has its own knowledge of their sizes.
func unseenReach(seen int) float64 {
	x := float64(seen) / sampling.GuessFades
	return 1 / (1 + x*x)
}

// unseenOverlapHours is the cost of one more overlap, when some were seen.
func (s *outageSizes) unseenOverlapHours(seen int) float64 {
	return max(s.overlapHours*unseenReach(seen), s.memberOverlapHours)
}

// unseenHours is the cost of one more outage.
func (s *demandSet) unseenHours() float64 {
	return max(s.singleHours, s.unseenOverlapHours(s.overlaps))
}

// unseenBreaches is what one more outage adds to the mean breaches of the members. It breaches many
// SLAs at once, and a long one does so in several periods.
func (s *demandSet) unseenBreaches(periodHours float64) float64 {
	reach := max(s.singleReach, unseenReach(min(s.overlaps, s.breach.Hits)), 1/s.promised)
	return reach * max(s.longestHours/periodHours, 1)
}

// singleHours is the length of an outage that lasts until one repair is done. The rare-event mode
// counts those exactly.
func (j *job) singleHours(s reliability.Source) float64 {
	if j.Rare || s.RatePerHour == 0 {
		return 0
	}
	return s.MTTRHours * j.law.spread * j.waitFactor()
}

// overlapHours is the length of an outage that ends with the first of two repairs, or the time that
// one drawn state stands for. One crew makes such repairs in turn.
func (j *job) overlapHours(mttr, otherMTTR float64) float64 {
	if j.Rare {
		return j.strata.hoursPerDraw()
	}
	hours := 2 / (1/mttr + 1/otherMTTR) * j.waitFactor()
	if j.Model.Crews == 1 {
		return hours * j.law.spread
	}
	return hours * max(j.law.spread/2, 1)
}

// waitFactor is about how much longer a failure lasts for having to wait for a crew.
func (j *job) waitFactor() float64 { return 1 / (1 - j.crewUse()) }

// switchWeight is the number of failures that one in the sample stands for.
func (j *job) switchWeight() float64 {
	if j.Rare {
		return (1 - j.strata.Idle) * j.rate * network.HoursPerYear / switchDraws
	}
	return 1
}

// An mttrMean averages MTTRs as a random moment meets them: by the share of the time that each takes.
type mttrMean struct{ weight, sum float64 }

func (m *mttrMean) add(other mttrMean) { m.weight, m.sum = m.weight+other.weight, m.sum+other.sum }

func (m mttrMean) or(fallback float64) float64 {
	if m.weight == 0 {
		return fallback
	}
	return m.sum / m.weight
}

func meanMTTR(sources ...reliability.Source) (m mttrMean) {
	for _, s := range sources {
		m.add(mttrMean{s.Load(), s.Load() * s.MTTRHours})
	}
	return m
}

// overlapHoursByDemand takes one failure on a demand's working path, and one on its backup or anywhere.
func (j *job) overlapHoursByDemand(v *view) []float64 {
	p := v.Plan
	if p.Below != nil {
		return j.overlapHoursByClient(v)
	}
	byLink, anywhere := make([]mttrMean, len(p.Network.Links)), meanMTTR(v.sources...).or(j.Model.MTTRHours)
	for _, s := range v.sources {
		for _, link := range s.Links {
			byLink[link].add(meanMTTR(s))
		}
	}
	along := func(path int) float64 {
		var m mttrMean
		if path >= 0 {
			for _, link := range p.Paths[path] {
				m.add(byLink[link])
			}
		}
		return m.or(anywhere)
	}
	hours := make([]float64, len(p.Network.Demands))
	for _, route := range p.Routes {
		hours[route.Demand] = max(hours[route.Demand], j.overlapHours(along(route.Working), along(route.Backup)))
	}
	return hours
}

// overlapHoursByClient takes the longest of the services on a client's route.
func (j *job) overlapHoursByClient(v *view) []float64 {
	isUnit := func(s reliability.Source) bool { return s.Kind == reliability.TransponderSource }
	cuts := slices.DeleteFunc(slices.Clone(v.sources), isUnit)
	byService := j.overlapHoursByDemand(&view{NamedPlan: NamedPlan{Plan: v.Plan.Below}, sources: cuts})
	hours := make([]float64, len(v.Plan.Routes))
	for c, route := range v.Plan.Routes {
		for _, service := range v.Plan.Paths[route.Working] {
			hours[c] = max(hours[c], byService[service])
		}
	}
	return hours
}

// sizeOutages fills in the outageSizes of all the sets of a plan.
func (j *job) sizeOutages(plan int, sets *demandSets) {
	v := &j.plans[plan]
	demands := v.Plan.Network.Demands
	overlapHours, transponderHours := j.overlapHoursByDemand(v), j.singleHours(j.Model.UnitTransponders())
	setsOf := make([][]*demandSet, len(demands))
	for s := range sets.each {
		for _, d := range s.members {
			setsOf[d] = append(setsOf[d], s)
			share := float64(demands[d].Units) / s.units
			s.overlapHours += share * overlapHours[d]
			s.memberOverlapHours = max(s.memberOverlapHours, share*overlapHours[d])
			s.singleHours = max(s.singleHours, transponderHours*float64(j.unitsOut(demands[d], 1))/s.units)
			s.longestHours = max(s.longestHours, overlapHours[d], transponderHours)
		}
	}
	type cost struct{ unitHours, promised float64 }
	costs := map[*demandSet]cost{}
	for source, alone := range v.tolls {
		hours := j.singleHours(j.sources[source])
		clear(costs)
		add := func(demand int, unitHours, length float64) {
			for _, s := range setsOf[demand] {
				costs[s] = cost{costs[s].unitHours + unitHours, costs[s].promised + math.Ceil(v.promised[demand])}
				s.longestHours = max(s.longestHours, length)
			}
		}
		for _, loss := range alone.losses {
			add(int(loss.demand), hours*float64(loss.units), hours)
		}
		for _, moved := range alone.switches {
			add(moved.demand, moved.unitHours*j.switchWeight(), 0)
		}
		for s, c := range costs {
			s.singleHours = max(s.singleHours, c.unitHours/s.units)
			s.singleReach = max(s.singleReach, min(c.promised/max(s.promised, 1), 1))
		}
	}
}

// partMinutes estimates a part of a plan's downtime, to which some sources can add an outage alone.
func (t *totals) partMinutes(p *planTotals, part *sample, sources ...int) reliability.Estimate {
	hours := p.all.unseenOverlapHours(min(p.all.overlaps, part.Hits))
	for _, source := range sources {
		hours = max(hours, t.singleHours(p.sources[source])*float64(p.alone[source].lost)/p.units)
	}
	return t.minutes(part, hours)
}

// unseenSpell is the length of one more spell with k of a plan's links down, for k from 0 to 3.
// The time with none down is short by a whole repair.
func (t *totals) unseenSpell(v *view, k int) float64 {
	mttr := meanMTTR(v.sources...).or(t.Model.MTTRHours)
	hours := t.overlapHours(mttr, mttr) * 2 / float64(max(k, 2))
	for _, s := range v.sources {
		if k == 0 || min(len(s.Links), 3) == k {
			hours = max(hours, t.singleHours(s))
		}
	}
	return hours
}
