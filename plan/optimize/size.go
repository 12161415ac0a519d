package optimize

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"simnet/internal/graph/routing"
	"simnet/internal/memlimit"
	"simnet/network"
	"simnet/plan"
	"simnet/plan/internal/problem"
	"simnet/plan/optimize/internal/model"
	"simnet/plan/optimize/internal/search"
)

// Peak bytes for each thing that is stored, the garbage collector's headroom included.
const (
	bytesPerCell      = 100  // a link in a failure state that the search keeps
	bytesPerMove      = 15   // an entry of the tables, of which many are shared
	bytesPerLitMove   = 50   // the same without conversion
	bytesPerPair      = 60   // an ordered pair of failures
	bytesPerLightpath = 2000 // a unit without conversion
	bytesPerPathHop   = 40
	bytesPerModelTerm = 350 // here and in HiGHS
	pathsPerDemand    = 25

	// The time follows the size of the tables. Those of 2,000 demands on 750 nodes are two thirds of this.
	slowTableBytes = 1.2e9

	// Loads are 32-bit, and a unit can hold four paths; failures are numbered in 16 bits.
	mostUnits    = math.MaxInt32 / 8
	mostFailures = math.MaxInt16
)

// checkSize refuses, before any real work, a job that would run out of memory.
func (j *job) checkSize(ctx context.Context) error {
	n := j.network
	if n.Units() > mostUnits {
		return fmt.Errorf("the network has %d units, and the planner takes %d; raise netfile.Options.Unit",
			n.Units(), mostUnits)
	}
	failures := failureCount(n)
	if failures > mostFailures {
		return fmt.Errorf("the network has %d links and groups, and the planner takes %d; plan it in parts",
			failures, mostFailures)
	}
	hops, have := shortestHops(n), memlimit.Available(ctx)
	need := j.memoryFor(hops, j.Scheme, j.Design)
	if need <= have {
		tables := need - j.memoryFor(hops, plan.Dedicated, j.Design)
		if tables > slowTableBytes && j.TimeLimit == 0 && j.Design == plan.Dual {
			j.Warn(fmt.Sprintf("planning %d demands for every pair of %d failures may take many minutes; "+
				"Options.TimeLimit 1m keeps the best plan by then, and Options.Scheme dedicated takes seconds",
				len(n.Demands), failures))
		}
		return nil
	}
	var remedies []string
	if bytes := j.memoryFor(hops, j.Scheme, plan.Single); bytes <= have {
		remedies = append(remedies, "Options.Design single ("+memlimit.Size(bytes)+")")
	}
	if bytes := j.memoryFor(hops, plan.Dedicated, j.Design); bytes <= have {
		remedies = append(remedies, "Options.Scheme dedicated ("+memlimit.Size(bytes)+")")
	}
	return memlimit.Errorf("this job (%d links, %d demands, %d ordered pairs of failures) needs about %s of memory, "+
		"and there is %s; use %s",
		len(n.Links), len(n.Demands), failures*(failures-1), memlimit.Size(need), memlimit.Size(have),
		strings.Join(append(remedies, "fewer demands"), " or "))
}

// memoryFor estimates the peak bytes of a job, given the hops of each demand's shortest path.
func (j *job) memoryFor(hops []float64, scheme plan.Scheme, design plan.Design) float64 {
	n := j.network
	links, failures := float64(len(n.Links)), float64(failureCount(n))
	failuresPerLink := 1.0
	for _, group := range n.Groups {
		failuresPerLink += float64(len(group.Links)) / links
	}
	bytes, tables, perMove := 0.0, 0.0, float64(bytesPerMove)
	if n.Transparent() {
		perMove = bytesPerLitMove
	}
	tabled := false
	for d, demand := range n.Demands {
		own, service := problem.Spec{Scheme: scheme}.SchemeOf(n, d), n.Service(d)
		traits := own.Traits()
		if own == "" {
			traits = plan.RerouteStub.Traits() // the largest of the classes that may be chosen
		}
		paths, routes := float64(pathsPerDemand), math.Sqrt(min(float64(demand.Units), 9))
		if service.Route != nil && !traits.Reroutes && (service.Backup != nil || !traits.HasBackup) {
			paths, routes = 2, 1
		}
		if n.Transparent() {
			// Each unit has moves of its own, both as they were planned and as they are lit.
			routes += 2 * float64(demand.Units)
			bytes += bytesPerLightpath * float64(demand.Units)
		}
		bytes += paths * (2*hops[d]*bytesPerPathHop + failures)
		if !traits.SharesSpare {
			continue
		}
		// A unit moves when a failure of its path comes first, or comes second after any other.
		moves := min(hops[d]*failuresPerLink, failures)
		tabled = true
		if design == plan.Dual && traits.OwnsBackup {
			moves *= min(3*moves, failures)
		} else if design == plan.Dual {
			moves *= failures
		}
		tables += perMove * moves * routes
	}
	if !tabled {
		return bytes
	}
	if design == plan.Single {
		return bytes + tables + bytesPerCell*failures*links
	}
	limited := slices.ContainsFunc(n.Links, func(link network.Link) bool { return link.Capacity > 0 })
	mayLose := limited || j.MaxCapacity > 0 || j.MaxDowntimeMinutes > 0
	cells := bytesPerCell * search.LikelyCells(float64(len(n.Nodes)), links, failures, mayLose)
	bytes += bytesPerPair * failures * failures
	if mayLose || n.Transparent() || hasAuto(n) {
		return bytes + tables + cells // one plan is kept while the next is searched for
	}
	return bytes + max(tables, cells)
}

// checkModelSize is checkSize for the MILP, which is far larger than what the search holds.
func checkModelSize(ctx context.Context, p *problem.Problem) error {
	entries := model.Entries(p)
	if need, have := entries*bytesPerModelTerm, memlimit.Available(ctx); need > have || entries > math.MaxInt32 {
		return memlimit.Errorf("the MILP would have about %.2g coefficients and need %s of memory, and there is %s; "+
			"plan with Options.Method auto, or use Options.Design single",
			entries, memlimit.Size(need), memlimit.Size(have))
	}
	return nil
}

func failureCount(n *network.Network) int { return len(n.Links) + len(n.Groups) }

func totalHops(n *network.Network) float64 { return floats.Sum(shortestHops(n)) }

// shortestHops returns the hops of each demand's given route, or else of its shortest path.
func shortestHops(n *network.Network) []float64 {
	graph, ones := routing.NewGraph(n), slices.Repeat([]float64{1}, len(n.Links))
	hops, fromNode := make([]float64, len(n.Demands)), make([][]int, len(n.Nodes))
	for d, demand := range n.Demands {
		hops[d] = float64(len(n.Service(d).Route))
		if hops[d] == 0 {
			fromNode[demand.From] = append(fromNode[demand.From], d)
		}
	}
	for from, demands := range fromNode {
		if len(demands) > 0 {
			distances := graph.Distances(from, ones)
			for _, d := range demands {
				hops[d] = distances[n.Demands[d].To]
			}
		}
	}
	return hops
}

// tableSize measures the work of planning a network: its demands' hops, times the pairs of failures.
func tableSize(n *network.Network) float64 {
	failures := float64(failureCount(n))
	size := totalHops(n) * failures * failures
	if n.Transparent() {
		size *= float64(n.Units()) / float64(len(n.Demands)) // each unit has moves of its own
	}
	return size
}
