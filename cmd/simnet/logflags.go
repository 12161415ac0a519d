package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/units"
)

// logFlags say how to read an outage log.
type logFlags struct {
	options eventlog.Options
	// ownsEdits says that no network is read, so that --where and --value must be about the log.
	ownsEdits bool
}

func (f *logFlags) add(cmd *cobra.Command) {
	addChoice(cmd.Flags(), &f.options.DateOrder, "date-order", "order in a date such as 03/04/05",
		units.DateOrders()...)
	f.options.DateOrder, cmd.Flags().Lookup("date-order").DefValue = "", "" // the log's dates may settle it
	cmd.Flags().StringVar(&f.options.TimeZone, "time-zone", "",
		"`zone` of times that state none, such as Europe/London")
}

// openLog starts to read the log at path, where "-" is standard input. The caller must call done,
// which closes the file and prints the remarks on it. The log shares the flags for tables with the
// network, which keeps the columns and sheets that are not the log's.
func (a *app) openLog(
	ctx context.Context, f *logFlags, network *networkFlags, path string,
) (log *eventlog.Log, done func(), err error) {
	shared, own := &network.options, &f.options
	own.Columns, own.Sheets = shared.Columns, shared.Sheets
	own.Decimal, own.Encoding = shared.Decimal, shared.Encoding
	if _, err := table.NewSettings(f.options.Decimal, f.options.Columns); err != nil {
		return nil, nil, usageError{err}
	}
	own.Edits = table.Edits{Where: shared.Where, Values: shared.Values, SkipBadRows: shared.SkipBadRows}
	if err := cmp.Or(own.Edits.Validate(), checkZone(own.TimeZone)); err != nil {
		return nil, nil, usageError{err}
	}
	a.progress.begin("reading " + nameOfInput(path))
	var file io.ReadCloser
	if path == "-" {
		file, path = a.eventsOnStdin(ctx), input.Stdin
	} else if file, err = os.Open(path); err != nil {
		return nil, nil, fmt.Errorf("cannot read the log: %w", err)
	}
	log, err = untilStopped(ctx, func() (*eventlog.Log, error) { return own.Open(file, path) })
	if err != nil {
		_ = file.Close()
		return nil, nil, err
	}
	shared.Columns = log.UnusedColumns()
	shared.Sheets = slices.DeleteFunc(slices.Clone(shared.Sheets), log.IsSheet)
	others := log.OtherEdits()
	var unusedNames []string
	network.sharesSites, network.heldNotes = true, &unusedNames
	shared.Where, shared.Values = others.Where, others.Values
	return log, func() {
		_ = file.Close()
		if ctx.Err() != nil { // the log may still be being read
			return
		}
		if !log.UsedAllRenamings() {
			a.remark(unusedNames, nil)
		}
		a.remark(log.Notes, log.Warnings)
	}, nil
}

func checkZone(name string) error {
	_, err := units.ParseZone(name)
	if choices, ambiguous := errors.AsType[units.AmbiguousZoneError](err); ambiguous {
		return fmt.Errorf("--time-zone %s %w; give --time-zone %s",
			name, err, strings.Join(choices, " or --time-zone "))
	} else if err != nil && name != "" {
		return fmt.Errorf("--time-zone %q %w; give one such as Europe/London, UTC or +01:00", name, err)
	}
	return nil
}

// checkEdits is called when the log has been read.
func (f *logFlags) checkEdits(log *eventlog.Log) error { return log.CheckEdits(!f.ownsEdits) }

// checkFollowed refuses the flags for tables that the log has had no use for, where no network is read.
func (f *logFlags) checkFollowed(cmd *cobra.Command, log *eventlog.Log) error {
	typed := func(name string) bool { return isTyped(cmd.Flags(), name) }
	if !slices.ContainsFunc(flagNames(cmd, syntaxGroup), typed) {
		return nil // a project's keys are about its network too
	}
	if !log.Timed {
		return refuseFlags(cmd.Flags(), "needs a log with times", flagNames(cmd, syntaxGroup)...)
	}
	if sheets := f.options.Sheets; len(sheets) > 1 || len(sheets) == 1 && !log.IsSheet(sheets[0]) {
		return usagef("--sheet must name the one sheet of a workbook that holds the log")
	}
	f.ownsEdits = isTyped(cmd.Flags(), "where") || isTyped(cmd.Flags(), "value")
	return log.CheckColumns()
}

// eventsOnStdin prompts at a terminal, and lets Ctrl-C end the wait for a line.
func (a *app) eventsOnStdin(ctx context.Context) io.ReadCloser {
	if a.readsTerminal() {
		a.progress.stop()
		a.notef("type an event on each line, such as 'cut A-B'; end with Ctrl-D")
	}
	r, w := io.Pipe()
	stdin := a.stdin
	go func() {
		_, err := io.Copy(w, stdin)
		w.CloseWithError(err)
	}()
	context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	return r
}
