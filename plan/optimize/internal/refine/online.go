package refine

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simnet/internal/ledger"
	"simnet/internal/parallel"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
)

// The states of each size, from 1 up, that a first look and a full comparison replay.
var (
	previewStates = []int{1000, 1000, 600}
	compareStates = []int{5000, 20000, 20000, 5000}
)

// NegligibleShare is the avoidable downtime, as a share of the rest, that is worth no more work or channels.
const NegligibleShare = 1e-4

var online = plan.Recovery{Online: true}

// MatchOnline takes over the moves of online recovery after each first failure where those lose less,
// deeper states included. So following the tables is never the worse way to run the network. Tables
// that must keep to candidates stay as they are.
func (r *Refiner) MatchOnline(ctx context.Context) (changed bool) {
	if r.Plan.First == nil || r.Sources == nil || r.Candidates != nil || r.leavesNoGain(ctx) {
		return false
	}
	states := r.samples(0, compareStates...)
	gains, total := make([]float64, len(r.Sources)), 0.0
	byTables, _ := r.losses(ctx, plan.Recovery{}, states)
	if floats.Sum(byTables) == 0 {
		return false
	}
	byOnline, _ := r.losses(ctx, online, states)
	for i, s := range states {
		gains[s.order[0]] += byTables[i] - byOnline[i]
		total += byTables[i] - byOnline[i]
	}
	rows := r.onlineRows(ctx, gains)
	// More lost units in pairs are worth it only to keep the promise above, and never against a priority.
	hasPriority := func(s network.Service) bool { return s.Priority > 0 }
	mayLoseMore := total > 0 && !slices.ContainsFunc(r.Plan.Network.Services, hasPriority)
	for f, row := range rows {
		if row == nil || row.losesMore && !mayLoseMore {
			continue
		}
		changed = true
		r.scanned = false
		r.Plan.First[f] = r.table(row.first)
		for g, moves := range row.second {
			r.Plan.Second[f][g] = r.table(moves)
		}
	}
	return changed
}

// leavesNoGain reports whether the tables gain more in one or two failures than they could give back in three,
// going by a small sample of those. Plans with no channel to spare nearly always do. On a sparse map the two
// may be level, but what is at stake is then a negligible share of the downtime.
func (r *Refiner) leavesNoGain(ctx context.Context) bool {
	// margin is the share of the tables' avoidable loss in three failures by which they must lead.
	const margin = 0.25
	states := r.samples(0, previewStates...)
	shallow := len(states)
	for shallow > 0 && states[shallow-1].size > 2 {
		shallow--
	}
	byTables, all := r.losses(ctx, plan.Recovery{}, states)
	byOnline, _ := r.losses(ctx, online, states)
	gain := floats.Sum(byOnline[:shallow]) - floats.Sum(byTables[:shallow])
	deep := floats.Sum(byTables[shallow:])
	lead := gain + min(floats.Sum(byOnline[shallow:])-deep, 0)
	// A small network gets the full comparison, which is quick there, however little is at stake.
	if count := len(r.Sources); count*(count-1) > previewStates[1] {
		lead += NegligibleShare * all
	}
	return lead > margin*deep
}

// losses returns the worth of the units that each state loses though they have a way left, times its minutes.
// The others are lost under any rules. They count only in all, the sum over the states.
func (r *Refiner) losses(ctx context.Context, by plan.Recovery, states sampleList) (avoidable []float64, all float64) {
	avoidable, lost := make([]float64, len(states)), make([]float64, len(states))
	r.replay(ctx, by, states, func(w *worker, i int, s *plan.State) {
		w.markCuts()
		for _, loss := range s.Losses() {
			worth := states[i].minutes * r.Worth[loss.Demand]
			avoidable[i] += worth * float64(w.avoidable(loss))
			lost[i] += worth * float64(loss.Units)
		}
	})
	return avoidable, floats.Sum(lost)
}

// A row is what the tables hold for one first failure.
type row struct {
	first  []move
	second [][]move
	// losesMore says that some second failure loses more units than by the plan's own row.
	losesMore bool
}

// onlineRows returns a row or nil for each first failure that gains, until the context ends.
func (r *Refiner) onlineRows(ctx context.Context, gains []float64) []*row {
	rows, jobs := make([]*row, len(r.failures)), max(r.Jobs, 1)
	engine, tables := r.Plan.NewEngine(plan.Recovery{}), make([]*walk.Walker, parallel.Workers(jobs, len(rows)))
	for i := range tables {
		tables[i] = walk.New(engine, r.linksOf)
	}
	_ = r.newWalker(online).For(ctx, jobs, len(rows), func(free *walk.Walker, worker, f int) error {
		if gains[f] > 0 {
			r.report(f, len(rows))
			rows[f] = r.onlineRow(f, tables[worker], free)
		}
		return nil
	})
	return rows
}

// onlineRow returns nil if online recovery loses a unit to f alone that the tables save.
func (r *Refiner) onlineRow(f int, tables, free *walk.Walker) *row {
	if free.Enter(f).Lost() > tables.Enter(f).Lost() {
		return nil
	}
	found := &row{first: r.lastMoves(free.Enter(f))}
	if r.Plan.Second == nil {
		return found
	}
	found.second = make([][]move, len(r.failures))
	for g, s := range free.Each(len(r.failures), f) {
		found.second[g] = r.lastMoves(s)
		found.losesMore = found.losesMore || s.Lost() > tables.Enter(f, g).Lost()
	}
	return found
}

// lastMoves lists what a table would hold for the last failure. It leaves out a unit's move to a backup of its own.
func (r *Refiner) lastMoves(s *plan.State) (moves []move) {
	for _, change := range s.Changes() {
		if change.To != nil && (change.Rerouted || !r.Plan.Traits(change.Route).OwnsBackup) {
			at := ledger.Place{Path: change.To, Segments: change.ToSegments}
			moves = append(moves, move{change.Route, change.Units, at.Clone()})
		}
	}
	return moves
}
