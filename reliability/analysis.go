package reliability

import (
	"slices"

	"simnet/internal/subtotal"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
)

// An Analysis bounds a plan's long-run figures. Unprotected and 1+1 demands have closed forms. For
// the others, lower bounds take the states left out to lose nothing above the floor, and upper
// bounds to lose every unit that is not known to be up.
type Analysis struct {
	// DowntimeMinutes is the yearly downtime, as the mean over all units.
	DowntimeMinutes Bounds `json:"downtime_minutes_per_year"`
	Availability    Bounds `json:"availability"`
	// Sampled is nil unless [AnalyzeOptions.Sample] was set, and the bounds left a need for it.
	Sampled *Sampled `json:"sampled,omitempty"`
	// FloorMinutes is the downtime that no plan avoids; see [Floor]. FloorCuts set most of it.
	FloorMinutes Bounds   `json:"floor_minutes_per_year"`
	FloorCuts    []CutSet `json:"floor_cuts,omitempty"`
	// DualOutageHours is the time each year with exactly two links down and a unit out.
	DualOutageHours Bounds `json:"dual_outage_hours_per_year"`
	// ByLinksDown splits the downtime into that with 1, 2, and 3 or more links down.
	// SwitchingMinutes and the transponders' part of ByKind are the rest.
	ByLinksDown      [3]Bounds `json:"downtime_by_links_down"`
	SwitchingMinutes Bounds    `json:"switching_minutes_per_year"`
	// ByKind splits the downtime among the categories that the model counts.
	ByKind []KindBounds `json:"downtime_by_kind"`
	// ByCause splits the downtime of ByLinksDown by why the units are out. It is nil with conversion.
	ByCause []CauseBounds `json:"downtime_by_cause,omitempty"`
	// LinksDownHours is the time each year with 0, 1, 2, and 3 or more links down.
	LinksDownHours [4]float64     `json:"links_down_hours_per_year"`
	Demands        []DemandBounds `json:"demands"`
	// ByClass and ByCustomer total the services, if the demands are services.
	ByClass    []ServiceTotal `json:"by_class,omitempty"`
	ByCustomer []ServiceTotal `json:"by_customer,omitempty"`
	// Clients and ClientTotals are set if the plan has clients.
	Clients      []DemandBounds `json:"clients,omitempty"`
	ClientTotals *ClientTotals  `json:"client_totals,omitempty"`
	// Sensitivities has the input that matters most first. It is nil if they were not asked for, or
	// if no state that was replayed loses a unit. So is Uncertainty, and also if the model states none.
	Sensitivities []Sensitivity `json:"sensitivities,omitempty"`
	Uncertainty   *Range        `json:"uncertainty,omitempty"`
	// Rough says that much of the downtime may lie in the states left out, which those two do not see.
	Rough bool `json:"rough,omitempty"`
	// States counts the ordered states replayed. Among them are all with up to Depth failures.
	States int `json:"states"`
	Depth  int `json:"depth"`
	// LeftOutHours is the time each year in the other states.
	LeftOutHours float64 `json:"left_out_hours_per_year"`
	// Interrupted says that the context ended the work. The bounds hold all the same.
	Interrupted bool     `json:"interrupted"`
	AnyUnit     bool     `json:"any_unit,omitempty"`
	Model       Model    `json:"model"`
	Warnings    []string `json:"warnings,omitempty"`
}

// ClientTotals bound the downtime of a plan's clients together. Each client counts once, whatever its rate.
type ClientTotals struct {
	DowntimeMinutes Bounds         `json:"downtime_minutes_per_year"`
	Availability    Bounds         `json:"availability"`
	Sampled         *Sampled       `json:"sampled,omitempty"`
	ByClass         []ServiceTotal `json:"by_class"`
	ByCustomer      []ServiceTotal `json:"by_customer,omitempty"`
	// States and Depth are as in [Analysis]. The failure of a transponder is part of a state here.
	States int `json:"states"`
	Depth  int `json:"depth"`
}

// KindBounds is one category's part of the yearly downtime.
type KindBounds struct {
	Kind            Category `json:"kind"`
	DowntimeMinutes Bounds   `json:"downtime_minutes_per_year"`
}

// CauseBounds is one cause's part of the yearly downtime.
type CauseBounds struct {
	Cause           plan.Cause `json:"cause"`
	DowntimeMinutes Bounds     `json:"downtime_minutes_per_year"`
}

