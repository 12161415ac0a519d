package report

import (
	"cmp"
	"slices"
	"strings"

	"simnet/internal/text/plural"
	"simnet/reliability"
	"simnet/sim"
)

// worstSeen returns the demands most at risk among those that had any downtime.
func worstSeen(r *sim.PlanResult, top int) []sim.DemandResult {
	demands := slices.DeleteFunc(r.ByRisk(), func(d sim.DemandResult) bool { return d.DowntimeMinutes.Mean == 0 })
	return demands[:min(top, len(demands))]
}

// orDash writes a figure that may be absent.
func orDash[T reliability.Estimate | reliability.Bounds](figure *T, write func(T) string) string {
	if figure == nil {
		return "-"
	}
	return write(*figure)
}

func percent(e reliability.Estimate) string { return Estimate(e.Times(100)) }

func (s Simulation) breachHeading() string { return "Breach, % of " + string(s.SLA.Period) + "s" }

func (s Simulation) worstDemands(p *page, r *sim.PlanResult) {
	rows := grid{{"Worst " + NounOf(r) + "s", "Downtime, min a year"}}
	if r.Breach != nil {
		rows[0] = []string{rows[0][0], s.breachHeading(), "Min a year", "Outages a year", "Mean h", "p99 h"}
	}
	for _, d := range worstSeen(r, s.Top) {
		row := []string{d.Name, Estimate(d.DowntimeMinutes)}
		if d.SLA != nil {
			row = []string{
				d.Name, percent(d.SLA.Breach), Mean(d.DowntimeMinutes), Mean(d.SLA.Outages),
				orDash(d.SLA.MeanOutageHours, Mean), orDash(d.SLA.P99OutageHours, Mean),
			}
		}
		rows = append(rows, row)
	}
	if len(rows) > 1 {
		p.table(rows, 0)
		p.blank()
	}
}

// CountStatus counts the demands whose SLA has some status.
func CountStatus(r *sim.PlanResult, status reliability.Verdict) (count int) {
	for _, d := range r.Demands {
		if d.SLAStatus == status {
			count++
		}
	}
	return count
}

// SLAStatuses counts the SLAs that are missed, undecided and met. It is empty if there is none.
func SLAStatuses(r *sim.PlanResult) string {
	return verdictsInBrief(func(status reliability.Verdict) int { return CountStatus(r, status) })
}

var verdictsByRisk = []reliability.Verdict{reliability.Missed, reliability.Undecided, reliability.Met}

func verdictsInBrief(count func(reliability.Verdict) int) string {
	var parts []string
	for _, status := range verdictsByRisk {
		if n := count(status); n > 0 {
			parts = append(parts, Count(n)+" "+string(status))
		}
	}
	return strings.Join(parts, ", ")
}

// listedAtRisk is how many services at risk the text lists even if Top is lower, where they fit.
const listedAtRisk = 10

func (s Simulation) servicesAtRisk(p *page, r *sim.PlanResult, most int) {
	services := slices.DeleteFunc(r.ByRisk(), func(d sim.DemandResult) bool { return d.SLAStatus == "" })
	atRisk := len(services) - CountStatus(r, reliability.Met)
	shown := min(max(s.Top, min(atRisk, listedAtRisk, most)), len(services))
	rows := grid{{"Most at risk", "SLA", "Allowed", "Min a year", "Status"}}
	if AreClients(r) {
		rows[0][0] = "Clients most at risk"
	}
	if s.SLA != nil {
		rows[0] = append(rows[0], s.breachHeading())
	}
	for _, d := range services[:shown] {
		row := []string{
			d.Name, Percent(d.SLAAvailability), Number(d.AllowedMinutes(), 3),
			Mean(d.DowntimeMinutes), string(d.SLAStatus),
		}
		if d.SLA != nil {
			row = append(row, percent(d.SLA.Breach))
		}
		rows = append(rows, row)
	}
	p.atRisk(rows, atRisk-shown)
}

// atRisk adds a table of services, and counts those at risk that it leaves out.
func (p *page) atRisk(rows [][]string, more int) {
	p.table(rows, 0)
	if more > 0 {
		p.linef("%s more %s at risk; raise --top, or use --format csv.", Count(more), plural.Pick(more, "is", "are"))
	}
	p.blank()
}

func (s Simulation) subtotals(p *page, heading, noun string, sums []sim.Subtotal) {
	if len(sums) == 0 {
		return
	}
	rows := grid{{heading, Capitalized(noun) + "s", "Units", "Downtime, min a year"}}
	if slices.ContainsFunc(sums, func(sum sim.Subtotal) bool { return sum.WithSLA > 0 }) {
		rows[0] = append(rows[0], "SLAs missed")
	}
	for _, sum := range sums {
		row := []string{
			cmp.Or(sum.Name, "(none)"), Count(sum.Services), Count(sum.Units), Estimate(sum.DowntimeMinutes),
		}
		if sum.WithSLA > 0 {
			row = append(row, Count(sum.Missed)+" of "+Count(sum.WithSLA))
		}
		rows = append(rows, row)
	}
	p.totals(rows, noun)
}

// totals adds a table of them. Clients have no units, which are in its third column.
func (p *page) totals(rows grid, noun string) {
	for i := range rows {
		if noun == clientNoun {
			rows[i] = slices.Delete(rows[i], 2, 3)
		}
	}
	p.table(rows, 0)
	p.blank()
}
