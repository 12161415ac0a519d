package netfile

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"simnet/internal/file/atomicfile"
	"simnet/internal/file/table"
	"simnet/internal/text/units"
	"simnet/network"
)

// WriteTables writes the network into a folder, as the CSV files and the map of routes that [Read]
// reads back, and returns their paths. It never replaces a file that the network was read from.
// Any other file that it replaces or empties is first kept as NAME.1.bak, or under the next free number,
// unless simnet is known to have written it as it stands. Clients go into clients.csv, for [Options.Clients].
// Lightpaths that were made to hold them are not written.
func (r *Reading) WriteTables(folder string) ([]string, error) {
	// An optional file is left out if it would be empty. An old one is emptied, or it would be read as this network's.
	type file struct {
		name     string
		rows     [][]string
		optional bool
	}
	services := ServiceRows(r.Network)
	if clients := r.Network.Clients; clients != nil && clients.Packed {
		services = services[:1] // or the clients would add their own protection to that of their lightpaths
	}
	tables := []file{
		{linksFile, r.linkRows(), false},
		{demandsFile, withSignals(r.Network, r.demandRows()), r.Network.Services != nil},
		{servicesFile, withoutEmptyColumns(services, 7), true},
		{nodesFile, withRegenerators(r.Network, r.nodeRows()), false},
		{groupsFile, r.groupRows(), true},
	}
	written := []string{linksFile, demandsFile, servicesFile, nodesFile, groupsFile, routesFile}
	if r.Network.Transparent() && r.Network.Spectrum.Modes != nil {
		tables, written = append(tables, file{modesFile, r.modeRows(), false}), append(written, modesFile)
	}
	if r.Network.Clients != nil {
		tables = append(tables, file{clientsFile, clientsToRead(r.Network), false})
		written = append(written, clientsFile)
	}
	for _, name := range written {
		if path := filepath.Join(folder, name); isAmong(path, r.files) {
			return nil, fmt.Errorf("%s is part of the input, and would lose what simnet does not read; "+
				"write to another folder", path)
		}
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fmt.Errorf("%w; name a folder that you may write to", err)
	}
	var paths []string
	for _, t := range tables {
		if t.optional && len(t.rows) == 1 && fileIn(folder, t.name) == "" {
			continue
		}
		path := filepath.Join(folder, t.name)
		fill := func(w io.Writer) error { return csv.NewWriter(w).WriteAll(t.rows) }
		if err := atomicfile.Write(path, fill); err != nil {
			return paths, err
		}
		paths = append(paths, path)
	}
	path, err := r.writeRoutes(folder)
	if path != "" && err == nil {
		paths = append(paths, path)
	}
	return paths, err
}

// isAmong reports whether one of the paths leads to the same file as path.
func isAmong(path string, paths []string) bool {
	file, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(paths, func(other string) bool {
		info, err := os.Stat(other)
		return err == nil && os.SameFile(file, info)
	})
}

func (r *Reading) nodeCell(v int) string { return table.NameCell(r.Network.Nodes[v].Name) }

func numberCell(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// optional leaves the cell empty for zero, which stands for the default.
func optional(x float64, format func(float64) string) string {
	if x == 0 {
		return ""
	}
	return format(x)
}

func optionalNumber(x float64) string { return optional(x, numberCell) }

// withoutEmptyColumns drops the columns after the first few that have nothing below the header.
func withoutEmptyColumns(rows [][]string, keep int) [][]string {
	for column := len(rows[0]) - 1; column >= keep; column-- {
		if !slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
			for i := range rows {
				rows[i] = slices.Delete(rows[i], column, column+1)
			}
		}
	}
	return rows
}

func (r *Reading) linkRows() [][]string {
	rows := [][]string{{"from", "to", "km", "id", "fibres", "wavelengths", "cost", "mtbf", "mttr"}}
	listed := map[[2]int]bool{}
	for e, link := range r.Network.Links {
		// Parallel links all run one way, or they would read as the two directions of one.
		if listed[[2]int{link.To, link.From}] {
			link.From, link.To = link.To, link.From
		}
		listed[[2]int{link.From, link.To}] = true
		km, fibres := "unknown", 0
		if link.Km > 0 {
			km = numberCell(link.Km)
		}
		if e < len(r.fibres) {
			fibres = r.fibres[e]
		} else if r.Network.Fibres(e) > 1 {
			fibres = r.Network.Fibres(e)
		}
		rows = append(rows, []string{
			r.nodeCell(link.From), r.nodeCell(link.To), km, table.NameCell(link.ID),
			optionalNumber(float64(fibres)),
			optionalNumber(float64(link.Capacity / max(fibres, 1))), optionalNumber(link.Cost),
			optional(link.MTBFHours, units.FormatHours), optional(link.MTTRHours, units.FormatHours),
		})
	}
	return withoutEmptyColumns(rows, 4)
}

func (r *Reading) demandRows() [][]string {
	rows := [][]string{{"from", "to", "units", "weight"}}
	if r.Network.Services != nil {
		return withoutEmptyColumns(rows, 3)
	}
	for _, demand := range r.Network.Demands {
		from, to := r.nodeCell(demand.From), r.nodeCell(demand.To)
		rows = append(rows, []string{from, to, strconv.Itoa(demand.Units), optionalNumber(demand.Weight)})
	}
	return withoutEmptyColumns(rows, 3)
}

func (r *Reading) nodeRows() [][]string {
	rows := [][]string{{"name", "x", "y"}}
	isPlaced := func(node network.Node) bool { return node.Position != nil }
	if r.Network.Geographic || !slices.ContainsFunc(r.Network.Nodes, isPlaced) {
		rows[0] = []string{"name", "longitude", "latitude"}
	}
	for v, node := range r.Network.Nodes {
		row := []string{r.nodeCell(v), "", ""}
		if p := node.Position; p != nil {
			row[1], row[2] = numberCell(p.X), numberCell(p.Y)
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *Reading) groupRows() [][]string {
	rows := [][]string{{"group", "link", "node", "mtbf", "mttr", "shared_km"}}
	for _, group := range r.Network.Groups {
		first := len(rows)
		for _, e := range group.Links {
			link := table.NameCell(r.Network.Links[e].ID)
			rows = append(rows, []string{table.NameCell(group.Name), link, "", "", "", ""})
		}
		for _, v := range group.Nodes {
			rows = append(rows, []string{table.NameCell(group.Name), "", r.nodeCell(v), "", "", ""})
		}
		if first < len(rows) {
			rows[first][3] = optional(group.MTBFHours, units.FormatHours)
			rows[first][4] = optional(group.MTTRHours, units.FormatHours)
			rows[first][5] = optionalNumber(group.SharedKm)
		}
	}
	return withoutEmptyColumns(rows, 5)
}
