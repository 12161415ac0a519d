package sim

import (
	"simnet/internal/sampling"
	"simnet/reliability"
)

// A sample is a [sampling.Sample] that gives its estimates in the form of the results.
type sample struct{ sampling.Sample }

func (s *sample) ratio(at sampling.Level, event, limit float64) reliability.Estimate {
	return reliability.Estimate(s.Ratio(at, event, limit))
}

func (s *sample) difference(at sampling.Level, eventBelow, eventAbove float64) reliability.Estimate {
	return reliability.Estimate(s.Difference(at, eventBelow, eventAbove))
}
