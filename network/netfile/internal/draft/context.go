package draft

import (
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/names"
	"simnet/internal/text/safetext"
	"simnet/internal/text/units"
	"simnet/network"
)

// A Context holds what the user said of the files, and collects the remarks on them.
type Context struct {
	*table.Settings
	// LengthUnit is that of lengths that state none, or "".
	LengthUnit string
	// Sheets are the sheets that the user chose.
	Sheets []string
	// WantServices asks for the routes of a file that holds both demands and routes.
	WantServices bool
	// WantLightpaths asks for each such route as one unit, with its own bit rate.
	WantLightpaths bool
	// HasClients says that the user gave clients, in any file.
	HasClients bool
	// OfClients says that the circuits being read are clients, whose links are the services.
	OfClients bool
	// TrafficReplaced says that an option replaces the traffic that stands beside the links.
	TrafficReplaced bool
	// Spectrum has the grid and the modes. It is nil where every node converts wavelengths.
	Spectrum *network.Spectrum
	// Fibre is the network, once it is drafted. Its names tell what the columns of its traffic hold.
	Fibre *Draft
	// UnreadIDs gives, for each folded name in an unread column of the links, the option that makes it an id.
	UnreadIDs map[string]string

	// LengthUnitUsed and SheetsRead show whether those choices were followed.
	LengthUnitUsed bool
	SheetsRead     []string
	overruled      bool
	// leftOut holds the kind and the folded name of what Options.Where or Options.SkipBadRows left out.
	leftOut map[[2]string]bool
}

// Circuit is the noun for the rows of circuits that are being read.
func (c *Context) Circuit() string {
	if c.OfClients {
		return "client"
	}
	return "service"
}

// Circuits is its plural, which names their table in options.
func (c *Context) Circuits() string { return c.Circuit() + "s" }

// LeaveOut records the names of a link, a node or a service whose row is not read, as other rows may name it.
func (c *Context) LeaveOut(kind string, called ...string) {
	if c.leftOut == nil {
		c.leftOut = map[[2]string]bool{}
	}
	for _, name := range called {
		c.leftOut[[2]string{kind, names.Fold(name)}] = name != ""
	}
}

// IsLeftOut reports whether [Context.LeaveOut] was given the name.
func (c *Context) IsLeftOut(kind, name string) bool {
	return c.leftOut[[2]string{kind, names.Fold(name)}]
}

// ReadLength gives the link the length that the value states, if it states one.
func (c *Context) ReadLength(d *Draft, link *Link, v table.Value) error {
	// "unknown" leaves a length to the rules on purpose, where a blank may be a slip.
	if strings.EqualFold(v.Text, "unknown") {
		return nil
	}
	link.Blank = v.IsBlank() && !strings.EqualFold(v.Text, "nan")
	if link.Blank {
		return nil
	}
	length, typed, err := v.Amount()
	if err != nil {
		return err
	}
	if typed != "" && !units.IsLength(typed) {
		return v.At.Errorf("the length %.40q has no known unit; write a number, with %s after it if you like",
			v.Text, units.LengthUnits)
	}
	scale, err := c.lengthScale(v.At, d, v.Unit(typed))
	link.Km, link.Stated = length*scale, true
	return err
}

// lengthScale returns the km in the unit that a heading or a cell gives, or else in the user's.
func (c *Context) lengthScale(at input.Place, d *Draft, unit string) (float64, error) {
	if km, known := units.Km(unit); known {
		d.OtherUnits = d.OtherUnits || km != 1
		return km, nil
	}
	km, given := units.Km(c.LengthUnit)
	switch {
	case given:
		if unit != "" && !c.overruled {
			c.overruled = true
			c.Warnf("%s: lengths in %.40q are read as %s, as Options.LengthUnit says", at, unit, c.LengthUnit)
		}
		c.LengthUnitUsed = true
		return km, nil
	case unit != "":
		return 0, table.Doubt(at.Errorf("%.40q is not a known unit of length; "+
			"convert the lengths to %s, or, if they are in one of those, say which with Options.LengthUnit",
			unit, units.LengthUnits))
	}
	d.UnitAssumed = true
	return 1, nil
}

// TrafficOnly is the error for a file that was given as a network and has no links.
func TrafficOnly(at input.Place, option string) error {
	return at.Errorf("it holds traffic only, and no links; name a network file, and add %s", AsOption(at, option))
}

// AsOption returns the option with the file for its value.
func AsOption(at input.Place, option string) string {
	if at.File == input.Stdin {
		return option + " -"
	}
	return option + " " + safetext.ShellWord(at.File)
}

// KnownFormats ends the message for a file in none of them.
const KnownFormats = "simnet reads SNDlib, GraphML, GML, NetworkX node-link JSON, Net2Plan, GNPy, fibre maps, " +
	"and tables as text or xlsx"
