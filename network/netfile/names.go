package netfile

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"simnet/network"
)

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// cleanName removes from a name what cannot be seen or typed.
func cleanName(text string) string {
	if strings.Contains(text, "\x1b") {
		text = colourCode.ReplaceAllString(text, "")
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r):
			return ' '
		case r == '\u200b' || r == '\ufeff' || r == '\u00ad' || unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, text)
	return norm.NFC.String(strings.Join(strings.Fields(text), " "))
}

var caseFolder = cases.Fold()

// fold gives the same key to names that differ only in letter case, spacing or Unicode form.
func fold(name string) string { return caseFolder.String(norm.NFKC.String(cleanName(name))) }

// A namer hands out names that differ even when folded.
type namer map[string]int

// claim returns name if it is free, and otherwise name.2, name.3 and so on.
func (n namer) claim(name string) string {
	key := fold(name)
	for candidate := name; ; candidate = name + "." + strconv.Itoa(n[key]) {
		if free := fold(candidate); n[free] == 0 {
			n[free] = 1
			return candidate
		}
		n[key]++
	}
}

// nameNodes names each node by its label, or by its id if it has none, or by both if labels repeat.
func (r *reader) nameNodes(d *draft) {
	uses := map[string]int{}
	for _, node := range d.nodes {
		uses[fold(node.label)]++
	}
	names := namer{}
	var renamed []string
	for _, node := range d.nodes {
		name, id := cleanName(node.label), cleanName(node.key)
		switch {
		case name == "" && id == "":
			name = "node"
		case name == "":
			name = id
		case uses[fold(name)] > 1:
			name += "_" + id
			renamed = append(renamed, name)
		}
		r.Network.Nodes = append(r.Network.Nodes, network.Node{Name: names.claim(name), Position: node.position})
	}
	if len(renamed) > 0 {
		r.notef("%s: nodes that share a label stay apart, with their ids added: %s", d.at, some(renamed))
	}
}

// reportLookalikes warns of names such as "St. Louis" and "St Louis" in a file with no list of
// nodes, where a slip of spelling would split a site in two.
func (r *reader) reportLookalikes(d *draft) {
	if d.nodesListed {
		return
	}
	first := map[string]string{}
	var pairs []string
	for _, node := range r.Network.Nodes {
		key := plain(node.Name)
		if earlier, seen := first[key]; !seen {
			first[key] = node.Name
		} else if strings.ContainsFunc(key, unicode.IsLetter) {
			pairs = append(pairs, strconv.Quote(earlier)+" and "+strconv.Quote(node.Name))
		}
	}
	r.warnOf(d.at, "names that differ only in accents or punctuation are different nodes (if they are one, spell it one way)", pairs)
}

func (r *reader) nodeName(v int) string { return r.Network.Nodes[v].Name }

func (r *reader) pairName(from, to int) string { return r.nodeName(from) + "-" + r.nodeName(to) }
