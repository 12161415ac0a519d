package sim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"simnet/internal/sampling"
	"simnet/network"
)

const (
	// Above maxRareMeanOpen, overlaps are the rule. Below it, more than maxRareDepth failures at once
	// have a chance of under 1e-20.
	maxRareMeanOpen = 5
	maxRareDepth    = 40
	// Each triple drawn brings at least deepDraws deeper states.
	deepDraws = 1.0 / 64
	// States with fewer than firstDrawnDepth sources down are listed.
	firstDrawnDepth = 3
	// switchDraws is the failures drawn for each year to time the moves in overlaps.
	switchDraws = 1.0 / 8
	// A block draws between these many ages of each source, to weight the two orders of each pair.
	fewestAges, mostAges = 16, 1024
)

// The strata split the steady state by the number of sources down. Their shares of the time are
// known. Singles and pairs are few enough to list; the deeper states are drawn from their exact distribution, which
// makes every estimate unbiased.
type strata struct {
	*sampling.Sets
	// pairs lists those that cost any plan a unit, in either order.
	pairs [][2]step
	// deep is the share of the time with four or more down.
	deep float64
}

func newStrata(ctx context.Context, j *job) (*strata, error) {
	if j.meanOpen > maxRareMeanOpen {
		return nil, fmt.Errorf("%.3g cuts are open on average, so overlapping cuts are not rare; "+
			"use plain sampling", j.meanOpen)
	}
	n := len(j.sources)
	var loads []float64
	for _, source := range j.sources {
		loads = append(loads, source.Load())
	}
	s := &strata{Sets: sampling.NewSets(loads, max(min(n, maxRareDepth), firstDrawnDepth))}
	s.deep = s.From(firstDrawnDepth + 1)
	replay := newReplayer(j)
	for f := range step(n) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for g := range f {
			if s.Odds[f]*s.Odds[g] > 0 && (replay.afresh(f, g).loses() || replay.afresh(g, f).loses()) {
				s.pairs = append(s.pairs, [2]step{f, g})
			}
		}
	}
	return s, nil
}

// hoursPerDraw returns about the most that one drawn state can stand for.
func (s *strata) hoursPerDraw() float64 { return max(s.Share(3), s.deep) * network.HoursPerYear }

// A sampler fills a tally from the strata instead of from a history.
type sampler struct {
	*job
	rnd    stream
	replay replayer
	down   []step
	ages   []float64
}

func newSampler(j *job) blockRunner { return &sampler{job: j, replay: newReplayer(j)} }

func (s *sampler) run(ctx context.Context, into *blockTally) {
	s.rnd.seed(s.Seed, into.index)
	st := s.strata
	years := into.hours / network.HoursPerYear
	// draw shares a part of the block's time among some states, which fill puts in s.down.
	draw := func(share, states float64, fill func()) {
		count := int(math.Ceil(states))
		for i := 0; i < count && share > 0 && (i%pollEvery != pollEvery-1 || ctx.Err() == nil); i++ {
			fill()
			s.orderByAge()
			into.add(s.replay.afresh(s.down...), s.down, share*into.hours/float64(count))
			into.draws++
		}
	}
	for source, odds := range st.Odds {
		s.down = append(s.down[:0], step(source))
		into.add(s.singles[source], s.down, st.Idle*odds*into.hours)
	}
	s.addPairs(into, int(min(max(years/4, fewestAges), mostAges)))
	draw(st.Share(3), years, func() { s.drawSet(3) })
	if st.deep > 0 {
		draw(st.deep, years*min(max(st.deep/st.Share(3), deepDraws), 1), func() { s.drawSet(s.drawDepth(4, st.deep)) })
	}
	into.shareOut()
	for i := range into.plans {
		s.addTransponders(&into.plans[i], into.hours)
	}
	if s.switching {
		s.addSwitches(ctx, into, int(math.Ceil(years*switchDraws)))
		into.shareOut()
	}
}

