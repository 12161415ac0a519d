package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/cmd/simnet/internal/report"
	"simnet/internal/text/safetext"
	"simnet/internal/text/units"
	"simnet/network"
	"simnet/reliability/fit"
)

type fitFlags struct {
	network                              networkFlags
	log                                  logFlags
	output                               outputFlags
	events, period, until, window, model string
}

func (a *app) fitCommand() *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit [NETWORK] --events LOG --period TIME",
		Short: "Estimate cut rates and repair times from outage tickets",
		Long: `Estimate a failure model from your outage tickets: the cut rate, each link's rate,
the repair time and its distribution, and the links that fail together.

The log is CSV or xlsx, with columns such as link,start,end. Planned work is left
out, duplicates are merged, and a ticket with no end counts as still open.
Give the model to run, compare or analyze with --failure-model.`,
		Example: `  simnet fit links.csv --events tickets.csv --period 3y -o model.toml
  simnet run links.csv --demands demands.csv --failure-model model.toml`,
		Annotations: mainFlags(
			"events period until together planned date-order time-zone column where sheet format output"),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.fit(cmd, &f, cmp.Or(args...)) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.events, "events", "", "read the outage tickets from this `file`")
	flags.StringVar(&f.period, "period", "", "the `time` that the log covers, such as 3y")
	flags.StringVar(&f.until, "until", "", "`date` at which the log ends (default: its last time)")
	flags.StringVar(&f.window, "together", "", "cuts within this `time` may be one (default: 15m or 2h)")
	flags.StringArrayVar(&f.log.options.Planned, "planned", nil, "a further `type` or cause that means planned work")
	f.log.add(cmd)
	flags.StringVarP(&f.model, "output", "o", "", "write the failure model to this `file`")
	f.output.addFormat(cmd)
	f.network.add(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("events"))
	return cmd
}

func (a *app) fit(cmd *cobra.Command, f *fitFlags, path string) error {
	var opt fit.Options
	var err error
	if cmd.Flags().Changed("together") {
		opt.TogetherHours, err = units.ParseHours(f.window)
		if err != nil || opt.TogetherHours == 0 || opt.TogetherHours > 7*24 {
			return usagef("--together must be a time above zero and up to a week, such as 15m or 2h")
		}
	}
	if cmd.Flags().Changed("period") {
		if opt.PeriodHours, err = parsePeriod(f.period); err != nil {
			return err
		}
	}
	if f.events == "-" && slices.Contains(append(f.network.inputs(), path), "-") {
		return usagef("the network and the tickets cannot both come from standard input")
	}
	if err := checkOutputs(append(f.network.inputs(), path, f.events), f.model); err != nil {
		return err
	}
	n, tickets, err := a.readTickets(cmd, f, path, &opt)
	if err != nil {
		return err
	}
	if opt.PeriodHours == 0 {
		return usagef("give --period, the time that the log covers, such as 3y: " +
			"the tickets do not show the quiet time before and after them")
	}
	a.progress.begin("fitting")
	result, err := untilStopped(cmd.Context(), func() (*fit.Result, error) { return fit.Fit(n, tickets, opt) })
	if err != nil {
		return err
	}
	a.warnAll(result.Warnings)
	if f.model != "" {
		if err := a.write(f.model, result.WriteModel); err != nil {
			return err
		}
		a.notef("wrote %s; use it with --failure-model %[1]s", safetext.ShellWord(f.model))
	}
	return a.print(f.output, report.Fit{Result: result})
}

// readTickets fills in the period if the log states it. The network comes with any groups that only the log knows.
func (a *app) readTickets(
	cmd *cobra.Command, f *fitFlags, path string, into *fit.Options,
) (*network.Network, []fit.Ticket, error) {
	f.log.options.Use = eventlog.Fit
	log, done, err := a.openLog(cmd.Context(), &f.log, &f.network, f.events)
	empty := errors.Is(err, eventlog.ErrEmpty)
	switch {
	case empty:
		a.warn(f.events + " is empty")
	case err != nil:
		return nil, nil, err
	default:
		defer done()
	}
	reading, err := a.inspectNetwork(cmd, &f.network, path)
	if err != nil {
		return nil, nil, err
	} else if empty {
		return reading.Network, nil, nil
	}
	log.Know(reading.Network, "network")
	a.progress.begin("reading the tickets")
	tickets, err := untilStopped(cmd.Context(), log.Tickets)
	if err == nil {
		err = f.log.checkEdits(log)
	}
	if err != nil {
		return nil, nil, err
	}
	into.PeriodHours = cmp.Or(into.PeriodHours, log.WatchedHours)
	if log.WatchedHours > 0 && into.PeriodHours < log.WatchedHours*(1-1e-9) {
		return nil, nil, fmt.Errorf("the log's resets span %.6g hours, more than the period; leave --period out",
			log.WatchedHours)
	}
	if cmd.Flags().Changed("until") {
		if err := log.EndAt(f.until, tickets); err != nil {
			return nil, nil, usageError{err}
		}
	}
	n := *reading.Network
	found, err := untilStopped(cmd.Context(), func() ([]fit.Ticket, error) { return log.ForFit(&n, tickets) })
	return &n, found, err
}
