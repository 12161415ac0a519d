package report

import (
	"simnet/internal/text/plural"
	"simnet/plan"
)

// OffersAndClients goes with the offers for a plan that has clients.
const OffersAndClients = "Offers weigh services only, and may give a client a new finding."

// AuditedClients counts the clients, and those of them that were audited.
type AuditedClients struct {
	Count     int `json:"count"`
	Protected int `json:"protected"`
	Pairs     int `json:"diverse_pairs"`
}

func auditedClients(p *plan.Plan) *AuditedClients {
	if p.Clients == nil {
		return nil
	}
	audited := &AuditedClients{Count: len(p.Clients), Pairs: len(p.Network.ClientLayer().DiversePairs())}
	for c := range p.Clients {
		if plan.RerouteStub.For(p.ClientClass(c)).Traits().Recovers() {
			audited.Protected++
		}
	}
	return audited
}

// whoIsFound counts the services and the clients that have findings.
func (a Audit) whoIsFound() string {
	services, clients := map[int]bool{}, map[int]bool{}
	for _, f := range a.Findings {
		if f.Client {
			clients[f.Demand] = true
		} else {
			services[f.Demand] = true
		}
	}
	switch {
	case len(clients) == 0:
		return plural.Count(len(services), "service")
	case len(services) == 0:
		return plural.Count(len(clients), "client")
	}
	return plural.Count(len(services), "service") + " and " + plural.Count(len(clients), "client")
}
