package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simnet/sim"
)

type compareFlags struct {
	simFlags
	schemes        []string
	baseline       string
	withConversion bool
}

func (a *app) compareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare [NETWORK | PLAN PLAN...]",
		Short: "Simulate several plans, or all four schemes, on the same failure history",
		Long: `Simulate several plans on the same cuts and repairs, and report each one's
downtime and its paired difference from a baseline. A network is planned under
each scheme first; with no file, the built-in example is. Plans that carry
clients are ranked by the downtime of those.

With --as-built, the services as they are routed today stand beside a redesign:
the same classes of protection, on routes that simnet chooses. With --redesign,
the given paths are dropped, and each scheme is tried for all services alike.

With --with-conversion, a transparent network stands beside the same network
with a wavelength converter at every node.`,
		Example: `  simnet compare
  simnet compare links.csv --demands demands.csv --baseline shared --rare
  simnet compare links.csv --services services.csv --as-built
  simnet compare links.csv --demands demands.csv --transparent --with-conversion
  simnet compare today.json upgrade.json --sla 99.999% --format csv`,
		Annotations: mainFlags(
			"services as-built redesign demands schemes baseline years rare sla failure-model html format output"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.compare(cmd, &f, args) },
	}
	f.add(cmd)
	withholdFor(cmd, "scheme", "is for one plan; choose what to compare with --schemes, such as dedicated,shared")
	withhold(cmd, "save-plan")
	flags := newFlagSet()
	flags.StringSliceVar(&f.schemes, "schemes", comparedSchemes, "`list` of the schemes to plan a network under")
	flags.BoolVar(&f.withConversion, "with-conversion", false,
		"set a transparent plan beside the same with conversion")
	planningGroup.add(cmd, flags)
	cmd.Flags().StringVar(&f.baseline, "baseline", "",
		"`name` or file of the plan that the others are set against (default: the first)")
	return cmd
}

func (a *app) compare(cmd *cobra.Command, f *compareFlags, paths []string) error {
	opt, err := f.options(cmd)
	if err != nil {
		return err
	}
	if err := cmp.Or(f.checkFiles(paths...), f.checkSchemes()); err != nil {
		return err
	}
	if len(paths) <= 1 {
		return a.compareSchemes(cmd, f, opt, cmp.Or(paths...))
	}
	var plans []sim.NamedPlan
	f.source.plansOnly = true
	names := planNames(paths)
	for i, name := range names {
		in, err := a.readToSimulate(cmd, &f.simFlags, paths[i], opt)
		if err != nil {
			return err
		}
		plans = append(plans, sim.NamedPlan{Name: name, Plan: in.saved})
	}
	first := slices.Index(paths, f.baseline)
	if first < 0 {
		if first, err = f.findBaseline(names); err != nil {
			return err
		}
	}
	a.warnOfSamePlans(plans)
	return a.simulate(cmd, &f.simFlags, opt, toFront(plans, first))
}

func (f *compareFlags) findBaseline(names []string) (int, error) {
	if f.baseline == "" {
		return 0, nil
	}
	if i := slices.Index(names, f.baseline); i >= 0 {
		return i, nil
	}
	return 0, usagef("--baseline %q is not among those compared; use one of %s", f.baseline, strings.Join(names, ", "))
}

func toFront(plans []sim.NamedPlan, i int) []sim.NamedPlan {
	return slices.Concat(plans[i:i+1], plans[:i], plans[i+1:])
}

// planNames tells files of one name apart by their paths, and else by their places.
func planNames(paths []string) []string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = planName(path)
		if slices.ContainsFunc(paths, func(other string) bool { return other != path && planName(other) == names[i] }) {
			names[i] = path
		}
		if slices.Contains(names[:i], names[i]) {
			names[i] = fmt.Sprintf("%s #%d", names[i], i+1)
		}
	}
	return names
}
