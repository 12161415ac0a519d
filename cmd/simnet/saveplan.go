package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"simnet/internal/file/atomicfile"
	"simnet/internal/file/gzipfile"
	"simnet/internal/memlimit"
	"simnet/internal/planname"
	"simnet/internal/text/safetext"
	"simnet/plan"
	"simnet/sim"
)

// largePlanBytes is the size from which a plain plan file gets the offer of a compressed one.
const largePlanBytes = 100e6

// savePlan is the one place where a command writes a plan. Ctrl-C does not stop it, since the plan would be lost.
func (a *app) savePlan(path string, p *plan.Plan) error {
	a.progress.begin("checking the plan")
	defer a.progress.end()
	tracked := trackedWriter{name: path, progress: &a.progress}
	err := atomicfile.Write(path, func(w io.Writer) error {
		tracked.to = w
		return p.Write(&tracked)
	})
	if err == nil && tracked.written >= largePlanBytes && !gzipfile.Named(path) && !a.offeredGzip {
		a.offeredGzip = true
		a.notef("%s takes %s; a name that ends in .gz gives a compressed plan, which every command opens",
			safetext.Line(path), memlimit.Size(tracked.written))
	}
	return err
}

// A trackedWriter shows how much of a plan's text is written.
type trackedWriter struct {
	to       io.Writer
	name     string
	progress *progress
	written  float64
}

func (w *trackedWriter) Write(p []byte) (int, error) {
	w.written += float64(len(p))
	w.progress.report("writing "+w.name, memlimit.Size(w.written)+" of text", 0)
	return w.to.Write(p)
}

// planExtension is that of a plan's file which simnet names: compressed, if the name that the user gave asks for it.
func planExtension(given string) string {
	if gzipfile.Named(given) {
		return ".json" + gzipfile.Extension
	}
	return ".json"
}

// saveInto writes a plan into a folder, if there is one, and returns its path.
func (a *app) saveInto(folder, name string, p *plan.Plan) (string, error) {
	if folder == "" {
		return "", nil
	}
	path := filepath.Join(folder, name+planExtension(folder))
	return path, a.savePlan(path, p)
}

// rescue saves a plan under a name that is not taken, in the current folder or else a temporary one.
func (a *app) rescue(p *plan.Plan, extension string) (path string, err error) {
	for _, folder := range []string{".", os.TempDir()} {
		for number := 1; ; number++ {
			path = filepath.Join(folder, fmt.Sprintf("interrupted-%s-%d%s", planname.Of(p), number, extension))
			var file *os.File
			if file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err == nil {
				return path, errors.Join(file.Close(), a.savePlan(path, p))
			}
			if !errors.Is(err, fs.ErrExist) {
				break
			}
		}
	}
	return "", fmt.Errorf("the plan could not be saved anywhere: %w", err)
}

func (a *app) rescueAll(plans []sim.NamedPlan) error {
	if len(plans) == 0 {
		return errors.New("interrupted before any plan was found")
	}
	var paths []string
	for _, p := range plans {
		path, err := a.rescue(p.Plan, ".json")
		if err != nil {
			return err
		}
		paths = append(paths, safetext.ShellWord(path))
	}
	return fmt.Errorf("interrupted before the simulation; the plans so far are saved as %s", strings.Join(paths, " "))
}

// savePlanOrRescue keeps a plan somewhere, even if its own folder has gone or filled up meanwhile.
func (a *app) savePlanOrRescue(path string, p *plan.Plan) error {
	err := a.savePlan(path, p)
	if err == nil {
		return nil
	}
	if elsewhere, rescueErr := a.rescue(p, planExtension(path)); rescueErr == nil {
		return fmt.Errorf("%w; the plan is saved as %s instead", err, elsewhere)
	}
	return err
}

// interruptedWithPlan says how a command can go on. It saves the plan, unless path has it already.
func (a *app) interruptedWithPlan(command, path string, p *plan.Plan) (err error) {
	if path == "" {
		if path, err = a.rescue(p, ".json"); err != nil {
			return err
		}
	}
	work := "report"
	if command == "run" {
		work = "simulation"
	}
	return fmt.Errorf("interrupted before the %s; the best plan so far is saved: go on with 'simnet %s %s'",
		work, command, safetext.ShellWord(path))
}
