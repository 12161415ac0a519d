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
	pairCacheBytes = 192 << 20
	effectBytes    = 80
	entryBytes     = 16
	outageBytes    = 24
)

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
	bytes := entryBytes * 2
	for _, e := range o {
		bytes += effectBytes + entryBytes*(len(e.exceptions)+len(e.otherSwitches))
		if e.light != nil {
			bytes += effectBytes + outageBytes*len(e.light.outages)
		}
	}
	c.bytes.Add(int64(bytes))
	slot.Store(new(o.clone()))
}

func (o outcome) clone() outcome {
	kept := slices.Clone(o)
	for i, e := range o {
		kept[i].exceptions = append([]exception(nil), e.exceptions...)
		kept[i].otherSwitches = append([]switchTime(nil), e.otherSwitches...)
		if e.light != nil {
			kept[i].light = &lightLoss{e.light.byCause, append([]plan.Outage(nil), e.light.outages...)}
		}
	}
	return kept
}
