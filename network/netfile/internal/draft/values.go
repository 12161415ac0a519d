package draft

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
	"simnet/network"
)

// Amount reads a number, as programs write them, that is not negative.
func Amount(at input.Place, what, text string) (float64, error) {
	return table.Attribute(at, what, text).Plain()
}

// Position reads two coordinates. It returns nil if either is left out, or is NaN.
func Position(x, y table.Value) (*network.Position, error) {
	if x.IsBlank() || y.IsBlank() {
		return nil, cmp.Or(x.Check(), y.Check())
	}
	var p network.Position
	var errs [2]error
	p.X, errs[0] = x.Coordinate(units.Longitude)
	p.Y, errs[1] = y.Coordinate(units.Latitude)
	return &p, cmp.Or(errs[:]...)
}

// DeclareAt is Declare for a node with coordinates as text.
func (d *Draft) DeclareAt(at input.Place, node Node, x, y string) (err error) {
	node.Position, err = Position(table.Attribute(at, "longitude", x), table.Attribute(at, "latitude", y))
	if err != nil {
		return err
	}
	return d.Declare(at, node)
}

// AddLink adds a link between two declared nodes. Its length is in km, and may be "".
func (d *Draft) AddLink(link Link, fromKey, toKey, km string) (err error) {
	if link.From, link.To, err = d.Ends(link.At, fromKey, toKey); err != nil {
		return err
	}
	link.Stated = km != ""
	if link.Stated {
		link.Km, err = Amount(link.At, "length", km)
	}
	d.Links = append(d.Links, link)
	return err
}

// AddDemand adds traffic from one declared node to another. The pointer is good until the next call.
func (d *Draft) AddDemand(at input.Place, fromKey, toKey, traffic string) (*Demand, error) {
	demand := Demand{Line: at.Line}
	var errs [2]error
	demand.From, demand.To, errs[0] = d.Ends(at, fromKey, toKey)
	demand.Amount, errs[1] = Amount(at, "traffic", traffic)
	d.Demands = append(d.Demands, demand)
	return &d.Demands[len(d.Demands)-1], cmp.Or(errs[:]...)
}

// Differ reports whether two figures differ by more than rounding.
func Differ(a, b float64) bool {
	const tolerance = 1e-6
	return math.Abs(a-b) > tolerance*max(a, b)
}

// Join takes in the link's other direction. Where both give a figure it keeps the worse, and
// describes the first difference.
func (l *Link) Join(back Link) (difference string) {
	worse := func(what string, a, b float64, pick func(a, b float64) float64) float64 {
		if a == 0 || b == 0 {
			return a + b
		}
		if Differ(a, b) && difference == "" {
			difference = fmt.Sprintf("%.7g and %.7g %s", a, b, what)
		}
		return pick(a, b)
	}
	l.Km = worse("km", l.Km, back.Km, math.Max)
	l.Cost = worse("in cost", l.Cost, back.Cost, math.Max)
	l.MTBFHours = worse("h of MTBF", l.MTBFHours, back.MTBFHours, math.Min)
	l.MTTRHours = worse("h of MTTR", l.MTTRHours, back.MTTRHours, math.Max)
	l.Fibres = int(worse("fibres", float64(l.Fibres), float64(back.Fibres), math.Min))
	l.Wavelengths = int(worse("wavelengths", float64(l.Wavelengths), float64(back.Wavelengths), math.Min))
	if l.Course == nil {
		l.Course = slices.Clone(back.Course)
		if back.From != l.From {
			slices.Reverse(l.Course)
		}
	}
	l.ID = cmp.Or(l.ID, back.ID)
	l.Stated, l.Blank = l.Stated || back.Stated, l.Blank && back.Blank
	return difference
}

var numberedName = lazyregexp.New(`^(?:node ?|n)?(\d{1,9})$`)

// NodeNumber reads names such as "7", "N7" and "Node 7".
func NodeNumber(name string) (int, bool) {
	match := numberedName.FindStringSubmatch(names.Fold(name))
	if match == nil {
		return 0, false
	}
	number, err := strconv.Atoi(match[1])
	return number, err == nil
}

// CountsUp reports whether the labels are 0, 1, 2 and so on, or 1, 2, 3.
func CountsUp(labels []string) bool {
	first, _ := NodeNumber(labels[0])
	for i, name := range labels {
		if number, ok := NodeNumber(name); !ok || number != first+i {
			return false
		}
	}
	return first <= 1
}
