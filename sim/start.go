package sim

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A pastFailure came before the block's start, at a negative time.
type pastFailure struct {
	at, hours float64
	source    int32
}

// start brings the eventLoop to time 0 in the state of a network that has been running for ever.
func (w *eventLoop) start(ctx context.Context) {
	w.repairs.clear()
	w.unitRepairs.clear()
	for i := range w.feeds {
		w.feeds[i].begin(w.tally.index)
	}
	clear(w.open)
	clear(w.isolated)
	w.down, w.history = w.down[:0], w.history[:0]
	w.now = -math.MaxFloat64
	w.current = w.replay.afresh()
	for i := range w.monitors {
		w.monitors[i].begin(ctx, w.tally, i)
	}
	if w.Model.Crews > 0 {
		w.warmUp(ctx)
	} else {
		w.drawPast()
		for _, c := range w.past {
			w.repairUntil(c.at)
			w.fail(c.at, c.source, c.hours)
		}
	}
	w.repairUntil(beforeStart)
	w.advance(0)
	w.current = w.replay.afresh(w.steps()...)

	w.log(0, Restart, 0)
	for _, source := range w.down {
		for range w.open[source] {
			w.log(w.since[source], Cut, source)
		}
	}
}

// beforeStart is the last moment that is not part of a block.
const beforeStart = -5e-324

// drawPast draws the failures since all links were last up, oldest first.
//
// The open failures are those of an M/G/∞ queue: a Poisson number, each met in mid-repair. That queue
// looks the same backwards, with repairs for arrivals, so running it back until it is empty gives
// an exact history: the order of failure, and the paths that connections hold, follow from it.
func (w *eventLoop) drawPast() {
	w.past = w.past[:0]
	oldest := 0.0
	untilFailure := w.rnd.ExpFloat64()
	for source, s := range w.sources[:len(w.pick)] {
		for untilFailure -= s.Load(); untilFailure < 0; untilFailure += w.rnd.ExpFloat64() {
			age, left := w.law.inProgress(&w.rnd)
			at := min(-age*s.MTTRHours, beforeStart)
			w.past = append(w.past, pastFailure{at, (age + left) * s.MTTRHours, int32(source)})
			oldest = max(oldest, age*s.MTTRHours)
		}
	}
	for ago := w.rnd.ExpFloat64() / w.rate; ago < min(oldest, w.lookBackHours); ago += w.rnd.ExpFloat64() / w.rate {
		source := w.pick.draw(&w.rnd)
		hours := w.law.draw(&w.rnd) * w.sources[source].MTTRHours
		w.past = append(w.past, pastFailure{-ago - hours, hours, source})
		oldest = max(oldest, ago+hours)
	}
	if oldest > w.lookBackHours && w.lookBackHours < w.warmUpHours {
		w.drawLongPast()
	}
	slices.SortStableFunc(w.past, func(a, b pastFailure) int { return cmp.Compare(a.at, b.at) })
}

// drawLongPast goes on alone with each source that was down where the look back ended, since their
// order of failure depends on no other. One failure stands for all that it finds.
func (w *eventLoop) drawLongPast() {
	for source, s := range w.sources[:len(w.pick)] {
		age := 0.0
		for _, f := range w.past {
			if f.source == int32(source) {
				age = max(age, -f.at)
			}
		}
		if age <= w.lookBackHours {
			continue
		}
		limit := w.lookBackHours + settlingRepairs*w.law.spread*s.MTTRHours
		ago := w.lookBackHours + w.rnd.ExpFloat64()/s.RatePerHour
		for ago < min(age, limit) {
			age = max(age, ago+w.law.draw(&w.rnd)*s.MTTRHours)
			ago += w.rnd.ExpFloat64() / s.RatePerHour
		}
		w.past = append(w.past, pastFailure{-age, age - w.lookBackHours, int32(source)})
	}
}

// warmUp stands in for drawPast when failures wait for crews, and the steady state has no closed form.
func (w *eventLoop) warmUp(ctx context.Context) {
	failures := 0
	for at := w.rnd.ExpFloat64()/w.rate - w.warmUpHours; at < 0; at += w.rnd.ExpFloat64() / w.rate {
		source := w.pick.draw(&w.rnd)
		w.repairUntil(at)
		w.fail(at, source, w.law.draw(&w.rnd)*w.sources[source].MTTRHours)
		failures++
		if failures%pollEvery == 0 && ctx.Err() != nil {
			return
		}
	}
}
