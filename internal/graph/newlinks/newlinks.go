// Package newlinks lists the links that could be added to a network.
package newlinks

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/graph/geo"
	"simnet/internal/graph/routing"
	"simnet/internal/text/lazyregexp"
	"simnet/network"
	"simnet/network/netfile"
)

// A List holds candidates, and says in words where their lengths come from.
type List struct {
	Links   []network.Link
	Lengths string
	// Fibres has those of each link, by its ID, where there is no conversion.
	Fibres map[string]int
	// Guessed says that nothing but the existing routes tells the lengths.
	Guessed bool
	// Remarks are what the reader of a file had to say.
	Remarks []string
}

// Between lists a link for every two nodes. Neighbours count too: theirs is a second, separate cable.
func Between(n *network.Network) List {
	km, list := estimator(n)
	for from := range n.Nodes {
		for to := from + 1; to < len(n.Nodes); to++ {
			if length := km(from, to); length > 0 && !math.IsInf(length, 1) {
				list.add(n, network.Link{From: from, To: to, Km: length}, 0)
			}
		}
	}
	return list
}

// Table is what Options.Where and Options.Values call a file of candidates.
const Table = "candidates"

// Read takes the candidates from a file of links, in any format that holds a network. Of the conditions and
// values in the options, it follows those that name its Table, and the names of sites.
func Read(n *network.Network, path string, opt netfile.Options) (List, error) {
	own, shared := table.Edits{Where: opt.Where, Values: opt.Values, SkipBadRows: opt.SkipBadRows}.Split(Table)
	opt.Where, opt.Values = own.Where, own.Values
	var settings table.Settings
	if err := settings.SetEdits(shared); err != nil {
		return List{}, err
	}
	if n.Transparent() {
		opt.Transparent, opt.GridGHz = true, n.Spectrum.GridGHz
	}
	reading, err := netfile.Inspect(path, opt)
	if err != nil {
		return List{}, ownOptions{err}
	}
	if len(reading.Network.Groups)+len(reading.LoneGroups) > 0 {
		return List{}, fmt.Errorf("%s: a candidate cannot join a risk group; "+
			"remove the groups, or add the link to the network and use 'simnet compare'", path)
	}
	list, bad := List{Lengths: "as in " + path}, settings.BadRows(input.Place{File: path})
	for e, link := range reading.Network.Links {
		from, to := reading.Network.Nodes[link.From].Name, reading.Network.Nodes[link.To].Name
		var errs [3]error
		if link.Km == 0 {
			errs[0] = fmt.Errorf("%s: candidate %s has no length; give it one in a column named km", path, link.ID)
		}
		link.From, errs[1] = findEnd(n, path, link, settings.Site(Table, from))
		link.To, errs[2] = findEnd(n, path, link, settings.Site(Table, to))
		if bad.Add(0, errs[:]...) {
			continue
		}
		if link.ID == from+"-"+to {
			link.ID = "" // named after its ends, as the network spells them
		}
		list.add(n, link, reading.Network.Fibres(e))
	}
	if err := bad.Err(len(list.Links)); err != nil {
		return List{}, ownOptions{err}
	}
	for _, remark := range slices.Concat(reading.Notes, reading.Warnings, settings.Warnings) {
		list.Remarks = append(list.Remarks, withTable(remark))
	}
	return list, nil
}

var edit = lazyregexp.New(`(Options\.(?:Where|Values) '?)(?:links\.|services\.)?([^'=]*=)`)

// withTable makes the options that a message offers ones for the candidates, which were read as links.
func withTable(message string) string { return edit.ReplaceAllString(message, "${1}"+Table+".$2") }

type ownOptions struct{ error }

func (e ownOptions) Error() string { return withTable(e.error.Error()) }
func (e ownOptions) Unwrap() error { return e.error }

