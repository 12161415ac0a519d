package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/file/gzipfile"
	"simnet/internal/text/plural"
	"simnet/plan/workorder"
)

const formatXLSX format = "xlsx"

func (a *app) routesCommand() *cobra.Command {
	var source planSource
	var output outputFlags
	var linksOnly, sitesOnly, fillOnly, chainsOnly, srlg bool
	var gnpy gnpyFlags
	cmd := &cobra.Command{
		Use:   "routes (PLAN | NETWORK)",
		Short: "List the paths to provision, and each link's channels",
		Long: `Write the work order for a plan: each service's route and backup by name, with
their km, and each link's working, spare and installed channels. The CSV is a
services table that --services reads back. A workbook has both tables.

Without conversion it also has each lightpath's channel, mode and regenerators,
and each site's equipment. --format gnpy writes path requests for GNPy.

With clients it also has their chains, and how full each service is. --srlg gives
each service's risks as numbers for routers.`,
		Example: `  simnet routes plan.json
  simnet routes plan.json -o services.csv
  simnet routes plan.json --links --format csv
  simnet routes plan.json -o order.xlsx
  simnet routes plan.json --chains -o clients.csv
  simnet routes plan.json --srlg
  simnet routes plan.json --format gnpy -o requests.json`,
		Annotations: mainFlags("services as-built redesign demands scheme max-path-km links srlg format output"),
		Args:        cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			named := format(strings.ToLower(strings.TrimPrefix(filepath.Ext(gzipfile.PlainName(output.path)), ".")))
			flags := cmd.Flags()
			isOpen := !flags.Changed("format") || isTyped(flags, "output") && !isTyped(flags, "format")
			if isOpen && (named == formatXLSX || named == formatCSV || named == formatJSON) {
				output.format = named
			}
			switch {
			case output.format == formatXLSX && output.path == "":
				return usagef("a workbook needs a file; add -o order.xlsx")
			case linksOnly && (output.format == formatXLSX || output.format == formatJSON):
				return usagef("--links is for text and CSV; %s has both tables", output.format)
			case sitesOnly && (linksOnly || output.format != formatText && output.format != formatCSV):
				return usagef("--sites chooses the one table of text or CSV; leave out --links and any other format")
			}
			if srlg {
				source.alsoUsed = []string{"failure-model"}
			}
			if err := checkOneTable(cmd, output.format); err != nil {
				return err
			}
			if err := cmp.Or(gnpy.check(cmd, output.format), source.checkFiles(args, output.path)); err != nil {
				return err
			}
			p, err := a.loadSubject(cmd, &source, args[0])
			if err != nil {
				return err
			}
			if output.format == formatGNPy {
				return a.writeRequests(cmd, gnpy, p.Plan, output.path)
			}
			if sitesOnly && p.Plan.Light == nil {
				return usagef("--sites counts transponders and regenerators; plan the network with --transparent")
			}
			routes := report.Routes{
				Order:     workorder.Of(p.Plan),
				LinksOnly: linksOnly, SitesOnly: sitesOnly, FillOnly: fillOnly, ChainsOnly: chainsOnly,
			}
			if err := a.checkClientTables(routes, output.format); err != nil {
				return err
			}
			if srlg {
				routes.Risks, err = workorder.SRLGs(p.Plan, p.model)
				if err != nil {
					return err
				}
			}
			if output.format == formatXLSX {
				return a.write(output.path, routes.WriteXLSX)
			}
			return a.print(output, routes)
		},
	}
	addChoice(cmd.Flags(), &output.format, "format", "form of the result, unless the file's name says",
		formatText, formatJSON, formatCSV, formatXLSX, formatGNPy)
	cmd.Flags().StringVarP(&output.path, "output", "o", "",
		"write the result to this `file` instead of standard output")
	cmd.Flags().BoolVar(&linksOnly, "links", false, "only the table of the links' channels")
	cmd.Flags().BoolVar(&sitesOnly, "sites", false, "only the table of the sites' transponders and regenerators")
	cmd.Flags().BoolVar(&fillOnly, "fill", false, "only the table of how full the clients make each service")
	cmd.Flags().BoolVar(&chainsOnly, "chains", false, "only the clients' chains; --clients reads the CSV back")
	cmd.Flags().BoolVar(&srlg, "srlg", false, "each service's risks, as numbers for routers")
	gnpy.add(cmd)
	source.add(cmd)
	return cmd
}

// checkOneTable refuses two choices of a table, and a choice that the format cannot honour.
func checkOneTable(cmd *cobra.Command, as format) error {
	chosen := slices.DeleteFunc([]string{"links", "sites", "fill", "chains", "srlg"}, func(name string) bool {
		return cmd.Flags().Lookup(name).Value.String() != "true"
	})
	switch {
	case len(chosen) > 1:
		return usagef("--%s and --%s each choose a table; leave one out", chosen[0], chosen[1])
	case slices.Contains(chosen, "srlg") && as == formatGNPy:
		return usagef("--srlg is not for GNPy, which takes the lightpaths; choose another format")
	case (slices.Contains(chosen, "fill") || slices.Contains(chosen, "chains")) && as != formatText && as != formatCSV:
		return usagef("--%s chooses the one table of text or CSV; leave it out for %s", chosen[0], as)
	}
	return nil
}

func (a *app) checkClientTables(r report.Routes, as format) error {
	if r.Clients == nil && (r.FillOnly || r.ChainsOnly) {
		return usagef("--fill and --chains are for a plan with clients; give the network and --clients")
	}
	split := r.SplitCarriers()
	if split == nil {
		return nil
	}
	const named = 5
	why := "clients ride on " + plural.Some(split, named) + ", which the work order splits over several routes"
	if r.ChainsOnly && as == formatCSV {
		return fmt.Errorf("%s, so their table would not read back; give each such service a route, "+
			"or keep the plan file, or use --format json", why)
	}
	if as == formatXLSX {
		a.warn(why + "; the sheet Clients names each as a whole, and does not read back")
	}
	return nil
}
