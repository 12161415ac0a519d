package search

import (
	"context"
	"math"
	"slices"

	"simnet/plan/internal/problem"
)

// A schedule says how β rises, and how fast the logits learn, for each chunk of the largest size.
type schedule struct {
	firstBeta, lastBeta, step float64
	// It has from leastSweeps to this many sweeps, as far as annealWork allows.
	mostSweeps float64
}

var (
	// Slower schedules give no better plans without loss.
	lossless = schedule{firstBeta: 0.4, lastBeta: 2.5, step: 0.2, mostSweeps: leastSweeps}
	// Where units are lost, many states share a link's price, and it takes time to learn which.
	lossy = schedule{firstBeta: 0.2, lastBeta: 1.2, step: 0.2, mostSweeps: 200}
)

const (
	leastSweeps = 12
	annealWork  = 4e8
	annealDepth = 8
	// Sweeps are worth more than patience, so they fall less than in proportion to the effort.
	effortPower = 0.8
	// The price of loss moves by at least this share in a sweep, so that it follows β.
	leastLossStep = 0.02
	// With stub release, long working paths cost little, but they are cut more often and save nothing.
	workingHopShare = 0.1
)

// The sweeps of a large problem are cheap, and the fewer chunks share a link, the more of them it needs.
const (
	fewestLargeSweeps, mostLargeSweeps = 10, 14
	// It has the fewest if so many chunks work on the average link, and the most at half of that.
	chunksOnBusyLink = 60
	// It goes on after its schedule while a sweep saves this share of the cost.
	leastSaving = 1e-3
)

// An annealer makes the first plan, with a softmax whose β rises from sweep to sweep. The price so
// gathers on the states that set each link's capacity.
type annealer struct {
	*softmax
	schedule
	// done is the share of the schedule that has passed.
	done float64
	goal problem.Goal
	// lossStep is the factor by which the price of loss last changed.
	lossStep float64
	// cost is that of the last sweep's plan.
	cost float64
	// saved is the share of the cost that the sweep saved.
	saved float64
	// nearBound says that further sweeps have next to nothing to gain.
	nearBound bool
	sampler   *sampler
}

func newAnnealer(l *loadTable, goal problem.Goal, effort float64) *annealer {
	a := &annealer{softmax: newSoftmax(l, l.Cost, annealDepth), schedule: lossless, goal: goal, lossStep: 2}
	a.wholeSweeps = 2 // the first sees no pair of failures
	a.sampler = newSampler(l.instance)
	l.workingHop = workingHopShare * slices.Min(l.Cost)
	l.equipmentPrice = 1
	if goal != (problem.Goal{}) && l.Dual {
		l.lossPrice = l.firstLossPrice(l.Cost)
		if l.failures > 0 {
			a.schedule = lossy
			a.mostSweeps *= math.Pow(effort, effortPower)
		}
	}
	return a
}

// advance does one sweep, and keeps the states that then need more capacity.
func (a *annealer) advance(ctx context.Context) {
	grain, before := float64(a.grain), a.work
	if !a.sweep(ctx, a.firstBeta*math.Pow(a.lastBeta/a.firstBeta, min(a.done, 1))/grain) {
		return
	}
	a.learn(a.step / grain)
	peaks := a.peaks()
	d := a.view(peaks)
	// With only the single failures kept, most states that overfill are beyond help.
	d.hasty = a.large && a.swept == 1
	v := a.sampler.complete(ctx, d)
	a.saved = 1 - v.score.Cost/a.cost
	a.work, a.cost = a.work+v.work, v.score.Cost
	a.admit(a.worstStates(v.violations), func(above float32) float32 { return a.beta * above })
	a.steer()
	a.done += min(max(1/a.mostSweeps, float64(a.work-before)/annealWork), 1.0/leastSweeps)
	if a.revises() {
		a.done = float64(a.swept) / a.largeSweeps()
	}
}

func (a *annealer) largeSweeps() float64 {
	hops := 0
	for _, c := range a.chunks {
		hops += len(c.demand.paths[0].links)
	}
	sweeps := fewestLargeSweeps * math.Sqrt(chunksOnBusyLink*float64(a.links)/float64(hops))
	return max(fewestLargeSweeps, min(math.Round(sweeps), mostLargeSweeps))
}

// repair completes the plan, keeps the states that need more capacity, and revises the moves that bear on
// those. It changes little else, so that few other states come to overfill. It returns the completed plan.
func (a *annealer) repair(ctx context.Context, goodEnough func(*incumbent) bool) *incumbent {
	a.countExcess()
	v := a.complete(ctx, a.view(a.peaks()).clone())
	a.work += v.work
	if v.incumbent == noIncumbent || goodEnough(v.incumbent) {
		return v.incumbent
	}
	worst := a.worstStates(v.violations)
	a.admit(worst, func(above float32) float32 { return a.beta * above })
	firsts := newBitset(a.failures)
	for _, s := range worst {
		firsts.add(int(s.first))
	}
	a.reviseAfter(ctx, firsts)
	a.learn(0)
	return v.incumbent
}

func (a *annealer) finished() bool {
	stillSaving := a.revises() && a.saved > leastSaving && a.swept < mostLargeSweeps
	return a.nearBound || a.done > 1-1e-9 && !stillSaving
}

// steer raises the price of what the sweep used too much of, and lowers the rest again.
func (a *annealer) steer() {
	capacity := 0
	for e, peak := range a.peaks() {
		over := float64(peak-a.Limit[e]) / float64(a.grain)
		a.linkPrice[e] = max(a.Cost[e], a.linkPrice[e]*math.Exp(0.25*max(-1, min(over, 3))))
		capacity += peak
	}
	tooSafe := a.excess < a.goal.Enough || a.goal.MaxCapacity > 0 && capacity > a.goal.MaxCapacity
	if tooSafe == (a.lossStep > 1) {
		a.lossStep = math.Pow(a.lossStep, -0.75)
		if math.Abs(math.Log(a.lossStep)) < leastLossStep {
			a.lossStep = math.Exp(math.Copysign(leastLossStep, a.lossStep-1))
		}
	}
	a.lossPrice *= a.lossStep
}
