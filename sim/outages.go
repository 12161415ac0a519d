package sim

import (
	"math"

	"simnet/network"
)

// Yearly downtime is binned on a log scale, from a microminute to a whole year.
const (
	binsPerDecade = 5
	lowestDecade  = -6
	yearlyBins    = (6 - lowestDecade) * binsPerDecade
)

// minOutageBlocks is how many blocks must have had an outage for its mean length to be given.
const minOutageBlocks = 10

func yearlyBin(minutes float64) int {
	return min(max(int(math.Ceil((math.Log10(minutes)-lowestDecade)*binsPerDecade))-1, 0), yearlyBins-1)
}

func yearlyBinEdge(bin int) float64 {
	return math.Pow(10, lowestDecade+float64(bin)/binsPerDecade)
}

// An outageTally is what a monitor adds to a planTally.
type outageTally struct {
	demands  []demandOutages
	breaches []int32
	// lengths has the outages, about in the order in which they ended.
	lengths []outageLength
	// These count the years with any downtime, of the network and of single demands.
	networkYears, demandYears [yearlyBins]int64
}

type demandOutages struct{ count, hours float64 }

// An outageLength is that of one demand's outage, or of one for each demand in a source's toll.
type outageLength struct {
	kind    lengthKind
	of, bin int32
}

type lengthKind uint8

const (
	ofDemand lengthKind = iota
	ofSource
	// exceptDemand takes a demand out of the next entry of a source.
	exceptDemand
)

func (t *outageTally) reset() {
	clear(t.demands)
	clear(t.breaches)
	t.lengths = t.lengths[:0]
	clear(t.networkYears[:])
	clear(t.demandYears[:])
}

// outageTotals add up what the monitors saw of one plan.
type outageTotals struct {
	demands []demandOutageTotals
	lengths lengthHistograms

	years                     int64
	networkYears, demandYears [yearlyBins]int64
}

// The samples are of outages per hour, and of hours per outage.
type demandOutageTotals struct {
	count, length sample
}

func (t *outageTotals) add(tally *outageTally, b block) {
	t.years += int64(b.periods(network.HoursPerYear))
	for bin := range yearlyBins {
		t.networkYears[bin] += tally.networkYears[bin]
		t.demandYears[bin] += tally.demandYears[bin]
	}
	for d := range tally.demands {
		seen, sum := &tally.demands[d], &t.demands[d]
		sum.count.Add(seen.count, b.hours)
		if seen.count > 0 {
			sum.length.Add(seen.hours, seen.count)
		}
	}
	t.lengths.add(tally.lengths)
}

// demandSLA estimates the risk of one demand.
func (t *totals) demandSLA(p *planTotals, d int) *DemandSLA {
	seen, alone := &p.outages.demands[d], &p.demands[d]
	sla := &DemandSLA{
		Breach:         t.breach(alone),
		Outages:        seen.count.ratio(t.level, 1, math.Inf(1)).Times(network.HoursPerYear),
		P99OutageHours: p.outages.lengths.demands[d].longOutage(seen.count.Total(), t.level.Tail),
	}
	if seen.length.Hits >= minOutageBlocks {
		sla.MeanOutageHours = new(seen.length.ratio(t.level, alone.unseenHours(), math.Inf(1)))
	}
	return sla
}

// histogram returns the years without downtime, and then the bins from the lowest used to the highest.
func (t *outageTotals) histogram(demands int) []YearlyBin {
	if t.years == 0 {
		return nil
	}
	years := float64(t.years)
	bins := []YearlyBin{{Network: 1, Demand: 1}}
	used := 1
	for bin := range yearlyBins {
		b := YearlyBin{
			yearlyBinEdge(bin), yearlyBinEdge(bin + 1),
			float64(t.networkYears[bin]) / years, float64(t.demandYears[bin]) / years / float64(demands),
		}
		empty := b.Network == 0 && b.Demand == 0
		if !empty || len(bins) > 1 {
			bins = append(bins, b)
		}
		if !empty {
			used = len(bins)
		}
		bins[0].Network, bins[0].Demand = max(bins[0].Network-b.Network, 0), max(bins[0].Demand-b.Demand, 0)
	}
	return bins[:used]
}
