package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"simnet/reliability"
	"simnet/sim"
)

// A Simulation is the report of run, or of compare if it has several plans. Its JSON form is the
// result's own.
type Simulation struct {
	*sim.Result
	// Top is how many of the worst demands, causes and pairs the text lists.
	Top int `json:"-"`
	// The text of one plan fits a screen, unless Rankings asks for every ranking, or Details for all.
	Rankings, Details bool `json:"-"`
}

// screenLines is the height that the text of one plan is fitted to.
const screenLines = 28

// WriteText writes the report for a terminal, the answer first.
func (s Simulation) WriteText(w io.Writer) error {
	if len(s.Plans) > 1 {
		var p page
		s.comparison(&p)
		return p.writeTo(w)
	}
	s.Rankings = s.Rankings || s.Details
	for rows := max(s.Top, listedAtRisk); ; rows-- {
		p := s.onePlan(&s.Plans[0], rows)
		if s.Rankings || rows == 1 || p.lines() <= screenLines {
			return p.writeTo(w)
		}
	}
}

// onePlan lists at most so many rows of those at risk.
func (s Simulation) onePlan(r *sim.PlanResult, rows int) *page {
	p := new(page)
	clients := ClientsOf(r)
	if clients != nil {
		p.clientHeadline(len(r.Clients), Estimate(clients.DowntimeMinutes), clients.EnumeratedMinutes,
			SLAStatuses(clients))
	}
	s.headline(p, r)
	p.blank()
	s.Top = min(s.Top, rows)
	if clients != nil {
		s.demandTables(p, clients, rows)
	}
	if clients == nil || s.Rankings {
		s.demandTables(p, r, rows)
	}
	if s.Details && len(r.ByKind) > 1 {
		kinds := grid{{"Kind of failure", "Downtime, min a year", "Share"}}
		for _, part := range r.ByKind {
			kinds.add(KindName(part.Kind), Estimate(part.DowntimeMinutes), share(part.Share))
		}
		p.table(kinds)
		p.blank()
	}
	s.linksDown(p, r)
	p.blank()
	if s.Rankings && r.DowntimeMinutes.Mean > 0 && s.Top > 0 {
		s.blame(p, r)
		p.blank()
	}
	if s.Details {
		p.sensitivities(r.Sensitivities, r.BestMinutes(), r.Rough)
	}
	s.footer(p)
	return p
}

func (s Simulation) demandTables(p *page, r *sim.PlanResult, rows int) {
	if r.Classes == nil || SLAStatuses(r) == "" {
		s.worstDemands(p, r)
	} else if s.Top > 0 {
		s.servicesAtRisk(p, r, rows)
	}
	if s.Details {
		s.subtotals(p, "Class", NounOf(r), r.Classes)
	}
	if s.Rankings {
		s.subtotals(p, "Worst customers", NounOf(r), r.Customers[:min(s.Top, len(r.Customers))])
	}
}

func (s Simulation) headline(p *page, r *sim.PlanResult) {
	p.downtime(Estimate(r.DowntimeMinutes), s.AnyUnit, r.Clients != nil)
	if r.RareEventMinutes != nil {
		p.linef("              %s by the rare-event mode, as few outages were seen", Estimate(*r.RareEventMinutes))
	}
	if r.EnumeratedMinutes != nil {
		p.linef("In theory     %s minutes a year, by enumeration", Bounds(*r.EnumeratedMinutes))
	}
	if r.Uncertainty != nil {
		p.linef("Wider range   %s", RangeInBrief(r.Uncertainty.DowntimeMinutes))
	}
	p.linef("Availability  %s (%s)", Availability(r.Availability), Nines(r.Availability))
	p.linef("Counted       %s", Counted(s.Counted))
	p.whyOut(Reasons(r))
	if statuses := SLAStatuses(r); r.Classes != nil && statuses != "" {
		p.linef("SLAs          %s, by long-run availability", statuses)
	}
	if r.Breach != nil {
		promise := "its SLA"
		if r.Classes == nil {
			promise = s.promise()
		}
		p.linef("SLA risk      %s %% of a %s's %ss miss %s",
			percent(*r.Breach), Noun(r.Classes != nil), s.SLA.Period, promise)
	}
	if s.Details && r.FloorMinutes != nil {
		p.linef("Floor         %s", FloorInBrief(*r.FloorMinutes, KnownMinutes(r)))
	}
	p.linef("Dual outages  %s hours a year (two links down, a connection out)", Estimate(r.DualOutageHours))
	p.linef("Plan          %s", planInBrief(r.Scheme, r.Origin, r.Design, r.Summary))
	p.spectrum("Spectrum      ", r.Summary)
}

func (p *page) downtime(minutes string, anyUnit, belowClients bool) {
	label, rule := "Downtime", ""
	if belowClients {
		label = "Services"
	}
	if anyUnit {
		rule = ", down if any unit is out"
	}
	p.linef("%s      %s minutes a year per connection%s", label, minutes, rule)
}

// KnownMinutes is a plan's downtime, or zero if it is known too loosely to set against the floor.
func KnownMinutes(r *sim.PlanResult) float64 {
	e, minutes := cmp.Or(r.RareEventMinutes, &r.DowntimeMinutes), r.BestMinutes()
	lo, hi := e.Lo, e.Hi
	if b := r.EnumeratedMinutes; b != nil {
		lo, hi = max(lo, b.Lo), min(hi, b.Hi)
	}
	if hi > 1.5*lo || hi > 1.05*lo && lo < 1.25*r.FloorMinutes.Hi {
		return 0
	}
	return minutes
}

