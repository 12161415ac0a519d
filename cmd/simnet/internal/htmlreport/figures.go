package htmlreport

import (
	"cmp"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strconv"
	"strings"

	"simnet/cmd/simnet/internal/chart"
	"simnet/cmd/simnet/internal/report"
	"simnet/internal/sla"
	"simnet/reliability"
	"simnet/sim"
)

const (
	downtimeLabel = "Downtime, minutes a year"
	// fiveNines is the line drawn where no SLA was given.
	fiveNines = 0.99999
	// logSpread is the ratio of downtimes from which an axis is logarithmic.
	logSpread = 8
	// markedSLAs is the most SLAs that get a line.
	markedSLAs = 3
)

// A Figure is one plot. If it has nothing to show, SVG is empty and Caption says why.
type Figure struct {
	File, Title, Caption string
	SVG                  template.HTML
	// Zooms says that the page offers to magnify it.
	Zooms bool
}

// A drawer makes figures and keeps the first error.
type drawer struct{ err error }

func (d *drawer) chart(f Figure, c chart.Chart) Figure {
	var svg strings.Builder
	c.Title = f.Title
	d.err = cmp.Or(d.err, c.WriteSVG(&svg))
	f.SVG = template.HTML(svg.String())
	return f
}

func (d *drawer) template(f Figure, name string, drawing any) Figure {
	var svg strings.Builder
	d.err = cmp.Or(d.err, templates().ExecuteTemplate(&svg, name, drawing))
	f.SVG = template.HTML(svg.String())
	return f
}

func point(x float64, e reliability.Estimate) chart.Point {
	return chart.Point{X: x, Y: e.Mean, Lo: e.Lo, Hi: e.Hi}
}

func intervals(r *sim.Result) string { return report.Percent(r.Confidence) + " intervals" }

func downtimeAxis(series []chart.Series) chart.Axis {
	var highs []float64
	for _, s := range series {
		for _, p := range s.Points {
			highs = append(highs, p.Hi)
		}
	}
	if slices.Max(highs) > logSpread*slices.Min(highs) {
		return chart.Axis{Label: downtimeLabel + " (log)", Log: true}
	}
	return chart.Axis{Label: downtimeLabel, FromZero: true}
}

func (d *drawer) tradeoff(r *sim.Result) Figure {
	f := Figure{
		File: "downtime-capacity.svg", Title: "Downtime against capacity",
		Caption: "Lower and further left is better. Bars are " + intervals(r) + ".",
	}
	if report.AreClients(&r.Plans[0]) {
		f.Title = "The clients' downtime against capacity"
	}
	unit := report.CapacityUnit(r.Plans[0].Summary)
	if !report.CapacitiesCompare(r.Plans) {
		unit, f.Caption = "each plan's own channels or slots", "Lower is better. Bars are "+intervals(r)+"."
	}
	c := chart.Chart{X: chart.Axis{Label: "Capacity, " + unit, FromZero: len(r.Plans) == 1}}
	for _, p := range r.Plans {
		dot := point(float64(p.Capacity), p.DowntimeMinutes)
		dot.Label = p.Name
		if capacityKind(&p) != "" {
			f.Caption += fmt.Sprintf(" The %s of “%s” are those %s.",
				report.CapacityUnit(p.Summary), p.Name, capacityKind(&p))
		}
		c.Series = append(c.Series, chart.Series{Points: []chart.Point{dot}})
	}
	c.Y = downtimeAxis(c.Series)
	if c.Y.Log && slices.ContainsFunc(r.Plans, func(p sim.PlanResult) bool { return p.DowntimeMinutes.Mean == 0 }) {
		f.Caption += " A hollow point saw no outage."
	}
	return d.chart(f, c)
}

func (d *drawer) theory(r *sim.Result) Figure {
	f := Figure{File: "links-down.svg", Title: "Simulation beside theory", Caption: r.Verdict.Text}
	c := chart.Chart{X: chart.Axis{Label: "Links down at once"}, Y: chart.Axis{Label: "Hours a year (log)", Log: true}}
	simulated := chart.Series{Name: "Simulated", Style: chart.Bars}
	analytic := chart.Series{Name: "In theory", Style: chart.Bars}
	for k, down := range r.LinksDown {
		name := strconv.Itoa(down.K)
		if down.OrMore {
			name += " or more"
		}
		c.X.Categories = append(c.X.Categories, name)
		if !r.Rare {
			simulated.Points = append(simulated.Points, point(float64(k), down.Hours))
		}
		if down.Analytic != nil {
			analytic.Points = append(analytic.Points, chart.Point{X: float64(k), Y: *down.Analytic})
		}
	}
	c.Series = slices.DeleteFunc([]chart.Series{simulated, analytic}, func(s chart.Series) bool {
		return s.Points == nil
	})
	return d.chart(f, c)
}

