package main

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"simnet/internal/file/table"
	"simnet/network/netfile"
)

// networkFlags say how to read a network, and supply what its file leaves open.
type networkFlags struct {
	example string
	options netfile.Options
	// uniformGbps is --uniform-demand where it is written as a bit rate.
	uniformGbps float64
	// sharesSites says that a log or candidates are read too, which alone may have a site's old name.
	sharesSites bool
	// heldNotes, if set, takes the notes on such names, until the log has shown whether it has them.
	heldNotes *[]string
}

func (f *networkFlags) add(cmd *cobra.Command) {
	f.addTraffic(cmd)
	f.addTopology(cmd)
	f.addSyntax(cmd)
	acceptSeveralMaps(cmd)
}

func (f *networkFlags) addTraffic(cmd *cobra.Command) {
	flags, o := newFlagSet(), &f.options
	addChoice(flags, &f.example, "example", "built-in", "europe", "paper")
	flags.StringVar(&o.Demands, "demands", "", "read the traffic from this `file`")
	flags.StringVar(&o.Services, "services", "", "read circuits, with classes and routes, from this `file`")
	flags.StringVar(&o.Clients, "clients", "", "read what rides on the services from this `file`")
	flags.Var(trafficValue{&o.UniformDemand, &f.uniformGbps}, "uniform-demand",
		"this `traffic` between every two nodes")
	flags.Var(trafficValue{&o.Unit, &o.UnitGbps}, "unit", "`traffic` of one channel, as 100 or 100G (default 1)")
	flags.BoolVar(&o.SkipUnreachable, "skip-unreachable", false, "drop demands whose ends no route joins")
	flags.IntVar(&o.Wavelengths, "wavelengths", 0, "`channels` on each fibre, in place of the file's")
	flags.BoolVar(&o.Transparent, "transparent", false, "no node converts wavelengths")
	flags.Var((*ghzValue)(&o.GridGHz), "grid", "`width` of a slot, with --transparent (default 50GHz)")
	flags.StringVar(&o.Modes, "modes", "", "read transponder modes from this `file`; implies --transparent")
	flags.StringArrayVar(&o.Hazards, "hazards", nil, "make risk groups of the areas in this map `file`")
	flags.Var((*hoursValue)(&o.HazardMTBFHours), "hazard-mtbf", "`time` between events, for hazards that state none")
	flags.Var((*hoursValue)(&o.HazardMTTRHours), "hazard-mttr", "`time` to repair, for hazards that state none")
	flags.BoolVar(&o.HazardsTogether, "hazards-together", false, "all areas of a layer are one hazard")
	trafficGroup.add(cmd, flags)
}

// addTopology adds the flags that mean nothing to an example, which has its lengths and lists its links once.
func (f *networkFlags) addTopology(cmd *cobra.Command) {
	flags, o := newFlagSet(), &f.options
	flags.Float64Var(&o.RouteFactor, "route-factor", 0, "`factor` on lengths from coordinates (default 1)")
	flags.Var((*kmValue)(&o.KmPerUnit), "km-per-unit", "`km` in one unit of pixel or grid coordinates")
	flags.BoolVar(&o.Degrees, "degrees", false, "coordinates are degrees, though they look drawn")
	flags.Var((*kmValue)(&o.DefaultKm), "default-km", "`km` of each link that has no usable length")
	flags.StringVar(&o.LengthUnit, "length-unit", "", "`unit` of lengths that state none: km, mi, m, ft")
	flags.StringVar(&o.LinksListed, "links-listed", "", "`how` the file lists each link: once, both-ways")
	flags.StringArrayVar(&o.Maps, "map", nil, "add the routes and sites of this map `file`")
	flags.Var((*distanceValue)(&o.SnapKm), "snap", "join a map's lines and sites this close (default 100m)")
	topologyGroup.add(cmd, flags)
}

func (f *networkFlags) addSyntax(cmd *cobra.Command) {
	flags, o := newFlagSet(), &f.options
	flags.StringVar(&o.Decimal, "decimal", "", "decimal `mark` in 1,234 or 1.234: point, comma")
	flags.StringVar(&o.Encoding, "encoding", "", "code `page` of text that is not Unicode")
	flags.StringArrayVar(&o.Sheets, "sheet", nil, "`name` of a sheet to read, where several fit")
	flags.StringArrayVar(&o.Layers, "layer", nil, "`name` of a layer to read, where a map has several")
	flags.StringVar(&o.CRS, "crs", "", "coordinate `system` of a map that states none, as EPSG:27700")
	flags.StringArrayVar(&o.Columns, "column", nil, "which column holds what, as `role=header`")
	flags.StringArrayVar(&o.Where, "where", nil, "keep only such rows, as `header=word` or header!=word")
	flags.StringArrayVar(&o.Values, "value", nil, "read one value as another, as `role:old=new`")
	flags.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "leave out the rows that are faults, and name them")
	syntaxGroup.add(cmd, flags)
}

