package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"simnet/cmd/simnet/internal/report"
	"simnet/cmd/simnet/internal/study"
	"simnet/cmd/simnet/internal/study/studyplot"
	"simnet/internal/file/atomicfile"
	"simnet/internal/text/plural"
)

func (a *app) readStudy(ctx context.Context, f *studyFlags, args []string) (s *study.Study, err error) {
	switch {
	case len(args) > 0:
		s, err = study.ReadFile(ctx, args[0], a.warn)
	case f.preset != "":
		s, err = study.Parse(study.PaperPreset, "the preset", a.warn)
	default:
		var folder *study.Folder
		if folder, err = study.Open(f.folder, version); err == nil {
			s = folder.Study
		} else if errors.Is(err, study.ErrNoStudy) {
			err = errWhichStudy
		}
	}
	if err != nil {
		return nil, err
	}
	if f.instances > 0 && s.Instances == 0 {
		return nil, usagef("--instances is for a study that has [generate]")
	}
	s.Instances = cmp.Or(f.instances, s.Instances)
	if err := s.SkipMethods(f.skipMethods); err != nil {
		return nil, usagef("--skip-method: %w", err)
	}
	return s, nil
}

func (a *app) runStudy(ctx context.Context, f *studyFlags, args []string) error {
	s, err := a.readStudy(ctx, f, args)
	if err != nil {
		return err
	}
	unlock, err := study.Lock(f.folder, a.warn)
	if err != nil {
		return err
	}
	defer unlock()
	if err := probeSummary(f.folder); err != nil {
		return err
	}
	folder, err := study.Start(f.folder, s, version)
	if err != nil {
		return err
	}
	choosing := a.progress.track("choosing networks")
	err = folder.Screen(ctx, f.jobs, func(feasible int) {
		choosing(float64(feasible) / float64(max(s.Instances, 1)))
	})
	a.progress.end()
	if ctx.Err() != nil {
		return errStudyStopped
	} else if err != nil {
		return err
	}
	cases, err := folder.Cases(ctx)
	if err != nil {
		return err
	}
	missing, err := folder.ToRun(cases)
	if err != nil {
		return err
	}
	if len(missing) < len(cases) {
		a.notef("resuming: %d of %d cases are done", len(cases)-len(missing), len(cases))
	}
	switch {
	case len(missing) == 0:
	case f.slurm:
		if err := a.runOnSlurm(ctx, f, folder, missing); err != nil || f.detach {
			return err
		}
	default:
		// After Ctrl-C, what is done is still merged.
		if err := a.runCases(ctx, folder, missing, f.jobs); err != nil && ctx.Err() == nil {
			return err
		}
	}
	return a.mergeStudy(ctx, f, folder)
}

var errStudyStopped = errors.New("interrupted; run the same command again to resume")

func (a *app) runCases(ctx context.Context, folder *study.Folder, cases []study.Case, jobs int) error {
	const step = "running the cases"
	a.progress.begin(step)
	done := 0
	return folder.Run(ctx, cases, jobs, func(c study.Case, result study.Result) {
		done++
		label := fmt.Sprintf("%d of %d: %s %s", done, len(cases), c.Name, result.Status)
		// Off a terminal, a line for each case makes a log of a run that may take hours.
		a.progress.report(step, label, float64(done)/float64(len(cases)))
		if a.progress.columns == nil {
			a.notef("%s", label)
		}
		if result.Status == study.Failed {
			a.notef("%s failed: %s", c.Name, result.Message)
		}
	})
}

func (a *app) runNamedCases(ctx context.Context, f *studyFlags) error {
	folder, err := study.Open(f.folder, version)
	if err != nil {
		return err
	}
	cases, err := folder.Named(ctx, f.cases)
	if err != nil {
		return err
	}
	missing, err := folder.ToRun(cases)
	if err != nil {
		return err
	}
	if done := len(cases) - len(missing); done > 0 {
		a.notef("%d of these cases are done; delete a file in %s to run its case again",
			done, filepath.Join(f.folder, "cases"))
	}
	if err = a.runCases(ctx, folder, missing, f.jobs); err != nil && ctx.Err() != nil {
		return errStudyStopped
	} else if err != nil {
		return err
	}
	failed, err := folder.Unfinished(missing)
	if len(failed) > 0 {
		return fmt.Errorf("%s failed; run the same command to try again", plural.Count(len(failed), "case"))
	}
	return err
}

// probeSummary fails before the cases are run if their summary could not be written.
func probeSummary(folder string) error {
	in := func(name string) string { return filepath.Join(folder, name) }
	return cmp.Or(checkOutputs(nil, in("results.csv"), in("summary.md"), in("summary.csv")),
		atomicfile.ProbeFolder(in("plots")))
}

func (a *app) mergeStudy(ctx context.Context, f *studyFlags, folder *study.Folder) error {
	a.progress.begin("merging the results")
	cases, err := folder.Cases(context.WithoutCancel(ctx))
	if err != nil {
		return err
	}
	table, err := folder.Merge(cases)
	if err != nil {
		return err
	}
	summary := report.Study{Summary: table.Summarize()}
	in := func(name string) string { return filepath.Join(f.folder, name) }
	if err := cmp.Or(
		a.write(in("results.csv"), table.WriteCSV), a.write(in("summary.md"), summary.WriteMarkdown),
		a.write(in("summary.csv"), summary.WriteCSV), studyplot.Write(in("plots"), table),
	); err != nil {
		return err
	}
	a.notef("wrote results.csv, summary.md, summary.csv and plots in %s", f.folder)
	if err := a.print(f.output, summary); err != nil {
		return err
	}
	finished := func(c study.Unplanned) bool { return !c.Status.Unfinished() }
	missing := slices.DeleteFunc(slices.Clone(summary.Unplanned), finished)
	switch {
	case len(missing) == 0:
		return nil
	case ctx.Err() != nil:
		return errStudyStopped
	}
	return explainMissing(f.folder, missing, summary.Cases)
}
