package refine

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"simnet/internal/ledger"
	"simnet/network"
	"simnet/plan"
)

// FillTables gives a path to each unit that a second table drops though there is room. Where there is
// none, a unit takes the room of those of lower priority. The first tables need no such care, since
// the checker lets them drop only the units that have no way left.
func (r *Refiner) FillTables(ctx context.Context) {
	if r.Plan.Second == nil {
		return
	}
	if !r.scanned {
		r.dropping, r.scanned = pairs(len(r.failures)), true
	}
	better, settled := map[int][]move{}, make([]bool, len(r.dropping))
	var lock sync.Mutex
	r.replay(ctx, plan.Recovery{}, r.dropping, func(w *worker, i int, s *plan.State) {
		var moves []move
		moves, settled[i] = w.refill(r.Plan.Second[w.order[0]][w.order[1]], s)
		if moves != nil {
			lock.Lock()
			defer lock.Unlock()
			better[i] = moves
		}
	})
	var left pairList
	for i, pair := range r.dropping {
		if better[i] != nil {
			r.Plan.Second[pair.first][pair.second] = r.table(better[i])
		}
		if !settled[i] {
			left = append(left, pair)
		}
	}
	r.dropping = left
}

// NothingDropped tells FillTables that every unit with a way left has a move, which saves it a look at every pair.
func (r *Refiner) NothingDropped() { r.dropping, r.scanned = nil, true }

// An answer is the moves after a failure, and the units that they leave out, which have no path.
type answer struct{ moved, dropped []move }

// refill returns better moves than the table's, or nil, and whether more room could not improve on them.
func (w *worker) refill(table []plan.Move, s *plan.State) (better []move, settled bool) {
	if s.Lost() == w.walker.Enter(w.order[0]).Lost() {
		return nil, true
	}
	w.markCuts()
	if !slices.ContainsFunc(s.Losses(), func(loss plan.DemandUnits) bool { return w.avoidable(loss) > 0 }) {
		return nil, true
	}
	ledger.Read(s, &w.ledger)
	var now answer
	for _, change := range s.Changes() {
		if change.To == nil && w.finder.HasWay(&w.ledger, change.Route) {
			now.dropped = append(now.dropped, move{route: change.Route, units: change.Units})
		}
	}
	if now.dropped == nil {
		return nil, true
	}
	for _, m := range table {
		at := w.rules.Place(w.Plan, int(m.Route), int(m.Path))
		now.moved = append(now.moved, move{int(m.Route), int(m.Units), at})
		w.ledger.Release(at, int(m.Units))
	}
	best := w.rearrange(now)
	if !slices.EqualFunc(best.moved, now.moved, move.equal) {
		better = best.moved
	}
	return better, best.dropped == nil
}

// rearrange returns an answer in which no dropped unit has a path with room, even in the channels
// that the moves of lower priorities take. Placing units in order of priority ensures that, so the
// units' worth only chooses between answers that were made that way.
func (w *worker) rearrange(now answer) answer {
	// The table's moves stay, and the dropped units take what is left.
	slices.SortStableFunc(now.dropped, w.byUrgency)
	kept := w.place(slices.Concat(now.moved, now.dropped))
	if kept.dropped == nil {
		return kept
	}
	// The moves yield to the dropped units that outrank them.
	queue := slices.Concat(kept.moved, kept.dropped)
	if !slices.IsSortedFunc(queue, w.byRank) {
		slices.SortStableFunc(queue, w.byRank)
		kept = w.place(queue)
	}
	if kept.dropped == nil {
		return kept
	}
	// Every unit looks for a path anew.
	slices.SortStableFunc(queue, w.byUrgency)
	for i := range queue {
		queue[i].at = ledger.Place{}
	}
	if anew := w.place(queue); w.dropsLess(anew, kept) {
		return anew
	}
	return kept
}

func (w *worker) rank(m move) int {
	return w.Plan.Network.Service(w.Plan.Routes[m.route].Demand).Rank()
}

func (w *worker) worth(m move) float64 { return w.Worth[w.Plan.Routes[m.route].Demand] }

func (w *worker) byRank(a, b move) int { return cmp.Compare(w.rank(a), w.rank(b)) }

func (w *worker) byUrgency(a, b move) int {
	return cmp.Or(w.byRank(a, b), cmp.Compare(w.worth(b), w.worth(a)))
}

// place lets each entry in turn take what room its path has, and then other paths. It leaves the room as it was.
func (w *worker) place(queue []move) (a answer) {
	for _, m := range queue {
		for at := m.at; m.units > 0; at.Path = nil {
			if at.Path == nil || w.ledger.Room(at) <= 0 {
				at = w.openPlace(m.route)
			}
			if at.Path == nil {
				a.dropped = append(a.dropped, move{route: m.route, units: m.units})
				break
			}
			units := min(m.units, w.ledger.Room(at))
			w.ledger.Take(at, units)
			a.moved = append(a.moved, move{m.route, units, at})
			m.units -= units
		}
	}
	for _, m := range a.moved {
		w.ledger.Release(m.at, m.units)
	}
	return a
}

// openPlace returns a place with room that the route may take, or one with no path.
func (w *worker) openPlace(route int) ledger.Place {
	if w.Plan.Light == nil {
		return ledger.On(w.openPath(route))
	}
	at, _ := w.finder.Open(&w.ledger, route)
	return at.Clone()
}

// openPath returns a path with room that the route may take, or nil. Few links leave the most room to others.
func (w *worker) openPath(route int) network.Path {
	r := w.Plan.Routes[route]
	if !w.Plan.Traits(route).Reroutes {
		if backup := w.Plan.Paths[r.Backup]; w.ledger.Room(ledger.On(backup)) > 0 {
			return backup
		}
		return nil
	}
	return w.way(r.Demand, func(e int) float64 {
		if w.ledger.Free(e) <= 0 {
			return barred
		}
		return 1 + 1/float64(w.ledger.Free(e))
	})
}

// dropsLess compares two answers at the highest priority at which they differ.
func (w *worker) dropsLess(a, b answer) bool {
	const roundOff = 1e-9
	difference, size := map[int]float64{}, map[int]float64{}
	for i, dropped := range [][]move{a.dropped, b.dropped} {
		for _, m := range dropped {
			loss := w.worth(m) * float64(m.units)
			difference[w.rank(m)] += loss * float64(1-2*i)
			size[w.rank(m)] = max(size[w.rank(m)], loss)
		}
	}
	highest, less := math.MaxInt, false
	for rank, more := range difference {
		if math.Abs(more) > roundOff*size[rank] && rank <= highest {
			highest, less = rank, more < 0
		}
	}
	return less
}
