package netfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"simnet/internal/file/gzipfile"
	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/file/textfile"
	"simnet/internal/text/lazyregexp"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/format/gnpy"
	"simnet/network/netfile/internal/format/graph"
	"simnet/network/netfile/internal/format/mapfile"
	"simnet/network/netfile/internal/format/net2plan"
	"simnet/network/netfile/internal/format/sndlib"
	"simnet/network/netfile/internal/format/tables"
	"simnet/network/netfile/internal/tree"
)

// A treeFormat is a format that is written in XML or JSON: how to tell it, and its parser.
type treeFormat struct {
	is    func(root *tree.Element) bool
	parse func(*draft.Context, input.Place, *tree.Element) (*draft.Draft, error)
}

// The first format that accepts a file reads it.
var (
	xmlFormats = []treeFormat{
		{func(root *tree.Element) bool { return strings.EqualFold(root.Name, "graphml") }, graph.GraphML},
		{sndlib.IsXML, sndlib.XML},
		{net2plan.Is, net2plan.Parse},
	}
	jsonFormats = []treeFormat{
		{gnpy.IsTopology, gnpy.Topology},
		{gnpy.IsRequests, gnpy.Requests},
		{graph.IsNodeLink, graph.NodeLink},
	}
)

var (
	gmlStart    = lazyregexp.New(`(?im)^(?:\w+ "[^"]*")?\s*graph\s*\[`)
	sndlibStart = lazyregexp.New(`(?im)^\s*(?:\?SNDlib|(?:NODES|DEMANDS)\s*\(\s*$)`)
	jsonStart   = lazyregexp.New(`^(?:\s*//.*\n)*\s*(?:\{|\[\s*[\[{"\d\]])`)
	xmlStart    = lazyregexp.New(`^\s*<[?!\pL]`)
)

// A document is a parsed file: tables, whose meaning depends on what is asked of them, a draft, or a map.
type document struct {
	at     input.Place
	tables []*table.Table
	draft  *draft.Draft
	layers []*mapfile.Layer
}

// setMap gives the document the layer of a format that has only one.
func (doc *document) setMap(layer *mapfile.Layer, err error) error {
	if err == nil {
		layer.At, doc.layers = doc.at, []*mapfile.Layer{layer}
	}
	return doc.at.Locate(err)
}

// parse tells a file's format from its content.
func (r *reader) parse(at input.Place, data []byte) (doc document, err error) {
	doc.at = at
	doc.layers, err = r.parseBundle(at, data, r.besideOnDisk(at))
	if doc.layers != nil || err != nil {
		return doc, err
	}
	switch packed := openArchive(at, data); {
	case gzipfile.Starts(data):
		return doc, at.Errorf("it is compressed; unpack it with gunzip")
	case mapfile.IsKMZ(data):
		decode := func(kml []byte) (string, error) { return r.Decode(at, kml, r.opt.Encoding) }
		err = doc.setMap(mapfile.KMZ(data, decode))
		return doc, err
	case packed != nil:
		doc.layers, err = r.parseArchive(packed)
		return doc, err
	case table.IsWorkbook(data):
		doc.tables, err = tables.Find(r.Context, at, data, r.opt.Encoding)
		if err == nil {
			doc.layers, err = r.parseOFDSWorkbook(at, data, doc.tables)
		}
		return doc, err
	case bytes.HasPrefix(data, []byte("\x1e")): // RFC 8142 puts this mark before each feature
		data = bytes.ReplaceAll(data, []byte("\x1e"), nil)
	}
	text, err := r.Decode(at, data, r.opt.Encoding)
	head := text[:min(len(text), 1<<16)]
	switch {
	case errors.Is(err, textfile.ErrBinary):
		err = fmt.Errorf("%w; %s", err, draft.KnownFormats)
	case err != nil:
	case strings.TrimSpace(text) == "":
		err = at.Errorf("it is empty; export it again")
	case xmlStart.MatchString(head):
		return r.parseTree(at, text, tree.XML, xmlFormats, unknownXML)
	case jsonStart.MatchString(head):
		return r.parseTree(at, text, tree.JSON, jsonFormats, unknownJSON)
	case sndlibStart.MatchString(head):
		doc.draft, err = sndlib.Native(at, text)
	case gmlStart.MatchString(head):
		return r.parseTree(at, text, tree.GML, []treeFormat{{func(*tree.Element) bool { return true }, graph.GML}}, nil)
	default:
		doc.tables, err = tables.FindInText(r.Context, at, text)
	}
	return doc, err
}

func (r *reader) parseTree(
	at input.Place, text string, syntax func(string) (*tree.Element, error),
	formats []treeFormat, unknown func(*tree.Element) error,
) (document, error) {
	doc := document{at: at}
	root, err := syntax(text)
	switch {
	case err != nil:
		return doc, at.Locate(err)
	case mapfile.IsKML(root):
		err = doc.setMap(mapfile.KML(root))
		return doc, err
	case (root.Kind == tree.Object || root.Kind == tree.Sequence) && mapfile.IsJSON(root):
		err = doc.setMap(mapfile.JSON(root, r.projector()))
		return doc, err
	case root.Kind == tree.Sequence:
		return doc, at.On(root.Children[1].Line).Errorf("a second JSON document starts here, " +
			"which only a map's features may do; keep one in the file")
	}
	for _, format := range formats {
		if format.is(root) {
			doc.draft, err = format.parse(r.Context, at, root)
			return doc, err
		}
	}
	return doc, at.Locate(unknown(root))
}

func unknownXML(root *tree.Element) error {
	return fmt.Errorf("XML that starts with <%.40s> is not a known format; %s", root.Name, draft.KnownFormats)
}

func unknownJSON(root *tree.Element) error {
	if strings.Contains(root.Value("format"), "simnet") {
		return errors.New("it is a plan, not a network; 'simnet info PLAN -o FOLDER' writes out its network")
	}
	return fmt.Errorf(`the JSON has neither "nodes" and "edges" nor "elements" and "connections"; %s`,
		draft.KnownFormats)
}
