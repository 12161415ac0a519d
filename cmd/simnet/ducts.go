package main

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/file/atomicfile"
	"simnet/internal/file/gzipfile"
	"simnet/internal/text/safetext"
	"simnet/network/ducts"
	"simnet/network/netfile"
)

type ductsFlags struct {
	source  networkFlags
	output  outputFlags
	geojson geojsonFlag
	within  distanceValue
	minKm   float64
	groups  string
}

func (a *app) ductsCommand() *cobra.Command {
	f := ductsFlags{within: 0.1}
	cmd := &cobra.Command{
		Use:   "ducts NETWORK",
		Short: "Find where links share a duct or trench, and make those risk groups (SRLGs)",
		Long: `Search the drawn routes for stretches where links run together. One cut there
takes all of them. Links that only cross, or meet at a site, share no duct.

-o FOLDER writes the network with each duct as a risk group, for every other
command to read. -o FILE.toml writes only the groups, for --failure-model, and
-o FILE.csv writes them as a groups.csv.`,
		Example: `  simnet ducts routes.kmz
  simnet ducts network.ofds.json --within 50m --min-km 1 --uniform-demand 1 -o network
  simnet ducts operator --map routes.kml -o ducts.toml`,
		Annotations: mainFlags("map within min-km snap geojson format output"),
		Args:        cobra.ExactArgs(1),
		RunE:        func(cmd *cobra.Command, args []string) error { return a.ducts(cmd, &f, args[0]) },
	}
	f.source.add(cmd)
	f.output.addFormat(cmd)
	f.geojson.add(cmd, "the ducts")
	cmd.Flags().Var(&f.within, "within", "links this close to each other run together")
	cmd.Flags().Float64Var(&f.minKm, "min-km", 5, "least `km` that two links must share")
	cmd.Flags().StringVarP(&f.groups, "output", "o", "",
		"write the ducts as risk groups to this `folder`, or .toml or .csv file")
	return cmd
}

func (f *ductsFlags) options() ducts.Options {
	return ducts.Options{WithinKm: float64(f.within), MinKm: f.minKm, Sensitivity: true}
}

func (f *ductsFlags) check(path string) error {
	if err := f.options().Validate(); err != nil {
		return usageError{err}
	}
	if gzipfile.Named(f.groups) {
		return usagef("other commands could not read the groups from a compressed file; name it without .gz")
	}
	inputs := append(f.source.inputs(), path)
	switch strings.ToLower(filepath.Ext(f.groups)) {
	case ".toml", ".csv":
		return checkOutputs(inputs, f.groups, string(f.geojson))
	case ".json", ".geojson", ".txt", ".xlsx", ".kml", ".kmz":
		return usagef("-o takes a folder, or a .toml or .csv file; " +
			"use --geojson for a map of the ducts, and > to save the list")
	}
	if f.groups != "" {
		if err := atomicfile.ProbeFolder(f.groups); err != nil {
			return err
		}
	}
	return checkOutputs(inputs, string(f.geojson))
}

func (a *app) ducts(cmd *cobra.Command, f *ductsFlags, path string) error {
	if err := f.check(path); err != nil {
		return err
	}
	reading, err := a.readForInfo(cmd, &f.source, path)
	if err != nil {
		return err
	}
	n := reading.Network
	if n.Courses == nil {
		return errors.New("no link has a drawn route; give a map in KML, KMZ, GeoJSON or OFDS, " +
			"or add one to this network with --map FILE")
	}
	a.progress.begin("finding ducts")
	found, err := ducts.Find(cmd.Context(), n, f.options())
	if err != nil {
		return err
	}
	n.Groups = found.Groups
	a.warnAll(found.Warnings)
	for _, duct := range found.Ducts {
		if duct.Stated {
			a.notef("the network already gives %s a shared_km, which is kept", safetext.Line(duct.Name))
		}
	}
	out := report.NewDucts(n, found, f.options())
	if out.Next, err = a.writeDucts(f.groups, reading, found, out); err != nil {
		return err
	}
	return cmp.Or(a.writeGeoJSON(f.geojson, n, out.WriteGeoJSON), a.print(f.output, out))
}

// writeDucts writes the risk groups in the form that the path asks for, and says how to use them.
func (a *app) writeDucts(
	path string, reading *netfile.Reading, found *ducts.Result, out *report.Ducts,
) (next string, err error) {
	word := safetext.ShellWord(path)
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case path == "" && len(found.Ducts) == 0:
		return "", nil
	case path == "":
		return "To plan and simulate with them, write them out with -o FOLDER.", nil
	case extension == ".toml":
		return "To count them, add --failure-model " + word + " to other commands.",
			atomicfile.Write(path, found.WriteModel)
	case extension == ".csv":
		return "To count them, put " + word + " beside the network's links.csv as groups.csv.",
			atomicfile.Write(path, out.WriteCSV)
	}
	return "To count them, give other commands the folder " + word + " as the network.", a.writeTables(path, reading)
}
