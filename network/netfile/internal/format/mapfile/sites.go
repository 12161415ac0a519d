package mapfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"simnet/internal/file/input"
	"simnet/internal/graph/geo"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/field"
	"simnet/network/netfile/internal/role"
	"simnet/network/netfile/internal/tree"
)

// A site is a point of a map, or a node of OFDS.
type site struct {
	at input.Place
	// scope is the OFDS network, or else the file, within which the id is unique.
	scope, id, name string
	ofds            bool
	position        *network.Position
	// feature is the point as drawn, and nameProperty the property that holds its name.
	feature      *Feature
	nameProperty string
}

func (f *Feature) scope(l *Layer) string { return cmp.Or(f.Network, l.At.File) }

// isSite leaves out the centres of hazards, and the point that holds the label of a line or an area.
func (f *Feature) isSite() bool {
	return f.Kind == Node || f.Kind == Unstated && len(f.Points) > 0 && len(f.Lines)+len(f.Polygons) == 0 && !f.isDisc()
}

// choose returns the features that are wanted, and their properties.
func (l *Layer) choose(wanted func(*Feature) bool) (features []*Feature, properties []*tree.Element) {
	for i := range l.Features {
		if f := &l.Features[i]; wanted(f) {
			features = append(features, f)
			properties = append(properties, f.readable())
		}
	}
	return features, properties
}

// A GIS adds to each shape its length or area in the units of its projection, which is not one on the ground.
var computedLength = lazyregexp.New(`(?i)^(?:shape\W*_*(?:st)?_?(?:le|ar)|st_length|st_area)`)

// readable returns the properties that may have a role.
func (f *Feature) readable() *tree.Element {
	readable := slices.DeleteFunc(slices.Clone(f.Properties.Children), func(property *tree.Element) bool {
		if f.Kind != Unstated {
			return slices.Contains(unreadOFDS, names.Plain(property.Name))
		}
		return computedLength.MatchString(property.Name)
	})
	return &tree.Element{Line: f.Properties.Line, Children: readable}
}

func readSites(c *draft.Context, layers []*Layer) []site {
	var sites []site
	for _, l := range layers {
		features, properties := l.choose((*Feature).isSite)
		if len(features) == 0 {
			continue
		}
		t := field.Attributes(c, l.At, properties, "nodes", role.Node, role.NodeID)
		id, name := t.Take(role.NodeID), t.Take(role.Node)
		accountForSites(t, id)
		nameProperty := "name"
		if name.Exists() {
			nameProperty = name.Text
		}
		for i, f := range features {
			s := site{
				at: l.At.On(f.Properties.Line), scope: f.scope(l), id: nameIn(id, t.Rows[i]),
				name: nameIn(name, t.Rows[i]), ofds: f.Kind == Node, feature: f, nameProperty: nameProperty,
			}
			if len(f.Points) == 0 {
				sites = append(sites, s)
			}
			for _, p := range f.Points {
				s.position = &p
				sites = append(sites, s)
				s.id = ""
			}
		}
	}
	return sites
}

// A directory finds the draft's nodes by what lines call them, and by where they are.
type directory struct {
	*draft.Draft
	snapKm float64
	byID   map[[2]string]int // scope and id
	byName map[string][]int  // folded names and ids
	index  *geo.Index
}

// defaultSnapKm is the distance within which lines and sites are joined, if the user gives none.
const defaultSnapKm = 0.1

func newDirectory(d *draft.Draft, snapKm float64) *directory {
	snapKm = cmp.Or(snapKm, defaultSnapKm)
	return &directory{Draft: d, snapKm: snapKm, byID: map[[2]string]int{}, byName: map[string][]int{}}
}

func (x *directory) call(v int, words ...string) {
	for _, word := range words {
		if key := names.Fold(word); key != "" {
			if known := x.byName[key]; len(known) == 0 || known[len(known)-1] != v {
				x.byName[key] = append(known, v)
			}
		}
	}
}

var uuid = lazyregexp.New(`^\{?([[:xdigit:]]{8})(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}\}?$`)

// add makes a site a node. Its key is kept short, as it is added to a name that repeats.
func (x *directory) add(s site) int {
	key := uuid.ReplaceAllString(s.id, "$1")
	for number := len(x.Nodes) + 1; ; number++ {
		if _, taken := x.Lookup(key); key != "" && !taken {
			break
		}
		key = strconv.Itoa(number)
		if s.name == "" {
			key = "site-" + key
		}
	}
	v := x.Add(draft.Node{Key: key, Label: s.name, Position: s.position})
	x.AddKey(v, s.id)
	return v
}

