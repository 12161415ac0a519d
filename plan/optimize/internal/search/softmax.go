package search

import (
	"context"
	"math"
	"slices"

	"simnet/plan/internal/problem"
)

const (
	// Prices are rebased once a link's sum has drifted by this factor.
	drift = 100
	// A multiplier sinks no further than this below the depth at which it has a price.
	deepestBelowPriced = 3
)

// A softmax spreads each link's price over the states in proportion to exp(logit + β × load), and
// puts each chunk in turn on its cheapest policy. That is the exponential method of multipliers:
// β makes a chunk answer the others' choices at once, and the logits, which grow by multiplicative
// weights after each sweep, learn which states set the link's capacity.
type softmax struct {
	*loadTable
	linkPrice []float64
	beta      float32
	// A share below e^-depth of a link's highest counts as zero, which keeps the prices sparse.
	depth float32
	logit [][]float32 // by link and state
	// top is, by link, the exponent at which the unscaled price is 1.
	top   []float32
	swept int
	// wholeSweeps is how many of the first sweeps place every chunk anew, even in a large problem.
	wholeSweeps int
	// Scratch space.
	scales  []float64
	backups []problem.Pair
}

func newSoftmax(l *loadTable, linkPrice []float64, depth float32) *softmax {
	m := &softmax{
		loadTable: l, linkPrice: slices.Clone(linkPrice), depth: depth, logit: make([][]float32, l.links),
		top: make([]float32, l.links), wholeSweeps: 1,
	}
	extend(m.logit, len(l.states), 0)
	l.rule = m
	return m
}

// sweep lets every chunk choose again, and reports whether it got through. After the first sweep,
// even one that the context cuts short, every chunk has a policy.
func (m *softmax) sweep(ctx context.Context, beta float64) bool {
	m.beta = float32(beta)
	m.rebaseAll()
	for _, next := range m.random.Perm(len(m.chunks)) {
		i := int32(next)
		choices := m.choicesOf(i)
		switch stopped := ctx.Err() != nil; {
		case stopped && m.swept == 0:
			m.rule, choices = unpriced{}, choices[:1]
		case stopped:
			return false
		case m.swept > 0 && m.isFixed(i, choices):
			continue
		case m.onlyRevises(i) && m.chunks[i].demand.Reroutes:
			m.revise(i, nil)
			continue
		case m.onlyRevises(i):
			m.reviseBackup(i, choices)
			continue
		case m.swept > 0:
			m.remove(i)
		}
		m.place(i, choices)
	}
	m.swept++
	return ctx.Err() == nil
}

// exp is within 0.3% of eˣ, for x from -80 to 80. It fits a parabola between powers of two.
func exp(x float32) float32 {
	fixed := uint32((x*math.Log2E + 127) * (1 << 23))
	fraction := float32(fixed&(1<<23-1)) / (1 << 23)
	return math.Float32frombits(fixed&^(1<<23-1)) * (1 + fraction*(0.6602+0.3398*fraction))
}

func (m *softmax) exponent(link, s int) float32 {
	return m.logit[link][s] + m.beta*float32(m.change[link][s]) - m.top[link]
}

func (m *softmax) reprice(link, s int) {
	price := float32(0)
	if x := m.exponent(link, s); x > 20 {
		price = exp(20)
	} else if x > -m.depth {
		price = exp(x)
	}
	m.set(link, s, price)
	m.work += 2
}

func (m *softmax) rebaseAll() {
	m.reset()
	for e := range m.links {
		m.rebase(e)
	}
}

// rebase prices a link anew, relative to its dearest state.
func (m *softmax) rebase(link int) {
	if m.large && !m.rising.has(link) {
		// The normal state sets its capacity. Most others tie with that, and would all have a price.
		m.set(link, normalState, 1)
		m.threshold[link], m.scale[link] = math.MaxInt32, m.linkPrice[link]
		return
	}
	top, topLogit := float32(math.Inf(-1)), float32(math.Inf(-1))
	for s, logit := range m.logit[link] {
		if x := logit + m.beta*float32(m.change[link][s]); x > top {
			top = x
		}
		if logit > topLogit {
			topLogit = logit
		}
	}
	m.top[link], m.threshold[link] = top, int32(max((top-topLogit-m.depth)/m.beta, -1<<29))-1
	for s, price := range m.at[link] {
		if price != 0 || m.exponent(link, s) > -m.depth {
			m.reprice(link, s)
		}
	}
	m.scale[link] = m.linkPrice[link] / m.total[link]
	m.work += len(m.states)
}

// baseChanged does nothing, since a softmax sees only the differences between states.
func (m *softmax) baseChanged(int) {}

func (m *softmax) settle(d *demand) {
	for _, e := range d.links {
		if total := m.total[e]; total < 1.0/drift || total > drift*drift+float64(len(m.states)) {
			m.rebase(e)
		}
		m.scale[e] = m.linkPrice[e] / m.total[e]
	}
}

// expected returns a link's load, averaged over the states by their prices.
func (m *softmax) expected(link int) float64 {
	sum := 0.0
	for s, price := range m.at[link] {
		sum += float64(price) * float64(m.change[link][s])
	}
	return float64(m.base[link]) + sum/m.total[link]
}

// learn raises each logit by step × load, and leaves the prices stale.
func (m *softmax) learn(step float64) {
	for e, logits := range m.logit {
		change, top, highest := m.change[e], float32(math.Inf(-1)), 0
		for s := range logits {
			logits[s] += float32(step) * float32(change[s])
			if x := logits[s] + m.beta*float32(change[s]); x > top {
				top, highest = x, s
			}
		}
		// A state that is cheap for its low load alone must not gain by the limit on sinking.
		ceiling := logits[highest] - top - deepestBelowPriced
		for s := range logits {
			deepest := -m.depth - deepestBelowPriced - m.beta*float32(change[s])
			logits[s] -= top
			if logits[s] < deepest && logits[s] < ceiling {
				logits[s] = min(deepest, ceiling)
			}
		}
	}
	m.work += m.links * len(m.states)
}

// admit keeps more states. It must follow learn, after which each link's highest exponent is 0. A new
// state's exponent follows from the channels by which its load is above the link's peak.
func (m *softmax) admit(states []state, exponent func(above float32) float32) {
	if m.swept == 0 {
		m.keep(states)
		m.grow()
		extend(m.logit, len(m.states), 0)
		return
	}
	peaks := m.peaks()
	added := m.keepStates(states, peaks)
	extend(m.logit, len(m.states), 0)
	for e, logits := range m.logit {
		for _, s := range added {
			above := float32(m.base[e] + m.change[e][s] - int32(peaks[e]))
			logits[s] = exponent(above) - m.beta*float32(m.change[e][s])
		}
	}
}
