package sim

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"simnet/reliability"
)

const (
	// An outage's length is binned by the leading bits of its float64: 64 bins to a doubling.
	lengthShift = 46
	// A histogram lists listedLengths one by one. From then on it counts by bin, and leaves out
	// what is below their keptQuantile. The chance that this reaches the percentile's bounds is
	// under 1e-12.
	listedLengths      = 512
	keptQuantile       = 0.88
	longOutageQuantile = 0.99
)

func lengthBin(hours float64) int32 { return int32(math.Float64bits(hours) >> lengthShift) }

func lengthBinEdge(bin int32) float64 { return math.Float64frombits(uint64(bin) << lengthShift) }

// lengthHistograms has those of one plan's demands.
type lengthHistograms struct {
	tolls   []toll
	demands []lengthHistogram
	// lowest is, by demand, the first bin that is kept. It is zero while all are. lowestIn is at most the
	// least of those in a source's toll.
	lowest, lowestIn []int32
	// excepted is by demand. It is false between the entries of sources.
	excepted []bool
}

func newLengthHistograms(v *view) lengthHistograms {
	demands := len(v.promised)
	h := lengthHistograms{
		tolls: v.tolls, demands: make([]lengthHistogram, demands), excepted: make([]bool, demands),
		lowest: make([]int32, demands), lowestIn: make([]int32, len(v.tolls)),
	}
	for d, promised := range v.promised {
		if promised == 0 {
			h.lowest[d] = math.MaxInt32
		}
	}
	return h
}

func (h *lengthHistograms) add(lengths []outageLength) {
	excepted := 0
	for i, l := range lengths {
		switch l.kind {
		case ofDemand:
			if l.bin >= h.lowest[l.of] {
				h.lowest[l.of] = h.demands[l.of].add(l.bin, h.lowest[l.of])
			}
		case exceptDemand:
			excepted++
		case ofSource:
			if l.bin >= h.lowestIn[l.of] {
				h.addSpell(l, lengths[i-excepted:i])
			}
			excepted = 0
		}
	}
}

func (h *lengthHistograms) addSpell(spell outageLength, exceptions []outageLength) {
	for _, x := range exceptions {
		h.excepted[x.of] = true
	}
	least := int32(math.MaxInt32)
	for _, l := range h.tolls[spell.of].losses {
		if d := l.demand; spell.bin >= h.lowest[d] && !h.excepted[d] {
			h.lowest[d] = h.demands[d].add(spell.bin, h.lowest[d])
		}
		least = min(least, h.lowest[l.demand])
	}
	h.lowestIn[spell.of] = least
	for _, x := range exceptions {
		h.excepted[x.of] = false
	}
}

// A lengthHistogram counts the longest of one demand's outages by their bins.
type lengthHistogram struct {
	listed []int32
	// counts begins at the bin first.
	first  int32
	counts []int64
}

// add takes the first bin that is kept, and returns it as it then is.
func (h *lengthHistogram) add(bin, lowest int32) int32 {
	if lowest > 0 {
		h.count(bin)
		return lowest
	}
	h.listed = append(h.listed, bin)
	if len(h.listed) == listedLengths {
		slices.Sort(h.listed)
		lowest = max(h.listed[int(keptQuantile*float64(len(h.listed)))], 1)
		h.countListed(lowest)
	}
	return lowest
}

func (h *lengthHistogram) countListed(lowest int32) {
	for _, bin := range h.listed {
		if bin >= lowest {
			h.count(bin)
		}
	}
	h.listed = nil
}

func (h *lengthHistogram) count(bin int32) {
	if len(h.counts) == 0 {
		h.first = bin
	}
	if missing := int(h.first - bin); missing > 0 {
		had := len(h.counts)
		h.counts = slices.Grow(h.counts, missing)[:had+missing]
		copy(h.counts[missing:], h.counts[:had])
		clear(h.counts[:missing])
		h.first = bin
	}
	for int(bin-h.first) >= len(h.counts) {
		h.counts = append(h.counts, 0)
	}
	h.counts[bin-h.first]++
}

// longOutage estimates the 99th percentile. Its bounds are the order statistics between which it
// lies but for the chance tail on each side; with under about 370 outages the upper one does not exist.
func (h *lengthHistogram) longOutage(outages, tail float64) *reliability.Estimate {
	if math.Pow(longOutageQuantile, outages) > tail {
		return nil
	}
	h.countListed(0)
	// ranked returns the length of the outage of some rank, at a place from 0 to 1 in its bin.
	ranked := func(rank, place float64) float64 {
		i := len(h.counts) - 1
		for below := outages; i > 0 && rank <= below-float64(h.counts[i]); i-- {
			below -= float64(h.counts[i])
		}
		bin := h.first + int32(i)
		return (1-place)*lengthBinEdge(bin) + place*lengthBinEdge(bin+1)
	}
	// The number of outages below the percentile is binomial.
	below := distuv.Binomial{N: outages, P: longOutageQuantile}
	rankAt := func(p float64) float64 {
		return float64(sort.Search(int(outages), func(k int) bool { return below.CDF(float64(k)) >= p }))
	}
	return &reliability.Estimate{
		Mean: ranked(below.Mean(), 0.5), Lo: ranked(rankAt(tail), 0), Hi: ranked(rankAt(1-tail)+1, 1),
	}
}
