package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"

	"simnet/cmd/simnet/internal/digits"
	"simnet/internal/text/channel"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
	"simnet/network/netfile"
	"simnet/plan/workorder"
)

// Routes is the result of 'simnet routes'.
type Routes struct {
	*workorder.Order
	// LinksOnly chooses the links' table for text and CSV.
	LinksOnly bool `json:"-"`
	// SitesOnly chooses the sites' table.
	SitesOnly bool `json:"-"`
	// FillOnly and ChainsOnly choose the services' fill and the clients' table.
	FillOnly   bool `json:"-"`
	ChainsOnly bool `json:"-"`
	// Risks are the one table of text and CSV, unless they are nil.
	Risks []workorder.SRLG `json:"srlgs,omitzero"`
}

// WriteText writes the services' paths and then the links' channels.
func (r Routes) WriteText(w io.Writer) error {
	var p page
	switch {
	case r.SitesOnly:
		r.sites(&p)
	case r.LinksOnly:
		r.links(&p)
	case r.FillOnly:
		r.fill(&p)
	case r.ChainsOnly:
		r.chains(&p)
	case r.Risks != nil:
		r.risks(&p)
	default:
		r.all(&p)
	}
	return p.writeTo(w)
}

func (r Routes) all(p *page) {
	for _, s := range r.Services {
		mode := ""
		if s.Mode != "" {
			mode = ", mode " + s.Mode
		}
		p.linef("%s: %s, %s%s", s.Name, plural.Count(s.Units, "unit"), s.Protection, mode)
		p.path("route ", s.Route)
		r.lights(p, s, routeOf)
		if s.Backup != nil {
			p.path("backup", s.Backup)
			r.lights(p, s, backupOf)
		}
	}
	p.blank()
	if r.Sites != nil {
		r.sites(p)
		p.blank()
	}
	if r.Clients != nil {
		r.chains(p)
		p.blank()
		r.fill(p)
		p.blank()
	}
	r.links(p)
}

func (r Routes) links(p *page) {
	if r.Sites != nil {
		p.linef("In slots of %s:", channel.Width(r.Network.Spectrum.GridGHz))
	}
	rows := grid{{"Link", "km", "Working", "Spare", "Of it 1+1", "Installed"}}
	var total workorder.Link
	for _, link := range r.Links {
		installed := "no limit"
		if link.Installed != nil {
			installed = Count(*link.Installed)
		}
		rows.add(link.Name, kmText(link.Km), Count(link.Working), Count(link.Spare), Count(link.Dedicated), installed)
		total.Km += link.Km
		total.Working += link.Working
		total.Spare += link.Spare
		total.Dedicated += link.Dedicated
	}
	rows.add("All links", kmText(total.Km), Count(total.Working), Count(total.Spare), Count(total.Dedicated))
	p.table(rows, 0)
}

// path keeps a path on one line, however long, so that it can be searched for and copied.
func (p *page) path(role string, path *workorder.Path) {
	fmt.Fprintf(&p.text, "  %s %5s km  %s\n", role, kmText(path.Km), safetext.Line(path.String()))
}

// kmText has whole km, and three digits for a short length.
func kmText(km float64) string {
	if km >= 100 {
		return digits.Fixed(km, 0)
	}
	return Number(km, 3)
}

// WriteCSV writes a services table that --services reads back, or the one table that was chosen.
func (r Routes) WriteCSV(w io.Writer) error {
	var rows [][]string
	switch {
	case r.SitesOnly:
		rows = r.siteRows(safetext.Cell)
	case r.LinksOnly:
		rows = r.linkRows(safetext.Cell)
	case r.FillOnly:
		rows = r.fillRows(safetext.Cell)
	case r.ChainsOnly:
		rows = netfile.ClientRows(r.Carrier)
	case r.Risks != nil:
		rows = r.riskRows(safetext.Cell)
	default:
		rows = r.serviceRows()
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (r Routes) serviceRows() [][]string {
	rows := netfile.ServiceRows(r.Network)
	rows[0] = append(rows[0], "route_km", "backup_km")
	for i, s := range r.Services {
		rows[i+1] = append(rows[i+1], kmCell(s.Route), kmCell(s.Backup))
	}
	return rows
}

func kmCell(path *workorder.Path) string {
	if path == nil {
		return ""
	}
	return cell(digits.Round(path.Km, 3, math.Round))
}

func (r Routes) linkRows(name func(string) string) [][]string {
	rows := grid{{"link", "from", "to", "km", "working", "spare", "dedicated_backup", "installed"}}
	for _, link := range r.Links {
		installed := ""
		if link.Installed != nil {
			installed = strconv.Itoa(*link.Installed)
		}
		rows.add(
			name(link.Name), name(link.From), name(link.To), cell(link.Km),
			strconv.Itoa(link.Working), strconv.Itoa(link.Spare), strconv.Itoa(link.Dedicated), installed,
		)
	}
	return rows
}
