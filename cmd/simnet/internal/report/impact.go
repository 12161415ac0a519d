package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"simnet/cmd/simnet/internal/digits"
	"simnet/internal/sla"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
	"simnet/reliability/impact"
)

// An Impact is the result of 'simnet impact' for one window.
type Impact struct {
	*impact.Result
	// Top is how many services of each state the text lists.
	Top int `json:"-"`
}

// WriteText lists the services and clients that the work harms, the worst first.
func (r Impact) WriteText(w io.Writer) error {
	var p page
	p.linef("Work      %s, for %s", workText(r.Work), Duration(r.Hours))
	p.linef("Services  %s", statesText(r.Services))
	if r.Clients != nil {
		p.linef("Clients   %s", statesText(r.Clients))
	}
	r.listHarmed(&p, r.Services, []string{"Service", "State", "Chance of outage", "Exposed to"},
		func(s impact.Service) []string {
			return []string{s.Name, stateText(s), chanceText(s, r.Depth), plural.Some(s.ExposedTo, 1)}
		}, 0, 3)
	if r.Clients != nil {
		r.listClients(&p)
	}
	p.blank()
	noteAlwaysExposed(&p, r.Services, "service")
	noteAlwaysExposed(&p, r.Clients, "client")
	p.linef("The chances take all else to be up when the work starts.")
	if r.Depth < 2 {
		p.linef("In a network this large they count one further failure, and not two at once.")
	} else if r.Clients != nil && r.ClientTotals.Depth < 2 {
		p.linef("In a network this large the clients' count one further failure, and not two at once.")
	}
	return p.writeTo(w)
}

func alwaysExposed(s impact.Service) bool { return s.State == impact.Exposed && !s.Newly }

func statesText(all []impact.Service) string {
	count := map[impact.State]int{}
	for _, s := range all {
		count[s.State]++
	}
	return fmt.Sprintf("%s down, %s moved, %s exposed, %s safe",
		Count(count[impact.Down]), Count(count[impact.Moved]), Count(count[impact.Exposed]), Count(count[impact.Safe]))
}

func noteAlwaysExposed(p *page, all []impact.Service, noun string) {
	count := 0
	for _, s := range all {
		if alwaysExposed(s) {
			count++
		}
	}
	if count > 0 {
		p.linef("%s %s exposed with or without this work, and not listed.",
			plural.Count(count, noun), plural.Pick(count, "is", "are"))
	}
}

// listHarmed has the first few of each state, by their chance and then in the order given.
func (r Impact) listHarmed(
	p *page, all []impact.Service, header []string, row func(impact.Service) []string, nameColumns ...int,
) {
	rows, left := [][]string{header}, 0
	for _, state := range []impact.State{impact.Down, impact.Moved, impact.Exposed} {
		unlisted := func(s impact.Service) bool { return s.State != state || alwaysExposed(s) }
		harmed := slices.DeleteFunc(slices.Clone(all), unlisted)
		slices.SortStableFunc(harmed, func(a, b impact.Service) int { return cmp.Compare(b.Chance, a.Chance) })
		for _, s := range harmed[:min(len(harmed), r.Top)] {
			rows = append(rows, row(s))
		}
		left += max(len(harmed)-r.Top, 0)
	}
	if len(rows) > 1 {
		p.blank()
		p.table(rows, nameColumns...)
	}
	if left > 0 {
		p.linef("and %s more; --top or --format csv shows them", Count(left))
	}
}

