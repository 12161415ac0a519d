package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"simnet/internal/planname"
	"simnet/internal/text/plural"
	"simnet/internal/walk"
	"simnet/plan"
)

// shownGaps is how many gaps the text lists, and how many demands of each.
const shownGaps = 10

// A Check is the result of 'simnet check'.
type Check struct {
	Valid  bool        `json:"valid"`
	Scheme plan.Scheme `json:"scheme"`
	Design plan.Design `json:"design"`
	plan.Summary
	Demands  int `json:"demands"`
	Units    int `json:"units"`
	Routes   int `json:"routes"`
	Failures int `json:"single_failures"`
	Pairs    int `json:"dual_failures"`
	Clients  int `json:"clients,omitempty"`
	// Gaps lists the single failures that lose units all the same.
	Gaps []Gap `json:"single_failure_losses"`

	// protectedGaps leaves out the unprotected units, which are lost as a matter of course.
	protectedGaps []Gap
}

// A Gap is a single failure that no plan survives, or that this one admits to not surviving.
type Gap struct {
	Failure string   `json:"failure"`
	Units   int      `json:"units"`
	Demands []string `json:"demands"`
}

// NewCheck describes a checked plan.
func NewCheck(p *plan.Plan) *Check {
	n := p.Network
	failures := n.Failures()
	r := &Check{
		Valid: true, Scheme: planname.Of(p), Design: p.Design, Summary: p.Summarize(),
		Demands: len(n.Demands), Units: n.Units(), Routes: len(p.Routes), Clients: len(p.Clients),
		Failures: len(failures), Pairs: len(failures) * (len(failures) - 1), Gaps: []Gap{},
	}
	walker := walk.New(p.NewEngine(plan.Recovery{}), func(f int) []int { return failures[f].Links })
	for f, state := range walker.Each(len(failures)) {
		if state.Lost() == 0 {
			continue
		}
		gap := Gap{Failure: failures[f].Name, Units: state.Lost()}
		protected := Gap{Failure: gap.Failure}
		for _, loss := range state.Losses() {
			gap.Demands = append(gap.Demands, n.DemandName(loss.Demand))
			if p.SchemeOf(loss.Demand).Traits().Recovers() {
				protected.Units += loss.Units
				protected.Demands = append(protected.Demands, n.DemandName(loss.Demand))
			}
		}
		slices.Sort(protected.Demands)
		if protected.Units > 0 {
			r.protectedGaps = append(r.protectedGaps, protected)
		}
		slices.Sort(gap.Demands)
		r.Gaps = append(r.Gaps, gap)
	}
	return r
}

// WriteText writes the report for a reader.
func (r *Check) WriteText(w io.Writer) error {
	var p page
	if r.Design == plan.AsBuilt {
		p.linef("The plan is valid: the services as built.")
	} else {
		p.linef("The plan is valid: scheme %s, %s design.", r.Scheme, r.Design)
	}
	p.blank()
	traffic := fmt.Sprintf("demands %d, units %d", r.Demands, r.Units)
	if r.HighestSlot == 0 { // or else each unit is a route
		traffic += fmt.Sprintf(", routes %d", r.Routes)
	}
	figures := [][]string{
		{"Traffic", traffic},
		{"Capacity", fmt.Sprintf("%d %s (%d working, %d spare), cost %.10g",
			r.Capacity, CapacityUnit(r.Summary), r.WorkingCapacity, r.Capacity-r.WorkingCapacity, r.Cost)},
		{"Single failures", fmt.Sprintf("%d of %d lose nothing", r.Failures-len(r.Gaps), r.Failures)},
		{"Dual failures", fmt.Sprintf("loss %d over %d ordered pairs, R2 %s", r.Loss, r.Pairs, checkedR2(r.R2))},
	}
	if brief := lightInBrief(r.Summary); brief != "" {
		figures = slices.Insert(figures, 2, []string{"Spectrum", brief})
	}
	if r.Clients > 0 {
		clients := Count(r.Clients) + ", on chains that fit; 'simnet audit' tests them against failures"
		figures = append(figures, []string{"Clients", clients})
	}
	p.table(figures)
	if len(r.protectedGaps) > 0 {
		rows := [][]string{{"No diverse path", "Units lost", "Demands"}}
		for _, gap := range r.protectedGaps[:min(len(r.protectedGaps), shownGaps)] {
			rows = append(rows, []string{gap.Failure, strconv.Itoa(gap.Units), plural.Some(gap.Demands, shownGaps)})
		}
		p.blank()
		p.table(rows, 0, 2)
		if more := len(r.protectedGaps) - shownGaps; more > 0 {
			p.linef("and %d more; --format json lists all", more)
		}
	}
	return p.writeTo(w)
}

// checkedR2 has four decimals, or as many more as keep a plan with a loss from showing 100%.
func checkedR2(r2 float64) string {
	if r2 < 1 && r2 > 1-1e-6 {
		return R2(r2)
	}
	return fmt.Sprintf("%.4f%%", 100*r2)
}

// WriteCSV writes the figures as one row.
func (r *Check) WriteCSV(w io.Writer) error {
	whole, decimal := strconv.Itoa, func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	rows := withLight([][]string{
		{
			"valid", "scheme", "design", "loss", "r2", "capacity", "working_capacity", "cost",
			"demands", "units", "routes", "single_failures", "dual_failures", "single_failures_with_loss",
		},
		{
			strconv.FormatBool(r.Valid), string(r.Scheme), string(r.Design), whole(r.Loss), decimal(r.R2),
			whole(r.Capacity), whole(r.WorkingCapacity), decimal(r.Cost),
			whole(r.Demands), whole(r.Units), whole(r.Routes), whole(r.Failures), whole(r.Pairs), whole(len(r.Gaps)),
		},
	}, r.Summary)
	if r.Clients > 0 {
		rows[0], rows[1] = append(rows[0], "clients"), append(rows[1], whole(r.Clients))
	}
	return csv.NewWriter(w).WriteAll(rows)
}
