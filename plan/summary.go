package plan

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Summary gives the figures by which plans are compared.
type Summary struct {
	// Loss is the units that are out once two failures are down, summed over all ordered pairs.
	Loss int `json:"loss"`
	// R2 is the paper's mean dual-failure restorability, equation (1).
	R2 float64 `json:"r2"`
	// Capacity is the channels planned on all links, and WorkingCapacity those of working paths.
	Capacity        int     `json:"capacity"`
	WorkingCapacity int     `json:"working_capacity"`
	Cost            float64 `json:"cost"`
}

// Summarize replays every ordered pair of failures, by the tables where the plan has them and
// online where it has not. A pair that touches no working path counts as fully restorable.
func (p *Plan) Summarize() Summary {
	e := p.NewEngine(Recovery{})
	summary := Summary{R2: 1}
	summary.Capacity, summary.Cost = p.capacityAndCost()
	for _, load := range e.workingLoad {
		summary.WorkingCapacity += load
	}
	count := len(e.failures)
	if count < 2 {
		return summary
	}
	// Rows are added up in their own order, so that the cores cannot change the last digit.
	lostShare := 0.0
	pairs := e.replayPairs
	if p.First == nil {
		pairs = e.countPairs
	}
	for _, row := range pairs() {
		summary.Loss += row.loss
		lostShare += row.lostShare
	}
	summary.R2 -= lostShare / float64(count*(count-1))
	return summary
}

func (p *Plan) capacityAndCost() (capacity int, cost float64) {
	for link, channels := range p.Capacity {
		capacity += channels
		cost += float64(float64(channels) * p.Network.Links[link].ChannelCost()) // no fused multiply-add
	}
	return capacity, cost
}

// A pairRow sums the pairs that begin with one failure: their loss L, and their L/ω.
type pairRow struct {
	loss      int
	lostShare float64
}

func (row *pairRow) add(lost, omega int) {
	row.loss += lost
	row.lostShare += float64(lost) / float64(omega)
}

func (e *Engine) replayPairs() []pairRow {
	rows := make([]pairRow, len(e.failures))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(rows)) {
		workers.Go(func() {
			one, two := e.NewState(), e.NewState()
			for f := int(next.Add(1)) - 1; f < len(rows); f = int(next.Add(1)) - 1 {
				rows[f] = e.replayRow(f, one, two)
			}
		})
	}
	workers.Wait()
	return rows
}

func (e *Engine) replayRow(f int, one, two *State) pairRow {
	var row pairRow
	one.Reset()
	one.Fail(f, e.failures[f].Links)
	for g, second := range e.failures {
		if g == f {
			continue
		}
		two.CopyFrom(one)
		two.Fail(g, second.Links)
		if lost := two.Lost(); lost > 0 {
			// ω, the units whose working path is cut, are those that are lost or on a detour.
			omega := lost
			for _, b := range two.now.detours {
				omega += int(b.units)
			}
			row.add(lost, omega)
		}
	}
	return row
}
