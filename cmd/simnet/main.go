// Simnet plans optical networks against dual fibre cuts and simulates their downtime.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"simnet/internal/file/atomicfile"
	"simnet/internal/memlimit"
	"simnet/internal/text/flagnames"
	"simnet/internal/text/safetext"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

// An app is one call of the program: its arguments and its streams.
type app struct {
	args   []string
	stdin  io.Reader
	stdout io.Writer
	stderr io.Writer
	// warned holds the warnings given, since a command that makes several plans meets each again.
	warned []string
	// noted holds what readers said of their files, which may offer a flag too.
	noted []string
	// eventLog is the file that --events writes, which is easily taken for an input.
	eventLog string
	// offeredGzip says that a note has offered to compress a large plan.
	offeredGzip bool
	// project is the call's project file, or nil.
	project *projectUse
	// started says that a command's own code was reached: any error before that is the call's.
	started  bool
	progress progress
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first Ctrl-C asks for the best result so far; the second ends the process.
	context.AfterFunc(ctx, stop)
	a := &app{args: os.Args[1:], stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	memlimit.KeepHeapTight()
	atomicfile.Setup(recordFolder(), a.noteCopy)
	a.startProgress()
	os.Exit(a.run(ctx))
}

func (a *app) run(ctx context.Context) int {
	cmd, err := a.rootCommand().ExecuteContextC(ctx)
	a.progress.stop()
	if err == nil {
		a.explainProject(cmd, nil)
		return 0
	}
	a.notef("%v", plainValueError(err))
	a.explainProject(cmd, err)
	if _, wrongCall := errors.AsType[usageError](err); wrongCall || !a.started {
		fmt.Fprintf(a.stderr, "See '%s --help'.\n", cmd.CommandPath())
		return exitUsage
	}
	return exitFailed
}

// notef writes a message to standard error.
func (a *app) notef(format string, args ...any) {
	a.progress.aside(func() bool {
		fmt.Fprintln(a.stderr, "simnet:", safetext.Lines(flagnames.In(fmt.Sprintf(format, args...))))
		return true
	})
}

// warn reports something that the user should know before trusting the result.
func (a *app) warn(message string) {
	if !slices.Contains(a.warned, message) {
		a.warned = append(a.warned, message)
		a.notef("warning: %s", safetext.Line(message))
	}
}

func (a *app) warnAll(messages []string) {
	for _, message := range messages {
		a.warn(message)
	}
}

// remark passes on what a reader says of a file.
func (a *app) remark(notes, warnings []string) {
	a.noted = append(a.noted, notes...)
	for _, note := range notes {
		a.notef("%s", safetext.Line(note))
	}
	a.warnAll(warnings)
}
