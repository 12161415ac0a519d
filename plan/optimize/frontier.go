package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"simnet/network"
	"simnet/plan"
	"simnet/plan/internal/problem"
)

const (
	// Each point below the dual design gets a share of the usual work, which grows with tableSize.
	leastEffort, mostEffort = 0.015, 0.1
	effortPerEntry          = 2e-7
	// frontierStride lengthens the steps beyond the dual design.
	frontierStride = 4
	// The frontier ends where more channels could save no more than this share of the downtime.
	nearFloor = 0.05
	// deepShare is the share of the points that lie beyond the dual design, if any do.
	deepShare = 0.4
)

// Frontier returns up to the given number of plans, by rising capacity: the single design, dual
// designs under evenly spaced budgets, and the full dual design. Under the Downtime objective it goes
// on with spare channels for deeper states, until those save next to nothing. The time limit is for
// each plan. If the context ends, it returns those that it has.
func Frontier(ctx context.Context, n *network.Network, points int, opt Options) ([]*plan.Plan, error) {
	if points < 2 || opt.Design == plan.Single || opt.MaxCapacity != 0 || opt.MaxDowntimeMinutes != 0 || opt.AsBuilt {
		return nil, errors.New("a frontier needs at least two points, and sets the design and the budgets itself")
	}
	if hasAuto(n) {
		return nil, errors.New("the protection auto buys what each sla needs, so it has no frontier; " +
			"give each service a class")
	}
	dual, err := newSeries(ctx, n, opt)
	if err != nil {
		return nil, err
	}
	opt.Design = plan.Single
	opt.Objective = Loss
	opt.Warn = nil
	single, err := newSeries(ctx, n, opt)
	if err != nil {
		return nil, err
	}
	f := &frontier{series: dual, points: points}
	cheapest, err := f.point(ctx, single.job, proposal{problem: single.problem})
	if err != nil {
		return nil, err
	}
	safest, err := f.point(ctx, f.job, proposal{problem: f.problem})
	if err != nil {
		if ctx.Err() != nil {
			return []*plan.Plan{cheapest.Plan}, f.job.carry(n.Clients, cheapest.Plan)
		}
		return nil, err
	}
	deep, err := f.beyond(ctx, safest)
	if err != nil {
		return nil, err
	}
	budgeted := f.between(ctx, sum(cheapest.Plan.Capacity), sum(safest.Plan.Capacity), points-2-len(deep))
	plans := slices.Concat([]*plan.Plan{cheapest.Plan}, budgeted, []*plan.Plan{safest.Plan}, deep)
	return plans, f.job.carry(n.Clients, plans...)
}

// A series is a job and its problem, for plans that each have a time limit of their own.
type series struct {
	job     job
	problem *problem.Problem
}

func newSeries(ctx context.Context, n *network.Network, opt Options) (series, error) {
	dr, err := newDriver(ctx, n, opt)
	if err != nil {
		return series{}, err
	}
	defer dr.end()
	p, err := dr.findPaths()
	if err != nil {
		return series{}, err
	}
	p.Hurry = nil
	return series{dr.job, p}, nil
}

// A frontier is the series of dual designs. It counts the plans of one call, for its progress.
type frontier struct {
	series
	points, made int
}

// nextDriver starts the time limit of the next plan.
func (f *frontier) nextDriver(ctx context.Context, j job) *driver {
	report := j.Progress
	j.Progress = func(p Progress) {
		p.Stage = fmt.Sprintf("plan %d of %d", f.made+1, f.points)
		p.Done = (float64(f.made) + p.Done) / float64(f.points)
		report(p)
	}
	s := newStop(ctx, &j.Options)
	return &driver{j, s}
}

func (f *frontier) point(ctx context.Context, j job, pr proposal) (*draft, error) {
	defer func() { f.made++ }()
	dr := f.nextDriver(ctx, j)
	defer dr.end()
	return dr.run(func(dr *driver) (*draft, error) { return dr.try(pr) })
}

// between plans under evenly spaced budgets, each from the plan before it.
func (f *frontier) between(ctx context.Context, low, high, count int) (plans []*plan.Plan) {
	effort := min(max(effortPerEntry*tableSize(f.job.network), leastEffort), mostEffort)
	next := proposal{problem: f.problem, effort: effort}
	for i := 1; i <= count && ctx.Err() == nil; i++ {
		budget := low + int(math.Round(float64((high-low)*i)/float64(count+1)))
		if budget <= max(low, next.goal.MaxCapacity) || budget >= high {
			continue
		}
		next.goal.MaxCapacity = budget
		d, err := f.point(ctx, f.job, next)
		if err != nil {
			f.job.Warn(fmt.Sprintf("the point at %d channels is left out: %v", budget, cmp.Or(context.Cause(ctx), err)))
			continue
		}
		plans = append(plans, d.Plan)
		next.start = nil
		if d.problem == f.problem {
			next.start = d.Best
		}
	}
	return plans
}

// A purchase is what a plan has of each link and node.
type purchase struct{ channels, regenerators []int }

func purchaseOf(p *plan.Plan) purchase {
	bought := purchase{channels: slices.Clone(p.Capacity)}
	if p.Light != nil {
		bought.regenerators = slices.Clone(p.Light.Regenerators)
	}
	return bought
}

// beyond adds spare channels to the dual design, and returns plans that are evenly spaced on the way.
func (f *frontier) beyond(ctx context.Context, dual *draft) (plans []*plan.Plan, err error) {
	count := min(int(math.Round(deepShare*float64(f.points))), f.points-2)
	if f.job.Objective != Downtime || !dual.Plan.SharesSpare() || count == 0 {
		return nil, nil
	}
	dr := f.nextDriver(ctx, f.job)
	defer dr.end()
	dr.doing("the spare channels")
	var steps []purchase
	spare := dual.Fork().Spare(dr.improving, 0)
	spare.Stride = frontierStride
	for !spare.Within(nearFloor) && spare.Step(dr.improving, problem.NoLimit, nil) {
		steps = append(steps, purchaseOf(spare.Plan))
		dr.Progress(Progress{})
	}
	count = min(count, len(steps))
	for i := 1; i <= count; i++ {
		d := dual.fork()
		d.cutShort = d.cutShort || dr.stopped()
		step := steps[len(steps)*i/count-1]
		d.Plan.Capacity = step.channels
		if d.Plan.Light != nil {
			d.Plan.Light.Regenerators = step.regenerators
		}
		d.goal.MaxCapacity = sum(d.Plan.Capacity)
		d.FillTables(dr.improving)
		if d, err = dr.check(d); err != nil {
			return nil, err
		}
		plans = append(plans, d.Plan)
		f.made++
	}
	return plans, nil
}