// DemandBounds is a demand's yearly downtime, as the mean over its units.
type DemandBounds struct {
	Name            string `json:"name"`
	Units           int    `json:"units"`
	DowntimeMinutes Bounds `json:"downtime_minutes_per_year"`
	FloorMinutes    Bounds `json:"floor_minutes_per_year"`
	// The rest are for services. Verdict sets the long-run availability against the SLA.
	Protection network.Protection `json:"protection,omitempty"`
	Customer   string             `json:"customer,omitempty"`
	SLA        float64            `json:"sla_availability,omitempty"`
	Verdict    Verdict            `json:"sla_status,omitempty"`
	// SampledMinutes is set with [Analysis.Sampled], unless the bounds are narrow. Where Verdict is undecided,
	// SampledVerdict then says what its interval does. That holds with [SampledConfidence], and is no proof.
	SampledMinutes *Estimate `json:"sampled_minutes_per_year,omitempty"`
	SampledVerdict Verdict   `json:"sampled_sla_status,omitempty"`
	// Gbps is the rate of a client.
	Gbps float64 `json:"gbps,omitempty"`
}

// roughShare is the part of the downtime that the states left out may hold before [Analysis.Rough] is set.
const roughShare = 0.25

func (a *analyzer) result() *Analysis {
	n, b := a.plan.Network, a.bound()
	// An outage takes out at least one unit, and at most all.
	dual := Bounds{a.total.dualOutage.Lo, a.total.dualOutage.Hi + b.leftOut[1]}
	dual = dual.within(Bounds{b.byLinksDown[1].Lo, b.byLinksDown[1].Hi * a.units})
	r := &Analysis{
		DowntimeMinutes:  b.all.yearly(),
		DualOutageHours:  dual.yearly().times(1.0 / 60),
		SwitchingMinutes: b.switched.yearly(),
		Rough:            a.Sensitivity && b.unmodelled > roughShare*b.all.Lo,
		States:           a.states,
		Depth:            a.queue.complete(),
		LeftOutHours:     b.leftOutShare() * network.HoursPerYear,
		AnyUnit:          a.AnyUnit,
		Model:            a.model,
	}
	r.Availability = Bounds{1 - r.DowntimeMinutes.Hi/MinutesPerYear, 1 - r.DowntimeMinutes.Lo/MinutesPerYear}
	for k, part := range b.byLinksDown {
		r.ByLinksDown[k] = part.yearly()
	}
	parts := append(b.byCategory[:], b.transponders, b.switched)
	for _, kind := range a.model.Counted(a.sources) {
		r.ByKind = append(r.ByKind, KindBounds{kind, parts[slices.Index(Categories(), kind)].yearly()})
	}
	if a.plan.Light != nil {
		for cause := plan.NoPath; cause < walk.CauseCount; cause++ {
			r.ByCause = append(r.ByCause, CauseBounds{cause, b.byCause[cause].yearly()})
		}
	}
	for k, share := range a.linksDown {
		r.LinksDownHours[k] = share * network.HoursPerYear
	}
	floor := a.disconnected.floor(n, a.transponders)
	r.FloorCuts = floor.Cuts
	for d, demand := range n.Demands {
		service, minutes := n.Service(d), b.demands[d].yearly()
		one := DemandBounds{
			Name: n.DemandName(d), Units: demand.Units, DowntimeMinutes: minutes,
			// No floor is above a plan, which matters where its own bounds are wide.
			FloorMinutes: floor.Demands[d].Minutes.within(Bounds{0, minutes.Hi}),
			Customer:     service.Customer, SLA: service.SLA, Verdict: slaVerdict(service.SLA, minutes),
		}
		if n.Services != nil {
			one.Protection = subtotal.Class(a.plan, d)
		}
		r.Demands = append(r.Demands, one)
		r.FloorMinutes.add(one.FloorMinutes, float64(demand.Units)/a.units)
	}
	classes, customers := subtotal.Groups(a.plan)
	r.ByClass, r.ByCustomer = totalServices(classes, r.Demands), totalServices(customers, r.Demands)
	slices.SortStableFunc(r.ByCustomer, worstFirst)
	if a.total.unordered && a.total.lost.width() > DefaultTolerance*a.total.lost.Lo {
		r.Warnings = append(r.Warnings, "repair times are not exponential and their means differ, "+
			"so the bounds span the best and the worst order of failure; simulate for a narrower answer")
	}
	return r
}
