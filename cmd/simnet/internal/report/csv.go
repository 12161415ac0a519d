package report

import (
	"encoding/csv"
	"io"
	"strconv"

	"simnet/internal/text/safetext"
	"simnet/network"
	"simnet/reliability"
	"simnet/sim"
)

// A sheet has one figure to a row, so that every table fits one file and one pivot.
type sheet struct{ rows [][]string }

// A subject says what figures are about. Only a pair has a second item.
type subject struct{ plan, table, item, second string }

func (s *sheet) row(of subject, figure string, cells ...string) {
	row := []string{
		safetext.Cell(of.plan), of.table, safetext.Cell(of.item), safetext.Cell(of.second), figure, "", "", "", "",
	}
	copy(row[5:], cells)
	s.rows = append(s.rows, row)
}

func (s *sheet) number(of subject, figure string, x float64) { s.row(of, figure, cell(x)) }

func (s *sheet) estimate(of subject, figure string, e *reliability.Estimate) {
	if e == nil {
		return
	}
	note := ""
	if e.Few {
		note = "few events"
	} else if e.Exact {
		note = "exact"
	}
	s.row(of, figure, cell(e.Mean), cell(e.Lo), cell(e.Hi), note)
}

func (s *sheet) bounds(of subject, figure string, b reliability.Bounds) {
	s.row(of, figure, "", cell(b.Lo), cell(b.Hi))
}

