package refine

import (
	"context"
	"slices"
	"sync"

	"simnet/internal/ledger"
	"simnet/plan"
)

// KeepToPeak gives each link of a transparent plan the most slots that it has in use in any state of the
// tables, and each node the most regenerators. A table that was rewritten may need less than was bought for
// it. Nothing changes if spare was added since the last call, or if the context ends first.
func (r *Refiner) KeepToPeak(ctx context.Context) {
	p := r.Plan
	if p.Light == nil || p.First == nil {
		return
	}
	if r.peak != nil && !slices.Equal(r.peak, slices.Concat(p.Capacity, p.Light.Regenerators)) {
		return
	}
	states := singles(len(r.failures))
	if p.Second != nil {
		states = append(states, pairs(len(r.failures))...)
	}
	slots, regenerators := make([]int, len(p.Capacity)), make([]int, len(p.Network.Nodes))
	var lock sync.Mutex
	count := func(w *worker, _ int, s *plan.State) {
		ledger.Read(s, &w.ledger)
		lock.Lock()
		defer lock.Unlock()
		for link, load := range w.ledger.Load {
			slots[link] = max(slots[link], load)
		}
		for node := range regenerators {
			regenerators[node] = max(regenerators[node], w.ledger.Regenerating(node))
		}
	}
	count(r.newWorker(), 0, p.NewEngine(plan.Recovery{}).NewState())
	r.replay(ctx, plan.Recovery{}, states, count)
	if ctx.Err() != nil {
		return
	}
	for link, use := range p.LinkUse() {
		p.Capacity[link] = slots[link] + use.Reserved
	}
	p.Light.Regenerators = regenerators
	r.peak = slices.Concat(p.Capacity, regenerators)
}
