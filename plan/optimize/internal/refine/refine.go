// Package refine improves a finished plan by replaying its failures in the recovery engine. It gives
// paths to the units that the tables drop, and buys spare channels for states that no table covers.
// Working paths and backups stay as they are.
package refine

import (
	"context"
	"slices"

	"simnet/internal/graph/parts"
	"simnet/internal/graph/routing"
	"simnet/internal/ledger"
	"simnet/internal/parallel"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
	"simnet/plan/optimize/internal/detour"
	"simnet/reliability"
)

// Options say how states and units are weighed.
type Options struct {
	// Sources has the network's failures, under their own numbers, and then the nodes that fail.
	Sources []reliability.Source
	// Worth is, by demand, what the loss of a unit counts. Nil means 1.
	Worth []float64
	// Candidates, unless nil, gives the only paths that a table may move a demand onto. Several
	// goroutines call it at once.
	Candidates func(demand int) []network.Path
	Seed       uint64
	Jobs       int
	// Progress, unless nil, is told the share of a replay that is done. Several goroutines call it at once.
	Progress func(done float64)
}

// A Refiner changes a plan of its own. The result depends on the seed, but not on the jobs.
type Refiner struct {
	Options
	Plan *plan.Plan
	// TablesChanged says that some move is no longer the planner's.
	TablesChanged bool

	failures []network.Failure
	routesOf [][]int // by demand
	rules    *detour.Rules
	index    *detour.Index
	// dropping lists the ordered pairs whose tables may drop a unit that has a way left.
	dropping pairList
	scanned  bool
	// peak is the slots and then the regenerators that KeepToPeak last left.
	peak []int
}

// New copies as much of a plan as it may change.
func New(p *plan.Plan, opt Options) *Refiner {
	r := &Refiner{Options: opt, Plan: clone(p), failures: p.Network.Failures(), rules: detour.NewRules(p)}
	r.routesOf = make([][]int, len(p.Network.Demands))
	for i, route := range p.Routes {
		r.routesOf[route.Demand] = append(r.routesOf[route.Demand], i)
	}
	if r.Worth == nil {
		r.Worth = slices.Repeat([]float64{1}, len(r.routesOf))
	}
	return r
}

// clone shares the lists of moves, which are replaced but never edited.
func clone(p *plan.Plan) *plan.Plan {
	c := *p
	c.Paths = slices.Clip(p.Paths)
	c.Capacity = slices.Clone(p.Capacity)
	if p.Light != nil {
		light := *p.Light
		light.Segments = slices.Clip(light.Segments)
		light.Regenerators = slices.Clone(light.Regenerators)
		c.Light = &light
	}
	c.First, c.Second = slices.Clone(p.First), slices.Clone(p.Second)
	for f := range c.Second {
		c.Second[f] = slices.Clone(c.Second[f])
	}
	return &c
}

// Fork returns a refiner that goes on apart from r.
func (r *Refiner) Fork() *Refiner {
	fork := *r
	fork.Plan, fork.index, fork.dropping = clone(r.Plan), nil, slices.Clone(r.dropping)
	return &fork
}

// A move is a [plan.Move] whose place may not be in the plan yet.
type move struct {
	route, units int
	at           ledger.Place
}

func (m move) equal(other move) bool {
	samePlace := slices.Equal(m.at.Path, other.at.Path) && slices.Equal(m.at.Segments, other.at.Segments)
	return m.route == other.route && m.units == other.units && samePlace
}

func (r *Refiner) table(moves []move) []plan.Move {
	if r.index == nil {
		r.index = detour.NewIndex(r.Plan)
	}
	var table []plan.Move
	for _, m := range moves {
		table = append(table, plan.Move{Route: int32(m.route), Path: r.index.Number(m.at), Units: int32(m.units)})
	}
	r.TablesChanged = true
	return table
}

