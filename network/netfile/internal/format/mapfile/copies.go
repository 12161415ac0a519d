package mapfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/golang/geo/s2"

	"simnet/internal/graph/geo"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/plural"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// sameRouteKm is how far a copy of a line may stray from it, as when it is saved with fewer digits.
const sameRouteKm = 0.001

// A route is a course that others may repeat.
type route struct {
	number int
	course network.Polyline
	line   *geo.Line
}

// indexed is made only when it is needed, as most links are parallel to none.
func (r *route) indexed() *geo.Line {
	if r.line == nil {
		r.line = geo.NewLine(r.course)
	}
	return r.line
}

// isSame reports whether two routes are one drawing, in either direction and with any points along it.
func (r *route) isSame(other *route) bool {
	liesOn := func(a, b *route) bool {
		strays := func(p s2.Point) bool { return b.indexed().Nearest(p).Km > sameRouteKm }
		return !strays(a.indexed().At(a.indexed().Km()/2)) &&
			!slices.ContainsFunc(a.course, func(p network.Position) bool { return strays(geo.PointOf(p)) })
	}
	km := r.indexed().Km()
	return km > 0 && math.Abs(km-other.indexed().Km()) <= km/100+2*sameRouteKm && liesOn(r, other) && liesOn(other, r)
}

// A routeSet holds routes by their two ends.
type routeSet map[[2]int][]*route

// add returns the number of the first route that a course repeats, among those that may be its
// original. If there is none, it adds the course and returns its own number.
func (set routeSet) add(number int, ends [2]int, course network.Polyline, mayBeOriginal func(number int) bool) int {
	if course == nil {
		return number
	}
	const mostCompared = 200 // which bounds the time on a file of nothing but parallel lines
	r, earlier := &route{number: number, course: course}, set[ends]
	for _, other := range earlier[:min(len(earlier), mostCompared)] {
		if other.number != number && mayBeOriginal(other.number) && r.isSame(other) {
			return other.number
		}
	}
	set[ends] = append(earlier, r)
	return number
}

// roughEnds stands for the nodes of a course that has none yet. It is its ends, to about a km.
func roughEnds(course network.Polyline) [2]int {
	cell := func(p network.Position) int { return 100_000*int(math.Round(100*p.X)) + int(math.Round(100*p.Y)) }
	return draft.Pair(cell(endOf(course, 0)), cell(endOf(course, 1)))
}

// isOtherCable reports whether anything but its shape tells the line from an earlier one: a name of
// its own, or another property.
func (l *line) isOtherCable(earlier *line) bool {
	for i, label := range l.labels {
		if (l.idChosen || isTelling(label)) && names.Fold(label) != names.Fold(earlier.labels[i]) {
			return true
		}
	}
	for _, property := range l.readable().Children {
		text := names.Clean(property.Text)
		isLabel := slices.Contains(l.labels[:], text) || slices.Contains(l.ends[:], text)
		differs := property.Text != earlier.Properties.Value(property.Name)
		if differs && !isLabel && !serialNumber.MatchString(property.Name) {
			return true
		}
	}
	return false
}

// A GIS numbers each feature, and so each copy.
var serialNumber = lazyregexp.New(`(?i)^(?:fid|gid|objectid|ogc_fid)$`)

// dropCopies leaves out the pieces that only repeat another, and would seem to protect it.
func (m *drafter) dropCopies() {
	routes := routeSet{}
	var copies []string
	for i, l := range m.lines {
		if l.isDirected() {
			continue
		}
		mayRepeat := func(first int) bool { return !l.isOtherCable(m.lines[first]) }
		m.pieces[l] = slices.DeleteFunc(m.pieces[l], func(p piece) bool {
			isCopy := routes.add(i, draft.Pair(p.from, p.to), p.course, mayRepeat) != i
			if isCopy {
				copies = append(copies, l.at.Tag(m.Nodes[p.from].Name()+"-"+m.Nodes[p.to].Name()))
			}
			return isCopy
		})
	}
	m.WarnOf(m.At, plural.Count(len(copies), "route")+plural.Pick(len(copies), " is", " are")+" drawn twice, "+
		"and read once (if a copy is another cable, give it a name of its own)", copies)
}

// groupCopies makes a duct of the links that are drawn on one and the same line, unless a risk group
// has them already. It is named as a search for ducts would name it, so that a search replaces it.
func groupCopies(c *draft.Context, d *draft.Draft, n *network.Network) {
	routes := routeSet{}
	alike := make([][]int, len(n.Courses))
	for e, course := range n.Courses {
		first := routes.add(e, draft.Pair(n.Links[e].From, n.Links[e].To), course, func(int) bool { return true })
		alike[first] = append(alike[first], e)
	}
	taken, inDuct := names.Set{}, map[int]bool{}
	for _, link := range n.Links {
		taken.Claim(link.ID)
	}
	for _, group := range n.Groups {
		taken.Claim(group.Name)
		for _, e := range group.Links {
			inDuct[e] = inDuct[e] || group.SharedKm > 0
		}
	}
	var grouped []string
	number := 0
	for _, links := range alike {
		if len(links) < 2 || slices.ContainsFunc(links, func(e int) bool { return inDuct[e] }) {
			continue
		}
		hasThem := func(g network.Group) bool { return g.MTBFHours == 0 && slices.Equal(g.Links, links) }
		if slices.ContainsFunc(n.Groups, hasThem) {
			continue
		}
		course := n.Courses[links[0]]
		group := network.Group{Links: links, SharedKm: geo.LengthKm(course), Outline: []network.Polyline{course}}
		var ids []string
		for _, e := range links {
			group.SharedKm, ids = min(group.SharedKm, n.Links[e].Km), append(ids, n.Links[e].ID)
		}
		group.SharedKm = math.Floor(1000*group.SharedKm) / 1000
		if group.SharedKm < defaultSnapKm { // within one site
			continue
		}
		for group.Name == "" || taken.Claim(group.Name) != group.Name {
			number++
			group.Name = "duct-" + strconv.Itoa(number)
		}
		n.Groups = append(n.Groups, group)
		grouped = append(grouped, fmt.Sprintf("%s (%s)", strings.Join(ids, " and "), group.Name))
	}
	c.WarnOf(d.At, "links that are drawn on the same line are one duct, and are cut together "+
		"(if they are not, draw their true routes)", grouped)
}
