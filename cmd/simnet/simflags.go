package main

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"simnet/internal/atomicfile"
	"simnet/internal/eventlog"
	"simnet/internal/report"
	"simnet/reliability"
	"simnet/sim"
)

// defaultTop keeps a text report on one screen.
const defaultTop = 3

// simFlags are what run and compare have in common, once they have their plans.
type simFlags struct {
	failures failureFlags
	recovery recoveryFlags
	output   outputFlags
	html     htmlFlags

	years                      float64
	seed                       uint64
	jobs, top                  int
	confidence, precision, sla shareValue
	slaPeriod                  sim.Period
	rare                       bool
	events                     string
}

func (f *simFlags) add(cmd *cobra.Command) {
	f.confidence = sim.DefaultConfidence
	flags := cmd.Flags()
	flags.Float64Var(&f.years, "years", sim.DefaultYears, "`years` to simulate; with --precision, the most")
	flags.Uint64Var(&f.seed, "seed", 1, "`number` that fixes the failure history and the planner's choices")
	flags.IntVar(&f.jobs, "jobs", 0, "`cores` to use; the result is the same for any (default: all)")
	flags.Var(&f.confidence, "confidence", "level of the intervals")
	flags.Var(&f.precision, "precision", "run until the downtime is known this closely, such as 1%")
	flags.BoolVar(&f.rare, "rare", false, "draw overlapping cuts directly: far tighter means for plans that seldom fail")
	flags.Var(&f.sla, "sla", "give each demand's risk of breaching this availability, such as 99.999%")
	addChoice(cmd, &f.slaPeriod, "sla-period", "time over which the SLA is settled", sim.Year, sim.Month)
	flags.StringVar(&f.events, "events", "", "write every cut and repair to this `file`, for 'simnet trace'")
	flags.Lookup("precision").DefValue, flags.Lookup("sla").DefValue = "0", "0" // no default to show
	f.failures.add(cmd)
	f.recovery.add(cmd)
	f.output.add(cmd)
	f.html.add(cmd)
}

// options checks the flags, so that a wrong call fails before any planning.
func (f *simFlags) options(cmd *cobra.Command) (sim.Options, error) {
	model, err := f.failures.model(cmd)
	if err != nil {
		return sim.Options{}, err
	}
	opt := sim.Options{
		Years: f.years, Seed: f.seed, Jobs: f.jobs, Model: model, Recovery: f.recovery.rules(),
		Confidence: float64(f.confidence), Precision: float64(f.precision), Rare: f.rare, Detail: f.html.wanted(),
	}
	if err := cmp.Or(aboveZero(cmd, "years", "confidence", "precision", "sla"), f.html.check(cmd)); err != nil {
		return opt, err
	}
	if f.precision > 0 && !cmd.Flags().Changed("years") {
		opt.Years = 0
	}
	if f.sla > 0 {
		opt.SLA = &sim.SLA{Availability: float64(f.sla), Period: f.slaPeriod}
	} else if err := refuseFlags(cmd.Flags(), "needs --sla, such as --sla 99.999%", "sla-period"); err != nil {
		return opt, err
	}
	if f.events != "" {
		opt.Events = func(sim.Event) error { return nil } // until the file is open
	}
	if err := opt.Validate(); err != nil {
		return opt, usageError{err}
	}
	return opt, nil
}

// aboveZero refuses a zero for flags whose options would take it to mean their default.
func aboveZero(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		flag := cmd.Flags().Lookup(name)
		if flag.Changed && slices.Contains([]string{"0", "-0"}, strings.TrimSuffix(flag.Value.String(), "%")) {
			return usagef("--%s must be above zero", name)
		}
	}
	return nil
}

// checkOutputs fails before the work if a file could not be written, or is read or written twice.
func checkOutputs(inputs []string, outputs ...string) error {
	for i, output := range outputs {
		info, err := os.Stat(output)
		if output == "" || err == nil && !info.Mode().IsRegular() {
			continue
		}
		for _, other := range slices.Concat(inputs, outputs[:i]) {
			otherInfo, _ := os.Stat(other)
			if filepath.Clean(other) == filepath.Clean(output) || os.SameFile(info, otherInfo) {
				return usagef("writing %s would overwrite another file of this call; choose another name", output)
			}
		}
	}
	return probe(outputs...)
}

// simulate runs the plans and prints the report.
func (a *app) simulate(cmd *cobra.Command, f *simFlags, opt sim.Options, plans []sim.NamedPlan) error {
	a.warnOfOwnRates(cmd, plans[0].Plan.Network)
	bar := a.newProgress()
	opt.Progress = func(done float64) { bar.show("simulating", done) }
	var result *sim.Result
	run := func() (err error) {
		result, err = sim.Run(cmd.Context(), plans, opt)
		bar.clear()
		return err
	}
	var err error
	if f.events == "" {
		err = run()
	} else {
		err = atomicfile.Write(f.events, func(w io.Writer) error {
			rows, err := eventRows(opt.Model, plans[0])
			if err != nil {
				return err
			}
			log := eventlog.NewWriter(w)
			opt.Events = func(e sim.Event) error { return log.Write(logRow(rows, e)) }
			if err := run(); err != nil {
				return err
			}
			return log.Flush()
		})
	}
	if err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		a.warn(warning)
	}
	return cmp.Or(a.print(f.output, report.Simulation{Result: result, Top: f.top}), a.writeHTML(f.html, result))
}

// eventRows names each source as a log does.
func eventRows(m reliability.Model, p sim.NamedPlan) ([]eventlog.Event, error) {
	n := p.Plan.Network
	sources, err := m.Sources(n)
	rows := make([]eventlog.Event, len(sources))
	for i, s := range sources {
		rows[i] = eventlog.Event{Kind: eventlog.Kind(s.Kind), Name: s.Name}
		if s.Kind == reliability.GroupSource && i >= len(n.Links)+len(n.Groups) {
			for _, e := range s.Links {
				rows[i].Links = append(rows[i].Links, n.Links[e].ID)
			}
		}
	}
	return rows, err
}

func logRow(rows []eventlog.Event, e sim.Event) eventlog.Event {
	if e.Kind == sim.Restart {
		return eventlog.Event{Hours: e.Hours, Action: eventlog.Reset}
	}
	row := rows[e.Source]
	row.Hours, row.Action = e.Hours, eventlog.Cut
	if e.Kind == sim.Repair {
		row.Action = eventlog.Repair
	}
	return row
}

// addTop adds the flag for the length of a text report's rankings.
func addTop(cmd *cobra.Command, top *int) {
	cmd.Flags().IntVar(top, "top", defaultTop, "`rows` in each ranking of the text report; JSON and CSV have all")
}

func checkTop(cmd *cobra.Command, top int, o outputFlags) error {
	if top < 0 {
		return usagef("--top must not be negative")
	}
	if o.format != formatText {
		return refuseFlags(cmd.Flags(), "is for the text report; JSON and CSV list everything", "top")
	}
	return nil
}

// planName calls a plan after its file.
func planName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return cmp.Or(strings.TrimSuffix(filepath.Base(path), ".json"), path)
}
