package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"simnet/internal/text/lazyregexp"
)

const (
	// The queue is asked ever less often, to spare the controller.
	firstPause, longestPause = 500 * time.Millisecond, 30 * time.Second
	// A controller that does not answer this many times in a row is given up on.
	mostSilences = 6
	// All of Slurm's commands take their cluster from this variable.
	clusterVariable = "SLURM_CLUSTERS"
)

// arrayLimit is the most tasks that the job's array may have now.
func (j *Job) arrayLimit(ctx context.Context) (int, error) {
	config, err := j.call(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	limit, found := setting(config, "MaxArraySize")
	if !found {
		return 0, errors.New("'scontrol show config' gives no MaxArraySize; is this Slurm?")
	}
	if tasks, found := setting(config, "max_array_tasks"); found {
		limit = min(limit, tasks)
	}
	if limit == 0 {
		return 0, errors.New("this cluster allows no job arrays; run the study without --slurm, inside one job")
	}
	most, found := setting(config, "MaxJobCount")
	if !found {
		return limit, nil
	}
	// MaxJobCount is for all users' jobs and tasks, also those that ended a short while ago.
	queue, err := j.call(ctx, "squeue", "--noheader", "--all", "--array", "--states=all", "--format=%F")
	if err != nil {
		return 0, err
	}
	jobs := len(jobLine.FindAllString(queue, -1))
	if most-jobs < 2 {
		return 0, fmt.Errorf("the cluster holds %d jobs, and its MaxJobCount is %d; try again later", jobs, most)
	}
	// Half of the room is left for other users, whose jobs squeue may not even show.
	return min(limit, (most-jobs)/2), nil
}

func setting(config, name string) (value int, found bool) {
	match := regexp.MustCompile(`\b` + name + `\s*=\s*(\d+)`).FindStringSubmatch(config)
	if match == nil {
		return 0, false
	}
	value, err := strconv.Atoi(match[1])
	return value, err == nil
}

// jobLine matches a job's number in squeue's answer, and what follows it.
var jobLine = lazyregexp.New(`(?m)^ *(\d+) ?(.*)$`)

// Active returns how many of the job's tasks are waiting or running. It fills in an ID that is missing.
func (j *Job) Active(ctx context.Context) (int, error) {
	// Asking by number would fail once Slurm has forgotten the job.
	queue, err := j.call(ctx, "squeue", "--noheader", "--all", "--array", "--name="+jobName, "--format=%F %o")
	active := 0
	for _, line := range jobLine.FindAllStringSubmatch(queue, -1) {
		id, script := line[1], line[2]
		if j.ID == "" && script == j.Script {
			j.ID = id
		}
		if id == j.ID {
			active++
		}
	}
	return active, err
}

// Wait returns once no task is waiting or running. If ctx ends, the job goes on.
func (j *Job) Wait(ctx context.Context, progress func(active int)) error {
	for pause, silences := firstPause, 0; ; pause = min(pause+pause/4, longestPause) {
		switch active, err := j.Active(ctx); {
		case err == nil && active == 0:
			return nil
		case err == nil:
			silences = 0
			progress(active)
		default:
			silences++
			if silences == mostSilences {
				return err
			}
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}

// droppedVariables are a user's defaults that would hide running tasks, make sbatch wait, or send
// the job where squeue does not look.
var droppedVariables = []string{"SQUEUE_", "SBATCH_WAIT=", "SBATCH_CLUSTERS=", clusterVariable + "="}

// call runs one of Slurm's commands against the job's cluster.
func (j *Job) call(ctx context.Context, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc(droppedVariables, func(prefix string) bool {
			return strings.HasPrefix(entry, prefix)
		})
	})
	if j.Cluster != "" {
		cmd.Env = append(cmd.Env, clusterVariable+"="+j.Cluster)
	}
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	answer, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("%s is not on the PATH; use --slurm on a login node of the cluster", program)
	} else if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, bytes.TrimSpace(complaint.Bytes()))
	}
	return string(answer), nil
}
