package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/file/atomicfile"
	"simnet/reliability"
)

type analyzeFlags struct {
	source    planSource
	recovery  recoveryFlags
	output    outputFlags
	options   reliability.AnalyzeOptions
	tolerance shareValue
	top       int
	plot      string
}

func (a *app) analyzeCommand() *cobra.Command {
	f := analyzeFlags{tolerance: reliability.DefaultTolerance}
	cmd := &cobra.Command{
		Use:   "analyze (PLAN | NETWORK)",
		Short: "Bound a plan's downtime exactly, by enumerating failures",
		Long: `Replay the sets of failures in every order, the most probable first, and weight
each by its share of the time. The bounds are certain, and allow for the states
left out. Where they stay wide, a sample of those states gives an estimate too.
The report also holds each service against its SLA, and gives the floor that no
plan avoids and how the downtime moves with each input.`,
		Example: `  simnet analyze plan.json
  simnet analyze links.csv --services services.csv --as-built
  simnet analyze plan.json --depth 3 --mttr 12h --format json
  simnet analyze plan.json --failure-model model.toml --plot tornado.svg`,
		Aliases: []string{"analyse"},
		Annotations: mainFlags(
			"services as-built demands scheme failure-model mttr depth tolerance any-unit plot format output"),
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.analyze(cmd, &f, args[0]) },
	}
	flags := cmd.Flags()
	flags.IntVar(&f.options.Depth, "depth", 0, "bound by all states of up to this `number` of failures, and no others")
	flags.Var(&f.tolerance, "tolerance", "stop once the states left out can add at most this much downtime")
	flags.IntVar(&f.options.MaxStates, "max-states", reliability.DefaultMaxStates,
		"stop after about this `number` of ordered states")
	cmd.MarkFlagsMutuallyExclusive("depth", "tolerance")
	cmd.MarkFlagsMutuallyExclusive("depth", "max-states")
	flags.StringVar(&f.plot, "plot", "", "draw how the downtime moves with each input in this SVG `file`")
	addAnyUnit(cmd, &f.options.AnyUnit)
	addTop(cmd, &f.top)
	f.source.add(cmd)
	f.source.alsoUsed = append(flagNames(cmd, failureGroup), "jobs", "seed")
	f.recovery.add(cmd)
	f.output.add(cmd)
	return cmd
}

func (a *app) analyze(cmd *cobra.Command, f *analyzeFlags, path string) error {
	model, err := f.source.failures.model(cmd)
	if err != nil {
		return err
	}
	opt := f.options
	opt.Tolerance, opt.Recovery = float64(f.tolerance), f.recovery.rules()
	opt.Jobs = f.source.jobs
	opt.Sensitivity, opt.Sample, opt.Seed = true, true, f.source.seed
	if !cmd.Flags().Changed("max-states") {
		opt.MaxStates = 0 // which may also stop short of the default
	}
	if err := opt.Validate(model); err != nil {
		return usageError{err}
	}
	if err := cmp.Or(
		aboveZero(cmd, "depth", "tolerance", "max-states"),
		checkTop(cmd, f.top, f.output),
		f.source.checkFiles([]string{path}, f.output.path, f.plot),
	); err != nil {
		return err
	}
	p, err := a.loadSubjectUnder(cmd, &f.source, path, model)
	if err != nil {
		return err
	}
	a.warnOfOtherModel(p.Name, p.Plan, model)
	opt.SampleProgress = a.progress.track("sampling the states left out")
	opt.Progress = a.progress.track("enumerating")
	analysis, err := reliability.Analyze(cmd.Context(), p.Plan, model, opt)
	if err != nil {
		return err
	}
	a.warnAll(analysis.Warnings)
	isSampled := analysis.Sampled != nil || analysis.ClientTotals != nil && analysis.ClientTotals.Sampled != nil
	if p.fromFile && !isSampled && isTyped(cmd.Flags(), "seed") {
		a.warn("--seed changed nothing, since no states were sampled")
	}
	a.progress.begin(summarising)
	result := report.NewAnalysis(p.Name, p.Plan, analysis, f.top)
	if err := a.print(f.output, result); err != nil || f.plot == "" {
		return err
	}
	if len(analysis.Sensitivities) == 0 {
		return fmt.Errorf("%s was not drawn, since no state that was replayed loses a unit; "+
			"raise --depth or --max-states", f.plot)
	}
	return atomicfile.Write(f.plot, result.Chart().WriteSVG)
}
