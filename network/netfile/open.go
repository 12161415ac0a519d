package netfile

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/names"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/format/tables"
)

// The files of a network folder.
const (
	linksFile    = "links.csv"
	demandsFile  = "demands.csv"
	servicesFile = "services.csv"
	clientsFile  = "clients.csv" // written, but never read unasked
	nodesFile    = "nodes.csv"
	groupsFile   = "groups.csv"
)

func (r *reader) openNetwork(path string) (*draft.Draft, error) {
	if path == "-" && (r.opt.Demands == "-" || r.opt.Services == "-" || r.opt.Clients == "-") {
		return nil, errors.New("standard input can hold the network or its traffic, not both; put one in a file")
	}
	info, err := os.Stat(path)
	isFolder := path != "-" && err == nil && info.IsDir()
	if isFolder {
		folder := path
		path = fileIn(folder, linksFile)
		if path == "" || hasOFDSTables(folder) {
			return r.openMapFolder(folder)
		}
	}
	doc, err := r.openAny(path)
	if err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(filepath.Base(doc.at.File), filepath.Ext(path))
	if doc.layers != nil {
		return r.openMapFile(doc.layers, name)
	}
	d := doc.draft
	if d == nil {
		var beside tables.Companions
		if strings.EqualFold(filepath.Base(path), linksFile) {
			if beside, err = r.openCompanions(filepath.Dir(path), isFolder); err != nil {
				return nil, err
			}
			if absolute, err := filepath.Abs(path); err == nil {
				name = filepath.Base(filepath.Dir(absolute))
			}
		}
		if d, err = tables.Network(r.Context, doc.at, doc.tables, beside); err != nil {
			return nil, err
		}
	}
	d.Name = cmp.Or(names.Clean(d.Name), names.Clean(name))
	return d, r.attachMaps(d, path)
}

// openCompanions reads the tables that stand beside a links.csv.
func (r *reader) openCompanions(folder string, asked bool) (tables.Companions, error) {
	var beside tables.Companions
	var found []string
	for _, companion := range []struct {
		name      string
		table     **table.Table
		isTraffic bool
	}{
		{demandsFile, &beside.Demands, true},
		{servicesFile, &beside.Services, true},
		{nodesFile, &beside.Nodes, false},
		{groupsFile, &beside.Groups, false},
	} {
		path := fileIn(folder, companion.name)
		if path == "" || companion.isTraffic && (r.opt.Demands != "" || r.opt.Services != "" || r.holdsClients(path)) {
			continue
		}
		doc, err := r.open(path)
		if err != nil {
			return beside, err
		}
		if len(doc.tables) != 1 {
			return beside, doc.at.Errorf("it is not one table; save it as CSV with one header, or move it away from %s",
				linksFile)
		}
		*companion.table = doc.tables[0]
		found = append(found, path)
	}
	if !asked && len(found) > 0 {
		r.Notef("also reading %s, found beside %s", input.Some(found), linksFile)
	}
	return beside, nil
}

// fileIn returns the path of the folder's file of that name in any letter case, or "".
func fileIn(folder, name string) string {
	if _, err := os.Lstat(filepath.Join(folder, name)); err == nil {
		return filepath.Join(folder, name)
	}
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed has nothing more to offer
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), name) {
			return filepath.Join(folder, entry.Name())
		}
	}
	return ""
}

// openDemands reads the file of Options.Demands, for a network with that many nodes.
func (r *reader) openDemands(nodes int) (*draft.Draft, error) {
	doc, err := r.open(r.opt.Demands)
	if err != nil || doc.draft != nil {
		return doc.draft, err
	}
	return tables.Demands(r.Context, doc.at, doc.tables, nodes)
}

// openServices reads the file of Options.Services.
func (r *reader) openServices() (*draft.Draft, error) {
	r.WantServices = true
	doc, err := r.open(r.opt.Services)
	d := doc.draft
	if err == nil && d == nil {
		d, err = tables.Services(r.Context, doc.at, doc.tables)
	}
	if err == nil && len(d.Services) == 0 {
		err = doc.at.Errorf("it lists no services; " +
			"give Options.Services a table with the columns id, from, to and route, " +
			"or give plain traffic with Options.Demands")
	}
	return d, err
}

// open is openAny for a file that must not be a map.
func (r *reader) open(path string) (document, error) {
	doc, err := r.openAny(path)
	if err == nil && doc.layers != nil {
		err = doc.at.Errorf("it is a map, which holds no traffic; give it as the network, or with Options.Maps")
	}
	return doc, err
}

func (r *reader) openAny(path string) (document, error) {
	at, data, err := input.ReadFile(path, r.opt.Stdin)
	if err != nil {
		return document{}, err
	}
	if path != "-" {
		r.files = append(r.files, path)
	}
	doc, err := r.parse(at, data)
	r.hideClients(path, doc.tables)
	if doc.layers != nil {
		r.maps = append(r.maps, path)
	}
	return doc, err
}
