// Package gdal reads shapefiles and GeoPackages, and converts coordinates, with GDAL's ogr2ogr.
//
// GDAL opens web addresses, and files that only point to others. So it never gets a user's path:
// it gets a copy, under a fixed name in a private folder, of content that was recognised here, and
// runs with all other drivers and with PROJ's downloads turned off.
package gdal

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"simnet/internal/text/lazyregexp"
)

// HowToGet ends a message that says what needs GDAL.
const HowToGet = "install GDAL, so that ogr2ogr is on the PATH (apt install gdal-bin, or brew install gdal)"

// ErrMissing says that there is no ogr2ogr.
var ErrMissing = errors.New("GDAL was not found")

// maxOutputBytes is more GeoJSON than the readers take values from.
const maxOutputBytes = 256 << 20

// A Program is an installed ogr2ogr.
type Program struct {
	Path    string
	drivers []string
}

var driverLine = lazyregexp.New(`(?m)^\s+(\S.*?) -[a-z, ]+- \(`)

// Find looks for ogr2ogr on the PATH, and asks it for its drivers.
func Find(ctx context.Context) (*Program, error) {
	path, err := exec.LookPath("ogr2ogr")
	if err != nil {
		return nil, ErrMissing
	}
	p := &Program{Path: path}
	formats, _, err := p.run(ctx, "", "", "--formats")
	if err != nil {
		return nil, err
	}
	for _, match := range driverLine.FindAllSubmatch(formats, -1) {
		p.drivers = append(p.drivers, string(match[1]))
	}
	if !slices.Contains(p.drivers, geoJSONDriver) {
		return nil, fmt.Errorf("%s cannot write GeoJSON; %s", path, HowToGet)
	}
	return p, nil
}

// Version returns such as "GDAL 3.6.2".
func (p *Program) Version(ctx context.Context) (string, error) {
	out, _, err := p.run(ctx, "", "", "--version")
	version, _, _ := strings.Cut(strings.TrimSpace(string(out)), ",")
	return version, err
}

// GDAL's names for its drivers.
const (
	geoJSONDriver    = "GeoJSON"
	shapefileDriver  = "ESRI Shapefile"
	geoPackageDriver = "GPKG"
)

// environment leaves only one driver to read with. ogr2ogr has no option for that before GDAL 3.9.
func (p *Program) environment(driver string) []string {
	skipped := slices.DeleteFunc(slices.Clone(p.drivers), func(name string) bool {
		return slices.Contains([]string{driver, geoJSONDriver, "Memory", "MEM"}, name)
	})
	inherited := slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "OGR_") || strings.HasPrefix(setting, "SHAPE_") ||
			strings.HasPrefix(setting, "CPL_")
	})
	return append(inherited, "GDAL_SKIP="+strings.Join(skipped, ","), "PROJ_NETWORK=OFF", "SHAPE_RESTORE_SHX=YES",
		"OGR_GEOJSON_MAX_OBJ_SIZE=0")
}

var complaint = lazyregexp.New(`(?m)^(ERROR|Warning) \d+: (.*\S)`)

// run returns what ogr2ogr writes in the folder, and its warnings. It fails on any error that is
// reported, for ogr2ogr leaves out a shape that it cannot read and still succeeds.
func (p *Program) run(ctx context.Context, folder, driver string, args ...string) ([]byte, []string, error) {
	cmd := exec.CommandContext(ctx, p.Path, args...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = folder, p.environment(driver), time.Second
	stdout, stderr := &capped{room: maxOutputBytes}, &capped{room: maxOutputBytes}
	cmd.Stdout, cmd.Stderr = stdout, stderr
	err := cmd.Run()
	switch {
	case ctx.Err() != nil:
		return nil, nil, fmt.Errorf("reading was stopped: %w", ctx.Err())
	case stdout.room < 0:
		return nil, nil, fmt.Errorf("it is over %d MiB as GeoJSON, which is the limit; export only what is needed",
			maxOutputBytes>>20)
	}
	const mostWarnings = 3
	var warnings []string
	for _, match := range complaint.FindAllStringSubmatch(stderr.text.String(), -1) {
		if match[1] == "ERROR" {
			return nil, nil, Failure(match[2])
		}
		if len(warnings) < mostWarnings && !slices.Contains(warnings, match[2]) {
			warnings = append(warnings, match[2])
		}
	}
	if err != nil {
		first, _, _ := strings.Cut(strings.TrimPrefix(stderr.text.String(), "FAILURE:\n"), "\n")
		return nil, nil, Failure(strings.TrimSpace(first + " " + err.Error()))
	}
	return stdout.text.Bytes(), warnings, nil
}

// A Failure is what ogr2ogr said of input that it could not convert.
type Failure string

func (f Failure) Error() string { return fmt.Sprintf("GDAL says %.200q", string(f)) }

// capped is a buffer that fails once it is full.
type capped struct {
	text bytes.Buffer
	room int
}

func (c *capped) Write(data []byte) (int, error) {
	c.room -= len(data)
	if c.room < 0 {
		return 0, io.ErrShortWrite
	}
	return c.text.Write(data)
}