// listClients puts the strictest SLA first among clients with the same chance, and then totals by customer.
func (r Impact) listClients(p *page) {
	strictest := func(a, b impact.Service) int { return cmp.Compare(b.SLA, a.SLA) }
	clients := slices.SortedStableFunc(slices.Values(r.Clients), strictest)
	r.listHarmed(p, clients, []string{"Client", "Customer", "SLA", "State", "Chance of outage", "Exposed to"},
		func(c impact.Service) []string {
			chance := chanceText(c, r.ClientTotals.Depth)
			return []string{c.Name, c.Customer, r.slaText(c), stateText(c), chance, plural.Some(c.ExposedTo, 1)}
		}, 0, 1, 5)
	customers := slices.SortedStableFunc(slices.Values(r.ClientTotals.ByCustomer), func(a, b impact.Tally) int {
		return cmp.Or(b.Down-a.Down, b.Moved-a.Moved, b.Exposed-a.Exposed)
	})
	rows := [][]string{{"Customer", "Clients down", "Moved", "Exposed", "Safe"}}
	for _, t := range customers[:min(len(customers), r.Top)] {
		name := cmp.Or(t.Name, "(none)")
		rows = append(rows, []string{name, Count(t.Down), Count(t.Moved), Count(t.Exposed), Count(t.Safe)})
	}
	if len(rows) > 1 {
		p.blank()
		p.table(rows, 0)
	}
	if left := len(customers) - r.Top; left > 0 {
		p.linef("and %s more; --top or --format json shows them", Count(left))
	}
}

// slaText marks a client whom the work alone keeps down for longer than its SLA allows in a year.
func (r Impact) slaText(c impact.Service) string {
	switch {
	case c.SLA == 0:
		return "-"
	case c.State == impact.Down && sla.Exceeds(60*r.Hours, sla.Minutes(c.SLA)):
		return Percent(c.SLA) + " BREACHED"
	}
	return Percent(c.SLA)
}

func stateText(s impact.Service) string {
	text := string(s.State)
	if s.State == impact.Down && s.UnitsOut < s.Units {
		text += ", " + Count(s.UnitsOut) + " of " + Count(s.Units)
	}
	if s.Out != nil {
		text += ": " + CausesInBrief(causesOf(s))
	}
	return text
}

// causesOf has one for each unit that is out.
func causesOf(s impact.Service) (causes []string) {
	for _, unit := range s.Out {
		causes = append(causes, unit.Cause.String())
	}
	return causes
}

func chanceText(s impact.Service, depth int) string {
	switch {
	case s.State == impact.Down:
		return "certain"
	case s.Chance == 0:
		return "needs " + Count(depth+1) + " failures"
	case s.Chance < 0.1:
		return "1 in " + digits.Fixed(1/s.Chance, digits.Decimals(1/s.Chance, 2))
	}
	return Number(100*s.Chance, 2) + "%"
}

func workText(work []impact.Work) string {
	var names []string
	for _, item := range work {
		names = append(names, string(item.Kind)+" "+item.Name)
	}
	return strings.Join(names, ", ")
}

// WriteCSV writes a row for each service, and then for each client.
func (r Impact) WriteCSV(w io.Writer) error {
	rows := [][]string{{
		"name", "state", "outage_probability", "outage_probability_unchecked", "protection", "customer",
		"units", "units_out", "newly_exposed", "exposed_to",
	}}
	if r.Transparent {
		rows[0] = append(rows[0], "causes")
	}
	if r.Clients != nil {
		rows[0] = append(rows[0], "sla_availability", "layer")
	}
	for i, s := range slices.Concat(r.Services, r.Clients) {
		row := []string{
			safetext.Cell(s.Name), string(s.State), cell(s.Chance), cell(s.UncheckedChance),
			string(s.Protection), safetext.Cell(s.Customer),
			strconv.Itoa(s.Units), strconv.Itoa(s.UnitsOut), strconv.FormatBool(s.Newly), listCell(s.ExposedTo),
		}
		if r.Transparent {
			row = append(row, listCell(causesOf(s)))
		}
		if r.Clients != nil {
			promised, layer := "", "service"
			if s.SLA > 0 {
				promised = cell(s.SLA)
			}
			if i >= len(r.Services) {
				layer = "client"
			}
			row = append(row, promised, layer)
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}
