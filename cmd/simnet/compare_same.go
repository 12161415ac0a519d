package main

import (
	"fmt"
	"reflect"
	"slices"

	"simnet/network"
	"simnet/plan"
	"simnet/sim"
)

// warnOfSamePlans says which rows of a comparison are one plan under two names.
func (a *app) warnOfSamePlans(plans []sim.NamedPlan) {
	for i, later := range plans {
		first := slices.IndexFunc(plans[:i], func(p sim.NamedPlan) bool { return samePlan(p.Plan, later.Plan) })
		if first >= 0 {
			a.warn(fmt.Sprintf("%s and %s are the same plan: they have the same paths, channels and recovery",
				plans[first].Name, later.Name))
		}
	}
}

// samePlan reports whether two plans carry the same traffic in the same way, however they were made.
func samePlan(p, q *plan.Plan) bool {
	// Where no unit can move, its scheme and its priority make no difference.
	idle := !movesUnits(p) && !movesUnits(q)
	sameRecovery := func(d int) bool {
		return p.SchemeOf(d) == q.SchemeOf(d) && p.Network.Service(d).Rank() == q.Network.Service(d).Rank() &&
			p.Optics(d) == q.Optics(d)
	}
	samePath := func(i, j int) bool {
		if i == plan.NoBackup || j == plan.NoBackup {
			return i == j
		}
		return slices.Equal(p.Paths[i], q.Paths[j]) && slices.Equal(p.Segments(i), q.Segments(j))
	}
	sameRoute := func(r, s plan.Route) bool {
		return r.Demand == s.Demand && r.Units == s.Units &&
			samePath(r.Working, s.Working) && samePath(r.Backup, s.Backup) &&
			p.Optics(r.Demand).Slots == q.Optics(s.Demand).Slots &&
			(idle || sameRecovery(r.Demand))
	}
	sameMoves := func(ms, ns []plan.Move) bool {
		return slices.EqualFunc(ms, ns, func(m, n plan.Move) bool {
			return m.Route == n.Route && m.Units == n.Units && samePath(int(m.Path), int(n.Path))
		})
	}
	sameTable := func(s, t [][]plan.Move) bool { return slices.EqualFunc(s, t, sameMoves) }
	if !slices.Equal(p.Capacity, q.Capacity) || !slices.EqualFunc(p.Routes, q.Routes, sameRoute) {
		return false
	}
	m, n := p.Network, q.Network
	if !reflect.DeepEqual(m.Links, n.Links) || !reflect.DeepEqual(m.Groups, n.Groups) || !sameEquipment(p, q) {
		return false
	}
	if !sameClients(p, q) {
		return false
	}
	return idle ||
		p.MaxPathKm == q.MaxPathKm && sameTable(p.First, q.First) && slices.EqualFunc(p.Second, q.Second, sameTable)
}

// sameClients compares the clients of two plans with the same services.
func sameClients(p, q *plan.Plan) bool {
	if len(p.Clients) == 0 || !reflect.DeepEqual(p.Clients, q.Clients) {
		return len(p.Clients)+len(q.Clients) == 0
	}
	alike := func(c, d network.Client) bool { return c.Gbps == d.Gbps && c.Rank() == d.Rank() }
	s, t := p.ClientLayer(), q.ClientLayer()
	return slices.Equal(s.Capacity, t.Capacity) && slices.Equal(s.Schemes, t.Schemes) &&
		slices.EqualFunc(p.Network.Clients.List, q.Network.Clients.List, alike)
}

// sameEquipment compares the grids, fibres and regenerators of two plans on the same links.
func sameEquipment(p, q *plan.Plan) bool {
	if p.Light == nil || q.Light == nil {
		return p.Light == q.Light
	}
	for e := range p.Network.Links {
		if p.Network.Fibres(e) != q.Network.Fibres(e) {
			return false
		}
	}
	return p.Network.Spectrum.GridGHz == q.Network.Spectrum.GridGHz &&
		slices.Equal(p.Light.Regenerators, q.Light.Regenerators)
}

// movesUnits reports whether some unit may leave its working path when that is cut.
func movesUnits(p *plan.Plan) bool {
	online := p.First == nil && p.SharesSpare()
	return online ||
		slices.ContainsFunc(p.Routes, func(route plan.Route) bool { return route.Backup != plan.NoBackup }) ||
		slices.ContainsFunc(p.First, func(moves []plan.Move) bool { return len(moves) > 0 })
}
