package sim

import (
	"context"
	"slices"
)

// pollEvery is how many overlapping failures pass between two looks at the context.
const pollEvery = 256

// An eventLoop simulates one block after another. Time is in hours from the block's start;
// what happens before 0 only sets the initial state.
type eventLoop struct {
	*job
	rnd      stream
	replay   replayer
	repairs  repairQueue
	monitors []monitor
	tally    *blockTally
	// feeds and unitRepairs are for the transponders beneath a client layer, which wait for no crew.
	feeds       []unitFeed
	unitRepairs repairQueue

	now float64
	// open counts each source's open failures; down lists the sources that have any, oldest first.
	open []int32
	down []step
	// since has the time at which each of those went down.
	since []float64
	// history holds the steps since all links were up, when plans hold their paths.
	history []step
	// current is the present state's outcome.
	current outcome
	// isolated sums, by source, the failures that met no other.
	isolated []isolatedFailures
	past     []pastFailure
}

type isolatedFailures struct{ count, hours float64 }

func newEventLoop(j *job) blockRunner {
	w := &eventLoop{
		job:      j,
		replay:   newReplayer(j),
		repairs:  repairQueue{crews: j.Model.Crews},
		open:     make([]int32, len(j.sources)),
		since:    make([]float64, len(j.sources)),
		isolated: make([]isolatedFailures, len(j.sources)),
	}
	for _, s := range j.unitSources {
		w.feeds = append(w.feeds, unitFeed{newTransponderStream(j, j.unitPair, s.pairs), s.first})
	}
	if j.monitored() {
		for i := range j.plans {
			w.monitors = append(w.monitors, newMonitor(j, i))
		}
	}
	return w
}

// run simulates one block into an empty tally. It gives up if ctx ends.
func (w *eventLoop) run(ctx context.Context, into *blockTally) {
	w.tally = into
	w.rnd.seed(w.Seed, into.index)
	w.start(ctx)

	end, meanGap := into.hours, 1/w.rate
	var failures, overlapping int64
	for at := w.rnd.ExpFloat64() * meanGap; at < end; failures++ {
		source := w.pick.draw(&w.rnd)
		hours := w.sources[source].MTTRHours
		if w.law.exponential {
			hours *= w.rnd.ExpFloat64()
		} else {
			hours *= w.law.draw(&w.rnd)
		}
		next := at + w.rnd.ExpFloat64()*meanGap
		if w.repairs.due(at) || w.feeds != nil {
			w.repairUntil(at)
		}
		// Most failures are repaired before the next one comes, and only need adding up.
		if repaired := at + hours; repaired < next && repaired < end && w.repairs.idle() && w.untimed[source] {
			w.isolated[source].count++
			w.isolated[source].hours += hours
		} else {
			w.fail(at, source, hours)
			if overlapping++; overlapping%pollEvery == 0 && ctx.Err() != nil {
				return
			}
		}
		at = next
	}
	into.draws = failures
	w.finish()
}

func (w *eventLoop) repairUntil(time float64) {
	if w.feeds != nil {
		w.playTransponders(time)
	}
	w.repairCutsUntil(time)
}

func (w *eventLoop) repairCutsUntil(time float64) {
	for w.repairs.due(time) {
		w.repair(w.repairs.finish())
	}
}

func (w *eventLoop) fail(at float64, source int32, hours float64) {
	w.repairs.add(at, source, hours)
	if at >= 0 {
		w.log(at, Cut, source)
	}
	w.goDown(at, source)
}

func (w *eventLoop) goDown(at float64, source int32) {
	if w.open[source]++; w.open[source] > 1 {
		return
	}
	w.advance(at)
	w.down, w.since[source] = append(w.down, source), at
	if w.Recovery.Hold {
		w.history = append(w.history, source)
	}
	w.lookUpState()
	for i := range w.monitors {
		if clocks := w.monitors[i].clocks; clocks != nil {
			clocks.fail(at, source, w.down[:len(w.down)-1], &w.current[i])
		}
	}
	if w.switching && at >= 0 {
		w.tally.addSwitches(w.current, source, 1)
		for i := range w.monitors {
			w.monitors[i].switches(at, &w.current[i], source)
		}
	}
}

func (w *eventLoop) repair(r repair) {
	if r.hours >= 0 {
		w.log(r.hours, Repair, r.source)
	}
	if w.open[r.source]--; w.open[r.source] > 0 {
		return
	}
	w.advance(r.hours)
	i := slices.Index(w.down, r.source)
	for ; i+1 < len(w.down); i++ {
		w.down[i] = w.down[i+1]
	}
	w.down = w.down[:i]
	if w.Recovery.Hold && len(w.down) > 0 {
		w.history = append(w.history, ^r.source)
	} else {
		w.history = w.history[:0]
		w.replay.forget()
	}
	w.lookUpState()
	for i := range w.monitors {
		if clocks := w.monitors[i].clocks; clocks != nil {
			clocks.repair(r.hours, r.source, w.down, &w.current[i])
		}
	}
}

// advance counts the present state for the time up to the next change.
func (w *eventLoop) advance(to float64) {
	if from := max(w.now, 0); to > from {
		w.tally.add(w.current, w.down, to-from)
	}
	for i := range w.monitors {
		w.monitors[i].pass(w.now, to, &w.current[i], w.down)
	}
	w.now = to
}

// lookUpState follows a change. Before time 0 the state only matters to an SLA, for when an outage began.
func (w *eventLoop) lookUpState() {
	if w.now >= 0 || w.SLA != nil {
		w.current = w.replay.outcome(w.steps())
	}
}

func (w *eventLoop) steps() []step {
	if w.Recovery.Hold {
		return w.history
	}
	return w.down
}

func (w *eventLoop) log(at float64, kind EventKind, source int32) {
	if w.Events != nil {
		w.tally.events = append(w.tally.events, Event{Hours: w.tally.startHours + at, Kind: kind, Source: int(source)})
	}
}

// finish runs to the block's end, and counts the isolated failures in bulk.
func (w *eventLoop) finish() {
	w.repairUntil(w.tally.hours)
	w.advance(w.tally.hours)
	for source, failures := range w.isolated {
		if failures.count == 0 {
			continue
		}
		w.down = append(w.down[:0], step(source))
		w.tally.add(w.singles[source], w.down, failures.hours)
		w.tally.addSwitches(w.singles[source], step(source), failures.count)
		// The clock ran through these hours as if all links were up.
		w.tally.linksDown[0] -= failures.hours
	}
	w.tally.shareOut()
	for i := range w.monitors {
		w.monitors[i].finish()
	}
	sortEvents(w.tally.events, w.tally.startHours)
}
