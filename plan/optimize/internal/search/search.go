// Package search plans without a solver, and proves how far from the best its plan can be.
//
// Everything rests on one step: given a price for each link in each failure state, find a unit's
// cheapest whole policy. That is the pricing subproblem of a Lagrangian relaxation (pricer). Three
// ways of setting the prices give a first plan (annealer), better plans by negotiated congestion
// (router, localSearch) and lower bounds by multiplicative weights (ascent).
//
// Only the states that need capacity are stored and priced (stateSet). A completer finds the moves
// in the rest, and names those that must be added. docs/search.md describes the whole.
//
// Two workers run side by side in rounds of counted work, so the result depends on the seed, but
// not on the machine's speed or number of cores.
package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simnet/internal/parallel"
	"simnet/plan/internal/problem"
)

// Options tune a search.
type Options struct {
	Goal problem.Goal
	// Gap is the share by which the cost may lie above its bound; +Inf takes the first plan of least loss.
	Gap  float64
	Seed uint64
	Jobs int
	// Effort multiplies the work that is spent without gain before giving up. Zero means 1.
	Effort float64
	// NoBound spends no work on lower bounds, nor on a second local search. It is for trial plans.
	NoBound bool
	// Start, unless nil, is a solution that the result will be no worse than, if it fits the goal. It
	// may be one of the single design, whose second failures are then planned.
	Start *problem.Solution
	// Progress gets the best score, the bound, and a guess at the share of the work done.
	Progress func(score, bound problem.Score, done float64)
}

// Units are chunked so that there are about this many chunks, or three for each demand.
const wantedChunks = 240

// Run returns the best plan that it finds before the gap closes, the work stops paying or the context ends.
func Run(ctx context.Context, p *problem.Problem, opt Options) problem.Outcome {
	return newInstance(p).search(ctx, opt)
}

func (in *instance) search(ctx context.Context, opt Options) problem.Outcome {
	if opt.Progress == nil {
		opt.Progress = func(_, _ problem.Score, _ float64) {}
	}
	if opt.Effort == 0 {
		opt.Effort = 1
	}
	p := in.Problem
	chunks := max(wantedChunks, 3*len(p.Demands))
	grain := in.grainFor((in.channels + chunks - 1) / chunks)
	s := newSearch(in, opt, grain)
	s.run(ctx)
	// Where room is short, large chunks may not fit though single units would.
	for range 2 {
		if grain <= in.widest || ctx.Err() != nil || s.infeasible || s.lossClosed() || opt.Goal.MaxCapacity != 0 {
			break
		}
		grain = in.grainFor(grain / 4)
		finer := newSearch(in, opt, grain)
		finer.run(ctx)
		if finer.infeasible || opt.Goal.Better(finer.best.score, s.best.score) {
			s = finer
		}
	}
	outcome := problem.Outcome{Bound: s.bound(), Infeasible: s.infeasible, Prices: s.scarcity()}
	if opt.Start != nil && hasSecondMoves(opt.Start) && p.Fits(opt.Goal, opt.Start.Capacity) &&
		opt.Goal.Better(p.Score(opt.Start), s.best.score) {
		// A bound on the cost of plans that lose more holds for this one too.
		outcome.Best = opt.Start
	} else if s.best != noIncumbent {
		outcome.Best = in.solution(s.best)
	}
	return outcome
}

func hasSecondMoves(s *problem.Solution) bool {
	if w, ok := s.Writer.(*tableWriter); ok {
		return w.problem.Dual && w.problem.Tabled()
	}
	return slices.ContainsFunc(s.Demands, func(c problem.Choice) bool {
		return slices.ContainsFunc(c.Moves, func(m problem.Move) bool { return m.First != m.Second })
	})
}

type search struct {
	*instance
	opt   Options
	grain int

	best       *incumbent
	infeasible bool

	aim aim
	// The second local search starts once the bounds need no more work.
	lead, second *localSearch
	// allowed is the excess that the cost bound holds for.
	allowed    float64
	cost, loss *ascent
	// fit looked for a proof that no plan fits.
	fit       *ascent
	leastCost float64
	sweeps    int // of the annealer
	pace      pace
}

func newSearch(in *instance, opt Options, grain int) *search {
	return &search{
		instance: in, opt: opt, grain: grain, best: noIncumbent, allowed: opt.Goal.Enough,
		leastCost: in.ownPathsBound(),
	}
}

func (s *search) newLoadTable(stream uint64) *loadTable {
	p := newPricer(newPriceTable(newStateSet(s.instance)), rand.New(rand.NewPCG(s.opt.Seed, stream)))
	return newLoadTable(p, s.splitDemands(s.grain), s.grain)
}

func (s *search) newLocalSearch(l *loadTable) *localSearch {
	l.lossPrice = math.Inf(1)
	return &localSearch{router: newRouter(l), goal: s.opt.Goal, best: s.best}
}

