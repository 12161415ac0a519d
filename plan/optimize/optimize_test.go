package optimize_test

import (
	"bytes"
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"
	"time"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/solver/highs"
	"simnet/network"
	"simnet/plan"
	"simnet/plan/optimize"
)

func TestOneSeedGivesOnePlanOnAnyNumberOfCores(t *testing.T) {
	for _, scheme := range schemes {
		var files [2]bytes.Buffer
		for i := range files {
			p := mustPlan(t, testcases.Case(t, "small-b"), optimize.Options{Scheme: scheme, Seed: 5, Jobs: i + 1, Gap: new(0.0), Method: optimize.Search})
			if err := p.Write(&files[i]); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
			t.Errorf("%s: the plans differ", scheme)
		}
	}
}

func TestStoppingKeepsAPlanAndDoesNotCallItOptimal(t *testing.T) {
	n := testcases.Case(t, "mid-23")
	for _, method := range []optimize.Method{optimize.Search, optimize.Exact, optimize.Rounding, optimize.Decomposition} {
		opt := optimize.Options{Method: method, Paths: optimize.PaperPaths, Gap: new(0.0)}
		ctx, interrupt := context.WithCancel(t.Context())
		opt.Progress = func(optimize.Progress) { interrupt() }
		p, err := optimize.Plan(ctx, n, opt)
		if err != nil || p.Origin.Stopped != "interrupted" || p.Origin.Optimal {
			t.Fatalf("%s: got %v, %v", method, p, err)
		}
		if heuristic := method == optimize.Rounding || method == optimize.Decomposition; heuristic && p.Origin.Method != "search" {
			t.Errorf("the search's plan is credited to %s", p.Origin.Method)
		}
	}
	p := mustPlan(t, n, optimize.Options{Method: optimize.Exact, TimeLimit: time.Nanosecond})
	if p.Origin.Stopped != "time limit" || p.Origin.Optimal {
		t.Errorf("got %+v", p.Origin)
	}
}

func TestManyUnitsCostWhatFewDo(t *testing.T) {
	const factor, optimum = 1000, 101
	n := testcases.Case(t, "small-b")
	for d := range n.Demands {
		n.Demands[d].Units *= factor
	}
	p := mustPlan(t, n, optimize.Options{Paths: optimize.PaperPaths, Method: optimize.Search})
	if s := p.Summarize(); s.Loss != 6*factor || s.Capacity > optimum*factor*102/100 || len(p.Routes) > 20*len(n.Demands) {
		t.Errorf("got %+v with %d routes", s, len(p.Routes))
	}
}

func TestReachAndNodeDisjointnessAreHonouredOrRefused(t *testing.T) {
	trap := testcases.Case(t, "trap")
	for _, scheme := range schemes {
		if p := mustPlan(t, trap, optimize.Options{Scheme: scheme, MaxPathKm: 320}); p.MaxPathKm != 320 {
			t.Errorf("%s: the plan does not state its reach, so it was not checked", scheme)
		}
		if _, err := optimize.Plan(t.Context(), trap, optimize.Options{Scheme: scheme, MaxPathKm: 319}); err == nil || !strings.Contains(err.Error(), "S-T") {
			t.Errorf("%s: too short a reach gave %v", scheme, err)
		}
	}
	// Two ducts lead through B, and a long way round it.
	n := testcases.Case(t, "parallel")
	n.Nodes = append(n.Nodes, network.Node{Name: "D"}, network.Node{Name: "E"})
	for _, ends := range [][2]int{{0, 3}, {3, 4}, {4, 2}} {
		n.Links = append(n.Links, network.Link{ID: "round" + strconv.Itoa(ends[0]), From: ends[0], To: ends[1], Km: 100})
	}
	for nodeDisjoint, want := range map[bool]int{false: 4, true: 5} {
		if got := mustPlan(t, n, optimize.Options{Scheme: plan.Dedicated, NodeDisjoint: nodeDisjoint}).Summarize().Capacity; got != want {
			t.Errorf("node-disjoint %v: %d channels, want %d", nodeDisjoint, got, want)
		}
	}
}

