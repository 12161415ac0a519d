package search

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	// In round t, β and the step are these over 1 + t / stepHalfLife, for each chunk of average size.
	ascentBeta   = 0.5
	ascentStep   = 0.6
	stepHalfLife = 5.0
	ascentDepth  = 8
	// The first steps of the logarithms of a limited link's price and of λ, which slow down less quickly.
	linkStep        = 0.05
	longestLinkStep = 0.4
	lossStep        = 0.5
	priceHalfLife   = 60.0
	// The bound is that of the running mean of the prices, which weighs round t as t^meanPower. It is
	// worked out every meanEvery rounds.
	meanPower = 5.0
	meanEvery = 4
	// A state that is added late starts with a low price, unless its load is above the others'.
	entryDepth = 4
	entrySlope = 2
	// A chunk is at most this many average demands.
	ascentGrain = 2.0
)

// An ascent raises a Lagrangian lower bound, with no solver. Take any prices, by state and link,
// whose sum on link e is T(e) ≥ leastPrice(e), and any price λ for excess. A link's channels cover
// its load in every state, so every plan has
//
//	Σ leastPrice × channels + λ × excess ≥ Σ units × cheapest policy − Σ (T − leastPrice) × limit.
//
// A state that is not kept has the price zero, so the bound holds whichever are. A softmax with a
// falling β finds good prices. It is only a guide: the bound is worked out apart, by exact pricing.
type ascent struct {
	*softmax
	leastPrice []float64
	// steer says by how much, from -1 to 1, λ should rise after a round in which the channels cost
	// so much at leastPrice. Nil leaves λ alone.
	steer func(cost, excess float64) float64
	// inequalities holds those that were the best when found, by worth.
	inequalities []inequality
	worth        func(inequality) float64
	// leastRounds covers the slow start, during which the bound may not move at all.
	leastRounds int
	// bounds holds the best worth after each round.
	bounds []float64

	mean     [][]float32 // by link and state
	meanLoss float64
}

// An inequality is the one above: its λ and its right-hand side.
type inequality struct{ lossPrice, value float64 }

func newAscent(in *instance, leastPrice []float64, lossPrice float64) *ascent {
	grain := in.grainFor(int(math.Ceil(ascentGrain * float64(in.channels) / float64(len(in.demands)))))
	p := newPricer(newPriceTable(newStateSet(in)), rand.New(rand.NewPCG(1, 1)))
	p.lossPrice = lossPrice
	l := newLoadTable(p, in.splitDemands(grain), grain)
	l.ignoresDiversity = true
	a := &ascent{
		softmax: newSoftmax(l, leastPrice, ascentDepth), leastPrice: leastPrice, leastRounds: 48,
		mean: make([][]float32, in.links),
	}
	for e, price := range leastPrice {
		if price == 0 && in.limited(e) {
			a.linkPrice[e] = 1
		}
	}
	return a
}

// catchUp keeps those of the given states that it lacks.
func (a *ascent) catchUp(states []state) {
	a.admit(states, func(above float32) float32 { return min(entrySlope*above/float32(a.grain)-entryDepth, 0) })
}

// bound returns the worth of the best inequality.
func (a *ascent) bound() float64 {
	best := math.Inf(-1)
	for _, c := range a.inequalities {
		best = max(best, a.worth(c))
	}
	return best
}

func (a *ascent) offer(c inequality) {
	if a.worth(c) > a.bound() {
		// Older ones matter only if worth changes, and then little.
		a.inequalities = append(a.inequalities[max(0, len(a.inequalities)-16):], c)
	}
}

// advance does at least one round, and then more until it has done the given work.
func (a *ascent) advance(ctx context.Context, work int) {
	perChunk := float64(len(a.chunks)) / float64(a.channels)
	for until := a.work + max(work, 1); a.work < until && ctx.Err() == nil; {
		round := float64(a.swept)
		decay := perChunk / (1 + round/stepHalfLife)
		if !a.sweep(ctx, ascentBeta*decay) {
			return
		}
		a.updateMean(max(0.02, (meanPower+1)/(round+meanPower+1)))
		slowing := 1 + round/priceHalfLife
		a.updateLinkPrices(linkStep*perChunk/slowing, lossStep/(slowing*slowing))
		a.learn(ascentStep * decay)
		if a.swept%meanEvery == 0 || a.failures == 0 {
			a.evaluateMean(ctx)
		}
		a.bounds = append(a.bounds, a.bound())
	}
}

// stalled reports whether the last rounds closed little of the way to a known plan's figure.
func (a *ascent) stalled(ceiling float64) bool {
	const mostRounds, leastRise = 20000, 0.05
	rounds := len(a.bounds)
	if rounds < a.leastRounds {
		return false
	}
	now, before := a.bounds[rounds-1], a.bounds[rounds*2/3]
	return rounds > mostRounds || now-before <= leastRise*(ceiling-now)
}

func (a *ascent) updateMean(newest float64) {
	extend(a.mean, len(a.states), 0)
	a.meanLoss += newest * (a.lossPrice - a.meanLoss)
	if a.steer == nil {
		a.meanLoss = a.lossPrice
	}
	for e, mean := range a.mean {
		scale := float32(a.scale[e])
		for s, price := range a.at[e] {
			// Decaying for ever would reach the subnormal numbers, which are slow.
			mean[s] += float32(newest) * (price*scale - mean[s])
			if mean[s] < 1e-20 {
				mean[s] = 0
			}
		}
	}
	a.work += a.links * len(a.states) / 2
}

// updateLinkPrices moves λ, and the prices of the links with limits, along their subgradients.
func (a *ascent) updateLinkPrices(linkStep, lossStep float64) {
	cost := 0.0
	for e, least := range a.leastPrice {
		if a.steer == nil && !a.limited(e) {
			continue
		}
		load := a.expected(e)
		cost += least * load
		if a.limited(e) {
			rise := max(-longestLinkStep, min(linkStep*(load-float64(a.Limit[e])), longestLinkStep))
			a.linkPrice[e] = max(least, min(a.linkPrice[e]*math.Exp(rise), 1e12))
		}
	}
	if a.steer != nil {
		a.lossPrice *= math.Exp(lossStep * max(-1, min(a.steer(cost, a.excess), 1)))
	}
}

// evaluateMean offers the inequality of the mean prices. It leaves the price table stale.
func (a *ascent) evaluateMean(ctx context.Context) {
	defer func(lossPrice float64) { a.lossPrice = lossPrice }(a.lossPrice)
	a.lossPrice = a.meanLoss
	a.reset()
	found := inequality{lossPrice: a.meanLoss}
	for e, mean := range a.mean {
		for s, price := range mean {
			if float64(price) > 1e-5*a.linkPrice[e] {
				a.set(e, s, price)
			}
		}
		linkPrice := a.leastPrice[e]
		if a.limited(e) {
			linkPrice = max(linkPrice, a.total[e])
			found.value -= (linkPrice - a.leastPrice[e]) * float64(a.Limit[e])
		}
		a.scale[e] = 0
		if a.total[e] > 0 {
			a.scale[e] = linkPrice / a.total[e]
		}
	}
	a.work += a.links * len(a.states) / 2
	for i := range a.demands {
		if ctx.Err() != nil {
			return
		}
		d := &a.demands[i]
		_, price := a.cheapest(d, d.choices)
		found.value += price * float64(d.units)
	}
	a.offer(found)
}
