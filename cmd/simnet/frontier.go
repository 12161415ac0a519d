package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/file/atomicfile"
	"simnet/plan/optimize"
	"simnet/sim"
)

type frontierFlags struct {
	exploreFlags
	points int
	plot   string
}

func (a *app) frontierCommand() *cobra.Command {
	var f frontierFlags
	cmd := &cobra.Command{
		Use:   "frontier [NETWORK]",
		Short: "Show what each step in capacity buys in downtime",
		Long: `Plan from the single design to the full dual design under rising budgets, and
simulate all the plans on one failure history.`,
		Example: `  simnet frontier
  simnet frontier links.csv --scheme shared --plot frontier.svg --save-plans plans`,
		Annotations: mainFlags(
			"demands services scheme objective points years failure-model plot save-plans format output"),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.frontier(cmd, &f, args) },
	}
	f.add(cmd, optimize.Downtime, optimize.Loss)
	cmd.Flags().IntVar(&f.points, "points", 8, "`number` of plans, both ends included")
	cmd.Flags().StringVar(&f.plot, "plot", "", "draw downtime against capacity in this SVG `file`")
	return cmd
}

func (a *app) frontier(cmd *cobra.Command, f *frontierFlags, args []string) error {
	const mostPoints = 100
	if f.points < 2 || f.points > mostPoints {
		return usagef("--points must be from 2 to %d", mostPoints)
	}
	if err := f.checkFiles(args, f.output.path, f.plot); err != nil {
		return err
	}
	e, err := a.prepare(cmd, &f.exploreFlags, args)
	if err != nil {
		return err
	}
	a.watch(&e.planning)
	plans, err := optimize.Frontier(cmd.Context(), e.network, f.points, e.planning)
	if err != nil {
		return err
	}
	named := make([]sim.NamedPlan, len(plans))
	for i, p := range plans {
		named[i] = sim.NamedPlan{Name: fmt.Sprint("budget-", p.Origin.MaxCapacity), Plan: p}
		if p.Origin.MaxCapacity == 0 {
			named[i].Name = string(p.Design)
		}
	}
	result, err := a.simulateTogether(cmd.Context(), e, named)
	if err != nil {
		return err
	}
	frontier := report.NewFrontier(result)
	for i, point := range frontier.Points {
		if frontier.Points[i].File, err = a.saveInto(f.saveTo, point.Name, point.Plan); err != nil {
			return err
		}
	}
	if f.plot != "" {
		if err := atomicfile.Write(f.plot, frontier.Chart().WriteSVG); err != nil {
			return err
		}
	}
	return a.print(f.output, frontier)
}