func (s Simulation) promise() string {
	return fmt.Sprintf("%s (%s)", Percent(s.SLA.Availability), Duration(s.SLA.AllowedMinutes()/60))
}

func share(part float64) string { return Number(100*part, 2) + "%" }

// linksDown sets the hours with k links down beside their closed forms and, for one plan, the
// downtime that falls in them.
func (s Simulation) linksDown(p *page, r *sim.PlanResult) {
	rows := grid{{"Links down", "Hours a year", "In theory", "Downtime, min a year"}}
	for k, down := range s.LinksDown {
		row := []string{count(down.K, down.OrMore), Estimate(down.Hours), "-", ""}
		if down.Analytic != nil {
			row[2] = Number(*down.Analytic, theoryDigits)
		}
		if s.Rare {
			row[1] = "-"
		}
		if r != nil && k > 0 {
			row[3] = Estimate(r.ByLinksDown[k-1].DowntimeMinutes)
		}
		rows = append(rows, row)
	}
	if r == nil {
		rows[0][3] = ""
	}
	p.table(rows)
	verdict := s.Verdict.Text
	if s.Verdict.Agreement == sim.Agrees {
		verdict += " The paper's equal-length p2 is " + Number(s.EqualLengthDualHours, exactDigits) + " h a year."
	}
	p.linef("%s", verdict)
}

func count(k int, orMore bool) string {
	if orMore {
		return strconv.Itoa(k) + "+"
	}
	return strconv.Itoa(k)
}

func (s Simulation) blame(p *page, r *sim.PlanResult) {
	rows := grid{{"Worst causes", "Share", "Worst pairs, in order", "Share"}}
	for i := range min(s.Top, max(len(r.Causes), len(r.Pairs))) {
		row := make([]string, 4)
		if i < len(r.Causes) && r.Causes[i].Share > 0 {
			row[0], row[1] = CauseName(r.Causes[i]), share(r.Causes[i].Share)
		}
		if i < len(r.Pairs) {
			row[2], row[3] = r.Pairs[i].First+" then "+r.Pairs[i].Second, share(r.Pairs[i].Share)
		}
		if row[1]+row[3] != "" {
			rows = append(rows, row)
		}
	}
	if len(r.Pairs) == 0 {
		rows[0] = rows[0][:2]
	}
	p.table(rows, 0, 2)
}

// CauseName names a link by its id, and any other cause by its kind too.
func CauseName(c sim.Cause) string {
	if c.Kind == reliability.LinkSource {
		return c.Name
	}
	if c.Kind == reliability.TransponderSource {
		return string(c.Kind)
	}
	return string(c.Kind) + " " + c.Name
}

func (s Simulation) footer(p *page) {
	few := func(r sim.PlanResult) bool {
		return r.DowntimeMinutes.Few || r.ClientTotals != nil && r.ClientTotals.DowntimeMinutes.Few
	}
	if slices.ContainsFunc(s.Plans, few) {
		advice := "raise --years, or try --rare"
		tried := slices.ContainsFunc(s.Plans, func(r sim.PlanResult) bool { return r.RareEventMinutes != nil })
		if tried || s.Rare || s.Hold || s.SLA != nil || s.Model.Crews > 0 {
			advice = "raise --years"
		}
		p.linef("Few or no outages were seen: trust the bounds; %s.", advice)
	}
	years := Number(s.Years, exactDigits) + " years"
	if s.Years == 1 {
		years = "1 year"
	}
	work := years + ", " + Failures(s.Result)
	if s.Rare {
		work = fmt.Sprintf("Rare-event mode, %s states", Count(s.States))
	}
	if s.Interrupted {
		work = "Interrupted: " + work
	}
	model := modelInBrief(s.Model)
	if s.Online {
		model += ", online recovery"
	}
	if s.Hold {
		model += ", paths held after repair"
	}
	work += fmt.Sprintf(", seed %d; %s%% intervals", s.Seed, Number(100*s.Confidence, exactDigits))
	if len(s.Plans) == 1 && !s.Details {
		work += "; --details shows more"
	}
	if both := work + "; " + model; width(both) <= screenWidth {
		p.linef("%s", both)
		return
	}
	p.linef("%s", work)
	p.linef("%s", model)
}

// Failures counts those that were simulated, as "12 cuts" where only fibre fails.
func Failures(r *sim.Result) string {
	noun := " failures"
	if onlyCuts(r.Counted) {
		noun = " cuts"
	}
	return Count(r.Cuts+r.TransponderFailures) + noun
}

func modelInBrief(m reliability.Model) string {
	parts := []string{"MTBF " + Duration(m.MTBFHours) + "·km", "MTTR " + Duration(m.MTTRHours)}
	for _, extra := range []struct {
		present bool
		text    string
	}{
		{m.Repair.Distribution != reliability.Exponential, string(m.Repair.Distribution) + " repairs"},
		{len(m.Links) > 0, "rates by link"},
		{len(m.Groups) > 0, "shared risks"},
		{len(m.Nodes) > 0, "node failures"},
		{m.Crews > 0, fmt.Sprintf("%d crew(s)", m.Crews)},
		{m.SwitchHours > 0, "switching in " + Duration(m.SwitchHours)},
		{m.Restoration() != m.SwitchHours, "restoration in " + Duration(m.Restoration())},
		{m.Amplifiers.Fails(), "amplifiers"},
		{m.Transponders.Fails(), "transponders"},
	} {
		if extra.present {
			parts = append(parts, extra.text)
		}
	}
	return strings.Join(parts, ", ")
}
