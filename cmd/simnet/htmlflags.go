package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/htmlreport"
	"simnet/internal/file/atomicfile"
	"simnet/sim"
)

// pageGrace is how long the audit and the replay of cuts may go on after Ctrl-C.
const pageGrace = 1500 * time.Millisecond

// htmlFlags ask for a simulation's report as a page, and for its plots as files.
type htmlFlags struct {
	page, plots string
}

func (f *htmlFlags) add(cmd *cobra.Command) {
	flags := newFlagSet()
	flags.StringVar(&f.page, "html", "", "also write the report to this `file`, as one page with a map and plots")
	flags.StringVar(&f.plots, "svg", "", "also write the map and each plot into this `folder` as SVG")
	outputGroup.add(cmd, flags)
	cobra.CheckErr(cmd.MarkFlagDirname("svg"))
}

func (f *htmlFlags) wanted() bool { return f.page != "" || f.plots != "" }

func (f *htmlFlags) check(cmd *cobra.Command) error {
	for _, name := range []string{"html", "svg"} {
		flag := cmd.Flags().Lookup(name)
		if flag.Changed && (flag.Value.String() == "" || flag.Value.String()[0] == '-') {
			return usagef("--%s needs a path to write to, not %q", name, flag.Value)
		}
	}
	if f.plots == "" {
		return nil
	}
	if err := atomicfile.ProbeFolder(f.plots); err != nil {
		return fmt.Errorf("--svg: %w", err)
	}
	return nil
}

// outputs returns the paths that no other file of the call may have.
func (f *htmlFlags) outputs() []string {
	if f.plots == "" {
		return []string{f.page}
	}
	// Folders are made as needed, so the outermost one that is missing stands for the plots.
	first := filepath.Join(f.plots, "links-down.svg")
	for parent := filepath.Dir(first); parent != first; parent = filepath.Dir(first) {
		if _, err := os.Stat(parent); err == nil {
			break
		}
		first = parent
	}
	return []string{f.page, first}
}

func (a *app) writeHTML(ctx context.Context, f htmlFlags, result *sim.Result) error {
	if !f.wanted() {
		return nil
	}
	// An interrupted run still gets its whole page, if that is quick.
	work, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() {
		select {
		case <-work.Done():
		case <-time.After(pageGrace):
			a.notef("stopping, but still writing the page and its plots; Ctrl-C twice gives them up")
			cancel()
		}
	})()
	page, err := htmlreport.Report{
		Result: result, Command: append([]string{"simnet"}, a.args...), Version: version,
		Progress: a.progress.track("writing the page"),
	}.Page(work)
	if err != nil {
		return err
	}
	if f.page != "" {
		var notes []string
		err := atomicfile.Write(f.page, func(w io.Writer) (err error) {
			notes, err = page.WriteHTML(work, w)
			return err
		})
		if err != nil {
			return err
		}
		for _, note := range notes {
			a.warn(f.page + ", plan " + note)
		}
	}
	if f.plots == "" {
		return nil
	}
	a.progress.begin("drawing the plots")
	return writePlots(f.plots, page.Figures())
}

func writePlots(folder string, figures []htmlreport.Figure) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, figure := range figures {
		err := atomicfile.Write(filepath.Join(folder, figure.File), func(w io.Writer) error {
			_, err := io.WriteString(w, string(figure.SVG)+"\n")
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
