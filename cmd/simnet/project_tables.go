package main

import (
	"context"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/internal/text/flagnames"
	"simnet/internal/text/safetext"
	"simnet/network/netfile"
)

// tableLists gives the options that say how to read tables, by the names of their flags.
func tableLists(o *netfile.Options) map[string]*[]string {
	return map[string]*[]string{"column": &o.Columns, "sheet": &o.Sheets, "where": &o.Where, "value": &o.Values}
}

type inspectFunc func(path string, options netfile.Options) (*netfile.Reading, error)

// forProject adapts a reader to a project, whose lists are about all of its tables, though a call reads
// only some. An item that the reader refuses is left out if it is for one of the others. Any other
// stays an error, since it may be a header that the latest export has renamed.
func (a *app) forProject(cmd *cobra.Command, inspect inspectFunc) inspectFunc {
	if a.project == nil && !isInit(cmd) {
		return inspect
	}
	return func(path string, options netfile.Options) (*netfile.Reading, error) {
		afterLog := options
		if path != "-" {
			a.restoreLists(cmd, &options)
		}
		all := options
		// A log's sheet must go first, since its start and end would pass for the ends of links.
		options.Sheets = slices.DeleteFunc(slices.Clone(afterLog.Sheets), func(sheet string) bool {
			return a.isForLog(cmd, all, "sheet", sheet)
		})
		for {
			reading, err := inspect(path, options)
			if err == nil || path == "-" {
				return reading, err
			}
			name, item := refusedItem(&options, flagnames.In(err.Error()))
			if name == "" {
				return nil, err
			}
			isTaken := !slices.Contains(*tableLists(&afterLog)[name], item)
			if !isTaken && !a.isForOtherTable(cmd, all, name, item) {
				return nil, err
			}
			list := tableLists(&options)[name]
			*list = without(*list, item)
		}
	}
}

// restoreLists gives the network back the items that a log has taken, so that it reads the same in every
// command, even where the log has a column of the same name.
func (a *app) restoreLists(cmd *cobra.Command, options *netfile.Options) {
	for name, list := range tableLists(options) {
		if !isInit(cmd) && cmd.Flags().Changed(name) && !isTyped(cmd.Flags(), name) {
			*list = a.project.Key(name).Values
		}
	}
}

// refusedItem finds the item of a list that an error is about.
func refusedItem(options *netfile.Options, message string) (name, item string) {
	for name, list := range tableLists(options) {
		for _, item := range *list {
			isSheet := name == "sheet" && strings.Contains(message, "sheet called "+strconv.Quote(item))
			if isSheet || strings.HasPrefix(message, "--"+name+" "+safetext.ShellWord(item)+" ") {
				return name, item
			}
		}
	}
	return "", ""
}

// isKeptList reports whether a list is a project's. One that is typed is about this call's tables alone.
func isKeptList(cmd *cobra.Command, name string) bool {
	return isInit(cmd) || !isTyped(cmd.Flags(), name)
}

func (a *app) isForOtherTable(cmd *cobra.Command, options netfile.Options, name, item string) bool {
	if !isKeptList(cmd, name) {
		return false
	}
	// These tables may also be typed beside a project that only says how to read them.
	kind, _, _ := strings.Cut(strings.ToLower(item), ".")
	isNamed := slices.Contains([]string{"log", "tickets", "windows", "candidates"}, kind)
	if isNamed || a.isForLog(cmd, options, name, item) {
		return true
	}
	for _, traffic := range []string{"services", "demands", "clients"} {
		if !isInit(cmd) && a.project.Key(traffic) != nil && !cmd.Flags().Changed(traffic) {
			a.notef("%s is not read, so %s %s is left out",
				a.project.Key(traffic).Values[0], name, safetext.ShellWord(item))
			return true
		}
	}
	return false
}

// isForLog reports whether an item of a list is about the project's tickets or windows.
func (a *app) isForLog(cmd *cobra.Command, options netfile.Options, name, item string) bool {
	return isKeptList(cmd, name) && slices.ContainsFunc([]string{"events", "windows"}, func(log string) bool {
		var path string
		if isInit(cmd) {
			path, _ = cmd.Flags().GetString(log)
		} else if key := a.project.Key(log); key != nil {
			path = key.Values[0]
		}
		use := map[string]eventlog.Use{"events": eventlog.Fit, "windows": eventlog.Calendar}[log]
		return path != "" && path != "-" && !slices.Contains(leftByLog(cmd.Context(), path, use, options, name), item)
	})
}

// leftByLog returns the items of a list that are not about a log. One that cannot be opened leaves them all.
func leftByLog(ctx context.Context, path string, use eventlog.Use, options netfile.Options, name string) []string {
	quiet := app{stderr: io.Discard}
	left := networkFlags{options: options}
	if _, done, err := quiet.openLog(ctx, &logFlags{options: eventlog.Options{Use: use}}, &left, path); err == nil {
		done()
	}
	return *tableLists(&left.options)[name]
}
