package report

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"simnet/cmd/simnet/internal/chart"
	"simnet/cmd/simnet/internal/digits"
	"simnet/internal/planname"
	"simnet/internal/text/plural"
	"simnet/plan"
	"simnet/reliability"
)

// An Analysis is the report of analyze.
type Analysis struct {
	Name   string      `json:"name"`
	Scheme plan.Scheme `json:"scheme"`
	Design plan.Design `json:"design"`
	plan.Summary
	Origin plan.Origin `json:"origin"`
	*reliability.Analysis
	// Top is how many of the worst demands the text lists.
	Top int `json:"-"`
}

// NewAnalysis joins a plan's analysis and its description.
func NewAnalysis(name string, p *plan.Plan, a *reliability.Analysis, top int) Analysis {
	return Analysis{name, planname.Of(p), p.Design, p.Summarize(), p.Origin, a, top}
}

// Chart is the tornado plot of the sensitivities.
func (a Analysis) Chart() chart.Chart { return Tornado(a.Sensitivities, a.DowntimeMinutes.Lo) }

// WriteText writes the report for a terminal, the answer first.
func (a Analysis) WriteText(w io.Writer) error {
	var p page
	if a.ClientTotals != nil {
		p.clientHeadline(len(a.Clients), Bounds(a.ClientTotals.DowntimeMinutes), nil, verdictsOf(a.Clients))
		p.sampled(a.ClientTotals.Sampled)
		p.sampledVerdicts(a.Clients)
	}
	a.headline(&p)
	if a.ClientTotals != nil {
		clients := a.clients()
		clients.serviceTables(&p)
		clients.worstDemands(&p)
	}
	a.serviceTables(&p)
	a.splits(&p)
	a.worstDemands(&p)
	p.sensitivities(a.Sensitivities, a.DowntimeMinutes.Lo, a.Rough)

	if a.Interrupted {
		p.linef("Interrupted: the bounds hold, but are wider than they would have been.")
	}
	if t := a.ClientTotals; t != nil {
		p.linef("For the clients, %s", statesReplayed(t.States, t.Depth))
	}
	replayed := statesReplayed(a.States, a.Depth)
	if a.LeftOutHours > 0 {
		replayed += "; " + Number(60*a.LeftOutHours, 2) + " min a year left out"
	}
	p.linef("%s", replayed)
	if a.Sampled != nil {
		p.linef("The estimate adds a sample of %s of those states, seed %d", Count(a.Sampled.States), a.Sampled.Seed)
	}
	p.linef("%s", modelInBrief(a.Model))
	return p.writeTo(w)
}

func statesReplayed(states, depth int) string {
	text := Count(states) + " states replayed"
	if depth > 0 {
		text += ", complete to " + plural.Count(depth, "failure")
	}
	return text
}

func (a Analysis) headline(p *page) {
	least := reliability.Exactly(a.Availability.Lo)
	decimals := digits.Decimals(max(100*(1-least.Mean), 1e-12), 3)
	var kinds []reliability.Category
	for _, part := range a.ByKind {
		kinds = append(kinds, part.Kind)
	}
	p.downtime(Bounds(a.DowntimeMinutes), a.AnyUnit, a.Clients != nil)
	p.sampled(a.Sampled)
	if a.Uncertainty != nil {
		p.linef("Wider range   %s", RangeInBrief(a.Uncertainty.DowntimeMinutes))
	}
	availability := digits.Plain(digits.Round(100*least.Mean, decimals, math.Floor), decimals)
	p.linef("Availability  at least %s%% (%s)", availability, Nines(least))
	p.linef("Counted       %s", Counted(kinds))
	p.whyOut(a.reasons())
	if a.ByCause != nil && a.DowntimeMinutes.Lo > 0 && a.DowntimeMinutes.Hi > 1.05*a.DowntimeMinutes.Lo {
		p.linef("              of the lower bound; the rest may have other causes")
	}
	if verdicts := verdictsOf(a.Demands); verdicts != "" {
		p.linef("SLAs          %s, by long-run availability", verdicts)
		p.sampledVerdicts(a.Demands)
	}
	minutes, most := a.DowntimeMinutes.Lo, a.DowntimeMinutes.Hi
	if a.Sampled != nil {
		minutes, most = a.Sampled.DowntimeMinutes.Lo, a.Sampled.DowntimeMinutes.Hi
	}
	if most > 1.05*minutes && minutes < 1.25*a.FloorMinutes.Hi {
		minutes = 0 // the bounds do not show whether the plan is at the floor
	}
	p.linef("Floor         %s", FloorInBrief(a.FloorMinutes, minutes))
	dual := Bounds(a.DualOutageHours)
	if strings.Contains(dual, " to ") { // two long bounds would not fit the line
		dual = roughly(a.DualOutageHours)
	}
	p.linef("Dual outages  %s hours a year (two links down, a connection out)", dual)
	p.linef("Plan          %s", planInBrief(a.Scheme, a.Origin, a.Design, a.Summary))
	p.spectrum("Spectrum      ", a.Summary)
	p.blank()
}

func (p *page) sampled(s *reliability.Sampled) {
	if s != nil {
		p.linef("Estimate      %s by sampling, with %s confidence; not proven",
			Estimate(s.DowntimeMinutes), Percent(s.Confidence))
	}
}

// splits adds the downtime by kind, if there are several, and by the links that are down.
func (a Analysis) splits(p *page) {
	byLinks := grid{
		{"Links down", "Hours a year", "Downtime, min a year"}, {"0", Number(a.LinksDownHours[0], theoryDigits)},
	}
	for i, part := range a.ByLinksDown {
		byLinks.add(count(i+1, i == 2), Number(a.LinksDownHours[i+1], theoryDigits), Bounds(part))
	}
	byKind := grid{{"Kind of failure", "Downtime, min a year"}}
	for _, part := range a.ByKind {
		byKind.add(KindName(part.Kind), roughly(part.DowntimeMinutes))
		if addsToCauses(part.Kind) {
			byLinks.add(string(part.Kind), "", Bounds(part.DowntimeMinutes))
		}
	}
	if len(a.ByKind) > 1 {
		p.table(byKind)
		p.blank()
	}
	p.table(byLinks)
	p.blank()
}

func (a Analysis) worstDemands(p *page) {
	if a.Top == 0 {
		return
	}
	demands := slices.SortedStableFunc(slices.Values(a.Demands), func(a, b reliability.DemandBounds) int {
		return cmp.Compare(b.DowntimeMinutes.Lo, a.DowntimeMinutes.Lo)
	})
	rows := grid{{"Worst " + a.noun() + "s", "Downtime, min a year", "Floor"}}
	for _, d := range demands[:min(a.Top, len(demands))] {
		rows.add(d.Name, Bounds(d.DowntimeMinutes), roughly(d.FloorMinutes))
	}
	for i := range rows {
		if a.noun() == clientNoun { // they have no floor
			rows[i] = rows[i][:2]
		}
	}
	p.table(rows, 0)
	p.blank()
}

// roughly writes bounds as one number of three digits where they agree to that many.
func roughly(b reliability.Bounds) string {
	if text := Number(b.Lo, 3); text == Number(b.Hi, 3) {
		return text
	}
	return Bounds(b)
}
