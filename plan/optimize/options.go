package optimize

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// A Method is a way to solve the planning problem.
type Method string

// Exact, Rounding and Decomposition need HiGHS; Auto uses it if it is there.
const (
	Auto          Method = "auto"          // the search, then the MILP where that is small
	Exact         Method = "exact"         // the MILP, to a proof
	Rounding      Method = "rounding"      // the paper's section 4.2
	Decomposition Method = "decomposition" // the paper's section 4.1, for rerouting
	Search        Method = "search"        // the built-in planner
)

// A PathRule chooses each demand's candidate paths. Bounds and proofs hold for those paths.
type PathRule string

// The rules for candidate paths.
const (
	AutoPaths  PathRule = "auto"  // short paths, disjoint pairs, and a way round any two cuts
	PaperPaths PathRule = "paper" // the paper's section 5.2; the plan's tables hold no others
)

// An Objective is what a dual design minimises before it minimises cost.
type Objective string

// The objectives.
const (
	Loss     Objective = "loss"     // units lost, summed over the ordered pairs of failures
	Downtime Objective = "downtime" // the same, with each state weighted by its probability
)

// The defaults of [Options].
const (
	DefaultGap           = 0.02
	DefaultWorkingMargin = 0.6
	DefaultSingleMargin  = 0.8
)

// Options say what to plan and how. The zero value plans a dual design for rerouting with stub release.
type Options struct {
	// Scheme is that of plain demands, and of the services that have no class of their own.
	Scheme plan.Scheme
	// AsBuilt takes the services as they are routed, with [plan.Built], and plans nothing. Only
	// Scheme and MaxPathKm go with it.
	AsBuilt   bool
	Design    plan.Design
	Objective Objective
	// Failures gives the probabilities for the Downtime objective.
	Failures reliability.Model
	// MaxCapacity is a budget of channels, within which the objective is minimised.
	MaxCapacity int
	// MaxDowntimeMinutes asks for the cheapest plan whose mean yearly downtime is no more. It
	// implies the Downtime objective.
	MaxDowntimeMinutes float64

	Paths PathRule
	// NodeDisjoint keeps working and backup paths from sharing an inner node.
	NodeDisjoint bool
	// MaxPathKm is the optical reach. Zero means no limit.
	MaxPathKm float64
	// Strict refuses a network in which a single failure must lose a demand, instead of warning.
	Strict bool

	Method Method
	// Gap is the share by which the cost may lie above its lower bound when the planner stops.
	// Nil means DefaultGap, or 0 for Exact.
	Gap *float64
	// WorkingMargin and SingleMargin are the shares of each link that Decomposition's first and
	// second steps may use.
	WorkingMargin, SingleMargin float64
	// TimeLimit, unless zero, ends the work with the best plan so far, as the context's end does.
	TimeLimit time.Duration
	Seed      uint64
	// Unrefined keeps the solution as the model gave it, for figures that are to match the paper's: no
	// tie is broken by downtime, the tables hold only candidate paths, and the rest of a budget is not spent.
	Unrefined bool
	// Jobs is the number of cores to use; zero means all. It never changes the plan.
	Jobs int

	// Warn, if set, gets what the user should know before trusting the plan.
	Warn func(message string)
	// Progress, if set, is called as the work goes on, never by two goroutines at once.
	Progress func(Progress)
	// Verified, if set, gets the enumeration that shows whether the services meet their SLAs. It is
	// called only if some have one.
	Verified func(*reliability.Analysis)
}

// Progress describes the best plan so far.
type Progress struct {
	Stage string
	// Found says whether there is a plan yet; the next three fields need one.
	Found bool
	// Loss is in units, or in minutes a year under the Downtime objective.
	Loss, Cost, Gap float64
	// Done is a guess at the share of the stage's work that is done, or 0 if there is none.
	Done float64
}

func (o Options) withDefaults() Options {
	o.Scheme = cmp.Or(o.Scheme, plan.RerouteStub)
	o.Design = cmp.Or(o.Design, plan.Dual)
	o.Method = cmp.Or(o.Method, Auto)
	o.Paths = cmp.Or(o.Paths, AutoPaths)
	o.WorkingMargin = cmp.Or(o.WorkingMargin, DefaultWorkingMargin)
	o.SingleMargin = cmp.Or(o.SingleMargin, DefaultSingleMargin)
	o.Jobs = min(cmp.Or(o.Jobs, math.MaxInt), runtime.GOMAXPROCS(0))
	if o.MaxDowntimeMinutes != 0 {
		o.Objective = cmp.Or(o.Objective, Downtime)
	}
	o.Objective = cmp.Or(o.Objective, Loss)
	if o.Method == Exact {
		o.Gap = cmp.Or(o.Gap, new(0.0))
	}
	o.Gap = cmp.Or(o.Gap, new(DefaultGap))
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	return o
}

// Validate returns what Plan would refuse for any network of plain demands.
func (o Options) Validate() error { return o.ValidateFor(&network.Network{}) }

