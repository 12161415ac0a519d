// Package audit finds the single failures that take down a service which was meant to survive them,
// and offers other paths for it. It finds the same for clients, but offers them nothing.
//
// Each link, risk group and node is failed in the plan's recovery engine, so a finding is what the
// simulator would see. The paths that are offered come from the planner's candidates, and are replayed
// before they are shown. That search is a heuristic: a finding with no remedy may still have one.
package audit

import (
	"cmp"
	"context"
	"slices"

	"simnet/internal/ledger"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
	"simnet/plan/internal/problem"
	"simnet/reliability"
)

// A Reason says why one failure takes a service down.
type Reason string

// The reasons.
const (
	NoOtherRoute Reason = "no other route" // the failure disconnects the service's ends
	NoBackup     Reason = "no backup"      // it was sold with one, and has none
	OnBothPaths  Reason = "on both paths"
	NoRoom       Reason = "no room" // on its backup, or on any new path within reach
	PairDown     Reason = "diverse pair"
)

// NoChain is the reason for a rerouted client whose ends some fibre still joins, but no chain of live services.
const NoChain Reason = "no other chain"

// The reasons that only a network without conversion has. [plan.Cause] defines them.
const (
	NoSlot        Reason = "no continuous slot"
	OutOfReach    Reason = "out of reach"
	NoRegenerator Reason = "no free regenerator"
	NotMoved      Reason = "not moved" // a lightpath is free, and the plan's table does not use it
)

// SeeksRemedy reports whether the audit looks for an offer for a finding with this reason.
func (r Reason) SeeksRemedy() bool {
	return r != NoOtherRoute && r != NoChain && r != NoRoom && r != NotMoved
}

// Unlit reports whether the reason is that a whole path cannot be lit, for want of slots or regenerators.
func (r Reason) Unlit() bool { return r == NoSlot || r == OutOfReach || r == NoRegenerator }

// A Finding is a link, group or inner node whose failure alone takes down a protected service, or a
// service together with one that it must be diverse from. Or it does so to a client.
type Finding struct {
	Service string           `json:"service"`
	Kind    reliability.Kind `json:"kind"`
	Name    string           `json:"name"`
	Reason  Reason           `json:"reason"`
	// Client says that Service and With name clients, whose ids may equal those of services.
	Client bool `json:"client,omitempty"`
	// ServicesLost names the services of a client's route and backup that lose units.
	ServicesLost []string `json:"services_lost,omitempty"`
	// Packed names the packed clients that go down with a service. Its finding stands for theirs.
	Packed []string `json:"packed_clients,omitempty"`
	// With names the services that it must be diverse from, and that go down too.
	With []string `json:"diverse_from,omitempty"`
	// SharedKm is the length of a group that is a shared stretch.
	SharedKm float64 `json:"shared_km,omitempty"`
	Units    int     `json:"units_lost"`
	// Minutes is the service's yearly downtime from this failure. It is nil where the failure model has no rate.
	Minutes *float64 `json:"downtime_minutes_per_year"`
	// Remedy has the paths to provision instead. It is empty if none was found that holds when replayed.
	Remedy []NewPath `json:"remedy"`
	// Regenerators is a remedy that leaves the paths as they are: the spare ones to add.
	Regenerators []Spare `json:"add_regenerators,omitempty"`
	// Untried says that there is no remedy because the limit on replays was reached.
	Untried bool `json:"remedy_untried,omitempty"`

	// Demand indexes the network's demands, or its clients, and Links lists the links that the failure cuts.
	Demand int   `json:"-"`
	Links  []int `json:"-"`

	// risk indexes the auditor's risks, and partners has the demands that With names.
	risk     int
	partners []int
}

// SeeksRemedy reports whether the audit looks for an offer for the finding.
func (f *Finding) SeeksRemedy() bool { return !f.Client && f.Reason.SeeksRemedy() }

// HasOffer reports whether the finding comes with paths, channels or regenerators that remove it.
func (f *Finding) HasOffer() bool { return len(f.Remedy)+len(f.Regenerators) > 0 }

// Options say how a plan is audited. The zero value has the default rates and rules.
type Options struct {
	// Model ranks the findings, and may add risk groups. What has no rate in it is audited all the same.
	Model    reliability.Model
	Recovery plan.Recovery
	// Progress, if set, is called with a guess at the share of the work that is done.
	Progress func(done float64)
}

