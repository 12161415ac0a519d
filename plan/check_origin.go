package plan

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// boundSlack forgives a solver's rounding when a figure is held against its bound.
const boundSlack = 1e-6

// origin holds what the planner claims against what the plan is.
func (c *checker) origin() error {
	o, size := c.Origin, c.summary(nil)
	claims := []float64{
		float64(o.LossBound), o.CostBound, o.WeightedMinutes, o.WeightedBound,
		float64(o.MaxCapacity), o.MaxDowntimeMinutes, float64(o.CandidatePaths),
	}
	switch {
	case slices.ContainsFunc(claims, func(x float64) bool { return !isAmount(x) }):
		return errors.New("a figure, bound, budget or target of the plan's origin is negative or not a number")
	case !isAmount(size.Cost):
		return errors.New("the plan's cost is too large to count")
	case size.Cost < o.CostBound-boundSlack*max(1, size.Cost):
		return fmt.Errorf("the plan costs %g, less than its own lower bound of %g", size.Cost, o.CostBound)
	case o.WeightedMinutes < o.WeightedBound*(1-boundSlack):
		return fmt.Errorf("the plan's weighted downtime is %g minutes, less than its own lower bound of %g",
			o.WeightedMinutes, o.WeightedBound)
	case o.MaxCapacity > 0 && size.Capacity > o.MaxCapacity:
		return fmt.Errorf("the plan has %d channels, more than its own budget of %d", size.Capacity, o.MaxCapacity)
	case c.Design == AsBuilt && o.Optimal:
		return errors.New("the plan is called optimal, but it was taken as built")
	}
	unbounded := o.MaxCapacity == 0 && o.MaxDowntimeMinutes == 0
	leastLoss := o.Optimal && o.Objective == "loss" && c.Design == Dual && unbounded && c.countsLossPlainly()
	if o.LossBound == 0 && !leastLoss {
		return nil
	}
	enough := o.LossBound
	if leastLoss {
		enough = math.MaxInt
	}
	switch loss := lossOf(c.countUpTo(enough)); {
	case loss < o.LossBound:
		return fmt.Errorf("the plan loses %d, less than its own lower bound of %d", loss, o.LossBound)
	case leastLoss && loss != o.LossBound:
		return fmt.Errorf("the plan is called optimal, but loses %d against a lower bound of %d", loss, o.LossBound)
	}
	return nil
}

// countsLossPlainly reports whether a planner that minimises loss minimises the summary's figure. It
// does not where units are unprotected, and so take their cheapest path, or have priorities.
func (c *checker) countsLossPlainly() bool {
	for d := range c.net.Demands {
		if !c.SchemeOf(d).Traits().Recovers() || c.net.Service(d).Priority > 0 {
			return false
		}
	}
	return true
}