// ValidateFor is Validate for a network whose services may have classes of their own.
func (o Options) ValidateFor(n *network.Network) error {
	o = o.withDefaults()
	if err := cmp.Or(
		oneOf("scheme", o.Scheme, plan.Dedicated, plan.Shared, plan.Reroute, plan.RerouteStub, plan.None),
		oneOf("design", o.Design, plan.Dual, plan.Single),
		oneOf("objective", o.Objective, Loss, Downtime),
		oneOf("paths", o.Paths, AutoPaths, PaperPaths),
		oneOf("method", o.Method, Auto, Exact, Rounding, Decomposition, Search),
		notNegative("Options.MaxCapacity", float64(o.MaxCapacity)),
		notNegative("Options.MaxDowntimeMinutes", o.MaxDowntimeMinutes),
		notNegative("Options.MaxPathKm", o.MaxPathKm),
		notNegative("Options.Gap", *o.Gap),
		notNegative("Options.TimeLimit", float64(o.TimeLimit)),
		notNegative("Options.Jobs", float64(o.Jobs)),
	); err != nil {
		return err
	}
	if o.AsBuilt {
		return o.validateAsBuilt()
	}
	switch {
	case !(o.WorkingMargin > 0 && o.WorkingMargin <= o.SingleMargin && o.SingleMargin <= 1):
		return errors.New("Options.WorkingMargin and SingleMargin must be two shares of at most 100%, " +
			"the smaller first, such as 60%,80%")
	case o.MaxCapacity > 0 && o.MaxDowntimeMinutes > 0:
		return errors.New("Options.MaxCapacity and Options.MaxDowntimeMinutes each decide the other; give one")
	case o.MaxDowntimeMinutes > 0 && o.Objective != Downtime:
		return errors.New("Options.MaxDowntimeMinutes plans for downtime; leave out Options.Objective loss")
	case o.Design == plan.Single && o.Objective == Downtime:
		return errors.New("Options.Design single minimises cost alone; use Options.Design dual to plan for downtime")
	}
	return o.validateClasses(n)
}

func (o Options) validateAsBuilt() error {
	if o.Design != plan.Dual || o.Objective != Loss || o.MaxCapacity > 0 || o.Paths != AutoPaths || o.NodeDisjoint ||
		o.Strict || o.Method != Auto {
		return errors.New("Options.AsBuilt plans nothing, so it takes no design, objective, budget, target, " +
			"method or rule for paths")
	}
	return nil
}

func (o Options) validateClasses(n *network.Network) error {
	schemes, whose := []plan.Scheme{o.Scheme}, "the scheme "+string(o.Scheme)
	if namesServices(n) {
		schemes, whose = nil, "these services' protection"
		for _, service := range n.Services {
			schemes = append(schemes, o.Scheme.For(service.Class()))
		}
	}
	auto := hasAuto(n)
	anyScheme := func(has func(plan.Traits) bool) bool {
		return slices.ContainsFunc(schemes, func(s plan.Scheme) bool { return has(s.Traits()) })
	}
	switch {
	case o.Method == Decomposition && anyScheme(func(t plan.Traits) bool { return !t.Reroutes || t.HasBackup }):
		return fmt.Errorf("Options.Method decomposition is for rerouting alone; use another method for %s", whose)
	case o.NodeDisjoint && !auto && !protectsClients(n) && !anyScheme(func(t plan.Traits) bool { return t.HasBackup }):
		return fmt.Errorf("Options.NodeDisjoint is for dedicated and shared protection; %s has no backup paths", whose)
	case o.Strict && !auto && !anyScheme(plan.Traits.Recovers) && n.DiversePairs() == nil && !hasSLAs(n):
		return fmt.Errorf("Options.Strict asks that every single failure be survived, and %s survives none", whose)
	case auto && (o.MaxCapacity > 0 || o.Objective == Downtime || o.Design == plan.Single):
		return errors.New("the protection auto buys what each sla needs, so it takes no Options.MaxCapacity, " +
			"Options.MaxDowntimeMinutes, Options.Objective downtime or Options.Design single; " +
			"leave that out, or give each service a class")
	}
	return nil
}

// namesServices picks the wording of messages: for a list of services, or for plain demands.
func namesServices(n *network.Network) bool { return n.Services != nil }

func isAuto(s network.Service) bool { return s.Class() == network.AutoProtection }

func hasGivenPath(s network.Service) bool { return s.Route != nil || s.Backup != nil }

func hasAuto(n *network.Network) bool { return slices.ContainsFunc(n.Services, isAuto) }

func hasPriorities(n *network.Network) bool {
	return slices.ContainsFunc(n.Services, func(s network.Service) bool { return s.Rank() != n.Services[0].Rank() })
}

func hasSLAs(n *network.Network) bool { return slaLimits(n) != nil }

func oneOf[T ~string](option string, value T, allowed ...T) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("unknown %s %q; use one of %v", option, value, allowed)
}

func notNegative(option string, value float64) error {
	if value >= 0 && !math.IsInf(value, 1) {
		return nil
	}
	return fmt.Errorf("%s must be a finite number that is not negative", option)
}