func cell(x float64) string {
	if x == float64(int64(x)) {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

func (s *sheet) writeTo(w io.Writer) error {
	header := []string{"plan", "table", "item", "second_item", "figure", "value", "lo", "hi", "note"}
	return csv.NewWriter(w).WriteAll(append([][]string{header}, s.rows...))
}

const downtimeKey = "downtime_minutes_per_year"

// WriteCSV writes every figure, under its JSON key.
func (s Simulation) WriteCSV(w io.Writer) error {
	var out sheet
	run := subject{table: "run"}
	out.number(run, "years", s.Years)
	out.row(run, "seed", strconv.FormatUint(s.Seed, 10))
	out.number(run, "cuts", float64(s.Cuts))
	out.number(run, "confidence", s.Confidence)
	out.row(run, "rare", strconv.FormatBool(s.Rare))
	out.row(run, "interrupted", strconv.FormatBool(s.Interrupted))
	out.row(run, "verdict", string(s.Verdict.Agreement))
	if s.Verdict.Partial {
		out.row(run, "verdict_partial", "true")
	}
	out.number(run, "equal_length_dual_hours_per_year", s.EqualLengthDualHours)
	out.row(run, "any_unit", strconv.FormatBool(s.AnyUnit))
	if s.Model.Transponders.Fails() {
		out.number(run, "transponder_failures", float64(s.TransponderFailures))
	}
	if s.SLA != nil && s.SLA.Availability > 0 {
		out.number(run, "sla_availability", s.SLA.Availability)
	}
	if s.SLA != nil {
		out.row(run, "sla_period", string(s.SLA.Period))
	}
	if r := s.Ranking; r != nil {
		of := subject{table: "ranking", item: r.Better, second: r.Worse}
		out.row(of, "survives", strconv.FormatBool(r.Survives))
		out.number(of, "chance", r.Chance)
	}
	for _, name := range s.LeastDowntime {
		out.row(subject{plan: name, table: "run"}, "least_downtime", "true")
	}
	for _, name := range s.LeastClientDowntime {
		out.row(subject{plan: name, table: "run"}, "least_client_downtime", "true")
	}
	for _, down := range s.LinksDown {
		of := subject{table: "links_down", item: count(down.K, down.OrMore)}
		out.estimate(of, "hours_per_year", &down.Hours)
		if down.Analytic != nil {
			out.number(of, "analytic", *down.Analytic)
		}
	}
	out.differences("differences", s.Differences)
	out.differences("client_differences", s.ClientDifferences)
	for i := range s.Plans {
		out.plan(&s.Plans[i])
		if clients := ClientsOf(&s.Plans[i]); clients != nil {
			out.clients(clients)
		}
	}
	return out.writeTo(w)
}

func (s *sheet) differences(table string, all []sim.Difference) {
	for _, d := range all {
		of := subject{plan: d.Plan, table: table, item: d.Baseline}
		s.estimate(of, downtimeKey, &d.DowntimeMinutes)
		s.row(of, "significant", strconv.FormatBool(d.Significant))
	}
}

func (s *sheet) clients(r *sim.PlanResult) {
	of := subject{plan: r.Name, table: "client_totals"}
	s.estimate(of, "availability", &r.Availability)
	s.estimate(of, downtimeKey, &r.DowntimeMinutes)
	s.estimate(of, "sla_breach_probability", r.Breach)
	if r.EnumeratedMinutes != nil {
		s.bounds(of, "enumerated_minutes_per_year", *r.EnumeratedMinutes)
	}
	s.splits(r, "clients_")
	s.demands(r, "clients")
}

// splits adds the totals by class, customer and kind, in tables whose names start with a prefix.
func (s *sheet) splits(r *sim.PlanResult, prefix string) {
	s.subtotals(r.Name, prefix+"by_class", r.Classes)
	s.subtotals(r.Name, prefix+"by_customer", r.Customers)
	for _, part := range r.ByKind {
		of := subject{r.Name, prefix + "downtime_by_kind", string(part.Kind), ""}
		s.estimate(of, downtimeKey, &part.DowntimeMinutes)
		s.number(of, "share", part.Share)
	}
}

func (s *sheet) plan(r *sim.PlanResult) {
	of := subject{plan: r.Name, table: "plans"}
	s.row(of, "scheme", string(r.Scheme))
	s.number(of, "capacity", float64(r.Capacity))
	s.light(of, r.Summary)
	s.number(of, "loss", float64(r.Loss))
	s.number(of, "r2", r.R2)
	s.estimate(of, "availability", &r.Availability)
	s.estimate(of, downtimeKey, &r.DowntimeMinutes)
	s.estimate(of, "dual_outage_hours_per_year", &r.DualOutageHours)
	s.estimate(of, "switching_minutes_per_year", r.SwitchingMinutes)
	s.estimate(of, "sla_breach_probability", r.Breach)
	s.theory(r)
	s.splits(r, "")
	for _, part := range r.ByLinksDown {
		s.estimate(subject{r.Name, "downtime_by_links_down", count(part.K, part.OrMore), ""},
			downtimeKey, &part.DowntimeMinutes)
	}
	s.demands(r, "demands")
	for _, c := range r.Causes {
		of := subject{r.Name, "causes", CauseName(c), ""}
		s.estimate(of, downtimeKey, &c.DowntimeMinutes)
		s.number(of, "share", c.Share)
	}
	for _, pair := range r.Pairs {
		of := subject{r.Name, "pairs", pair.First, pair.Second}
		s.number(of, downtimeKey, pair.DowntimeMinutes)
		s.number(of, "share", pair.Share)
	}
}

func (s *sheet) theory(r *sim.PlanResult) {
	of := subject{plan: r.Name, table: "plans"}
	if r.EnumeratedMinutes != nil {
		s.bounds(of, "enumerated_minutes_per_year", *r.EnumeratedMinutes)
	}
	s.estimate(of, "rare_event_minutes_per_year", r.RareEventMinutes)
	if r.FloorMinutes != nil {
		s.bounds(of, "floor_minutes_per_year", *r.FloorMinutes)
	}
	if r.Rough {
		s.row(of, "rough", "true")
	}
	if r.Uncertainty != nil {
		of.table = "uncertainty"
		s.bounds(of, downtimeKey, r.Uncertainty.DowntimeMinutes)
		s.bounds(of, "factor", r.Uncertainty.Factor)
	}
	s.sensitivities(r.Name, r.Sensitivities)
}

func (s *sheet) subtotals(plan, table string, sums []sim.Subtotal) {
	for _, sum := range sums {
		of := subject{plan, table, sum.Name, ""}
		s.number(of, "services", float64(sum.Services))
		s.number(of, "units", float64(sum.Units))
		s.estimate(of, "availability", &sum.Availability)
		s.estimate(of, downtimeKey, &sum.DowntimeMinutes)
		s.number(of, "with_sla", float64(sum.WithSLA))
		s.number(of, "sla_missed", float64(sum.Missed))
		s.estimate(of, "sla_breach_probability", sum.Breach)
	}
}

// demands lists services with those at risk first, and plain demands in the network's order.
func (s *sheet) demands(r *sim.PlanResult, table string) {
	demands := r.Demands
	if r.Classes != nil {
		demands = r.ByRisk()
	}
	for _, d := range demands {
		of := subject{r.Name, table, d.Name, ""}
		if d.Gbps > 0 {
			s.number(of, "gbps", d.Gbps)
		} else {
			s.number(of, "units", float64(d.Units))
		}
		s.estimate(of, downtimeKey, &d.DowntimeMinutes)
		s.service(of, d.Class, d.Customer, d.SLAAvailability, d.SLAStatus)
		if d.SLA != nil {
			s.estimate(of, "breach_probability", &d.SLA.Breach)
			s.estimate(of, "outages_per_year", &d.SLA.Outages)
			s.estimate(of, "mean_outage_hours", d.SLA.MeanOutageHours)
			s.estimate(of, "p99_outage_hours", d.SLA.P99OutageHours)
		}
	}
}

// service adds what a demand has of a service's terms.
func (s *sheet) service(
	of subject, class network.Protection, customer string, sla float64, status reliability.Verdict,
) {
	terms := [][2]string{
		{"protection", string(class)}, {"customer", safetext.Cell(customer)}, {"sla_status", string(status)},
	}
	for _, term := range terms {
		if term[1] != "" {
			s.row(of, term[0], term[1])
		}
	}
	if sla > 0 {
		s.number(of, "sla_availability", sla)
	}
}
