// Package slurm submits a list of work items to a Slurm cluster as one job array, through Slurm's
// own commands, and waits for it.
package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simnet/internal/file/atomicfile"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/safetext"
)

const (
	subfolder = "slurm"
	jobFile   = "job.json"
	jobName   = "simnet-study"
)

// A Request asks for a command to be run on each of some items.
type Request struct {
	// Folder must be visible to the nodes. Scripts and logs go below it.
	Folder string
	// Command is run with a task's items as further arguments, each after ItemFlag.
	Command  []string
	ItemFlag string
	Items    []string
	// MaxTasks, unless zero, lowers the cluster's limit on the size of the array.
	MaxTasks int
	// Options are further arguments for sbatch.
	Options []string
}

// A Job is a submitted array.
type Job struct {
	// ID is empty if sbatch gave none, though it may have taken the job. Script then finds it in the queue.
	ID     string `json:"id"`
	Script string `json:"script,omitempty"`
	// Cluster is what SLURM_CLUSTERS was, so that the job is found from a shell with another value too.
	Cluster string `json:"cluster,omitempty"`
	// Tasks lists the items of each task.
	Tasks [][]string `json:"tasks"`
}

// Simnet sets these itself, or they would change what sbatch answers or which queue it uses.
var ownOptions = []string{
	"--array", "--output", "--open-mode", "--job-name", "--wrap", "--wait", "--test-only", "--clusters",
	"--quiet", "--help", "--usage", "--version",
}

// CheckOptions refuses options for sbatch that would break the array.
func CheckOptions(options []string) error {
	for _, option := range options {
		name, _, _ := strings.Cut(option, "=")
		if !strings.HasPrefix(option, "--") || name == "--" || strings.ContainsAny(name, " \t") {
			return fmt.Errorf("takes one long option at a time, such as --sbatch=--time=30, not %q", option)
		}
		if slices.ContainsFunc(ownOptions, func(own string) bool { return strings.HasPrefix(own, name) }) {
			return fmt.Errorf("cannot pass %s, since simnet needs it as it is", name)
		}
	}
	return nil
}

// Submit hands the items to sbatch. If they outnumber the tasks that an array may have, each task takes several.
func Submit(ctx context.Context, r Request) (*Job, error) {
	job := &Job{Cluster: os.Getenv(clusterVariable)}
	if job.Cluster == "all" || strings.Contains(job.Cluster, ",") {
		return nil, fmt.Errorf("%s is %q, and a study's job must go to one cluster; name one, or unset it",
			clusterVariable, job.Cluster)
	}
	limit, err := job.arrayLimit(ctx)
	if err != nil {
		return nil, err
	}
	if r.MaxTasks > 0 {
		limit = min(limit, r.MaxTasks)
	}
	job.Tasks = make([][]string, min(limit, len(r.Items)))
	for i, item := range r.Items {
		task := i % len(job.Tasks)
		job.Tasks[task] = append(job.Tasks[task], item)
	}
	folder, err := filepath.Abs(filepath.Join(r.Folder, subfolder))
	if err == nil {
		err = os.MkdirAll(folder, 0o777)
	}
	if err != nil {
		return nil, err
	}
	job.Script = filepath.Join(folder, "job.sh")
	writeScript := func(w io.Writer) error { return job.writeScript(w, r, folder) }
	if err := atomicfile.Write(job.Script, writeScript); err != nil {
		return nil, err
	}
	// The script opens its log itself. Slurm adds why it ended a task, unless it would read the path as a pattern.
	log := filepath.Join(folder, "%A_%a.log")
	if strings.ContainsAny(folder, `%\`) {
		log = "/dev/null"
	}
	args := slices.Concat([]string{
		"--parsable", "--job-name=" + jobName, fmt.Sprintf("--array=0-%d", len(job.Tasks)-1),
		"--output=" + log, "--open-mode=append",
	}, r.Options, []string{job.Script})
	save := func() error {
		return atomicfile.Write(filepath.Join(folder, jobFile), func(w io.Writer) error {
			return json.NewEncoder(w).Encode(job)
		})
	}
	if err := save(); err != nil {
		return nil, err
	}
	// An sbatch that was cut off might have submitted a job that nobody knows of.
	answer, err := job.call(context.WithoutCancel(ctx), "sbatch", args...)
	if err != nil {
		return nil, fmt.Errorf("%w; --sbatch passes options to it, and --max-tasks makes the array smaller", err)
	}
	id := submitted.FindStringSubmatch(answer)
	if id == nil {
		return nil, fmt.Errorf("sbatch answered %q, not a job's number; "+
			"run the same command again, which waits for the job if Slurm took it", answer)
	}
	job.ID = id[1]
	return job, save()
}

func (j *Job) writeScript(w io.Writer, r Request, folder string) error {
	words := func(prefix string, texts []string) string {
		var line strings.Builder
		for _, text := range texts {
			line.WriteString(" " + safetext.ShellWord(prefix+text))
		}
		return line.String()
	}
	// The first command comes before any of the user's text: sbatch reads no #SBATCH line after it.
	script := "#!/bin/sh\nset -eu\n" +
		"exec >>" + safetext.ShellWord(folder) + "/\"${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.log\" 2>&1\n" +
		"case $SLURM_ARRAY_TASK_ID in\n"
	var tasks strings.Builder
	for task, items := range j.Tasks {
		fmt.Fprintf(&tasks, "%d) set --%s ;;\n", task, words(r.ItemFlag, items))
	}
	_, err := fmt.Fprintf(w, "%s%s*) echo 'no such task'; exit 2 ;;\nesac\nexec%s \"$@\"\n",
		script, &tasks, words("", r.Command))
	return err
}

var submitted = lazyregexp.New(`(?m)^(\d+)(;.*)?$`)

// Latest returns the job that was last submitted for a folder, or nil.
func Latest(folder string) (*Job, error) {
	path := filepath.Join(folder, subfolder, jobFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	job := &Job{}
	if err == nil {
		err = json.Unmarshal(data, job)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; delete it once its job has ended", path, err)
	}
	return job, nil
}

// Find returns the name of the task that was given an item, as Slurm writes it, and the path of its log.
func (j *Job) Find(folder, item string) (task, log string, found bool) {
	i := slices.IndexFunc(j.Tasks, func(items []string) bool { return slices.Contains(items, item) })
	task = fmt.Sprintf("%s_%d", j.ID, i)
	return task, filepath.Join(folder, subfolder, task+".log"), i >= 0 && j.ID != ""
}
