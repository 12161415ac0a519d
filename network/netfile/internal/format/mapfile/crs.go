package mapfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/gdal"
	"simnet/internal/file/input"
	"simnet/internal/text/lazyregexp"
	"simnet/network/netfile/internal/tree"
)

const wgs84 = "EPSG:4326"

// nearWGS84 are the systems of longitude and latitude that lie within about two metres of WGS 84:
// ETRS89, NAD83, GDA, JGD, SIRGAS and other modern national frames.
var nearWGS84 = strings.Fields(`4326 4979 4258 4937 4269 4152 4617 4759 6318 4283 7844 4612 6668 4674
	4167 4171 4619 4148 4151 4490`)

var (
	systemCode = lazyregexp.New(`(?i)\b(EPSG|ESRI)(?:[:/][\d.]*[:/]|[:/ ])(\d{1,6})\b|^(\d{4,6})$`)
	ogcName    = lazyregexp.New(`(?i)(?:CRS:?(84h?|83|27)|^WGS[ _]?(?:19)?84)$`)
)

// systemOf returns the code of the system that a "crs" member names. The name is "" if the member
// says nothing, and the code is "" if the name is not understood.
func systemOf(crs *tree.Element) (code, name string) {
	name = cmp.Or(crs.Child("properties").Value("name", "code", "href"), crs.Value("name"), crs.Value("uri"), crs.Text)
	if match := ogcName.FindStringSubmatch(name); match != nil && match[1] == "27" {
		return "EPSG:4267", name
	} else if match != nil {
		return wgs84, name
	}
	if match := systemCode.FindStringSubmatch(name); match != nil {
		code = strings.ToUpper(cmp.Or(match[1], "EPSG")) + ":" + match[2] + match[3]
	}
	return code, name
}

// A Projector brings the coordinates of maps to WGS 84.
type Projector struct {
	// Given is the user's system for maps that state none, or "". Used says that one needed it.
	Given string
	Used  bool
	// Convert is [gdal.Program.ToDegrees].
	Convert func(system string, points [][2]float64) ([][2]float64, error)
}

// A frame is the positions of a file that are in one system.
type frame struct {
	code, name string
	line       int
	pairs      []*tree.Element
	points     [][2]float64
}

const giveSystem = "name its coordinate system, as in Options.CRS EPSG:27700 for the British National Grid, " +
	"or Options.CRS EPSG:4326 for longitude and latitude in WGS 84"

// toDegrees rewrites the positions below root in place, so that they keep their lines. Those under no
// "crs" are degrees if they can be, as GeoJSON has it, unless unplaced says why that is not known.
func (p *Projector) toDegrees(root *tree.Element, unplaced string) error {
	frames := []*frame{{}}
	collect(root, frames[0], &frames)
	for _, f := range frames {
		given := f.code == ""
		switch {
		case len(f.points) == 0, given && f.name == "" && unplaced == "" && (p.Given == "" || mayBeDegrees(f.points)):
			continue
		case given && p.Given != "":
			f.code, p.Used = strings.ToUpper(p.Given), true
		case given && f.name != "":
			return input.Faultf(f.line, "the coordinates are in %.60q, which is no EPSG code; %s", f.name, giveSystem)
		case given:
			return fmt.Errorf("%s, so it is not known where on earth %.10g, %.10g is; %s",
				unplaced, f.points[0][0], f.points[0][1], giveSystem)
		}
		if err := p.convert(f, given); err != nil {
			return err
		}
	}
	return nil
}

// collect adds each position to the frame of the nearest "crs" above it.
func collect(e *tree.Element, f *frame, frames *[]*frame) {
	if crs := e.Child("crs"); crs != nil {
		if code, name := systemOf(crs); name != "" {
			i := slices.IndexFunc(*frames, func(other *frame) bool { return other.name == name })
			if i < 0 {
				i, *frames = len(*frames), append(*frames, &frame{code: code, name: name, line: crs.Line})
			}
			f = (*frames)[i]
		}
	}
	for _, child := range e.Children {
		if strings.EqualFold(child.Name, "coordinates") {
			f.addPositions(child)
		} else if !strings.EqualFold(child.Name, "properties") {
			collect(child, f, frames)
		}
	}
}

// addPositions passes over what is no position, which the parser then names.
func (f *frame) addPositions(list *tree.Element) {
	if len(list.Children) < 2 || list.Children[0].Text == "" {
		for _, item := range list.Children {
			f.addPositions(item)
		}
		return
	}
	x, errX := strconv.ParseFloat(list.Children[0].Text, 64)
	y, errY := strconv.ParseFloat(list.Children[1].Text, 64)
	if errX == nil && errY == nil && !math.IsNaN(x+y) && !math.IsInf(x+y, 0) {
		f.pairs, f.points = append(f.pairs, list), append(f.points, [2]float64{x, y})
	}
}

func mayBeDegrees(points [][2]float64) bool {
	return !slices.ContainsFunc(points, func(p [2]float64) bool { return math.Abs(p[0]) > 360 || math.Abs(p[1]) > 180 })
}

func (p *Projector) convert(f *frame, given bool) error {
	if slices.Contains(nearWGS84, strings.TrimPrefix(f.code, "EPSG:")) {
		return nil
	}
	degrees, err := p.Convert(f.code, f.points)
	_, failed := errors.AsType[gdal.Failure](err)
	switch {
	case errors.Is(err, gdal.ErrMissing):
		return input.Faultf(f.line, "the coordinates are in %.60q, not in degrees of WGS 84; %s, or %s",
			cmp.Or(f.name, f.code), gdal.HowToGet, exportInDegrees)
	case failed:
		return input.Faultf(f.line, "the coordinates cannot be converted from %s (%v); check that code, or %s",
			f.code, err, exportInDegrees)
	case err != nil:
		return err
	case mayBeDegrees(f.points) && spread(degrees) < spread(f.points)/1000:
		remedy := `correct or remove its "crs"`
		if given {
			remedy = "if they are WGS 84, use Options.CRS EPSG:4326"
		}
		return input.Faultf(f.line, "the coordinates look like degrees, but %s is in metres or feet; %s",
			f.code, remedy)
	}
	for i, pair := range f.pairs {
		for axis, value := range degrees[i] {
			pair.Children[axis].Text = strconv.FormatFloat(value, 'f', -1, 64)
		}
	}
	return nil
}

// spread is how far the points reach from the first, in their own units.
func spread(points [][2]float64) float64 {
	reach := 0.0
	for _, p := range points {
		reach = max(reach, math.Hypot(p[0]-points[0][0], p[1]-points[0][1]))
	}
	return reach
}
