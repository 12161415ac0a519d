package chart

import "simnet/internal/report"

// OfFrontier draws downtime against capacity.
func OfFrontier(f report.Frontier) Chart {
	series := Series{Style: LinePoints}
	for _, p := range f.Points {
		point := Point{X: float64(p.Capacity), Y: p.DowntimeMinutes.Mean, Lo: p.DowntimeMinutes.Lo, Hi: p.DowntimeMinutes.Hi}
		if p.Origin.MaxCapacity == 0 {
			point.Label = string(p.Design) + " design"
		}
		series.Points = append(series.Points, point)
	}
	return Chart{
		Title:  "Downtime against capacity, " + string(f.Scheme),
		X:      Axis{Label: "Capacity, channels"},
		Y:      Axis{Label: "Downtime, minutes a year", FromZero: true},
		Series: []Series{series},
	}
}
