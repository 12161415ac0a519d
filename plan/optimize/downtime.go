package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"simnet/network"
	"simnet/plan"
	"simnet/plan/optimize/internal/problem"
	"simnet/reliability"
)

// weights returns what a lost unit counts in each state.
func (pl *planner) weights(n *network.Network) (problem.Weights, error) {
	byDemand := pl.Objective == Downtime && pl.MaxDowntimeMinutes == 0
	if !byDemand && slices.ContainsFunc(n.Demands, func(d network.Demand) bool { return d.UnitWeight() != 1 }) {
		pl.Warn("the demands' weights count only under --objective downtime, without --max-downtime")
	}
	failures := len(n.Links) + len(n.Groups)
	if pl.Objective == Loss {
		return problem.Counting(failures), nil
	}
	sources, err := pl.Failures.Sources(n)
	if err != nil {
		return problem.Weights{}, err
	}
	var unavailability, repair []float64
	for _, source := range sources[:failures] {
		if source.Unavailability() > 0.5 {
			return problem.Weights{}, fmt.Errorf("%s is down most of the time, so dual failures do not decide the downtime; check its length, MTBF and MTTR", source.Name)
		}
		unavailability, repair = append(unavailability, source.Unavailability()), append(repair, source.MTTRHours)
	}
	m := pl.Failures.WithDefaults()
	if len(sources) > failures || m.Crews > 0 || m.SwitchHours > 0 || m.Repair.Distribution != reliability.Exponential {
		pl.Warn("the downtime objective weighs links and groups by their MTBF and MTTR, but not node failures, crews, switching times or the shape of repair times")
	}
	return problem.ByProbability(n, unavailability, repair, byDemand), nil
}

// targetAttempts bounds the replanning that allows for third failures.
const targetAttempts = 8

// planForTarget finds the cheapest plan that meets MaxDowntimeMinutes. The planner weighs up to two
// failures, but the promise is about all: so each plan is analysed, and what the planner did not
// see is taken off the target for the next attempt.
func (pl *planner) planForTarget(ctx context.Context) (*plan.Plan, error) {
	p, target := pl.problem, pl.MaxDowntimeMinutes
	if err := (reliability.AnalyzeOptions{}).Validate(pl.Failures); err != nil {
		return nil, fmt.Errorf("--max-downtime needs a plan's exact downtime: %w", err)
	}
	if floor := p.Floor * p.Weights.Minutes; target < floor {
		return nil, pl.belowFloor(ErrInfeasible, fmt.Sprintf("every plan is down at least %.4g minutes a year", floor))
	}
	goal := problem.Goal{Enough: target/p.Weights.Minutes - p.Floor}
	var bound problem.Score
	for attempt := 1; ; attempt++ {
		r, err := pl.solve(ctx, goal)
		if err != nil {
			return nil, err
		}
		// Only the first attempt's bound holds for every plan that meets the target.
		if attempt == 1 {
			bound = r.Bound
		}
		r.Bound = bound
		out, err := pl.finish(ctx, goal, r)
		if err != nil {
			return nil, err
		}
		analysis, err := reliability.Analyze(context.WithoutCancel(ctx), out, pl.Failures, reliability.AnalyzeOptions{Jobs: pl.Jobs})
		if err != nil {
			return nil, err
		}
		minutes := analysis.DowntimeMinutes.Hi
		switch {
		case minutes <= target:
			return out, nil
		case goal.Enough == 0 || ctx.Err() == nil && problem.Exceeds(r.Best.Excess, goal.Enough):
			verdict := errors.New("found no plan")
			if ctx.Err() != nil {
				verdict = fmt.Errorf("the planner was stopped (%s) and has no plan", stopReason(ctx))
			}
			return nil, pl.belowFloor(verdict, fmt.Sprintf("the safest found is down %.4g minutes a year, every kind of failure counted", minutes))
		case attempt == targetAttempts || ctx.Err() != nil:
			goal.Enough = 0
		default:
			// The margin grows with each miss, since the unseen part differs from plan to plan.
			miss := (minutes - target) / p.Weights.Minutes * (1 + 0.05*float64(attempt*attempt))
			goal.Enough = max(0, r.Best.Excess-miss)
		}
	}
}

// belowFloor refuses a target, and names the cuts that set the floor.
func (pl *planner) belowFloor(verdict error, floor string) error {
	p := pl.problem
	minutes := map[problem.Cut]float64{}
	p.EachUnavoidable(p.Weights, func(_ int, cut problem.Cut, loss float64) { minutes[cut] += loss * p.Weights.Minutes })
	var names []string
	for _, cut := range slices.SortedFunc(maps.Keys(minutes), func(a, b problem.Cut) int {
		return cmp.Or(cmp.Compare(minutes[b], minutes[a]), a.First-b.First, a.Second-b.Second)
	}) {
		name := p.Failures[cut.First].Name
		if cut.Second != cut.First {
			name += " with " + p.Failures[cut.Second].Name
		}
		names = append(names, fmt.Sprintf("%s (%.3g min)", name, minutes[cut]))
	}
	cause := "no two cuts disconnect a demand, so the loss is from three or more"
	if names != nil {
		cause = "the cuts that no choice of paths survives are " + some(names)
	}
	if len(pl.Failures.Nodes) > 0 || pl.Failures.SwitchHours > 0 {
		cause = "node failures and switching times count too, and no plan avoids them; of the rest, " + cause
	}
	remedy := "add a link ('simnet suggest')"
	if !pl.Scheme.Reroutes() {
		remedy = "use --scheme reroute-stub, or " + remedy
	}
	return fmt.Errorf("%w within %.4g minutes a year: with scheme %s and %s paths, %s; %s; raise --max-downtime, or %s",
		verdict, pl.MaxDowntimeMinutes, pl.Scheme, pl.Paths, floor, cause, remedy)
}
