package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
	"simnet/plan"
	"simnet/plan/audit"
	"simnet/reliability"
)

// An Audit is the result of 'simnet audit'.
type Audit struct {
	Findings []audit.Finding `json:"findings"`
	// Protected and Pairs count what was audited.
	Protected int `json:"protected_services"`
	Pairs     int `json:"diverse_pairs"`
	// Clients is nil for a plan that has none.
	Clients *AuditedClients `json:"clients,omitempty"`

	plan   *plan.Plan
	top    int
	groups int
}

// NewAudit shows the first few findings in text, and all in the other forms.
func NewAudit(p *plan.Plan, model reliability.Model, findings []audit.Finding, top int) Audit {
	a := Audit{Findings: findings, Pairs: len(p.Network.DiversePairs()), plan: p, top: top}
	withModel := *p.Network
	_ = model.AddGroups(&withModel) // the audit has done so
	a.groups = len(withModel.Groups)
	a.Clients = auditedClients(p)
	for d := range p.Network.Demands {
		if p.SchemeOf(d).Traits().Recovers() {
			a.Protected++
		}
	}
	return a
}

// WriteText writes the worst findings, and then their remedies.
func (a Audit) WriteText(w io.Writer) error {
	var p page
	n := a.plan.Network
	p.linef("Audited   %s and %s",
		plural.Count(a.Protected, "protected service"), plural.Count(a.Pairs, "diverse pair"))
	protected := "service"
	if c := a.Clients; c != nil {
		protected = "service or client,"
		p.linef("Clients   %s, of which %s protected, and %s",
			Count(c.Count), Count(c.Protected), plural.Count(c.Pairs, "diverse pair"))
	}
	p.linef("Against   %s, %s and %s", plural.Count(len(n.Links), "link"),
		plural.Count(a.groups, "risk group"), plural.Count(len(n.Nodes), "node"))
	if len(a.Findings) == 0 {
		p.linef("Findings  none: no single failure takes down a protected %s or a diverse pair", protected)
		return p.writeTo(w)
	}
	p.linef("Findings  %s, in %s", Count(len(a.Findings)), a.whoIsFound())
	shown := slices.Concat(a.list(&p, false), a.list(&p, true))
	unrated := func(kind reliability.Kind) bool {
		return slices.ContainsFunc(shown, func(f audit.Finding) bool { return f.Minutes == nil && f.Kind == kind })
	}
	if unrated(reliability.NodeSource) {
		p.linef("To rank the nodes, give them a rate with --node-mtbf.")
	}
	if unrated(reliability.GroupSource) {
		p.linef("To rank the risk groups, give them a rate in a --failure-model.")
	}
	p.remedies(shown)
	if a.Clients != nil && slices.ContainsFunc(shown, func(f audit.Finding) bool { return f.HasOffer() }) {
		p.blank()
		p.linef("%s", OffersAndClients)
	}
	return p.writeTo(w)
}

// list writes the worst findings of the services, or of the clients, and returns them.
func (a Audit) list(p *page, ofClients bool) (shown []audit.Finding) {
	rows, more := grid{{"Service", "Goes down with", "Min/year", "Why"}}, 0
	if ofClients {
		rows = grid{{"Client", "Goes down with", "Min/year", "Why", "It loses"}}
	}
	for _, f := range a.Findings {
		if f.Client != ofClients {
			continue
		}
		if len(shown) == a.top {
			more++
			continue
		}
		minutes := "no rate"
		if f.Minutes != nil {
			minutes = Number(*f.Minutes, 3)
		}
		row := []string{f.Service, failureText(f), minutes, whyText(f)}
		if f.Packed != nil {
			row[0] += " (" + plural.Some(f.Packed, 2) + ")"
		}
		if ofClients {
			row = append(row, plural.Some(f.ServicesLost, 3))
		}
		rows, shown = append(rows, row), append(shown, f)
	}
	if len(shown) > 0 {
		p.blank()
		p.table(rows, 0, 1, 3, 4)
	}
	if more > 0 {
		p.linef("and %s more; --top or --format csv shows them", Count(more))
	}
	return shown
}

func failureText(f audit.Finding) string {
	text := string(f.Kind) + " " + f.Name
	if f.SharedKm > 0 {
		text += fmt.Sprintf(" (%s km)", kmText(f.SharedKm))
	}
	return text
}

