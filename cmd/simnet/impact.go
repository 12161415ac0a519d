package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/cmd/simnet/internal/report"
	"simnet/cmd/simnet/internal/worknames"
	"simnet/plan"
	"simnet/reliability/impact"
)

type impactFlags struct {
	stateFlags
	log     logFlags
	length  hoursValue
	windows string
}

func (a *app) impactCommand() *cobra.Command {
	var f impactFlags
	cmd := &cobra.Command{
		Use:   "impact (PLAN | NETWORK) (NAME... --for TIME | --windows FILE)",
		Short: "Show who is down or at risk during planned work",
		Long: `Take links, risk groups or nodes out for some hours, and show which services are
down, which move, and which are one failure from an outage, each with its chance
of an outage in that time.

NAME is a link's id or its two ends (A-B), "group NAME" or "node NAME".

With a table of maintenance windows, in columns such as ticket,link,start,end,
find the windows that are safe alone and not together.`,
		Example: `  simnet impact plan.json Leeds-York --for 6h
  simnet impact plan.json "node York" Leeds-Newcastle --for 2d --format csv
  simnet impact plan.json --windows changes.xlsx`,
		Annotations: mainFlags(
			"for windows services as-built max-path-km failure-model mttr date-order time-zone top format output"),
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("windows") {
				return a.impactOfWindows(cmd, &f, args[0], args[1:])
			}
			return a.impactOfWork(cmd, &f, args[0], args[1:])
		},
	}
	cmd.Flags().Var(&f.length, "for", "how long the work lasts, such as 6h")
	cmd.Flags().StringVar(&f.windows, "windows", "", "check the maintenance windows in this `file` against each other")
	f.log.add(cmd)
	f.add(cmd)
	return cmd
}

func (a *app) impactOfWork(cmd *cobra.Command, f *impactFlags, path string, names []string) error {
	switch {
	case len(names) == 0:
		return usagef("name what is taken out, such as A-B or 'node A', or give --windows")
	case f.length == 0:
		return usagef("say how long the work lasts, such as --for 6h")
	case f.source.jobs < 0:
		return usagef("--jobs must not be negative")
	}
	if err := refuseFlags(cmd.Flags(), "is for --windows", "date-order", "time-zone"); err != nil {
		return err
	}
	f.source.alsoUsed = append(f.source.alsoUsed, "jobs")
	s, err := a.loadForStates(cmd, &f.stateFlags, path)
	if err != nil {
		return err
	}
	directory, err := worknames.NewDirectory(s.Plan.Network, s.model)
	if err != nil {
		return err
	}
	work, err := directory.Named(names)
	if err != nil {
		return err
	}
	result, err := impact.Of(cmd.Context(), s.Plan, work, impact.Options{
		Hours: float64(f.length), Model: s.model, Recovery: f.recovery.rules(), Jobs: f.source.jobs,
		Progress: a.progress.track("trying further failures"),
	})
	if err != nil {
		return err
	}
	return a.print(f.output, report.Impact{Result: result, Top: f.top})
}

func (a *app) impactOfWindows(cmd *cobra.Command, f *impactFlags, path string, names []string) error {
	switch {
	case len(names) > 0:
		return usagef("--windows says what is taken out; leave out %s", strings.Join(names, " "))
	case f.windows == "" || f.windows == "-" && path == "-":
		return usagef("--windows needs a file of its own")
	}
	if err := refuseFlags(cmd.Flags(), "is for the chances in one window, and not for --windows", "for"); err != nil {
		return err
	}
	windows, p, err := a.readWindows(cmd, f, path)
	if err != nil {
		return err
	}
	a.progress.begin("checking the windows")
	calendar, err := impact.Check(cmd.Context(), p, windows, impact.CheckOptions{Recovery: f.recovery.rules()})
	if err != nil {
		return err
	}
	return a.print(f.output, report.Calendar{Calendar: calendar, Top: f.top})
}

func (a *app) readWindows(cmd *cobra.Command, f *impactFlags, path string) ([]impact.Window, *plan.Plan, error) {
	f.log.options.Use = eventlog.Calendar
	log, done, err := a.openLog(cmd.Context(), &f.log, &f.source.network, f.windows)
	if errors.Is(err, eventlog.ErrEmpty) || err == nil && !log.Timed {
		err = fmt.Errorf("%s holds no windows; give a table with columns such as ticket,link,start,end", f.windows)
	}
	if err != nil {
		return nil, nil, err
	}
	defer done()
	// Windows need no rates, but the failure model may still name risk groups.
	f.source.alsoUsed = append(tableFlagNames(cmd), "failure-model")
	s, err := a.loadForStates(cmd, &f.stateFlags, path, f.windows)
	if err == nil && s.fromFile {
		err = f.log.checkFollowed(cmd, log)
	}
	if err != nil {
		return nil, nil, err
	}
	directory, err := worknames.NewDirectory(s.Plan.Network, s.model)
	if err != nil {
		return nil, nil, err
	}
	windows, err := untilStopped(cmd.Context(), func() ([]impact.Window, error) { return directory.Windows(log) })
	if err != nil {
		return nil, nil, err
	}
	return windows, s.Plan, f.log.checkEdits(log)
}
