package netfile

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"simnet/network/netfile/internal/tree"
)

// A graph is the nodes and edges of GraphML, GML or node-link JSON, with their attributes as children.
type graph struct {
	nodes, edges []*tree.Element
	directed     bool
	// kmAttribute is an edge attribute that the format's users keep in km without saying so.
	kmAttribute string
}

func isTrue(text string) bool { return text == "1" || strings.EqualFold(text, "true") }

func (r *reader) readGML(at place, text string) (*draft, error) {
	root, err := tree.GML(text)
	if err != nil {
		return nil, locate(at, err)
	}
	top, err := onlyGraph(at, root)
	if err != nil {
		return nil, err
	}
	d := newDraft(at, "GML")
	d.name = top.Value("label", "name", "Network")
	return d, r.readGraph(d, graph{
		nodes: slices.Collect(top.Named("node")), edges: slices.Collect(top.Named("edge")),
		directed: isTrue(top.Value("directed")), kmAttribute: "dist",
	})
}

func onlyGraph(at place, root *tree.Element) (*tree.Element, error) {
	graphs := slices.Collect(root.Named("graph"))
	if len(graphs) != 1 {
		return nil, at.errorf("it holds %d graphs; give a file with one", len(graphs))
	}
	return graphs[0], nil
}

func (r *reader) readGraphML(at place, root *tree.Element) (*draft, error) {
	top, err := onlyGraph(at, root)
	if err != nil {
		return nil, err
	}
	if hyperedge := top.Child("hyperedge"); hyperedge != nil {
		return nil, at.on(hyperedge.Line).errorf("a hyperedge is not a fibre link; replace it with a node and edges")
	}
	g := graph{directed: strings.EqualFold(top.Value("edgedefault"), "directed")}
	g.collect(top)
	names := map[string]string{}
	for key := range root.Named("key") {
		names[key.Value("id")] = key.Value("attr.name", "id")
	}
	for kind, elements := range map[string][]*tree.Element{"graph": {top}, "node": g.nodes, "edge": g.edges} {
		defaults := graphMLDefaults(root, kind)
		for _, element := range elements {
			for data := range element.Named("data") {
				data.Name = cmp.Or(names[data.Value("key")], data.Value("key"))
			}
			element.Children = append(element.Children, defaults...)
		}
	}
	d := newDraft(at, "GraphML")
	d.name = top.Value("label", "name", "Network")
	return d, r.readGraph(d, g)
}

// collect flattens nested graphs. A node that holds one is an editor's frame, not a site.
func (g *graph) collect(top *tree.Element) {
	for node := range top.Named("node") {
		if inner := node.Child("graph"); inner != nil {
			g.collect(inner)
		} else {
			g.nodes = append(g.nodes, node)
		}
	}
	g.edges = slices.AppendSeq(g.edges, top.Named("edge"))
}

// graphMLDefaults returns the default length and coordinates of a kind of element.
func graphMLDefaults(root *tree.Element, kind string) []*tree.Element {
	var defaults []*tree.Element
	seen := map[role]bool{}
	for key := range root.Named("key") {
		name, value := key.Value("attr.name", "id"), key.Child("default")
		if scope := cmp.Or(key.Value("for"), "all"); value == nil || scope != kind && scope != "all" {
			continue
		}
		for _, wanted := range []role{lengthRole, longitudeRole, latitudeRole} {
			if !seen[wanted] && parseHeading(name).rank(wanted) >= 0 {
				seen[wanted] = true
				defaults = append(defaults, &tree.Element{Name: name, Text: value.Text, Line: value.Line})
			}
		}
	}
	return defaults
}

