package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"simnet/plan/optimize"
)

// summarising is the step of a report that gives a plan's loss.
const summarising = "replaying every pair of failures, to count the loss"

// readsTerminal reports whether standard input is typed.
func (a *app) readsTerminal() bool {
	file, ok := a.stdin.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// startProgress shows progress on standard error, unless the user is about to type an input.
func (a *app) startProgress() {
	if a.readsTerminal() && slices.Contains(a.args, "-") {
		return
	}
	var columns func() int
	if screen, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(screen.Fd())) {
		columns = func() int {
			width, _, _ := term.GetSize(int(screen.Fd())) // 0 stands for the usual width
			return max(width, 0)
		}
	}
	a.progress.start(a.stderr, columns)
}

// results returns standard output. Where that may reach the terminal, progress gives way to it.
func (a *app) results() io.Writer {
	if file, ok := a.stdout.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return a.stdout
		}
	}
	if a.progress.columns == nil {
		return a.stdout
	}
	return asideWriter{a.stdout, &a.progress}
}

type asideWriter struct {
	to       io.Writer
	progress *progress
}

func (w asideWriter) Write(text []byte) (n int, err error) {
	w.progress.aside(func() bool {
		n, err = w.to.Write(text)
		return n == 0 || text[n-1] == '\n'
	})
	return n, err
}

// watch sends a planner's progress and warnings to standard error.
func (a *app) watch(opt *optimize.Options) {
	a.progress.begin("preparing to plan")
	opt.Warn = func(message string) {
		if strings.HasPrefix(message, "stopping (") {
			message += "; Ctrl-C twice gives the plan up"
		}
		a.warn(message)
	}
	opt.Progress = func(p optimize.Progress) {
		detail := ""
		if p.Found {
			detail = fmt.Sprintf("loss %.6g, cost %.6g", p.Loss, p.Cost)
		}
		if p.Found && p.Gap < 10 {
			detail += fmt.Sprintf(", gap %.1f%%", 100*max(p.Gap, 0))
		}
		a.progress.report(p.Stage, detail, p.Done)
	}
}
