package report

import (
	"io"
	"strconv"
	"strings"

	"simnet/reliability"
)

const floorKey = "floor_minutes_per_year"

// WriteCSV writes every figure, under its JSON key.
func (a Analysis) WriteCSV(w io.Writer) error {
	var out sheet
	of := subject{plan: a.Name, table: "plans"}
	out.row(of, "scheme", string(a.Scheme))
	out.number(of, "capacity", float64(a.Capacity))
	out.light(of, a.Summary)
	out.number(of, "r2", a.R2)
	out.bounds(of, downtimeKey, a.DowntimeMinutes)
	out.bounds(of, "availability", a.Availability)
	out.bounds(of, "dual_outage_hours_per_year", a.DualOutageHours)
	out.bounds(of, "switching_minutes_per_year", a.SwitchingMinutes)
	out.bounds(of, floorKey, a.FloorMinutes)
	if a.Uncertainty != nil {
		out.bounds(subject{plan: a.Name, table: "uncertainty"}, downtimeKey, a.Uncertainty.DowntimeMinutes)
	}
	out.sampled(subject{plan: a.Name, table: "sampled"}, a.Sampled)
	out.number(of, "states", float64(a.States))
	out.number(of, "depth", float64(a.Depth))
	out.number(of, "left_out_hours_per_year", a.LeftOutHours)
	out.row(of, "interrupted", strconv.FormatBool(a.Interrupted))
	if a.AnyUnit {
		out.row(of, "any_unit", "true")
	}
	if a.Rough {
		out.row(of, "rough", "true")
	}
	for k, hours := range a.LinksDownHours {
		out.number(subject{table: "links_down", item: count(k, k == 3)}, "analytic", hours)
	}
	for i, part := range a.ByLinksDown {
		out.bounds(subject{a.Name, "downtime_by_links_down", count(i+1, i == 2), ""}, downtimeKey, part)
	}
	for _, part := range a.ByKind {
		out.bounds(subject{a.Name, "downtime_by_kind", string(part.Kind), ""}, downtimeKey, part.DowntimeMinutes)
	}
	for _, cut := range a.FloorCuts {
		out.number(subject{a.Name, "floor_cuts", strings.Join(cut.Names, " + "), ""}, "minutes_per_year", cut.Minutes)
	}
	out.sensitivities(a.Name, a.Sensitivities)
	out.serviceTotals(subject{plan: a.Name, table: "by_class"}, a.ByClass)
	out.serviceTotals(subject{plan: a.Name, table: "by_customer"}, a.ByCustomer)
	for _, d := range a.Demands {
		out.demandBounds(subject{a.Name, "demands", d.Name, ""}, d)
	}
	if t := a.ClientTotals; t != nil {
		of.table = "client_totals"
		out.bounds(of, downtimeKey, t.DowntimeMinutes)
		out.bounds(of, "availability", t.Availability)
		out.number(of, "states", float64(t.States))
		out.number(of, "depth", float64(t.Depth))
		out.sampled(subject{plan: a.Name, table: "clients_sampled"}, t.Sampled)
		out.serviceTotals(subject{plan: a.Name, table: "clients_by_class"}, t.ByClass)
		out.serviceTotals(subject{plan: a.Name, table: "clients_by_customer"}, t.ByCustomer)
	}
	for _, c := range a.Clients {
		out.demandBounds(subject{a.Name, "clients", c.Name, ""}, c)
	}
	return out.writeTo(w)
}

func (s *sheet) sampled(of subject, sampled *reliability.Sampled) {
	if sampled != nil {
		s.estimate(of, downtimeKey, &sampled.DowntimeMinutes)
		s.number(of, "confidence", sampled.Confidence)
		s.number(of, "states", float64(sampled.States))
		s.row(of, "seed", strconv.FormatUint(sampled.Seed, 10))
	}
}

func (s *sheet) serviceTotals(of subject, totals []reliability.ServiceTotal) {
	for _, total := range totals {
		of.item = total.Name
		s.number(of, "services", float64(total.Services))
		s.number(of, "units", float64(total.Units))
		s.bounds(of, downtimeKey, total.DowntimeMinutes)
		s.number(of, "sla_missed", float64(total.Missed))
		s.number(of, "sla_undecided", float64(total.Undecided))
	}
}

func (s *sheet) demandBounds(of subject, d reliability.DemandBounds) {
	s.bounds(of, downtimeKey, d.DowntimeMinutes)
	if d.Gbps > 0 {
		s.number(of, "gbps", d.Gbps)
	} else {
		s.bounds(of, floorKey, d.FloorMinutes)
	}
	s.service(of, d.Protection, d.Customer, d.SLA, d.Verdict)
	s.estimate(of, "sampled_minutes_per_year", d.SampledMinutes)
	if d.SampledVerdict != "" {
		s.row(of, "sampled_sla_status", string(d.SampledVerdict))
	}
}
