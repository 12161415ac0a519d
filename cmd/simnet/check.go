package main

import (
	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
)

func (a *app) checkCommand() *cobra.Command {
	var source planSource
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "check (PLAN | NETWORK)",
		Short: "Verify a plan with none of the planners' code",
		Long: `Verify a plan file: every route, every single and ordered dual failure, every
capacity, and the figures that it states. The first fault is reported with its
line, and the exit status is then 1. A network is planned first.`,
		Example:     "  simnet check plan.json\n  simnet check plan.json --format json",
		Annotations: mainFlags("services as-built demands scheme max-path-km format output"),
		Args:        cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := source.checkFiles(args, output.path); err != nil {
				return err
			}
			p, err := a.loadSubject(cmd, &source, args[0])
			if err != nil {
				return err
			}
			a.progress.begin(summarising)
			summarise := func() (printable, error) { return report.NewCheck(p.Plan), nil }
			result, err := untilStopped(cmd.Context(), summarise)
			if err != nil {
				return err
			}
			return a.print(output, result)
		},
	}
	source.add(cmd)
	output.add(cmd)
	return cmd
}
