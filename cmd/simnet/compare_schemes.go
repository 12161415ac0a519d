package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simnet/network"
	"simnet/plan"
	"simnet/plan/optimize"
	"simnet/sim"
)

var comparedSchemes = []string{
	string(plan.Dedicated), string(plan.Shared), string(plan.Reroute), string(plan.RerouteStub),
}

// The plans that compare makes of a network besides those of one scheme. Each keeps the services' classes.
const (
	asBuilt  = string(plan.AsBuilt) // on their given routes, with nothing planned
	redesign = "redesign"           // on new routes
	asStated = "as-stated"          // on their given routes, with the rest planned
)

// compareSchemes makes several plans of one network, and simulates them.
func (a *app) compareSchemes(cmd *cobra.Command, f *compareFlags, opt sim.Options, path string) error {
	in, err := a.readToSimulate(cmd, &f.simFlags, path, opt)
	if err != nil {
		return err
	}
	if in.saved != nil {
		return usagef("one plan is nothing to compare; give another, or use 'simnet run'")
	}
	n := in.job.stated
	names := f.namesFor(cmd, n)
	if f.withConversion && !n.Transparent() {
		return usagef("--with-conversion is for a network that has none; add --transparent")
	}
	rows := f.rowNames(names)
	if len(rows) < 2 {
		return usagef("--schemes needs two or more, such as dedicated,shared")
	}
	first, err := f.findBaseline(rows)
	if err != nil {
		return err
	}
	if !slices.Equal(names, []string{asStated}) {
		a.warnOfClasses(f, n)
	}
	var plans []sim.NamedPlan
	for _, name := range names {
		made, err := a.planRows(cmd, f, in.job, name, len(names))
		plans = append(plans, made...)
		_, wrongCall := errors.AsType[usageError](err)
		switch {
		case cmd.Context().Err() != nil:
			return a.rescueAll(plans)
		case err == nil:
		case wrongCall || name == asBuilt || name == asStated:
			return err
		default:
			return fmt.Errorf("%s: %w\nTo compare the other schemes, name them in --schemes", name, err)
		}
	}
	a.warnOfSamePlans(plans)
	return a.simulate(cmd, &f.simFlags, opt, toFront(plans, first))
}

func (f *compareFlags) checkSchemes() error {
	known := append(slices.Clone(comparedSchemes), string(plan.None))
	if f.source.plan.options.AsBuilt {
		if f.source.plan.redesign {
			return usagef("compare --as-built already sets a redesign beside the network as built; " +
				"leave out --redesign")
		}
		known = append(known, redesign)
	}
	for i, scheme := range f.schemes {
		if !slices.Contains(known, scheme) || slices.Contains(f.schemes[:i], scheme) {
			return usagef("--schemes takes each of %s at most once, not %q", strings.Join(known, ", "), scheme)
		}
	}
	return nil
}

// namesFor lists the plans to make of a network.
func (f *compareFlags) namesFor(cmd *cobra.Command, n *network.Network) []string {
	onePlan := f.withConversion && !cmd.Flags().Changed("schemes") // the one that run would make
	switch {
	case onePlan && f.source.plan.options.AsBuilt:
		return []string{asBuilt}
	case onePlan:
		return []string{asStated}
	case f.source.plan.options.AsBuilt && !cmd.Flags().Changed("schemes"):
		return []string{asBuilt, redesign}
	case f.source.plan.options.AsBuilt:
		return append([]string{asBuilt}, f.schemes...)
	case statesEveryClass(n), f.source.plan.redesign && countClassed(n) > 0:
		return append([]string{asStated}, f.schemes...)
	}
	return f.schemes
}

// warnOfClasses says what becomes of the services' own classes in the rows that are named by a scheme.
func (a *app) warnOfClasses(f *compareFlags, n *network.Network) {
	const alike = "so each scheme is tried for all services alike, beside the classes as stated"
	classed := countClassed(n)
	some := fmt.Sprintf("a class is stated for %d of the %d services", classed, len(n.Services))
	switch {
	case classed == 0 || f.source.plan.options.AsBuilt:
	case statesEveryClass(n):
		a.warn("every service has a class of its own, " + alike)
	case f.source.plan.redesign:
		a.warn(some + ", " + alike)
	default:
		a.warn(some + " and holds in every plan, so a plan's name is the scheme of the other services only")
	}
}

// planCompared makes the plan of one row.
func (a *app) planCompared(cmd *cobra.Command, f *compareFlags, job planJob, name string) (*plan.Plan, error) {
	flags := f.source.jobFlags // a copy, to change for this row
	row := &flags.plan
	if name == asBuilt {
		// The flags that size a plan are for the other rows.
		opt := optimize.Options{AsBuilt: true, MaxPathKm: row.options.MaxPathKm, Failures: job.model, Seed: flags.seed}
		a.watch(&opt)
		return optimize.Plan(cmd.Context(), job.network, opt)
	}
	newPaths := row.options.AsBuilt || row.redesign
	if row.options.AsBuilt {
		row.options.AsBuilt = false
		job.network = redesigned(job.network)
	}
	if name != asStated && name != redesign {
		row.scheme = plan.Scheme(name)
		if newPaths || statesEveryClass(job.network) {
			job.network = underScheme(job.network, row.scheme)
		}
	}
	// Where some schemes have backup paths, --disjoint is for those.
	protects := func(scheme string) bool { return plan.Scheme(scheme).Protects() }
	if !row.scheme.Protects() && !hasBackups(job.network) && slices.ContainsFunc(f.schemes, protects) {
		row.disjoint = "link"
	}
	return a.makePlan(cmd, &flags, job)
}
