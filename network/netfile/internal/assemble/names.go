package assemble

import (
	"strconv"
	"strings"
	"unicode"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// nameNodes names each node by its label, or by its id if it has none, or by both if labels repeat.
func (r *assembler) nameNodes(d *draft.Draft) {
	r.renameSites(d, "nodes")
	uses := map[string]int{}
	for _, node := range d.Nodes {
		uses[names.Fold(node.Label)]++
	}
	taken := names.Set{}
	var renamed []string
	for _, node := range d.Nodes {
		name, id := names.Clean(node.Label), names.Clean(node.Key)
		switch {
		case name == "" && id == "":
			name = "node"
		case name == "":
			name = id
		case uses[names.Fold(name)] > 1:
			name += "_" + id
			renamed = append(renamed, name)
		}
		r.Network.Nodes = append(r.Network.Nodes, network.Node{Name: taken.Claim(name), Position: node.Position})
	}
	r.NoteOf(d.At, "nodes that share a label stay apart, with their ids added", renamed)
}

// renameSites follows Options.Values for the nodes that no column has named, as those of a graph or a matrix.
func (r *assembler) renameSites(d *draft.Draft, kind string) {
	for v, node := range d.Nodes {
		if name := r.Site(kind, node.Name()); name != node.Name() {
			d.Nodes[v].Label = name
		}
	}
}

// reportLookalikes warns of names such as "St. Louis" and "St Louis" where no list fixes the
// spelling, so that a slip would split a site or a duct in two.
func (r *assembler) reportLookalikes(d *draft.Draft) {
	var groups []string
	for _, group := range d.Groups {
		groups = append(groups, group.Name)
	}
	if !d.NodesListed {
		r.WarnOf(d.At, "names that differ only in accents or punctuation are different nodes "+
			"(if they are one, spell it one way)", lookalikes(r.nodeNames()))
	}
	r.WarnOf(d.At, "names that differ only in accents or punctuation are different risk groups "+
		"(if they are one, spell it one way)", lookalikes(groups))
}

var (
	markup = lazyregexp.New(`</?\w+>|&\w+;`)
	// 1-12 and 11-2 do not look alike.
	betweenDigits = lazyregexp.New(`(\d)[^\pL\d]+(\d)`)
)

func lookalikes(all []string) (pairs []string) {
	first := map[string]string{}
	for _, name := range all {
		key := names.Plain(betweenDigits.ReplaceAllString(markup.ReplaceAllString(name, ""), "${1}x$2"))
		if earlier, seen := first[key]; !seen {
			first[key] = name
		} else if strings.ContainsFunc(name, unicode.IsLetter) {
			pairs = append(pairs, strconv.Quote(earlier)+" and "+strconv.Quote(name))
		}
	}
	return pairs
}

func (r *assembler) nodeName(v int) string { return r.Network.Nodes[v].Name }

func (r *assembler) pairName(from, to int) string { return r.nodeName(from) + "-" + r.nodeName(to) }

func (r *assembler) nodeNames() (all []string) {
	for _, node := range r.Network.Nodes {
		all = append(all, node.Name)
	}
	return all
}

// tag names a link as listed in a message.
func (r *assembler) tag(link draft.Link) string { return link.At.Tag(r.pairName(link.From, link.To)) }
