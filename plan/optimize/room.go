package optimize

import (
	"math"

	"simnet/network"
	"simnet/plan/internal/problem"
	"simnet/plan/optimize/internal/search"
)

const (
	// Paths are generated at most so many times while no plan fits.
	fitRounds = 5
	// probeEffort is the share of the usual patience for a look at whether the limits bind.
	probeEffort = 0.05
)

// widenForLoss probes a problem with limits by a quick search, and returns its result, which
// may have no Best. The usual candidates ignore the limits, so where those force a loss it adds
// paths round the crowded links.
func (dr *driver) widenForLoss(r *result) result {
	p, probe := r.problem, *r
	// Under a budget it is the budget that forces the loss.
	if dr.Paths != AutoPaths || !p.Limited() || !p.Dual || r.goal.MaxCapacity > 0 || r.trial || dr.stopped() {
		return probe
	}
	found := dr.search(p, search.Options{Goal: r.goal, Gap: math.Inf(1), Effort: probeEffort, NoBound: true})
	if found.Best != nil && found.Prices != nil && problem.Exceeds(found.Best.Excess, r.goal.Enough) {
		// Where that fails, the usual candidates still give a plan.
		_, _ = dr.widen(r, p.PathsAt(found.Prices))
	}
	probe.Outcome = found
	return probe
}

// loss returns that of the result's plan, or +Inf if it has none.
func (r result) loss() float64 { return r.problem.Floor + r.problem.Score(r.Best).Excess }

// orProbe returns the probe if its plan is the better. A search that was stopped may not have got as far.
func (r result) orProbe(probe result) result {
	score := probe.problem.Score(probe.Best)
	score.Excess += probe.problem.Floor - r.problem.Floor
	if probe.Best == nil || !r.goal.Better(score, r.problem.Score(r.Best)) {
		return r
	}
	if probe.problem == r.problem {
		probe.Bound = r.Bound // a bound on the cost of plans that lose more holds for this one too
	}
	return probe
}

// widen gives the result's problem more paths, and reports whether any is new.
func (dr *driver) widen(r *result, more [][]network.Path) (grown bool, err error) {
	wider, err := r.problem.With(dr.improving, more)
	if err != nil && !dr.stopped() {
		return false, err
	}
	if err != nil || wider == r.problem {
		return false, nil
	}
	r.problem = wider
	r.start = nil
	return true, nil
}

// A scope says which plans a proof that none fits would cover.
type scope int

const (
	someCandidates scope = iota // those on the problem's candidates, which are not all that the user allows
	allCandidates               // those on the problem's choices, which are made from all paths that the user allows
	anyPaths                    // all, however much their paths share
)

// searchWithRoom runs the search, with more paths if no plan fits.
func (dr *driver) searchWithRoom(r *result) (scope, error) {
	r.Outcome = dr.searchFor(r.proposal)
	switch {
	case dr.Paths == PaperPaths:
		return allCandidates, nil
	case r.Best != nil:
		return someCandidates, nil
	case r.problem.Overspends(r.goal.MaxCapacity):
		r.Outcome = problem.Outcome{Infeasible: true}
		return anyPaths, nil
	}
	if all := r.problem.AllPaths(); all != nil {
		_, err := dr.searchWider(r, all)
		if !r.problem.Holds(all) {
			return someCandidates, err
		}
		return allCandidates, err
	}
	if !r.problem.Limited() {
		return someCandidates, nil
	}
	more, impossible := r.problem.Decongest(dr.improving)
	if impossible {
		// The paths still serve to say how much is lacking.
		_, _ = dr.widen(r, more)
		r.Outcome = problem.Outcome{Infeasible: true}
		return anyPaths, nil
	}
	if _, err := dr.searchWider(r, more); err != nil {
		return someCandidates, err
	}
	for round := 1; round < fitRounds && r.Best == nil && r.Prices != nil && !dr.stopped(); round++ {
		if grown, err := dr.searchWider(r, r.problem.PathsAt(r.Prices)); !grown {
			return someCandidates, err
		}
	}
	return someCandidates, nil
}

// searchWider searches again if any of the paths is new.
func (dr *driver) searchWider(r *result, more [][]network.Path) (grown bool, err error) {
	grown, err = dr.widen(r, more)
	if grown {
		r.Outcome = dr.searchFor(r.proposal)
	}
	return grown, err
}
