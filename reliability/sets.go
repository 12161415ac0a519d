package reliability

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// MaxDepth is the most failures at once that [Analyze] enumerates; eight have 40,320 orders.
const MaxDepth = 8

// A set is some sources that are down while all others are up.
type set struct {
	size    int
	members [MaxDepth]int32
	// logShare is the logarithm of its share of the time, and worth that of the share for each order.
	logShare, worth float64
}

func (s *set) list() []int32 { return s.members[:s.size] }

func orderCount(size int) int { return combin.NumPermutations(size, size) }

// A setQueue yields every set of up to depth sources once: singles and pairs first, then the most
// probable for the work first.
//
// With the sources ranked by their odds, a set leads to two less probable ones: its last member
// gives way to the next in rank, or the next in rank joins it. That reaches each set in one way.
type setQueue struct {
	depth   int
	ranked  []int32
	odds    []float64 // of being down, by source
	logOdds []float64 // by rank
	logIdle float64
	waiting setHeap // members are ranks
	// pending counts the waiting sets by size.
	pending [MaxDepth + 1]int
}

func newSetQueue(sources []Source, depth int) *setQueue {
	q := &setQueue{depth: depth}
	for s, source := range sources {
		if source.Load() > 0 {
			q.ranked = append(q.ranked, int32(s))
		}
		q.odds = append(q.odds, math.Expm1(source.Load()))
		q.logIdle -= source.Load()
	}
	slices.SortStableFunc(q.ranked, func(a, b int32) int { return cmp.Compare(sources[b].Load(), sources[a].Load()) })
	for _, s := range q.ranked {
		q.logOdds = append(q.logOdds, sources[s].Load()+math.Log(sources[s].Unavailability()))
	}
	if len(q.ranked) > 0 {
		q.push(set{size: 1})
	}
	return q
}

func (q *setQueue) push(s set) {
	q.weigh(&s)
	q.pending[s.size]++
	heap.Push(&q.waiting, s)
}

// hasYielded reports whether pop has returned a set, whose members are ranks in ascending order. No source
// may be down for half the time or more, so that each set comes before those that it leads to.
func (q *setQueue) hasYielded(s set) bool {
	q.weigh(&s)
	return s.size <= q.depth && (len(q.waiting) == 0 || s.before(&q.waiting[0]))
}

func (q *setQueue) weigh(s *set) {
	s.logShare = q.logIdle
	for _, rank := range s.list() {
		s.logShare += q.logOdds[rank]
	}
	s.worth = s.logShare - math.Log(float64(orderCount(s.size)))
}

// nextSize returns the size of the set that pop would, or 0 if none is left.
func (q *setQueue) nextSize() int {
	if len(q.waiting) == 0 {
		return 0
	}
	return q.waiting[0].size
}

// complete returns the size up to which every set has been yielded.
func (q *setQueue) complete() int {
	for size := 1; size <= q.depth; size++ {
		if q.pending[size] > 0 {
			return size - 1
		}
	}
	return min(q.depth, len(q.ranked))
}

func (q *setQueue) pop() set {
	s := heap.Pop(&q.waiting).(set)
	q.pending[s.size]--
	if next := s.members[s.size-1] + 1; int(next) < len(q.ranked) {
		other := s
		other.members[s.size-1] = next
		q.push(other)
		if s.size < q.depth {
			larger := s
			larger.members[s.size] = next
			larger.size++
			q.push(larger)
		}
	}
	return q.bySource(s)
}

// peek returns the set that pop would.
func (q *setQueue) peek() set { return q.bySource(q.waiting[0]) }

// exhausted reports whether every set of any size has been yielded.
func (q *setQueue) exhausted() bool { return len(q.waiting) == 0 && q.depth >= len(q.ranked) }

func (q *setQueue) bySource(s set) set {
	for i, rank := range s.list() {
		s.members[i] = q.ranked[rank]
	}
	return s
}

type setHeap []set

func (h setHeap) Len() int      { return len(h) }
func (h setHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *setHeap) Push(x any)   { *h = append(*h, x.(set)) }

func (h setHeap) Less(i, j int) bool { return h[i].before(&h[j]) }

func (s *set) before(other *set) bool {
	if a, b := s.size <= 2, other.size <= 2; a != b {
		return a
	}
	if s.worth != other.worth {
		return s.worth > other.worth
	}
	return slices.Compare(s.list(), other.list()) < 0
}

func (h *setHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
