package report

import (
	"strings"

	"simnet/internal/text/plural"
	"simnet/plan"
	"simnet/reliability"
	"simnet/sim"
)

// ClientsOf returns a plan's result with its clients in the place of its services, so that the same code
// reports both. It is nil if there are none. The plan and its capacity are still the real ones.
func ClientsOf(r *sim.PlanResult) *sim.PlanResult {
	t := r.ClientTotals
	if t == nil {
		return nil
	}
	clients := &sim.PlanResult{
		Name: r.Name, Plan: r.Plan, Scheme: r.Scheme, Design: r.Design, Summary: r.Summary, Origin: r.Origin,
		Availability: t.Availability, DowntimeMinutes: t.DowntimeMinutes, ByKind: t.ByKind, Breach: t.Breach,
		Classes: t.Classes, Customers: t.Customers, Demands: r.Clients,
	}
	clients.EnumeratedMinutes = t.EnumeratedMinutes
	return clients
}

// ClientResult is [ClientsOf] for a whole run. It is nil unless every plan has clients.
func ClientResult(r *sim.Result) *sim.Result {
	clients := *r
	clients.Differences, clients.LeastDowntime = r.ClientDifferences, r.LeastClientDowntime
	clients.Plans, clients.Ranking, clients.AnyUnit = nil, nil, false
	for i := range r.Plans {
		of := ClientsOf(&r.Plans[i])
		if of == nil {
			return nil
		}
		clients.Plans = append(clients.Plans, *of)
	}
	return &clients
}

// AreClients reports whether a result is one of [ClientsOf].
func AreClients(r *sim.PlanResult) bool { return len(r.Demands) > 0 && r.Demands[0].Gbps > 0 }

// NounOf is what a result's demands are called.
func NounOf(r *sim.PlanResult) string {
	if AreClients(r) {
		return clientNoun
	}
	return Noun(r.Classes != nil)
}

const clientNoun = "client"

// Capitalized gives a word of the report's own a capital.
func Capitalized(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// clientHeadline goes above that of the services.
func (p *page) clientHeadline(count int, minutes string, theory *reliability.Bounds, statuses string) {
	p.linef("Clients       %s minutes a year each, the mean of %s", minutes, Count(count))
	if theory != nil {
		p.linef("In theory     %s minutes a year, by enumeration", Bounds(*theory))
	}
	if statuses != "" {
		p.linef("Client SLAs   %s, by long-run availability", statuses)
	}
}

// clientComparison opens a comparison with the clients, since they say which plan is better.
func (s Simulation) clientComparison(p *page) {
	clients := s
	clients.Result = ClientResult(s.Result)
	clients.leaders(p)
	clients.differences(p)
	s.capacityNotes(p)
	clients.slasByPlan(p)
	clients.splitsByPlan(p)
	clients.theoryByPlan(p)
	p.linef("The rest is of the services that carry the clients.")
	s.rules(p)
	p.blank()
	s.differences(p)
	p.blank()
}

// clients returns the analysis with its clients in the place of its services.
func (a Analysis) clients() Analysis {
	t := a.ClientTotals
	a.Analysis = &reliability.Analysis{Demands: a.Clients, ByClass: t.ByClass, ByCustomer: t.ByCustomer}
	return a
}

func (a Analysis) noun() string {
	if len(a.Demands) > 0 && a.Demands[0].Gbps > 0 {
		return clientNoun
	}
	return Noun(a.ByClass != nil)
}

// A ClientLoad says how full the clients make the services, 1+1 backups included.
type ClientLoad struct {
	Clients int     `json:"clients"`
	Gbps    float64 `json:"gbps"`
	// Services counts those that carry a client, and Fill is the share of their room that is taken.
	Services    int     `json:"services"`
	Fill        float64 `json:"fill"`
	Fullest     string  `json:"fullest"`
	FullestFill float64 `json:"fullest_fill"`
}

func clientLoad(p *plan.Plan) *ClientLoad {
	upper := p.ClientLayer()
	if upper == nil {
		return nil
	}
	load := &ClientLoad{Clients: len(p.Clients)}
	for _, client := range p.Network.Clients.List {
		load.Gbps += client.Gbps
	}
	var taken, room float64
	for service, use := range upper.LinkUse() {
		kbps, most := float64(use.Working+use.Reserved), float64(upper.Capacity[service])
		if kbps == 0 {
			continue
		}
		load.Services++
		taken, room = taken+kbps, room+most
		if kbps/most > load.FullestFill {
			load.Fullest, load.FullestFill = p.Network.DemandName(service), kbps/most
		}
	}
	load.Fill = taken / room
	return load
}

func (l *ClientLoad) write(p *page) {
	p.linef("Clients   %s with %s Gbit/s fill %s of %s; the fullest is %s, at %s",
		Count(l.Clients), Number(l.Gbps, 6), share(l.Fill), plural.Count(l.Services, "service"),
		l.Fullest, share(l.FullestFill))
}
