package main

import (
	"io"

	"github.com/spf13/cobra"

	"simnet/plan/optimize"
)

func (a *app) exportCommand() *cobra.Command {
	var flags jobFlags
	var path string
	cmd := &cobra.Command{
		Use:   "export [NETWORK]",
		Short: "Write the paper's MILP as MPS, for Gurobi, CPLEX or any other solver",
		Example: `  simnet export links.csv --scheme shared --paths paper --wavelengths 32 -o model.mps
  gurobi_cl MIPGap=0 model.mps`,
		Annotations: mainFlags("demands scheme design paths disjoint wavelengths max-path-km failure-model output"),
		Args:        cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.checkFiles(args, path); err != nil {
				return err
			}
			job, err := a.loadJob(cmd, &flags, args)
			if err != nil {
				return err
			}
			opt, err := flags.optionsFor(cmd, job)
			if err != nil {
				return err
			}
			a.warnIfNoGroups(cmd, &flags, job)
			if clients := job.network.Clients; clients != nil && !clients.Packed {
				a.warn("the clients are left out: the model is that of the services")
			}
			a.watch(&opt)
			opt.Warn = a.warn // there is no plan to give up
			return a.write(path, func(w io.Writer) error { return optimize.Export(cmd.Context(), w, job.network, opt) })
		},
	}
	flags.network.add(cmd)
	flags.plan.addModel(cmd)
	flags.plan.addDesign(cmd)
	cmd.Flags().StringVar(&flags.failures.path, "failure-model", "", "take shared risks from this TOML `file`")
	cmd.Flags().StringVarP(&path, "output", "o", "", "write the model to this `file` instead of standard output")
	return cmd
}