func findEnd(n *network.Network, path string, candidate network.Link, name string) (int, error) {
	if v := findNode(n, name); v >= 0 {
		return v, nil
	}
	known := func() (all []string) {
		for _, node := range n.Nodes {
			all = append(all, node.Name)
		}
		return all
	}
	return -1, table.UnknownSite(name, known, fmt.Errorf("%s: candidate %s ends at %q, "+
		"which the network does not have; spell it as in the network's file", path, candidate.ID, name))
}

func findNode(n *network.Network, name string) int {
	if exact := slices.IndexFunc(n.Nodes, func(node network.Node) bool { return node.Name == name }); exact >= 0 {
		return exact
	}
	return slices.IndexFunc(n.Nodes, func(node network.Node) bool { return strings.EqualFold(node.Name, name) })
}

// add names a link, and makes it typical of the network where it has no figures of its own.
func (l *List) add(n *network.Network, link network.Link, fibres int) {
	// The default cost stays unstated, and a link with no limit ranks above all others.
	if cost := median(n, network.Link.ChannelCost); link.Cost == 0 && cost != link.ChannelCost() {
		link.Cost = cost
	}
	capacity := median(n, func(other network.Link) float64 { return cmp.Or(float64(other.Capacity), math.Inf(1)) })
	if link.Capacity == 0 && !math.IsInf(capacity, 1) {
		link.Capacity = int(capacity)
		if n.Transparent() {
			// The median may lie between two links, and so be no number of whole fibres.
			typical := nearestCapacity(n, capacity)
			link.Capacity, fibres = n.Links[typical].Capacity, n.Fibres(typical)
		}
	}
	link.ID = cmp.Or(link.ID, n.Nodes[link.From].Name+"-"+n.Nodes[link.To].Name)
	if slices.ContainsFunc(n.Links, func(other network.Link) bool {
		return other.From == link.From && other.To == link.To || other.From == link.To && other.To == link.From
	}) {
		link.ID += "+"
	}
	for slices.ContainsFunc(n.Links, func(other network.Link) bool { return strings.EqualFold(other.ID, link.ID) }) {
		link.ID += "+"
	}
	l.Links = append(l.Links, link)
	if n.Transparent() {
		if l.Fibres == nil {
			l.Fibres = map[string]int{}
		}
		l.Fibres[link.ID] = fibres
	}
}

func nearestCapacity(n *network.Network, capacity float64) (nearest int) {
	for e, link := range n.Links {
		if math.Abs(float64(link.Capacity)-capacity) < math.Abs(float64(n.Links[nearest].Capacity)-capacity) {
			nearest = e
		}
	}
	return nearest
}

func median(n *network.Network, figure func(network.Link) float64) float64 {
	var figures []float64
	for _, link := range n.Links {
		figures = append(figures, figure(link))
	}
	return geo.Median(figures)
}

// estimator returns the length of a new link between two nodes. With positions it is the straight
// line, times the detour that the network's own links make.
func estimator(n *network.Network) (func(from, to int) float64, List) {
	if !slices.ContainsFunc(n.Nodes, func(node network.Node) bool { return node.Position == nil }) {
		straight := func(from, to int) float64 {
			a, b := *n.Nodes[from].Position, *n.Nodes[to].Position
			if n.Geographic {
				return geo.GreatCircleKm(a, b)
			}
			return math.Hypot(a.X-b.X, a.Y-b.Y)
		}
		var detours []float64
		for _, link := range n.Links {
			if line := straight(link.From, link.To); line > 0 {
				detours = append(detours, link.Km/line)
			}
		}
		if detour := geo.Median(detours); detour > 0 {
			return func(from, to int) float64 { return detour * straight(from, to) },
				List{Lengths: fmt.Sprintf("the straight line × %.3g, as for the network's median link", detour)}
		}
	}
	km := routing.Km(n)
	graph := routing.NewGraph(n)
	return func(from, to int) float64 { return km.Of(graph.Shortest(from, to, km)) },
		List{Lengths: "those of the shortest existing routes", Guessed: true}
}
