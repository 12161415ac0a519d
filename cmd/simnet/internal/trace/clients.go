package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/cmd/simnet/internal/texttable"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
	"simnet/internal/transponder"
	"simnet/internal/walk"
	"simnet/plan"
)

// The text lists so many clients for each kind of change, and so many rows in a table of totals.
const changesListed, totalsListed = 5, 20

// A ClientStep is what an event did to the clients. The links of their paths are services.
type ClientStep struct {
	Changes []Change `json:"changes"`
	Out     []Out    `json:"out"`
}

// ClientTotals count each client once, whatever its rate.
type ClientTotals struct {
	Downtime
	Classes   []Subtotal `json:"by_class"`
	Customers []Subtotal `json:"by_customer,omitempty"`
}

// A clientReplay follows a log in the client layer.
type clientReplay struct {
	state   *plan.State
	view    *viewer
	account *account
	// unitLinks has, by service and unit, the link that stands for the unit's transponders.
	unitLinks [][]int
}

// newClientReplay returns nil if the plan has no clients.
func newClientReplay(p *plan.Plan, rules plan.Recovery) *clientReplay {
	upper := p.ClientLayer()
	if upper == nil {
		return nil
	}
	c := &clientReplay{
		state: upper.NewEngine(rules).NewState(), view: newViewer(upper), account: newAccount(upper, false),
		unitLinks: make([][]int, len(p.Network.Demands)),
	}
	for _, unit := range transponder.Of(p).Units() {
		c.unitLinks[unit.Demand] = append(c.unitLinks[unit.Demand], unit.Link)
	}
	return c
}

func (c *clientReplay) apply(e eventlog.Event, s *eventlog.Source) {
	c.account.advance(e, c.state.Losses)
	switch {
	case e.Action == eventlog.Reset:
		c.state.Reset()
	case e.Action == eventlog.Repair:
		c.state.Repair(s.ID)
	case s.Kind == eventlog.Transponders:
		c.state.Fail(s.ID, []int{c.unitLinks[s.Index][s.Unit-1]})
	default:
		c.state.Fail(s.ID, s.Links)
	}
}

func (c *clientReplay) step() *ClientStep {
	step := &ClientStep{Changes: c.view.changes(c.state), Out: []Out{}}
	for _, loss := range walk.OutIn(c.state) {
		step.Out = append(step.Out, Out{Demand: c.view.plan.Network.DemandName(loss.Demand), Units: loss.Units})
	}
	return step
}

func (c *clientReplay) addTotals(t *Totals, periodHours float64) error {
	own, err := c.account.totals(periodHours)
	if err == nil {
		t.Clients, t.ClientTotals = own.Services, &ClientTotals{own.Downtime, own.Classes, own.Customers}
	}
	return err
}

// text has the first few changes of each kind, and a line that counts them all.
func (s *ClientStep) text() string {
	var rows [][]string
	var counts, out []string
	for _, verb := range []string{"lost", "moved", "restored", "returned"} {
		changes := slices.DeleteFunc(slices.Clone(s.Changes), func(c Change) bool { return c.What != verb })
		for _, c := range changes[:min(len(changes), changesListed)] {
			rows = append(rows, []string{"   " + verb, "client " + c.Demand, c.paths()})
		}
		if len(changes) > 0 {
			counts = append(counts, fmt.Sprint(len(changes), " ", verb))
		}
	}
	line := "   Clients: " + cmp.Or(strings.Join(counts, ", "), "no change")
	if len(rows) < len(s.Changes) {
		line += " (--format csv lists all)"
	}
	for _, o := range s.Out {
		out = append(out, o.Demand)
	}
	if out == nil {
		line += ". None is out."
	} else {
		line += fmt.Sprintf(". %d out: %s.", len(out), plural.Some(out, changesListed))
	}
	return texttable.Format(rows) + safetext.Line(line) + "\n"
}

// clientsText has a summary, and the worst customers and clients.
func (t *Totals) clientsText() []string {
	hit := serviceRows("Client", t.Clients)
	summary := fmt.Sprintf("Clients: %d of %d never out, and %s minutes for the mean one.",
		len(t.Clients)-len(hit)+1, len(t.Clients), figure(t.ClientTotals.Minutes))
	if t.PeriodHours != nil {
		breached := 0
		for _, class := range t.ClientTotals.Classes {
			breached += class.Breached
		}
		summary += " " + plural.Count(breached, "SLA") + " breached."
	}
	parts := []string{summary + "\n"}
	add := func(rows [][]string, format string) {
		text := texttable.Format(rows[:min(len(rows), 1+totalsListed)], 0)
		if left := len(rows) - 1 - totalsListed; left > 0 {
			text += fmt.Sprintf("and %d more; --totals --format %s shows them\n", left, format)
		}
		if len(rows) > 1 {
			parts = append(parts, text)
		}
	}
	customers := subtotalRows("Customer", "Clients", t.ClientTotals.Customers)
	for i, row := range customers {
		customers[i] = slices.Delete(row, 2, 3) // clients have no units
	}
	add(customers, "json")
	add(hit, "csv")
	return parts
}
