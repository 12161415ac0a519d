package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/maplayer"
	"simnet/cmd/simnet/internal/netinfo"
	"simnet/internal/file/atomicfile"
	"simnet/network/netfile"
)

func (a *app) infoCommand() *cobra.Command {
	var (
		source  networkFlags
		output  outputFlags
		folder  string
		geojson geojsonFlag
	)
	cmd := &cobra.Command{
		Use:   "info [NETWORK | PLAN]",
		Short: "Describe a network: its size, lengths, traffic and weak spots",
		Long: `Describe a network: its size, lengths, traffic, bridges and two-link cuts.

NETWORK is a file, a folder that holds links.csv, or - for standard input. The
format is told from the content: SNDlib, GraphML, GML, NetworkX node-link JSON,
Net2Plan, GNPy, a map (KML, KMZ, GeoJSON, OFDS), or a table as text or xlsx.
A network that lacks lengths or traffic is still described, with the flags that
would let you plan it.

It also shows which column it took for what. Correct that with --column.`,
		Example: `  simnet info
  simnet info links.csv --demands demands.csv
  simnet info plant.xlsx --services circuits.csv --column 'km=Route length'
  simnet info polska.txt --unit 100 --format json
  simnet info Abilene.graphml --uniform-demand 1 -o abilene`,
		Annotations: mainFlags("demands services as-built uniform-demand unit column sheet map geojson format output"),
		Args:        cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if slices.Contains([]string{".csv", ".json", ".txt", ".xlsx"}, strings.ToLower(filepath.Ext(folder))) {
				return usagef("-o writes several files, so it takes a folder, as in -o network; " +
					"to save the description, redirect it with >")
			}
			if err := checkOutputs(append(source.inputs(), args...), string(geojson)); err != nil {
				return err
			}
			if folder != "" {
				if err := atomicfile.ProbeFolder(folder); err != nil {
					return fmt.Errorf("-o: %w", err)
				}
			}
			reading, err := a.readForInfo(cmd, &source, cmp.Or(args...))
			if err != nil {
				return err
			}
			if reading.Unfit != nil {
				a.notef("warning: the network cannot be planned as it is:\n%v", reading.Unfit)
			}
			if folder != "" {
				if err := a.writeTables(folder, reading); err != nil {
					return err
				}
			}
			writeMap := func(w io.Writer) error { return maplayer.WriteNetwork(w, reading.Network) }
			if err := a.writeGeoJSON(geojson, reading.Network, writeMap); err != nil {
				return err
			}
			return a.print(output, netinfo.Describe(reading))
		},
	}
	source.add(cmd)
	cmd.Flags().BoolVar(&source.options.AsBuilt, "as-built", false,
		"demand every service's route; read Net2Plan's routes")
	output.addFormat(cmd)
	geojson.add(cmd, "the links")
	cmd.Flags().StringVarP(&folder, "output", "o", "", "write the network into this `folder` as CSV files")
	return cmd
}

func (a *app) readForInfo(cmd *cobra.Command, source *networkFlags, path string) (*netfile.Reading, error) {
	isPlan, path, err := a.sniff(path)
	if err != nil {
		return nil, err
	}
	if !isPlan {
		return a.inspectNetwork(cmd, source, path)
	}
	idle := append(networkFlagNames(cmd), "as-built")
	if err := refuseFlags(cmd.Flags(), "cannot change the network of a plan; leave it out", idle...); err != nil {
		return nil, err
	}
	p, err := a.loadPlan(cmd.Context(), path)
	if err != nil {
		return nil, err
	}
	return &netfile.Reading{Network: p.Network, Format: "plan", Lengths: "as planned"}, nil
}
