package htmlreport

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/text/plural"
	"simnet/network"
	"simnet/plan"
	"simnet/plan/audit"
	"simnet/reliability"
	"simnet/sim"
)

// listedFindings is the most rows in all the plans' tables together.
const listedFindings = 400

// A failure is a link, a group or a node that the page can cut.
type failure struct {
	kind  reliability.Kind
	name  string
	links []int
	// number is that of its mark on the map, from 1 for the worst. It is 0 if the audit found nothing there.
	number int
	// findings counts the services that it takes down, and rated says that the failure model has its rate.
	findings int
	rated    bool
}

// An audited plan has its findings, and the failures that the map and the replay know.
type audited struct {
	// failures starts with those of [network.Network.Failures]. Then come the other ones that have findings.
	failures []failure
	findings []audit.Finding
	// failureOf indexes failures, by finding.
	failureOf []int
	// unrated counts the findings that were left out, and interrupted says that all were.
	unrated     int
	interrupted bool
}

func recoveryOf(r *sim.Result) plan.Recovery { return plan.Recovery{Online: r.Online, Hold: r.Hold} }

func failuresOf(n *network.Network) []failure {
	var failures []failure
	for f, known := range n.Failures() {
		failures = append(failures, failure{kind: reliability.LinkSource, name: known.Name, links: known.Links})
		if f >= len(n.Links) {
			failures[f].kind = reliability.GroupSource
		}
	}
	return failures
}

func auditPlan(ctx context.Context, r *sim.Result, p *plan.Plan) (*audited, error) {
	a := &audited{failures: failuresOf(p.Network)}
	findings, err := audit.Of(ctx, p, audit.Options{Model: r.ModelFor(p.Network), Recovery: recoveryOf(r)})
	a.interrupted = err != nil && ctx.Err() != nil
	if err != nil && !a.interrupted {
		return nil, err
	}
	// Plain demands were promised nothing against a node that never fails, and most plans have many such findings.
	if p.Network.Services == nil {
		all := len(findings)
		findings = slices.DeleteFunc(findings, func(f audit.Finding) bool { return f.Minutes == nil })
		a.unrated = all - len(findings)
	}
	if r.AnyUnit {
		countWholeServices(p.Network, findings)
	}
	a.add(findings)
	return a, nil
}

func countWholeServices(n *network.Network, findings []audit.Finding) {
	for _, f := range findings {
		if f.Minutes != nil && !f.Client {
			*f.Minutes *= float64(n.Demands[f.Demand].Units) / float64(f.Units)
		}
	}
}

func (a *audited) add(findings []audit.Finding) {
	type key struct {
		kind reliability.Kind
		name string
	}
	index, marks := map[key]int{}, 0
	for i, f := range a.failures {
		index[key{f.kind, f.name}] = i
	}
	for _, finding := range findings {
		i, known := index[key{finding.Kind, finding.Name}]
		if !known {
			i = len(a.failures)
			index[key{finding.Kind, finding.Name}] = i
			a.failures = append(a.failures, failure{kind: finding.Kind, name: finding.Name, links: finding.Links})
		}
		f := &a.failures[i]
		f.findings++
		if f.number == 0 {
			marks++
			f.number, f.rated = marks, finding.Minutes != nil
		}
		a.failureOf = append(a.failureOf, i)
	}
	a.findings = findings
}

func (f failure) String() string { return string(f.kind) + " " + f.name }

// summary says what the audit found, also where that is nothing.
func (a *audited) summary(p *sim.PlanResult, shown int) string {
	noun, rest := demandNoun(p), ""
	if p.Plan.Clients != nil {
		noun += " or client"
		if slices.ContainsFunc(a.findings, func(f audit.Finding) bool { return f.HasOffer() }) {
			rest = " " + report.OffersAndClients
		}
	}
	if a.unrated > 0 {
		rest += fmt.Sprintf(" 'simnet audit' lists %s at nodes or groups that never fail in this model.",
			plural.Count(a.unrated, "finding"))
	}
	switch {
	case a.interrupted:
		return "The audit was interrupted; 'simnet audit' runs it alone."
	case len(a.findings) == 0 && a.unrated > 0:
		return "No single failure of this model takes down a protected demand." + rest
	case len(a.findings) == 0:
		return fmt.Sprintf("No single link, group or node takes down a protected %s, or both of a diverse pair.", noun)
	case shown < len(a.findings):
		rest = fmt.Sprintf(" These are %s of %s findings, the worst first; 'simnet audit' lists them all.",
			report.Count(shown), report.Count(len(a.findings))) + rest
	}
	return fmt.Sprintf("Each of these failures alone takes down a protected %s, or both of a diverse pair. "+
		"The numbers are those on the map.", noun) + rest
}

