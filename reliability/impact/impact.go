// Package impact works out what planned work does to each service and client, through the recovery engine.
//
// [Of] takes some links out for some hours, and gives each service's state and its chance of an outage
// in that time. [Check] finds the windows of a calendar that are safe alone and not together.
package impact

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"simnet/internal/subtotal"
	"simnet/internal/transponder"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// A State says how a service fares during the work. The first that applies is given.
type State string

// The states.
const (
	Down    State = "down"    // at least one unit is out
	Moved   State = "moved"   // it is up, on another path; or, of a client, a service of its chain is
	Exposed State = "exposed" // it stays where it is, one failure from an outage
	Safe    State = "safe"
)

// Work is a link, group or node that is taken out.
type Work struct {
	Kind reliability.Kind `json:"kind"`
	Name string           `json:"name"`
	// Links indexes the network's links. Kind and Name only label the result.
	Links []int `json:"-"`
}

// Options describe the window.
type Options struct {
	// Hours is how long the work lasts.
	Hours    float64
	Model    reliability.Model
	Recovery plan.Recovery
	// Jobs is the number of cores to use; zero means all. It never changes the result.
	Jobs int
	// Progress, unless nil, is told the share that is done.
	Progress func(done float64)
}

// forPart returns the options for the part of the work between two shares of the whole.
func (o Options) forPart(from, to float64) Options {
	if whole := o.Progress; whole != nil {
		o.Progress = func(done float64) { whole(from + done*(to-from)) }
	}
	return o
}

// A Result has an entry for each demand, in the network's order.
type Result struct {
	Work     []Work    `json:"work"`
	Hours    float64   `json:"hours"`
	Services []Service `json:"services"`
	// Depth is how many further failures at once the chances count: 2, or 1 in a very large network.
	Depth int `json:"further_failures_counted"`
	// Transparent says that the plan has no conversion, so that each unit that is out has a cause.
	Transparent bool `json:"transparent,omitempty"`
	// Clients has an entry for each of the plan's clients, in their order.
	Clients      []Service     `json:"clients,omitempty"`
	ClientTotals *ClientTotals `json:"client_totals,omitempty"`
}

// A Service is how one demand, or one client, fares.
type Service struct {
	Name  string `json:"name"`
	State State  `json:"state"`
	// Chance is that of any unit being out at some time in the window, if all else is up at its start.
	Chance float64 `json:"outage_probability"`
	// UncheckedChance is the same if the work starts whatever else is down.
	UncheckedChance float64            `json:"outage_probability_unchecked"`
	Protection      network.Protection `json:"protection"`
	Customer        string             `json:"customer,omitempty"`
	SLA             float64            `json:"sla_availability,omitempty"`
	Units           int                `json:"units"`
	UnitsOut        int                `json:"units_out"`
	// Out lists those units, in a plan without conversion.
	Out []UnitOut `json:"out,omitempty"`
	// ExposedTo names the failures that would take it down alone. Newly says that some of them
	// would not without the work.
	ExposedTo []string `json:"exposed_to,omitempty"`
	Newly     bool     `json:"newly_exposed"`
}

// A UnitOut says why one of a service's units, counted from 1, is out.
type UnitOut struct {
	Unit  int        `json:"unit"`
	Cause plan.Cause `json:"cause"`
}

