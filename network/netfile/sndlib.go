package netfile

import (
	"strings"

	"simnet/network/netfile/internal/tree"
)

var spaceBrackets = strings.NewReplacer("(", " ( ", ")", " ) ")

// readSNDlibNative reads sections such as "NODES (", with one entry a line and ")" at the end.
func readSNDlibNative(at place, text string) (*draft, error) {
	d := newDraft(at, "SNDlib native")
	section, opened, depth, number := "", 0, 0, 0
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		words := strings.Fields(spaceBrackets.Replace(line))
		var err error
		switch here := at.on(number); {
		case len(words) == 0 || depth == 0 && strings.HasPrefix(words[0], "?"):
		case depth == 0:
			if len(words) < 2 || words[1] != "(" || len(words) > 2 && words[2] != ")" {
				return nil, here.errorf("expected the start of a section, such as \"LINKS (\", on a line of its own; correct it")
			}
			section, opened, depth = strings.ToUpper(words[0]), number, max(0, 3-len(words))
		case len(words) == 1 && words[0] == ")":
			depth--
		case section == "NODES":
			err = d.addSNDlibNode(here, words)
		case section == "LINKS" || section == "DEMANDS":
			err = d.addSNDlibPair(here, section, words)
		case section != "META": // whose free text may hold any bracket
			depth = max(0, depth+strings.Count(line, "(")-strings.Count(line, ")"))
		}
		if err != nil {
			return nil, err
		}
	}
	if depth > 0 {
		return nil, at.on(opened).errorf("the %.40s section is never closed, so the file is cut short; get it again", section)
	}
	return d, nil
}

func (d *draft) addSNDlibNode(at place, words []string) error {
	node := draftNode{key: words[0]}
	if len(words) > 1 {
		if len(words) != 5 || words[1] != "(" || words[4] != ")" {
			return at.errorf("the node is malformed; write NAME ( LONGITUDE LATITUDE )")
		}
		var err error
		if node.position, err = parsePosition(at, strings.TrimSuffix(words[2], ","), words[3]); err != nil {
			return err
		}
	}
	return d.declare(at, node)
}

func (d *draft) addSNDlibPair(at place, section string, words []string) error {
	wellFormed := len(words) >= 5 && words[1] == "(" && words[4] == ")"
	switch {
	case section == "LINKS" && wellFormed:
		return d.addSNDlibLink(at, words[2], words[3])
	case section == "LINKS":
		return at.errorf("the link is malformed; write ID ( SOURCE TARGET ), then its capacities and costs")
	case !wellFormed || len(words) != 8:
		return at.errorf("the demand is malformed; write ID ( SOURCE TARGET ) ROUTING_UNIT VALUE MAX_PATH_LENGTH")
	case len(d.links) == 0:
		d.mention(words[2], words[3])
	}
	return d.addDemand(at, words[2], words[3], words[6])
}

// addSNDlibLink adds a link with no length: the format's numbers are capacities and costs.
func (d *draft) addSNDlibLink(at place, from, to string) error {
	if err := d.addLink(at, from, to, "", eitherWay); err != nil {
		return err
	}
	d.links[len(d.links)-1].distinct = true
	return nil
}

// mention adds the nodes that a file of traffic alone names without listing them.
func (d *draft) mention(keys ...string) {
	for _, key := range keys {
		if _, known := d.nodeByKey[key]; !known && !d.nodesListed && key != "" {
			d.add(draftNode{key: key})
		}
	}
}

func readSNDlibXML(at place, root *tree.Element) (*draft, error) {
	d := newDraft(at, "SNDlib XML")
	structure := root.Child("networkStructure")
	nodes := structure.Child("nodes")
	// "geographical" proves nothing: the collection says it of grids too.
	if strings.EqualFold(nodes.Value("coordinatesType"), "pixel") {
		d.frame = drawingFrame
	}
	for node := range nodes.Named("node") {
		point := node.Child("coordinates")
		if err := d.declareAt(node, node.Value("id"), "", point.Value("x"), point.Value("y")); err != nil {
			return nil, err
		}
	}
	for link := range structure.Child("links").Named("link") {
		if err := d.addSNDlibLink(at.on(link.Line), link.Value("source"), link.Value("target")); err != nil {
			return nil, err
		}
	}
	for demand := range root.Child("demands").Named("demand") {
		from, to := demand.Value("source"), demand.Value("target")
		d.mention(from, to)
		if err := d.addDemand(at.on(demand.Line), from, to, demand.Value("demandValue")); err != nil {
			return nil, err
		}
	}
	return d, nil
}
