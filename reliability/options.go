package reliability

import (
	"errors"
	"fmt"

	"simnet/plan"
)

// The defaults of [AnalyzeOptions].
const (
	DefaultTolerance = 0.002
	DefaultMaxStates = 1_000_000
)

// QuickWork is an [AnalyzeOptions.MaxWork] that takes one core about a quarter of a second.
const QuickWork = 250_000_000

// AnalyzeOptions say how far [Analyze] goes. The zero value is a good default.
type AnalyzeOptions struct {
	// Depth, unless zero, asks for all states with up to this many failures and no others,
	// whatever Tolerance and MaxStates say.
	Depth int
	// Tolerance ends the work once the states left out can add at most this share to the downtime,
	// and every service's SLA is proven met or missed.
	Tolerance float64
	// MaxStates ends it after about this many ordered states, but not before every pair is done,
	// unless there are millions of pairs. Zero means DefaultMaxStates, or fewer if the rest of
	// those would hardly narrow the bounds.
	MaxStates int
	// MaxWork, unless zero, ends it after this much work, whether or not the pairs are done. Work is
	// counted and not timed, so the result is the same on every machine. See [QuickWork].
	MaxWork int
	// UntilDecided ends it as soon as every service's SLA is proven met or missed, and so is
	// TargetMinutes, a mean yearly downtime, unless that is zero.
	UntilDecided  bool
	TargetMinutes float64
	// AnyUnit counts all of a demand's units as out while any one is.
	AnyUnit bool
	// Sensitivity asks for [Analysis.Sensitivities] and [Analysis.Uncertainty].
	Sensitivity bool
	// Sample asks for [Analysis.Sampled] where the bounds stay wide, or leave an SLA undecided. Seed fixes its draws.
	Sample bool
	Seed   uint64
	// Recovery must not hold: the state would depend on the whole history.
	Recovery plan.Recovery
	// Jobs is the number of cores to use; zero means all.
	Jobs int
	// Progress, if set, is called with the share of the allowed work that is done.
	Progress func(done float64)
	// SampleProgress is the same for the sample.
	SampleProgress func(done float64)
}

// Validate returns what [Analyze] would refuse whatever the plan.
func (opt AnalyzeOptions) Validate(m Model) error {
	switch {
	case opt.Recovery.Hold:
		return errors.New("states cannot be enumerated when connections hold their paths after a repair: " +
			"a state then depends on its whole history; simulate instead")
	case m.Crews > 0:
		return errors.New("states cannot be enumerated with a limit on crews: " +
			"links then no longer fail independently; simulate instead")
	case opt.Depth < 0 || opt.Depth > MaxDepth:
		return fmt.Errorf("the depth must be from 1 to %d", MaxDepth)
	case !(opt.Tolerance >= 0 && opt.TargetMinutes >= 0) || min(opt.MaxStates, opt.MaxWork, opt.Jobs) < 0:
		return errors.New("the tolerance, the target, the limits on states and work, and the jobs must not be negative")
	}
	return nil
}

// statesToDepth counts the ordered states, and refuses a number that would take hours.
func statesToDepth(sources, depth int) (int, error) {
	const most = 2e8
	total, level := 0.0, 1.0
	for k := range min(depth, sources) {
		level *= float64(sources - k)
		total += level
		if total > most {
			return 0, fmt.Errorf("%d failures at once have %.2g ordered states, which would take hours; "+
				"use a depth of %d or less, or none", k+1, level, k)
		}
	}
	return int(total), nil
}
