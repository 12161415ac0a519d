package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"

	"simnet/cmd/simnet/internal/digits"
	"simnet/internal/planname"
	"simnet/plan"
)

const wideGap = 0.05

// A Plan is the summary of a plan that was just made.
type Plan struct {
	Scheme plan.Scheme `json:"scheme"`
	Design plan.Design `json:"design"`
	plan.Summary
	SpareCapacity int `json:"spare_capacity"`
	// CapacityBound is the cost bound in channels of the dearest link: the same, where costs are 1.
	CapacityBound float64 `json:"capacity_bound"`
	// Gap is how far the cost may lie above the least possible; it is nil if no bound is known.
	Gap *float64 `json:"gap"`
	plan.Origin
	// Classes and SLAs are for a network of services.
	Classes []ClassCost `json:"classes,omitempty"`
	SLAs    []SLACost   `json:"slas,omitempty"`
	// Load is for a network with clients.
	Load *ClientLoad `json:"client_load,omitempty"`

	// deepened says that a wide gap may be due to channels that the bound does not see.
	deepened bool
	pairs    int
	path     string
}

// NewPlan sums up a plan that was saved at path, if that is not empty.
func NewPlan(p *plan.Plan, path string) Plan {
	dearest := 0.0
	for _, link := range p.Network.Links {
		dearest = max(dearest, link.ChannelCost())
	}
	failures := len(p.Network.Links) + len(p.Network.Groups)
	s := Plan{
		Scheme: planname.Of(p), Design: p.Design, Summary: p.Summarize(), Origin: p.Origin,
		pairs: failures * (failures - 1), path: path,
	}
	s.SpareCapacity, s.CapacityBound = s.Capacity-s.WorkingCapacity, s.CostBound/dearest
	if s.CostBound > 0 {
		s.Gap = new(gapOf(s.Cost, s.CostBound))
	}
	s.Classes, s.Load = classCosts(p, s.Cost), clientLoad(p)
	forDowntime := s.Objective == "sla" || s.Objective == "downtime"
	s.deepened = p.SharesSpare() && forDowntime && !s.Optimal && s.Gap != nil && *s.Gap > wideGap
	return s
}

// gapOf is the share by which a figure lies above its lower bound.
func gapOf(figure, bound float64) float64 { return max(figure/bound-1, 0) }

func gapText(figure, bound float64) string {
	return fmt.Sprintf("gap %.1f%%", digits.Round(100*gapOf(figure, bound), 1, math.Ceil))
}

// WriteText writes the summary for a terminal.
func (s Plan) WriteText(w io.Writer) error {
	var p page
	if s.Design == plan.AsBuilt {
		p.linef("Plan      the services as built; recovery is online")
	} else {
		p.linef("Plan      %s, %s design, method %s", s.Scheme, s.Design, s.Method)
	}
	s.writeSLAsMet(&p)
	p.linef("Capacity  %s: %s working, %s spare (%.0f%% of working)",
		Capacity(s.Summary), Count(s.WorkingCapacity), Count(s.SpareCapacity),
		100*float64(s.SpareCapacity)/float64(s.WorkingCapacity))
	p.spectrum("Spectrum  ", s.Summary)
	costName := "capacity"
	if s.Cost != float64(s.Capacity) || s.CostBound != s.CapacityBound {
		costName = "cost"
		p.linef("Cost      %s", Number(s.Cost, 8))
	}
	if s.Load != nil {
		s.Load.write(&p)
	}
	s.writeServices(&p)
	p.linef("Loss      %s units over %s ordered pairs of failures; R2 %s", Count(s.Loss), Count(s.pairs), R2(s.R2))
	if s.Design != plan.AsBuilt {
		s.writeProof(&p, costName)
	}
	p.linef("Saved     %s", cmp.Or(s.path, "nowhere: add -o FILE to keep the plan"))
	return p.writeTo(w)
}

func (s Plan) writeProof(p *page, costName string) {
	objectiveBound := "loss at least " + Count(s.LossBound) + "; "
	// While the objective is open, the cost is bounded only for plans that lose as much, which says little.
	open := s.Objective == "loss" && s.Design == plan.Dual && s.LossBound > 0 && s.Loss > s.LossBound
	if open {
		objectiveBound = fmt.Sprintf("loss at least %s (%s); at this loss, ",
			Count(s.LossBound), gapText(float64(s.Loss), float64(s.LossBound)))
	}
	switch s.Objective {
	case "downtime":
		p.linef("Downtime  %s weighted minutes a year from up to two failures", Number(s.WeightedMinutes, 4))
		objectiveBound = "downtime at least " + Number(s.WeightedBound, 4) + "; "
	case "sla":
		objectiveBound = ""
	}
	if s.MaxDowntimeMinutes > 0 {
		p.linef("Target    at most %s minutes a year is met, every kind of failure counted",
			Number(s.MaxDowntimeMinutes, 6))
	}
	if s.Gap == nil {
		p.linef("Bounds    %snone known for the %s", objectiveBound, costName)
	} else {
		p.linef("Bounds    %s%s at least %s (%s)",
			objectiveBound, costName, Number(s.CostBound, 6), gapText(s.Cost, s.CostBound))
	}
	verdict := "not proven"
	if s.Optimal {
		verdict = "proven"
	} else if s.Stopped != "" {
		verdict += " (stopped: " + s.Stopped + ")"
	}
	p.linef("Optimal   %s; bounds hold for the candidates of --paths %s", verdict, s.Paths)
	if s.deepened {
		p.linef("          The bound does not count the %s that deeper failures need.", CapacityUnit(s.Summary))
	}
}

// WriteCSV writes the summary as one row.
func (s Plan) WriteCSV(w io.Writer) error {
	rows := withLight([][]string{
		{
			"scheme", "design", "method", "paths", "objective", "loss", "loss_bound", "r2", "capacity",
			"working_capacity", "spare_capacity", "capacity_bound", "cost", "cost_bound", "optimal", "stopped",
		},
		{
			string(s.Scheme), string(s.Design), s.Method, s.Paths, s.Objective,
			strconv.Itoa(s.Loss), strconv.Itoa(s.LossBound), cell(s.R2),
			strconv.Itoa(s.Capacity), strconv.Itoa(s.WorkingCapacity),
			strconv.Itoa(s.SpareCapacity), cell(s.CapacityBound),
			cell(s.Cost), cell(s.CostBound), strconv.FormatBool(s.Optimal), s.Stopped,
		},
	}, s.Summary)
	if l := s.Load; l != nil {
		rows[0] = append(rows[0], "clients", "client_gbps", "client_fill")
		rows[1] = append(rows[1], strconv.Itoa(l.Clients), cell(l.Gbps), cell(l.Fill))
	}
	return csv.NewWriter(w).WriteAll(rows)
}
