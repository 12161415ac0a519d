package study

import (
	"slices"

	"simnet/internal/routing"
	"simnet/network"
)

const mostPaperPaths = 2000

// meanPaperPaths returns how many candidate paths the rule of section 5.2 gives a demand, on
// average. It returns 0 where risk groups would change the count, or the paths are too many.
func meanPaperPaths(n *network.Network) float64 {
	if len(n.Groups) > 0 {
		return 0
	}
	graph, total := routing.NewGraph(n), 0
	for _, d := range n.Demands {
		for hops := 2; ; hops++ {
			paths, complete := graph.Within(d.From, d.To, hops, mostPaperPaths)
			if !complete {
				return 0
			}
			if hops >= len(n.Nodes)-1 || len(paths) >= 4 && hasDisjointPair(paths) && !shareInnerNode(graph, d.From, paths) {
				total += len(paths)
				break
			}
		}
	}
	return float64(total) / float64(len(n.Demands))
}

func hasDisjointPair(paths []network.Path) bool {
	for i, a := range paths {
		for _, b := range paths[:i] {
			if !slices.ContainsFunc(a, func(link int) bool { return slices.Contains(b, link) }) {
				return true
			}
		}
	}
	return false
}

func shareInnerNode(graph *routing.Graph, from int, paths []network.Path) bool {
	visits := map[int]int{}
	for _, path := range paths {
		for _, node := range graph.Nodes(from, path)[1:len(path)] {
			if visits[node]++; visits[node] == len(paths) {
				return true
			}
		}
	}
	return false
}
