package reliability

import "fmt"

// A Distribution is a family of repair times.
type Distribution string

// The distributions of repair times. Each is scaled so that its mean is the MTTR.
const (
	Exponential Distribution = "exponential"
	Fixed       Distribution = "fixed"
	Lognormal   Distribution = "lognormal"
	Weibull     Distribution = "weibull"
)

// Beyond these, a few repairs carry the whole mean, or all are as good as fixed.
const (
	minCV = 0.05
	maxCV = 3.0
)

// Repair gives the shape of repair times.
type Repair struct {
	Distribution Distribution `json:"distribution"`
	// CV is the standard deviation divided by the mean. Lognormal and Weibull need it.
	CV float64 `json:"cv,omitempty"`
}

func (r Repair) validate() error {
	switch r.Distribution {
	case "", Exponential, Fixed:
		if r.CV != 0 {
			return fmt.Errorf("only lognormal and weibull repair times take a cv; choose one of them, or drop the cv of %g", r.CV)
		}
	case Lognormal, Weibull:
		if !(r.CV >= minCV && r.CV <= maxCV) {
			return fmt.Errorf("%s repair times need a cv (standard deviation / mean) from %g to %g", r.Distribution, minCV, maxCV)
		}
	default:
		return fmt.Errorf("unknown repair distribution %q; use exponential, fixed, lognormal or weibull", r.Distribution)
	}
	return nil
}
