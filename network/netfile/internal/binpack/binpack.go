// Package binpack puts items into few bins: first-fit decreasing, then a depth-first search for fewer, down to
// the bound L2 of Martello and Toth (Knapsack Problems, 1990, section 8.3).
package binpack

import (
	"cmp"
	"slices"
)

// A Problem has items none of which is larger than Room.
type Problem struct {
	Sizes []int
	Room  int
	// Apart lists the pairs of items that may not share a bin.
	Apart [][2]int
	// Effort limits the bins that the search looks at.
	Effort int
}

// Solve returns the items of each bin, and a number of bins that no packing is below.
func (p Problem) Solve() (bins [][]int, least int) {
	s := search{Problem: p, partners: make([][]int, len(p.Sizes)), binOf: slices.Repeat([]int{-1}, len(p.Sizes))}
	for i := range p.Sizes {
		s.order = append(s.order, i)
	}
	slices.SortStableFunc(s.order, func(a, b int) int { return cmp.Compare(p.Sizes[b], p.Sizes[a]) })
	for _, pair := range p.Apart {
		s.partners[pair[0]] = append(s.partners[pair[0]], pair[1])
		s.partners[pair[1]] = append(s.partners[pair[1]], pair[0])
	}
	s.least, s.fewest = p.lowerBound(), len(p.Sizes)+1
	for _, size := range p.Sizes {
		s.total += size
	}
	s.place(0, 0)
	if s.Effort > 0 {
		s.least = s.fewest
	}
	bins = make([][]int, s.fewest)
	for i, bin := range s.best {
		bins[bin] = append(bins[bin], i)
	}
	return bins, s.least
}

// lowerBound is the best, over each size k, of L2 and of the count of items from k up over how many a bin holds.
func (p Problem) lowerBound() int {
	const mostSizes = 100
	least, sizes := 1, slices.Compact(slices.Sorted(slices.Values(p.Sizes)))
	for _, k := range sizes[:min(len(sizes), mostSizes)] {
		count, volume := 0, 0
		for _, size := range p.Sizes {
			if size >= k && size > p.Room-k {
				size = p.Room // nothing from k up fits beside it
			}
			if size >= k {
				count, volume = count+1, volume+size
			}
		}
		least = max(least, (volume-1)/p.Room+1, (count-1)/(p.Room/k)+1)
	}
	return least
}

type search struct {
	Problem
	order                []int
	partners             [][]int
	free, binOf, best    []int
	total, least, fewest int
}

// place tries each bin for the k-th largest item. Waste is the room that is left where no item fits.
// The first descent is first-fit decreasing, and is finished whatever the effort.
func (s *search) place(k, waste int) {
	if k == len(s.order) {
		s.best, s.fewest = slices.Clone(s.binOf), len(s.free)
		return
	}
	item, open := s.order[k], len(s.free)
	size, smallest := s.Sizes[item], s.Sizes[s.order[len(s.order)-1]]
	first := 0
	if k > 0 && s.Sizes[s.order[k-1]] == size && s.partners[item] == nil && s.partners[s.order[k-1]] == nil {
		first = s.binOf[s.order[k-1]] // equal items take their bins in order
	}
	for bin := first; bin <= open; bin++ {
		if s.best != nil {
			s.Effort--
		}
		needed := max(open, bin+1, (s.total+waste-1)/s.Room+1, s.least)
		if needed >= s.fewest || s.best != nil && s.Effort <= 0 {
			break
		}
		if bin == open {
			s.free = append(s.free, s.Room)
		}
		isBeside := func(other int) bool { return s.binOf[other] == bin }
		if s.free[bin] < size || slices.ContainsFunc(s.partners[item], isBeside) {
			continue
		}
		s.free[bin], s.binOf[item] = s.free[bin]-size, bin
		if left := s.free[bin]; left < smallest {
			s.place(k+1, waste+left)
		} else {
			s.place(k+1, waste)
		}
		s.free[bin], s.binOf[item] = s.free[bin]+size, -1
	}
	s.free = s.free[:open]
}