// Of audits a plan, which must pass [plan.Plan.Check]. The findings that cause the most downtime come first.
// An offer is judged by the services alone, and so may give a client a new finding.
func Of(ctx context.Context, p *plan.Plan, opt Options) ([]Finding, error) {
	a, err := newAuditor(p, opt.Model)
	if err != nil {
		return nil, err
	}
	progress := opt.Progress
	if progress == nil {
		progress = func(float64) {}
	}
	const replayShare = 0.2 // the offers take longer
	findings := []Finding{}
	top, clients := p, newClientLayer(p)
	if clients != nil {
		top = clients.plan
	}
	for i, topState := range a.walker(top, opt.Recovery).Each(len(a.risks)) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		progress(replayShare * float64(i) / float64(len(a.risks)))
		state, first := cmp.Or(topState.Below(), topState), len(findings)
		lost := walk.OutIn(state)
		if p.Design == plan.AsBuilt && p.Light != nil {
			a.replayed = append(a.replayed, replay{lost, ledger.Steps(state)})
		}
		for _, loss := range lost {
			if finding, found := a.judge(&a.risks[i], loss.Demand, lost, state); found {
				finding.risk = i
				findings = append(findings, finding)
			}
		}
		if clients != nil {
			clients.namePacked(findings[first:], topState)
			findings = clients.appendFindings(findings, &a.risks[i], lost, topState)
		}
	}
	findings = ranked(findings)
	ofRemedies := func(done float64) { progress(replayShare + (1-replayShare)*done) }
	if err := a.addRemedies(ctx, findings, ofRemedies); err != nil {
		return nil, err
	}
	return findings, nil
}

// ranked puts the most downtime first, and keeps the order of ties. It sorts places, since findings are large.
func ranked(findings []Finding) []Finding {
	order, minutes, unrated := make([]int, len(findings)), make([]float64, len(findings)), -1.0
	for i := range findings {
		order[i], minutes[i] = i, *cmp.Or(findings[i].Minutes, &unrated)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(minutes[b], minutes[a]), a-b) })
	sorted := make([]Finding, len(findings))
	for place, i := range order {
		sorted[place] = findings[i]
	}
	return sorted
}

type auditor struct {
	layer
	risks []risk
	// rated is the network with every group and a rate for each, and downtime ranks paths in it.
	rated    *network.Network
	downtime *problem.Risk
	// planner is nil until a finding seeks a remedy.
	planner *problem.Alternatives
	room    ledger.Ledger
	// lights is nil with conversion, and until a finding seeks a remedy.
	lights *ledger.Finder
	// transponders is the share of the time for which two of them take a unit out.
	transponders float64
	// partners lists the demands that each is paired with, whichever names the other.
	partners [][]int
	// risksOn lists the risks that cut each link.
	risksOn [][]int
	// replayed has each risk in the network as built, without conversion. Those replays are too dear to repeat.
	replayed []replay
}

func newAuditor(p *plan.Plan, model reliability.Model) (*auditor, error) {
	n := p.Network
	rated, unrated, err := withRates(n, model)
	if err != nil {
		return nil, err
	}
	downtime, err := problem.NewRisk(rated, model)
	if err != nil {
		return nil, err
	}
	risks := risksOf(rated, unrated, downtime.Sources())
	a := &auditor{
		layer: newLayer(p), risks: risks, rated: rated, downtime: downtime, room: roomIn(p),
		transponders: model.UnitTransponders().Unavailability(), risksOn: make([][]int, len(n.Links)),
		partners: make([][]int, len(n.Demands)),
	}
	for _, pair := range n.DiversePairs() {
		a.partners[pair[0]] = append(a.partners[pair[0]], pair[1])
		a.partners[pair[1]] = append(a.partners[pair[1]], pair[0])
	}
	for i, r := range risks {
		for _, e := range r.Links {
			a.risksOn[e] = append(a.risksOn[e], i)
		}
	}
	return a, nil
}

// walker replays the risks in a plan for the same links.
func (a *auditor) walker(p *plan.Plan, rules plan.Recovery) *walk.Walker {
	return walk.New(p.NewEngine(rules), func(i int) []int { return a.risks[i].Links })
}

// risksAlong lists the risks that cut any of some paths, in ascending order.
func (a *auditor) risksAlong(paths ...network.Path) []int {
	var list []int
	for _, path := range paths {
		for _, e := range path {
			list = append(list, a.risksOn[e]...)
		}
	}
	return distinct(list)
}

// distinct sorts a list in place, and drops its repeats.
func distinct(list []int) []int {
	slices.Sort(list)
	return slices.Compact(list)
}
