package trace

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

	"simnet/internal/text/safetext"
)

// NewJSON prints one object with "steps", one on each line, and "totals".
func NewJSON(w io.Writer) Printer { return &jsonPrinter{w: w} }

type jsonPrinter struct {
	w       io.Writer
	started bool
}

func (p *jsonPrinter) Step(s *Step) error {
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	lead := ","
	if !p.started {
		lead, p.started = "{\n  \"steps\": [", true
	}
	_, err = fmt.Fprintf(p.w, "%s\n    %s", lead, text)
	return err
}

func (p *jsonPrinter) End(t *Totals) error {
	text, err := json.MarshalIndent(t, "  ", "  ")
	if err != nil {
		return err
	}
	lead := "\n  ]"
	if !p.started {
		lead = "{\n  \"steps\": []"
	}
	_, err = fmt.Fprintf(p.w, "%s,\n  \"totals\": %s\n}\n", lead, text)
	return err
}

// NewCSV prints one table: a row for each change, or, if it is given no steps, the totals with a
// row for each demand and client. A failed write sticks in the csv.Writer, and the next flush reports it.
func NewCSV(w io.Writer) Printer { return &csvPrinter{out: csv.NewWriter(w)} }

type csvPrinter struct {
	out     *csv.Writer
	started bool
}

func (p *csvPrinter) row(cells ...string) { _ = p.out.Write(cells) }

func (p *csvPrinter) flush() error {
	p.out.Flush()
	return p.out.Error()
}

func (p *csvPrinter) Step(s *Step) error {
	// Only a plan without conversion has the last two columns.
	row := func(layer string, cells ...string) {
		if !s.transparent {
			cells = cells[:len(cells)-2]
		}
		if s.Clients != nil {
			cells = append(cells, layer)
		}
		p.row(cells...)
	}
	if !p.started {
		row("layer", "step", "time_hours", "date", "event", "kind", "name",
			"units_out", "demand", "units", "change", "from", "to", "unit", "cause")
		p.started = true
	}
	event := []string{
		strconv.Itoa(s.Number), number(s.Hours), safetext.Cell(s.Date), string(s.Action),
		string(s.Kind), safetext.Cell(s.Name), strconv.Itoa(s.UnitsOut),
	}
	changes := func(layer string, changes []Change) {
		for _, c := range changes {
			row(layer, append(event, safetext.Cell(c.Demand), strconv.Itoa(c.Units), c.What,
				safetext.Cell(c.From.String()), safetext.Cell(c.To.String()),
				strconv.Itoa(c.Unit), c.Cause.String())...)
		}
	}
	var ofClients []Change
	if s.Clients != nil {
		ofClients = s.Clients.Changes
	}
	if len(s.Changes)+len(ofClients) == 0 {
		row("", append(event, "", "", "", "", "", "", "")...)
	}
	changes("service", s.Changes)
	changes("client", ofClients)
	return p.flush()
}

func (p *csvPrinter) End(t *Totals) error {
	if p.started || t == nil {
		return nil
	}
	header := []string{
		"demand", "units", "downtime_minutes", "downtime_minutes_per_year", "outages", "longest_outage_minutes",
	}
	cells := func(d DemandTotals) []string {
		return []string{
			safetext.Cell(d.Demand), strconv.Itoa(d.Units), number(&d.Minutes),
			number(d.MinutesPerYear), strconv.Itoa(d.Outages), number(&d.LongestMinutes),
		}
	}
	if t.Services == nil {
		p.row(header...)
		for _, d := range t.Demands {
			p.row(cells(d)...)
		}
		return p.flush()
	}
	header = append(header, "protection", "customer", "sla_availability", "allowed_minutes", "sla_breached")
	if t.Clients != nil {
		header = append(header, "layer")
	}
	p.row(header...)
	for i, s := range slices.Concat(t.Services, t.Clients) {
		sla, breached, layer := "", "", "service"
		if i >= len(t.Services) {
			layer = "client"
		}
		if s.SLA > 0 {
			sla = number(&s.SLA)
		}
		if s.Breached != nil {
			breached = strconv.FormatBool(*s.Breached)
		}
		p.row(append(cells(s.DemandTotals), string(s.Class), safetext.Cell(s.Customer),
			sla, number(s.AllowedMinutes), breached, layer)[:len(header)]...)
	}
	return p.flush()
}

func number(x *float64) string {
	if x == nil {
		return ""
	}
	return strconv.FormatFloat(*x, 'f', -1, 64)
}