// A worker replays states on one goroutine.
type worker struct {
	*Refiner
	graph  *routing.Graph
	finder *detour.Finder
	walker *walk.Walker
	// order has the failures of the state in hand, and ledger its channels.
	order  []int
	ledger ledger.Ledger
	// cuts has the links that are down, and no more. It is much cheaper to fill.
	cuts   ledger.Ledger
	metric routing.Metric
	part   parts.Forest
}

const (
	// statesPerTask keeps states that begin alike on one worker.
	statesPerTask  = 128
	tasksPerReport = 8
)

func (r *Refiner) newWorker() *worker {
	n := r.Plan.Network
	return &worker{
		Refiner: r,
		finder:  r.rules.NewFinder(),
		graph:   routing.NewGraph(n),
		cuts:    ledger.New(n, r.Plan.Capacity, 0),
		metric:  make(routing.Metric, len(n.Links)),
		part:    parts.New(len(n.Nodes)),
	}
}

func (r *Refiner) newWalker(rules plan.Recovery) *walk.Walker {
	return walk.New(r.Plan.NewEngine(rules), r.linksOf)
}

// A visitor gets the engine's state for entry i of a list of states.
type visitor func(w *worker, i int, s *plan.State)

// replay visits each state under some rules, until the context ends.
func (r *Refiner) replay(ctx context.Context, rules plan.Recovery, states stateList, visit visitor) {
	jobs, tasks := max(r.Jobs, 1), 1+states.len()/statesPerTask
	workers := make([]*worker, parallel.Workers(jobs, tasks))
	for i := range workers {
		workers[i] = r.newWorker()
	}
	// The only error is the context's, which the callers ask for themselves.
	_ = r.newWalker(rules).For(ctx, jobs, tasks, func(walker *walk.Walker, worker, task int) error {
		w := workers[worker]
		w.walker = walker
		if task%tasksPerReport == tasksPerReport-1 {
			r.report(task, tasks)
		}
		for i := task * statesPerTask; i < min((task+1)*statesPerTask, states.len()); i++ {
			w.order = states.appendOrder(w.order[:0], i)
			w.finder.Candidates = nil
			if w.keepsToCandidates() {
				w.finder.Candidates = r.Candidates
			}
			visit(w, i, walker.Enter(w.order...))
		}
		return nil
	})
}

func (r *Refiner) report(done, of int) {
	if r.Progress != nil {
		r.Progress(float64(done) / float64(of))
	}
}

func (r *Refiner) linksOf(source int) []int {
	if source < len(r.failures) {
		return r.failures[source].Links
	}
	return r.Sources[source].Links
}

// A Weight is what the loss of a demand's unit counts after failures f and g. A failure on its own is named twice.
type Weight func(f, g, demand int) float64

// Weigh sums the units that are lost in each state of one or two failures, times their weights.
func (r *Refiner) Weigh(weight Weight) float64 {
	return r.weigh(append(singles(len(r.failures)), pairs(len(r.failures))...), weight)
}

// WeighChange is how much [Refiner.Weigh] has grown since r was made from a plan. It replays only the states
// whose tables differ.
func (r *Refiner) WeighChange(from *plan.Plan, weight Weight) float64 {
	var changed pairList
	for f, first := range from.First {
		sameFirst := slices.Equal(first, r.Plan.First[f])
		for g := range from.First {
			if !sameFirst || from.Second != nil && !slices.Equal(from.Second[f][g], r.Plan.Second[f][g]) {
				changed = append(changed, pair{int32(f), int32(g)})
			}
		}
	}
	before := *r
	before.Plan = from
	return r.weigh(changed, weight) - before.weigh(changed, weight)
}

func (r *Refiner) weigh(states pairList, weight Weight) float64 {
	sums := make([]float64, len(states))
	r.replay(context.Background(), plan.Recovery{}, states, func(w *worker, i int, s *plan.State) {
		for _, loss := range s.Losses() {
			sums[i] += float64(loss.Units) * weight(w.order[0], w.order[len(w.order)-1], loss.Demand)
		}
	})
	total := 0.0
	for _, sum := range sums {
		total += sum
	}
	return total
}
