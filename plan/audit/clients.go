package audit

import (
	"slices"

	"simnet/internal/walk"
	"simnet/plan"
)

// A clientLayer judges the clients as the services of the upper network.
type clientLayer struct{ layer }

// newClientLayer returns nil for a plan without clients.
func newClientLayer(p *plan.Plan) *clientLayer {
	upper := p.ClientLayer()
	if upper == nil {
		return nil
	}
	return &clientLayer{newLayer(upper)}
}

// appendFindings judges the clients that are out in a state, in which a risk has taken some units of the services.
func (l *clientLayer) appendFindings(findings []Finding, r *risk, below walk.Out, state *plan.State) []Finding {
	// In the upper network, the risk cuts the services that have no unit left.
	above := risk{Source: r.Source, rated: r.rated, sharedKm: r.sharedKm}
	above.Links = nil
	for _, loss := range below {
		if state.Down(loss.Demand) {
			above.Links = append(above.Links, loss.Demand)
		}
	}
	lost := walk.OutIn(state)
	for _, loss := range lost {
		f, found := l.judge(&above, loss.Demand, lost, state)
		if !found {
			continue
		}
		f.Client, f.Links = true, r.Links
		if f.Reason == NoOtherRoute {
			f.Reason = l.whyCutOff(r, &above, f.Demand)
		}
		route, backup := l.pathsOf(f.Demand, nil)
		for _, service := range slices.Concat(route, backup) {
			if id := l.net.Links[service].ID; below.Has(service) && !slices.Contains(f.ServicesLost, id) {
				f.ServicesLost = append(f.ServicesLost, id)
			}
		}
		findings = append(findings, f)
	}
	return findings
}

// whyCutOff gives the reason for a client whose ends no chain joins. Unless the fibre is parted too, other
// routes for the services would help.
func (l *clientLayer) whyCutOff(r, above *risk, c int) Reason {
	switch {
	case r.divides(l.plan.Below.Network, l.net.Demands[c]):
		return NoOtherRoute
	case l.plan.SchemeOf(c).Traits().Reroutes:
		return NoChain
	}
	return l.whyUnrecovered(above, c)
}

// namePacked gives the findings of some services the packed clients that are out with them.
func (l *clientLayer) namePacked(findings []Finding, state *plan.State) {
	clients := l.plan.Below.Network.Clients
	if !clients.Packed {
		return
	}
	lostOn := map[int][]string{}
	for _, loss := range walk.OutIn(state) {
		client := clients.List[loss.Demand]
		lostOn[client.Route[0]] = append(lostOn[client.Route[0]], client.ID)
	}
	for i := range findings {
		findings[i].Packed = lostOn[findings[i].Demand]
	}
}
