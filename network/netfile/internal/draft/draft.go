// Package draft holds what a format's parser returns: what a file lists, before any rule is applied.
package draft

import (
	"cmp"

	"golang.org/x/text/unicode/norm"

	"simnet/internal/file/input"
	"simnet/internal/text/names"
	"simnet/network"
)

// Limits, far above any real network.
const (
	MaxNodes   = 100_000
	MaxLinks   = 500_000
	MaxDemands = 2_000_000
)

// CheckTraffic refuses more demands or services than the limit.
func CheckTraffic(at input.Place, count int, what string) error {
	if count > MaxDemands {
		return at.Errorf("it lists %d %s, and the limit is %d; give a part of them", count, what, MaxDemands)
	}
	return nil
}

// A Listing says what it means when a file lists both A-B and B-A.
type Listing int

// The listings.
const (
	EitherWay  Listing = iota // the format does not say
	TwoWay                    // two parallel links
	OneWay                    // the two directions of one link
	Undirected                // two parallel links, unless the file does so with most of its links
	Simple                    // one link, as is A-B listed twice: the file says that none is parallel
)

// A Frame says what a file claims its coordinates to be.
type Frame int

// The frames.
const (
	UnstatedFrame Frame = iota
	DegreesFrame
	DrawingFrame
	LayoutFrame // x and y, which are a drawing's unless the user says otherwise
)

// A Draft is what a file lists.
type Draft struct {
	At           input.Place
	Name, Format string
	Frame        Frame
	// Nodes grows only through Add, Declare and Mention.
	Nodes    []Node
	Links    []Link
	Groups   []Group
	Demands  []Demand
	Services []Service
	// Traffic holds the demands or services instead, if they are in a table of their own.
	Traffic *Draft
	// Along holds the link, as listed, of each fibre, amplifier or hut that is no node but that routes may name.
	Along map[string]int
	// Elements names equipment, for results that go back to the file's own tool.
	Elements []Element

	// TrafficAt is where the demands or services are listed.
	TrafficAt input.Place
	// NodesListed says that the nodes are in an order of the file's choosing, and not just in
	// the order in which links or demands mention them.
	NodesListed bool
	NodesAt     input.Place
	// Unlabelled marks a matrix that does not name its nodes at all.
	Unlabelled bool
	// NamesEquipment says that the nodes' keys are those of transceivers in the network's file.
	NamesEquipment bool
	// IsUpperLayer says that the services are the traffic between routers, in Gbit/s.
	IsUpperLayer bool
	// LegsApart says that no two services are the working and the protect row of one circuit.
	LegsApart bool
	// UnitAssumed says that lengths were taken for km without the file saying so.
	UnitAssumed bool
	// KmByStandard says that the format defines such lengths as km.
	KmByStandard bool
	// OtherUnits says that some lengths state a unit other than km.
	OtherUnits bool
	// Weighted says that links have a weight, which may or may not be their length.
	Weighted bool

	nodeByKey  map[string]int
	groupByKey map[string]int
}

// An Element is equipment at a node. A line element leaves that node by a link, as listed.
type Element struct {
	UID        string
	Kind       network.ElementKind
	Node, Link int
}

// A Node is a site as listed.
type Node struct {
	Key      string // by which the file refers to the node
	Label    string
	Position *network.Position
	// Aliases are other names by which traffic may refer to the node.
	Aliases []string
	// Passive says that its type is that of a junction or an amplifier, which routes may leave out.
	Passive bool
	// Regenerators is nil unless the file says how many the site has.
	Regenerators *int
}

// Name returns the label, or else the key.
func (n Node) Name() string { return cmp.Or(n.Label, n.Key) }

// A Link is a link, or one direction of it, as listed.
type Link struct {
	network.Link // Capacity and a default ID come later; Km counts only if Stated
	At           input.Place
	Listing      Listing
	Stated       bool
	// Distinct marks an entry that has an id of its own in the file, though that id is not kept.
	Distinct bool
	// Blank marks a length that was left out of a column of lengths.
	Blank               bool
	Fibres, Wavelengths int
	// Course is the drawn route from From to To, in degrees, or nil.
	Course network.Polyline
}

// A Group is a shared risk whose Links index the links as listed.
type Group struct {
	network.Group
	At input.Place
	// Extra marks a group that fails on top of its links' own cuts, even if it has only one.
	Extra bool
}

// Traffic is an amount in the unit that the file gives it in.
type Traffic struct {
	Amount float64
	// Gbps is the size of that unit if it is a bit rate. Channels says that it is the channel.
	Gbps     float64
	Channels bool
}

// A Demand is traffic from one node to another.
type Demand struct {
	Traffic
	Signal   Signal
	Line     int
	From, To int
	Weight   float64
	// TwoWay says that the traffic takes both directions, so that A-B and B-A add up.
	TwoWay bool
}

