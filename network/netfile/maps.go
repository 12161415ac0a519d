package netfile

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simnet/internal/file/atomicfile"
	"simnet/internal/file/geojson"
	"simnet/internal/file/input"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/format/mapfile"
)

// routesFile holds the drawn routes and outlines of a network folder.
const routesFile = "routes.geojson"

const maxSnapKm = 1000

const mapFormats = "a shapefile, a GeoPackage, or a file in KML, KMZ, GeoJSON or OFDS"

// openMaps reads the maps that an option names, each a file or a folder. It reads none twice.
func (r *reader) openMaps(paths []string) ([]*mapfile.Layer, error) {
	var layers []*mapfile.Layer
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			found, err := r.openMapsIn(path)
			if err == nil && len(found) == 0 {
				err = input.Place{File: path}.Errorf("the folder has no map; name %s", mapFormats)
			}
			layers = append(layers, found...)
			if err != nil {
				return nil, err
			}
			continue
		}
		if isAmong(path, r.maps) {
			continue
		}
		doc, err := r.openAny(path)
		if err == nil && doc.layers == nil {
			err = doc.at.Errorf("it is not a map; give %s", mapFormats)
		}
		layers = append(layers, doc.layers...)
		if err != nil {
			return nil, err
		}
	}
	return layers, nil
}

// openMapsIn reads a folder's maps. It passes over other JSON, such as plans and results.
func (r *reader) openMapsIn(folder string) ([]*mapfile.Layer, error) {
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed has no map to offer
	var paths []string
	for _, entry := range entries {
		path, extension := filepath.Join(folder, entry.Name()), strings.ToLower(filepath.Ext(entry.Name()))
		isMap := slices.Contains([]string{".geojson", ".kml", ".kmz"}, extension) ||
			extension == ".json" && mapfile.MayBeJSON(headOf(path))
		if isMap && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") && !isAmong(path, r.opt.Hazards) {
			paths = append(paths, path)
		}
	}
	paths = r.withGISFiles(folder, paths)
	if len(paths) > 1 {
		r.Notef("reading %s as one map", input.Some(paths))
	}
	return r.openMaps(paths)
}

func headOf(path string) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 1<<16))
	return head
}

// openMapFolder drafts the network of a folder that has no links.csv, with the traffic that stands there.
func (r *reader) openMapFolder(folder string) (*draft.Draft, error) {
	layers, err := r.openMapsIn(folder)
	if err != nil {
		return nil, err
	}
	if len(layers) == 0 {
		return nil, input.Place{File: folder}.Errorf("the folder has no %s and no map; name a network file", linksFile)
	}
	if !r.TrafficReplaced && !r.holdsClients(fileIn(folder, servicesFile)) {
		r.opt.Services = fileIn(folder, servicesFile)
		if r.opt.Services == "" && r.opt.Clients == "" {
			r.opt.Demands = fileIn(folder, demandsFile)
		}
	}
	for _, name := range []string{nodesFile, groupsFile} {
		if path := fileIn(folder, name); path != "" && !isAmong(path, r.maps) {
			r.Warnf("%s is read only beside a %s; 'simnet info FOLDER -o OTHER' writes one", path, linksFile)
		}
	}
	if absolute, err := filepath.Abs(folder); err == nil {
		folder = absolute
	}
	return r.draftMap(layers, filepath.Base(folder))
}

// openMapFile drafts the network of one map. Of OFDS's two GeoJSON files, either brings the other.
func (r *reader) openMapFile(layers []*mapfile.Layer, name string) (*draft.Draft, error) {
	layer := layers[0]
	folder, file := filepath.Split(layer.At.File)
	other := strings.NewReplacer("nodes", "spans", "spans", "nodes").Replace(strings.ToLower(file))
	path := fileIn(filepath.Clean(folder), other)
	if layer.IsHalfOfPair() && len(r.opt.Maps) == 0 && path != "" && !isAmong(path, r.files) {
		r.Notef("also reading %s, found beside %s", path, file)
		more, err := r.openMaps([]string{path})
		layers = append(layers, more...)
		if err != nil {
			return nil, err
		}
	}
	return r.draftMap(layers, name)
}