func (d *drawer) convergence(r *sim.Result) Figure {
	f := Figure{File: "convergence.svg", Title: "How the estimate settled"}
	if len(r.Plans[0].Convergence) < 2 {
		f.Caption = "The run was too short to show this."
		return f
	}
	f.Caption = "The downtime as it stood during the run. Bands are " + intervals(r) + "."
	c := chart.Chart{X: chart.Axis{Label: "Years simulated (log)", Log: true}}
	if r.Rare {
		c.X.Label = "Effort, as given by --years (log)"
	}
	for _, p := range r.Plans {
		series := chart.Series{Name: p.Name, Style: chart.Line}
		for _, at := range p.Convergence {
			series.Points = append(series.Points, point(at.Years, at.DowntimeMinutes))
		}
		c.Series = append(c.Series, series)
	}
	c.Y = downtimeAxis(c.Series)
	c.Y.FromZero = false
	return d.chart(f, c)
}

func (d *drawer) yearly(r *sim.Result, p *sim.PlanResult) Figure {
	f := Figure{File: "yearly-downtime.svg", Title: "Downtime in a single year"}
	switch {
	case r.Rare:
		f.Caption = "The rare-event mode draws moments, not years. Run without --rare to see this."
	case len(p.Yearly) == 0:
		f.Caption = "The run was too short to show this; it takes 100 years or more."
	case len(p.Yearly) == 1:
		f.Caption = "No simulated year had any downtime."
	}
	if f.Caption != "" {
		return f
	}
	demand := chart.Series{Name: "One " + demandNoun(p), Style: chart.Steps}
	network := chart.Series{Name: "Network average", Style: chart.Steps}
	add := func(minutes float64, bin sim.YearlyBin) {
		demand.Points = append(demand.Points, chart.Point{X: minutes, Y: 100 * bin.Demand})
		network.Points = append(network.Points, chart.Point{X: minutes, Y: 100 * bin.Network})
	}
	bins := p.Yearly[1:]
	// The lowest bin may start at zero, which a log axis cannot show.
	start := cmp.Or(bins[0].FromMinutes, bins[0].ToMinutes/2)
	add(start, sim.YearlyBin{})
	for _, bin := range bins {
		add(max(bin.FromMinutes, start), bin)
	}
	add(bins[len(bins)-1].ToMinutes, sim.YearlyBin{})

	marks, meaning := slaMarks(p)
	f.Caption = fmt.Sprintf("A %s has no downtime at all in %s of years; those are not drawn. %s",
		demandNoun(p), percent(p.Yearly[0].Demand), meaning)
	if r.SLA != nil && r.SLA.Period == sim.Month {
		f.Caption += " SLAs are settled by the month, so a year to the left of a line can still hold a breach."
	}
	return d.chart(f, chart.Chart{
		X:      chart.Axis{Label: "Downtime in the year, minutes (log)", Log: true},
		Y:      chart.Axis{Label: "Share of all years, % (log)", Log: true},
		Series: []chart.Series{demand, network}, Marks: marks,
		Width: 400, Height: 360,
	})
}

// slaMarks returns a line for each of the commonest SLAs, or for five nines, and says what they mean.
func slaMarks(p *sim.PlanResult) (marks []chart.Mark, meaning string) {
	uses := map[float64]int{}
	for _, d := range p.Demands {
		if d.SLAAvailability > 0 && d.SLAAvailability < 1 {
			uses[d.SLAAvailability]++
		}
	}
	promises := slices.SortedFunc(maps.Keys(uses), func(a, b float64) int {
		return cmp.Or(uses[b]-uses[a], cmp.Compare(b, a))
	})
	name := "SLA "
	if len(promises) == 0 {
		promises, name = []float64{fiveNines}, ""
	}
	for _, promise := range promises[:min(markedSLAs, len(promises))] {
		marks = append(marks, chart.Mark{X: sla.Minutes(promise), Label: name + report.Percent(promise)})
	}
	if len(marks) > 1 {
		return marks, "The dashed lines are what the commonest SLAs allow."
	}
	return marks, fmt.Sprintf("The dashed line is the %s minutes a year that %s allows.",
		report.Number(marks[0].X, 3), report.Percent(promises[0]))
}
