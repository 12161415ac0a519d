// Package optimize makes recovery plans, after Schupke and Prinz: every single failure is
// survived, the loss under dual failures is least, and then so is the cost.
//
// A job (job.go) is the input, checked and weighed. A goal proposes what to try: one plan within a
// budget, attempts at a downtime target (target.go), classes for SLAs (auto.go) or a series of
// budgets (frontier.go). The driver (driver.go) takes a proposal through four steps:
//
//   - solve finds paths by the search and by HiGHS (solve.go, room.go), or says why none fit (explain.go);
//   - refine writes them as a plan, fills its tables and buys spare channels (refine.go);
//     without conversion it first lights the plan, and solves again where that fails (light.go, modes.go);
//   - prove enumerates the plan's failures, where its downtime is promised (prove.go);
//   - check states the bounds of the plan that the goal keeps, and runs the checker (check.go).
//
// The rule for time limits and interruptions is in stop.go.
package optimize

import (
	"context"
	"errors"
	"io"

	"simnet/network"
	"simnet/plan"
	"simnet/plan/internal/problem"
	"simnet/plan/optimize/internal/model"
)

// ErrInfeasible is in the chain of an error that proves that no plan exists: on any paths, or on
// those of [PaperPaths] if they were asked for.
var ErrInfeasible = errors.New("no plan fits")

// ErrNoPlan is in the chain of an error that says that the planner ended with neither a plan nor a proof.
var ErrNoPlan = problem.ErrNoPlan

// Plan makes a plan and checks it. If the context ends or the time limit passes, it returns the
// best plan so far, with Origin.Stopped set. The same input gives the same plan unless that happens.
func Plan(ctx context.Context, n *network.Network, opt Options) (*plan.Plan, error) {
	if opt.AsBuilt {
		return built(n, opt)
	}
	dr, err := newDriver(ctx, n, opt)
	if err != nil {
		return nil, err
	}
	defer dr.end()
	goal := withinBudget
	switch {
	case hasAuto(n):
		goal = withinSLAs
	case opt.MaxDowntimeMinutes > 0:
		goal = withinTarget
	}
	kept, err := dr.run(goal)
	if err != nil {
		return nil, err
	}
	missed := dr.verifySLAs(kept)
	if err := dr.carry(n.Clients, kept.Plan); err != nil {
		return nil, err
	}
	return kept.Plan, missed
}

// withinBudget is the goal of one plan, under MaxCapacity if that is set.
func withinBudget(dr *driver) (*draft, error) {
	p, err := dr.findPaths()
	if err != nil {
		return nil, err
	}
	pr := proposal{problem: p, goal: problem.Goal{MaxCapacity: dr.MaxCapacity}}
	if dr.Method == Exact && dr.network.Transparent() {
		return dr.tryExactly(pr)
	}
	return dr.try(pr)
}

// Export writes the paper's model of the problem as free MPS, with its one objective of
// κ × loss + cost. It needs no solver, and uses only the options that shape that model.
func Export(ctx context.Context, w io.Writer, n *network.Network, opt Options) error {
	opt = opt.withDefaults()
	if opt.Objective != Loss || opt.MaxCapacity > 0 {
		return errors.New("only the paper's objective can be exported, with no budget or target")
	}
	if opt.AsBuilt || hasAuto(n) {
		return errors.New("the model chooses paths for given classes, " +
			"so it cannot hold Options.AsBuilt or the protection auto; give each service a class")
	}
	if n.Transparent() {
		return errors.New("the paper's model converts wavelengths at every node, so it has no slots to export; " +
			"leave out netfile.Options.Transparent and netfile.Options.Modes")
	}
	opt.Method = Search
	opt.TimeLimit = 0
	dr, err := newDriver(ctx, n, opt)
	if err != nil {
		return err
	}
	defer dr.end()
	p, err := dr.findPaths()
	if err != nil {
		return err
	}
	if hasPriorities(n) && p.Tabled() && p.Dual && p.Limited() {
		return errors.New("the model counts every lost unit alike, " +
			"so it cannot hold priorities where links are limited; leave the priorities out")
	}
	if err := checkModelSize(ctx, p); err != nil {
		return err
	}
	dr.doing("the model")
	return model.Export(ctx, w, p)
}
