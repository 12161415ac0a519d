package search

import "slices"

// A pathTable holds the candidates of all demands side by side. A completer
// visits many demands in one state, and so finds here in a few cache lines what it needs of each.
type pathTable struct {
	// Path i has the links hops[starts[i]:starts[i+1]].
	hops   []uint16
	starts []int32
	// spared[f] has, from each demand's firstWord on, the set of its paths that failure f spares, and
	// crossing[e] of those that cross link e. Only a dual design has them.
	spared, crossing []bitset
}

func (t *pathTable) linksOf(path int32) []uint16 { return t.hops[t.starts[path]:t.starts[path+1]] }

// listPaths gives every path its links, and every demand its place in the table.
func (in *instance) listPaths() {
	hops, words := 0, 0
	for i := range in.demands {
		d := &in.demands[i]
		for _, p := range d.Paths {
			hops += len(p.Links)
		}
		if d.SharesSpare {
			d.firstWord = int32(words)
			words += wordsFor(len(d.paths))
		}
	}
	t, all := pathTable{hops: make([]uint16, 0, hops), starts: []int32{0}}, make(bitset, words)
	for i := range in.demands {
		d := &in.demands[i]
		d.firstPath = int32(len(t.starts) - 1)
		for p := range d.paths {
			for _, e := range d.Paths[p].Links {
				t.hops = append(t.hops, uint16(e))
			}
			t.starts = append(t.starts, int32(len(t.hops)))
			d.paths[p].links = t.linksOf(d.firstPath + int32(p))
			if d.SharesSpare {
				all[d.firstWord:].add(p)
			}
		}
	}
	in.table = t
	if in.hasSecondFailures() {
		in.listSets(all)
	}
}

func (in *instance) listSets(all bitset) {
	t := &in.table
	for range in.failures {
		t.spared = append(t.spared, slices.Clone(all))
	}
	for range in.links {
		t.crossing = append(t.crossing, make(bitset, len(all)))
	}
	for i := range in.demands {
		d := &in.demands[i]
		for p := 0; p < len(d.paths) && d.SharesSpare; p++ {
			for _, f := range d.paths[p].hits {
				t.spared[f][d.firstWord:].remove(p)
			}
			for _, e := range d.paths[p].links {
				t.crossing[e][d.firstWord:].add(p)
			}
		}
	}
}
