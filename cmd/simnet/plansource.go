package main

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"simnet/internal/planname"
	"simnet/plan"
	"simnet/reliability"
	"simnet/sim"
)

// A planSource holds the flags of every command that takes a plan, or a network to plan first.
type planSource struct {
	jobFlags
	savePlan string
	// alsoUsed names those of these flags that the command uses itself, so that they go with a plan file too.
	alsoUsed []string
	// plansOnly is set where a call has several files, which one network's flags cannot serve.
	plansOnly bool
}

func (s *planSource) add(cmd *cobra.Command) {
	s.plan.add(cmd)
	s.jobFlags.add(cmd)
	flags := newFlagSet()
	flags.StringVar(&s.savePlan, "save-plan", "", "keep the plan in this `file`")
	planningGroup.add(cmd, flags)
	if cmd.ValidateArgs(nil) != nil {
		withhold(cmd, "example") // the command always has a file
	}
}

func (s *planSource) checkFiles(inputs []string, outputs ...string) error {
	return s.jobFlags.checkFiles(inputs, append(outputs, s.savePlan)...)
}

// A planInput is what a command's file turns out to hold: a plan, or else a network to plan.
type planInput struct {
	saved *plan.Plan
	job   planJob
}

// readPlanOrNetwork is the one place where a command that takes a plan reads its file.
func (a *app) readPlanOrNetwork(
	cmd *cobra.Command, s *planSource, path string, model reliability.Model,
) (in planInput, err error) {
	if path != "-" {
		// A pipe stands in for standard input, but only while it is read.
		defer func(stdin io.Reader) { a.stdin = stdin }(a.stdin)
	}
	isPlan, source, err := a.sniff(path)
	if err != nil {
		return in, err
	}
	if !isPlan && s.plansOnly {
		return in, usagef("%s is not a plan; give one network (its traffic goes in --demands), "+
			"or only plans made by 'simnet plan'", path)
	}
	if !isPlan {
		in.job, err = a.readJob(cmd, &s.jobFlags, source, model)
		usesRates := slices.Contains(s.alsoUsed, "mttr") // a command uses all the rates, or none
		if err == nil && !usesRates {
			err = a.checkRates(cmd, &s.jobFlags, in.job)
		}
		return in, err
	}
	const reason = "is for planning a network, and a plan is already made; give the network to plan again"
	planning := append(flagNames(cmd, planningGroup, failureGroup), "seed", "jobs")
	idle := without(append(networkFlagNames(cmd), planning...), s.alsoUsed...)
	if err := refuseFlags(cmd.Flags(), reason, idle...); err != nil {
		return in, err
	}
	in.saved, err = a.loadPlan(cmd.Context(), source)
	if err == nil {
		a.warnOfOwnRates(cmd, in.saved.Network)
	}
	return in, err
}

// planOf returns the plan that was read, or plans the network, or takes it as built.
func (a *app) planOf(cmd *cobra.Command, s *planSource, path string, in planInput) (sim.NamedPlan, error) {
	if in.saved != nil {
		return sim.NamedPlan{Name: planName(path), Plan: in.saved}, nil
	}
	p, err := a.makePlan(cmd, &s.jobFlags, in.job)
	if err == nil && s.savePlan != "" {
		err = a.savePlanOrRescue(s.savePlan, p)
	}
	switch {
	case err != nil:
		return sim.NamedPlan{}, err
	case cmd.Context().Err() != nil:
		return sim.NamedPlan{}, a.interruptedWithPlan(cmd.Name(), s.savePlan, p)
	}
	return sim.NamedPlan{Name: string(planname.Of(p)), Plan: p}, nil
}

// A subject is the plan that a command reports on, with the failure model of the call.
type subject struct {
	sim.NamedPlan
	model    reliability.Model
	fromFile bool
}

// loadSubject reads the failure model and a plan, or a network that it then plans.
func (a *app) loadSubject(cmd *cobra.Command, s *planSource, path string) (subject, error) {
	model, err := s.failures.model(cmd)
	if err != nil {
		return subject{}, err
	}
	return a.loadSubjectUnder(cmd, s, path, model)
}

// loadSubjectUnder is loadSubject for a command that has read the failure model already.
func (a *app) loadSubjectUnder(cmd *cobra.Command, s *planSource, path string, m reliability.Model) (subject, error) {
	if path == "" {
		return subject{}, usagef("name a plan or a network") // and do not take the example for it
	}
	in, err := a.readPlanOrNetwork(cmd, s, path, m)
	if err != nil {
		return subject{}, err
	}
	if in.saved == nil && !s.plan.options.AsBuilt {
		note := path + " is a network, so it is planned first"
		if hasGivenPaths(in.job.network) {
			note += "; --as-built takes its services as they are routed"
		}
		a.notef("%s", note)
	}
	p, err := a.planOf(cmd, s, path, in)
	return subject{NamedPlan: p, model: m, fromFile: in.saved != nil}, err
}
