// Package trace replays a history of cuts and repairs on a plan, and reports who moves where and
// how long each demand and client is out.
package trace

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/plan"
	"simnet/reliability"
)

// A Step is one event and what it did.
type Step struct {
	Number int `json:"step"`
	// Hours is nil for typed events.
	Hours  *float64        `json:"time_hours,omitempty"`
	Date   string          `json:"date,omitempty"`
	Action eventlog.Action `json:"event"`
	Kind   eventlog.Kind   `json:"kind,omitempty"`
	Name   string          `json:"name,omitempty"`
	// Down, Out and UnitsOut describe the state after the event.
	Down     []string `json:"links_down"`
	Changes  []Change `json:"changes"`
	Out      []Out    `json:"out"`
	UnitsOut int      `json:"units_out"`
	// Clients is nil unless the plan has some.
	Clients     *ClientStep `json:"clients,omitempty"`
	transparent bool
}

// A Change is what happened to some of a demand's units.
type Change struct {
	Demand string `json:"demand"`
	Units  int    `json:"units"`
	// What is moved, returned (to the working path), lost or restored.
	What string `json:"change"`
	From *Path  `json:"from"`
	To   *Path  `json:"to"`
	// Without conversion, a change is of one Unit, counted from 1, and one that is lost has a Cause.
	Unit  int        `json:"unit,omitempty"`
	Cause plan.Cause `json:"cause,omitempty"`
}

// A Path is given by its nodes and its links.
type Path struct {
	Nodes []string `json:"nodes"`
	Links []string `json:"links"`
	// Without conversion, Slots has each segment's first, of Width adjacent ones.
	Slots         []int    `json:"slots,omitempty"`
	Width         int      `json:"width_slots,omitempty"`
	RegeneratedAt []string `json:"regenerated_at,omitempty"`
	text          string
}

// Out is the units that a demand has lost.
type Out struct {
	Demand string `json:"demand"`
	Units  int    `json:"units"`
	// Why lists them, in a plan without conversion.
	Why []UnitOut `json:"out,omitempty"`
}

// A UnitOut says why a unit, counted from 1, is out: a [plan.Cause], or else its transponders.
type UnitOut struct {
	Unit  int    `json:"unit"`
	Cause string `json:"cause"`
}

// Options say how to replay.
type Options struct {
	Recovery plan.Recovery
	// PeriodHours is how long the log watched, or zero if only the log can tell.
	PeriodHours float64
	// AnyUnit counts a demand as wholly down while any of its units is out.
	AnyUnit bool
	// OnStep, if not nil, is called after each event.
	OnStep func(*Step) error
}

// Replay runs a log on a plan. The totals are nil if the log has no times.
func Replay(ctx context.Context, p *plan.Plan, log *eventlog.Log, opt Options) (*Totals, error) {
	r := &replay{
		state: p.NewEngine(opt.Recovery).NewState(), names: eventlog.NewDirectory(p.Network),
		open: map[*eventlog.Source]int{}, transponders: map[int][]int{}, clients: newClientReplay(p, opt.Recovery),
	}
	log.Know(p.Network, "plan")
	view := newViewer(p)
	account := newAccount(p, opt.AnyUnit)
	number := 0
	for entry, err := range log.Entries {
		if err != nil {
			return nil, err
		}
		number++
		if ctx.Err() != nil {
			return nil, fmt.Errorf("stopped before event %d: %w", number, ctx.Err())
		}
		account.advance(entry.Event, r.losses)
		what, err := r.apply(entry.Event)
		if err != nil {
			return nil, log.ErrorAt(entry.Line, err)
		}
		if r.clients != nil {
			r.clients.apply(entry.Event, what)
		}
		if opt.OnStep == nil {
			continue
		}
		step := view.step(r)
		if what.Kind == eventlog.Transponders {
			step.Changes = []Change{} // the engine's are those of the event before
		}
		if r.clients != nil {
			step.Clients = r.clients.step()
		}
		step.Number = number
		step.Date, step.Action = entry.Date, entry.Action
		step.Kind, step.Name = what.Kind, what.Name
		if log.Timed {
			step.Hours = new(entry.Hours)
		}
		if err := opt.OnStep(step); err != nil {
			return nil, err
		}
	}
	if !log.Timed {
		return nil, nil
	}
	if open := r.stillCut(); open != "" {
		log.Warnings = append(log.Warnings,
			"the log ends before the repair of "+open+"; downtime is counted up to its last event")
	}
	totals, err := account.totals(opt.PeriodHours)
	if err == nil && r.clients != nil {
		err = r.clients.addTotals(totals, opt.PeriodHours)
	}
	return totals, err
}

