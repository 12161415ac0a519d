package impact

import (
	"context"

	"simnet/internal/subtotal"
	"simnet/plan"
)

// ClientTotals count the clients in each state.
type ClientTotals struct {
	Tally
	// ByCustomer is empty unless some client names one.
	ByCustomer []Tally `json:"by_customer,omitempty"`
	// Depth is as in [Result]. The clients' may be 1 where the services' is 2.
	Depth int `json:"further_failures_counted"`
}

// A Tally counts all clients, or those of one customer.
type Tally struct {
	Name    string `json:"name,omitempty"`
	Down    int    `json:"down"`
	Moved   int    `json:"moved"`
	Exposed int    `json:"exposed"`
	Safe    int    `json:"safe"`
}

func (t *Tally) add(state State) {
	switch state {
	case Down:
		t.Down++
	case Moved:
		t.Moved++
	case Exposed:
		t.Exposed++
	case Safe:
		t.Safe++
	}
}

// addClients assesses the client layer. Each unit's transponders are a source like any other there, since a
// client may survive their failure.
func (r *Result) addClients(ctx context.Context, p *plan.Plan, opt Options) error {
	sources, err := opt.Model.ClientSources(p)
	if err != nil {
		return err
	}
	upper := p.ClientLayer()
	clients, depth, err := newWindow(upper, sources, r.Work, opt).assess(ctx)
	if err != nil {
		return err
	}
	r.Clients, r.ClientTotals = clients, &ClientTotals{Depth: depth}
	for _, client := range clients {
		r.ClientTotals.add(client.State)
	}
	_, customers := subtotal.Groups(upper)
	for _, customer := range customers {
		tally := Tally{Name: customer.Name}
		for _, c := range customer.Members {
			tally.add(clients[c].State)
		}
		r.ClientTotals.ByCustomer = append(r.ClientTotals.ByCustomer, tally)
	}
	return nil
}
