package mapfile

import (
	"bytes"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/lazyregexp"
	"simnet/network"
	"simnet/network/netfile/internal/tree"
)

var geoJSONTypes = strings.Fields(`featurecollection feature geometrycollection point multipoint
	linestring multilinestring polygon multipolygon`)

func typeOf(object *tree.Element) string { return strings.ToLower(object.Value("type")) }

// IsJSON reports whether a JSON document is a map.
func IsJSON(root *tree.Element) bool {
	if root.Kind == tree.Sequence {
		return IsJSON(root.Children[0])
	}
	return slices.Contains(geoJSONTypes, typeOf(root)) || typeOf(root) == "topology" && root.Child("arcs") != nil ||
		root.Child("features", "networks", "spans") != nil && root.Child("edges", "elements") == nil &&
			!hasEdges(root.Child("links"))
}

var jsonMapKey = lazyregexp.New(`"(?:features|networks|spans|geometry)"\s*:`)

// MayBeJSON reports whether the start of a JSON file, in UTF-8 or UTF-16, shows it to be a map.
func MayBeJSON(head []byte) bool { return jsonMapKey.Match(bytes.ReplaceAll(head, []byte{0}, nil)) }

// hasEdges tells the links of a graph from those of OFDS, which are web addresses.
func hasEdges(links *tree.Element) bool {
	return slices.ContainsFunc(links.Items(), func(link *tree.Element) bool { return link.Child("href") == nil })
}

// JSON parses GeoJSON (RFC 7946, and the 2008 form with a "crs") or OFDS, whole or with a feature or
// a network on each line.
func JSON(root *tree.Element, p *Projector) (*Layer, error) {
	switch {
	case typeOf(root) == "topology":
		return nil, input.Faultf(root.Line, "it is TopoJSON; convert it to GeoJSON")
	case root.Child("geometryType", "spatialReference") != nil && typeOf(root) == "":
		return nil, input.Faultf(root.Line, "it is Esri JSON; export the layer as GeoJSON")
	}
	if err := p.toDegrees(root, ""); err != nil {
		return nil, err
	}
	documents := []*tree.Element{root}
	if root.Kind == tree.Sequence {
		documents = root.Children
	}
	if first := documents[0]; first.Child("features") == nil && first.Child("networks", "spans") != nil {
		return ofds(documents)
	}
	l := &Layer{Format: "GeoJSON", Name: root.Value("name")}
	for _, document := range documents {
		features := []*tree.Element{document}
		if list := document.Child("features"); list != nil || typeOf(document) == "featurecollection" {
			features = list.Items()
		}
		for _, object := range features {
			if err := l.addGeoJSON(object); err != nil {
				return nil, err
			}
		}
	}
	return l, nil
}

func (l *Layer) addGeoJSON(object *tree.Element) error {
	geometry, properties := object.Child("geometry"), object.Child("properties")
	switch {
	case geometry == nil && object.Child("coordinates", "geometries") != nil:
		geometry = object
	case geometry == nil && typeOf(object) != "feature":
		return input.Faultf(object.Line, `this is not a GeoJSON feature; give it "type": "Feature" and a "geometry"`)
	}
	f := Feature{Properties: &tree.Element{Line: object.Line, Children: properties.Items()}}
	if id := object.Child("id"); id != nil && properties.Value("id") == "" {
		f.Properties.Children = append([]*tree.Element{id}, f.Properties.Children...)
	}
	if err := l.addGeometry(&f, geometry); err != nil {
		return err
	}
	if f.isOfOFDS() {
		return l.addOFDSFeature(f)
	}
	l.Features = append(l.Features, f)
	return nil
}

// addGeometry gives the feature the shapes of a GeoJSON geometry, which may be null.
func (l *Layer) addGeometry(f *Feature, geometry *tree.Element) error {
	if geometry == nil || len(geometry.Children) == 0 && geometry.Text == "" {
		return nil
	}
	kind, coordinates := typeOf(geometry), geometry.Child("coordinates")
	parts := []*tree.Element{coordinates}
	switch single, several := strings.CutPrefix(kind, "multi"); {
	case kind == "geometrycollection":
		parts = geometry.Child("geometries").Items()
	case coordinates == nil || coordinates.Text != "":
		return input.Faultf(geometry.Line, `a geometry has no list of "coordinates"; `+
			`correct it or export the file again`)
	case several:
		kind, parts = single, coordinates.Children
	}
	for _, part := range parts {
		if err := l.addShape(f, kind, part); err != nil {
			return err
		}
	}
	return nil
}

func (l *Layer) addShape(f *Feature, kind string, part *tree.Element) error {
	if len(part.Children) == 0 && part.Text == "" { // RFC 7946 lets an empty shape stand for none
		return nil
	}
	switch kind {
	case "geometrycollection":
		return l.addGeometry(f, part)
	case "point":
		p, err := jsonPosition(part)
		f.Points = append(f.Points, p)
		return err
	case "linestring":
		line, err := jsonLine(part)
		if err != nil {
			return err
		}
		return l.addLine(f, part.Line, line)
	case "polygon":
		return l.addPolygon(f, part.Line, part.Children, jsonLine)
	}
	return input.Faultf(part.Line, "%.40q is not a type of GeoJSON geometry; "+
		"use Point, LineString, Polygon or their Multi forms", kind)
}

func (l *Layer) addPolygon(
	f *Feature, at int, rings []*tree.Element, read func(*tree.Element) (network.Polyline, error),
) error {
	if len(rings) == 0 {
		return input.Faultf(at, "a polygon has no outer ring; correct it or remove it")
	}
	polygon := make([]network.Polyline, len(rings))
	for i, element := range rings {
		ring, err := read(element)
		if err == nil {
			polygon[i], err = l.ring(element.Line, ring)
		}
		if err != nil {
			return err
		}
	}
	f.Polygons = append(f.Polygons, polygon)
	return nil
}

const wrongNesting = "the coordinates are not nested as the geometry's type requires; " +
	"write each position as [longitude, latitude]"

func jsonLine(list *tree.Element) (network.Polyline, error) {
	if list.Text != "" {
		return nil, input.Faultf(list.Line, wrongNesting)
	}
	line := make(network.Polyline, len(list.Children))
	for i, pair := range list.Children {
		var err error
		if line[i], err = jsonPosition(pair); err != nil {
			return nil, err
		}
	}
	return line, nil
}

func jsonPosition(pair *tree.Element) (network.Position, error) {
	numbers := pair.Children
	if len(numbers) < 2 || numbers[0].Name != "" || len(numbers[0].Children) > 0 {
		return network.Position{}, input.Faultf(pair.Line, wrongNesting)
	}
	return position(pair.Line, numbers[0].Text, numbers[1].Text)
}
