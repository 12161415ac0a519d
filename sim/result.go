package sim

import (
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// A Result is what a run measured. It holds no timings: one seed gives one Result.
type Result struct {
	// Years is how many were simulated; in the rare-event mode it measures the effort.
	Years float64 `json:"years"`
	Seed  uint64  `json:"seed"`
	// Cuts counts the failures of links, groups, nodes and amplifiers. The rare-event mode draws States instead.
	Cuts                int64   `json:"cuts"`
	TransponderFailures int64   `json:"transponder_failures,omitempty"`
	Rare                bool    `json:"rare"`
	States              int64   `json:"states,omitempty"`
	Blocks              int     `json:"blocks"`
	Confidence          float64 `json:"confidence"`
	// Interrupted says that the context ended the run; the figures are for the Years that were done.
	Interrupted bool       `json:"interrupted"`
	Precision   *Precision `json:"precision,omitempty"`

	Plans []PlanResult `json:"plans"`
	// Differences sets each later plan against the first.
	Differences []Difference `json:"differences,omitempty"`
	// LeastDowntime names the plan with the least downtime seen, and then those that it is not
	// significantly better than. There is a winner only if it holds one name.
	LeastDowntime []string `json:"least_downtime,omitempty"`
	// ClientDifferences and LeastClientDowntime are the same for the clients, if every plan has some.
	ClientDifferences   []Difference `json:"client_differences,omitempty"`
	LeastClientDowntime []string     `json:"least_client_downtime,omitempty"`
	// Ranking needs [Options.Theory], a model that states its uncertainty, and a significant difference.
	Ranking *Ranking `json:"ranking,omitempty"`

	// LinksDown is for k = 0, 1, 2, and 3 or more links of the first plan's network.
	LinksDown []LinksDown `json:"links_down"`
	// EqualLengthDualHours is the paper's p₂, as if all those links were of their mean length.
	EqualLengthDualHours float64 `json:"equal_length_dual_hours_per_year"`
	Verdict              Verdict `json:"verdict"`

	SLA   *SLA              `json:"sla,omitempty"`
	Model reliability.Model `json:"model"`
	// Hold and Online are the rules of recovery, as in [plan.Recovery].
	Hold   bool `json:"hold"`
	Online bool `json:"online"`
	// AnyUnit says that a whole demand counted as out while any of its units was.
	AnyUnit bool `json:"any_unit,omitempty"`
	// Counted lists the kinds of downtime that the model has.
	Counted []reliability.Category `json:"counted"`
	// Assumptions states the failure model and the recovery rules in sentences.
	Assumptions []string `json:"assumptions"`
	// Warnings says what to know before trusting the figures.
	Warnings []string `json:"warnings,omitempty"`
}

// Precision says how tight the widest downtime interval was asked to be, and how tight it is.
type Precision struct {
	Target  float64 `json:"target"`
	Reached bool    `json:"reached"`
}

// LinksDown is the time with K links down.
type LinksDown struct {
	K      int                  `json:"k"`
	OrMore bool                 `json:"or_more,omitempty"`
	Hours  reliability.Estimate `json:"hours_per_year"`
	// Analytic is the closed form, or nil where none holds.
	Analytic *float64 `json:"analytic"`
}

// An Agreement says whether the simulated LinksDown match their closed forms, and each
// plan's downtime its enumerated bounds where it has them.
type Agreement string

// A correct run is found to disagree about once in a thousand.
const (
	Agrees    Agreement = "agrees"
	Disagrees Agreement = "disagrees"
	NoVerdict Agreement = "none"
)

// A Verdict is an Agreement and a sentence that explains it.
type Verdict struct {
	Agreement Agreement `json:"agreement"`
	// Partial qualifies Agrees: some plan's downtime has no bounds, or they or its interval are too
	// wide to confirm it.
	Partial bool   `json:"partial,omitempty"`
	Text    string `json:"text"`
}

// A PlanResult is what the failure history did to one plan. Every downtime is in minutes a year.
type PlanResult struct {
	Name string     `json:"name"`
	Plan *plan.Plan `json:"-"`
	// Scheme is the one that all demands have, or "mixed", or "as-built". Design and Origin are the plan's.
	Scheme plan.Scheme `json:"scheme"`
	Design plan.Design `json:"design"`
	plan.Summary
	Origin plan.Origin `json:"origin"`

	Availability reliability.Estimate `json:"availability"`
	// DowntimeMinutes is the mean over all units.
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
	// DualOutageHours is the time each year with exactly two links down and a unit out.
	DualOutageHours reliability.Estimate `json:"dual_outage_hours_per_year"`
	// ByLinksDown splits the downtime for k = 1, 2, and 3 or more. The rest is SwitchingMinutes,
	// present if moves take time, and the transponders' part of ByKind.
	ByLinksDown      []DowntimeAt          `json:"downtime_by_links_down"`
	SwitchingMinutes *reliability.Estimate `json:"switching_minutes_per_year,omitempty"`
	// ByKind splits the downtime into the kinds that the model has.
	ByKind []DowntimeOfKind `json:"downtime_by_kind"`
	// ByCause splits the downtime of ByLinksDown by why the units are out. It is nil with conversion.
	ByCause []DowntimeOfCause `json:"downtime_by_cause,omitempty"`
	// Breach is the mean, over the demands with an SLA, of their chance to breach it in a period.
	Breach *reliability.Estimate `json:"sla_breach_probability,omitempty"`
	Theory

	// Classes and Customers total a network's services. The customers most at risk come first.
	Classes   []Subtotal `json:"by_class,omitempty"`
	Customers []Subtotal `json:"by_customer,omitempty"`
	// Demands is in the network's order; see [PlanResult.ByRisk].
	Demands []DemandResult `json:"demands"`
	// Clients and ClientTotals are set if the plan has clients; see [PlanResult.ClientsByRisk].
	Clients      []DemandResult `json:"clients,omitempty"`
	ClientTotals *ClientTotals  `json:"client_totals,omitempty"`
	// Causes ranks every source that can fail, and all transponders as one, the worst first.
	Causes []Cause `json:"causes"`
	// Pairs ranks every ordered pair that was seen to cost downtime, the worst first.
	Pairs []Pair `json:"pairs"`

	Convergence []Checkpoint `json:"convergence,omitempty"`
	// Yearly is empty for a run of under 100 years.
	Yearly []YearlyBin `json:"yearly_downtime,omitempty"`
}

// ClientTotals are the figures of a [PlanResult] for its clients. Each client counts once, whatever its rate.
type ClientTotals struct {
	Availability    reliability.Estimate `json:"availability"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
	// EnumeratedMinutes is as in [Theory].
	EnumeratedMinutes *reliability.Bounds   `json:"enumerated_minutes_per_year,omitempty"`
	ByKind            []DowntimeOfKind      `json:"downtime_by_kind"`
	Breach            *reliability.Estimate `json:"sla_breach_probability,omitempty"`
	Classes           []Subtotal            `json:"by_class"`
	Customers         []Subtotal            `json:"by_customer,omitempty"`
}

// DowntimeAt is the part of the downtime during which K links are down.
type DowntimeAt struct {
	K               int                  `json:"k"`
	OrMore          bool                 `json:"or_more,omitempty"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
}

// DowntimeOfKind is the part of the downtime that is of one kind.
type DowntimeOfKind struct {
	Kind            reliability.Category `json:"kind"`
	Share           float64              `json:"share"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
}

// DowntimeOfCause is the part of the downtime in which units are out for one cause.
type DowntimeOfCause struct {
	Cause           plan.Cause           `json:"cause"`
	Share           float64              `json:"share"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
}

// A DemandResult gives a demand's downtime, as the mean over its units.
type DemandResult struct {
	Name            string               `json:"name"`
	Units           int                  `json:"units"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
	// Class and Customer are a service's.
	Class    network.Protection `json:"protection,omitempty"`
	Customer string             `json:"customer,omitempty"`
	// Gbps is the rate of a client.
	Gbps float64 `json:"gbps,omitempty"`
	// SLAAvailability is what the demand was promised, if anything. SLA is then set too, unless the
	// run cannot tell: it is in the rare-event mode, or too short.
	SLAAvailability float64 `json:"sla_availability,omitempty"`
	// SLAStatus sets the long-run availability against it: met or missed if the whole interval says so.
	SLAStatus reliability.Verdict `json:"sla_status,omitempty"`
	SLA       *DemandSLA          `json:"sla,omitempty"`
}

// DemandSLA is a demand's risk. An outage lasts for as long as any of its units is out; a
// switching time counts towards a breach, but is not an outage.
type DemandSLA struct {
	// Breach is the chance that the downtime in a period exceeds what the SLA allows.
	Breach  reliability.Estimate `json:"breach_probability"`
	Outages reliability.Estimate `json:"outages_per_year"`
	// The lengths are nil where too few outages were seen to bound them.
	MeanOutageHours *reliability.Estimate `json:"mean_outage_hours"`
	P99OutageHours  *reliability.Estimate `json:"p99_outage_hours"`
}

// A Cause is a source's part of the downtime. Each moment's downtime is split equally among the
// sources that are down, so the shares add up to 1.
type Cause struct {
	// Source indexes the model's Sources for the plan's network; a link has its own index.
	// The transponders come after them all.
	Source          int                  `json:"-"`
	Name            string               `json:"name"`
	Kind            reliability.Kind     `json:"kind"`
	Share           float64              `json:"share"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
}

// A Pair is the downtime while exactly two sources are down, in this order of failure.
type Pair struct {
	// Sources are numbered as in [Cause].
	Sources         [2]int  `json:"-"`
	First           string  `json:"first"`
	Second          string  `json:"second"`
	Share           float64 `json:"share"`
	DowntimeMinutes float64 `json:"downtime_minutes_per_year"`
}

// A Checkpoint is the estimate as it stood after some years.
type Checkpoint struct {
	Years           float64              `json:"years"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
}

// A YearlyBin counts the years whose downtime is above FromMinutes and at most ToMinutes. The first
// bin, from 0 to 0, holds the years without any; the others are of equal width on a log scale.
type YearlyBin struct {
	FromMinutes float64 `json:"from_minutes"`
	ToMinutes   float64 `json:"to_minutes"`
	// Network is the share of years by the mean over all units.
	Network float64 `json:"network"`
	// Demand is the share of years of single demands, which is what an SLA is settled on.
	Demand float64 `json:"demand"`
}

// A Difference is a plan's downtime minus the baseline's, on the same history. The intervals of
// all differences hold together at the run's confidence (Bonferroni).
type Difference struct {
	Plan            string               `json:"plan"`
	Baseline        string               `json:"baseline"`
	DowntimeMinutes reliability.Estimate `json:"downtime_minutes_per_year"`
	// Significant says that the interval excludes zero.
	Significant bool `json:"significant"`
}
