//go:build unix

package optimize_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"simnet/internal/file/atomicfile"
	"simnet/plan"
)

// This comes last, as it holds the plan itself: a child's peak memory is never reported as less than its parent's.
// The targets are a few seconds to read Kdl's plan, and well under 1,000 MB to run it.
func BenchmarkLargePlanFile(b *testing.B) { benchmarkPlanFile(b, kdlJob(b)) }

func benchmarkPlanFile(b *testing.B, job []string) {
	plain := filepath.Join(b.TempDir(), "plan.json")
	planWith(b, append(job, "-o", plain)...)
	againstBaseline(b, "read-", "info", plain)
	againstBaseline(b, "run-", "run", plain)
	// No command only writes a plan, so the library is timed. It checks the plan first.
	file, err := os.Open(plain)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	p, err := plan.Read(file, plain)
	if err != nil {
		b.Fatal(err)
	}
	for prefix, path := range map[string]string{"": plain, "gz-": plain + ".gz"} {
		began := time.Now()
		if err := atomicfile.Write(path, p.Write); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(time.Since(began).Seconds(), prefix+"write-s")
		info, err := os.Stat(path)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(info.Size())/1e6, prefix+"file-MB")
	}
	b.ReportMetric(simnet(b, "info", plain+".gz").seconds, "gz-read-s")
}
