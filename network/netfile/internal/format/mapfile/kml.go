package mapfile

import (
	"cmp"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/lazyregexp"
	"simnet/network"
	"simnet/network/netfile/internal/tree"
)

// IsKML reports whether an XML document is KML. A folder copied out of Google Earth has no <kml> round it.
func IsKML(root *tree.Element) bool {
	return strings.EqualFold(root.Name, "kml") || isContainer(root) && root.Find("Placemark") != nil
}

func isContainer(element *tree.Element) bool {
	return strings.EqualFold(element.Name, "Document") || strings.EqualFold(element.Name, "Folder")
}

// KML parses the placemarks of OGC KML 2.2 or 2.3, in all folders. Nothing that it links to is fetched.
func KML(root *tree.Element) (*Layer, error) {
	k := kmlParser{Layer: &Layer{Format: "KML"}}
	err := k.addDocument(root)
	k.warnOfLinks()
	return k.Layer, err
}

type kmlParser struct {
	*Layer
	// links are the addresses of the network links.
	links []string
	// folders are the names of the folders that are being read, from the outermost.
	folders []string
}

func (k *kmlParser) addDocument(root *tree.Element) error {
	name := cmp.Or(root.Child("Document", "Folder").Value("name"), root.Value("name"))
	k.Name = cmp.Or(k.Name, strings.TrimSuffix(strings.TrimSuffix(name, ".kml"), ".kmz"))
	return k.addContainer(root, false)
}

func (k *kmlParser) warnOfLinks() {
	if len(k.links) > 0 {
		k.warnf("it links to other maps, such as %.80q, which are never fetched; "+
			"save each as a file, and add it with Options.Maps", k.links[0])
	}
}

func (k *kmlParser) addContainer(container *tree.Element, hidden bool) error {
	if name := container.Value("name"); name != "" && isContainer(container) {
		defer func(outer []string) { k.folders = outer }(k.folders)
		k.folders = append(slices.Clip(k.folders), name)
	}
	for _, element := range container.Children {
		var err error
		hidden := hidden || element.Value("visibility") == "0"
		switch {
		case isContainer(element):
			err = k.addContainer(element, hidden)
		case strings.EqualFold(element.Name, "NetworkLink"):
			k.links = append(k.links, element.Child("Link", "Url").Value("href"))
		case strings.EqualFold(element.Name, "Placemark"):
			f := Feature{Properties: kmlProperties(element), Folders: k.folders, Hidden: hidden}
			err = k.addShapes(&f, element)
			k.Features = append(k.Features, f)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// kmlProperties returns a placemark's name and its extended data. Its description is free text, and is not read.
func kmlProperties(placemark *tree.Element) *tree.Element {
	properties := &tree.Element{Line: placemark.Line}
	add := func(name, text string, line int) {
		if text != "" && (!strings.EqualFold(name, "name") || properties.Child("name") == nil) {
			properties.Children = append(properties.Children, &tree.Element{Name: name, Text: text, Line: line})
		}
	}
	add("name", placemark.Value("name"), placemark.Line)
	extended := placemark.Child("ExtendedData")
	for data := range extended.Named("Data") {
		add(data.Value("name"), data.Value("value"), data.Line)
	}
	for schema := range extended.Named("SchemaData") {
		for data := range schema.Named("SimpleData") {
			add(data.Value("name"), data.Text, data.Line)
		}
	}
	return properties
}

func (k *kmlParser) addShapes(f *Feature, parent *tree.Element) error {
	for _, shape := range parent.Children {
		var line network.Polyline
		var err error
		switch strings.ToLower(shape.Name) {
		case "multigeometry", "multitrack":
			err = k.addShapes(f, shape)
		case "point":
			if line, err = kmlLine(shape); len(line) > 1 {
				err = input.Faultf(shape.Line, "a point has %d positions; write it as longitude,latitude", len(line))
			}
			f.Points = append(f.Points, line...)
		case "linestring", "linearring", "track":
			if line, err = kmlLine(shape); err == nil {
				err = k.addLine(f, shape.Line, line)
			}
		case "polygon":
			rings := slices.Collect(shape.Child("outerBoundaryIs").Named("LinearRing"))
			for inner := range shape.Named("innerBoundaryIs") {
				if len(rings) > 0 {
					rings = slices.AppendSeq(rings, inner.Named("LinearRing"))
				}
			}
			err = k.addPolygon(f, shape.Line, rings, kmlLine)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// The standard allows no blank within a position, but Google Earth does.
var blanksAtComma = lazyregexp.New(`\s*,\s*`)

// kmlLine reads positions written as longitude,latitude[,altitude], or those of a track.
func kmlLine(shape *tree.Element) (network.Polyline, error) {
	var line network.Polyline
	add := func(at int, text string, numbers []string) error {
		if len(numbers) < 2 || len(numbers) > 3 {
			return input.Faultf(at, "%.40q is not a position; "+
				"write longitude,latitude with decimal points, and blanks between positions", text)
		}
		p, err := position(at, numbers[0], numbers[1])
		line = append(line, p)
		return err
	}
	for coord := range shape.Named("coord") {
		if coord.Text == "" { // a track may leave a position out
			continue
		}
		if err := add(coord.Line, coord.Text, strings.Fields(coord.Text)); err != nil {
			return nil, err
		}
	}
	for coordinates := range shape.Named("coordinates") {
		text := coordinates.Text
		hasGap := func(gap string) bool { return strings.Contains(text, gap) }
		if slices.ContainsFunc([]string{", ", " ,", ",\t", ",\n"}, hasGap) {
			text = blanksAtComma.ReplaceAllString(text, ",")
		}
		for tuple := range strings.FieldsSeq(text) {
			if err := add(coordinates.Line, tuple, strings.SplitN(tuple, ",", 4)); err != nil {
				return nil, err
			}
		}
	}
	return line, nil
}