func (r *reader) readNodeLink(at place, root *tree.Element) (*draft, error) {
	d := newDraft(at, "node-link JSON")
	d.name = root.Child("graph").Value("name", "label")
	g := graph{nodes: root.Child("nodes").Items(), edges: root.Child("edges", "links").Items(), directed: isTrue(root.Value("directed")), kmAttribute: "dist"}
	numberNodes(g.nodes)
	if err := r.readGraph(d, g); err != nil {
		return nil, err
	}
	for _, row := range root.Child("graph").Child("demands").Items() {
		if row.Name == "" || row.Text != "" {
			return nil, at.on(row.Line).errorf(`the demands are malformed; write "demands": {"FROM": {"TO": traffic}}`)
		}
		for _, cell := range row.Children {
			if err := d.addDemand(at.on(cell.Line), idOf(row.Name), idOf(cell.Name), cell.Text); err != nil {
				return nil, err
			}
		}
	}
	// The order of an object's members means nothing, so it must not change a plan.
	slices.SortStableFunc(d.demands, func(a, b draftDemand) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	return d, nil
}

// numberNodes gives ids to nodes that have none, for D3's files refer to them by position.
func numberNodes(nodes []*tree.Element) {
	if slices.ContainsFunc(nodes, func(node *tree.Element) bool { return node.Child("id") != nil }) {
		return
	}
	for v, node := range nodes {
		node.Children = append(node.Children, &tree.Element{Name: "id", Text: strconv.Itoa(v)})
	}
}

var wholeNumber = regexp.MustCompile(`^\d+\.0+$|^\d(?:\.\d+)?[eE]\+\d\d$`)

// idOf writes an id such as 7.0, which went through a program's floating point, as 7.
func idOf(text string) string {
	if strings.ContainsAny(text, ".+") && wholeNumber.MatchString(text) {
		if x, err := strconv.ParseFloat(text, 64); err == nil && x < 1e15 {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return text
}

// reference reads a node's id from an attribute. NetworkX writes a tuple as an array.
func reference(attribute *tree.Element) string {
	if attribute == nil {
		return ""
	}
	if attribute.Text != "" {
		return idOf(attribute.Text)
	}
	var parts []string
	for _, part := range attribute.Children {
		parts = append(parts, part.Text)
	}
	return strings.Join(parts, "_")
}

// attributes finds attributes by the words that name a table's columns.
type attributes map[string]heading

func (a attributes) find(element *tree.Element, wanted role) (text string, named heading) {
	best := -1
	for _, child := range element.Children {
		h, parsed := a[child.Name]
		if !parsed {
			h = parseHeading(child.Name)
			a[child.Name] = h
		}
		if rank := h.rank(wanted); rank >= 0 && child.Text != "" && (best < 0 || rank < best) {
			best, text, named = rank, child.Text, h
		}
	}
	return text, named
}

func (r *reader) readGraph(d *draft, g graph) error {
	attrs := attributes{}
	if err := d.addGraphNodes(g.nodes, attrs); err != nil {
		return err
	}
	figure := r.lengthRole(d, func(wanted role) bool {
		return slices.ContainsFunc(g.edges, func(edge *tree.Element) bool { text, _ := attrs.find(edge, wanted); return text != "" })
	})
	for _, edge := range g.edges {
		at, how := d.at.on(edge.Line), twoWay
		if own := edge.Value("directed"); isTrue(own) || own == "" && g.directed {
			how = oneWay
		}
		length, named := attrs.find(edge, figure)
		if err := d.addLink(at, reference(edge.Child("source", "from")), reference(edge.Child("target", "to")), length, how); err != nil {
			return err
		}
		if length == "" || named.text == g.kmAttribute && r.opt.LengthUnit == "" {
			continue
		}
		scale, err := r.lengthScale(at, d, named.unit)
		if err != nil {
			return err
		}
		d.links[len(d.links)-1].Km *= scale
	}
	return nil
}

// addGraphNodes takes the first kind of coordinates that any node has, so that kinds never mix.
func (d *draft) addGraphNodes(nodes []*tree.Element, attrs attributes) error {
	type locator func(node *tree.Element) (x, y string)
	coordinates := drawnAt
	d.frame = drawingFrame
	for _, kind := range []struct {
		frame  frame
		locate locator
	}{{degreesFrame, attrs.degrees}, {unstatedFrame, posOf}, {layoutFrame, xyOf}} {
		if slices.ContainsFunc(nodes, func(node *tree.Element) bool { x, _ := kind.locate(node); return x != "" }) {
			d.frame, coordinates = kind.frame, kind.locate
			break
		}
	}
	for _, node := range nodes {
		label := node.Value("label", "name")
		if drawn := node.Find("NodeLabel"); label == "" && drawn != nil {
			label = drawn.Text
		}
		x, y := coordinates(node)
		if err := d.declareAt(node, reference(node.Child("id")), label, x, y); err != nil {
			return err
		}
	}
	return nil
}

func (a attributes) degrees(node *tree.Element) (x, y string) {
	x, _ = a.find(node, longitudeRole)
	y, _ = a.find(node, latitudeRole)
	return x, y
}

// posOf reads "pos" as an array, as text such as "(1, 2)", or as the repeated key of GML.
func posOf(node *tree.Element) (x, y string) {
	var values []string
	for pos := range node.Named("pos") {
		values = append(values, strings.FieldsFunc(pos.Text, func(r rune) bool { return strings.ContainsRune("()[], !", r) })...)
		for _, item := range pos.Children {
			if item.Name == "" {
				values = append(values, item.Text)
			}
		}
	}
	if len(values) < 2 {
		return "", ""
	}
	return values[0], values[1]
}

func xyOf(node *tree.Element) (x, y string) { return node.Value("x"), node.Value("y") }

// drawnAt reads where a graph editor drew the node.
func drawnAt(node *tree.Element) (x, y string) {
	return xyOf(cmp.Or(node.Child("graphics"), node.Find("Geometry")))
}
