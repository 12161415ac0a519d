package netfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// matchNodes maps the nodes that the source's traffic names to the network's: by name, else by
// the network file's ids, else, if the source only numbers its nodes, by position.
func (r *reader) matchNodes(d, source *draft) ([]int, error) {
	nodeOf := make([]int, len(source.nodes))
	if source == d {
		for v := range nodeOf {
			nodeOf[v] = v
		}
		return nodeOf, nil
	}
	if source.unlabelled {
		return r.matchByPosition(d, source)
	}
	byName, byID := map[string]int{}, map[string]int{}
	for v, node := range d.nodes {
		byName[fold(r.nodeName(v))], byID[fold(node.key)] = v, v
	}
	unknown := lookUp(source, byName, nodeOf)
	if unknown < 0 {
		return nodeOf, nil
	}
	if lookUp(source, byID, nodeOf) < 0 {
		r.notef("%s: its nodes are taken as the ids in %s, not the names", source.trafficAt, d.at.file)
		return nodeOf, nil
	}
	if source.nodesListed && len(source.nodes) == len(d.nodes) && numbersItsNodes(source) {
		return r.matchByPosition(d, source)
	}
	demand := source.demands[unknown]
	name := source.nodes[demand.from].name()
	if _, known := byName[fold(name)]; known {
		name = source.nodes[demand.to].name()
	}
	return nil, source.trafficAt.on(demand.line).errorf("unknown node %.40q; %s", name, r.hintAtNode(d, name))
}

func (n draftNode) name() string { return cmp.Or(n.label, n.key) }

// lookUp fills nodeOf, and returns the first demand that has an unknown end, or -1.
func lookUp(source *draft, index map[string]int, nodeOf []int) int {
	known := make([]bool, len(source.nodes))
	for v, node := range source.nodes {
		nodeOf[v], known[v] = index[fold(node.name())]
	}
	return slices.IndexFunc(source.demands, func(demand draftDemand) bool { return !known[demand.from] || !known[demand.to] })
}

var numberedName = regexp.MustCompile(`^(?:node ?|n)?(\d{1,9})$`)

// nodeNumber reads names such as "7", "N7" and "Node 7".
func nodeNumber(name string) (int, bool) {
	match := numberedName.FindStringSubmatch(fold(name))
	if match == nil {
		return 0, false
	}
	number, err := strconv.Atoi(match[1])
	return number, err == nil
}

// countsUp reports whether the names are 0, 1, 2 and so on, or 1, 2, 3.
func countsUp(names []string) bool {
	first, _ := nodeNumber(names[0])
	for i, name := range names {
		if number, ok := nodeNumber(name); !ok || number != first+i {
			return false
		}
	}
	return first <= 1
}

func numbersItsNodes(d *draft) bool {
	names := make([]string, len(d.nodes))
	for v, node := range d.nodes {
		names[v] = node.name()
	}
	return countsUp(names)
}

func (r *reader) matchByPosition(d, source *draft) ([]int, error) {
	if len(source.nodes) != len(d.nodes) {
		return nil, source.trafficAt.errorf("it has %d unnamed nodes, but the network has %d; put the node names in its first row and column", len(source.nodes), len(d.nodes))
	}
	order, numbers := make([]int, len(d.nodes)), make([]int, len(d.nodes))
	numbered := true
	for v := range order {
		number, ok := nodeNumber(r.nodeName(v))
		order[v], numbers[v], numbered = v, number, numbered && ok
	}
	switch {
	case numbered:
		slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(numbers[u], numbers[v]) })
	case !d.nodesListed:
		return nil, source.trafficAt.errorf("it does not name its nodes, and %s gives them no order; put the node names in its first row and column", d.at.file)
	}
	names := make([]string, len(order))
	for i, v := range order {
		names[i] = r.nodeName(v)
	}
	r.warnOf(source.trafficAt, "its nodes are matched to the network's by position, in this order", names)
	return order, nil
}

// hintAtNode suggests what an unknown name was meant to be.
func (r *reader) hintAtNode(d *draft, name string) string {
	if _, numbered := nodeNumber(name); numbered {
		var numbers []int
		for _, node := range r.Network.Nodes {
			if number, ok := nodeNumber(node.Name); ok {
				numbers = append(numbers, number)
			}
		}
		if len(numbers) == len(d.nodes) {
			return fmt.Sprintf("%s numbers its nodes from %d to %d, so number these the same way", d.at.file, slices.Min(numbers), slices.Max(numbers))
		}
	}
	names := make([]string, len(d.nodes))
	for v := range names {
		if names[v] = r.nodeName(v); oneSlipApart(plain(name), plain(names[v])) {
			return fmt.Sprintf("did you mean %q?", names[v])
		}
	}
	return fmt.Sprintf("use a node of %s (%s), or add a link to it", d.at.file, some(names))
}

// oneSlipApart reports whether two words of some length differ in at most two letters side by side.
func oneSlipApart(a, b string) bool {
	if min(len(a), len(b)) < 4 {
		return a == b
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 2
}
