package optimize

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simnet/plan"
	"simnet/plan/internal/problem"
	"simnet/plan/optimize/internal/search"
)

// check turns the draft that a goal keeps into a checked plan that says how it was made.
func (dr *driver) check(d *draft) (*draft, error) {
	d = dr.matchOnline(d)
	dr.doing("the check of the plan")
	origin := &d.Plan.Origin
	*origin = plan.Origin{
		Method: string(d.method), Paths: string(dr.Paths), Objective: string(dr.Objective), Seed: dr.Seed,
		Failures: dr.Failures.Label(), MaxCapacity: d.goal.MaxCapacity, MaxDowntimeMinutes: dr.MaxDowntimeMinutes,
	}
	for _, demand := range d.problem.Demands {
		origin.CandidatePaths += len(demand.Paths)
	}
	if d.cutShort {
		origin.Stopped = dr.stopReason()
	}
	if hasAuto(dr.network) {
		stateSLABound(d)
	} else if err := dr.stateBounds(d); err != nil {
		return nil, err
	}
	if d.problem.Hurried {
		// The stop left some candidates unlisted, and a plan on those could go below any of these bounds.
		origin.LossBound, origin.WeightedBound, origin.CostBound = 0, 0, 0
		origin.Optimal = false
	}
	return d, release(d.Plan)
}

// release is the last step of every plan, whether it was planned or taken as built. Its paths and
// channels are final here.
func release(p *plan.Plan) error {
	if err := p.Check(); err != nil {
		return fmt.Errorf("the planner made a faulty plan, which is a bug in simnet: %w", err)
	}
	return nil
}

// matchOnline lets the tables do what online recovery would, where that loses less. A draft with a
// promise takes the change only if it is proven again.
func (dr *driver) matchOnline(d *draft) *draft {
	if d.promise == nil {
		if d.MatchOnline(dr.improving) {
			d.KeepToPeak(dr.completing)
		}
		return d
	}
	matched := d.fork()
	if !matched.MatchOnline(dr.improving) {
		return d
	}
	matched, err := dr.prove(dr.improving, matched, true)
	if err != nil || d.better(matched) {
		return d
	}
	return matched
}

// stateSLABound is stateBounds where the classes were chosen, and only the cost has a bound.
func stateSLABound(d *draft) {
	origin := &d.Plan.Origin
	origin.Objective = "sla"
	origin.CostBound = min(d.Bound.Cost, d.cost()) * d.problem.CostUnit
	allMet := len(missed(slaLimits(d.problem.Network), d.analysis)) == 0
	origin.Optimal = allMet && !problem.Exceeds(d.cost()*d.problem.CostUnit, origin.CostBound)
}

// boundAt bounds the plans whose excess is at most the given one.
func (dr *driver) boundAt(p *problem.Problem, goal problem.Goal, excess float64) problem.Score {
	if dr.stopped() {
		return problem.Score{Cost: p.WorkingCost()}
	}
	goal.Enough = excess
	return dr.search(p, search.Options{Goal: goal, Gap: *dr.Gap, Effort: warmUpEffort}).Bound
}

// stateBounds fills in what was proved, for the plan as it is after refining.
func (dr *driver) stateBounds(d *draft) error {
	if d.Plan.Light == nil {
		score, bound := dr.convertedBounds(d)
		return dr.writeBounds(d, d.problem, score, bound)
	}
	p, err := dr.inAnyMode(d.widened)
	if err != nil {
		return err
	}
	score, bound := dr.litBounds(d, p)
	return dr.writeBounds(d, p, score, bound)
}

// litScore scores a plan without conversion by a problem's floor and weights.
func (dr *driver) litScore(d *draft, p *problem.Problem) (score problem.Score) {
	score.Cost = d.cost()
	if p.Dual {
		shared := 0.0
		if p.Tabled() {
			shared = d.Weigh(func(f, g, demand int) float64 {
				if !p.Demands[demand].SharesSpare {
					return 0
				}
				return p.WeightOf(f, g, demand)
			})
		}
		score.Excess = p.ExcessOf(d.Plan, shared)
	}
	return score
}

