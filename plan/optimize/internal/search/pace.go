package search

import "simnet/plan/internal/problem"

// Work is counted in steps, of which a core does some 150 million a second.
const (
	// Patience is the work without gain after which an aim is given up: so many sweeps of the
	// annealer, or so much for each chunk if that is more.
	patienceSweeps   = 100
	patiencePerChunk = 2e5
	// A single design's sweeps are cheap, but its plans are no easier to improve.
	singlePatiencePerChunk = 1e6
	// A problem with fewer chunks than this has so few plans that each chunk needs less.
	fewChunks     = 60
	leastPatience = 2e6
	mostPatience  = 1e9
	// A fit with no loss gets this share, since lowering the loss step by step can reach it too.
	fitPatience = 0.4
	// A gain counts once it has closed this share of the gap.
	leastGain = 0.04
	// A plan that has spent its budget on less loss can seldom be made cheaper.
	budgetCostPatience = 0.1
	// mostWork limits each worker, unless the first plan alone takes a good part of it.
	mostWork    = 5e9
	roundSweeps = 2
	leastRound  = 1e5
	// A search that has closed its gap within quickWork goes on for this share of the annealer's work.
	quickWork   = 1e8
	polishShare = 0.6
)

// A pace decides how long the search goes on. It counts work, never time, so that the result is the
// same on every machine.
type pace struct {
	// work is what each worker has done so far, and annealed its part for the first plan.
	work, annealed         int
	round, patience, limit int
	effort                 float64
	large                  bool
	// The work and the score at the last gain.
	gainedAt int
	gained   problem.Score
}

func newPace(annealed *loadTable, sweeps int, effort float64) pace {
	work := float64(annealed.work)
	sweep := work / float64(max(sweeps, 1))
	patience := patienceSweeps * sweep
	if annealed.failures > 0 {
		chunks, perChunk := float64(len(annealed.chunks)), patiencePerChunk
		if !annealed.Dual {
			perChunk = singlePatiencePerChunk
		}
		patience = max(patience, perChunk*chunks*min(chunks/fewChunks, 1))
	}
	limit := max(effort*mostWork, 4*work)
	// A large plan gains little once it is annealed and repaired.
	if annealed.repairs() {
		limit /= 2
	}
	return pace{
		work: annealed.work, annealed: annealed.work, effort: effort, round: int(max(leastRound, roundSweeps*sweep)),
		patience: int(effort * max(leastPatience, min(patience, mostPatience))),
		limit:    int(limit), large: annealed.large,
	}
}

func (p *pace) restart(score problem.Score) { p.gainedAt, p.gained = p.work, score }

func (p *pace) hasGained(score, bound problem.Score) bool {
	switch {
	case score == p.gained:
		return false
	case p.gained == problem.Unsolved:
		return true
	case problem.Exceeds(p.gained.Excess, score.Excess):
		return p.gained.Excess-score.Excess > leastGain*(score.Excess-bound.Excess)
	}
	return p.gained.Cost-score.Cost > leastGain*(score.Cost-bound.Cost)
}

// tired reports whether an aim should be given up. Lowering the loss may use only half of the work,
// so that some is left for the cost.
func (p *pace) tired(aim aim, goal problem.Goal) bool {
	patience := float64(p.patience)
	if aim == lessCost && goal.MaxCapacity > 0 && p.gained.Excess > 0 {
		patience *= budgetCostPatience
	}
	if aim == fitWithoutLoss && p.gained != problem.Unsolved {
		patience *= fitPatience
	}
	return float64(p.work-p.gainedAt) > patience || p.work > p.limit || aim != lessCost && p.work > p.limit/2
}

// allowsBounding reports whether a bound may have more work, now that the plan gets none.
func (p *pace) allowsBounding(a *ascent) bool {
	return p.work <= p.limit &&
		(p.work-p.gainedAt <= 2*p.patience || float64(a.swept) < p.effort*float64(a.leastRounds))
}

// polish returns the work that may be spent once the gap has closed.
func (p *pace) polish() int {
	if p.large || p.work > quickWork {
		return 0
	}
	return int(min(p.effort, 1) * polishShare * float64(p.annealed))
}

// done guesses the share of the work that is done.
func (p *pace) done() float64 {
	return min(1, float64(p.work)/float64(min(p.limit, p.gainedAt+p.patience)))
}

func (s *search) reportProgress() {
	bound := s.bound()
	if s.aim != lessCost {
		bound.Cost = 0 // it waits for the final loss, and until then would suggest a wide gap
	}
	s.opt.Progress(s.best.score, bound, s.pace.done())
}
