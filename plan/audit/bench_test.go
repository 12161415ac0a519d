package audit

import (
	"math/rand/v2"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/network/netfile"
	"simnet/plan"
)

// BenchmarkTransparent audits 3,000 circuits of all classes on 200 nodes without conversion. Some have
// fixed lasers, and each link has a quarter more slots than it needs, in whole fibres.
func BenchmarkTransparent(b *testing.B) {
	opt := netfile.Options{Demands: testcases.Public(b, "large/demands-200.csv")}
	n, _, err := netfile.Read(testcases.Public(b, "large/gabriel-200.json"), opt)
	if err != nil {
		b.Fatal(err)
	}
	const circuits, slots = 3000, 96
	for e := range n.Links {
		n.Links[e].Capacity = 1
	}
	testplans.AddCircuits(n, rand.New(rand.NewPCG(1, 1)), circuits, 0, network.Protections()...)
	n.Spectrum = &network.Spectrum{GridGHz: network.DefaultGridGHz}
	for e, link := range n.Links {
		fibres := link.Capacity*5/4/slots + 1
		n.Spectrum.Fibres, n.Links[e].Capacity = append(n.Spectrum.Fibres, fibres), fibres*slots
	}
	for d, service := range n.Services {
		n.Spectrum.Signals = append(n.Spectrum.Signals, network.Signal{Fixed: d%4 == 0 && service.Backup == nil})
	}
	p, err := plan.Built(n, "", 0)
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		findings, err := Of(b.Context(), p, Options{})
		if err != nil {
			b.Fatal(err)
		}
		counts := map[string]float64{"findings": float64(len(findings))}
		for _, f := range findings {
			if f.HasOffer() {
				counts["offers"]++
			} else if f.Untried {
				counts["untried"]++
			}
		}
		for unit, count := range counts {
			b.ReportMetric(count, unit)
		}
	}
}

// BenchmarkClients audits 50,000 clients on 2,000 services and 200 nodes.
func BenchmarkClients(b *testing.B) {
	opt := netfile.Options{Demands: testcases.Public(b, "large/demands-200.csv")}
	n, _, err := netfile.Read(testcases.Public(b, "large/gabriel-200.json"), opt)
	if err != nil {
		b.Fatal(err)
	}
	p := testplans.Routers(b, n, 2000, 50_000)
	for b.Loop() {
		findings, err := Of(b.Context(), p, Options{})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(len(findings)), "findings")
	}
}
