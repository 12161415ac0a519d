//go:build unix

package optimize_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/network/netfile"
)

func infracoJob(b *testing.B) []string {
	return []string{testcases.Public(b, "maps/infraco.ofds.json"), "--uniform-demand", "1"}
}

func kdlJob(b *testing.B) []string {
	demands := testcases.Public(b, "large/demands-kdl.csv")
	return []string{testcases.Public(b, "zoo-gml/Kdl.gml"), "--default-km", "50", "--demands", demands}
}

// againstBaseline times a command, and again with the program that SIMNET_BASELINE names, if any.
// Each metric's name starts with the prefix.
func againstBaseline(b *testing.B, prefix string, args ...string) (now timedRun, before *timedRun) {
	now = simnet(b, args...)
	b.ReportMetric(now.seconds, prefix+"s")
	b.ReportMetric(now.peakMB, prefix+"peak-MB")
	if baseline := os.Getenv("SIMNET_BASELINE"); baseline != "" {
		before = new(timeProgram(b, baseline, args...))
		b.ReportMetric(now.seconds/before.seconds, prefix+"×baseline")
		b.ReportMetric(before.peakMB, prefix+"baseline-peak-MB")
	}
	return now, before
}

// The targets are a third of the baseline's time and 1,000 MB, with no more loss and at most 0.5% more channels.
func BenchmarkRealMaps(b *testing.B) {
	b.Run("Infraco", func(b *testing.B) { benchmarkRun(b, infracoJob(b)) })
	b.Run("Kdl", func(b *testing.B) { benchmarkRun(b, kdlJob(b)) })
}

func benchmarkRun(b *testing.B, job []string) {
	planOf := func(run timedRun) planSummary {
		var result struct{ Plans []planSummary }
		if err := json.Unmarshal(run.output, &result); err != nil {
			b.Fatal(err)
		}
		return result.Plans[0]
	}
	run, before := againstBaseline(b, "", append([]string{"run", "--format", "json"}, job...)...)
	now := planOf(run)
	b.ReportMetric(float64(now.Loss), "loss")
	b.ReportMetric(now.Capacity, "channels")
	if before == nil {
		return
	}
	old := planOf(*before)
	b.ReportMetric(now.Capacity/old.Capacity, "channels×baseline")
	if now.Loss > old.Loss || now.Capacity > 1.005*old.Capacity {
		b.Errorf("loss %d with %g channels, and the baseline has %d with %g",
			now.Loss, now.Capacity, old.Loss, old.Capacity)
	}
}

// The target is a third of the baseline's time, for 20,000 circuits of all classes with SLAs over the default years.
func BenchmarkRunCircuits(b *testing.B) {
	benchmarkCircuits(b, testcases.Public(b, "large/gabriel-200.json"), 20_000)
}

func benchmarkCircuits(b *testing.B, topology string, circuits int) {
	n, _, err := netfile.Read(topology, netfile.Options{UniformDemand: 1})
	if err != nil {
		b.Fatal(err)
	}
	for e := range n.Links {
		n.Links[e].Capacity = 1 // AddCircuits raises it to what they need, and some spare
	}
	testplans.AddCircuits(n, rand.New(rand.NewPCG(1, 1)), circuits, 0.3, network.Protections()...)
	for d := range n.Services {
		n.Services[d].SLA = 0.9999
	}
	folder := b.TempDir()
	if _, err := (&netfile.Reading{Network: n}).WriteTables(folder); err != nil {
		b.Fatal(err)
	}
	againstBaseline(b, "", "run", folder, "--as-built")
}
