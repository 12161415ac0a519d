package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network/netfile"
)

// writeRouters writes 2,000 services on 200 nodes and their 50,000 clients, and returns the arguments that read them.
func writeRouters(b *testing.B) []string {
	topology := testcases.Public(b, "large/gabriel-200.json")
	n, _, err := netfile.Read(topology, netfile.Options{Demands: testcases.Public(b, "large/demands-200.csv")})
	if err != nil {
		b.Fatal(err)
	}
	testplans.Routers(b, n, 2000, 50_000)
	clients := [][]string{{"id", "from", "to", "rate", "protection", "priority", "sla", "customer"}}
	for _, c := range n.Clients.List {
		clients = append(clients, []string{
			c.ID, n.Nodes[c.From].Name, n.Nodes[c.To].Name, fmt.Sprint(c.Gbps, "G"), string(c.Protection),
			strings.TrimPrefix(fmt.Sprint(c.Priority), "0"), fmt.Sprint(c.SLA), c.Customer,
		})
	}
	n.Clients = nil
	services := netfile.ServiceRows(n)
	write := func(rows [][]string) string {
		var table strings.Builder
		path := filepath.Join(b.TempDir(), "table.csv")
		err := csv.NewWriter(&table).WriteAll(rows)
		if err := cmp.Or(err, os.WriteFile(path, []byte(table.String()), 0o666)); err != nil {
			b.Fatal(err)
		}
		return path
	}
	return []string{topology, "--services", write(services), "--clients", write(clients), "--unit=400G", "--as-built"}
}

// BenchmarkClients audits and simulates 50,000 clients on two cores, as whole commands. The memory is all that
// the process has asked of the system.
func BenchmarkClients(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	network := writeRouters(b)
	for _, job := range []struct {
		command []string
		seconds float64
	}{{[]string{"audit"}, 10}, {[]string{"run", "--years", "1e4"}, 60}} {
		b.Run(job.command[0], func(b *testing.B) {
			for b.Loop() {
				var stderr strings.Builder
				args, start := slices.Concat(job.command, network, []string{"--format", "json"}), time.Now()
				if (&app{args: args, stdout: io.Discard, stderr: &stderr}).run(b.Context()) != 0 {
					b.Fatal(&stderr)
				}
				var memory runtime.MemStats
				runtime.ReadMemStats(&memory)
				seconds, megabytes := time.Since(start).Seconds(), float64(memory.Sys)/1e6
				b.ReportMetric(megabytes, "MB")
				if seconds > job.seconds || megabytes > 1000 {
					b.Errorf("%.1f s and %.0f MB, and the target is %g s and 1 GB", seconds, megabytes, job.seconds)
				}
			}
		})
	}
}
