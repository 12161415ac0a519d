package reliability

import (
	"cmp"
	"context"
	"math"
	"slices"
	"unsafe"

	"simnet/internal/memlimit"
	"simnet/internal/parallel"
	"simnet/internal/transponder"
	"simnet/network"
	"simnet/plan"
)

// The work is cut up in a way that does not depend on the cores, so neither do the sums.
const (
	statesPerChunk = 256
	workPerChunk   = QuickWork / 25
	chunksPerRound = 32
)

const (
	// maxPairStates is the most ordered pairs that are all replayed whatever the limit on states.
	maxPairStates = 5_000_000
	// More states are not worth the work if they hold less than futileShare of the time that is
	// left out, or negligibleShare of the downtime.
	futileShare, negligibleShare = 0.1, 1e-7
	// The floor gets this part of a limited budget, and each of its steps counts as so much work.
	floorShare, workPerFloorStep = 0.15, 4
	// bytesPerWaitingSet allows for the queue's growth, and for the garbage that this leaves.
	bytesPerWaitingSet = 6 * float64(unsafe.Sizeof(set{}))
)

// Analyze replays the sets of failures in every order, the most probable first, and weights each
// by its share of the time. If ctx ends, it returns the wider bounds reached so far.
func Analyze(ctx context.Context, p *plan.Plan, m Model, opt AnalyzeOptions) (*Analysis, error) {
	a, err := newAnalyzer(ctx, p, m, opt)
	if err != nil {
		return nil, err
	}
	if p.Clients == nil {
		return a.run(ctx), nil
	}
	var secondHalf func(float64)
	if opt.Progress != nil {
		a.Progress = func(done float64) { opt.Progress(done / 2) }
		secondHalf = func(done float64) { opt.Progress((1 + done) / 2) }
	}
	r := a.run(ctx)
	if err := a.addClients(ctx, r, secondHalf); err != nil {
		return nil, err
	}
	return r, nil
}

func (a *analyzer) run(ctx context.Context) *Analysis {
	room := memlimit.Available(ctx)
	interrupted, full := ctx.Err() != nil, false
	for a.mayReplayNext() && !a.enough() {
		interrupted = ctx.Err() != nil
		full = float64(len(a.queue.waiting))*bytesPerWaitingSet > room
		if interrupted || full {
			break
		}
		a.round()
		if a.Progress != nil {
			ofStates := float64(a.states) / float64(max(a.maxStates, a.pairStates))
			a.Progress(min(max(ofStates, float64(a.work)/float64(a.maxWork)), 1))
		}
	}
	r := a.result()
	r.Interrupted = interrupted
	if full {
		r.Warnings = append(r.Warnings, "the enumeration ended early, to stay within the "+memlimit.Size(room)+
			" of memory that it may use; the bounds hold, but are wider")
	}
	if a.Sample && !interrupted {
		a.sample(ctx, r)
	}
	if a.Sensitivity {
		curve := a.newResponse()
		r.Sensitivities, r.Uncertainty = curve.sensitivities(), curve.uncertainty(r.DowntimeMinutes)
	}
	return r
}

type analyzer struct {
	AnalyzeOptions
	plan    *plan.Plan
	model   Model
	sources []Source
	// category indexes [Categories], by source.
	category []int
	units    float64
	*exposure
	linksDown [4]float64
	// mostSources is how many can be down while one link is, and while two are.
	mostSources [2]int
	// transponders and disconnected are shares of the time, by demand.
	transponders []transponderShare
	disconnected disconnections
	// inherited bounds the downtime of each client of a client layer; see [analyzer.inherit].
	inherited []Bounds

	queue   *setQueue
	walkers []*orderWalker
	total   sums
	// states and work have been done. All pairs are done first if pairStates, their number, is not zero.
	states, maxStates, pairStates int
	work, maxWork                 int
}

