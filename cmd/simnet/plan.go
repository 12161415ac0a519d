package main

import (
	"slices"

	"github.com/spf13/cobra"

	"simnet/internal/atomicfile"
	"simnet/internal/report"
	"simnet/plan/optimize"
)

// jobFlags are what a command needs that plans a network from its file.
type jobFlags struct {
	network  networkFlags
	plan     planFlags
	failures failureFlags
	seed     uint64
	jobs     int
}

func (f *jobFlags) add(cmd *cobra.Command) {
	f.network.add(cmd)
	f.failures.add(cmd)
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "`number` that fixes every random choice")
	cmd.Flags().IntVar(&f.jobs, "jobs", 0, "`cores` to use; the result is the same for any (default: all)")
}

// loadJob reads the network, and gives it the failure model's shared risks.
func (a *app) loadJob(cmd *cobra.Command, f *jobFlags, args []string) (planJob, error) {
	model, err := f.failures.model(cmd)
	if err != nil {
		return planJob{}, err
	}
	n, err := a.loadNetwork(cmd, &f.network, firstOrNone(args))
	if err != nil {
		return planJob{}, err
	}
	a.warnOfOwnRates(cmd, n)
	return planJob{n, f.plan.scheme, model, f.seed, f.jobs}, model.AddGroups(n)
}

func firstOrNone(args []string) string {
	if len(args) == 0 {
		return ""
	}
	return args[0]
}

func (a *app) planCommand() *cobra.Command {
	var flags jobFlags
	var output outputFlags
	var planPath string
	cmd := &cobra.Command{
		Use:   "plan [NETWORK]",
		Short: "Make a plan, and say how far from the best it can be",
		Example: `  simnet plan links.csv --demands demands.csv -o plan.json
  simnet plan polska.txt --unit 100 --scheme shared --method exact --time-limit 5m
  simnet plan --scheme shared --max-downtime 5m -o plan.json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if flags.plan.options.Objective != optimize.Downtime && !cmd.Flags().Changed("max-downtime") {
				// The file may also hold shared risks, which every objective respects.
				rates := slices.DeleteFunc(flags.failures.names(), func(name string) bool { return name == "failure-model" })
				if err := refuseFlags(cmd.Flags(), "changes a plan only under --objective downtime or --max-downtime", rates...); err != nil {
					return err
				}
			}
			if err := probe(planPath); err != nil {
				return err
			}
			job, err := a.loadJob(cmd, &flags, args)
			if err != nil {
				return err
			}
			p, err := a.makePlan(cmd, &flags.plan, job)
			if err != nil {
				return err
			}
			if planPath != "" {
				err = atomicfile.Write(planPath, p.Write)
			}
			if err != nil {
				return err
			}
			return a.print(output, report.NewPlan(p, planPath))
		},
	}
	flags.plan.add(cmd)
	flags.add(cmd)
	output.addFormat(cmd)
	cmd.Flags().StringVarP(&planPath, "output", "o", "", "write the plan to this `file`")
	return cmd
}
