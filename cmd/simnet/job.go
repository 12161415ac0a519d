package main

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"simnet/network"
	"simnet/plan"
	"simnet/plan/optimize"
	"simnet/reliability"
)

// jobFlags are what a command needs that plans a network from its file.
type jobFlags struct {
	network  networkFlags
	plan     planFlags
	failures failureFlags
	seed     uint64
	jobs     int
}

// add leaves the planning flags to the caller, since not every command takes them all.
func (f *jobFlags) add(cmd *cobra.Command) {
	f.network.add(cmd)
	f.failures.add(cmd)
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "`number` that fixes every random choice")
	addJobs(cmd, &f.jobs)
}

// checkFiles checks the files that are to be written against those that are read.
func (f *jobFlags) checkFiles(inputs []string, outputs ...string) error {
	return checkOutputs(slices.Concat(f.network.inputs(), []string{f.failures.path}, inputs), outputs...)
}

// A planJob is a network that is ready to plan.
type planJob struct {
	network *network.Network
	// stated is the network before --redesign drops its paths.
	stated *network.Network
	model  reliability.Model
}

// loadJob reads the failure model and the network, for a command that takes no plan file.
func (a *app) loadJob(cmd *cobra.Command, f *jobFlags, args []string) (planJob, error) {
	model, err := f.failures.model(cmd)
	if err != nil {
		return planJob{}, err
	}
	return a.readJob(cmd, f, cmp.Or(args...), model)
}

// readJob reads a network that is fit to plan, and gives it the failure model's shared risks.
func (a *app) readJob(cmd *cobra.Command, f *jobFlags, path string, model reliability.Model) (planJob, error) {
	if f.jobs < 0 {
		return planJob{}, usagef("--jobs must not be negative")
	}
	f.network.options.AsBuilt = f.plan.options.AsBuilt
	reading, err := a.inspectNetwork(cmd, &f.network, path)
	if err != nil {
		return planJob{}, err
	}
	if reading.Unfit != nil {
		return planJob{}, reading.Unfit
	}
	n := reading.Network
	a.warnOfOwnRates(cmd, n)
	if err := model.AddGroups(n); err != nil {
		return planJob{}, err
	}
	job := planJob{network: n, stated: n, model: model}
	if f.plan.redesign {
		if !hasGivenPaths(n) {
			return job, usagef("--redesign drops the services' given paths, and there are none; leave it out")
		}
		job.network = redesigned(n)
	}
	a.warnOfIdleScheme(cmd, &f.plan, job.network)
	return job, nil
}

func (a *app) makePlan(cmd *cobra.Command, f *jobFlags, job planJob) (*plan.Plan, error) {
	opt, err := f.optionsFor(cmd, job)
	if err != nil {
		return nil, err
	}
	a.watch(&opt)
	defer a.progress.end()
	return optimize.Plan(cmd.Context(), job.network, opt)
}

// checkRates is for a command that uses failure rates only to plan. It refuses their flags where
// they would not change the plan.
func (a *app) checkRates(cmd *cobra.Command, f *jobFlags, job planJob) error {
	opt := f.plan.options
	reason := "changes a plan only under --objective downtime or --max-downtime, or for services with an sla"
	switch {
	case opt.AsBuilt:
		reason = "does not change a network as built; give it to 'simnet run' or 'simnet analyze'"
	case opt.Objective == optimize.Downtime, f.plan.maxDowntime > 0, hasSLAs(job.network):
		return nil
	}
	if err := refuseFlags(cmd.Flags(), reason, rateFlagNames(cmd)...); err != nil {
		return err
	}
	a.warnIfNoGroups(cmd, f, job)
	return nil
}