// litBounds sets a plan without conversion against a problem with conversion that holds all its rivals.
func (dr *driver) litBounds(d *draft, p *problem.Problem) (score, bound problem.Score) {
	score = dr.litScore(d, p)
	isSolved := p == d.problem && !d.eased
	if isSolved {
		bound = d.Bound
	}
	if !isSolved || problem.Exceeds(score.Excess, max(d.Best.Excess, d.goal.Enough)) {
		again := dr.boundAt(p, d.goal, max(score.Excess, d.goal.Enough))
		bound = problem.Score{Excess: max(bound.Excess, again.Excess), Cost: again.Cost}
	}
	bound.Excess = p.RoundUpExcess(bound.Excess)
	// The lighting may have left the candidates, and so have gone below what holds for those.
	if problem.Exceeds(p.RoundUpCost(bound.Cost), score.Cost) {
		bound.Cost = 0
	}
	bound.Cost = max(bound.Cost, d.widened.WorkingCost())
	return score, bound
}

func (dr *driver) convertedBounds(d *draft) (score, bound problem.Score) {
	p := d.problem
	score, bound = problem.Score{Excess: d.Best.Excess, Cost: d.cost()}, d.Bound
	bound.Excess = min(p.RoundUpExcess(bound.Excess), score.Excess)
	if d.TablesChanged && p.Dual {
		score.Excess += d.WeighChange(d.solved, p.WeightOf)
	}
	// A plan that gave loss away, for a priority, must be set against the plans that lose as much.
	beyondMargin := d.relaxed != nil && score.Excess >= d.margin
	if beyondMargin || problem.Exceeds(score.Excess, max(d.Best.Excess, d.goal.Enough)) {
		again := dr.boundAt(cmp.Or(d.relaxed, p), d.goal, score.Excess)
		if beyondMargin {
			bound.Excess = min(bound.Excess, d.margin)
		}
		bound.Excess = max(bound.Excess, min(p.RoundUpExcess(again.Excess), d.Best.Excess))
		bound.Cost = again.Cost
	}
	return score, bound
}

func (dr *driver) writeBounds(d *draft, p *problem.Problem, score, bound problem.Score) error {
	origin := &d.Plan.Origin
	// A single design meets second failures online, on any path, and so may lose less than the paper's allow.
	widest := p
	if p.PaperPaths && !p.Dual && slices.ContainsFunc(p.Demands, func(d problem.Demand) bool { return d.Reroutes }) {
		spec := p.Spec
		spec.PaperPaths = false
		spec.FewPaths = true
		var err error
		if widest, err = problem.New(dr.completing, p.Network, spec.Beside(p)); err != nil {
			return err
		}
	}
	if problem.Exceeds(bound.Excess, score.Excess) {
		bound.Excess = min(widest.Floor-p.Floor, score.Excess)
	}
	if dr.Objective == Downtime {
		floor := p.Floor * p.Weights.Minutes
		if dr.countsEquipment() {
			floor = dr.leastMinutes(p)
			score.Excess += d.NodeShortfall(dr.completing) / float64(p.Network.Units()) / p.Weights.Minutes
		}
		origin.WeightedMinutes = max(floor+score.Excess*p.Weights.Minutes, 0)
		origin.WeightedBound = max(floor+bound.Excess*p.Weights.Minutes, 0)
	}
	if dr.Objective == Loss && p.Dual {
		origin.LossBound = int(math.Round(p.Floor + bound.Excess))
	} else {
		origin.LossBound = int(math.Round(widest.LeastLoss(problem.Counting(len(p.Failures)))))
	}
	origin.CostBound = p.CostUnit * min(p.RoundUpCost(bound.Cost), score.Cost)
	leastLoss, leastCost := p.Proven(d.goal, score, bound)
	origin.Optimal = leastLoss && leastCost
	return nil
}
