package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"simnet/cmd/simnet/internal/study"
	"simnet/cmd/simnet/internal/study/slurm"
	"simnet/internal/text/safetext"
)

// A message names this many missing cases; results.csv has them all.
const mostMissingNamed = 20

// runOnSlurm submits the missing cases, unless the folder's last job is still at work.
func (a *app) runOnSlurm(ctx context.Context, f *studyFlags, folder *study.Folder, missing []study.Case) error {
	job, err := slurm.Latest(f.folder)
	active := 0
	if job != nil {
		active, err = job.Active(ctx)
	}
	if err != nil {
		return err
	}
	if active > 0 {
		a.notef("job %s is still at work on this study, so nothing is submitted; 'scancel %[1]s' ends it", job.ID)
	} else if job, err = a.submit(ctx, f, missing); err != nil {
		return err
	}
	later := fmt.Sprintf("'simnet study -o %s --merge' gathers its results", safetext.ShellWord(folder.Path))
	if f.detach {
		a.notef("%s", later)
		return nil
	}
	waiting := a.progress.track("waiting for job " + job.ID)
	show := func(active int) { waiting(1 - float64(active)/float64(len(job.Tasks))) }
	if err := job.Wait(ctx, show); err != nil {
		return fmt.Errorf("stopped waiting: %w; job %s goes on, and %s", err, job.ID, later)
	}
	return nil
}

func (a *app) submit(ctx context.Context, f *studyFlags, cases []study.Case) (*slurm.Job, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	folder, err := filepath.Abs(f.folder)
	if err != nil {
		return nil, err
	}
	request := slurm.Request{
		Folder: folder, Command: []string{program, "study", "--output=" + folder, "--jobs=1"}, ItemFlag: "--case=",
		MaxTasks: f.maxTasks, Options: f.toSbatch,
	}
	for _, c := range cases {
		request.Items = append(request.Items, c.Name)
	}
	if os.Getenv("SBATCH_CLUSTERS") != "" {
		a.warn("SBATCH_CLUSTERS is not passed on, since squeue would not find the job; " +
			"to use another cluster, name it in SLURM_CLUSTERS")
	}
	job, err := slurm.Submit(ctx, request)
	if err == nil {
		a.notef("submitted job %s: %d cases in %d tasks", job.ID, len(cases), len(job.Tasks))
	}
	return job, err
}

func explainMissing(folder string, missing []study.Unplanned, cases int) error {
	job, err := slurm.Latest(folder)
	if err != nil {
		return err
	}
	text := fmt.Sprintf("no result for %d of %d cases, so the summary is incomplete:", len(missing), cases)
	for i, c := range missing {
		if i == mostMissingNamed {
			text += "\n  and more, with the status missing or failed in results.csv"
			break
		}
		text += "\n  " + c.Case
		if job != nil {
			if task, log, found := job.Find(folder, c.Case); found {
				text += fmt.Sprintf(" (task %s, log %s)", task, safetext.Line(log))
			}
		}
		if c.Status == study.Failed {
			text += " failed: " + safetext.Line(c.Message)
		}
	}
	return errors.New(text + "\nRun the study again for all of these, or one alone:\n  simnet study -o " +
		safetext.ShellWord(folder) + " --case " + missing[0].Case)
}
