package ducts

import (
	"maps"
	"math"
	"slices"

	"github.com/golang/geo/r3"
	"github.com/golang/geo/s2"

	"simnet/internal/graph/geo"
	"simnet/internal/graph/parts"
	"simnet/network"
)

// A pair is two links, the lower first.
type pair [2]int

func pairOf(e, f int) pair { return pair{min(e, f), max(e, f)} }

// runsKm returns for each pair of partners the ground in its run: its own, and that of the pairs
// that carry on where one of its links ends. Manholes cut two cables in one trench into many such pairs.
func runsKm(lines []*geo.Line, partners []map[int]sharing, withinKm float64) map[pair]float64 {
	numbers := map[pair]int{}
	for e, all := range partners {
		for f := range all {
			if e < f {
				numbers[pair{e, f}] = len(numbers)
			}
		}
	}
	runs := parts.New(len(numbers))
	joinCuts(findCuts(lines, partners, numbers, withinKm), runs, withinKm)
	runOf := map[pair]int{}
	for p, number := range numbers {
		runOf[p] = runs.Root(number)
	}
	ground := groundKm(partners, runOf)
	size := make([]int, len(numbers))
	sideBySide := make([]bool, len(numbers))
	for p, number := range numbers {
		run := runs.Root(number)
		size[run]++
		sideBySide[run] = sideBySide[run] || !partners[p[0]][p[1]].onlyNear
	}
	km := map[pair]float64{}
	for p, number := range numbers {
		if !sideBySide[runs.Root(number)] {
			continue
		}
		km[p] = min(partners[p[0]][p[1]].km, partners[p[1]][p[0]].km)
		if run := runs.Root(number); size[run] > 1 {
			km[p] = max(km[p], ground[run])
		}
	}
	return km
}

// groundKm adds up the ground of each run. All of a run's links that lie on a piece of it take equal shares,
// even two whose own pair is not in the run.
func groundKm(partners []map[int]sharing, runOf map[pair]int) map[int]float64 {
	runsAt := make([]map[int]bool, len(partners))
	for e, all := range partners {
		runsAt[e] = map[int]bool{}
		for f := range all {
			runsAt[e][runOf[pairOf(e, f)]] = true
		}
	}
	ground := map[int]float64{}
	for e, all := range partners {
		for run := range runsAt[e] {
			members := map[int]sharing{}
			for f, s := range all {
				if runsAt[f][run] {
					members[f] = s
				}
			}
			inRun := func(f int) bool { return runOf[pairOf(e, f)] == run }
			for _, p := range cutIntoPieces(members) {
				if slices.ContainsFunc(p.beside, inRun) {
					ground[run] += p.Km() / float64(1+len(p.beside))
				}
			}
		}
	}
	return ground
}

// A cut is a place where some pairs stop running together only because a link ends.
type cut struct {
	at s2.Point
	// inward is the direction from there into the shared ground.
	inward r3.Vector
	pairs  []int
}

func findCuts(lines []*geo.Line, partners []map[int]sharing, numbers map[pair]int, withinKm float64) []*cut {
	// The pairs of a link that stop at one place share a cut, or many cables would make very many.
	type place struct {
		link, step int
		ahead      bool
	}
	var cuts []*cut
	byPlace := map[place]*cut{}
	for e, all := range partners {
		for _, f := range slices.Sorted(maps.Keys(all)) {
			for _, s := range all[f].stretches {
				inside := min(s.Km(), withinKm)
				for _, end := range [][2]float64{{s.From, s.From + inside}, {s.To, s.To - inside}} {
					at := lines[e].At(end[0])
					if f < e || min(gapToEnds(lines[e], at), gapToEnds(lines[f], at)) > cutReach*withinKm {
						continue
					}
					key := place{e, int(math.Round(4 * end[0] / withinKm)), end[1] > end[0]}
					if byPlace[key] == nil {
						byPlace[key] = &cut{at: at, inward: lines[e].At(end[1]).Sub(at.Vector).Normalize()}
						cuts = append(cuts, byPlace[key])
					}
					byPlace[key].pairs = append(byPlace[key].pairs, numbers[pair{e, f}])
				}
			}
		}
	}
	return cuts
}

// cutReach is how near, in multiples of the distance of the search, a run must go on after a cut.
const cutReach = 2

func gapToEnds(line *geo.Line, p s2.Point) float64 {
	return min(geo.DistanceKm(line.At(0), p), geo.DistanceKm(line.At(line.Km()), p))
}

// joinCuts makes one run of the pairs that leave a place in different directions.
func joinCuts(cuts []*cut, runs parts.Forest, withinKm float64) {
	const sameWay = 0.5 // the cosine of 60°
	dots := make([]network.Polyline, len(cuts))
	for i, c := range cuts {
		dots[i] = network.Polyline{geo.PositionOf(c.at)}
	}
	index := geo.NewIndex(dots)
	for _, c := range cuts {
		goesOn := false
		for _, i := range index.AroundPoint(c.at, cutReach*withinKm) {
			next := cuts[i]
			if c.inward.Dot(next.inward) < sameWay && geo.DistanceKm(c.at, next.at) <= cutReach*withinKm {
				runs.Join(c.pairs[0], next.pairs[0])
				goesOn = true
			}
		}
		for _, p := range c.pairs {
			if goesOn {
				runs.Join(c.pairs[0], p)
			}
		}
	}
}
