package problem

import (
	"cmp"
	"slices"

	"simnet/plan"
)

// BreakTies moves the units that share no channels to the safest choices that have no more excess
// and cost no more. It returns a solution of its own.
func (p *Problem) BreakTies(s *Solution, goal Goal) *Solution {
	if p.Risk == nil {
		return s
	}
	out := &Solution{slices.Clone(s.Demands), slices.Clone(s.Capacity), s.Excess, s.Writer}
	// A move can make room for another, but only where links are limited.
	for moved := true; moved; moved = moved && p.Limited() {
		moved = false
		for d := range p.Demands {
			if !p.Demands[d].SharesSpare {
				moved = p.takeSafest(out, d, goal) || moved
			}
		}
	}
	return out
}

func (p *Problem) takeSafest(s *Solution, d int, goal Goal) (moved bool) {
	demand := &p.Demands[d]
	var routes []Route
	for _, route := range s.Demands[d].Routes {
		taken := func(pair Pair) bool { return pair.Working == route.Working && pair.Backup == route.Backup }
		now := demand.Pairs[slices.IndexFunc(demand.Pairs, taken)]
		for _, pair := range p.saferThan(demand, now, goal) {
			change := map[int]int{}
			for i, choice := range []Pair{now, pair} {
				for _, e := range slices.Concat(demand.Paths[choice.Working].Links, demand.Backup(choice)) {
					change[e] += (2*i - 1) * demand.Slots
				}
			}
			units := route.Units
			for e, more := range change {
				if more > 0 {
					units = min(units, (p.Limit[e]-s.Capacity[e])/more)
				}
			}
			if units == 0 || p.clashes(s, demand, pair.Working) {
				continue
			}
			for e, more := range change {
				s.Capacity[e] += more * units
			}
			s.Excess = max(s.Excess+(pair.Excess-now.Excess)*float64(units), 0)
			routes = append(routes, Route{pair.Working, pair.Backup, units})
			route.Units -= units
			moved = true
		}
		if route.Units > 0 {
			routes = append(routes, route)
		}
	}
	s.Demands[d] = Choice{Routes: routes}
	s.Demands[d].Merge()
	return moved
}

// saferThan lists, safest first, the pairs that have less downtime than one and are no worse otherwise.
func (p *Problem) saferThan(d *Demand, now Pair, goal Goal) []Pair {
	channels := func(pair Pair) int {
		if pair.Backup == plan.NoBackup {
			return len(d.Paths[pair.Working].Links)
		}
		return len(d.Paths[pair.Working].Links) + len(d.Paths[pair.Backup].Links)
	}
	cost, minutes := p.OwnCost(d, now), p.Risk.Minutes(d, now)
	var safer []Pair
	for _, pair := range d.Pairs {
		if pair.Excess <= now.Excess && p.OwnCost(d, pair) <= cost*(1+1e-12) &&
			(goal.MaxCapacity == 0 || channels(pair) <= channels(now)) &&
			p.Risk.Minutes(d, pair) < minutes*(1-relativeTolerance) {
			safer = append(safer, pair)
		}
	}
	slices.SortStableFunc(safer, func(a, b Pair) int { return cmp.Compare(p.Risk.Minutes(d, a), p.Risk.Minutes(d, b)) })
	return safer
}

// clashes reports whether a working path breaks the demand's diversity from one that the solution uses.
func (p *Problem) clashes(s *Solution, d *Demand, working int) bool {
	return slices.ContainsFunc(d.Diverse, func(v Diversity) bool {
		return slices.ContainsFunc(s.Demands[v.Other].Routes, func(r Route) bool {
			return v.Clash(&d.Paths[working], &p.Demands[v.Other].Paths[r.Working])
		})
	})
}