// addSites adds each site once, however many files list it.
func (x *directory) addSites(c *draft.Context, listed []site) error {
	var sites []site
	first := map[[2]string]int{}
	for _, s := range listed {
		i, seen := first[[2]string{s.scope, s.id}]
		switch {
		case !seen || s.id == "" || !s.ofds:
			first[[2]string{s.scope, s.id}] = len(sites)
			sites = append(sites, s)
		case s.position != nil && sites[i].position != nil &&
			geo.GreatCircleKm(*s.position, *sites[i].position) > x.snapKm:
			return s.at.Errorf("node %.40q is listed twice, at two places; remove or rename one", s.id)
		default:
			sites[i].position, sites[i].name = cmp.Or(sites[i].position, s.position), cmp.Or(sites[i].name, s.name)
		}
	}
	if len(sites) > draft.MaxNodes {
		return x.At.Errorf("it has %d sites, and the limit is %d; leave out manholes and poles",
			len(sites), draft.MaxNodes)
	}
	twins, err := x.findTwins(sites)
	if err != nil {
		return err
	}
	nodes := make([]int, len(sites))
	var merged []string
	for i, s := range sites {
		if j := twins[i]; j < i {
			nodes[i] = nodes[j]
			merged = append(merged, cmp.Or(s.name, s.id))
			x.AddKey(nodes[i], s.id)
			x.AddKey(nodes[i], s.name)
		} else {
			nodes[i] = x.add(s)
		}
		x.call(nodes[i], s.id, s.name)
		if s.ofds {
			x.byID[[2]string{s.scope, s.id}] = nodes[i]
		}
	}
	c.NoteOf(x.At, fmt.Sprintf("sites that are listed again within %s are one site", distance(x.snapKm)), merged)
	return nil
}

// findTwins gives each site the first that is the same place: a near one of the same name, or of
// another OFDS network. That may be itself.
func (x *directory) findTwins(sites []site) ([]int, error) {
	const mostPairs = 10_000_000
	positions := make([]*network.Position, len(sites))
	for i, s := range sites {
		positions[i] = s.position
	}
	index, twins, pairs := indexOfPoints(positions), make([]int, len(sites)), 0
	for i, s := range sites {
		twins[i] = i
		if s.position == nil {
			continue
		}
		around := index.AroundPoint(geo.PointOf(*s.position), x.snapKm)
		pairs += len(around)
		if pairs > mostPairs {
			return nil, crowded(x.At, x.snapKm)
		}
		for _, j := range around {
			other := sites[j]
			same := s.name != "" && s.name == other.name
			if s.ofds && other.ofds {
				same = s.scope != other.scope
			}
			if j < i && same && geo.GreatCircleKm(*s.position, *other.position) <= x.snapKm {
				twins[i] = j
				break
			}
		}
	}
	return twins, nil
}

func crowded(at input.Place, snapKm float64) error {
	return snapError{at.Errorf("too many lines and sites are within %s of each other; "+
		"export the routes and sites alone", distance(snapKm))}
}

func indexOfPoints(positions []*network.Position) *geo.Index {
	dots := make([]network.Polyline, len(positions))
	for i, p := range positions {
		if p != nil {
			dots[i] = network.Polyline{*p}
		}
	}
	return geo.NewIndex(dots)
}

// nearest returns the nearest of the nodes that there were at its first call, or -1, and its distance.
func (x *directory) nearest(p network.Position) (v int, km float64) {
	if x.index == nil {
		var positions []*network.Position
		for _, node := range x.Nodes {
			positions = append(positions, node.Position)
		}
		x.index = indexOfPoints(positions)
	}
	v, foot := x.index.Nearest(geo.PointOf(p), nil)
	return v, foot.Km
}

// find returns the node that an end of the line names, or -1. Of several it takes the nearest.
func (x *directory) find(l *line, end int) int {
	if l.Kind == Span {
		if v, known := x.byID[[2]string{l.Network, l.ends[end]}]; known {
			return v
		}
		return -1
	}
	namesakes := x.byName[names.Fold(l.ends[end])]
	if len(namesakes) == 0 {
		return -1
	}
	if len(l.Lines) == 0 || len(namesakes) == 1 {
		return namesakes[0]
	}
	if v, _ := x.nearest(endOf(l.Lines[0], end)); l.ends[0] == l.ends[1] && slices.Contains(namesakes, v) {
		return v
	}
	return slices.MinFunc(namesakes, func(v, w int) int {
		return cmp.Compare(gapToEnds(l.Lines[0], x.Nodes[v].Position), gapToEnds(l.Lines[0], x.Nodes[w].Position))
	})
}