func TestAPlanThatKnowsOfADuctSurvivesIt(t *testing.T) {
	lostInDuct := func(p *plan.Plan, links []int) int {
		state := p.NewEngine(plan.Recovery{}).NewState()
		state.Fail(len(p.Network.Links), links)
		return state.Lost()
	}
	// Both of A's short ways to C leave through one duct.
	n := testcases.Case(t, "parallel")
	n.Nodes = append(n.Nodes, network.Node{Name: "D"})
	n.Links = append(n.Links, network.Link{ID: "A-D", From: 0, To: 3, Km: 500, Cost: 9}, network.Link{ID: "D-B", From: 3, To: 1, Km: 500, Cost: 9})
	aware := *n
	aware.Groups = []network.Group{{Name: "duct", Links: []int{0, 1}}}
	for _, scheme := range schemes {
		opt := optimize.Options{Scheme: scheme, Design: plan.Single}
		if knowing, blind := lostInDuct(mustPlan(t, &aware, opt), []int{0, 1}), lostInDuct(mustPlan(t, n, opt), []int{0, 1}); knowing != 0 || blind != 1 {
			t.Errorf("%s: the aware plan loses %d, the other %d", scheme, knowing, blind)
		}
	}
}

func TestTooLargeAJobIsRefusedWithARemedy(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1 << 30))
	n := randomNetwork(rand.New(rand.NewPCG(1, 1)), 300, 300, 20000, 1)
	_, err := optimize.Plan(t.Context(), n, optimize.Options{})
	remedies := regexp.MustCompile(`600 links.* GB of memory.*Options.Design single.*Options.Scheme dedicated`)
	if err == nil || !remedies.MatchString(err.Error()) {
		t.Errorf("got %v", err)
	}
}

// exportFile returns the path of a reference's exported model, and its κ.
func exportFile(t testing.TB, r reference) (path string, kappa float64) {
	return exportNetwork(t, r.network(t), r.options)
}

func exportNetwork(t testing.TB, n *network.Network, opt optimize.Options) (path string, kappa float64) {
	var text bytes.Buffer
	if err := optimize.Export(t.Context(), &text, n, opt); err != nil {
		t.Fatal(err)
	}
	path = filepath.Join(t.TempDir(), "model.mps")
	if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	kappa, _ = strconv.ParseFloat(string(regexp.MustCompile(`kappa = (\d+)`).FindSubmatch(text.Bytes())[1]), 64)
	return path, kappa
}

func loadHighs(t testing.TB) *highs.Library {
	library, err := highs.Load()
	if err != nil {
		t.Fatal(err)
	}
	return library
}

func TestExportedModelsSolveToTheProvenOptima(t *testing.T) {
	for _, r := range references(t) {
		slow := r.options.Scheme.Reroutes() && (r.name == "small-a" || r.name == "small-b" && r.options.Design == plan.Dual)
		if r.kind != "optimum" || slow {
			continue
		}
		t.Run(r.String(), func(t *testing.T) {
			t.Parallel()
			path, kappa := exportFile(t, r)
			got, err := loadHighs(t).SolveFile(path, false)
			if want := kappa*float64(max(r.loss, 0)) + r.capacity; err != nil || !near(got, want) {
				t.Errorf("got %g (%v), want %g", got, err, want)
			}
		})
	}
}

func TestFrontierRunsFromTheSingleDesignToTheDual(t *testing.T) {
	plans, err := optimize.Frontier(t.Context(), testcases.Case(t, "small-b"), 5, optimize.Options{Scheme: plan.Shared, Paths: optimize.PaperPaths, Gap: new(0.0), Method: optimize.Search})
	if err != nil || len(plans) != 5 {
		t.Fatalf("got %d plans, %v", len(plans), err)
	}
	// The ends are the reference's optima.
	if first, last := plans[0].Summarize(), plans[4].Summarize(); first.Capacity != 58 || last.Capacity != 77 || last.Loss != 174 {
		t.Errorf("the ends are %+v and %+v", first, last)
	}
	for i := 1; i < len(plans); i++ {
		if before, now := plans[i-1].Summarize(), plans[i].Summarize(); now.Capacity <= before.Capacity || now.Loss >= before.Loss {
			t.Errorf("%+v follows %+v", now, before)
		}
	}
}
