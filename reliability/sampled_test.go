package reliability

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
)

func TestQueueKnowsWhatItHasYielded(t *testing.T) {
	// Equal loads make ties, which the order must settle.
	var sources []Source
	for _, load := range []float64{0.02, 0.1, 0.02, 0.3, 0.02, 0.1} {
		sources = append(sources, Source{RatePerHour: load, MTTRHours: 1})
	}
	q, yielded := newSetQueue(sources, 4), map[string]bool{}
	for more := true; more; {
		for mask := 1; mask < 1<<len(sources); mask++ {
			var s set
			for rank := range sources {
				if mask>>rank&1 == 1 {
					s.members[s.size] = int32(rank)
					s.size++
				}
			}
			bySource := q.bySource(s)
			if got := q.hasYielded(s); got != yielded[fmt.Sprint(bySource.list())] {
				t.Fatalf("after %d sets, %v counts as yielded: %v", len(yielded), bySource.list(), got)
			}
		}
		more = q.nextSize() > 0
		if more {
			next := q.pop()
			yielded[fmt.Sprint(next.list())] = true
		}
	}
}

// The estimates after few states are held to the bounds after many, which need no sample.
func TestSampledEstimatesHoldTheExactDowntime(t *testing.T) {
	estimates, misses, decided := 0, 0, 0
	testcases.EachSeed(t, 6, func(t *testing.T, seed uint64) {
		n := testplans.Operator(seed)
		m := Model{MTBFHours: 100 * network.HoursPerYear, MTTRHours: 24}
		switch seed % 3 {
		case 0:
			testplans.WithClients(n, seed)
		case 2:
			m.MTTRHours = 8
			n.Links[0].MTTRHours = 40
		case 1:
			m.SwitchHours, m.Transponders.MTBFHours = 1, 300*network.HoursPerYear
		}
		p, anyUnit := mustBuild(t, n), seed%4 == 0
		exact := mustAnalyze(t, p, m, AnalyzeOptions{Depth: 4, AnyUnit: anyUnit})
		opt := AnalyzeOptions{Depth: 1, Sample: true, Seed: seed, AnyUnit: anyUnit}
		if seed%2 == 0 {
			opt.Depth, opt.MaxWork = 0, 300_000 // it ends among the pairs
		}
		got := mustAnalyze(t, p, m, opt)
		check := func(what string, e Estimate, b Bounds) {
			estimates++
			if e.Lo > b.Hi || e.Hi < b.Lo {
				misses++
				t.Logf("%s: %+v misses %v", what, e, b)
			}
		}
		if s := got.Sampled; s != nil {
			check("all", s.DowntimeMinutes, exact.DowntimeMinutes)
			if s.DowntimeMinutes.Margin() > 0.05*s.DowntimeMinutes.Mean {
				t.Errorf("the estimate %+v is not within 5%%", s.DowntimeMinutes)
			}
		}
		truth := slices.Concat(exact.Demands, exact.Clients)
		for d, demand := range slices.Concat(got.Demands, got.Clients) {
			if demand.SampledMinutes != nil {
				check(demand.Name, *demand.SampledMinutes, truth[d].DowntimeMinutes)
			}
			if v := demand.SampledVerdict; v == Met || v == Missed {
				decided++
				if demand.Verdict != Undecided || truth[d].Verdict != v && truth[d].Verdict != Undecided {
					t.Errorf("%s is %s, by the sample %s, and in truth %s", demand.Name, demand.Verdict, v, truth[d].Verdict)
				}
			}
		}
	})
	t.Logf("%d estimates, %d misses, %d SLAs decided", estimates, misses, decided)
	if estimates < 20 || decided == 0 || misses > 1+estimates/300 { // one in 1,000 is due
		t.Errorf("%d of %d intervals miss, and %d SLAs were decided", misses, estimates, decided)
	}
}

func TestSampleFollowsTheSeedAndNotTheJobs(t *testing.T) {
	p, m := mustBuild(t, testplans.Operator(1)), Model{MTBFHours: 30 * network.HoursPerYear}
	sampled := func(seed uint64, jobs int) *Sampled {
		return mustAnalyze(t, p, m, AnalyzeOptions{Depth: 1, Sample: true, Seed: seed, Jobs: jobs}).Sampled
	}
	one := sampled(1, 1)
	if three := sampled(1, 3); one == nil || !reflect.DeepEqual(one, three) {
		t.Errorf("one job gives %+v, and three %+v", one, three)
	}
	if other := sampled(2, 2); other.DowntimeMinutes == one.DowntimeMinutes {
		t.Errorf("two seeds give %+v", one)
	}
}