// A Service is a circuit as listed. It names sites and links, as it may come from another file than they do.
type Service struct {
	network.Service // without its paths and DiverseFrom
	Traffic
	Line              int
	From, To          string
	Working, Standby  Route
	DiverseFromListed string
	ProtectionWritten string
	Weight            float64
	Signal            Signal
	// Lit says how Working and Standby are lit.
	Lit [2]Lighting
	// OneWay says that the opposite direction is listed apart.
	OneWay bool
	// IsLightpath says that the traffic is the bit rate of one unit.
	IsLightpath bool
	// Faults holds what is wrong with the row, so that all rows' faults can be shown at once.
	Faults []error
}

// New returns an empty draft.
func New(at input.Place, format string) *Draft {
	return &Draft{At: at, TrafficAt: at, Format: format, nodeByKey: map[string]int{}, groupByKey: map[string]int{}}
}

// Add adds a node, and returns its index.
func (d *Draft) Add(node Node) int {
	d.nodeByKey[node.Key] = len(d.Nodes)
	d.Nodes = append(d.Nodes, node)
	return len(d.Nodes) - 1
}

// Declare adds a node from a list of nodes.
func (d *Draft) Declare(at input.Place, node Node) error {
	if node.Key == "" {
		return at.Errorf("a node has no id or name; give it one")
	}
	if _, taken := d.nodeByKey[node.Key]; taken {
		return at.Errorf("node %.40q is listed twice; remove or rename one", node.Key)
	}
	d.NodesListed = true
	d.Add(node)
	return nil
}

// Mention adds the nodes that a file of traffic alone names without listing them.
func (d *Draft) Mention(keys ...string) {
	for _, key := range keys {
		if _, known := d.nodeByKey[key]; !known && !d.NodesListed && key != "" {
			d.Add(Node{Key: key})
		}
	}
}

// AddKey lets the file refer to node v by another key too, unless that is another node's.
func (d *Draft) AddKey(v int, key string) {
	if _, taken := d.nodeByKey[key]; !taken && key != "" {
		d.nodeByKey[key] = v
		d.Nodes[v].Aliases = append(d.Nodes[v].Aliases, key)
	}
}

// Lookup finds a node by its key.
func (d *Draft) Lookup(key string) (v int, known bool) {
	v, known = d.nodeByKey[key]
	return v, known
}

// Node is Lookup for a node that must have been declared.
func (d *Draft) Node(at input.Place, key string) (int, error) {
	v, known := d.nodeByKey[key]
	if !known {
		// An accent can be encoded in two ways, and some letters cannot be seen.
		v, known = d.nodeByKey[norm.NFD.String(key)]
	}
	if !known {
		v, known = d.nodeByKey[names.Clean(key)]
	}
	switch {
	case known:
		return v, nil
	case key == "":
		return 0, at.Errorf("an end node is missing; give both ends")
	}
	return 0, at.Errorf("unknown node %.40q; correct it, or add it to the nodes", key)
}

// Ends is Node for two.
func (d *Draft) Ends(at input.Place, fromKey, toKey string) (from, to int, err error) {
	if from, err = d.Node(at, fromKey); err == nil {
		to, err = d.Node(at, toKey)
	}
	return from, to, err
}

// Group returns the risk group of that name, which it adds if need be. The pointer is good until the next call.
func (d *Draft) Group(at input.Place, name string) *Group {
	g, known := d.groupByKey[names.Fold(name)]
	if !known {
		g, d.groupByKey[names.Fold(name)] = len(d.Groups), len(d.Groups)
		d.Groups = append(d.Groups, Group{Group: network.Group{Name: name}, At: at})
	}
	return &d.Groups[g]
}

// RemoveNodes deletes the marked nodes, at which no link may end, and returns their names. It comes
// before any demand or group refers to a node.
func (d *Draft) RemoveNodes(marked []bool) (removed []string) {
	index, old := make([]int, len(d.Nodes)), d.Nodes
	d.Nodes = nil
	for v, node := range old {
		index[v] = len(d.Nodes)
		if marked[v] {
			removed = append(removed, node.Name())
		} else {
			d.Nodes = append(d.Nodes, node)
		}
	}
	for key, v := range d.nodeByKey {
		d.nodeByKey[key] = index[v]
		if marked[v] {
			delete(d.nodeByKey, key)
		}
	}
	for e, link := range d.Links {
		d.Links[e].From, d.Links[e].To = index[link.From], index[link.To]
	}
	return removed
}

// DropNodesFrom takes back the nodes that were added once there were so many.
func (d *Draft) DropNodesFrom(count int) {
	for _, node := range d.Nodes[count:] {
		delete(d.nodeByKey, node.Key)
	}
	d.Nodes = d.Nodes[:count]
}

// NodeNames returns the name of each node.
func (d *Draft) NodeNames() []string {
	all := make([]string, len(d.Nodes))
	for v, node := range d.Nodes {
		all[v] = node.Name()
	}
	return all
}

// Pair is the same for two nodes in either order.
func Pair(u, v int) [2]int { return [2]int{min(u, v), max(u, v)} }

// PairName names a link after its ends.
func (d *Draft) PairName(link Link) string {
	return d.Nodes[link.From].Name() + "-" + d.Nodes[link.To].Name()
}
