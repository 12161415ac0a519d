package gdal

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simnet/internal/text/lazyregexp"
)

// IsShapefile reports whether data starts as a .shp file does, or its index.
func IsShapefile(data []byte) bool {
	return len(data) >= 32 && string(data[:4]) == "\x00\x00\x27\x0a" && string(data[28:32]) == "\xe8\x03\x00\x00"
}

// IsGeoPackage reports whether data is an SQLite database with a GeoPackage's table of contents.
func IsGeoPackage(data []byte) bool {
	return len(data) >= 72 && bytes.HasPrefix(data, []byte("SQLite format 3\x00")) &&
		(string(data[68:70]) == "GP" || bytes.Contains(data, []byte("gpkg_contents")))
}

// A Layer is a layer of a GIS.
type Layer struct {
	Name string
	// GeoJSON is a collection of its features. The "id" of each is its number, from 1 in a
	// GeoPackage and from 0 in a shapefile. It is nil for a layer that was not wanted.
	GeoJSON []byte
	// Key is the name of the column that holds those numbers, if there is one.
	Key string
	// InDegrees says that the layer states its coordinate system, and was converted to WGS 84.
	InDegrees bool
	Warnings  []string
}

// A Shapefile is the content of the files of one name. Any but SHP may be nil.
type Shapefile struct {
	SHP, SHX, DBF, PRJ, CPG []byte
	// Encoding replaces the code page that the files state.
	Encoding string
}

var toGeoJSON = []string{"-f", geoJSONDriver, "-lco", "COORDINATE_PRECISION=9", "/vsistdout/"}

// Shapefile converts a shapefile.
func (p *Program) Shapefile(ctx context.Context, s Shapefile) (Layer, error) {
	if !IsShapefile(s.SHP) {
		return Layer{}, Failure("not a shapefile")
	}
	folder, err := privateCopy(map[string][]byte{
		"map.shp": s.SHP, "map.shx": s.SHX, "map.dbf": s.DBF, "map.prj": s.PRJ, "map.cpg": s.CPG,
	})
	defer os.RemoveAll(folder)
	if err != nil {
		return Layer{}, err
	}
	source := []string{"map.shp"}
	if s.Encoding != "" {
		source = append(source, "-oo", "ENCODING="+s.Encoding)
	}
	layer := Layer{InDegrees: len(bytes.TrimSpace(s.PRJ)) > 0}
	err = p.convert(ctx, &layer, folder, shapefileDriver, source...)
	if failure, _ := errors.AsType[Failure](err); strings.Contains(string(failure), "source layer has no") {
		layer.InDegrees = false // the .prj was not understood
		err = p.convert(ctx, &layer, folder, shapefileDriver, source...)
	}
	return layer, err
}

// listLayers asks for each table of features. Systems 0 and -1 are the standard's undefined ones,
// and 99999 is GDAL's.
const listLayers = `SELECT c.table_name AS name,
	(SELECT name FROM pragma_table_info(c.table_name) WHERE pk = 1) AS key,
	g.srs_id NOT IN (0, -1, 99999) AS placed
	FROM gpkg_contents c JOIN gpkg_geometry_columns g ON lower(g.table_name) = lower(c.table_name)
	WHERE c.data_type = 'features' ORDER BY c.rowid`

// GeoPackage lists the layers of features, and converts those that choose returns. The log is the
// content of the "-wal" file, which holds the latest edits while a GIS has the file open.
func (p *Program) GeoPackage(ctx context.Context, data, log []byte, choose func([]string) []string) ([]Layer, error) {
	if !IsGeoPackage(data) {
		return nil, Failure("not a GeoPackage")
	}
	const file = "map.gpkg"
	folder, err := privateCopy(map[string][]byte{file: data, file + "-wal": log})
	defer os.RemoveAll(folder)
	if err != nil {
		return nil, err
	}
	out, _, err := p.run(ctx, folder, geoPackageDriver, slices.Concat(toGeoJSON, []string{file, "-sql", listLayers})...)
	if err != nil {
		return nil, err
	}
	var contents struct {
		Features []struct {
			Properties struct {
				Name, Key string
				Placed    int
			}
		}
	}
	if err := json.Unmarshal(out, &contents); err != nil {
		return nil, Failure(err.Error())
	}
	var layers []Layer
	var names []string
	for _, row := range contents.Features {
		table := row.Properties
		layers = append(layers, Layer{Name: table.Name, Key: table.Key, InDegrees: table.Placed == 1})
		names = append(names, table.Name)
	}
	chosen := choose(names)
	for i, name := range names {
		if !slices.Contains(chosen, name) {
			continue
		}
		// As an argument of its own, a name could be taken for an option.
		query := `SELECT * FROM "` + strings.ReplaceAll(name, `"`, `""`) + `"`
		if err := p.convert(ctx, &layers[i], folder, geoPackageDriver, file, "-sql", query); err != nil {
			return nil, fmt.Errorf("in the layer %.60q, %w", name, err)
		}
	}
	return layers, nil
}

func (p *Program) convert(ctx context.Context, layer *Layer, folder, driver string, source ...string) (err error) {
	args := slices.Concat(toGeoJSON, source, []string{"-preserve_fid", "-dim", "XY", "-nlt", "CONVERT_TO_LINEAR"})
	if layer.InDegrees {
		args = append(args, "-t_srs", "EPSG:4326")
	}
	layer.GeoJSON, layer.Warnings, err = p.run(ctx, folder, driver, args...)
	return err
}

var systemCode = lazyregexp.New(`^(?i:EPSG|ESRI):\d{1,6}$`)

// IsSystem reports whether the text is the code of a coordinate system, such as EPSG:27700.
func IsSystem(text string) bool { return systemCode.MatchString(text) }

// ToDegrees converts points, each east and then north, from a coordinate system to WGS 84.
func (p *Program) ToDegrees(ctx context.Context, system string, points [][2]float64) ([][2]float64, error) {
	if !IsSystem(system) {
		return nil, fmt.Errorf("%.60q is not the code of a coordinate system", system)
	}
	type line struct {
		Type        string       `json:"type"`
		Coordinates [][2]float64 `json:"coordinates"`
	}
	data, err := json.Marshal(line{"LineString", points})
	if err != nil {
		return nil, err
	}
	const file = "points.geojson"
	folder, err := privateCopy(map[string][]byte{file: data})
	defer os.RemoveAll(folder)
	if err != nil {
		return nil, err
	}
	args := slices.Concat(toGeoJSON, []string{file, "-s_srs", strings.ToUpper(system), "-t_srs", "EPSG:4326"})
	out, _, err := p.run(ctx, folder, geoJSONDriver, args...)
	if err != nil {
		return nil, err
	}
	var converted struct{ Features []struct{ Geometry line } }
	err = json.Unmarshal(out, &converted)
	if err != nil || len(converted.Features) != 1 || len(converted.Features[0].Geometry.Coordinates) != len(points) {
		return nil, Failure("not all points could be converted")
	}
	return converted.Features[0].Geometry.Coordinates, nil
}

// privateCopy writes the files that are not empty to a new folder, which the caller removes.
func privateCopy(files map[string][]byte) (folder string, err error) {
	folder, err = os.MkdirTemp("", "simnet-gdal-")
	for name, data := range files {
		if err == nil && len(data) > 0 {
			err = os.WriteFile(filepath.Join(folder, name), data, 0o600)
		}
	}
	if err != nil {
		err = fmt.Errorf("no copy could be made for GDAL (%w); set TMPDIR to a folder with room", err)
	}
	return folder, err
}
