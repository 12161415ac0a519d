package sim

import (
	"cmp"
	"slices"

	"simnet/internal/sla"
	"simnet/internal/subtotal"
	"simnet/network"
	"simnet/reliability"
)

// A Subtotal is the result for the services of one class or one customer.
type Subtotal struct {
	// Name is empty for the services that have no customer.
	Name     string `json:"name"`
	Services int    `json:"services"`
	Units    int    `json:"units"`
	// Availability and DowntimeMinutes are means over the units.
	Availability    reliability.Estimate `json:"availability"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
	// WithSLA counts the services that have an SLA, and Missed those whose status is [reliability.Missed].
	WithSLA int `json:"with_sla"`
	Missed  int `json:"sla_missed"`
	// Breach is the mean chance of those with an SLA to breach it in a period.
	Breach *reliability.Estimate `json:"sla_breach_probability,omitempty"`
}

// settleSLAs gives each demand its SLA. Services with their own make the run measure breaches,
// where it can.
func (j *job) settleSLAs() {
	var usual float64
	if j.SLA != nil {
		usual = j.SLA.Availability
	}
	promises := false
	for i := range j.plans {
		v := &j.plans[i]
		v.promised = make([]float64, len(v.Plan.Network.Demands))
		for d := range v.promised {
			v.promised[d] = cmp.Or(v.Plan.Network.Service(d).SLA, usual)
			promises = promises || v.promised[d] > 0
		}
	}
	if j.SLA != nil || !promises || j.Rare {
		return
	}
	own := SLA{Period: cmp.Or(j.SLAPeriod, Year)}
	if err := own.checkYears(j.Years); err != nil {
		j.warnf("the services are set against their SLAs on average only: %v", err)
		return
	}
	j.SLA = &own
}

// unitsOut returns the units of a demand that count as out, when some are.
func (o *Options) unitsOut(demand network.Demand, units int) int {
	if o.AnyUnit {
		return demand.Units
	}
	return units
}

func (t *totals) demandResult(p *planTotals, d int) DemandResult {
	n := p.Plan.Network
	r := DemandResult{
		Name: n.DemandName(d), Units: n.Demands[d].Units, Customer: n.Service(d).Customer,
		DowntimeMinutes: t.downtime(&p.demands[d]), SLAAvailability: p.promised[d],
	}
	if n.Services != nil {
		r.Class = subtotal.Class(p.Plan, d)
	}
	if below := p.Plan.Below; below != nil {
		r.Gbps = below.Network.Clients.List[d].Gbps
	}
	if r.SLAAvailability == 0 {
		return r
	}
	switch allowed := r.AllowedMinutes(); {
	case r.DowntimeMinutes.Hi <= allowed:
		r.SLAStatus = reliability.Met
	case r.DowntimeMinutes.Lo > allowed:
		r.SLAStatus = reliability.Missed
	default:
		r.SLAStatus = reliability.Undecided
	}
	if t.SLA != nil {
		r.SLA = t.demandSLA(p, d)
	}
	return r
}

// AllowedMinutes returns the yearly downtime that the demand's SLA allows: all year if it has none.
func (d DemandResult) AllowedMinutes() float64 { return sla.Minutes(d.SLAAvailability) }

func (t *totals) subtotals(sets []demandSet, demands []DemandResult) []Subtotal {
	var list []Subtotal
	for i := range sets {
		s := &sets[i]
		sum := Subtotal{
			Name: s.name, Services: len(s.members), Units: int(s.units),
			DowntimeMinutes: t.downtime(s), WithSLA: int(s.promised),
		}
		sum.Availability = availability(sum.DowntimeMinutes)
		for _, d := range s.members {
			if demands[d].SLAStatus == reliability.Missed {
				sum.Missed++
			}
		}
		if t.SLA != nil && s.promised > 0 {
			sum.Breach = new(t.breach(s))
		}
		list = append(list, sum)
	}
	return list
}

// A risk is a sort key. Its figures count in this order.
type risk struct{ missed, breach, budgetUsed, minutes float64 }

func (r risk) compare(other risk) int {
	return cmp.Or(cmp.Compare(r.missed, other.missed), cmp.Compare(r.breach, other.breach),
		cmp.Compare(r.budgetUsed, other.budgetUsed), cmp.Compare(r.minutes, other.minutes))
}

func (s Subtotal) risk() risk {
	r := risk{missed: float64(s.Missed), minutes: s.DowntimeMinutes.Mean}
	if s.Breach != nil {
		r.breach = s.Breach.Mean
	}
	return r
}

func (d DemandResult) risk() risk {
	r := risk{minutes: d.DowntimeMinutes.Mean}
	if d.SLAStatus == reliability.Missed {
		r.missed = 1
	}
	if d.SLA != nil {
		r.breach = d.SLA.Breach.Mean
	}
	if d.SLAAvailability > 0 && r.minutes > 0 {
		r.budgetUsed = r.minutes / d.AllowedMinutes()
	}
	return r
}

// ByRisk returns the demands with those at risk first: those that miss their SLA on average, then
// by the chance of a breach, by the share of the allowed downtime that they use, and by downtime.
func (r *PlanResult) ByRisk() []DemandResult { return byRisk(r.Demands) }

// ClientsByRisk is [PlanResult.ByRisk] for the clients.
func (r *PlanResult) ClientsByRisk() []DemandResult { return byRisk(r.Clients) }

func byRisk(listed []DemandResult) []DemandResult {
	demands := slices.Clone(listed)
	slices.SortStableFunc(demands, func(a, b DemandResult) int { return b.risk().compare(a.risk()) })
	return demands
}