// addTransponders needs no draws: they fail independently of the state, so they take their own
// share of the time that the state leaves. It must come before the switching times are added.
func (s *sampler) addTransponders(t *planTally, hours float64) {
	load := s.Model.UnitTransponders().Load()
	if load == 0 {
		return
	}
	down := func(pairs int) float64 { return -math.Expm1(-load * float64(pairs)) }
	for d, demand := range t.Plan.Network.Demands {
		if t.unitsOut == nil { // its units are alike
			pairs := t.transponderPairs.Groups(d, s.AnyUnit)[0].Pairs
			t.addTransponders(d, down(pairs)*(float64(demand.Units)*hours-t.demands[d]))
			continue
		}
		for unit, out := range t.unitsOut[d] {
			t.addTransponders(d, down(t.transponderPairs.Unit(d, unit))*(hours-out))
		}
	}
}

// addSwitches uses that a Poisson failure meets the steady state (PASTA). Those that find all
// sources up are listed, and the others are drawn.
func (s *sampler) addSwitches(ctx context.Context, into *blockTally, draws int) {
	idle := s.strata.Idle
	for source, alone := range s.singles {
		into.addSwitches(alone, step(source), idle*s.sources[source].RatePerHour*into.hours)
	}
	for i := 0; i < draws && (i%pollEvery != pollEvery-1 || ctx.Err() == nil); i++ {
		s.drawSet(s.drawDepth(1, 1-idle))
		s.orderByAge()
		into.draws++
		if source := s.pick.draw(&s.rnd); !slices.Contains(s.down, source) {
			s.down = append(s.down, source)
			into.addSwitches(s.replay.afresh(s.down...), source, (1-idle)*s.rate*into.hours/float64(draws))
		}
	}
}

// addPairs counts both orders of each pair, weighted by how often one source's age exceeds the other's.
func (s *sampler) addPairs(into *blockTally, draws int) {
	st := s.strata
	if len(st.pairs) == 0 {
		return
	}
	s.ages = s.ages[:0]
	for source := range st.Odds {
		for range draws {
			s.ages = append(s.ages, s.drawAge(step(source)))
		}
	}
	for _, pair := range st.pairs {
		others, older := s.ages[int(pair[1])*draws:], 0
		for i, age := range s.ages[int(pair[0])*draws:][:draws] {
			if age > others[i] {
				older++
			}
		}
		hours := st.Idle * st.Odds[pair[0]] * st.Odds[pair[1]] * into.hours / float64(draws)
		for first, count := range [2]int{older, draws - older} {
			if count > 0 {
				s.down = append(s.down[:0], pair[first], pair[1-first])
				into.add(s.replay.afresh(s.down...), s.down, hours*float64(count))
			}
		}
	}
}

func (s *sampler) drawDepth(least int, share float64) int {
	return s.strata.DrawSize(&s.rnd.Rand, least, share)
}

func (s *sampler) drawSet(k int) { s.down = s.strata.Draw(&s.rnd.Rand, k, s.down[:0]) }

// orderByAge sorts the sources that are down by a draw of how long each has been.
func (s *sampler) orderByAge() {
	s.ages = s.ages[:0]
	for i, source := range s.down {
		s.ages = append(s.ages, s.drawAge(source))
		for ; i > 0 && s.ages[i-1] < s.ages[i]; i-- {
			s.ages[i-1], s.ages[i] = s.ages[i], s.ages[i-1]
			s.down[i-1], s.down[i] = s.down[i], s.down[i-1]
		}
	}
}

// drawAge is [eventLoop.drawPast] for one source, given that it has a failure open.
func (s *sampler) drawAge(source step) float64 {
	load := s.sources[source].Load()
	age := 0.0 // in MTTRs
	// The number of open failures is Poisson, and not zero: n has weight loadⁿ / n!.
	rest := s.rnd.Float64() * s.strata.Odds[source]
	for n, weight := 1.0, load; rest >= 0 && weight > 0; n++ {
		one, _ := s.law.inProgress(&s.rnd)
		age = max(age, one)
		rest -= weight
		weight = weight * load / (n + 1)
	}
	for ago := s.rnd.ExpFloat64() / load; ago < age; ago += s.rnd.ExpFloat64() / load {
		age = max(age, ago+s.law.draw(&s.rnd))
	}
	return age * s.sources[source].MTTRHours
}
