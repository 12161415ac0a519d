package main

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/cmd/simnet/internal/trace"
	"simnet/internal/text/units"
	"simnet/plan"
)

type traceFlags struct {
	source     planSource
	recovery   recoveryFlags
	output     outputFlags
	log        logFlags
	events     string
	period     string
	totalsOnly bool
	anyUnit    bool
}

func (a *app) traceCommand() *cobra.Command {
	var f traceFlags
	cmd := &cobra.Command{
		Use:   "trace (PLAN | NETWORK) [EVENT...]",
		Short: "Replay cuts and repairs, and show who moves where",
		Long: `Replay cuts and repairs on a plan, and show who moves where and who is lost.

An event is "cut NAME", "repair NAME" or "reset". NAME is a link's id or its two
ends (A-B), "group NAME" or "node NAME". Give events as arguments, on standard
input or in a file, one on each line.

A log with times also gives downtime totals. It is the CSV that 'simnet run
--events' writes, or your own outages, as CSV or xlsx, in columns such as
link,start,end.`,
		Example: `  simnet trace plan.json cut B-E cut A-F repair B-E
  simnet trace plan.json "cut node Berlin" --recovery online
  simnet trace plan.json --events outages.csv --period 3y --totals`,
		Annotations: mainFlags(
			"events period totals services as-built recovery on-repair column date-order format output"),
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.trace(cmd, &f, args[0], args[1:]) },
	}
	cmd.Flags().StringVar(&f.events, "events", "", "read events or a log from this `file` (default: standard input)")
	cmd.Flags().StringVar(&f.period, "period", "", "the `time` that a log covers, such as 3y, for yearly figures")
	cmd.Flags().BoolVar(&f.totalsOnly, "totals", false, "print only a log's downtime totals")
	addAnyUnit(cmd, &f.anyUnit)
	f.log.add(cmd)
	f.source.add(cmd)
	f.source.alsoUsed = tableFlagNames(cmd)
	f.recovery.add(cmd)
	f.output.add(cmd)
	return cmd
}

func (a *app) trace(cmd *cobra.Command, f *traceFlags, planPath string, typed []string) error {
	options := trace.Options{Recovery: f.recovery.rules(), AnyUnit: f.anyUnit}
	var err error
	if cmd.Flags().Changed("period") {
		if options.PeriodHours, err = parsePeriod(f.period); err != nil {
			return err
		}
	}
	fromStdin := len(typed) == 0 && (f.events == "" || f.events == "-")
	if fromStdin && slices.Contains(append(f.source.network.inputs(), planPath), "-") {
		return usagef("the plan and the events cannot both come from standard input")
	}
	var log *eventlog.Log
	if len(typed) > 0 {
		if err := refuseFlags(cmd.Flags(), "cannot be used with events as arguments", "events"); err != nil {
			return err
		}
		if log, err = eventlog.FromArgs(typed); err != nil {
			return usageError{err}
		}
	}
	if err := f.source.checkFiles([]string{planPath, f.events}, f.output.path); err != nil {
		return err
	}
	// A bad plan should fail before anyone types events, but the log has first pick of columns and sheets.
	load := sync.OnceValues(func() (subject, error) { return a.loadSubject(cmd, &f.source, planPath) })
	if !slices.ContainsFunc([]string{"column", "sheet", "where", "value"}, cmd.Flags().Changed) {
		if _, err := load(); err != nil {
			return err
		}
	}
	if log == nil {
		var done func()
		if log, done, err = a.openLog(cmd.Context(), &f.log, &f.source.network, cmp.Or(f.events, "-")); err != nil {
			return err
		}
		defer done()
	}
	s, err := load()
	if err == nil && !log.Timed {
		err = refuseFlags(cmd.Flags(), "needs a log with times", "totals", "period", "any-unit",
			"date-order", "time-zone")
	}
	if err == nil && s.fromFile {
		err = f.log.checkFollowed(cmd, log)
	}
	if err != nil {
		return err
	}
	a.progress.begin("replaying the events")
	return a.write(f.output.path, func(w io.Writer) error {
		return printTrace(cmd.Context(), w, f, s.Plan, log, options)
	})
}

func parsePeriod(text string) (float64, error) {
	hours, err := units.ParseHours(text)
	if err != nil {
		return 0, usagef("--period %w", err)
	} else if hours == 0 {
		return 0, usagef("--period must be above zero, such as 3y or 90d")
	}
	return hours, nil
}

func printTrace(
	ctx context.Context, w io.Writer, f *traceFlags, p *plan.Plan, log *eventlog.Log, options trace.Options,
) error {
	buffer := bufio.NewWriter(w)
	if log.Timed {
		w = buffer // typed events are answered at once
	}
	printer := trace.NewText(w)
	switch f.output.format {
	case formatJSON:
		printer = trace.NewJSON(w)
	case formatCSV:
		printer = trace.NewCSV(w)
	}
	if !f.totalsOnly {
		options.OnStep = printer.Step
	}
	totals, err := trace.Replay(ctx, p, log, options)
	if err == nil {
		err = f.log.checkEdits(log)
	}
	if err == nil {
		err = printer.End(totals)
	}
	return cmp.Or(err, buffer.Flush())
}
