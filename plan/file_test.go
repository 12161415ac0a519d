package plan

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"
)

func written(t testing.TB, p *Plan) string {
	t.Helper()
	var out strings.Builder
	if err := p.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func sample(t testing.TB, scheme Scheme) []byte {
	t.Helper()
	return sampleFile(t, "v1-"+string(scheme))
}

func sampleFile(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "testdata", "plans", name+".json"))
	if err != nil {
		t.Fatal(err)
	}
	return bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
}

func TestFileRoundTrip(t *testing.T) {
	eachRandomPlan(t, 3, func(t *testing.T, _ *rand.Rand, p *Plan) {
		p.Origin = Origin{Method: "search", Paths: "auto", Objective: "downtime", Seed: 1<<64 - 1, CostBound: 1.0 / 3, Stopped: "time limit"}
		p.Network.Name = "<\"Zürich\">\n"
		got, err := Read(strings.NewReader(written(t, p)), "plan.json")
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(p, got, cmpopts.EquateEmpty()); diff != "" {
			t.Fatal(diff)
		}
	})
}

// The samples stand for files that users hold: never regenerate them.
func TestVersion1SamplesOpenWhole(t *testing.T) {
	for _, scheme := range allSchemes {
		data := sample(t, scheme)
		p, err := Read(bytes.NewReader(data), string(scheme))
		if err != nil {
			t.Fatal(err)
		}
		if loss, _ := newOracle(p, false).summary(); p.Scheme != scheme || p.Summarize().Loss != loss {
			t.Errorf("%s: scheme %s, loss %d, want %d", scheme, p.Scheme, p.Summarize().Loss, loss)
		}
		if diff := cmp.Diff(string(data), written(t, p)); diff != "" {
			t.Errorf("%s is not written back as it was read:\n%s", scheme, diff)
		}
	}
}

func TestVersion1SampleWithEveryOriginFieldOpensWhole(t *testing.T) {
	data := sample(t, "groups-budget")
	p, err := Read(bytes.NewReader(data), "sample")
	if err != nil {
		t.Fatal(err)
	}
	if len(p.Network.Groups) != 1 || p.Origin.WeightedMinutes == 0 || written(t, p) != string(data) {
		t.Errorf("the sample is not written back as it was read: %+v", p.Origin)
	}
}

func TestVersion2SamplesOpenWhole(t *testing.T) {
	for name, holds := range map[string]func(p *Plan) bool{
		"services": func(p *Plan) bool {
			n := p.Network
			return n.Services[0].Customer == "Bank" && p.Schemes[1] == DedicatedReroute && len(p.NotDiverse) == 1 &&
				len(n.Courses[0]) == 3 && n.Groups[0].SharedKm == 4 && len(n.Groups[1].Outline) == 1
		},
		"as-built": func(p *Plan) bool { return p.Design == AsBuilt && p.First == nil },
		"bridge":   func(p *Plan) bool { return p.Network.Services == nil && p.Scheme == Dedicated },
	} {
		data := sampleFile(t, "v2-"+name)
		p, err := Read(bytes.NewReader(data), name)
		if err != nil {
			t.Fatal(err)
		}
		if loss, _ := newOracle(p, false).summary(); !holds(p) || p.Summarize().Loss != loss {
			t.Errorf("%s is misread: %+v", name, p)
		}
		if diff := cmp.Diff(string(data), written(t, p)); diff != "" {
			t.Errorf("%s is not written back as it was read:\n%s", name, diff)
		}
	}
}

func TestReadToleratesWindowsFiles(t *testing.T) {
	text := written(t, square(Shared).Plan)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, form := range []string{"\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), utf16} {
		p, err := Read(strings.NewReader(form), "plan.json")
		if err != nil || written(t, p) != text || !IsPlanFile([]byte(form[:511])) {
			t.Errorf("%q...: %v", form[:20], err)
		}
	}
	if IsPlanFile([]byte(`{"nodes": [], "format": "node-link"}`)) {
		t.Error("a network in JSON is taken for a plan")
	}
}

