// Package sim cuts fibres at random for many years, and measures what that does to one or more plans.
//
// A run is made of independent blocks, each with its own random stream and a start in the steady
// state. Intervals come from the spread between blocks, and blocks are added up in their own order,
// so a seed gives the same result on any number of cores.
package sim

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// minInterruptedBlocks is the least that an interrupted run needs for a result.
const minInterruptedBlocks = 10

// Run simulates the plans on one failure history; the first is the baseline. The plans must pass
// their Check.
//
// If ctx ends, Run returns the result of the years that are done, marked as Interrupted, or ctx's
// error if they are too few.
func Run(ctx context.Context, plans []NamedPlan, opt Options) (*Result, error) {
	t, err := simulate(ctx, plans, opt)
	if err != nil {
		return nil, err
	}
	r := t.result()
	if t.Theory && !t.interrupted {
		if err := t.addTheory(ctx, r); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func simulate(ctx context.Context, plans []NamedPlan, opt Options) (*totals, error) {
	j, err := newJob(ctx, plans, opt)
	if err != nil {
		return nil, err
	}
	t := newTotals(j)
	if err := j.runBlocks(ctx, t); err != nil {
		return nil, err
	}
	if t.interrupted && t.blocks < minInterruptedBlocks {
		return nil, fmt.Errorf("stopped before there was enough to estimate from: %w", context.Cause(ctx))
	}
	if j.Events != nil {
		return t, j.Events(Event{Hours: t.hours, Kind: Restart})
	}
	return t, nil
}

// A job is a run made ready. Its workers share it, and change nothing but the cache.
type job struct {
	Options
	*sourceSet
	pick aliasTable
	law  repairLaw
	// A block plays at most warmUpHours before its start, and of all sources at most lookBackHours.
	warmUpHours, lookBackHours float64
	schedule                   schedule
	// switching says that moves take time.
	switching bool
	cache     *stateCache
	// singles holds the outcome of each source alone.
	singles []outcome
	// untimed says of each source that nothing needs the times of its isolated failures.
	untimed []bool
	strata  *strata // in the rare-event mode
	// clients is the job of the plans' client layers, or nil. In that job, unitPair is one pair of transponders.
	clients     *job
	unitPair    reliability.Source
	unitSources []unitSources
}

// A blockRunner fills tallies, for one goroutine.
type blockRunner interface {
	run(ctx context.Context, into *blockTally)
}

// ValidateFor returns what [Run] would refuse for any plan of a network, such as a run too long to
// end, so that it shows before planning.
func (o Options) ValidateFor(n *network.Network) error {
	_, err := outline([]NamedPlan{{Plan: &plan.Plan{Network: n, Routes: make([]plan.Route, len(n.Demands))}}}, o)
	return err
}

// outline checks a run and lays out its blocks, without replaying any plan.
func outline(plans []NamedPlan, opt Options) (*job, error) {
	err := opt.Validate()
	if err != nil {
		return nil, err
	}
	j := &job{Options: opt.withDefaults()}
	if j.sourceSet, err = newSourceSet(plans, j.Options); err != nil {
		return nil, err
	}
	j.settleSLAs()
	if err := j.checkModel(); err != nil {
		return nil, err
	}
	j.warnOfLongOutages()
	j.law = newRepairLaw(j.Model.Repair)
	j.switching = j.Model.Switches()
	j.warmUpHours = j.warmUpPeriod()
	j.lookBackHours = min(j.warmUpHours, (lookBackFailures+settlingRepairs*j.law.spread*j.meanOpen)/j.rate)
	if j.clients, err = j.outlineClients(opt); err != nil {
		return nil, err
	}
	years, err := j.plannedYears()
	if err != nil {
		return nil, err
	}
	j.schedule = newSchedule(j, years)
	return j, nil
}

func newJob(ctx context.Context, plans []NamedPlan, opt Options) (*job, error) {
	if len(plans) == 0 || slices.ContainsFunc(plans, func(p NamedPlan) bool { return p.Plan == nil }) {
		return nil, errors.New("there is no plan to simulate")
	}
	j, err := outline(plans, opt)
	if err != nil {
		return nil, err
	}
	if j.clients != nil {
		if err := j.clients.prepare(ctx); err != nil {
			return nil, err
		}
	}
	return j, j.prepare(ctx)
}

// prepare replays what every block needs.
func (j *job) prepare(ctx context.Context) (err error) {
	for i, p := range j.plans {
		j.plans[i].engine = p.Plan.NewEngine(j.Recovery)
		j.plans[i].keepFirstFailures(firstFailureBytes / len(j.plans))
		if j.Model.Transponders.Fails() && !j.Rare {
			j.plans[i].eachPair = j.plans[i].listPairs()
		}
	}
	cuts := len(j.sources)
	if j.unitSources != nil {
		cuts = int(j.unitSources[0].first)
	}
	j.cache = newStateCache(len(j.sources), cuts)

	var rates []float64
	replay := newReplayer(j)
	for source, s := range j.sources {
		alone := replay.alone(step(source))
		switches := slices.ContainsFunc(alone, func(e effect) bool { return e.switchHours > 0 })
		j.singles = append(j.singles, alone)
		timed := j.Events != nil || j.unitSources != nil || alone.loses() && j.monitored() || switches && j.metered()
		j.untimed = append(j.untimed, !timed)
		rates = append(rates, s.RatePerHour)
	}
	if j.mayKeepPairs() {
		j.keepPairs()
	}
	if !j.Rare {
		j.pick = newAliasTable(rates[:cuts])
		return nil
	}
	j.pick = newAliasTable(rates)
	j.strata, err = newStrata(ctx, j)
	return err
}

func (j *job) newRunner() blockRunner {
	runner := newEventLoop
	if j.Rare {
		runner = newSampler
	}
	if j.clients != nil {
		return layeredRunner{runner(j), runner(j.clients)}
	}
	return runner(j)
}

// metered reports whether the downtime of single months or years is wanted.
func (j *job) metered() bool { return j.SLA != nil || j.Detail && !j.Rare }

// monitored reports whether anything depends on when units are lost.
func (j *job) monitored() bool { return j.metered() || j.Model.Transponders.Fails() }

// talliesPerJob is how far workers may run ahead of the oldest unfinished block.
const talliesPerJob = 4

// runBlocks hands blocks to the workers, and adds their tallies to t in order.
func (j *job) runBlocks(ctx context.Context, t *totals) error {
	depth := talliesPerJob * j.Jobs
	todo, inOrder := make(chan *blockTally, depth), make(chan *blockTally, depth)
	working, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer func() {
		stop()
		close(todo)
		workers.Wait()
	}()
	for range j.Jobs {
		workers.Go(func() {
			runner := j.newRunner()
			for l := range todo {
				if working.Err() == nil {
					runner.run(working, l)
				}
				l.done <- struct{}{}
			}
		})
	}
	blocks := j.schedule
	issue := func(l *blockTally) {
		if b, ok := blocks.next(); ok {
			l.reset(b)
			todo <- l
			inOrder <- l
		}
	}
	for range depth {
		issue(newBlockTally(j))
	}
	for len(inOrder) > 0 && !t.precise {
		l := <-inOrder
		<-l.done
		t.interrupted = ctx.Err() != nil
		if t.interrupted {
			break
		}
		t.add(l)
		for _, event := range l.events {
			if err := j.Events(event); err != nil {
				return err
			}
		}
		if j.Progress != nil {
			j.Progress(t.progress())
		}
		issue(l)
	}
	return nil
}
