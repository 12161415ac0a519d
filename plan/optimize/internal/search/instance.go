package search

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"simnet/internal/parallel"
	"simnet/plan"
	"simnet/plan/internal/problem"
)

// An instance is a problem, indexed for the search. It never changes.
//
// Failures that cut the same candidate paths count as one here, as the links of a chain of
// two-link sites do. Those of a problem without tables change no load, and are left out.
type instance struct {
	*problem.Problem
	links, failures int
	// merged gives the failure here that stands for each of the problem's.
	merged []int
	// pairWeight[f × failures + g] weighs a unit that is lost when g follows f.
	pairWeight []float64
	demands    []demand
	table      pathTable
	// channels is what all units take of a link. widest is the most that one takes, and step divides what each does.
	channels, widest, step int
	// large says that the second tables have so many moves that the search takes its short cuts.
	large bool
	// rising holds the links that may carry more in some state than with nothing down.
	rising bitset
}

// A path is a candidate path.
type path struct {
	links   []uint16
	linkSet bitset
	// hits lists the failures that cut it.
	hits   []int
	hitSet bitset
	// regenerators is the cost of those of a unit that holds the path.
	regenerators float64
}

// A demand is a problem's demand with its paths indexed.
//
// The search counts in channels. A unit of several slots is that many units here, which no chunk
// parts, and each of which has its share of the weight, the excess and the equipment.
type demand struct {
	*problem.Demand
	units  int
	weight float64
	// transponders is the cost of those of a unit.
	transponders float64
	paths        []path
	// choices are its Pairs, or its Workings with no backup.
	choices []problem.Pair
	// links lists those of all its paths.
	links []int
	// Its paths begin here in the pathTable, and in that table's sets.
	firstPath, firstWord int32

	// The rest is for a demand that reroutes. A set of its paths takes words words.
	words   int
	linkSet bitset
	// failures lists those that cut any path. The i-th has the row i + 1, and all others the row 0.
	failures   []int
	failureRow []uint16
	linkRow    []uint16
	// By row: the paths that a failure spares, and those that cross a link.
	spared, crossing []uint64
}

