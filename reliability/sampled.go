package reliability

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"simnet/internal/parallel"
	"simnet/internal/sampling"
	"simnet/internal/sla"
)

// SampledConfidence is the level of the intervals of [AnalyzeOptions.Sample].
const SampledConfidence = 0.999

const (
	// Bounds that are further apart than wideBounds get an estimate, which aims at a margin of sampledMargin.
	wideBounds, sampledMargin = 0.01, 0.02
	// Sets of more than largestDrawn failures have too many orders to replay. They only widen the interval.
	largestDrawn = 7
	// The first pilotRounds tell how many rounds are needed. Looking at the intervals only then keeps their level.
	pilotRounds = 4
	// The sample may take four times the work of the enumeration, within these limits.
	leastSampleWork, mostSampleWork = 8 * QuickWork, 100 * QuickWork
	// A chunk takes about workPerSampleChunk, in which a draw counts workPerDraw before any replay.
	workPerSampleChunk, workPerDraw = QuickWork / 100, 400
)

// Sampled is an estimate of a downtime whose bounds are wide. It adds a sample of the states that were left out
// to those that were replayed. Unlike the bounds it is not certain.
type Sampled struct {
	DowntimeMinutes Estimate `json:"downtime_minutes_per_year"`
	Confidence      float64  `json:"confidence"`
	// States counts the ordered states that were drawn and replayed.
	States int    `json:"states"`
	Seed   uint64 `json:"seed"`
}

// A sampler draws sets of failures in proportion to their share of the time, and replays those that the
// enumeration has not. Each chunk of draws is an estimate of its own, so their spread gives the intervals.
type sampler struct {
	*analyzer
	sets *sampling.Sets
	// smallest is the size from which sets are drawn, up to largestDrawn. Those have share of the time,
	// and larger ones beyond.
	smallest                 int
	share, beyond            float64
	drawsPerChunk, chunkWork int
	// oneOrder says that the chances of the orders are known, so that a random one can stand for all of a set's.
	oneOrder bool
	// reach is the most of all units that a usual draw can take out.
	reach float64
	// known has the bounds of each demand, as shares of the time: for the states replayed where open is set, and
	// else for all.
	known []Bounds
	open  []bool
	// drawn is by demand, and its last entry is the mean over all units.
	drawn               []drawnShare
	rounds, drawnStates int
	level               sampling.Level
}

// A drawnShare adds up bounds, which differ where the orders of a set have no known chances.
type drawnShare struct{ least, most sampling.Sample }

// sample adds estimates to an analysis, if its bounds are wide or leave an SLA undecided.
func (a *analyzer) sample(ctx context.Context, r *Analysis) {
	undecided := func(d DemandBounds) bool { return d.Verdict == Undecided }
	isWide := r.DowntimeMinutes.width() > wideBounds*r.DowntimeMinutes.Lo || slices.ContainsFunc(r.Demands, undecided)
	// A source that is down for most of the time upsets the order by which the queue knows what it has yielded.
	if !isWide || a.queue.exhausted() || len(a.queue.ranked) == 0 || a.queue.logOdds[0] >= 0 {
		return
	}
	s := a.newSampler()
	if s.share == 0 {
		return
	}
	work := min(max(4*a.work, leastSampleWork), mostSampleWork)
	most := max(work/(chunksPerRound*s.chunkWork), pilotRounds)
	for rounds := pilotRounds; s.rounds < rounds; {
		if ctx.Err() != nil {
			r.Interrupted = true
			return
		}
		s.round()
		if s.rounds == pilotRounds {
			rounds = s.roundsNeeded(r, most)
		}
		if a.SampleProgress != nil && s.rounds >= pilotRounds {
			a.SampleProgress(float64(s.rounds) / float64(rounds))
		}
	}
	r.Sampled = &Sampled{s.estimate(len(r.Demands), r.DowntimeMinutes), SampledConfidence, s.drawnStates, a.Seed}
	for d := range r.Demands {
		if demand := &r.Demands[d]; s.open[d] {
			e := s.estimate(d, demand.DowntimeMinutes)
			demand.SampledMinutes = &e
			if demand.Verdict == Undecided {
				demand.SampledVerdict = slaVerdict(demand.SLA, Bounds{e.Lo, e.Hi})
			}
		}
	}
}

func (a *analyzer) newSampler() *sampler {
	const narrow, neverDown = 1e-4, 60
	s := &sampler{analyzer: a, smallest: a.queue.complete() + 1, level: sampling.NewLevel(SampledConfidence)}
	var loads []float64
	for _, source := range a.queue.ranked {
		loads = append(loads, a.sources[source].Load())
	}
	s.sets = sampling.NewSets(loads, largestDrawn)
	s.share = s.sets.From(s.smallest)
	s.beyond = sampling.NewSets(loads, neverDown).From(largestDrawn + 1)
	if mean := -math.Log(s.sets.Idle); mean > largestDrawn/2 { // then most of the time is beyond
		s.share = 0
	}
	const lightLoad = 0.005
	s.oneOrder, s.reach = a.model.knowsOrders(a.sources) && loads[0] < lightLoad, a.largestReach(s.smallest+1)
	all := Bounds{}
	for d, b := range a.bound().demands {
		demand, seen := a.plan.Network.Demands[d], a.total.demands[d]
		open := b.width() > narrow*b.Lo
		if open {
			perUnit := 1 / float64(demand.Units)
			uneven := a.transponders[d].unevenness(b)
			b = either(seen.lost.times(perUnit), a.transponders[d].mean)
			b.add(uneven, 1)
			b.add(seen.switched, perUnit)
		}
		s.known, s.open = append(s.known, b), append(s.open, open)
		all.add(b, float64(demand.Units)/a.units)
	}
	s.known, s.drawn = append(s.known, all), make([]drawnShare, len(s.known)+1)
	if s.share > 0 {
		drawWork := s.drawWork()
		s.drawsPerChunk = max(workPerSampleChunk/drawWork, 1)
		s.chunkWork = s.drawsPerChunk*drawWork + workPerDemand*len(s.open)
	}
	return s
}