// tableFlagNames lists the flags that say how to read any table, such as a log beside a plan.
func tableFlagNames(cmd *cobra.Command) []string {
	return without(flagNames(cmd, syntaxGroup), "crs", "layer")
}

// inputs lists the files that the flags name, which no output may replace.
func (f *networkFlags) inputs() []string {
	o := f.options
	return slices.Concat([]string{o.Demands, o.Services, o.Clients, o.Modes}, o.Maps, o.Hazards)
}

// check refuses the flags that cannot be followed in reading the network at path.
func (f *networkFlags) check(cmd *cobra.Command, path string) error {
	flags := cmd.Flags()
	for _, name := range networkFlagNames(cmd) {
		// Zero values stand for "not given", so one that was given would be ignored.
		switch flag := flags.Lookup(name); {
		case !flag.Changed:
		case flag.Value.String() == "0" && flag.Value.Type() != "string":
			return usagef("--%s must be a positive number, not 0", name)
		case flag.Value.String() == "":
			return usagef("--%s needs a value", name)
		}
	}
	if f.uniformGbps != 0 {
		if f.options.Unit == 0 && f.options.UnitGbps == 0 && f.options.Modes == "" {
			return usagef("--uniform-demand is a bit rate; give that of one channel too, as in --unit 100G")
		}
		f.options.UniformDemand, f.options.UniformInGbps = f.uniformGbps, true
	}
	if cmd.Flags().Changed("transparent") && !f.options.Transparent && f.options.Modes != "" {
		return usagef("--modes implies --transparent, so it cannot be turned off; " +
			"'simnet compare --with-conversion' shows both")
	}
	if err := f.options.Validate(); err != nil {
		return usageError{err}
	}
	switch {
	case path == "-" && f.options.Demands == "-":
		return usagef("standard input can hold the network or --demands, not both; put one in a file")
	case path == "-" && f.options.Services == "-":
		return usagef("standard input can hold the network or --services, not both; put one in a file")
	case path != "":
		return refuseFlags(flags, "and a network file both give the network; use one", "example")
	case cmp.Or(f.options.Demands, f.options.Services, f.options.Clients, f.options.Modes) == "" &&
		f.options.Hazards == nil:
		return refuseFlags(flags, "is for reading a file; name one, or leave the flag out",
			flagNames(cmd, topologyGroup, syntaxGroup)...)
	}
	return refuseFlags(flags, "is for reading a network file; name one, or leave the flag out",
		flagNames(cmd, topologyGroup)...)
}

// inspectNetwork reads a network that may not be fit to plan. No path means the example, and "-" standard input.
func (a *app) inspectNetwork(cmd *cobra.Command, f *networkFlags, path string) (*netfile.Reading, error) {
	if err := f.check(cmd, path); err != nil {
		return nil, err
	}
	options := f.options
	options.Stdin, options.Context = a.stdin, cmd.Context()
	var fromStdin bytes.Buffer
	if path == "-" {
		options.Stdin = io.TeeReader(a.stdin, &fromStdin)
	}
	reach, _ := cmd.Flags().GetFloat64("max-path-km") // a command that does not plan has none
	options.MaxPathKm = reach
	a.progress.begin("reading " + cmp.Or(nameOfInput(path), "the example"))
	defer a.progress.end()
	inspect := netfile.Inspect
	if path == "" {
		inspect, path = netfile.InspectExample, f.example
	}
	reading, err := a.forProject(cmd, inspect)(path, options)
	if err != nil {
		return nil, cmp.Or(a.refusePlan(path, &fromStdin), err)
	}
	if f.sharesSites {
		reading.Warnings = slices.DeleteFunc(reading.Warnings, func(warning string) bool {
			if table.IsUnusedRenaming(warning) {
				notes := cmp.Or(f.heldNotes, &reading.Notes)
				*notes = append(*notes, "in the network, "+warning)
			}
			return table.IsUnusedRenaming(warning)
		})
	}
	a.remark(reading.Notes, reading.Warnings)
	return reading, nil
}