func newInstance(p *problem.Problem) *instance {
	in := &instance{Problem: p, links: len(p.Cost), demands: make([]demand, len(p.Demands))}
	if p.Tabled() {
		in.mergeFailures()
	}
	parallel.Each(in.workers(), len(in.demands), func(_, d int) { in.demands[d] = in.newDemand(&p.Demands[d]) })
	for d := range in.demands {
		in.channels += in.demands[d].units
		in.widest = max(in.widest, p.Demands[d].Slots)
		in.step = gcd(in.step, p.Demands[d].Slots)
	}
	in.listPaths()
	if in.hasSecondFailures() {
		in.large = in.isLarge()
		in.rising = in.findRising()
		in.pairWeight = make([]float64, in.failures*in.failures)
		for f, first := range in.merged {
			for g, second := range in.merged {
				in.pairWeight[first*in.failures+second] += p.Weights.Pair(f, g)
			}
		}
	}
	return in
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// workers is how many goroutines share the first failures. A small problem is not worth several.
func (in *instance) workers() int {
	const leastFailures = 16
	return parallel.Workers(max(in.Jobs, 1), in.failures/leastFailures)
}

func (in *instance) hasSecondFailures() bool { return in.Dual && in.failures > 0 }

// mergeFailures refines a partition: each path splits every class into the failures that cut it and the rest.
func (in *instance) mergeFailures() {
	class, size := make([]int, len(in.Failures)), []int{len(in.Failures)}
	hits, splitTo := make([]int, len(class)), make([]int, len(class))
	split := func(cutting []int) {
		for _, f := range cutting {
			hits[class[f]]++
		}
		for _, f := range cutting {
			c := class[f]
			splitTo[c] = c
			if hits[c] > 0 && hits[c] < size[c] {
				size[c] -= hits[c]
				splitTo[c], size = len(size), append(size, hits[c])
				for _, g := range cutting {
					if class[g] == c {
						class[g] = splitTo[c]
					}
				}
			}
			hits[c] = 0
		}
	}
	for d := range in.Demands {
		for i := range in.Demands[d].Paths {
			if in.Demands[d].SharesSpare {
				split(in.Demands[d].Paths[i].Hits)
			}
		}
	}
	number := slices.Repeat([]int{-1}, len(size))
	for _, c := range class {
		if number[c] < 0 {
			number[c] = in.failures
			in.failures++
		}
		in.merged = append(in.merged, number[c])
	}
}

func (in *instance) newDemand(source *problem.Demand) demand {
	slots := float64(source.Slots)
	d := demand{
		Demand: source, choices: source.Choices(), paths: make([]path, len(source.Paths)), linkSet: newBitset(in.links),
		units: source.Channels(), weight: source.Weight / slots,
		transponders: 2 * source.TransponderCost / in.CostUnit / slots,
	}
	if slots > 1 {
		d.choices = slices.Clone(d.choices)
		for i := range d.choices {
			d.choices[i].Excess /= slots
		}
	}
	var hits []int
	for i := range d.paths {
		p := path{linkSet: newBitset(in.links)}
		p.regenerators = float64(source.Paths[i].Regenerators) * source.RegeneratorCost / in.CostUnit / slots
		for _, e := range source.Paths[i].Links {
			p.linkSet.add(e)
			if !d.linkSet.has(e) {
				d.linkSet.add(e)
				d.links = append(d.links, e)
			}
		}
		if d.SharesSpare {
			p.hitSet, hits = newBitset(in.failures), hits[:0]
			for _, failure := range source.Paths[i].Hits {
				if f := in.merged[failure]; !p.hitSet.has(f) {
					p.hitSet.add(f)
					hits = append(hits, f)
				}
			}
			p.hits = source.Paths[i].Hits
			if !slices.Equal(hits, p.hits) {
				p.hits = slices.Clone(hits)
			}
		}
		d.paths[i] = p
	}
	if d.Reroutes {
		d.indexPaths(in.links, in.failures)
	}
	return d
}

func (d *demand) indexPaths(links, failures int) {
	d.words, d.failureRow, d.linkRow = wordsFor(len(d.paths)), make([]uint16, failures), make([]uint16, links)
	all := newBitset(len(d.paths))
	for i, p := range d.paths {
		all.add(i)
		for _, f := range p.hits {
			if d.failureRow[f] == 0 {
				d.failures = append(d.failures, f)
				d.failureRow[f] = uint16(len(d.failures))
			}
		}
	}
	for row, e := range d.links {
		d.linkRow[e] = uint16(row)
	}
	d.spared, d.crossing = slices.Repeat(all, len(d.failures)+1), make([]uint64, len(d.links)*d.words)
	for i, p := range d.paths {
		for _, f := range p.hits {
			d.sparedBy(f).remove(i)
		}
		for _, e := range d.Paths[i].Links {
			bitset(d.crossing[int(d.linkRow[e])*d.words:]).add(i)
		}
	}
}

func (d *demand) sparedBy(f int) bitset {
	at := int(d.failureRow[f]) * d.words
	return d.spared[at : at+d.words]
}

// ownPaths returns the paths that a unit always holds. Unless it owns a backup, they are the same one.
func (d *demand) ownPaths(choice problem.Pair) (working, standby *path) {
	if d.OwnsBackup && choice.Backup != plan.NoBackup {
		return &d.paths[choice.Working], &d.paths[choice.Backup]
	}
	return &d.paths[choice.Working], &d.paths[choice.Working]
}

// eachOwnPath visits those paths once each.
func (d *demand) eachOwnPath(choice problem.Pair, visit func(*path)) {
	visit(&d.paths[choice.Working])
	if d.OwnsBackup && choice.Backup != plan.NoBackup {
		visit(&d.paths[choice.Backup])
	}
}

// equipmentOf returns the cost of what some chunks hold at the nodes while nothing is down.
func (in *instance) equipmentOf(chunks []chunk) float64 {
	cost := 0.0
	for i := 0; i < len(chunks) && in.Network.Transparent(); i++ {
		cost += float64(chunks[i].units) * chunks[i].demand.equipment(chunks[i].choice)
	}
	return cost
}

func (d *demand) equipment(choice problem.Pair) float64 {
	cost := d.transponders
	d.eachOwnPath(choice, func(own *path) { cost += own.regenerators })
	return cost
}

// drawsOnPool reports whether a unit's load on that choice depends on the state.
func (d *demand) drawsOnPool(choice problem.Pair) bool {
	return d.Reroutes || d.SharesSpare && choice.Backup != plan.NoBackup
}

// lossWeight weighs a unit of the demand that is dropped in a state of two failures.
func (in *instance) lossWeight(d *demand, s state) float64 {
	return in.pairWeight[int(s.first)*in.failures+int(s.second)] * d.weight
}

// firstLossPrice is a first guess at what a unit of excess is worth, given the links' prices.
func (in *instance) firstLossPrice(linkPrices []float64) float64 {
	return 0.1 * max(floats.Sum(linkPrices)/float64(in.links), 1e-9)
}

func (in *instance) limited(link int) bool { return in.Limit[link] < problem.NoLimit }
