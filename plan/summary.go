package plan

import "math"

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
	// HighestSlot is the last slot that any route or move takes. With conversion it is 0.
	HighestSlot int `json:"highest_slot,omitzero"`
	// Regenerators counts those of all nodes, in use or spare.
	Regenerators int `json:"regenerators,omitzero"`
}

// Summarize replays every ordered pair of failures, by the tables where the plan has them and
// online where it has not. A pair that touches no working path counts as fully restorable.
func (p *Plan) Summarize() Summary { return p.SummarizeWith(nil) }

// A PairVisitor is shown the state after two failures. It must neither change nor keep it.
type PairVisitor func(first, second int, state *State)

// SummarizeWith is [Plan.Summarize] for a caller that wants the pairs too, and would otherwise replay them again.
// Each goroutine gets a visitor of its own. They see every ordered pair if [Plan.SharesSpare], and else none.
func (p *Plan) SummarizeWith(newVisitor func() PairVisitor) Summary {
	if !p.SharesSpare() {
		return p.summary(p.countPairs(p.Network.Failures()))
	}
	return p.summary(p.NewEngine(Recovery{}).replayPairs(nil, math.MaxInt, newVisitor))
}

// Cost returns [Summary.Cost], and replays no failure.
func (p *Plan) Cost() float64 { return p.summary(nil).Cost }

// summary adds up a row for each failure, and the plan's channels.
func (p *Plan) summary(rows []pairRow) Summary {
	summary := Summary{Loss: lossOf(rows), R2: 1}
	for link, channels := range p.Capacity {
		summary.Capacity += channels
		summary.Cost += float64(float64(channels) * p.Network.Links[link].ChannelCost()) // no fused multiply-add
	}
	for _, route := range p.Routes {
		summary.WorkingCapacity += p.channelsOf(route) * len(p.Paths[route.Working])
	}
	if p.Light != nil {
		summary.Cost += p.equipmentCost()
		summary.HighestSlot = p.highestSlot()
		for _, count := range p.Light.Regenerators {
			summary.Regenerators += count
		}
	}
	// Rows are added up in their own order, so that the cores cannot change the last digit.
	lostShare := 0.0
	for _, row := range rows {
		lostShare += row.lostShare
	}
	if count := len(rows); count >= 2 {
		summary.R2 -= lostShare / float64(count*(count-1))
	}
	return summary
}

// equipmentCost prices two transponders for each unit, and the regenerators. One that is in use has its own
// mode's price. A spare one serves any mode, and has the dearest price among the units that may take it.
func (p *Plan) equipmentCost() float64 {
	cost, sparePrice, spare := 0.0, 0.0, 0
	for _, count := range p.Light.Regenerators {
		spare += count
	}
	for r, route := range p.Routes {
		optics, traits := p.Optics(route.Demand), p.Traits(r)
		inUse := len(p.regeneratedAt(route.Working))
		if traits.OwnsBackup {
			inUse += len(p.regeneratedAt(route.Backup))
		}
		if traits.SharesSpare {
			sparePrice = max(sparePrice, optics.RegeneratorCost)
		}
		spare -= inUse
		cost += float64(2*optics.TransponderCost) + float64(float64(inUse)*optics.RegeneratorCost)
	}
	return cost + float64(float64(spare)*sparePrice)
}

func (p *Plan) highestSlot() int {
	highest, optics := 0, p.allOptics()
	see := func(route, path int) {
		for _, segment := range p.Segments(path) {
			highest = max(highest, segment.Slot+optics[p.Routes[route].Demand].Slots-1)
		}
	}
	for r, route := range p.Routes {
		see(r, route.Working)
		if route.Backup != NoBackup {
			see(r, route.Backup)
		}
	}
	for _, table := range append([][][]Move{p.First}, p.Second...) {
		for _, moves := range table {
			for _, m := range moves {
				see(int(m.Route), int(m.Path))
			}
		}
	}
	return highest
}

// A pairRow sums the pairs that begin with one failure: their loss L, and their L/ω.
type pairRow struct {
	loss      int
	lostShare float64
}

func lossOf(rows []pairRow) (loss int) {
	for _, row := range rows {
		loss += row.loss
	}
	return loss
}

func (row *pairRow) add(lost, omega int) {
	row.loss += lost
	row.lostShare += float64(lost) / float64(omega)
}