func (r *reader) draftMap(layers []*mapfile.Layer, name string) (*draft.Draft, error) {
	more, err := r.openMaps(r.opt.Maps)
	if err != nil {
		return nil, err
	}
	layers, err = mapfile.Filter(r.Context, append(layers, more...))
	if err != nil {
		return nil, err
	}
	d, err := mapfile.Draft(r.Context, layers, r.opt.SnapKm)
	if err == nil {
		d.Name = cmp.Or(names.Clean(d.Name), names.Clean(name))
	}
	return d, err
}

// attachMaps gives a network that is no map its routes: first those beside its links.csv, then those of Options.Maps.
func (r *reader) attachMaps(d *draft.Draft, path string) error {
	var beside []string
	routes := fileIn(filepath.Dir(path), routesFile)
	if strings.EqualFold(filepath.Base(path), linksFile) && routes != "" {
		beside = []string{routes}
	}
	for _, paths := range [][]string{beside, r.opt.Maps} {
		layers, err := r.openMaps(paths)
		if err == nil && len(paths) > 0 && paths[0] != routes {
			layers, err = mapfile.Filter(r.Context, layers)
		}
		counts := func(l *mapfile.Layer) bool { return len(l.Features) > 0 || len(r.opt.Maps) > 0 }
		if err == nil && slices.ContainsFunc(layers, counts) {
			err = mapfile.Attach(r.Context, d, layers, r.opt.SnapKm)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// finishMaps checks the assembled network's routes, and adds the hazards.
func (r *reader) finishMaps(d *draft.Draft, n *network.Network) error {
	if r.opt.SnapKm != 0 && len(r.maps) == 0 {
		return errors.New("Options.SnapKm joins the lines of a map, and no map was read; " +
			"add one with Options.Maps, or leave the flag out")
	}
	mapfile.CheckRoutes(r.Context, d, n)
	paths := r.opt.Hazards
	r.maps, r.opt.Hazards = nil, nil
	layers, err := r.openMaps(paths)
	if err == nil {
		layers, err = mapfile.FilterHazards(r.Context, layers)
	}
	if err != nil || len(layers) == 0 {
		return err
	}
	return mapfile.AddHazards(r.Context, n, layers, mapfile.HazardOptions{
		MTBFHours: r.opt.HazardMTBFHours, MTTRHours: r.opt.HazardMTTRHours, Together: r.opt.HazardsTogether,
	})
}

// writeRoutes writes the drawn routes and the groups' outlines, and returns the path, or "" if
// there are none. An old file is then emptied, or it would be read as this network's.
func (r *Reading) writeRoutes(folder string) (string, error) {
	type properties struct {
		ID        string `json:"id,omitempty"`
		From      string `json:"from,omitempty"`
		To        string `json:"to,omitempty"`
		OutlineOf string `json:"outline_of,omitempty"` // mapfile.OutlineProperty
	}
	n := r.Network
	var features []geojson.Feature[properties]
	for e, course := range n.Courses {
		if link := n.Links[e]; course != nil {
			features = append(features, geojson.Feature[properties]{
				Lines:      []network.Polyline{course},
				Properties: properties{ID: link.ID, From: n.Nodes[link.From].Name, To: n.Nodes[link.To].Name},
			})
		}
	}
	for _, group := range n.Groups {
		if group.Outline != nil {
			outline := properties{OutlineOf: group.Name}
			features = append(features, geojson.Feature[properties]{Lines: group.Outline, Properties: outline})
		}
	}
	if features == nil && fileIn(folder, routesFile) == "" {
		return "", nil
	}
	path := filepath.Join(folder, routesFile)
	return path, atomicfile.Write(path, func(w io.Writer) error { return geojson.Write(w, features) })
}
