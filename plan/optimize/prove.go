package optimize

import (
	"cmp"
	"context"
	"math"
	"slices"

	"simnet/plan"
	"simnet/plan/internal/problem"
	"simnet/plan/optimize/internal/refine"
	"simnet/reliability"
)

// A limit is a promise of yearly minutes, for one demand or for the mean unit.
type limit struct {
	demand  int
	minutes float64
}

const meanUnit = -1

func (l limit) bounds(a *reliability.Analysis) reliability.Bounds {
	if l.demand == meanUnit {
		return a.DowntimeMinutes
	}
	return a.Demands[l.demand].DowntimeMinutes
}

// pick returns the limit's own figure from one for each demand.
func (l limit) pick(p *plan.Plan, minutes []float64) float64 {
	if l.demand != meanUnit {
		return minutes[l.demand]
	}
	total := 0.0
	for d, demand := range p.Network.Demands {
		total += minutes[d] * float64(demand.Units)
	}
	return total / float64(p.Network.Units())
}

func missed(limits []limit, a *reliability.Analysis) []limit {
	return slices.DeleteFunc(slices.Clone(limits), func(l limit) bool { return l.bounds(a).Hi <= l.minutes })
}

// quickStates holds every triple failure of some 30 links.
const quickStates = 30_000

// prove enumerates a draft's failures: a few, and then, if no limit is clearly missed or it is to be
// thorough, as many as it takes to tell.
func (dr *driver) prove(ctx context.Context, d *draft, thorough bool) (*draft, error) {
	dr.doing("the enumeration that proves the plan's downtime")
	opt := reliability.AnalyzeOptions{MaxStates: quickStates, Jobs: dr.Jobs}
	a, err := reliability.Analyze(ctx, d.Plan, dr.Failures, opt)
	if err != nil {
		return nil, err
	}
	open := missed(d.promise.limits, a)
	clearlyMissed := slices.ContainsFunc(open, func(l limit) bool { return l.bounds(a).Lo > l.minutes })
	if len(open) > 0 && (thorough || !clearlyMissed) {
		opt = reliability.AnalyzeOptions{UntilDecided: true, TargetMinutes: dr.MaxDowntimeMinutes, Jobs: dr.Jobs}
		if a, err = reliability.Analyze(ctx, d.Plan, dr.Failures, opt); err != nil {
			return nil, err
		}
	}
	d.analysis = a
	d.missed = missed(d.promise.limits, a)
	return d, nil
}

// better prefers the proven draft that misses fewer limits, and then the cheaper. Any is better than nil.
func (d *draft) better(other *draft) bool {
	if other == nil || len(d.missed) != len(other.missed) {
		return other == nil || len(d.missed) < len(other.missed)
	}
	return problem.Exceeds(other.cost(), d.cost())
}

// ceiling returns the cost from which no other plan is of use beside a proven draft, which may be nil.
func (d *draft) ceiling() float64 {
	if d == nil || len(d.missed) > 0 {
		return math.Inf(1)
	}
	return d.cost()
}

const (
	// The sample is trusted for a fall in avoidable downtime of at most this factor; then the plan is enumerated again.
	trustedFall = 4
	// A limit is given up if it is missed by this many times what channels could save.
	giveUpFactor = 1.5
	// slaStride lengthens the steps for SLAs, where many plans are tried.
	slaStride = 2
)

// meet adds spare channels to a plan that misses its limits, until enumeration proves them, no
// channel helps, or the cost reaches the ceiling. The channels come in an order that does not depend
// on a target, so a looser one only stops sooner.
func (dr *driver) meet(last *draft, ceiling float64) (*draft, error) {
	ctx := dr.contextFor(last.promise.essential)
	if len(last.missed) == 0 || !last.Plan.SharesSpare() || last.cost() >= ceiling || ctx.Err() != nil {
		return last, nil
	}
	d := last.fork()
	// Every target gets the same sample, but an SLA only the states that matter to it.
	depth, stride := 0, 1.0
	tightest := slices.MinFunc(last.missed, func(a, b limit) int { return cmp.Compare(a.minutes, b.minutes) })
	if tightest.demand != meanUnit {
		depth = d.DepthFor(tightest.minutes)
		stride = slaStride
	}
	spare := d.Spare(ctx, depth)
	spare.Stride = stride
	for ctx.Err() == nil {
		// An aim is the avoidable downtime at which a limit should be met.
		var aims []limit
		for _, l := range last.missed {
			over, avoidable := l.bounds(last.analysis).Lo-l.minutes, l.pick(d.Plan, spare.Avoidable)
			if over <= 0 {
				over = min(l.bounds(last.analysis).Hi-l.minutes, avoidable/trustedFall)
			}
			if over < giveUpFactor*avoidable && avoidable > refine.NegligibleShare*l.minutes {
				aims = append(aims, limit{l.demand, max(avoidable-over, avoidable/trustedFall)})
			}
		}
		dr.doing("the spare channels")
		stepped := false
		for {
			wanted := wantedBy(aims, d.Plan, spare.Avoidable)
			if wanted == nil || !spare.Step(ctx, problem.NoLimit, wanted) {
				break
			}
			stepped = true
			if d.cost() >= ceiling {
				return last, nil
			}
			dr.Progress(Progress{Stage: "adding spare channels"})
		}
		next, err := dr.prove(ctx, d.fork(), !stepped)
		if err != nil || ctx.Err() != nil {
			return last, err
		}
		last = next
		if !stepped || len(last.missed) == 0 {
			break
		}
	}
	return last, nil
}

// wantedBy marks the demands whose aims are not reached, or returns nil if all are.
func wantedBy(aims []limit, p *plan.Plan, avoidable []float64) []bool {
	wanted := make([]bool, len(avoidable))
	for _, aim := range aims {
		switch {
		case aim.pick(p, avoidable) <= aim.minutes:
		case aim.demand == meanUnit:
			return slices.Repeat([]bool{true}, len(wanted))
		default:
			wanted[aim.demand] = true
		}
	}
	if !slices.Contains(wanted, true) {
		return nil
	}
	return wanted
}
