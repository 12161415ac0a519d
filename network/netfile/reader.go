package netfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/safetext"
	"simnet/network/netfile/internal/assemble"
	"simnet/network/netfile/internal/draft"
)

// A reader makes one Reading.
type reader struct {
	*draft.Context
	opt   Options
	files []string // that were read
	maps  []string // those of them that are maps
	gis   gisState
	// clients is the file of Options.Clients, and clientTable their table in it, if it has tables.
	clients     document
	clientTable *table.Table
}

func newReader(opt Options) (*reader, error) {
	if err := opt.Validate(); err != nil {
		return nil, err
	}
	settings, err := opt.settings()
	if err != nil {
		return nil, err
	}
	replaced := opt.Demands != "" || opt.Services != "" || opt.UniformDemand != 0
	settings.NameTables = opt.Clients != ""
	r := &reader{opt: opt, Context: &draft.Context{
		Settings: settings, LengthUnit: opt.LengthUnit, Sheets: opt.Sheets,
		TrafficReplaced: replaced, WantServices: opt.AsBuilt && !replaced, HasClients: opt.Clients != "",
	}}
	if err := r.openSpectrum(); err != nil {
		return nil, err
	}
	return r, r.openClients()
}

// build applies the rules that all formats share.
func (r *reader) build(d *draft.Draft) (*Reading, error) {
	o := r.opt
	r.Fibre = d
	rules := assemble.Options{
		UniformDemand: o.UniformDemand, UniformInGbps: o.UniformInGbps, Unit: o.Unit, UnitGbps: o.UnitGbps,
		RouteFactor: o.RouteFactor, KmPerUnit: o.KmPerUnit, DefaultKm: o.DefaultKm,
		Wavelengths: o.Wavelengths, SkipUnreachable: o.SkipUnreachable, Degrees: o.Degrees,
		AsBuilt: o.AsBuilt, LinksListed: o.LinksListed, MaxPathKm: o.MaxPathKm,
	}
	if o.Demands != "" {
		rules.Traffic = r.openDemands
	} else if o.Services != "" {
		rules.Traffic = func(int) (*draft.Draft, error) { return r.openServices() }
	}
	if o.Clients != "" {
		rules.Clients = r.draftClients
	}
	result, err := assemble.Network(r.Context, d, rules)
	if err != nil {
		return nil, r.withStrayChoices(err)
	}
	if err := r.finishMaps(d, result.Network); err != nil {
		return nil, r.withStrayChoices(err)
	}
	if err := cmp.Or(r.CheckChoices(), r.CheckEdits(), r.checkSheets(d), r.checkGIS()); err != nil {
		return nil, r.withLightHint(err)
	}
	reading := &Reading{
		Network: result.Network, Format: d.Format, Lengths: result.Lengths, Notes: r.Notes, Warnings: r.Warnings,
		LoneGroups: result.LoneGroups, Unfit: result.Unfit, fibres: result.Fibres, files: r.files,
	}
	order := []string{"links", "nodes", "groups", "modes", "demands", "services", "clients"}
	slices.SortStableFunc(r.Columns, func(a, b input.Column) int {
		return cmp.Or(slices.Index(order, a.Table)-slices.Index(order, b.Table), a.Index-b.Index)
	})
	for _, column := range r.Columns {
		reading.Columns = append(reading.Columns, Column{column.Table, column.Role, column.Header})
	}
	return reading, nil
}

var offersEdits = lazyregexp.New(`Options\.(?:Values|SkipBadRows)`)

// withStrayChoices adds to an error that asks for an option that one was given and matched nothing.
func (r *reader) withStrayChoices(err error) error {
	if unused := r.Unused(); len(unused) > 0 && strings.Contains(err.Error(), "Options.Columns") {
		return fmt.Errorf("%w (so far, nothing matches Options.Columns %s)", err, safetext.ShellWord(unused[0]))
	}
	if stray := r.StrayEdit(); stray != "" && offersEdits.MatchString(err.Error()) {
		return fmt.Errorf("%w\n(So far, %s names no column or role)", err, stray)
	}
	return err
}

// checkSheets refuses a choice of sheet that was not followed.
func (r *reader) checkSheets(d *draft.Draft) error {
	for _, name := range r.Sheets {
		isRead := func(read string) bool { return read != "" && names.Fold(read) == names.Fold(name) }
		if !slices.ContainsFunc(r.SheetsRead, isRead) {
			read := cmp.Or(input.Some(r.SheetsRead), "none")
			return input.Place{File: d.At.File}.Errorf("no visible sheet called %q holds links, nodes or traffic; "+
				"correct Options.Sheets (sheets read: %s)", name, read)
		}
	}
	return nil
}
