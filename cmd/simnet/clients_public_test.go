package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/network/netfile"
	"simnet/reliability"
	"simnet/sim"
)

// The traffic is made up: 10G between every two routers, first on fixed chains and then rerouted.
func TestPublicIPNetworks(t *testing.T) {
	for _, name := range []string{"B4", "IBM"} {
		fibres, table, _ := testcases.Circuits(t, name)
		services, clients := filepath.Join(t.TempDir(), "links.tsv"), filepath.Join(t.TempDir(), "traffic.csv")
		succeed(t, os.WriteFile(services, []byte(table), 0o600))
		n, _, err := netfile.Read(fibres, netfile.Options{Services: services, Columns: []string{"km=metric"}})
		succeed(t, err)
		traffic := "from,to,rate,protection\n"
		for v, from := range n.Nodes {
			for _, to := range n.Nodes[:v] {
				traffic += fmt.Sprintf("%s,%s,10G,IP\n", from.Name, to.Name)
			}
		}
		succeed(t, os.WriteFile(clients, []byte(traffic), 0o600))
		call := func(into any, args ...string) {
			out := simnet(t, slices.Concat(args, []string{
				fibres, "--services", services, "--column", "km=metric",
				"--clients", clients, "--unit", "100G", "--as-built", "--format", "json",
			})...)
			succeed(t, json.Unmarshal([]byte(out), into))
		}
		var fixed, rerouted reliability.Analysis
		var run sim.Result
		call(&fixed, "analyze", "--value", "protection:IP=none")
		call(&rerouted, "analyze")
		call(&run, "run", "--years", "1500")
		got, bounds := run.Plans[0].ClientTotals.DowntimeMinutes, rerouted.ClientTotals.DowntimeMinutes
		if slack := got.Hi - got.Lo; got.Hi+slack < bounds.Lo || got.Lo-slack > bounds.Hi || slack > bounds.Lo {
			t.Errorf("%s: the run gives %v, and the analysis %v", name, got, bounds)
		}
		if pairs := len(n.Nodes) * (len(n.Nodes) - 1) / 2; len(rerouted.Clients) != pairs {
			t.Errorf("%s: %d clients, want %d", name, len(rerouted.Clients), pairs)
		}
		// Neither network has a bridge, so rerouting leaves little but what two cuts do.
		if unprotected := fixed.ClientTotals.DowntimeMinutes; bounds.Hi > unprotected.Lo/10 {
			t.Errorf("%s: rerouting only takes %v to %v", name, unprotected, bounds)
		}
	}
}
