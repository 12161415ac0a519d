package netfile

import "slices"

// isGNPy recognises GNPy's workbook by the headers of its Links and Nodes sheets.
func isGNPy(links, nodes *table) bool {
	return nodes != nil && links.has("nodea") && links.has("nodez") && nodes.has("city") &&
		(links.has("fibertype") || links.has("lineicatt") || links.has("conin"))
}

// joinSpans makes one link of the spans that meet at amplifier and splice sites. As in GNPy, those
// are the sites with two spans whose type is ILA, FUSED or left empty.
func (r *reader) joinSpans(d *draft) {
	spans := make([][]int, len(d.nodes))
	for e, link := range d.links {
		spans[link.From], spans[link.To] = append(spans[link.From], e), append(spans[link.To], e)
	}
	inLine := func(v int) bool { return len(spans[v]) == 2 && d.nodes[v].passive }
	absorbed, passed := make([]bool, len(d.links)), make([]bool, len(d.nodes))
	for e := range d.links {
		link := &d.links[e]
		if absorbed[e] || inLine(link.From) == inLine(link.To) {
			continue
		}
		if inLine(link.From) {
			link.From, link.To = link.To, link.From
		}
		for last := e; inLine(link.To); {
			passed[link.To] = true
			last = spans[link.To][0] + spans[link.To][1] - last
			span := d.links[last]
			absorbed[last] = true
			link.To = span.From + span.To - link.To
			link.Km, link.stated, link.blank = link.Km+span.Km, link.stated && span.stated, link.blank || span.blank
		}
		if !link.stated {
			link.Km = 0
		}
	}
	if slices.Contains(passed, true) {
		r.warnOf(d.at, "sites with two spans and the type ILA, FUSED or none are not nodes, so their spans are joined", d.remove(passed, absorbed))
	}
}

// remove deletes the marked nodes and links, and returns the names of those nodes.
func (d *draft) remove(nodes, links []bool) (names []string) {
	oldNodes, oldLinks := d.nodes, d.links
	d.nodes, d.links, d.nodeByKey = nil, nil, map[string]int{}
	index := make([]int, len(oldNodes))
	for v, node := range oldNodes {
		if nodes[v] {
			names = append(names, node.name())
		} else {
			index[v] = d.add(node)
		}
	}
	for e, link := range oldLinks {
		if !links[e] {
			link.From, link.To = index[link.From], index[link.To]
			d.links = append(d.links, link)
		}
	}
	return names
}