// Of takes the work out in its order, and then tries each further failure and each pair of them.
// The plan must pass [plan.Plan.Check].
func Of(ctx context.Context, p *plan.Plan, work []Work, opt Options) (*Result, error) {
	n := p.Network
	if !(opt.Hours > 0) || math.IsInf(opt.Hours, 1) {
		return nil, fmt.Errorf("the work must last a positive and finite time, not %g hours", opt.Hours)
	}
	if err := checkWork(n, work); err != nil {
		return nil, err
	}
	sources, err := opt.Model.Sources(n)
	if err != nil {
		return nil, err
	}
	r := &Result{Work: work, Hours: opt.Hours, Transparent: p.Light != nil}
	share := float64(len(n.Demands)) / float64(max(len(n.Demands)+len(p.Clients), 1))
	r.Services, r.Depth, err = newWindow(p, sources, work, opt.forPart(0, share)).assess(ctx)
	if err == nil && n.Clients != nil {
		err = r.addClients(ctx, p, opt.forPart(share, 1))
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// assess returns how each demand fares, and how many further failures at once that counts.
func (w *window) assess(ctx context.Context) (services []Service, depth int, err error) {
	var failed [3]error
	w.fatal, failed[0] = w.outAfterEach(ctx, w.work, nil)
	w.fatalIfOpen, failed[1] = w.outAfterEach(ctx, nil, w.work)
	w.fatalWithoutWork, failed[2] = w.outAfterEach(ctx, nil, nil)
	if err := cmp.Or(failed[:]...); err != nil {
		return nil, 0, err
	}
	expected, depth, err := w.expectedOutages(ctx)
	if err != nil {
		return nil, 0, err
	}
	return w.services(expected), depth, nil
}

// services gives each demand its chances, and its state: a worse one overwrites a better.
func (w *window) services(expected []outages) []Service {
	p, n := w.plan, w.plan.Network
	transponders, pairs := w.Model.UnitTransponders(), transponder.Of(p)
	if p.Below != nil {
		transponders = reliability.Source{} // clients have none of their own
	}
	services := make([]Service, w.demands)
	for d, demand := range n.Demands {
		count := float64(pairs.Demand(d))
		checked := expected[d].checked + count*transponders.RatePerHour*w.Hours
		unchecked := expected[d].unchecked + count*(transponders.RatePerHour*w.Hours+transponders.Load())
		services[d] = Service{
			Name: n.DemandName(d), State: Safe, Chance: -math.Expm1(-checked), UncheckedChance: -math.Expm1(-unchecked),
			Protection: subtotal.Class(p, d), Customer: n.Service(d).Customer, SLA: n.Service(d).SLA,
			Units: demand.Units,
		}
	}
	for i, source := range w.sources {
		name := string(source.Kind) + " " + source.Name
		for _, loss := range w.fatal[i] {
			if source.RatePerHour > 0 && !endsAt(n, loss.Demand, source) {
				s := &services[loss.Demand]
				s.State = Exposed
				s.Newly = s.Newly || !w.fatalWithoutWork[i].Has(loss.Demand)
				s.ExposedTo = append(s.ExposedTo, name)
			}
		}
	}
	during := w.walker.Enter(w.work...)
	for d, moved := range movedIn(p, during) {
		if moved {
			services[d].State = Moved
		}
	}
	for _, loss := range during.Losses() {
		s := &services[loss.Demand]
		s.State, s.UnitsOut = Down, loss.Units
		s.Chance, s.UncheckedChance = 1, 1
		s.ExposedTo, s.Newly = nil, false
	}
	for _, outage := range during.Outages() {
		s := &services[outage.Demand]
		s.Out = append(s.Out, UnitOut{outage.Unit + 1, outage.Cause})
	}
	return services
}

// movedIn says which demands have a unit on other links than usual. A client goes where its services go.
func movedIn(p *plan.Plan, state *plan.State) []bool {
	moved := make([]bool, len(p.Network.Demands))
	for detour := range state.Detours() {
		route := p.Routes[detour.Route]
		moved[route.Demand] = moved[route.Demand] || !slices.Equal(detour.Path, p.Paths[route.Working])
	}
	if p.Below != nil {
		below := movedIn(p.Below, state.Below())
		for c, client := range p.Below.Clients {
			moved[c] = moved[c] || slices.ContainsFunc(client.Route, func(service int) bool { return below[service] })
		}
	}
	return moved
}

func checkWork(n *network.Network, work []Work) error {
	unknown := func(e int) bool { return e < 0 || e >= len(n.Links) }
	for _, item := range work {
		if len(item.Links) == 0 && !isUnlinkedNode(n, item) {
			return fmt.Errorf("work %q takes no link out; list them in Work.Links, "+
				"since Kind and Name only label the result", item.Name)
		}
		if slices.ContainsFunc(item.Links, unknown) {
			return fmt.Errorf("work %q has the links %v; give indexes below %d", item.Name, item.Links, len(n.Links))
		}
	}
	return nil
}

func isUnlinkedNode(n *network.Network, item Work) bool {
	v := slices.IndexFunc(n.Nodes, func(node network.Node) bool { return node.Name == item.Name })
	touches := func(link network.Link) bool { return link.From == v || link.To == v }
	return item.Kind == reliability.NodeSource && v >= 0 && !slices.ContainsFunc(n.Links, touches)
}

// endsAt reports whether a source is one of a demand's own ends, to which every service is exposed.
func endsAt(n *network.Network, d int, source reliability.Source) bool {
	from, to := n.Nodes[n.Demands[d].From], n.Nodes[n.Demands[d].To]
	return source.Kind == reliability.NodeSource && (from.Name == source.Name || to.Name == source.Name)
}
