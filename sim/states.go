package sim

import (
	"slices"
	"sync/atomic"

	"simnet/plan"
)

const (
	// maxCachedSteps and maxTableSize bound the cache's tables; pairs always get one.
	maxCachedSteps = 4
	maxTableSize   = 1 << 20
	// cacheBytes bounds the outcomes. Pairs, which come up far more often, may take it up to
	// pairCacheBytes, so that deeper states cannot crowd them out.
	cacheBytes     = 16 << 20
	pairCacheBytes = 128 << 20
	effectBytes    = 88
	demandBytes    = 16
	outageBytes    = 24
)

// An outcome is what a state does to each plan.
type outcome []effect

func (o outcome) loses() bool {
	return slices.ContainsFunc(o, func(e effect) bool { return e.lost > 0 })
}

type effect struct {
	lost, linksDown int
	losses          []plan.DemandUnits
	// outages has the same units one by one, in a plan without conversion.
	outages []plan.Outage
	// switches is what the failure that led here cost in switching and restoration times.
	switches []switchTime
}

type switchTime struct {
	demand    int
	unitHours float64
}

// A step is a source going down, or its complement (^source) for its coming back up.
//
// A state is named by the steps that lead to it from all links up. When plans revert, those are
// the sources that are down, oldest first. When they hold, they are the whole history since then.
type step = int32

// A stateCache remembers the outcomes of short lists of steps, for all workers and without a lock.
// An outcome is a pure function of its steps, so what the cache holds never changes a result.
type stateCache struct {
	sources int
	// tables[k] is indexed by k steps, as digits in base sources.
	tables [][]atomic.Pointer[outcome]
	bytes  atomic.Int64
}

// cachedSteps returns the length of the longest list that has a table.
func cachedSteps(sources int) int {
	steps := 2
	for size := sources * sources * sources; steps < maxCachedSteps && size <= maxTableSize; size *= sources {
		steps++
	}
	return steps
}

// newStateCache keeps to the first sources, the cuts, if the pairs of them all are too many.
func newStateCache(sources, cuts int) *stateCache {
	if sources*sources > maxTableSize {
		sources = cuts
	}
	c := &stateCache{sources: sources}
	size := 1
	for range cachedSteps(sources) + 1 {
		c.tables = append(c.tables, make([]atomic.Pointer[outcome], size))
		size *= sources
	}
	return c
}

// slot returns nil for a list that is too long, or that has a source without a table.
func (c *stateCache) slot(steps []step) *atomic.Pointer[outcome] {
	if len(steps) >= len(c.tables) {
		return nil
	}
	index := 0
	for _, s := range steps {
		// A source's steps alternate, so the digit need not say which way it went.
		source := int(max(s, ^s))
		if source >= c.sources {
			return nil
		}
		index = index*c.sources + source
	}
	return &c.tables[len(steps)][index]
}

func (c *stateCache) keep(slot *atomic.Pointer[outcome], steps int, o outcome) {
	if used := c.bytes.Load(); used > pairCacheBytes && steps > 1 || used > cacheBytes && steps > 2 {
		return
	}
	bytes := effectBytes
	for _, e := range o {
		bytes += effectBytes + demandBytes*(len(e.losses)+len(e.switches)) + outageBytes*len(e.outages)
	}
	c.bytes.Add(int64(bytes))
	slot.Store(new(o.clone()))
}

func (o outcome) clone() outcome {
	kept := slices.Clone(o)
	for i, e := range o {
		kept[i].losses = append([]plan.DemandUnits(nil), e.losses...)
		kept[i].outages = append([]plan.Outage(nil), e.outages...)
		kept[i].switches = append([]switchTime(nil), e.switches...)
	}
	return kept
}
