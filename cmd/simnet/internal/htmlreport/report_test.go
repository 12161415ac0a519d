package htmlreport

import (
	"cmp"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/network/netfile"
	"simnet/plan"
	"simnet/plan/audit"
	"simnet/reliability"
	"simnet/sim"
)

func simulate(t testing.TB, opt sim.Options, plans ...*plan.Plan) *sim.Result {
	t.Helper()
	var named []sim.NamedPlan
	for i, p := range plans {
		named = append(named, sim.NamedPlan{Name: fmt.Sprint("p", i), Plan: p})
	}
	opt.Years, opt.Detail = cmp.Or(opt.Years, 100), true
	result, err := sim.Run(t.Context(), named, opt)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func write(ctx context.Context, t testing.TB, result *sim.Result) (page *Page, html string, notes []string) {
	t.Helper()
	var text strings.Builder
	page, err := Report{Result: result}.Page(ctx)
	if err == nil {
		notes, err = page.WriteHTML(ctx, &text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return page, text.String(), notes
}

func unpack(t *testing.T, r replay) (data replayData) {
	t.Helper()
	zip, err := gzip.NewReader(base64.NewDecoder(base64.URLEncoding, strings.NewReader(r.Packed)))
	if err == nil {
		err = json.NewDecoder(zip).Decode(&data)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func decode(s step, known []change) []change {
	changes, at := slices.Clone(known), int32(0)
	for _, ahead := range s[1] {
		at += ahead
		changes[at].units = 0
	}
	at = 0
	for c := range slices.Chunk(s[0], 4) {
		at += c[0]
		changes = append(changes, change{demand: at, units: c[1], from: c[2], to: c[3]})
	}
	return changes
}

func lostBy(changes []change) (units int) {
	for _, c := range changes {
		if c.to == noPath {
			units += int(c.units)
		}
		if c.from == noPath {
			units -= int(c.units)
		}
	}
	return units
}

func TestReplayHoldsThePlansLossOrSaysWhatItLeftOut(t *testing.T) {
	p := testplans.Case(t, "mid-23", plan.Shared)
	result := simulate(t, sim.Options{}, p)
	within := func(room int) replay {
		r, err := newReplay(t.Context(), result, &result.Plans[0], failuresOf(p.Network), room, func(float64) {})
		if err != nil || len(r.Packed) > room {
			t.Fatalf("%d bytes in a room of %d: %v", len(r.Packed), room, err)
		}
		return r
	}
	whole, loss := within(replayBytes), 0
	data := unpack(t, whole)
	for g, steps := range data.Second {
		for f, s := range steps {
			if f != g {
				loss += lostBy(decode(data.First[f], nil)) + lostBy(decode(s, decode(data.First[g], nil)))
			}
		}
	}
	if want := p.Summarize().Loss; loss != want || whole.Limit != "" {
		t.Errorf("the page holds a loss of %d, want %d; %s", loss, want, whole.Limit)
	}
	singles := within(len(whole.Packed) - 1)
	if data = unpack(t, singles); len(data.First) != 23 || len(data.Second) != 0 || !strings.Contains(singles.Limit, "Only single cuts") {
		t.Errorf("%d cuts and %d pairs; %s", len(data.First), len(data.Second), singles.Limit)
	}
	if none := within(10); !strings.Contains(none.Limit, "not shown") {
		t.Errorf("limit %q", none.Limit)
	}
}

func ring(nodes int) *network.Network {
	n := &network.Network{Demands: []network.Demand{{From: 0, To: 1, Units: 1}}}
	for i := range nodes {
		n.Nodes = append(n.Nodes, network.Node{Name: fmt.Sprint("n", i)})
		n.Links = append(n.Links, network.Link{ID: fmt.Sprint("l", i), From: i, To: (i + 1) % nodes, Km: 100})
	}
	return n
}

func TestLargeNetworksAndOtherTopologies(t *testing.T) {
	var plans []*plan.Plan
	for _, nodes := range []int{5, mostPaired + 1, mostSchematicNodes + 1} {
		plans = append(plans, testplans.Simple(t, ring(nodes), plan.Dedicated))
	}
	_, html, notes := write(t.Context(), t, simulate(t, sim.Options{}, plans...))
	if len(notes) != 2 {
		t.Fatalf("notes %q", notes)
	}
	for _, want := range []string{"Only single cuts are shown above 250 links", "The map is left out above 500 nodes"} {
		if !strings.Contains(html, want) {
			t.Errorf("the page does not say %q", want)
		}
	}
}

func TestLayoutKeepsNodesApart(t *testing.T) {
	for _, name := range []string{"bridge", "parallel", "ring-4", "trap", "mid-23", "uniform-25"} {
		at := positions(testcases.Case(t, name))
		for i := range at {
			for j := range i {
				if hops := r2.Norm(r2.Sub(at[i], at[j])); !(hops > 0.3) {
					t.Errorf("%s: nodes %d and %d are %g hops apart", name, i, j, hops)
				}
			}
		}
	}
}

func TestAnswerClaimsNoMoreThanTheRunShows(t *testing.T) {
	planned := func(name string, capacity int, minutes float64) sim.PlanResult {
		return sim.PlanResult{
			Name: name, Plan: testplans.Simple(t, ring(3), plan.Dedicated), Summary: plan.Summary{Capacity: capacity},
			DowntimeMinutes: reliability.Estimate{Mean: minutes, Lo: minutes - 0.1, Hi: minutes + 0.1},
		}
	}
	for _, c := range []struct {
		least              []string
		headline, sentence string
	}{{[]string{"large"}, "“large”", "the least downtime"}, {[]string{"large", "small"}, "“small”", "does not tell it apart from “large”"}} {
		a := newAnswer(&sim.Result{
			Plans: []sim.PlanResult{planned("small", 80, 1.05), planned("large", 100, 1)}, LeastDowntime: c.least,
			Ranking: &sim.Ranking{Better: "large", Worse: "small", Chance: 0.7},
		})
		if !strings.Contains(a.Headline, c.headline) || !strings.Contains(a.Sentences[0], c.sentence) {
			t.Errorf("least downtime %q: %s %s", c.least, a.Headline, a.Sentences)
		}
		if len(a.Cautions) != 1 || !strings.Contains(a.Cautions[0], "“large” beats “small” in only 70%") {
			t.Errorf("cautions %q", a.Cautions)
		}
	}
	for count, want := range map[slaCount]string{
		{0, 0, 5}: "every SLA is met", {0, 2, 5}: "3 of 5 SLAs are shown to be met", {1, 2, 5}: "1 of 5 SLAs is missed",
	} {
		if got := count.inWords("SLA"); got != want {
			t.Errorf("%+v gives %q, want %q", count, got, want)
		}
	}
}

func TestAnInterruptedPageSaysWhatItLacks(t *testing.T) {
	result := simulate(t, sim.Options{}, testplans.Case(t, "small-a", plan.Shared))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	page, html, _ := write(ctx, t, result)
	data := unpack(t, page.Panels[0].Replay)
	if len(data.First) == 0 || len(data.Second) != 0 || !strings.Contains(html, "The audit was interrupted") || !strings.Contains(html, "as the run was interrupted") {
		t.Errorf("%d cuts and %d pairs; %s; %s", len(data.First), len(data.Second), page.Panels[0].Replay.Limit, page.Panels[0].Findings.Note)
	}
}

// inventory is a network as built, with circuits of every class for some customers.
func inventory(t testing.TB, n *network.Network, circuits int) *plan.Plan {
	testplans.AddCircuits(n, rand.New(rand.NewPCG(1, 2)), circuits, 0.3, network.Protections()...)
	for d := range n.Services {
		n.Services[d].Customer, n.Services[d].SLA = fmt.Sprint("customer ", d%(circuits/10)), []float64{0, 0.999, 0.99999}[d%3]
	}
	n.Services[0].Protection, n.Services[0].Backup = network.DedicatedProtection, nil // a planted mistake
	p, err := plan.Built(n, plan.RerouteStub, 0)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// A finding says that its failure loses the service, so the replay of that failure must too.
func TestFindingsAgreeWithTheReplay(t *testing.T) {
	n := testcases.Case(t, "mid-23")
	n.Groups = []network.Group{{Name: "duct", Links: []int{0, 1, 5}, MTBFHours: 1e5}}
	page, _, _ := write(t.Context(), t, simulate(t, sim.Options{}, inventory(t, n, 60)))
	data, kinds := unpack(t, page.Panels[0].Replay), map[string]bool{}
	for _, row := range page.Panels[0].Findings.Rows {
		var out []string
		for _, c := range decode(data.First[*row[0].Failure], nil) {
			if c.to == noPath {
				out = append(out, data.Demands[c.demand].Name)
			}
		}
		if !slices.Contains(out, row[2].Text) {
			t.Errorf("%s takes down %s, but the replay loses %q", row[1].Text, row[2].Text, out)
		}
		kinds[strings.Fields(row[1].Text)[0]] = true
	}
	if len(kinds) != 3 || len(data.Second) != len(data.First) {
		t.Errorf("findings at %v; %d failures, %d with pairs", kinds, len(data.First), len(data.Second))
	}
}

func TestManyFindingsShareRows(t *testing.T) {
	a := audited{}
	var findings []audit.Finding
	for i := range 30 {
		findings = append(findings, audit.Finding{Service: fmt.Sprint(i), Kind: reliability.NodeSource, Name: fmt.Sprint("n", i/10), Reason: audit.NoRoom})
	}
	a.add(findings)
	for most, want := range map[int][2]int{30: {30, 30}, 29: {3, 30}, 2: {2, 20}} {
		if rows, shown := a.rows(most); len(rows) != want[0] || shown != want[1] {
			t.Errorf("room for %d: %d rows with %d findings, want %v", most, len(rows), shown, want)
		}
	}
}

func TestGermany50StaysUnderFiveMegabytes(t *testing.T) {
	n, _, err := netfile.Read(testcases.Public(t, "sndlib-native/germany50.txt"), netfile.Options{Unit: 10})
	if err != nil {
		t.Fatal(err)
	}
	var plans []*plan.Plan
	for _, scheme := range []plan.Scheme{plan.Dedicated, plan.Shared, plan.Reroute, plan.RerouteStub} {
		plans = append(plans, testplans.Simple(t, n, scheme))
	}
	result := simulate(t, sim.Options{SLA: &sim.SLA{Availability: fiveNines, Period: sim.Year}}, plans...)
	if _, html, notes := write(t.Context(), t, result); len(notes) > 0 || len(html) >= 5e6 {
		t.Errorf("%d bytes, notes %q", len(html), notes)
	}
}
