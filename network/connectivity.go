package network

import "slices"

// Parts labels each node with the lowest node that it can still reach once the given links are cut.
func (n *Network) Parts(cut ...int) []int {
	part := make([]int, len(n.Nodes))
	for v := range part {
		part[v] = v
	}
	root := func(v int) int {
		for part[v] != v {
			part[v] = part[part[v]]
			v = part[v]
		}
		return v
	}
	for e, link := range n.Links {
		if !slices.Contains(cut, e) {
			a, b := root(link.From), root(link.To)
			part[max(a, b)] = min(a, b)
		}
	}
	for v := range part {
		part[v] = root(v)
	}
	return part
}
