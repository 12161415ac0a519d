// Package netfile reads networks from the files that planners already have: SNDlib, GraphML, GML,
// NetworkX node-link JSON, Net2Plan, GNPy, tables as text or xlsx, and maps in KML, KMZ, GeoJSON or
// the Open Fibre Data Standard. Where GDAL is installed, it also reads shapefiles and GeoPackages.
// It tells them apart by their content.
//
// Reading has three steps. A file is cut into cells (internal/file/table) or a tree (internal/tree).
// Its format's parser (internal/format) notes what it lists, in a draft. One set of rules
// (internal/assemble) then pairs one-way entries, finds lengths, counts units and follows routes.
// Errors and warnings name the field of [Options] that would help.
package netfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"simnet/internal/file/gdal"
	"simnet/internal/file/table"
	"simnet/internal/file/textfile"
	"simnet/internal/text/units"
	"simnet/network"
	"simnet/network/netfile/internal/assemble"
)

// Options supply what a file leaves open. Each zero value leaves the matter to the file.
type Options struct {
	// Demands is a file whose traffic replaces the network file's own.
	Demands string
	// Services is instead a file of services: a table, or Net2Plan's routes.
	Services string
	// Clients is a file of the circuits that ride on the services: a table, or Net2Plan's upper layer. If there
	// are no services, the clients are packed into lightpaths, which replace the network file's own traffic.
	Clients string
	// AsBuilt demands a route for every service, and takes a Net2Plan file's routes in place of its demands.
	AsBuilt bool
	// UniformDemand is instead the traffic between every two nodes that a route joins.
	UniformDemand float64
	// UniformInGbps says that UniformDemand is a bit rate. Without a unit, the modes split it into lightpaths.
	UniformInGbps bool
	// Unit is the traffic of one channel. Each node pair's traffic is rounded up to whole units.
	Unit float64
	// UnitGbps is instead the bit rate of one channel, whatever unit the traffic is in. It is also the room
	// for clients in each unit of a service.
	UnitGbps float64
	// SkipUnreachable drops the demands whose ends no route joins.
	SkipUnreachable bool
	// Wavelengths is the number of channels on each fibre. It replaces the file's.
	Wavelengths int

	// Transparent turns wavelength conversion off. Wavelengths are then slots, 4.8 THz of them where none are
	// stated, and the columns of widths, channels and regenerators are read.
	Transparent bool
	// GridGHz is the width of a slot. The default is 50.
	GridGHz float64
	// Modes is a file of the transponders' modes. It implies Transparent.
	Modes string
	// MaxPathKm is the reach that the network will be planned with. It only serves to name the rows whose
	// segments are longer.
	MaxPathKm float64

	// RouteFactor multiplies the lengths that come from coordinates.
	RouteFactor float64
	// KmPerUnit is the scale of coordinates that are points of a drawing.
	KmPerUnit float64
	// Degrees says that coordinates are degrees even if they look like a drawing's.
	Degrees bool
	// DefaultKm is the length of each link that has no usable one.
	DefaultKm float64
	// LengthUnit is "km", "mi", "m" or "ft", for stated lengths whose unit the file does not give.
	LengthUnit string

	// Maps are more files or folders of maps. They add to a network that is a map, and give the
	// links of any other their routes.
	Maps []string
	// SnapKm is the distance within which a map's lines and sites are joined. The default is 0.1.
	SnapKm float64
	// Hazards are maps of areas, each of which becomes a risk group of the links and sites in it.
	Hazards []string
	// HazardMTBFHours and HazardMTTRHours are for the hazards that state no rate, or no repair time.
	HazardMTBFHours, HazardMTTRHours float64
	// HazardsTogether makes the areas of a layer that have one rate the pieces of one hazard.
	HazardsTogether bool
	// Layers name the layers to read of a GeoPackage, or of a zip or folder of shapefiles.
	Layers []string
	// CRS is the coordinate system of maps that state none, such as "EPSG:27700".
	CRS string

	// LinksListed is "once" if A-B and B-A are parallel links, and "both-ways" if they are one.
	LinksListed string
	// Decimal is "point" or "comma", for numbers such as 1,234 that can be read both ways.
	Decimal string
	// Encoding names the code page of text that is not Unicode.
	Encoding string
	// Sheets name the sheets to read where a workbook has several of a kind.
	Sheets []string
	// Columns say which column or attribute has a role, each as "ROLE=HEADER".
	Columns []string
	// Where keeps only some rows of a table, or features of a map, each as "HEADER=WORD|WORD" or
	// "HEADER!=WORD|WORD". A * is any text, and "TABLE." may go first.
	Where []string
	// Values read one value of a role as another, each as "ROLE:OLD=NEW". The role "site" renames a site.
	Values []string
	// SkipBadRows leaves out the rows that are faults, and names them in a warning.
	SkipBadRows bool

	// Stdin is what the path "-" reads.
	Stdin io.Reader
	// Context, if set, stops GDAL's ogr2ogr, which is run for shapefiles, GeoPackages and projections.
	Context context.Context
}

const maxRouteFactor = 10

