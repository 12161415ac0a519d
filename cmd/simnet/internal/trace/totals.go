package trace

import (
	"fmt"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/network"
	"simnet/plan"
)

// Totals are the downtime of a whole log. They hold no switching times.
type Totals struct {
	Cuts int `json:"cuts"`
	// SpanHours runs from the first event to the last.
	SpanHours float64 `json:"span_hours"`
	// PeriodHours is how long the log watched. It is nil where that is not known, and so are the
	// yearly figures: a log of outages does not show the quiet time before and after them.
	PeriodHours *float64 `json:"period_hours"`
	// OutageHours is the time with at least one unit out.
	OutageHours float64 `json:"outage_hours"`
	Downtime
	// AnyUnit says that a demand counts as wholly down while any of its units is out.
	AnyUnit bool           `json:"any_unit,omitempty"`
	Demands []DemandTotals `json:"demands"`
	// Classes, Customers and Services are there only if the demands are services.
	Classes   []Subtotal      `json:"by_class,omitempty"`
	Customers []Subtotal      `json:"by_customer,omitempty"`
	Services  []ServiceTotals `json:"services,omitempty"`
	// Clients and ClientTotals are there only if the plan has clients.
	Clients      []ServiceTotals `json:"clients,omitempty"`
	ClientTotals *ClientTotals   `json:"client_totals,omitempty"`
}

// Downtime is the time that a unit was out, as a mean over some units.
type Downtime struct {
	Minutes        float64  `json:"downtime_minutes"`
	MinutesPerYear *float64 `json:"downtime_minutes_per_year"`
}

// DemandTotals are one demand's share. An outage is an unbroken time with any of its units out.
type DemandTotals struct {
	Demand string `json:"demand"`
	Units  int    `json:"units"`
	Downtime
	Outages        int     `json:"outages"`
	LongestMinutes float64 `json:"longest_outage_minutes"`
}

// An account charges the time between events to the demands that are out.
type account struct {
	plan    *plan.Plan
	net     *network.Network
	sums    Totals
	demands []demandAccount
	now     float64
	// interval numbers the spans between events that take time. A reset skips one.
	interval                      int
	events                        int
	opensWithReset, endsWithReset bool
}

type demandAccount struct {
	unitHours           float64
	outages             int
	hours, longestHours float64 // of the latest outage, and of any
	lastInterval        int
}

func newAccount(p *plan.Plan, anyUnit bool) *account {
	return &account{
		plan: p, net: p.Network, sums: Totals{AnyUnit: anyUnit},
		demands: make([]demandAccount, len(p.Network.Demands)), interval: 1,
	}
}

// advance charges the time up to an event, which has not been applied to the state yet.
func (a *account) advance(e eventlog.Event, losses func() []plan.DemandUnits) {
	if hours := e.Hours - a.now; a.events > 0 && hours > 0 {
		a.charge(hours, losses())
	}
	a.endsWithReset = e.Action == eventlog.Reset
	if a.events == 0 {
		a.opensWithReset = a.endsWithReset
	}
	switch e.Action {
	case eventlog.Reset:
		a.interval++
	case eventlog.Cut:
		a.sums.Cuts++
	}
	a.now = e.Hours
	a.events++
}

func (a *account) charge(hours float64, losses []plan.DemandUnits) {
	a.interval++
	a.sums.SpanHours += hours
	if len(losses) == 0 {
		return
	}
	a.sums.OutageHours += hours
	for _, loss := range losses {
		d := &a.demands[loss.Demand]
		if d.lastInterval != a.interval-1 {
			d.outages++
			d.hours = 0
		}
		d.lastInterval = a.interval
		if a.sums.AnyUnit {
			loss.Units = a.net.Demands[loss.Demand].Units
		}
		d.unitHours += hours * float64(loss.Units)
		d.hours += hours
		d.longestHours = max(d.longestHours, d.hours)
	}
}

// periodSlack forgives the rounding in a sum of spans.
const periodSlack = 1 + 1e-9

func (a *account) totals(periodHours float64) (*Totals, error) {
	t := &a.sums
	switch {
	case periodHours > 0 && periodHours*periodSlack < t.SpanHours:
		return nil, fmt.Errorf("the log spans %.6g hours, more than the period of %.6g; give a longer --period",
			t.SpanHours, periodHours)
	case periodHours > 0:
		t.PeriodHours = &periodHours
	case a.opensWithReset && a.endsWithReset && t.SpanHours > 0:
		t.PeriodHours = new(t.SpanHours)
	}
	unitHours := 0.0
	for i, d := range a.demands {
		units := a.net.Demands[i].Units
		t.Demands = append(t.Demands, DemandTotals{
			a.net.DemandName(i), units, t.downtime(d.unitHours, units), d.outages, 60 * d.longestHours,
		})
		unitHours += d.unitHours
	}
	t.Downtime = t.downtime(unitHours, a.net.Units())
	if a.net.Services != nil {
		t.addServices(a.plan)
	}
	return t, nil
}

func (t *Totals) downtime(unitHours float64, units int) Downtime {
	d := Downtime{Minutes: 60 * unitHours / float64(units)}
	if t.PeriodHours != nil {
		d.MinutesPerYear = new(d.Minutes * network.HoursPerYear / *t.PeriodHours)
	}
	return d
}
