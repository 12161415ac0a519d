package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
	"simnet/network"
	"simnet/sim"
)

// readToSimulate reads a plan or a network. For a network, it fails now if the simulation would after the planning.
func (a *app) readToSimulate(cmd *cobra.Command, f *simFlags, path string, opt sim.Options) (planInput, error) {
	in, err := a.readPlanOrNetwork(cmd, &f.source, path, opt.Model)
	if err != nil || in.saved != nil {
		return in, err
	}
	n := in.job.stated
	return in, cmp.Or(f.geojson.check(n), checkSLAPeriod(opt, n), opt.ValidateFor(n))
}

// checkSLAPeriod refuses a period where there is no SLA to settle.
func checkSLAPeriod(opt sim.Options, networks ...*network.Network) error {
	if opt.SLAPeriod != "" && !slices.ContainsFunc(networks, hasSLAs) && !slices.ContainsFunc(networks, hasClientSLAs) {
		return usagef("--sla-period needs --sla, such as --sla 99.999%%, or services with an sla")
	}
	return nil
}

// simulate runs the plans and prints the report.
func (a *app) simulate(cmd *cobra.Command, f *simFlags, opt sim.Options, plans []sim.NamedPlan) error {
	var networks []*network.Network
	for _, p := range plans {
		if err := f.geojson.check(p.Plan.Network); err != nil {
			return err
		}
		a.warnOfOtherModel(p.Name, p.Plan, opt.Model)
		networks = append(networks, p.Plan.Network)
	}
	if err := checkSLAPeriod(opt, networks...); err != nil {
		return err
	}
	var result *sim.Result
	var err error
	if f.events == "" {
		result, err = a.runSimulation(cmd.Context(), plans, opt)
	} else {
		result, err = a.runWithLog(cmd.Context(), plans, opt, f.events)
	}
	if err != nil {
		return err
	}
	text := report.Simulation{Result: result, Top: f.top, Rankings: cmd.Flags().Changed("top"), Details: f.details}
	return cmp.Or(
		a.print(f.output, text),
		a.writeHTML(cmd.Context(), f.html, result),
		a.writeResultMap(f.geojson, result),
	)
}

// runSimulation shows a simulation's progress and its warnings.
func (a *app) runSimulation(ctx context.Context, plans []sim.NamedPlan, opt sim.Options) (*sim.Result, error) {
	a.progress.begin("setting up the simulation")
	defer a.progress.end()
	opt.Progress = func(done float64) {
		const all = 1 - 1e-9 // the blocks' years may not add up to the last digit
		if done < all {
			a.progress.report("simulating", "", done)
		} else {
			a.progress.begin("working out the theory and the results")
		}
	}
	result, err := sim.Run(ctx, plans, opt)
	if err == nil {
		a.warnAll(result.Warnings)
	}
	return result, err
}
