package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
	"simnet/reliability"
)

func (a *app) planCommand() *cobra.Command {
	var flags jobFlags
	var output outputFlags
	var planPath string
	var geojson geojsonFlag
	cmd := &cobra.Command{
		Use:   "plan [NETWORK]",
		Short: "Make a plan, and say how far from the best it can be",
		Example: `  simnet plan links.csv --demands demands.csv -o plan.json
  simnet plan polska.txt --unit 100 --scheme shared --method exact --time-limit 5m
  simnet plan --scheme shared --max-downtime 5m -o plan.json
  simnet plan links.csv --services services.csv -o plan.json`,
		Annotations: mainFlags("demands services as-built redesign scheme design disjoint " +
			"wavelengths max-path-km max-downtime time-limit output"),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.checkFiles(args, planPath, string(geojson)); err != nil {
				return err
			}
			job, err := a.loadJob(cmd, &flags, args)
			if err != nil {
				return err
			}
			if err := cmp.Or(a.checkRates(cmd, &flags, job), geojson.check(job.network)); err != nil {
				return err
			}
			var verified *reliability.Analysis
			flags.plan.options.Verified = func(a *reliability.Analysis) { verified = a }
			p, err := a.makePlan(cmd, &flags, job)
			if err != nil {
				return err
			}
			if planPath != "" {
				if err := a.savePlanOrRescue(planPath, p); err != nil {
					return err
				}
			}
			if err := a.writePlanMap(geojson, p); err != nil {
				return err
			}
			a.progress.begin(summarising)
			return a.print(output, report.NewPlan(p, planPath).WithSLAs(p, verified))
		},
	}
	flags.plan.add(cmd)
	flags.add(cmd)
	output.addFormat(cmd)
	geojson.add(cmd, "the links and their channels")
	cmd.Flags().StringVarP(&planPath, "output", "o", "", "write the plan to this `file`; .gz compresses it")
	return cmd
}
