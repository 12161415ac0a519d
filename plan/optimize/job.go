package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"simnet/internal/solver/highs"
	"simnet/internal/solver/milp"
	"simnet/network"
	"simnet/plan"
	"simnet/plan/internal/problem"
	"simnet/reliability"
)

// A job is what the user asks for, checked and weighed. It does not change once newJob has returned it.
type job struct {
	Options
	network *network.Network
	clients *network.Clients // which network lacks
	spec    problem.Spec
	solver  milp.Solver // nil without HiGHS
	// floor is known where downtime is planned for.
	floor *reliability.Floor
}

func newJob(ctx context.Context, n *network.Network, opt Options) (job, error) {
	j := job{Options: opt.withDefaults(), network: n, clients: n.Clients}
	if err := cmp.Or(n.Validate(), opt.ValidateFor(n)); err != nil {
		return job{}, err
	}
	if n.Clients != nil {
		// They ride on the finished plan, and no draft has them.
		services := *n
		services.Clients = nil
		j.network = &services
	}
	if err := j.checkSize(ctx); err != nil {
		return job{}, err
	}
	if err := j.findSolver(); err != nil {
		return job{}, err
	}
	j.spec = problem.Spec{
		Scheme: j.Scheme, Dual: j.Design == plan.Dual, PaperPaths: j.Paths == PaperPaths,
		NodeDisjoint: j.NodeDisjoint, MaxPathKm: j.MaxPathKm, Jobs: j.Jobs,
	}
	err := j.weighFailures(ctx)
	return j, err
}

func (j *job) findSolver() error {
	if j.Method == Search {
		return nil
	}
	library, err := highs.Load()
	if err == nil {
		j.solver = library
		return nil
	}
	if missing, ok := errors.AsType[*highs.NotFoundError](err); j.Method != Auto || !ok || missing.Misdirected {
		return fmt.Errorf("Options.Method %s: %w; or use Options.Method search, which needs no solver", j.Method, err)
	}
	j.Warn("HiGHS was not found, so the built-in planner works alone; see 'simnet doctor'")
	j.Method = Search
	return nil
}

// needsSolver reports whether the method is one of those that the search only starts.
func (j *job) needsSolver() bool { return j.Method != Auto && j.Method != Search }

// keepsToCandidates reports whether the tables may hold only candidate paths, as in the paper's model.
func (j *job) keepsToCandidates() bool { return j.Unrefined || j.Paths == PaperPaths }

// keepsTables reports whether the user asked for one method's solution of the model and nothing else.
func (j *job) keepsTables() bool { return j.Unrefined || j.Paths == PaperPaths && j.needsSolver() }

// canEnumerate says why the failure model has no exact downtime, if it has none.
func (j *job) canEnumerate() error { return reliability.AnalyzeOptions{}.Validate(j.Failures) }
