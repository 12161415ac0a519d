package audit

import (
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// A layer is a plan whose losses are judged: that of the services, or that of the clients on them.
type layer struct {
	plan *plan.Plan
	net  *network.Network
	// routes lists each demand's routes.
	routes [][]int
}

func newLayer(p *plan.Plan) layer {
	routes := make([][]int, len(p.Network.Demands))
	for r, route := range p.Routes {
		routes[route.Demand] = append(routes[route.Demand], r)
	}
	return layer{p, p.Network, routes}
}

// judge decides whether the loss of demand d to a risk is a finding.
func (l *layer) judge(r *risk, d int, lost walk.Out, state *plan.State) (f Finding, found bool) {
	partners := l.downWith(r, d, l.net.Service(d).DiverseFrom, lost.Units)
	protected := l.protects(d, r)
	if !protected && partners == nil {
		return f, false
	}
	f = Finding{
		Service: l.net.DemandName(d), Kind: r.Kind, Name: r.Name, Reason: PairDown, SharedKm: r.sharedKm,
		Units: lost.Units(d), Remedy: []NewPath{}, Demand: d, Links: r.Links, partners: partners,
	}
	for _, other := range partners {
		f.With = append(f.With, l.net.DemandName(other))
	}
	if protected {
		f.Reason = l.reason(r, d)
	}
	if f.Reason == NoRoom && l.net.Transparent() {
		f.Reason = l.whyUnlit(state, d)
	}
	if r.rated {
		minutes := r.Unavailability() * reliability.MinutesPerYear
		f.Minutes = new(minutes * float64(f.Units) / float64(l.net.Demands[d].Units))
	}
	return f, true
}

// protects reports whether a demand is meant to survive a risk.
func (l *layer) protects(d int, r *risk) bool {
	return l.plan.SchemeOf(d).Traits().Recovers() && !l.endsAt(d, r)
}

// downWith returns those of a demand's partners that a risk takes down, and was not meant to with it.
func (l *layer) downWith(r *risk, d int, partners []int, lost func(d int) int) []int {
	var down []int
	for _, other := range partners {
		if lost(other) > 0 && (!l.endsAt(d, r) || !l.endsAt(other, r)) {
			down = append(down, other)
		}
	}
	return down
}

func (l *layer) endsAt(d int, r *risk) bool {
	from, to := l.net.Nodes[l.net.Demands[d].From], l.net.Nodes[l.net.Demands[d].To]
	return r.Kind == reliability.NodeSource && (from.Name == r.Name || to.Name == r.Name)
}

func (l *layer) reason(r *risk, d int) Reason {
	if r.separates(l.net, d) {
		return NoOtherRoute
	}
	return l.whyUnrecovered(r, d)
}

func (l *layer) whyUnrecovered(r *risk, d int) Reason {
	_, backup := l.pathsOf(l.routeCutBy(r, d), nil)
	switch {
	case l.plan.SchemeOf(d).Traits().Reroutes:
		return NoRoom
	case backup == nil:
		return NoBackup
	case r.cuts(backup):
		return OnBothPaths
	}
	return NoRoom
}

// routeCutBy returns a route of a demand whose working path the risk cuts, and its backup too if there is such a one.
func (l *layer) routeCutBy(r *risk, d int) int {
	found := l.routes[d][0]
	for _, i := range l.routes[d] {
		working, backup := l.pathsOf(i, nil)
		if !r.cuts(working) {
			continue
		}
		if backup == nil || r.cuts(backup) {
			return i
		}
		found = i
	}
	return found
}
