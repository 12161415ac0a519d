package search

import "slices"

// isLarge reports whether the second tables have so many moves that the short cuts pay. They cost next to
// nothing where many demands share each link, so that no one of them matters much, and on a sparse map, where
// a demand has few ways to go. There they start sooner.
func (in *instance) isLarge() bool {
	const manyMoves, movesIfBusy, movesIfSparse, busyLink, sparseDegree = 6e6, 1e6, 2.5e5, 120, 3
	hits := 0
	for i := range in.demands {
		hits += len(in.demands[i].paths[0].hits)
	}
	// A demand moves when a failure of its path comes after any other.
	moves := float64(hits) * float64(in.failures)
	busy, sparse := hits > busyLink*in.failures, 2*in.links < sparseDegree*len(in.Network.Nodes)
	return moves > manyMoves || busy && moves > movesIfBusy || sparse && moves > movesIfSparse
}

// findRising returns the links whose load a failure may raise. Under stub release no bridge is among them.
func (in *instance) findRising() bitset {
	rising := newBitset(in.links)
	for i := range in.demands {
		d := &in.demands[i]
		for _, e := range d.links {
			avoids := func(p path) bool { return !p.linkSet.has(e) }
			if d.SharesSpare && !rising.has(e) && (!d.ReleasesStub || slices.ContainsFunc(d.paths, avoids)) {
				rising.add(e)
			}
		}
	}
	return rising
}
