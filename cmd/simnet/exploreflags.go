package main

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"simnet/internal/file/atomicfile"
	"simnet/plan/optimize"
	"simnet/sim"
)

// exploreFlags are those of frontier and suggest, which make many plans and simulate them together.
type exploreFlags struct {
	jobFlags
	output outputFlags
	years  float64
	rare   bool
	saveTo string
}

func (f *exploreFlags) add(cmd *cobra.Command, objectives ...optimize.Objective) {
	f.jobFlags.add(cmd)
	f.plan.addModel(cmd)
	f.plan.addMethod(cmd, objectives...)
	f.output.add(cmd)
	flags := newFlagSet()
	flags.Float64Var(&f.years, "years", sim.DefaultYears, "`years` to simulate")
	flags.BoolVar(&f.rare, "rare", true, "draw overlapping cuts directly, where the failure model allows it")
	simulationGroup.add(cmd, flags)
	cmd.Flags().StringVar(&f.saveTo, "save-plans", "", "keep each plan in this `folder`; .gz compresses them")
}

// An exploration is a job with checked options.
type exploration struct {
	planJob
	planning   optimize.Options
	simulation sim.Options
}

func (a *app) prepare(cmd *cobra.Command, f *exploreFlags, args []string) (e exploration, err error) {
	if err := aboveZero(cmd, "years"); err != nil {
		return e, err
	}
	if e.planJob, err = a.loadJob(cmd, &f.jobFlags, args); err != nil {
		return e, err
	}
	if e.planning, err = f.optionsFor(cmd, e.planJob); err != nil {
		return e, err
	}
	if e.network.Clients != nil {
		a.warn(cmd.Name() + " weighs and reports the services' downtime, not the clients'; " +
			"to see theirs, give the plans of --save-plans to 'simnet compare'")
	}
	e.simulation = sim.Options{Years: f.years, Seed: f.seed, Jobs: f.jobs, Model: e.model, Rare: f.rare}
	if !cmd.Flags().Changed("rare") && cmp.Or(e.simulation.Validate(), e.simulation.ValidateFor(e.network)) != nil {
		e.simulation.Rare = false
	}
	if err := e.simulation.Validate(); err != nil {
		return e, usageError{err}
	}
	if f.saveTo != "" {
		if err := atomicfile.ProbeAnyFolder(f.saveTo); err != nil {
			return e, fmt.Errorf("--save-plans: %w", err)
		}
		if err := os.MkdirAll(f.saveTo, 0o777); err != nil {
			return e, fmt.Errorf("--save-plans needs a folder that you may write to: %w", err)
		}
		if entries, _ := os.ReadDir(f.saveTo); len(entries) > 0 {
			a.warn(f.saveTo + " is not empty: plans of the same name will be replaced, " +
				"and any others are not from this call")
		}
	}
	return e, e.simulation.ValidateFor(e.network)
}

// simulateTogether runs the plans that there are, even if Ctrl-C ended the planning.
func (a *app) simulateTogether(ctx context.Context, e exploration, plans []sim.NamedPlan) (*sim.Result, error) {
	if ctx.Err() != nil {
		a.warn("interrupted, so the result holds only the plans that were made by then")
		ctx = context.WithoutCancel(ctx)
	}
	return a.runSimulation(ctx, plans, e.simulation)
}
