package sim

import (
	"simnet/internal/sampling"
	"simnet/reliability"
)

// comparePlans sets each later plan against the first, and names those that may have the least
// downtime: the plan with the least seen, and then those that it is not significantly better than.
func (t *totals) comparePlans() (differences []Difference, least []string) {
	if len(t.each) < 2 {
		return nil, nil
	}
	best := 0
	for i := 1; i < len(t.each); i++ {
		e := t.difference(i, 0)
		differences = append(differences, Difference{t.each[i].Name, t.each[0].Name, e, !e.Holds(0)})
		if t.each[i].all.downtime.Total() < t.each[best].all.downtime.Total() {
			best = i
		}
	}
	least = []string{t.each[best].Name}
	for i := range t.each {
		if i != best && t.difference(max(i, best), min(i, best)).Holds(0) {
			least = append(least, t.each[i].Name)
		}
	}
	return differences, least
}

// difference estimates a plan's downtime minus that of an earlier one, block by block. The
// intervals of any one plan against all the others hold together (Bonferroni).
func (t *totals) difference(later, earlier int) reliability.Estimate {
	p, other := &t.each[later], &t.each[earlier]
	if sameBehaviour(p.Plan, other.Plan) {
		return reliability.Exactly(0)
	}
	joint := sampling.NewLevel(1 - (1-t.Confidence)/float64(len(t.each)-1))
	share := p.differences[earlier].difference(joint, other.all.unseenHours(), p.all.unseenHours())
	return share.Times(reliability.MinutesPerYear)
}
