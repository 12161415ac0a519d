// Package plan holds a recovery plan as plain data, and does three jobs with it, each in the files
// of that name: the file reads and writes it, the checker verifies it, and the engine works out what
// it does when links fail.
package plan

import "simnet/network"

// A Scheme is a way to recover connections from a cut.
type Scheme string

// The schemes of Schupke and Prinz, section 2.
const (
	Dedicated   Scheme = "dedicated"    // each unit owns a disjoint backup path
	Shared      Scheme = "shared"       // backup paths share their channels
	Reroute     Scheme = "reroute"      // a new path for each failure; broken paths keep their channels
	RerouteStub Scheme = "reroute-stub" // the same, but broken paths free their channels first
	None        Scheme = "none"         // no recovery
)

// DedicatedReroute is 1+1+R, a scheme for single services: a unit owns a backup path, and takes a
// new path once both are cut.
const DedicatedReroute Scheme = "dedicated+reroute"

// A Design says which failures a plan's capacity was sized for.
type Design string

// The designs of Schupke and Prinz, section 5.4.
const (
	Dual   Design = "dual"   // least loss over ordered pairs of failures, then least cost
	Single Design = "single" // least cost that survives every single failure
)

// AsBuilt is the design of a network that was not planned, but taken as it is. It has no tables, and
// a link has its installed channels, or no limit where the network states none.
const AsBuilt Design = "as-built"

// NoBackup is the [Route.Backup] of a route that has none.
const NoBackup = -1

// A Plan says where every unit runs, how many channels each link gets, and who moves where on a
// first and a second failure. Failures are numbered as in [network.Network.Failures].
type Plan struct {
	Network *network.Network
	// Scheme is that of every demand, unless Schemes gives each its own.
	Scheme  Scheme
	Schemes []Scheme
	Design  Design
	// Paths holds every path that a route or a move refers to.
	Paths  []network.Path
	Routes []Route
	// Capacity is the channels planned on each link, working and spare together.
	Capacity []int
	// First[f] moves the units whose working path f cuts. It is nil unless some units share
	// spare channels. A unit that owns a backup takes it while it is whole, and no table lists that.
	First [][]Move
	// Second[f][g] moves the units whose path, after f, g cuts. It is nil where First is, and in
	// a Single design. In both tables, a unit that is cut and not moved is lost.
	// Equal lists may be one slice, so to change a list, replace it and do not edit it.
	Second [][][]Move
	// MaxPathKm is the optical reach, which binds online rerouting too. Zero means no limit. Without
	// conversion it is the reach of a segment.
	MaxPathKm float64
	// NodeDisjoint says that working and backup paths share no inner node, unless that node lies
	// on every path of the demand.
	NodeDisjoint bool
	// Exposed lists where a protection scheme found no pair of paths diverse of a group.
	Exposed []Exposure
	// NotDiverse lists the pairs of [network.Network.DiversePairs] that a planner could not keep apart.
	NotDiverse [][2]int
	Origin     Origin
	// Light is set just where the network has a [network.Spectrum].
	Light *Light
	// Clients has an entry for each of the network's; see [Plan.Carry].
	Clients []ClientRoute
	// Below is nil, except in a [Plan.ClientLayer], where it is the plan of the services.
	Below *Plan
}

// A Route carries some of a demand's units. Working and Backup index [Plan.Paths].
type Route struct {
	Demand  int
	Units   int
	Working int
	Backup  int
}

// A Move puts units of a route, which a failure has just cut, on a path.
type Move struct {
	Route int32
	Path  int32
	Units int32
}

// An Exposure admits that a demand's working and backup paths both cross a group.
type Exposure struct {
	Demand int `json:"demand"`
	Group  int `json:"group"`
}

// Origin records how a plan was made and what the planner proved. The bounds and Optimal hold for
// the candidate paths that Paths names.
type Origin struct {
	Method    string `json:"method"`
	Paths     string `json:"paths"`
	Objective string `json:"objective"`
	Seed      uint64 `json:"seed"`
	// Failures describes the failure model that was in force, unless it was the default one. The
	// plan does not hold that model.
	Failures string `json:"failure_settings,omitempty"`
	// CandidatePaths counts the paths that the planner chose from, over all demands.
	CandidatePaths int `json:"candidate_paths,omitempty"`
	// LossBound is a loss that no plan goes below.
	LossBound int `json:"loss_bound"`
	// CostBound is a cost below which no plan meets the objective as well as this one.
	CostBound float64 `json:"cost_bound"`
	// When planning for downtime, WeightedMinutes is the objective: the yearly downtime in states of
	// up to two failures, with each unit at its demand's weight. No plan goes below WeightedBound.
	WeightedMinutes float64 `json:"weighted_downtime_minutes,omitempty"`
	WeightedBound   float64 `json:"weighted_downtime_bound,omitempty"`
	Optimal         bool    `json:"optimal"`
	// Stopped says why the planner ended early, if it did.
	Stopped string `json:"stopped,omitempty"`
	// MaxCapacity and MaxDowntimeMinutes are the budget and the yearly target, if one was set.
	MaxCapacity        int     `json:"max_capacity,omitempty"`
	MaxDowntimeMinutes float64 `json:"max_downtime_minutes,omitempty"`
}