func whyText(f audit.Finding) string {
	switch {
	case f.With == nil:
		return string(f.Reason)
	case f.Reason == audit.PairDown:
		return "so does " + strings.Join(f.With, ", ")
	}
	return string(f.Reason) + "; so does " + strings.Join(f.With, ", ")
}

// remedies gives each service's remedy once, for its worst finding that has one.
func (p *page) remedies(findings []audit.Finding) {
	var seen []string
	title := "Diverse paths with room"
	if HasUnlit(findings) {
		title = "Remedies"
	}
	for _, f := range findings {
		if !f.HasOffer() || slices.Contains(seen, f.Service) {
			continue
		}
		if seen == nil {
			p.blank()
			p.linef("%s (each replayed alone: two may ask for the same channels)", title)
		}
		seen = append(seen, f.Service)
		p.remedy(f.Remedy)
		if f.Regenerators != nil {
			p.linef("%s", f.Service)
			p.linef("  %s", SpareText(f.Regenerators))
		}
	}
	// No search is said to have failed for a service unless all its findings were tried.
	for _, untried := range []bool{true, false} {
		var without []string
		why := ""
		for _, f := range findings {
			if f.SeeksRemedy() && f.Untried == untried && !slices.Contains(seen, f.Service) {
				seen = append(seen, f.Service)
				without = append(without, f.Service)
				why = WhyNoOffer(f)
			}
		}
		if without != nil {
			p.blank()
			p.linef("No offer for %s: %s.", strings.Join(without, ", "), why)
		}
	}
}

// WhyNoOffer says why a finding has no remedy.
func WhyNoOffer(f audit.Finding) string {
	switch {
	case f.Reason == audit.NoOtherRoute:
		return "it cuts every route"
	case f.Client:
		return "no chain is sought for a client"
	case f.Reason == audit.NotMoved:
		return "a lightpath is free, and the plan's table does not use it"
	case !f.Reason.SeeksRemedy():
		return "no path is sought where room is lacking"
	case f.Untried:
		return "the limit on replays was spent on worse findings"
	case f.Reason.Unlit():
		return "no retuning or spare regenerator was found that lowers the downtime and adds no finding"
	}
	return "no path was found that fits, lowers the downtime and adds no finding"
}

func (p *page) remedy(paths []audit.NewPath) {
	for i, next := range paths {
		if i == 0 || next.Service != paths[i-1].Service {
			p.linef("%s", next.Service)
		}
		if next.Retunes {
			p.linef("  %s", OfferText(next, string(next.Role)))
		} else {
			p.path(fmt.Sprintf("new %-6s", next.Role), &next.Path)
		}
		if next.Slots != nil && !next.Retunes {
			p.linef("  Light it on %s.", lightText(next))
		}
		if next.StillShares != nil {
			p.linef("  It still shares %s.", plural.Some(next.StillShares, 3))
		}
		if next.AddedMinutes > 0 {
			p.linef("  The pair is down less, but this service alone %s min/year more.", Number(next.AddedMinutes, 3))
		}
	}
}

// WriteCSV writes a row for each finding.
func (a Audit) WriteCSV(w io.Writer) error {
	rows := [][]string{{
		"service", "kind", "name", "reason", "diverse_from", "shared_km", "units_lost", "downtime_minutes_per_year",
		"remedy", "still_shares", "remedy_untried",
	}}
	if a.Clients != nil {
		rows[0] = append(rows[0], "client", "services_lost", "packed_clients")
	}
	for _, f := range a.Findings {
		var remedy, shares []string
		for _, next := range f.Remedy {
			text := OfferText(next, string(next.Role)+" of "+next.Service)
			remedy = append(remedy, strings.TrimPrefix(text, "new "))
			shares = append(shares, next.StillShares...)
		}
		if f.Regenerators != nil {
			remedy = append(remedy, SpareText(f.Regenerators))
		}
		minutes, km := "", ""
		if f.Minutes != nil {
			minutes = cell(*f.Minutes)
		}
		if f.SharedKm > 0 {
			km = cell(f.SharedKm)
		}
		rows = append(rows, []string{
			safetext.Cell(f.Service), string(f.Kind), safetext.Cell(f.Name), string(f.Reason), listCell(f.With), km,
			strconv.Itoa(f.Units), minutes, listCell(remedy), listCell(shares), strconv.FormatBool(f.Untried),
			strconv.FormatBool(f.Client), listCell(f.ServicesLost), listCell(f.Packed),
		}[:len(rows[0])])
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func listCell(names []string) string { return safetext.Cell(strings.Join(names, "; ")) }
