package sim

import "simnet/internal/subtotal"

// A demandSet is some demands whose downtime is estimated together: all of a plan's, those of a
// class or of a customer, or one alone. Each has samples of its own, as its demands fail together
// and their intervals cannot be added up.
type demandSet struct {
	name    string
	members []int
	units   float64
	// promised counts the members that have an SLA.
	promised float64
	// breach is of breaches per period, as the mean over those members.
	downtime, breach sample
	// overlaps counts the blocks in which an overlap of failures cost a member some units.
	overlaps int
	outageSizes
}

// demandSets are all the sets of one plan.
type demandSets struct {
	all                         demandSet
	classes, customers, demands []demandSet
}

func newDemandSets(v *view) demandSets {
	n := v.Plan.Network
	s := demandSets{demands: make([]demandSet, len(n.Demands))}
	for d := range n.Demands {
		s.all.include(v, d)
		s.demands[d].include(v, d)
	}
	classes, customers := subtotal.Groups(v.Plan)
	s.classes, s.customers = newSets(v, classes), newSets(v, customers)
	return s
}

func newSets(v *view, groups []subtotal.Group) []demandSet {
	sets := make([]demandSet, len(groups))
	for i, group := range groups {
		sets[i].name = group.Name
		for _, d := range group.Members {
			sets[i].include(v, d)
		}
	}
	return sets
}

func (s *demandSet) include(v *view, demand int) {
	s.members = append(s.members, demand)
	s.units += float64(v.Plan.Network.Demands[demand].Units)
	if v.promised[demand] > 0 {
		s.promised++
	}
}

// each yields every set.
func (s *demandSets) each(yield func(*demandSet) bool) {
	if !yield(&s.all) {
		return
	}
	for _, sets := range [][]demandSet{s.classes, s.customers, s.demands} {
		for i := range sets {
			if !yield(&sets[i]) {
				return
			}
		}
	}
}

// add takes in a block of some hours, which holds some whole periods of the SLA.
func (s *demandSet) add(t *planTally, hours, periods float64) {
	var unitHours, breaches float64
	overlapped := false
	for _, d := range s.members {
		unitHours += t.demands[d]
		overlapped = overlapped || t.overlapped[d]
		if s.promised > 0 && periods > 0 {
			breaches += float64(t.outages.breaches[d])
		}
	}
	s.downtime.Add(unitHours/s.units, hours)
	if overlapped {
		s.overlaps++
	}
	if s.promised > 0 {
		s.breach.Add(breaches/s.promised, periods)
	}
}
