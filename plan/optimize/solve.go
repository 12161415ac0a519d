package optimize

import (
	"fmt"
	"math"

	"simnet/plan/internal/problem"
	"simnet/plan/optimize/internal/model"
	"simnet/plan/optimize/internal/search"
)

const (
	// Auto hands HiGHS only models of up to this many coefficients, and only for this much work.
	// On larger ones its first LP alone takes longer than the whole search.
	autoEntries = 60e3
	autoChecks  = 150
	// A method that needs HiGHS first searches with this share of the usual patience.
	warmUpEffort = 0.2
)

// A result is the answer to a proposal. Its problem is the one that was solved, which may have more
// paths than the proposed one, or fewer choices.
type result struct {
	proposal
	problem.Outcome
	// method is the one that Best came from.
	method Method
	// widened is the proposed problem, with the paths that it gained where limits bind.
	widened *problem.Problem
	// If problem was tightened, its bounds hold only below an excess of margin, and those of relaxed always.
	relaxed *problem.Problem
	margin  float64
	// eased says that the proposal's own solution could not be lit. This one has no bounds.
	eased bool
}

// solve runs the search, and then HiGHS if the method asks for it. The search's plan is the start
// for the MILP, and the plan to keep if one of the paper's heuristics is stopped before it has any.
// Unless it fails, the result has a Best.
func (dr *driver) solve(pr proposal) (result, error) {
	r := result{proposal: pr, method: dr.Method}
	if err := dr.checkSolverFits(r.problem); err != nil {
		return r, err
	}
	dr.doing("the search's first plan")
	probe := dr.widenForLoss(&r)
	r.widened = r.problem
	if tight, ok := dr.searchTightened(r, probe.loss()); ok {
		if err := dr.runSolver(&tight); err != nil || tight.Best != nil {
			return tight, err
		}
	}
	covers, err := dr.searchWithRoom(&r)
	if err != nil {
		return r, err
	}
	if dr.stopped() {
		r = r.orProbe(probe)
	}
	r.widened = r.problem
	if err := dr.checkSolverFits(r.problem); err != nil {
		return r, err
	}
	if err := dr.runSolver(&r); err != nil || r.Best != nil {
		return r, err
	}
	if r.unexplained {
		return r, ErrNoPlan
	}
	return r, dr.explainFailure(r, covers)
}

func (dr *driver) checkSolverFits(p *problem.Problem) error {
	if !dr.needsSolver() {
		return nil
	}
	return checkModelSize(dr.improving, p)
}

// searchFor runs the search that a proposal asks for.
func (dr *driver) searchFor(pr proposal) problem.Outcome {
	opt := search.Options{Goal: pr.goal, Gap: *dr.Gap, Effort: pr.effort, NoBound: pr.trial, Start: pr.start}
	opt.Progress = dr.progress(pr.problem, "searching")
	if dr.needsSolver() {
		opt.Effort = warmUpEffort
	}
	return dr.search(pr.problem, opt)
}

// searchTightened searches [problem.Problem.Tightened] in place of the problem. It reports false if
// there is none, or if a probe of the whole problem lost less.
func (dr *driver) searchTightened(r result, probed float64) (result, bool) {
	tight, margin := r.problem.Tightened()
	if tight == nil || r.goal != (problem.Goal{}) {
		return r, false
	}
	r.problem = tight
	r.start = nil
	r.Outcome = dr.searchFor(r.proposal)
	// An exact method must be able to close the gap on the whole problem.
	if r.Best == nil || r.Best.Excess >= margin && dr.Method == Exact ||
		r.Best.Excess > 0 && problem.Exceeds(r.loss(), probed) {
		return r, false
	}
	r.relaxed = r.widened.Relaxed(tight)
	r.margin = margin
	return r, true
}

// runSolver hands the search's result to HiGHS, if the method uses it.
func (dr *driver) runSolver(r *result) (err error) {
	dr.doing("the solver's step")
	report := dr.progress(r.problem, "solving")
	opt := model.Options{Solver: dr.solver, Goal: r.goal, Gap: *dr.Gap}
	opt.Progress = func(score, bound problem.Score) { report(score, bound, 0) }
	switch {
	case r.Infeasible || dr.Method == Search:
	case dr.Method == Exact:
		r.Outcome, err = model.Exact(dr.improving, r.problem, r.Outcome, opt)
	case dr.Method == Auto:
		err = dr.polish(r, opt)
	default:
		err = dr.paperHeuristic(r, opt)
	}
	return err
}

// polish gives HiGHS a fixed amount of work on what the search left open.
func (dr *driver) polish(r *result, opt model.Options) (err error) {
	p := r.problem
	opt.MaxChecks = autoChecks
	if model.Entries(p) <= autoEntries {
		if !dr.stopped() && !p.Closed(r.goal, p.Score(r.Best), r.Bound, opt.Gap) {
			r.Outcome, err = model.Exact(dr.improving, p, r.Outcome, opt)
		}
		return err
	}
	if r.Best != nil || !p.Dual {
		return nil
	}
	// Whether any plan fits is a question about single failures, whose model is far smaller.
	single := p.SingleDesign()
	if model.Entries(single) > 10*autoEntries {
		return nil
	}
	opt.Gap = 1
	fit, err := model.Exact(dr.improving, single, problem.Outcome{}, opt)
	r.Infeasible = fit.Infeasible
	if fit.Best != nil {
		// A dual design may give up at any second failure, so the search has a plan to improve.
		r.Outcome = dr.search(p, search.Options{Goal: r.goal, Gap: *dr.Gap, Effort: r.effort, Start: fit.Best})
	}
	return err
}

func (dr *driver) paperHeuristic(r *result, opt model.Options) (err error) {
	p := r.problem
	var found problem.Outcome
	if dr.Method == Rounding {
		found, err = model.Rounding(dr.improving, p, opt)
	} else {
		found, err = model.Decomposition(dr.improving, p, [2]float64{dr.WorkingMargin, dr.SingleMargin}, opt)
	}
	if err != nil {
		return err
	}
	if dr.stopped() && r.goal.Better(p.Score(r.Best), p.Score(found.Best)) {
		dr.Warn(fmt.Sprintf("%s was stopped before it had a better plan than the built-in search, "+
			"so this is the search's", dr.Method))
		r.method = Search
		return nil
	}
	found.Bound.Excess = max(found.Bound.Excess, r.Bound.Excess)
	if r.Best != nil && !problem.Exceeds(p.Score(found.Best).Excess, max(r.Best.Excess, r.goal.Enough)) {
		found.Bound.Cost = max(found.Bound.Cost, r.Bound.Cost)
	}
	r.Outcome = found
	return nil
}

func (j *job) progress(p *problem.Problem, stage string) func(score, bound problem.Score, done float64) {
	return func(score, bound problem.Score, done float64) {
		now := Progress{
			Stage: stage, Done: done, Found: !math.IsInf(score.Cost, 0),
			Loss: p.Floor + score.Excess, Cost: p.CostUnit * score.Cost, Gap: score.Cost/max(bound.Cost, 0) - 1,
		}
		if j.Objective == Downtime {
			now.Loss *= p.Weights.Minutes
		}
		j.Progress(now)
	}
}
