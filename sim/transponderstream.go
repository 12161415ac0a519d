package sim

import (
	"cmp"
	"math/bits"
	"slices"

	"simnet/reliability"
)

// A transponderStream draws the failures of a plan's transponders. A seed gives the same ones to the
// plan's services and to its clients.
type transponderStream struct {
	seed      uint64
	repairLaw repairLaw
	rnd       stream
	// units has the unit of each pair of transponders.
	units     []unit
	mttrHours float64
	// meanGap is the mean time between failures of them all.
	meanGap float64
	// past holds the failures that are open at time 0, the oldest last. next follows them.
	past []pastFailure
	next float64
}

func newTransponderStream(j *job, pair reliability.Source, units []unit) transponderStream {
	return transponderStream{
		seed: j.Seed, repairLaw: j.law, units: units,
		mttrHours: pair.MTTRHours, meanGap: 1 / (pair.RatePerHour * float64(len(units))),
	}
}

// begin draws the steady state of an M/G/∞ queue: a Poisson number of failures, each in mid-repair.
func (t *transponderStream) begin(block int) {
	t.rnd.seed(t.seed, ^block)
	t.past = t.past[:0]
	mttr := t.mttrHours
	for rest := mttr/t.meanGap - t.rnd.ExpFloat64(); rest > 0; rest -= t.rnd.ExpFloat64() {
		age, left := t.repairLaw.inProgress(&t.rnd)
		t.past = append(t.past, pastFailure{min(-age*mttr, beforeStart), (age + left) * mttr, t.drawPair()})
	}
	slices.SortStableFunc(t.past, func(a, b pastFailure) int { return cmp.Compare(b.at, a.at) })
	t.next = t.rnd.ExpFloat64() * t.meanGap
}

func (t *transponderStream) drawPair() int32 {
	i, _ := bits.Mul64(t.rnd.source.Uint64(), uint64(len(t.units)))
	return int32(i)
}

// coming returns the time of the failure that take would.
func (t *transponderStream) coming() float64 {
	if last := len(t.past) - 1; last >= 0 {
		return t.past[last].at
	}
	return t.next
}

// take returns the next failure: its unit, and the time until its repair is done.
func (t *transponderStream) take() (unit, span) {
	if last := len(t.past) - 1; last >= 0 {
		f := t.past[last]
		t.past = t.past[:last]
		return t.units[f.source], span{f.at, f.at + f.hours}
	}
	at, u := t.next, t.units[t.drawPair()]
	failure := span{at, at + t.repairLaw.draw(&t.rnd)*t.mttrHours}
	t.next += t.rnd.ExpFloat64() * t.meanGap
	return u, failure
}
