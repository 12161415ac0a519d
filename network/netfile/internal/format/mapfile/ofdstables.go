package mapfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb/encoding/wkt"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/network/netfile/internal/tree"
)

// The headings of OFDS's tables are paths into its JSON, such as spans/0/route/coordinates.
var (
	ofdsPath    = lazyregexp.New(`(?i)\b(?:nodes|spans)/0/[\w/]+`)
	ofdsHeading = lazyregexp.New(`^` + ofdsPath.String() + `$`)
)

// MayBeOFDSTable reports whether the start of a text file, in UTF-8 or UTF-16, has OFDS's headings.
func MayBeOFDSTable(head []byte) bool {
	return ofdsPath.Match(bytes.ReplaceAll(head[:min(len(head), 4096)], []byte{0}, nil))
}

// IsOFDSHeader accepts the header of the standard's nodes, spans or networks.
func IsOFDSHeader(header table.Header) bool {
	return slices.ContainsFunc(header, func(h table.Heading) bool {
		return ofdsHeading.MatchString(h.Text) || h.Text == "crs/name" || h.Text == "publisher/name"
	})
}

// ofdsList returns "nodes" or "spans" for the table of those, and "" for any other, such as that of
// the spans' providers, which has only their ids.
func ofdsList(t *table.Table) string {
	for _, h := range t.Header {
		list, field, _ := strings.Cut(strings.ToLower(h.Text), "/0/")
		field, _, _ = strings.Cut(field, "/")
		isOwn := slices.Contains([]string{"name", "location", "start", "route"}, field)
		if isOwn && (list == "nodes" || list == "spans") {
			return list
		}
	}
	return ""
}

// IsOFDSTable reports whether the table lists the standard's nodes or spans.
func IsOFDSTable(t *table.Table) bool { return ofdsList(t) != "" }

// OFDSTables parses the standard's CSV files or sheets, and gives a layer for each of nodes or spans.
func OFDSTables(tables []*table.Table, p *Projector) ([]*Layer, error) {
	systems, titles := map[string]string{}, []string{}
	for _, t := range tables {
		if !IsOFDSHeader(t.Header) || slices.ContainsFunc(t.Header, isOfList) {
			continue
		}
		for _, row := range t.Rows {
			systems[textUnder(t, row, "id")] = cmp.Or(textUnder(t, row, "crs/name"), textUnder(t, row, "crs/uri"))
			titles = append(titles, textUnder(t, row, "name"))
		}
	}
	var layers []*Layer
	for _, t := range tables {
		if !IsOFDSTable(t) {
			continue
		}
		root, err := unflatten(t, systems)
		if err != nil {
			return nil, err
		}
		l, err := JSON(root, p)
		if err != nil {
			return nil, t.At.Locate(err)
		}
		l.At, l.Format = t.At, "OFDS tables"
		if len(titles) == 1 {
			l.Name = titles[0]
		}
		layers = append(layers, l)
	}
	return layers, nil
}

func isOfList(h table.Heading) bool { return ofdsHeading.MatchString(h.Text) }

func textUnder(t *table.Table, row table.Row, heading string) string {
	isIt := func(h table.Heading) bool { return strings.EqualFold(h.Text, heading) }
	return row.Text(slices.IndexFunc(t.Header, isIt))
}

// unflatten gives the table the shape of the standard's JSON.
func unflatten(t *table.Table, systems map[string]string) (*tree.Element, error) {
	if err := t.Check(); err != nil {
		return nil, err
	}
	t.ReportRows()
	list, root := ofdsList(t), &tree.Element{}
	networks, lists := member(root, "networks"), map[string]*tree.Element{}
	for _, row := range t.Rows {
		id := textUnder(t, row, "id")
		if lists[id] == nil {
			net := &tree.Element{Line: row.Line}
			member(net, "id").Text, member(net, "crs").Text = id, systems[id]
			lists[id] = member(net, list)
			networks.Children = append(networks.Children, net)
		}
		object := &tree.Element{}
		for i, h := range t.Header {
			if row.Text(i) == "" || strings.EqualFold(h.Text, "id") {
				continue
			}
			value := t.Value(row, i, h.Text, 0)
			if err := value.Check(); err != nil {
				return nil, err
			}
			path := h.Text
			if strings.HasPrefix(strings.ToLower(path), list+"/0/") {
				path = path[len(list+"/0/"):]
			}
			if err := setField(object, path, value); err != nil {
				return nil, err
			}
		}
		setLine(object, row.Line)
		lists[id].Children = append(lists[id].Children, object)
	}
	return root, nil
}

// member returns the child of that name, which it adds if there is none.
func member(e *tree.Element, name string) *tree.Element {
	child := e.Child(name)
	if child == nil {
		child = &tree.Element{Name: name, Line: e.Line}
		e.Children = append(e.Children, child)
	}
	return child
}

// longestCell is where spreadsheets cut a cell's text off.
const longestCell = 32_767

func setField(object *tree.Element, path string, v table.Value) error {
	field := object
	for name := range strings.SplitSeq(path, "/") {
		field = member(field, name)
	}
	switch path = strings.ToLower(path); {
	case strings.HasPrefix(path, "route") && len(v.Text) == longestCell:
		return v.At.Errorf("the route has %d characters, where a spreadsheet cuts a cell off; "+
			"give the network's JSON or its original CSV files", longestCell)
	case path == "location" || path == "route":
		return setShape(field, v.At, v.Text)
	case path == "location/coordinates":
		field.Children = items(strings.ReplaceAll(v.Text, ",", ";"), ";")
		if strings.Contains(v.Text, ";") {
			field.Children = items(strings.ReplaceAll(v.Text, ",", "."), ";")
		}
		kind := member(object.Child("location"), "type")
		kind.Text = cmp.Or(kind.Text, "Point")
	case path == "route/coordinates":
		for pair := range strings.SplitSeq(v.Text, ";") {
			field.Children = append(field.Children, &tree.Element{Children: items(pair, ",")})
		}
		kind := member(object.Child("route"), "type")
		kind.Text = cmp.Or(kind.Text, "LineString")
	case path == "transmissionmedium":
		field.Children = items(v.Text, ";")
	case path == "directed":
		field.Text = strconv.FormatBool(tree.IsTrue(v.Text))
	default:
		field.Text = v.Text
	}
	return nil
}

func items(text, separator string) []*tree.Element {
	var list []*tree.Element
	for item := range strings.SplitSeq(text, separator) {
		list = append(list, &tree.Element{Text: strings.TrimSpace(item)})
	}
	return list
}

// setShape reads well-known text, which the standard has for shapes since its version 0.3.
func setShape(field *tree.Element, at input.Place, text string) error {
	shape, err := wkt.Unmarshal(text)
	if err != nil {
		return at.Errorf("%.40q is not a shape in well-known text; "+
			"write POINT (10 50) or LINESTRING (10 50, 11 50), with no heights", text)
	}
	coordinates, err := json.Marshal(shape)
	if err != nil {
		return at.Errorf("%.40q has a position that is no number; correct it", text)
	}
	list, err := tree.JSON(string(coordinates))
	if err != nil {
		return at.Locate(err)
	}
	member(field, "type").Text, member(field, "coordinates").Children = shape.GeoJSONType(), list.Children
	return nil
}
