package reliability

import (
	"context"
	"math"
	"slices"

	"simnet/internal/transponder"
	"simnet/plan"
)

// The clients are analysed as the services are, on the plan's client layer. A client may move when a
// transponder fails, so here each unit's transponders are a source.

// clientWork is where the analysis of the clients ends, unless the options set a limit.
const clientWork = 120 * QuickWork

// addClients bounds the downtime of the plan's clients, given the analysis of its services.
func (a *analyzer) addClients(ctx context.Context, r *Analysis, progress func(float64)) error {
	opt := a.AnalyzeOptions
	opt.AnyUnit, opt.Sensitivity, opt.TargetMinutes, opt.Progress = false, false, 0, progress
	if opt.Depth == 0 && opt.MaxStates == 0 && opt.MaxWork == 0 {
		opt.MaxWork = clientWork
	}
	upper, err := newAnalyzer(ctx, a.plan.ClientLayer(), a.model, opt)
	if err != nil {
		return err
	}
	upper.inherit(a.bound().demands)
	clients := upper.run(ctx)
	for c, client := range a.plan.Network.Clients.List {
		clients.Demands[c].Gbps = client.Gbps
	}
	r.Clients = clients.Demands
	r.ClientTotals = &ClientTotals{
		DowntimeMinutes: clients.DowntimeMinutes, Availability: clients.Availability,
		ByClass: clients.ByClass, ByCustomer: clients.ByCustomer, States: clients.States, Depth: clients.Depth,
		Sampled: clients.Sampled,
	}
	r.Interrupted = r.Interrupted || clients.Interrupted
	for _, warning := range clients.Warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
	return nil
}

// ClientSources lists what can fail beneath a plan's clients: the sources of its network, and then the
// transponders of each unit if those fail. Their Links are those that the states of a [plan.Plan.ClientLayer] take.
func (m Model) ClientSources(p *plan.Plan) ([]Source, error) {
	sources, err := m.Sources(p.Network)
	if err != nil || !m.Transponders.Fails() {
		return sources, err
	}
	pair := m.UnitTransponders()
	for _, u := range transponder.Of(p).Units() {
		rate := pair.RatePerHour * float64(u.Pairs)
		sources = append(sources, Source{u.Name(p.Network), TransponderSource, []int{u.Link}, rate, pair.MTTRHours})
	}
	return sources, nil
}

// cutsOf returns the sources that are no transponders.
func cutsOf(sources []Source) []Source {
	if i := slices.IndexFunc(sources, func(s Source) bool { return s.Kind == TransponderSource }); i >= 0 {
		return sources[:i]
	}
	return sources
}

// A carrier is a service, by the sources that can take a unit of it out.
type carrier struct {
	// working has those that cut a working path, and the transponders.
	working []int32
	// whole says that the service has all its units or none: it is up while no source of working is down, or
	// else, if it is protected, none of backup.
	whole, protected bool
	backup           []int32
}

func newCarriers(p *plan.Plan, sources []Source) []carrier {
	n := p.Network
	on := newSourcesByLink(len(n.Links)+len(sources)-len(cutsOf(sources)), sources)
	carriers, first := make([]carrier, len(n.Demands)), make([]int, len(n.Demands))
	links := make([][]int, len(n.Demands))
	if len(cutsOf(sources)) < len(sources) {
		for _, u := range transponder.Of(p).Units() {
			links[u.Demand] = append(links[u.Demand], u.Link)
		}
	}
	backupOf := func(route plan.Route) []int {
		if route.Backup == plan.NoBackup {
			return nil
		}
		return p.Paths[route.Backup]
	}
	for r, route := range p.Routes {
		d, c := route.Demand, &carriers[route.Demand]
		if c.working == nil {
			first[d] = r
			c.whole, c.protected = !p.Traits(r).SharesSpare && len(links[d]) <= 1, route.Backup != plan.NoBackup
			c.backup = on.cutting(slices.Concat(backupOf(route), links[d]))
			c.working = on.cutting(links[d])
		}
		other := p.Routes[first[d]]
		c.whole = c.whole && slices.Equal(p.Paths[route.Working], p.Paths[other.Working]) &&
			slices.Equal(backupOf(route), backupOf(other))
		c.working = union(c.working, on.cutting(p.Paths[route.Working]))
	}
	return carriers
}

func union(a, b []int32) []int32 {
	both := append(append(make([]int32, 0, len(a)+len(b)+1), a...), b...)
	slices.Sort(both)
	return slices.Compact(both)
}

// inherit bounds each client by the downtime of the services on its route, which is given as shares of the time.
func (a *analyzer) inherit(services []Bounds) {
	below := a.plan.Below.Network
	a.inherited = make([]Bounds, len(a.plan.Routes))
	for c, route := range a.plan.Routes {
		chain, b := a.plan.Paths[route.Working], Bounds{0, math.Inf(1)}
		if !a.plan.Traits(c).Recovers() {
			b.Hi = 0
			for _, service := range chain {
				b.Hi += services[service].Hi * float64(below.Demands[service].Units)
			}
			if len(chain) == 1 && below.Demands[chain[0]].Units == 1 {
				b.Lo = services[chain[0]].Lo
			}
		}
		a.inherited[c] = b
	}
}

// withinInherited narrows a client's bounds. One that is down just when its one service is has that service's.
func (a *analyzer) withinInherited(client int, b Bounds) Bounds {
	if a.inherited[client].Lo > 0 {
		return a.inherited[client]
	}
	return b.within(a.inherited[client])
}