// drawWork returns the mean work of a draw, going by some that are not replayed.
func (s *sampler) drawWork() int {
	const draws = 1000
	rnd, work := rand.New(rand.NewPCG(0, 0)), 0
	for range draws {
		if drawn, isNew := s.draw(rnd); isNew {
			work += s.workOf(drawn) / orderCount(drawn.size) * s.orders(drawn)
		}
	}
	return workPerDraw + work/draws
}

// orders returns how many of a set's are replayed.
func (s *sampler) orders(drawn set) int {
	if s.oneOrder {
		return 1
	}
	return orderCount(drawn.size)
}

// largestReach returns the share of the units whose working paths some sources can cut together.
func (a *analyzer) largestReach(sources int) (reach float64) {
	each := make([]float64, len(a.working))
	for source, routes := range a.working {
		for _, r := range routes {
			each[source] += a.routes[r].weight / a.units
		}
	}
	slices.Sort(each)
	for _, share := range each[max(len(each)-sources, 0):] {
		reach += share
	}
	return min(reach, 1)
}

// draw returns a set, and whether the enumeration has left it out. It stands for one draw's part of a chunk.
func (s *sampler) draw(rnd *rand.Rand) (drawn set, isNew bool) {
	drawn.size = s.sets.DrawSize(rnd, s.smallest, s.share)
	s.sets.Draw(rnd, drawn.size, drawn.members[:0])
	isNew = !s.queue.hasYielded(drawn)
	rnd.Shuffle(drawn.size, func(i, j int) { drawn.members[i], drawn.members[j] = drawn.members[j], drawn.members[i] })
	drawn.logShare = math.Log(s.share / float64(max(s.drawsPerChunk, 1)))
	return s.queue.bySource(drawn), isNew
}

func (s *sampler) round() {
	parts, states := make([]sums, chunksPerRound), make([]int, chunksPerRound)
	parallel.Each(len(s.walkers), chunksPerRound, func(worker, i int) {
		rnd := rand.New(rand.NewPCG(mix(s.Seed), mix(uint64(s.rounds*chunksPerRound+i))))
		parts[i] = newSums(len(s.open))
		for range s.drawsPerChunk {
			if drawn, isNew := s.draw(rnd); isNew {
				s.walkers[worker].addDrawn(drawn, s.oneOrder, &parts[i])
				states[i] += s.orders(drawn)
			}
		}
	})
	for i := range parts {
		s.add(&parts[i])
		s.drawnStates += states[i]
	}
	s.rounds++
}

// mix is the last step of SplitMix64, so that neighbouring seeds give unrelated streams.
func mix(x uint64) uint64 {
	x = (x + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (s *sampler) add(chunk *sums) {
	var all Bounds
	for d, open := range s.open {
		if !open {
			continue
		}
		var unitShares Bounds
		unitShares.add(chunk.demands[d].lost, 1-s.transponders[d].mean)
		unitShares.add(chunk.demands[d].switched, 1)
		s.drawn[d].add(unitShares.times(1 / float64(s.plan.Network.Demands[d].Units)))
		all.add(unitShares, 1/s.units)
	}
	s.drawn[len(s.open)].add(all)
}

func (d *drawnShare) add(share Bounds) {
	d.least.Add(share.Lo, 1)
	d.most.Add(share.Hi, 1)
}

// estimate returns the yearly minutes of a demand, or of them all, within its bounds.
func (s *sampler) estimate(d int, within Bounds) Estimate {
	// The interval allows for one more draw than was seen, which takes out all that it can.
	oneDraw, known := s.share/float64(s.drawsPerChunk), s.known[d]
	if d == len(s.open) {
		oneDraw *= s.reach
	}
	least := s.drawn[d].least.Ratio(s.level, oneDraw, math.Inf(1))
	most := s.drawn[d].most.Ratio(s.level, oneDraw, math.Inf(1))
	minutes := func(share float64) float64 { return min(max(share*MinutesPerYear, within.Lo), within.Hi) }
	return Estimate{
		Mean: minutes((known.Lo + least.Mean + known.Hi + most.Mean) / 2),
		Lo:   minutes(known.Lo + least.Lo), Hi: minutes(known.Hi + most.Hi + s.beyond),
	}
}

// roundsNeeded goes by the pilot. Margins fall with the root of the rounds. An SLA that the most rounds would not
// decide gets none.
func (s *sampler) roundsNeeded(r *Analysis, most int) int {
	const spare = 1.5
	toReach := func(e Estimate, margin float64) float64 { return pilotRounds * math.Pow(e.Margin()/margin, 2) }
	needed := float64(most)
	if all := s.estimate(len(r.Demands), Bounds{0, MinutesPerYear}); all.Mean > 0 {
		needed = min(toReach(all, sampledMargin*all.Mean), needed)
	}
	for d, demand := range r.Demands {
		if demand.Verdict != Undecided || !s.open[d] {
			continue
		}
		e := s.estimate(d, demand.DowntimeMinutes)
		if rounds := toReach(e, math.Abs(e.Mean-sla.Minutes(demand.SLA))); rounds < 2*float64(most) {
			needed = max(needed, spare*rounds)
		}
	}
	return min(max(int(math.Ceil(needed)), pilotRounds), most)
}
