package sim

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"simnet/network"
	"simnet/plan"
)

// Rough costs on one core, in seconds. They only decide what is refused, and how long a run to a
// precision may go on, so they are constants: a measured time would make results differ.
const (
	secondsPerFailure = 40e-9
	secondsPerOverlap = 150e-9
	secondsPerDemand  = 10e-9
	secondsPerDraw    = 300e-9
	// secondsPerMove is for one route that a cut moves; rerouting also searches the links.
	secondsPerMove = 100e-9
	secondsPerLink = 20e-9
	// secondsPerLight is for a unit that looks for slots.
	secondsPerLight = 2e-6

	maxSeconds       = 3600
	precisionSeconds = 600
	// A warm-up for crews may take warmUpSeconds, or as long as the run itself.
	warmUpSeconds     = 30
	maxPrecisionYears = 1e12
	maxLoggedFailures = 1e7
)

// secondsPerYear estimates the work of one year.
func (j *job) secondsPerYear() float64 {
	var replay, demands float64
	for _, v := range j.plans {
		replay += secondsPerReplay(v.Plan)
		demands += float64(len(v.Plan.Network.Demands))
	}
	cached := cachedSteps(len(j.sources))
	if j.Rare {
		uncached := min(max(j.meanOpen/4, deepDraws), 1)
		if cached < 3 {
			uncached++
		}
		return secondsPerDraw + 2*replay*uncached
	}
	open, use := j.meanOpen, j.crewUse()
	if j.Model.Crews > 0 {
		open += math.Pow(use, math.Sqrt(float64(j.Model.Crews))) * use / (1 - use) * j.law.spread / 2
	}
	atLeast := func(cuts int) float64 {
		return max(distuv.Poisson{Lambda: j.meanOpen}.Survival(float64(cuts)-1), math.Pow(use, float64(cuts)))
	}
	replays := 0.0
	switch {
	case j.Recovery.Hold:
		replays = 3 * atLeast(2)
	case len(j.sources) > cached:
		replays = atLeast(cached) * (2 + min(open, float64(len(j.sources))))
	}
	perFailure := secondsPerFailure + atLeast(1)*secondsPerOverlap +
		atLeast(2)*demands*secondsPerDemand + replays*replay
	perHour := j.rate * perFailure
	for _, s := range j.unitSources {
		// A state with a transponder and a cut down is replayed.
		perHour += j.unitPair.RatePerHour * float64(len(s.pairs)) * (secondsPerOverlap + 2*atLeast(1)*replay)
	}
	for _, v := range j.plans {
		each := j.Model.UnitTransponders()
		perHour += v.allPairs * (each.RatePerHour*secondsPerFailure + each.Load()*2*j.rate*secondsPerDemand)
	}
	return perHour * network.HoursPerYear
}

// plannedYears returns the length of the run, or its limit if it runs to a precision. It refuses a
// run that would not end in reasonable time.
func (j *job) plannedYears() (float64, error) {
	perYear := j.secondsPerYear()
	if j.clients != nil {
		perYear += j.clients.secondsPerYear()
	}
	fitting := func(seconds float64) float64 {
		return math.Pow(10, math.Floor(math.Log10(seconds/perYear)))
	}
	years := j.Years
	if years == 0 {
		years = max(min(fitting(precisionSeconds), maxPrecisionYears), minBlocks)
	}
	s := newSchedule(j, years)
	cuts := years * network.HoursPerYear * (j.rate + j.plans[0].allPairs*j.Model.UnitTransponders().RatePerHour)
	starts := s.mostBlocks() * secondsPerOverlap * float64(100+len(j.sources))
	if j.Model.Crews > 0 {
		warmUp := s.mostBlocks() * j.warmUpHours / network.HoursPerYear * perYear
		starts += warmUp
		if warmUp > maxSeconds && j.warmUpHours > s.lastHours {
			return 0, fmt.Errorf("the crews are busy %.3g%% of the time, "+
				"and their queue would take too long to settle; add a crew, or check the MTBF and MTTR",
				100*j.crewUse())
		}
		slowest := j.slowestToRepair()
		unsettled := j.lookBackHours < settlingRepairs*j.law.spread*slowest.MTTRHours
		if unsettled && warmUp > max(warmUpSeconds, years*perYear) {
			return 0, fmt.Errorf("with a limit on crews, the repair time of %s %s (%.3g h) "+
				"would take too long to settle; check its MTTR, or lift the limit",
				slowest.Kind, slowest.Name, slowest.MTTRHours)
		}
	}
	if seconds := years*perYear + starts; seconds > maxSeconds {
		return 0, fmt.Errorf("this run would take about %.2g hours of CPU time: %.2g cuts, with %.2g open on average; "+
			"simulate %g years or fewer, or check the MTBF, which is for one km (default 300y)",
			seconds/3600, cuts, j.meanOpen, fitting(maxSeconds*years*perYear/seconds))
	}
	if j.Events != nil && cuts > maxLoggedFailures {
		return 0, fmt.Errorf("the event log would have %.2g rows; log %.0f years or fewer",
			2*cuts, math.Floor(years*maxLoggedFailures/cuts))
	}
	return years, nil
}

// secondsPerReplay estimates the engine's work for one failure.
func secondsPerReplay(p *plan.Plan) float64 {
	if p.Below != nil {
		// A cut takes out about the same share of the clients as of the services, for each service on a chain.
		perClient := secondsPerMove * float64(len(p.Routes)) / math.Sqrt(float64(len(p.Below.Network.Links)))
		return secondsPerReplay(p.Below) + perClient/2
	}
	links := float64(len(p.Network.Links))
	var all float64
	for route := range p.Routes {
		all += secondsPerMove
		if p.Traits(route).Reroutes {
			all += secondsPerLink * links
		}
		if p.Light != nil && p.Traits(route).SharesSpare {
			all += secondsPerLight
		}
	}
	// A path has about the square root of the links for hops, and half of those in a mesh.
	return all/float64(max(len(p.Routes), 1)) + all/math.Sqrt(links)/2
}

// affordableDraws returns the Years of the rare-event mode that fit into some seconds, after it has
// listed the pairs.
func (j *job) affordableDraws(seconds float64) float64 {
	p, sources := j.plans[0].Plan, float64(len(j.sources))
	replay := secondsPerReplay(p)
	// Each block counts every pair that loses a unit; take that to be a quarter of them.
	seconds -= sources * sources * (secondsPerDraw + replay + minBlocks*secondsPerOverlap/4)
	seconds -= minBlocks * float64(len(p.Network.Demands)) * secondsPerOverlap
	perDraw := 2 * secondsPerDraw
	if j.switching {
		perDraw += switchDraws * replay
	}
	draws := seconds / (perDraw + replay)
	if cachedSteps(len(j.sources)) >= firstDrawnDepth {
		// Each triple is replayed only once.
		draws = max(draws, (seconds-sources*sources*sources*replay)/(perDraw+deepDraws*replay))
	}
	return math.Floor(draws)
}
