package plan_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network/netfile"
	"simnet/plan"
)

// BenchmarkClients routes 50,000 clients on 2,000 services, and replays second failures as a simulation does.
func BenchmarkClients(b *testing.B) {
	const firsts, seconds = 100, 100
	demands := testcases.Public(b, "large/demands-200.csv")
	n, _, err := netfile.Read(testcases.Public(b, "large/gabriel-200.json"), netfile.Options{Demands: demands})
	if err != nil {
		b.Fatal(err)
	}
	p := testplans.Routers(b, n, 2000, 50_000)
	for b.Loop() {
		start := time.Now()
		if err := p.Carry(p.Network.Clients); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(time.Since(start).Seconds(), "s/carry")
		engine, rng := p.ClientLayer().NewEngine(plan.Recovery{}), rand.New(rand.NewPCG(1, 1))
		first, second, lost := engine.NewState(), engine.NewState(), 0
		start = time.Now()
		for range firsts {
			f := rng.IntN(len(n.Links))
			first.Reset()
			first.Fail(f, []int{f})
			for range seconds {
				g := rng.IntN(len(n.Links))
				second.CopyFrom(first)
				second.Fail(g, []int{g})
				lost += len(second.Losses())
			}
		}
		b.ReportMetric(1e6*time.Since(start).Seconds()/(firsts*seconds), "µs/second-failure")
		b.ReportMetric(float64(lost)/(firsts*seconds), "lost/pair")
	}
}