func (s *search) run(ctx context.Context) {
	if start := s.opt.Start; start != nil && s.Fits(s.opt.Goal, start.Capacity) {
		s.startFrom(ctx, start)
	} else if constrained := s.Limited() || s.opt.Goal.MaxCapacity > 0; constrained && s.Dual && !s.findFallback(ctx) {
		return
	}
	s.firstPlan(ctx)
	if s.best == noIncumbent {
		s.infeasible, s.fit = provesInfeasible(ctx, s.instance, s.opt.Goal)
		if s.infeasible {
			return
		}
	}
	s.pace = newPace(s.lead.loadTable, s.sweeps, s.opt.Effort)
	s.pace.restart(s.best.score)
	for ctx.Err() == nil && !s.Closed(s.opt.Goal, s.best.score, s.bound(), s.opt.Gap) {
		improving := s.chooseAim()
		bounding := s.neededAscent()
		if !improving && (bounding == nil || !s.pace.allowsBounding(bounding)) {
			return
		}
		s.runRound(ctx, improving, bounding)
		s.reportProgress()
	}
	s.polish(ctx)
}

// polish goes on for a moment after the gap has closed, if that took next to no time.
func (s *search) polish(ctx context.Context) {
	_, proven := s.Proven(s.opt.Goal, s.best.score, s.bound())
	if work := s.pace.polish(); work > 0 && !proven && !math.IsInf(s.opt.Gap, 1) && ctx.Err() == nil {
		if s.aim != lessCost {
			s.lead.resume(s.best, lessCost)
		}
		s.lead.advance(ctx, work)
		s.lead.completePending(ctx)
		s.best = s.lead.best
	}
}

// chooseAim moves on to the next aim when one is met or given up, and reports whether any is left.
func (s *search) chooseAim() bool {
	tired := s.pace.tired(s.aim, s.opt.Goal)
	switch {
	case s.aim == lessCost || s.best == noIncumbent:
		return !tired
	case s.lossClosed() || s.aim == lessLoss && tired:
		s.aim = lessCost
		s.lead.resume(s.best, lessCost)
		if allowed := s.lead.allowed(); s.allowed == 0 && allowed > 0 {
			s.allowed = allowed
			s.cost = costAscent(s.instance, &s.allowed)
		}
	case s.aim == fitWithoutLoss && (tired || s.RoundUpExcess(s.bound().Excess) > 0):
		s.aim = lessLoss
		s.lead.setAim(lessLoss)
	default:
		return true
	}
	s.second = nil
	s.pace.restart(s.best.score)
	return true
}

// neededAscent returns the bound that is most worth more work, or nil.
func (s *search) neededAscent() *ascent {
	if s.best == noIncumbent || s.opt.NoBound {
		return nil
	}
	// The cost bound is for the final loss, so it waits until that is known.
	if s.aim == lessCost && !s.cost.stalled(s.best.score.Cost) {
		return s.cost
	}
	if s.lossClosed() {
		return nil
	}
	if s.lossAscent().stalled(s.best.score.Excess) {
		return nil
	}
	return s.loss
}

func (s *search) lossAscent() *ascent {
	if s.loss == nil {
		s.loss = lossAscent(s.instance, s.opt.Goal)
	}
	return s.loss
}

func (s *search) runRound(ctx context.Context, improving bool, bounding *ascent) {
	work := s.pace.round
	if s.aim == lessCost {
		s.allowed = max(s.best.score.Excess, s.opt.Goal.Enough)
	}
	if bounding != nil {
		bounding.catchUp(s.lead.states)
	} else if s.second == nil && s.best != noIncumbent && !s.opt.NoBound {
		s.second = s.newLocalSearch(s.newLoadTable(1))
		s.second.load(s.lead.view(nil))
		s.second.setAim(s.aim)
	}
	s.sideBySide(func() {
		if improving {
			s.lead.advance(ctx, work)
		}
	}, func() {
		if bounding != nil {
			bounding.advance(ctx, work)
		} else if s.second != nil {
			s.second.advance(ctx, work)
		}
	})
	s.pace.work += work
	if s.second != nil && s.opt.Goal.Better(s.second.best.score, s.lead.best.score) {
		s.lead, s.second = s.second, s.lead
	}
	s.best = s.lead.best
	// Loss can always be traded for room, so under that aim a first fit is only a matter of work.
	if s.pace.hasGained(s.best.score, s.bound()) || s.aim == lessLoss && !s.lead.settled {
		s.pace.restart(s.best.score)
	}
	if s.second != nil && s.opt.Goal.Better(s.best.score, s.second.best.score) {
		s.second.resume(s.best, s.aim)
	}
}

func (s *search) sideBySide(tasks ...func()) {
	parallel.Each(max(s.opt.Jobs, 1), len(tasks), func(_, i int) { tasks[i]() })
}

func (s *search) lossClosed() bool {
	return s.best != noIncumbent && s.LossClosed(s.opt.Goal, s.best.score, s.bound(), s.opt.Gap)
}

func (s *search) bound() problem.Score {
	bound := problem.Score{Cost: s.leastCost}
	if s.loss != nil {
		bound.Excess = max(s.loss.bound(), 0)
	}
	// The cost bound says nothing of a plan that loses more than it allows for.
	if s.cost != nil && !problem.Exceeds(s.best.score.Excess, s.allowed) {
		bound.Cost = max(bound.Cost, s.cost.bound())
	}
	return bound
}

// scarcity returns what the links' limits add to the price of a channel, or nil if there are none.
func (s *search) scarcity() []float64 {
	if !s.Limited() {
		return nil
	}
	prices := make([]float64, s.links)
	for _, a := range []*ascent{s.fit, s.loss, s.cost} {
		if a != nil && a.swept > 0 {
			floats.Add(prices, a.scarcity())
		}
	}
	return prices
}
