package reliability

// An Estimate is a sampled figure with its confidence interval.
type Estimate struct {
	Mean float64 `json:"mean"`
	Lo   float64 `json:"lo"`
	Hi   float64 `json:"hi"`
	// Few says that the figure rests on few events or none: read the bounds, not the mean.
	Few bool `json:"few_events,omitempty"`
	// Exact says that the figure is known without sampling.
	Exact bool `json:"exact,omitempty"`
}

// Exactly returns the estimate of a figure that needs no sampling.
func Exactly(x float64) Estimate { return Estimate{Mean: x, Lo: x, Hi: x, Exact: true} }

// Times returns the estimate in another unit; the factor must be positive.
func (e Estimate) Times(factor float64) Estimate {
	e.Mean, e.Lo, e.Hi = e.Mean*factor, e.Lo*factor, e.Hi*factor
	return e
}

// From returns the estimate of whole minus the figure.
func (e Estimate) From(whole float64) Estimate {
	e.Mean, e.Lo, e.Hi = whole-e.Mean, whole-e.Hi, whole-e.Lo
	return e
}

// Margin returns the distance from the mean to the farther bound.
func (e Estimate) Margin() float64 { return max(e.Hi-e.Mean, e.Mean-e.Lo) }

// Holds reports whether x is in the interval.
func (e Estimate) Holds(x float64) bool { return e.Lo <= x && x <= e.Hi }