// rows lists the findings of each row of the table, by index. Where there are too many, those that
// differ only in their service share a row.
func (a *audited) rows(most int) (rows [][]int, shown int) {
	type alike struct {
		failure int
		reason  audit.Reason
		minutes string
		untried bool
		client  bool
	}
	rowOf := map[alike]int{}
	for i, f := range a.findings {
		key := alike{a.failureOf[i], f.Reason, minutesCell(f).Text, f.Untried, f.Client}
		merges := len(a.findings) > most && !f.HasOffer() && f.With == nil
		if row, known := rowOf[key]; merges && known {
			rows[row], shown = append(rows[row], i), shown+1
		} else if len(rows) < most {
			if merges {
				rowOf[key] = len(rows)
			}
			rows, shown = append(rows, []int{i}), shown+1
		}
	}
	return rows, shown
}

func (a *audited) table(p *sim.PlanResult, most int) table {
	rows, shown := a.rows(most)
	t := table{
		Class: "findings", Title: "Single points of failure", Note: a.summary(p, shown), Long: true,
		Columns: []column{
			{Name: "Mark"}, {Name: "Failure"}, {Name: "Takes down"}, {Name: "Why"}, {"Downtime", minutesUnit},
			{"Diverse path with room", "two may ask for the same channels"},
		},
	}
	if report.HasUnlit(a.findings) {
		t.Columns[len(t.Columns)-1].Name = "Remedy"
	}
	for _, row := range rows {
		i, finding := row[0], a.findings[row[0]]
		f := a.failures[a.failureOf[i]]
		mark, name := numberCell(strconv.Itoa(f.number), float64(f.number)), textCell(f.String())
		service, why := textCell(finding.Service), textCell(string(finding.Reason))
		mark.Failure = &a.failureOf[i]
		if finding.SharedKm > 0 {
			name.Small = report.Number(finding.SharedKm, 3) + " km shared"
		}
		if finding.With != nil {
			why.Small = "down with " + strings.Join(finding.With, ", ")
		}
		if finding.Client {
			service.Text = "client " + finding.Service
			service.Small = "loses " + plural.Some(finding.ServicesLost, 3)
		}
		if finding.Packed != nil {
			service.Small = "with " + plural.Some(finding.Packed, 3)
		}
		if len(row) > 1 {
			service.Small = "and " + report.Count(len(row)-1) + " more"
		}
		t.add(mark, name, service, why, minutesCell(finding), remedyCell(finding))
	}
	return t
}

func minutesCell(f audit.Finding) cell {
	if f.Minutes == nil {
		return noNumber("no rate")
	}
	return numberCell(report.Number(*f.Minutes, 3), *f.Minutes)
}

func remedyCell(f audit.Finding) cell {
	if f.Regenerators != nil {
		return cell{Text: report.SpareText(f.Regenerators), Class: "wide"}
	}
	if len(f.Remedy) == 0 {
		return cell{Text: "none: " + report.WhyNoOffer(f), Class: "wide"}
	}
	var paths, shares, notes []string
	for _, next := range f.Remedy {
		role := string(next.Role)
		if next.Service != f.Service {
			role += " of " + next.Service
		}
		paths = append(paths, report.OfferText(next, role))
		shares = append(shares, next.StillShares...)
		if next.AddedMinutes > 0 {
			more := report.Number(next.AddedMinutes, 3)
			notes = append(notes, fmt.Sprintf("the pair is down less, but %s alone %s min/year more",
				next.Service, more))
		}
	}
	if shares != nil {
		notes = append(notes, "still shares "+strings.Join(shares, ", "))
	}
	return cell{Text: strings.Join(paths, "; "), Small: strings.Join(notes, "; "), Class: "wide"}
}
