package report

import (
	"regexp"
	"strings"
	"testing"

	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

func TestAnalysisListsTheServicesAtRiskFirst(t *testing.T) {
	service := func(id string, backup network.Path, sla float64) network.Service {
		return network.Service{ID: id, Route: network.Path{0}, Backup: backup, SLA: sla, Customer: "=bank\x1b"}
	}
	n := &network.Network{
		Nodes:   []network.Node{{Name: "A"}, {Name: "B"}},
		Links:   []network.Link{{ID: "a", To: 1, Km: 100}, {ID: "b", To: 1, Km: 250}},
		Demands: []network.Demand{{To: 1, Units: 1}, {To: 1, Units: 1}, {To: 1, Units: 1}, {To: 1, Units: 1}},
		Services: []network.Service{
			service("loose", nil, 0.999), service("bare", nil, 0.9999), service("no promise", nil, 0), service("dream", network.Path{1}, 0.99999999),
		},
	}
	p, err := plan.Built(n, "", 0)
	if err != nil {
		t.Fatal(err)
	}
	analysis, err := reliability.Analyze(t.Context(), p, reliability.Model{}, reliability.AnalyzeOptions{Sensitivity: true})
	if err != nil {
		t.Fatal(err)
	}
	var text, sheet strings.Builder
	if a := NewAnalysis("p", p, analysis, 3); a.WriteText(&text) != nil || a.WriteCSV(&sheet) != nil {
		t.Fatal("cannot write")
	}
	for _, want := range []string{
		`SLAs +2 missed, 1 met`,
		`\ndream +dedicated +99\.999999% .* unreachable\nbare +none +99\.99% +52\.6 +160 +missed\nloose .* met\n`,
		`\nnone +3 +3 +160 +1\n`,
	} {
		if !regexp.MustCompile(want).MatchString(text.String()) {
			t.Errorf("no %s in\n%s", want, &text)
		}
	}
	if both := text.String() + sheet.String(); strings.Contains(both, "\x1b") || strings.Contains(both, ",=bank") {
		t.Errorf("a name is not inert in\n%s", both)
	}
}
