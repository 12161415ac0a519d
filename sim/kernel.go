package sim

import (
	"context"
	"slices"
)

// pollEvery is how many overlapping cuts pass between two looks at the context.
const pollEvery = 256

// A walker runs the event loop, one block after another. Time is in hours from the block's start;
// what happens before 0 only sets the scene.
type walker struct {
	*job
	rnd     stream
	replay  replayer
	shop    workshop
	watches []watch
	ledger  *ledger

	now float64
	// open counts each source's open cuts; down lists the sources that have any, oldest first.
	open []int32
	down []step
	// history holds the steps since all links were up, when plans hold their paths.
	history []step
	// current is the present state's outcome, or nil before time 0.
	current outcome
	// isolated sums, by source, the cuts that met no other.
	isolated []isolatedCuts
	past     []pastCut
}

type isolatedCuts struct{ count, hours float64 }

func newWalker(j *job) blockRunner {
	w := &walker{
		job:      j,
		replay:   newReplayer(j),
		shop:     workshop{crews: j.Model.Crews},
		open:     make([]int32, len(j.sources)),
		isolated: make([]isolatedCuts, len(j.sources)),
	}
	if j.watching() {
		for i := range j.plans {
			w.watches = append(w.watches, newWatch(j, i))
		}
	}
	return w
}

// run simulates one block into an empty ledger. It gives up if ctx ends.
func (w *walker) run(ctx context.Context, into *ledger) {
	w.ledger = into
	w.rnd.seed(w.Seed, into.index)
	w.start(ctx)

	end, meanGap := into.hours, 1/w.rate
	var cuts, overlapping int64
	for at := w.rnd.ExpFloat64() * meanGap; at < end; cuts++ {
		source := w.pick.draw(&w.rnd)
		hours := w.sources[source].MTTRHours
		if w.law.exponential {
			hours *= w.rnd.ExpFloat64()
		} else {
			hours *= w.law.draw(&w.rnd)
		}
		next := at + w.rnd.ExpFloat64()*meanGap
		for w.shop.due(at) {
			w.repair(w.shop.finish())
		}
		// Most cuts are mended before the next one comes, and only need adding up.
		if mended := at + hours; mended < next && mended < end && w.shop.idle() && w.bulk[source] {
			w.isolated[source].count++
			w.isolated[source].hours += hours
		} else {
			w.cut(at, source, hours)
			if overlapping++; overlapping%pollEvery == 0 && ctx.Err() != nil {
				return
			}
		}
		at = next
	}
	into.draws = cuts
	w.finish()
}

func (w *walker) repairUntil(time float64) {
	for w.shop.due(time) {
		w.repair(w.shop.finish())
	}
}

func (w *walker) cut(at float64, source int32, hours float64) {
	w.shop.add(at, source, hours)
	w.log(at, Cut, source)
	if w.open[source]++; w.open[source] > 1 {
		return
	}
	w.advance(at)
	w.down = append(w.down, source)
	if w.Recovery.Hold {
		w.history = append(w.history, source)
	}
	w.settle()
	if w.Model.SwitchHours > 0 && at >= 0 {
		w.ledger.chargeSwitches(w.current, source, w.Model.SwitchHours)
		for i := range w.watches {
			w.watches[i].switches(at, w.current[i].switched, w.Model.SwitchHours)
		}
	}
}

func (w *walker) repair(r repair) {
	w.log(r.hours, Repair, r.source)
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
	w.settle()
}

// advance charges the present state for the time up to the next change.
func (w *walker) advance(to float64) {
	if from := max(w.now, 0); to > from {
		w.ledger.charge(w.current, w.down, to-from)
		for i := range w.watches {
			w.watches[i].pass(from, to, &w.current[i])
		}
	}
	w.now = to
}

// settle looks up the state after a change. Before time 0 only a watch needs it, to know when an
// outage began.
func (w *walker) settle() {
	if w.now < 0 && w.SLA == nil {
		return
	}
	w.current = w.replay.outcome(w.steps())
	if w.SLA != nil {
		for i := range w.watches {
			w.watches[i].enter(w.now, w.current[i].losses)
		}
	}
}

func (w *walker) steps() []step {
	if w.Recovery.Hold {
		return w.history
	}
	return w.down
}

func (w *walker) log(at float64, kind EventKind, source int32) {
	if w.Events != nil && at >= 0 {
		w.ledger.events = append(w.ledger.events, Event{w.ledger.startHours + at, kind, int(source)})
	}
}

// finish runs to the block's end, and charges the isolated cuts in bulk.
func (w *walker) finish() {
	w.repairUntil(w.ledger.hours)
	w.advance(w.ledger.hours)
	for source, cuts := range w.isolated {
		if cuts.count == 0 {
			continue
		}
		w.down = append(w.down[:0], step(source))
		w.ledger.charge(w.singles[source], w.down, cuts.hours)
		w.ledger.chargeSwitches(w.singles[source], step(source), cuts.count*w.Model.SwitchHours)
		// The clock ran through these hours as if all links were up.
		w.ledger.linksDown[0] -= cuts.hours
	}
	for i := range w.watches {
		w.watches[i].finish()
	}
}
