package trace

import (
	"cmp"
	"slices"

	"simnet/internal/sla"
	"simnet/internal/subtotal"
	"simnet/network"
	"simnet/plan"
)

// A Subtotal is the downtime of the services of one class or customer, as a mean over their units.
type Subtotal struct {
	Name     string `json:"name"`
	Services int    `json:"services"`
	Units    int    `json:"units"`
	Downtime
	// Breached counts the services that missed their SLA.
	Breached int `json:"sla_breaches"`
}

// ServiceTotals set a service against its own SLA, over the whole period of the log.
type ServiceTotals struct {
	Name     string             `json:"name"`
	Class    network.Protection `json:"protection"`
	Customer string             `json:"customer,omitempty"`
	SLA      float64            `json:"sla_availability,omitempty"`
	DemandTotals
	// AllowedMinutes and Breached are nil without an SLA, or without a period.
	AllowedMinutes *float64 `json:"allowed_minutes,omitempty"`
	Breached       *bool    `json:"sla_breached,omitempty"`
}

func (s ServiceTotals) breached() bool { return s.Breached != nil && *s.Breached }

// allowanceUsed is the share of its allowed downtime that a service had, or 0 if it has no allowance.
func (s ServiceTotals) allowanceUsed() float64 {
	if s.AllowedMinutes == nil || s.Minutes == 0 {
		return 0
	}
	return s.Minutes / *s.AllowedMinutes
}

// addServices lists the services, those furthest beyond their SLA first, and totals them.
func (t *Totals) addServices(p *plan.Plan) {
	for d, service := range p.Network.Services {
		s := ServiceTotals{
			Name: service.ID, Class: subtotal.Class(p, d), Customer: service.Customer,
			SLA: service.SLA, DemandTotals: t.Demands[d],
		}
		if service.SLA > 0 && t.PeriodHours != nil {
			hours := *t.PeriodHours
			s.AllowedMinutes = new(sla.Allowance(service.SLA, 60*hours))
			s.Breached = new(sla.Exceeds(s.Minutes, *s.AllowedMinutes))
		}
		t.Services = append(t.Services, s)
	}
	t.Classes = t.subtotals(func(s ServiceTotals) string { return string(s.Class) })
	t.Customers = t.subtotals(func(s ServiceTotals) string { return s.Customer })
	slices.SortStableFunc(t.Services, func(a, b ServiceTotals) int {
		return cmp.Or(cmp.Compare(b.allowanceUsed(), a.allowanceUsed()), cmp.Compare(b.Minutes, a.Minutes))
	})
}

// subtotals leaves out the services with no name to total by. The most downtime comes first.
func (t *Totals) subtotals(nameOf func(ServiceTotals) string) []Subtotal {
	var all []Subtotal
	var unitHours []float64
	index := map[string]int{}
	for _, s := range t.Services {
		name := nameOf(s)
		if name == "" {
			continue
		}
		i, seen := index[name]
		if !seen {
			i = len(all)
			index[name] = i
			all = append(all, Subtotal{Name: name})
			unitHours = append(unitHours, 0)
		}
		all[i].Services++
		all[i].Units += s.Units
		unitHours[i] += s.Minutes / 60 * float64(s.Units)
		if s.breached() {
			all[i].Breached++
		}
	}
	for i := range all {
		all[i].Downtime = t.downtime(unitHours[i], all[i].Units)
	}
	slices.SortStableFunc(all, func(a, b Subtotal) int { return cmp.Compare(b.Minutes, a.Minutes) })
	return all
}
