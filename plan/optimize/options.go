package optimize

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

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
	PaperPaths PathRule = "paper" // the paper's section 5.2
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
	Scheme    plan.Scheme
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
	// Jobs is the number of cores to use; zero means all. It never changes the plan.
	Jobs int

	// Warn, if set, gets what the user should know before trusting the plan.
	Warn func(message string)
	// Progress, if set, is called as the work goes on, never by two goroutines at once.
	Progress func(Progress)

	// effort scales the search's patience where many plans are made in one call.
	effort float64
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
	o.Scheme, o.Design = cmp.Or(o.Scheme, plan.RerouteStub), cmp.Or(o.Design, plan.Dual)
	o.Method, o.Paths = cmp.Or(o.Method, Auto), cmp.Or(o.Paths, AutoPaths)
	o.WorkingMargin, o.SingleMargin = cmp.Or(o.WorkingMargin, DefaultWorkingMargin), cmp.Or(o.SingleMargin, DefaultSingleMargin)
	o.Jobs = cmp.Or(o.Jobs, runtime.GOMAXPROCS(0))
	if o.MaxDowntimeMinutes != 0 {
		o.Objective = cmp.Or(o.Objective, Downtime)
	}
	o.Objective = cmp.Or(o.Objective, Loss)
	if o.Gap == nil {
		if o.Gap = new(DefaultGap); o.Method == Exact {
			*o.Gap = 0
		}
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	return o
}

// Validate returns what Plan would refuse whatever the network. Its messages name the flags of
// the simnet command.
func (o Options) Validate() error {
	o = o.withDefaults()
	if err := cmp.Or(
		oneOf("scheme", o.Scheme, plan.Dedicated, plan.Shared, plan.Reroute, plan.RerouteStub, plan.None),
		oneOf("design", o.Design, plan.Dual, plan.Single),
		oneOf("objective", o.Objective, Loss, Downtime),
		oneOf("paths", o.Paths, AutoPaths, PaperPaths),
		oneOf("method", o.Method, Auto, Exact, Rounding, Decomposition, Search),
		notNegative("max-capacity", float64(o.MaxCapacity)),
		notNegative("max-downtime", o.MaxDowntimeMinutes),
		notNegative("max-path-km", o.MaxPathKm),
		notNegative("gap", *o.Gap),
		notNegative("time-limit", float64(o.TimeLimit)),
		notNegative("jobs", float64(o.Jobs)),
	); err != nil {
		return err
	}
	switch {
	case !(o.WorkingMargin > 0 && o.WorkingMargin <= o.SingleMargin && o.SingleMargin <= 1):
		return errors.New("--margins must be two shares of at most 100%, the smaller first, such as 60%,80%")
	case o.Method == Decomposition && !o.Scheme.Reroutes():
		return fmt.Errorf("--method decomposition is for rerouting; use another method for the scheme %s", o.Scheme)
	case o.NodeDisjoint && !o.Scheme.Protects():
		return fmt.Errorf("--disjoint node is for dedicated and shared protection; the scheme %s has no backup paths", o.Scheme)
	case o.Strict && o.Scheme == plan.None:
		return errors.New("--strict asks that every single failure be survived, and the scheme none survives none")
	case o.MaxCapacity > 0 && o.MaxDowntimeMinutes > 0:
		return errors.New("--max-capacity and --max-downtime each decide the other; give one")
	case o.MaxDowntimeMinutes > 0 && o.Objective != Downtime:
		return errors.New("--max-downtime plans for downtime; leave out --objective loss")
	case o.Design == plan.Single && o.Objective == Downtime:
		return errors.New("--design single minimises cost alone; use --design dual to plan for downtime")
	}
	return nil
}

func oneOf[T ~string](flag string, value T, allowed ...T) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("unknown %s %q; use one of %v", flag, value, allowed)
}

func notNegative(flag string, value float64) error {
	if value >= 0 && !math.IsInf(value, 1) {
		return nil
	}
	return fmt.Errorf("--%s must be a finite number that is not negative", flag)
}
