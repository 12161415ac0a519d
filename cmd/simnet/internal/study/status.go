package study

import (
	"errors"

	"simnet/internal/text/lazyregexp"
	"simnet/plan/optimize"
)

// A Status says what came of a case.
type Status string

// The statuses.
const (
	OK         Status = "ok"
	Infeasible Status = "infeasible" // proven: no plan fits
	NoPlan     Status = "no-plan"    // the method ran its course without a plan or a proof
	Failed     Status = "failed"     // the work could not be done, as for lack of memory
	Missing    Status = "missing"    // not run yet, or its run was killed
)

// Unfinished reports whether the status says nothing about the network, so that the case is run again.
func (s Status) Unfinished() bool { return s == Failed || s == Missing }

func statusOf(err error) Status {
	switch {
	case err == nil:
		return OK
	case errors.Is(err, optimize.ErrInfeasible):
		return Infeasible
	case errors.Is(err, optimize.ErrNoPlan):
		return NoPlan
	}
	return Failed
}

// faultOfFirstRelease matches the messages of memory refusals and solver faults in release 0.1.0.
var faultOfFirstRelease = lazyregexp.New(` of memory, and there is |HiGHS (failed|refused)|a bug in simnet`)

// correctedStatus undoes a mistake of release 0.1.0, which stored every error as NoPlan.
func correctedStatus(stored Status, message string) Status {
	if stored == NoPlan && faultOfFirstRelease.MatchString(message) {
		return Failed
	}
	return stored
}