func TestReadNamesTheLineAndTheFault(t *testing.T) {
	text := written(t, square(Reroute).Plan)
	for _, c := range []struct{ old, new, want string }{
		{`"version": 1`, `"version": 4, "colour": 1`, "upgrade simnet"},
		{`"version": 1`, `"version": "1"`, `"version" is missing, or not`},
		{`"scheme": "reroute"`, `"scheme": "ring"`, "unknown scheme"},
		{`"design": "dual"`, `"design": "dual", "design": "dual"`, "duplicate"},
		{`"design": "dual"`, `"Design": "dual"`, `unknown field "Design"`},
		{`"capacity": 18`, `"capacity": 17`, "gives capacity as 17, but the plan has 18"},
		{`"loss": `, `"loss": 1`, "the summary gives loss"},
		{`"id":"CD"`, `"id":"CD","length":3`, `unknown field "length"`},
		{`"id":"CD"`, `"id":7`, "/network/links/2/id must be text"},
		{`"id":"CD"`, `"id" "CD"`, "damaged JSON"},
		{`{"demand":1,"units":1`, `{"demand":1,"units":1.5`, "must be a whole number"},
		{`{"demand":1,"units":1`, `{"demand":7,"units":1`, "route 1 names demand 7"},
		{`[[0,1,1]]`, `[[0,1]]`, "a move of three numbers"},
		{`[[0,1,1]]`, `[[0,1,4294967297]]`, "within range"},
		{`      [[1,3,1]]`, `      [[1,3,2]]`, "when link AB fails and then link CD"},
	} {
		before, _, found := strings.Cut(text, c.old)
		_, err := Read(strings.NewReader(strings.Replace(text, c.old, c.new, 1)), "p.json")
		where := fmt.Sprintf("p.json:%d: ", 1+strings.Count(before, "\n"))
		if !found || err == nil || !strings.HasPrefix(err.Error(), where) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s... %s", c.new, err, where, c.want)
		}
	}
}

var placed = regexp.MustCompile(`^p\.json:[1-9]\d*: `)

func TestEveryTruncationIsRefused(t *testing.T) {
	text := strings.TrimSpace(written(t, square(Shared).Plan))
	for size := range len(text) {
		_, err := Read(strings.NewReader(text[:size]), "p.json")
		if err == nil || !placed.MatchString(err.Error()) || size > 50 && !strings.Contains(err.Error(), "ends too early") {
			t.Fatalf("%d bytes: %v", size, err)
		}
	}
}

// readAndUse demands a placed error, or a plan that the engine can run.
func readAndUse(t *testing.T, data []byte) {
	p, err := Read(bytes.NewReader(data), "p.json")
	if err != nil {
		if !placed.MatchString(err.Error()) {
			t.Fatal(err)
		}
		return
	}
	top := p
	if p.Network.Clients != nil {
		top = p.ClientLayer()
	}
	stacked := top.NewEngine(Recovery{Hold: true}).NewState()
	state := stacked
	if top != p {
		state = stacked.Below()
	}
	for f, failure := range p.Network.Failures() {
		stacked.Fail(f, failure.Links)
		stacked.Repair(f - 3)
		for e, load := range state.Load() {
			if load > p.Capacity[e] && !p.Unlimited(e) {
				t.Fatalf("link %d carries %d", e, load)
			}
		}
	}
}

func TestAnyNumberMayBeDamaged(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	wild := []string{"-1", "0", "1", "7", "null", "2147483647", "9223372036854775807", "1e308", "5e-324"}
	var samples [][]byte
	for _, name := range []string{"v2-services", "v2-as-built", "v3-transparent", "v3-clients"} {
		samples = append(samples, sampleFile(t, name))
	}
	for _, scheme := range allSchemes {
		samples = append(samples, sample(t, scheme))
	}
	for _, data := range samples {
		numbers := regexp.MustCompile(`\b[\d.]+\b`).FindAllIndex(data, -1)
		for range 400 {
			at := numbers[rng.IntN(len(numbers))]
			readAndUse(t, fmt.Appendf(nil, "%s%s%s", data[:at[0]], wild[rng.IntN(len(wild))], data[at[1]:]))
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, scheme := range allSchemes {
		f.Add([]byte(written(f, square(scheme).Plan)))
	}
	f.Add(sampleFile(f, "v2-services"))
	f.Add(sampleFile(f, "v2-as-built"))
	f.Add(sampleFile(f, "v3-transparent"))
	f.Add(sampleFile(f, "v3-clients"))
	f.Fuzz(readAndUse)
}