// Validate reports options that no file could make sense of.
func (o Options) Validate() error {
	for _, amount := range []struct {
		option string
		value  float64
	}{
		{"Options.Unit", o.Unit},
		{"Options.Unit", o.UnitGbps},
		{"Options.UniformDemand", o.UniformDemand},
		{"Options.Wavelengths", float64(o.Wavelengths)},
		{"Options.RouteFactor", o.RouteFactor},
		{"Options.KmPerUnit", o.KmPerUnit},
		{"Options.DefaultKm", o.DefaultKm},
		{"Options.SnapKm", o.SnapKm},
		{"Options.HazardMTBFHours", o.HazardMTBFHours},
		{"Options.HazardMTTRHours", o.HazardMTTRHours},
	} {
		if !(amount.value >= 0) || math.IsInf(amount.value, 0) {
			return fmt.Errorf("%s must be a positive number, not %v", amount.option, amount.value)
		}
	}
	if _, err := o.settings(); err != nil {
		return err
	}
	if err := o.validateSpectrum(); err != nil {
		return err
	}
	switch {
	case o.Services != "" && (o.Demands != "" || o.UniformDemand != 0):
		return errors.New("Options.Services gives the traffic, " +
			"as Options.Demands and Options.UniformDemand do; use one")
	case o.Clients != "" && (o.Demands != "" || o.UniformDemand != 0):
		return errors.New("Options.Clients ride on services, which Options.Demands and Options.UniformDemand " +
			"do not give; use Options.Services FILE, or give the clients alone to have them packed into lightpaths")
	case o.AsBuilt && (o.Demands != "" || o.UniformDemand != 0):
		return errors.New("Options.AsBuilt needs the route of each service, " +
			"which Options.Demands and Options.UniformDemand do not give; use Options.Services FILE")
	case o.Unit != 0 && o.UnitGbps != 0:
		return errors.New("Options.Unit is given both as a number and as a bit rate; use one")
	case o.Demands != "" && o.UniformDemand != 0:
		return errors.New("Options.Demands and Options.UniformDemand both give the traffic; use one")
	case o.Degrees && o.KmPerUnit != 0:
		return errors.New("Options.Degrees and Options.KmPerUnit both say what the coordinates are; use one")
	case o.RouteFactor != 0 && (o.RouteFactor < 1 || o.RouteFactor > maxRouteFactor):
		return fmt.Errorf("Options.RouteFactor is a route's length over the straight line's, from 1 to %d; try 1.3",
			maxRouteFactor)
	case o.DefaultKm > assemble.AbsurdKm:
		return fmt.Errorf("Options.DefaultKm must be at most %d", assemble.AbsurdKm)
	case o.SnapKm > maxSnapKm:
		return fmt.Errorf("Options.SnapKm must be at most %d km", maxSnapKm)
	case len(o.Hazards) == 0 && (o.HazardMTBFHours != 0 || o.HazardMTTRHours != 0 || o.HazardsTogether):
		return errors.New("Options.HazardMTBFHours, Options.HazardMTTRHours and Options.HazardsTogether " +
			"are for a map of hazards; add one with Options.Hazards FILE")
	case o.CRS != "" && !gdal.IsSystem(o.CRS):
		return fmt.Errorf("Options.CRS takes a code such as EPSG:27700, not %.40q", o.CRS)
	case o.Wavelengths > table.MaxCount:
		return fmt.Errorf("Options.Wavelengths must be at most %d; leave it out for no limit", table.MaxCount)
	case o.LengthUnit != "" && !units.IsLength(o.LengthUnit):
		return errors.New("Options.LengthUnit must be " + units.LengthUnits)
	case o.LinksListed != "" && o.LinksListed != assemble.ListedOnce && o.LinksListed != assemble.ListedBothWays:
		return errors.New("Options.LinksListed must be once or both-ways")
	case o.Encoding != "":
		if _, err := textfile.Lookup(o.Encoding); err != nil {
			return fmt.Errorf("Options.Encoding %w", err)
		}
	}
	return nil
}

func (o Options) settings() (*table.Settings, error) {
	settings, err := table.NewSettings(o.Decimal, o.Columns)
	if err != nil {
		return nil, err
	}
	return settings, settings.SetEdits(table.Edits{Where: o.Where, Values: o.Values, SkipBadRows: o.SkipBadRows})
}

// A Reading is what was understood of a file, whether or not it can be planned.
type Reading struct {
	// Network may lack lengths and demands if Unfit is set.
	Network *network.Network
	// Format names the kind of file, and Lengths says where the lengths come from.
	Format, Lengths string
	// Notes tell how the file was read. Warnings tell what may be wrong with it.
	Notes, Warnings []string
	// Columns lists the columns and attributes that were read, and what each was taken for.
	Columns []Column
	// LoneGroups names the risk groups that were dropped, since each held one link and no rate.
	LoneGroups []string
	// Unfit says why the network cannot be planned, and which options would correct that.
	Unfit error

	fibres []int    // of each link
	files  []string // that were read
}

// A Column says what a table's column, or a graph's attribute, was taken for.
type Column struct {
	// Table is what the rows are: links, nodes, groups, modes, demands, services or clients.
	Table string `json:"table"`
	Role  string `json:"role"`
	// Header is the column's number if the table has no header.
	Header string `json:"header"`
}

// Read loads a network that is fit to plan. The path is a file, "-" for [Options.Stdin], or a
// folder that holds links.csv or maps. Beside a links.csv, demands.csv, services.csv, nodes.csv,
// groups.csv and routes.geojson are read too.
func Read(path string, opt Options) (n *network.Network, warnings []string, err error) {
	reading, err := Inspect(path, opt)
	if err != nil {
		return nil, nil, err
	}
	if reading.Unfit != nil {
		return nil, reading.Warnings, reading.Unfit
	}
	return reading.Network, reading.Warnings, nil
}

// Inspect is [Read] for a network that may lack lengths or traffic. It fails only if a file is malformed.
func Inspect(path string, opt Options) (*Reading, error) {
	r, err := newReader(opt)
	if err != nil {
		return nil, err
	}
	d, err := r.openNetwork(path)
	if err != nil {
		return nil, r.withStrayChoices(err)
	}
	return r.build(d)
}
