package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"simnet/sim"
)

func (a *app) runCommand() *cobra.Command {
	var f simFlags
	cmd := &cobra.Command{
		Use:   "run [NETWORK | PLAN]",
		Short: "Plan a network if needed, simulate its failures and report the downtime",
		Long: `Cut fibres at random for many years, and report the downtime with its confidence
interval. A network is planned first; with no file, the built-in example is.
Services are set against their SLAs. Ctrl-C reports on the years that are done.`,
		Example: `  simnet run --years=1e5
  simnet run links.csv --demands demands.csv --scheme shared --save-plan plan.json
  simnet run links.csv --services services.csv --as-built --any-unit
  simnet run plan.json --sla 99.999% --sla-period month --mttr 12h
  simnet run plan.json --rare --precision 1%`,
		Annotations: mainFlags(
			"services as-built demands scheme years precision rare sla failure-model details html format output"),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.runOne(cmd, &f, cmp.Or(args...))
		},
	}
	f.add(cmd)
	addTop(cmd, &f.top)
	cmd.Flags().BoolVar(&f.details, "details", false, "add the floor, classes, customers, causes and sensitivities")
	return cmd
}

func (a *app) runOne(cmd *cobra.Command, f *simFlags, path string) error {
	opt, err := f.options(cmd)
	if err != nil {
		return err
	}
	if err := cmp.Or(checkTop(cmd, f.top, f.output), f.checkFiles(path)); err != nil {
		return err
	}
	in, err := a.readToSimulate(cmd, f, path, opt)
	if err != nil {
		return err
	}
	p, err := a.planOf(cmd, &f.source, path, in)
	if err != nil {
		return err
	}
	return a.simulate(cmd, f, opt, []sim.NamedPlan{p})
}