type replay struct {
	state *plan.State
	names *eventlog.Directory
	// open counts each source's cuts that are not yet repaired.
	open map[*eventlog.Source]int
	// transponders lists, for each demand, the units whose transponders are down.
	transponders map[int][]int
	// clients is nil unless the plan has some.
	clients *clientReplay
}

func (r *replay) apply(e eventlog.Event) (*eventlog.Source, error) {
	if e.Action == eventlog.Reset {
		r.state.Reset()
		clear(r.open)
		clear(r.transponders)
		return &eventlog.Source{}, nil
	}
	s, err := r.names.Of(e)
	switch {
	case err != nil:
		return nil, err
	case e.Action == eventlog.Cut:
		r.open[s]++
	case r.open[s] == 0:
		return nil, fmt.Errorf("%s %s is repaired, but has no open cut; add its cut before this, or leave this out",
			s.Kind, s.Name)
	default:
		r.open[s]--
	}
	switch {
	case s.Kind == eventlog.Transponders:
		r.setTransponders(s)
	case e.Action == eventlog.Cut:
		r.state.Fail(s.ID, s.Links)
	default:
		r.state.Repair(s.ID)
	}
	return s, nil
}

func (r *replay) setTransponders(s *eventlog.Source) {
	down := slices.DeleteFunc(r.transponders[s.Index], func(unit int) bool { return unit == s.Unit })
	if r.open[s] > 0 {
		down = append(down, s.Unit)
	}
	r.transponders[s.Index] = down
	if len(down) == 0 {
		delete(r.transponders, s.Index)
	}
}

// losses adds failed transponders to the units that cuts have taken out. As in the simulator, a
// demand with conversion that has lost k units to cuts has lost those numbered 1 to k.
func (r *replay) losses() []plan.DemandUnits {
	losses := r.state.Losses()
	if len(r.transponders) == 0 {
		return losses
	}
	losses = slices.Clone(losses)
	outages := r.state.Outages()
	for _, demand := range slices.Sorted(maps.Keys(r.transponders)) {
		i := slices.IndexFunc(losses, func(loss plan.DemandUnits) bool { return loss.Demand == demand })
		if i < 0 {
			i, losses = len(losses), append(losses, plan.DemandUnits{Demand: demand})
		}
		cut := losses[i].Units
		for _, unit := range r.transponders[demand] {
			isSame := func(o plan.Outage) bool { return o.Demand == demand && o.Unit+1 == unit }
			if len(outages) == 0 && unit > cut || len(outages) > 0 && !slices.ContainsFunc(outages, isSame) {
				losses[i].Units++
			}
		}
	}
	return losses
}

// why lists the units of a demand that are out, given the state's outages.
func (r *replay) why(demand int, outages []plan.Outage) (units []UnitOut) {
	for _, outage := range outages {
		if outage.Demand == demand {
			units = append(units, UnitOut{outage.Unit + 1, outage.Cause.String()})
		}
	}
	for _, unit := range r.transponders[demand] {
		if !slices.ContainsFunc(units, func(out UnitOut) bool { return out.Unit == unit }) {
			units = append(units, UnitOut{unit, string(reliability.TransponderCategory)})
		}
	}
	slices.SortFunc(units, func(a, b UnitOut) int { return a.Unit - b.Unit })
	return units
}

func (r *replay) stillCut() string {
	var names []string
	for _, s := range slices.SortedFunc(maps.Keys(r.open), func(a, b *eventlog.Source) int { return a.ID - b.ID }) {
		if r.open[s] > 0 {
			names = append(names, string(s.Kind)+" "+s.Name)
		}
	}
	return strings.Join(names, ", ")
}
