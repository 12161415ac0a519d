package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/file/table"
	"simnet/internal/graph/newlinks"
	"simnet/network"
	"simnet/network/netfile"
	"simnet/plan/optimize"
	"simnet/sim"
)

type suggestFlags struct {
	exploreFlags
	candidates string
	maxLinkKm  float64
	top        int
	rank       string
}

func (a *app) suggestCommand() *cobra.Command {
	var f suggestFlags
	cmd := &cobra.Command{
		Use:   "suggest [NETWORK]",
		Short: "Rank new links by the downtime and capacity that they save for each km",
		Long: `Screen the links that could be built, replan the network with each of the most
promising, and confirm the best few on one failure history.`,
		Example: `  simnet suggest --max-link-km 600
  simnet suggest links.csv --candidates offers.csv --scheme shared --rank capacity`,
		Annotations: mainFlags(
			"demands services scheme candidates max-link-km rank top failure-model save-plans format output"),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.suggest(cmd, &f, args) },
	}
	f.add(cmd, optimize.Loss, optimize.Downtime)
	f.plan.addDesign(cmd)
	cmd.Flags().StringVar(&f.candidates, "candidates", "",
		"`file` of the links that could be built (default: every two nodes)")
	cmd.Flags().Float64Var(&f.maxLinkKm, "max-link-km", 0, "weigh only links of at most this many `km`")
	cmd.Flags().IntVar(&f.top, "top", 5, "`number` of links to confirm by simulation")
	addChoice(cmd.Flags(), &f.rank, "rank", "saving to rank by", "downtime", "capacity")
	return cmd
}

func (a *app) suggest(cmd *cobra.Command, f *suggestFlags, args []string) error {
	if f.top < 1 || cmd.Flags().Changed("max-link-km") && !(f.maxLinkKm > 0) {
		return usagef("--top and --max-link-km must be above zero")
	}
	if err := f.checkFiles(append(args, f.candidates), f.output.path); err != nil {
		return err
	}
	o := &f.network.options
	edits := table.Edits{Where: o.Where, Values: o.Values}
	if f.candidates != "" {
		_, others := edits.Split(newlinks.Table)
		o.Where, o.Values = others.Where, others.Values
		f.network.sharesSites = true
	}
	e, err := a.prepare(cmd, &f.exploreFlags, args)
	if err != nil {
		return err
	}
	list, err := a.candidateLinks(f, e.network, edits)
	if err != nil {
		return err
	}
	a.watch(&e.planning)
	opt := optimize.SuggestOptions{
		Options: e.planning, Candidates: list.Links, Fibres: list.Fibres,
		ByCapacity: f.rank == "capacity", Replan: f.top,
	}
	today, ranked, err := optimize.Suggest(cmd.Context(), e.network, opt)
	if err == nil && len(ranked) == 0 && cmd.Context().Err() != nil {
		err = errors.New("interrupted before any candidate was planned, so there is nothing to suggest")
	}
	if err != nil {
		return err
	}
	plans := []sim.NamedPlan{{Name: "no new link", Plan: today}}
	for _, s := range ranked[:min(len(ranked), f.top)] {
		plans = append(plans, sim.NamedPlan{Name: "+ " + s.Link.ID, Plan: s.Plan})
	}
	result, err := a.simulateTogether(cmd.Context(), e, plans)
	if err != nil {
		return err
	}
	screening := report.Screening{RankedBy: f.rank, Candidates: len(list.Links), Lengths: list.Lengths}
	out := report.NewSuggestions(result, ranked, screening)
	for i := range out.Links {
		if out.Links[i].File, err = a.saveInto(f.saveTo, fmt.Sprint("rank-", i+1), ranked[i].Plan); err != nil {
			return err
		}
	}
	return a.print(f.output, out)
}

func (a *app) candidateLinks(f *suggestFlags, n *network.Network, edits table.Edits) (newlinks.List, error) {
	var list newlinks.List
	var err error
	if f.candidates == "" {
		list = newlinks.Between(n)
	} else {
		o := f.network.options
		syntax := netfile.Options{
			LengthUnit: o.LengthUnit, Decimal: o.Decimal, Encoding: o.Encoding, Wavelengths: o.Wavelengths,
			Where: edits.Where, Values: edits.Values, SkipBadRows: o.SkipBadRows, Stdin: a.stdin,
		}
		if list, err = newlinks.Read(n, f.candidates, syntax); err != nil {
			return list, err
		}
	}
	a.warnAll(list.Remarks)
	if list.Guessed {
		a.warn("not every node has coordinates, so a new link is taken to be as long as the shortest route between " +
			"its ends; give real lengths with --candidates FILE")
	}
	if slices.ContainsFunc(n.Groups, func(g network.Group) bool { return g.Outline != nil }) {
		a.warn("a new link has no drawn route, so it is taken to share no duct, " +
			"and to meet a hazard only where that holds one of its ends")
	}
	if f.maxLinkKm > 0 {
		list.Links = slices.DeleteFunc(list.Links, func(link network.Link) bool { return link.Km > f.maxLinkKm })
	}
	if len(list.Links) == 0 {
		return list, errors.New("there is no candidate link; raise --max-link-km, or list some in --candidates FILE")
	}
	return list, nil
}