func newAnalyzer(ctx context.Context, p *plan.Plan, m Model, opt AnalyzeOptions) (*analyzer, error) {
	if err := opt.Validate(m); err != nil {
		return nil, err
	}
	// fibres has the plan's demands on the links that fail.
	n, fibres, transponders := p.Network, p.Network, make([]transponderShare, len(p.Network.Demands))
	var sources []Source
	var err error
	if p.Below == nil {
		sources, err = m.Sources(n)
		transponders = transponderShares(n, transponder.Of(p), m, opt.AnyUnit)
	} else {
		sources, err = m.ClientSources(p.Below)
		fibres = &network.Network{Nodes: n.Nodes, Links: p.Below.Network.Links, Demands: n.Demands}
	}
	if err != nil {
		return nil, err
	}
	cuts := cutsOf(sources)
	a := &analyzer{
		AnalyzeOptions: opt, plan: p, model: m.WithDefaults(), sources: sources, units: float64(n.Units()),
		linksDown: LinksDown(sources), mostSources: mostSourcesDown(len(fibres.Links)+len(sources)-len(cuts), sources),
		transponders: transponders,
		queue:        newSetQueue(sources, cmp.Or(opt.Depth, MaxDepth)), total: newSums(len(n.Demands)),
		maxStates: cmp.Or(opt.MaxStates, DefaultMaxStates), maxWork: cmp.Or(opt.MaxWork, math.MaxInt),
	}
	if opt.Depth > 0 {
		if a.maxStates, err = statesToDepth(len(a.queue.ranked), opt.Depth); err != nil {
			return nil, err
		}
	} else if pairs := len(sources) * len(sources); pairs <= maxPairStates && !opt.UntilDecided {
		a.pairStates = pairs
	}
	for _, s := range sources {
		// The clients' downtime is not split by kind, so their transponders need no category.
		a.category = append(a.category, min(slices.Index(Categories(), s.Kind.Category()), sourceCategories-1))
	}
	a.exposure = newExposure(p, a.model, sources, opt)
	if a.closed != nil && !a.model.Switches() && !slices.Contains(a.closed, Bounds{0, 1}) {
		a.pairStates = 0
	}
	steps := int(min(floorSteps, floorShare*float64(a.maxWork)/workPerFloorStep))
	a.disconnected = findDisconnections(ctx, fibres, cuts, a.transponders, steps)
	a.work = a.setupWork + a.disconnected.steps*workPerFloorStep
	if opt.Sensitivity {
		a.work += responseWork(a.model)
	}
	engine := p.NewEngine(opt.Recovery)
	for range parallel.Workers(opt.Jobs, chunksPerRound) {
		a.walkers = append(a.walkers, newOrderWalker(a, engine))
	}
	return a, nil
}

func (a *analyzer) owesPairs() bool { return a.pairStates > 0 && a.queue.nextSize() <= 2 }

func (a *analyzer) mayReplayNext() bool {
	return a.queue.nextSize() > 0 && (a.states < a.maxStates || a.owesPairs()) &&
		(a.MaxWork == 0 || a.work+a.workOf(a.queue.peek()) <= a.maxWork)
}

// enough reports whether the bounds answer what was asked.
func (a *analyzer) enough() bool {
	if a.Depth > 0 || a.owesPairs() {
		return false
	}
	if a.MaxStates == 0 && !a.UntilDecided && a.futile() {
		return true
	}
	b := a.bound()
	decided := true
	for d := range b.demands {
		decided = decided && slaVerdict(a.plan.Network.Service(d).SLA, b.demands[d].yearly()) != Undecided
	}
	if a.UntilDecided {
		return decided && (a.TargetMinutes == 0 || judge(b.all.yearly(), a.TargetMinutes) != Undecided)
	}
	// Sensitivities come from the states replayed, so those must also account for the downtime.
	open := min(b.unseen, b.widest())
	if a.plan.Below != nil {
		open = min(open, b.all.width())
	}
	if a.Sensitivity {
		open = max(open, b.unmodelled)
	}
	// More states cannot settle an SLA that lies within the spread between orders.
	settled := decided || b.unseen <= negligibleShare*b.all.Lo
	return settled && open <= cmp.Or(a.Tolerance, DefaultTolerance)*(b.lost.Lo+b.switched.Lo)
}

// futile reports whether all the states that may still be replayed would hardly narrow the bounds.
func (a *analyzer) futile() bool {
	left := a.linksDown[3] - a.total.covered[2]
	return a.queue.nextSize() > 2 && float64(a.maxStates-a.states)*math.Exp(a.queue.peek().worth) < futileShare*left
}

// round replays the next few thousand states.
func (a *analyzer) round() {
	var chunks [][]set
	for len(chunks) < chunksPerRound && a.mayReplayNext() {
		var chunk []set
		states, work := a.states+statesPerChunk, a.work+workPerChunk
		for a.states < states && a.work < work && a.mayReplayNext() {
			s := a.queue.pop()
			chunk = append(chunk, s)
			a.states += orderCount(s.size)
			a.work += a.workOf(s)
		}
		chunks = append(chunks, chunk)
		a.work += workPerDemand * len(a.total.demands)
	}
	parts := make([]sums, len(chunks))
	parallel.Each(len(a.walkers), len(chunks), func(worker, i int) {
		parts[i] = newSums(len(a.total.demands))
		for _, s := range chunks[i] {
			a.walkers[worker].add(s, &parts[i])
		}
	})
	for i := range parts {
		a.total.add(&parts[i])
	}
}
