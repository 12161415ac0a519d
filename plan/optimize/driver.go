package optimize

import (
	"context"

	"simnet/network"
	"simnet/plan/internal/problem"
	"simnet/plan/optimize/internal/search"
)

// A driver takes the proposals of a job's goal through the steps, until the stop.
type driver struct {
	job
	*stop
}

// newDriver starts the time limit and prepares the job. Unless it fails, call end when done.
func newDriver(ctx context.Context, n *network.Network, opt Options) (*driver, error) {
	s := newStop(ctx, &opt)
	j, err := newJob(ctx, n, opt)
	if err != nil {
		s.end()
		return nil, err
	}
	return &driver{j, s}, nil
}

// A goal makes proposals to [driver.try], and returns the draft to keep.
type goal func(*driver) (*draft, error)

// A proposal is one plan to try.
type proposal struct {
	problem *problem.Problem
	goal    problem.Goal
	// start, unless nil, is an earlier solution of the same problem.
	start *problem.Solution
	// effort scales the search's patience where many plans are made in one call. Zero means 1.
	effort float64
	// trial says that the plan is one of many, and needs no bound.
	trial bool
	// unexplained says that if no plan fits, a bare ErrNoPlan will do.
	unexplained bool

	// promise is nil where no downtime is promised.
	promise *promise
}

// A promise is the downtime that enumeration must prove of a plan.
type promise struct {
	limits []limit
	// ceiling is the cost from which a plan is not worth proving.
	ceiling float64
	// essential says that no plan can be kept without this proof, so that it goes on after a stop.
	essential bool
}

// run returns the checked plan that a goal keeps.
func (dr *driver) run(g goal) (*draft, error) {
	kept, err := g(dr)
	if err != nil {
		return nil, err
	}
	return dr.check(kept)
}

// try solves, refines and proves a proposal. It returns nil for a plan that reaches the promise's ceiling.
func (dr *driver) try(pr proposal) (*draft, error) {
	d, err := dr.draft(pr)
	if err != nil {
		return nil, err
	}
	if pr.promise == nil {
		dr.buySpare(d)
		return d, nil
	}
	if d.cost() >= pr.promise.ceiling {
		return nil, nil
	}
	return dr.prove(dr.contextFor(pr.promise.essential), d, false)
}

func (dr *driver) draft(pr proposal) (*draft, error) {
	if dr.network.Transparent() {
		return dr.solveAndLight(pr)
	}
	solved, err := dr.solve(pr)
	if err != nil {
		return nil, err
	}
	return dr.refine(solved)
}

// search runs the built-in search, which the stop ends.
func (dr *driver) search(p *problem.Problem, opt search.Options) problem.Outcome {
	opt.Seed = dr.Seed
	opt.Jobs = dr.Jobs
	return search.Run(dr.improving, p, opt)
}

// timedSpec returns the job's spec, which lists few paths once the stop has come.
func (dr *driver) timedSpec() problem.Spec {
	spec := dr.spec
	spec.Hurry = dr.improving.Done()
	return spec
}

// findPaths states the job's problem, and reports its weak spots.
func (dr *driver) findPaths() (*problem.Problem, error) {
	p, err := problem.New(dr.preparing, dr.network, dr.timedSpec())
	if err != nil && dr.preparing.Err() != nil {
		return nil, problem.NoPlanf("the planner was stopped before it had a plan: %w", err)
	}
	if err != nil {
		return nil, dr.offerRepacking(err)
	}
	return p, dr.reportWeakSpots(p)
}
