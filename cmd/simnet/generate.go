package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/generate"
	"simnet/cmd/simnet/internal/netinfo"
	"simnet/internal/file/atomicfile"
	"simnet/network/netfile"
)

func (a *app) generateCommand() *cobra.Command {
	var (
		p      = generate.Defaults()
		output outputFlags
		folder string
		seed   uint64
		force  bool
	)
	cmd := &cobra.Command{
		Use:   "generate -o FOLDER",
		Short: "Draw a random two-node-connected network with uniform random demands",
		Long: `Draw a random two-node-connected network with uniform random demands, as in
sections 5.1 and 5.2 of Schupke and Prinz, write it as CSV files and describe it.

Two nodes l km apart are linked with probability beta × exp(-l / (alpha × L)),
where L is the longest distance between nodes, within the bounds on degrees.`,
		Example: `  simnet generate -o random
  simnet generate --min-links 20 --max-links 26 --wavelengths 32 --seed 7 -o seven
  simnet generate --nodes 40 --alpha 0.08 --units 600 -o large`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if folder == "" || strings.EqualFold(filepath.Ext(folder), ".csv") {
				return usagef("name the folder for the network's files, as in -o random")
			}
			if tables, _ := os.ReadDir(folder); len(tables) > 0 && !force {
				return fmt.Errorf("%s is not empty; name another folder, or add --force to replace the network in it",
					folder)
			}
			if err := atomicfile.ProbeFolder(folder); err != nil {
				return err
			}
			a.progress.begin("drawing a network")
			n, err := generate.Network(cmd.Context(), p, seed)
			if bad, ok := errors.AsType[*generate.ParamError](err); ok {
				return usagef("--%s %s", strings.ReplaceAll(bad.Key, "_", "-"), bad.Reason)
			} else if err != nil {
				return err
			}
			reading := &netfile.Reading{Network: n, Format: "generated", Lengths: "straight lines"}
			if err := a.writeTables(folder, reading); err != nil {
				return err
			}
			return a.print(output, netinfo.Describe(reading))
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&folder, "output", "o", "", "write the network into this `folder`")
	flags.BoolVar(&force, "force", false, "replace a network that is in the folder")
	flags.Uint64Var(&seed, "seed", 1, "`number` that fixes every random choice")
	flags.IntVar(&p.Nodes, "nodes", p.Nodes, "`number` of nodes")
	flags.Float64Var(&p.WidthKm, "width-km", p.WidthKm, "width of the area, in `km`")
	flags.Float64Var(&p.HeightKm, "height-km", p.HeightKm, "height of the area, in `km`")
	flags.Float64Var(&p.Gamma, "gamma", p.Gamma, "how far apart nodes must be")
	flags.Float64Var(&p.Alpha, "alpha", p.Alpha, "how far links reach")
	flags.Float64Var(&p.Beta, "beta", p.Beta, "how likely links are")
	flags.IntVar(&p.MinDegree, "min-degree", p.MinDegree, "fewest `links` at a node")
	flags.IntVar(&p.MaxDegree, "max-degree", p.MaxDegree, "most `links` at a node")
	flags.IntVar(&p.MinLinks, "min-links", 0, "draw again if there are fewer `links`")
	flags.IntVar(&p.MaxLinks, "max-links", 0, "draw again if there are more `links`")
	flags.IntVar(&p.Units, "units", p.Units, "`number` of connections, between random nodes")
	flags.IntVar(&p.Wavelengths, "wavelengths", 0, "`channels` on each link (default: no limit)")
	output.addFormat(cmd)
	return cmd
}
