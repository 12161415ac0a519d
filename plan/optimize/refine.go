package optimize

import (
	"slices"

	"simnet/network"
	"simnet/plan"
	"simnet/plan/internal/problem"
	"simnet/plan/optimize/internal/refine"
	"simnet/reliability"
)

// A draft is a result, written out as a plan that can still be refined.
type draft struct {
	result
	*refine.Refiner
	// solved is the plan as the solution has it.
	solved *plan.Plan
	// cutShort says that the stop ended some work that could have made the plan better.
	cutShort bool
	// analysis and missed are set by prove. From then on only a fork of the draft may change.
	analysis *reliability.Analysis
	missed   []limit
}

func (d *draft) cost() float64 {
	if d.Plan.Light != nil {
		return d.Plan.Cost() / d.problem.CostUnit
	}
	return d.problem.CostOf(d.Plan.Capacity)
}

// fork returns a draft that can be refined apart from d.
func (d *draft) fork() *draft {
	fork := *d
	fork.Refiner = d.Fork()
	return &fork
}

// Tables of up to this tableSize are filled even after a stop, since that takes a second or two at most.
const quickTableSize = 1e7

// refine breaks a result's ties by downtime, writes it as a plan, lights that if it must, and fills the tables.
func (dr *driver) refine(r result) (_ *draft, err error) {
	p := r.problem
	d := &draft{result: r, cutShort: p.Hurried}
	if dr.stopped() && (r.method != dr.Method || !p.Closed(r.goal, p.Score(r.Best), r.Bound, *dr.Gap)) {
		d.cutShort = true
	}
	dr.doing("the plan's tables")
	if !dr.Unrefined {
		d.Best = p.BreakTies(r.Best, r.goal)
	}
	d.solved = p.Plan(d.Best)
	if p.Network.Transparent() {
		if d.solved, err = dr.light(d); err != nil {
			return nil, err
		}
		d.cutShort = d.cutShort || dr.stopped()
		dr.doing("the plan's tables")
	}
	dr.beginRefining(d)
	return d, nil
}

// beginRefining gives a solved draft its refiner, and fills the tables.
func (dr *driver) beginRefining(d *draft) {
	p := d.problem
	opt := refine.Options{Worth: worth(p), Candidates: dr.candidates(p), Seed: dr.Seed, Jobs: dr.Jobs}
	opt.Progress = func(done float64) { dr.Progress(Progress{Stage: "replaying failures", Done: done}) }
	if p.Risk != nil {
		opt.Sources = p.Risk.Sources()
	}
	d.Refiner = refine.New(d.solved, opt)
	dr.fillTables(d)
	d.KeepToPeak(dr.completing)
}

// candidates gives the only paths that the tables may hold, or is nil if they may hold any.
func (j *job) candidates(p *problem.Problem) func(demand int) []network.Path {
	if !j.keepsToCandidates() {
		return nil
	}
	paths := p.Beside(p).MorePaths
	return func(demand int) []network.Path { return paths[demand] }
}

func (dr *driver) fillTables(d *draft) {
	p := d.problem
	firstOnly := slices.ContainsFunc(p.Demands, func(d problem.Demand) bool { return d.FirstOnly })
	mayDrop := d.Best.Excess > 0 || p.PaperPaths || p.Hurried || firstOnly || p.Network.Transparent()
	switch {
	case !mayDrop:
		d.NothingDropped()
	case hasPriorities(dr.network):
		// Priorities are a rule, not a gain, so no time limit skips them.
		d.FillTables(dr.completing)
	case dr.keepsTables():
	case tableSize(dr.network) <= quickTableSize:
		d.FillTables(dr.completing)
	default:
		d.FillTables(dr.improving)
		d.cutShort = d.cutShort || dr.stopped() && d.Plan.Second != nil
	}
}

// worth returns what the loss of each demand's unit counts. Where SLAs decide, that is the share of its allowance.
func worth(p *problem.Problem) []float64 {
	worth := make([]float64, len(p.Demands))
	for d := range worth {
		worth[d] = p.Demands[d].Weight
		if p.Classes != nil {
			worth[d] = 1 / (allowance(p.Network.Service(d)) * float64(p.Demands[d].Units))
		}
	}
	return worth
}

// buySpare spends on spare channels what the downtime objective may: the rest of a budget, or else
// what the states of up to two failures still lack. Only a state with a failed node can lack any.
func (dr *driver) buySpare(d *draft) {
	budget, depth := d.goal.MaxCapacity, 0
	switch {
	case dr.Objective != Downtime || dr.Unrefined || !d.Plan.SharesSpare() || sum(d.Plan.Capacity) == budget:
		return
	case budget == 0 && len(dr.Failures.Nodes) == 0:
		return
	case budget == 0:
		budget = problem.NoLimit
		depth = 2
	}
	dr.doing("the spare channels")
	spare := d.Spare(dr.improving, depth)
	for !spare.Within(refine.NegligibleShare) && spare.Step(dr.improving, budget-sum(d.Plan.Capacity), nil) {
		dr.Progress(Progress{Stage: "adding spare channels"})
	}
	d.cutShort = d.cutShort || dr.stopped()
}
