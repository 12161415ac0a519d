package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/maplayer"
	"simnet/internal/file/atomicfile"
	"simnet/internal/graph/geo"
	"simnet/internal/text/plural"
	"simnet/network"
	"simnet/plan"
	"simnet/sim"
)

// A geojsonFlag names the file for a map of the result, or is empty.
type geojsonFlag string

func (f *geojsonFlag) String() string { return string(*f) }
func (f *geojsonFlag) Type() string   { return "file" }

func (f *geojsonFlag) Set(path string) error {
	if path == "" || strings.HasPrefix(path, "-") {
		return errors.New("give the path of a file to write")
	}
	*f = geojsonFlag(path)
	return nil
}

// add adds the flag. What continues "also write ...".
func (f *geojsonFlag) add(cmd *cobra.Command, what string) {
	cmd.Flags().Var(f, "geojson", "also write "+what+" to this `file`, for QGIS or Google Earth")
}

// check fails, before the work, if the network cannot be put on a map.
func (f geojsonFlag) check(n *network.Network) error {
	if f != "" && !n.Geographic {
		return errors.New("--geojson needs the sites' longitudes and latitudes, and the network has none; " +
			"give them in nodes.csv, or add a map with --map")
	}
	return nil
}

func (a *app) writeGeoJSON(f geojsonFlag, n *network.Network, write func(io.Writer) error) error {
	if err := f.check(n); err != nil || f == "" {
		return err
	}
	var unplaced []string
	for e, link := range n.Links {
		if geo.CourseOf(n, e) == nil {
			unplaced = append(unplaced, link.ID)
		}
	}
	if len(unplaced) > 0 {
		a.warn(fmt.Sprintf("%s has no line for %s, such as %s, as an end has no position",
			f, plural.Count(len(unplaced), "link"), unplaced[0]))
	}
	a.progress.begin("writing " + string(f))
	return atomicfile.Write(string(f), write)
}

func (a *app) writePlanMap(f geojsonFlag, p *plan.Plan) error {
	return a.writeGeoJSON(f, p.Network, func(w io.Writer) error { return maplayer.WritePlan(w, p) })
}

func (a *app) writeResultMap(f geojsonFlag, result *sim.Result) error {
	n := result.Plans[0].Plan.Network
	return a.writeGeoJSON(f, n, func(w io.Writer) error { return maplayer.WriteResult(w, result) })
}
