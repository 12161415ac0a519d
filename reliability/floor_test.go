package reliability

import (
	"context"
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/network"
	"simnet/network/netfile"
)

func mustFloor(t testing.TB, n *network.Network) *Floor {
	t.Helper()
	f, err := Model{}.Floor(t.Context(), n, false)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// holds allows for the digits to which want is known.
func holds(b Bounds, want, digits float64) bool {
	return b.Lo <= want*(1+digits) && b.Hi >= want*(1-digits)
}

// randomNetwork has bridges, parallel links and overlapping groups, and a demand for each pair.
func randomNetwork(rnd *rand.Rand, nodes, links, groups int) *network.Network {
	n := &network.Network{}
	for v := range nodes {
		n.Nodes = append(n.Nodes, network.Node{Name: strconv.Itoa(v)})
		for w := range v {
			n.Demands = append(n.Demands, network.Demand{From: w, To: v, Units: 1 + rnd.IntN(3)})
		}
	}
	for e := range links {
		ends := rnd.Perm(nodes)
		if e+1 < nodes {
			ends = []int{e + 1, rnd.IntN(e + 1)}
		}
		n.Links = append(n.Links, network.Link{ID: "e" + strconv.Itoa(e), From: ends[0], To: ends[1], Km: 20 + 500*rnd.Float64()})
	}
	for g := range groups {
		group := network.Group{Name: "g" + strconv.Itoa(g), MTBFHours: 2000 + 1e5*rnd.Float64(), Links: rnd.Perm(links)[:1+rnd.IntN(4)]}
		if rnd.IntN(3) == 0 {
			group.Links, group.Nodes = nil, []int{rnd.IntN(nodes)}
		}
		n.Groups = append(n.Groups, group)
	}
	return n
}

func TestTheFloorMatchesBruteForce(t *testing.T) {
	rnd := rand.New(rand.NewPCG(3, 4))
	for trial := range 150 {
		n := randomNetwork(rnd, 4+rnd.IntN(3), 6+rnd.IntN(4), rnd.IntN(4))
		m := Model{MTTRHours: []float64{8, 400}[trial%2]}
		sources := mustSources(t, m, n)
		want := make([]float64, len(n.Demands))
		for down := range 1 << len(sources) {
			share, cut := 1.0, []int(nil)
			for i, s := range sources {
				if down>>i&1 == 1 {
					share, cut = share*s.Unavailability(), append(cut, s.Links...)
				} else {
					share *= 1 - s.Unavailability()
				}
			}
			parts := n.Parts(cut...)
			for d, demand := range n.Demands {
				if parts[demand.From] != parts[demand.To] {
					want[d] += share
				}
			}
		}
		for _, steps := range []int{0, 300, 3000, floorSteps} {
			for d, got := range searchCuts(t.Context(), n, sources, make([]transponderShare, len(want)), steps, 0).shares {
				if !holds(got, want[d], 1e-9) || steps == floorSteps && trial%2 == 0 && got.Hi > 1.01*got.Lo {
					t.Fatalf("trial %d, %d steps, demand %d: got %+v, want %g", trial, steps, d, got, want[d])
				}
			}
		}
	}
}

func TestTheFloorCountsTheEndsOwnEquipment(t *testing.T) {
	n := &network.Network{
		Nodes:   []network.Node{{Name: "A"}, {Name: "B"}},
		Links:   []network.Link{{ID: "a", To: 1, Km: 100}, {ID: "b", To: 1, Km: 250}},
		Demands: []network.Demand{{To: 1, Units: 3}},
	}
	m := Model{
		Nodes:        []NodeRule{{Rates: Rates{1e6, 2}}},
		Transponders: Equipment{Rates: Rates{1e6, 4}},
		Amplifiers:   Amplifiers{Equipment: Equipment{Rates: Rates{1e5, 6}}},
	}
	both := math.Expm1(-100*8/DefaultMTBFHours-6e-5) * math.Expm1(-250*8/DefaultMTBFHours-3*6e-5)
	for anyUnit, transponders := range map[bool]float64{false: 2, true: 6} {
		want := (1 - (1-both)*math.Exp(-2*2e-6-transponders*4e-6)) * MinutesPerYear
		f, err := m.Floor(t.Context(), n, anyUnit)
		if err != nil || !holds(f.Minutes, want, 1e-9) || f.Minutes.Hi > 1.001*want || !slices.Equal(f.Cuts[0].Names, []string{"node A"}) {
			t.Errorf("got %+v, %v; want %g", f, err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if f, err := (Model{}).Floor(ctx, n, false); err != nil || !holds(f.Minutes, mustFloor(t, n).Minutes.Lo, 0) {
		t.Errorf("interrupted: got %+v, %v", f, err)
	}
}

func publicRows(t testing.TB, name string, comma rune) [][]string {
	t.Helper()
	text, err := os.ReadFile(testcases.Public(t, name))
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comma = comma
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func number(t testing.TB, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func publicNetwork(t testing.TB, name string, opt netfile.Options) *network.Network {
	t.Helper()
	n, _, err := netfile.Read(testcases.Public(t, name), opt)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// expected reads the third column of a folder's expected.csv, by demand.
func expected(t testing.TB, folder string, n *network.Network) []float64 {
	t.Helper()
	byName := map[string]float64{}
	for _, row := range publicRows(t, folder+"/expected.csv", ',')[1:] {
		byName[row[0]+"-"+row[1]], byName[row[1]+"-"+row[0]] = number(t, row[2]), number(t, row[2])
	}
	want := make([]float64, len(n.Demands))
	for d := range want {
		want[d] = byName[n.DemandName(d)]
	}
	return want
}

func TestTheFloorHoldsThePublishedValues(t *testing.T) {
	for _, name := range []string{"polska", "nobel-us", "nobel-germany"} {
		n := publicNetwork(t, "floors/"+name, netfile.Options{})
		f := mustFloor(t, n)
		for d, want := range expected(t, "floors/"+name, n) {
			if b := f.Demands[d].Minutes; !holds(b, want, 1e-7) || b.Hi > 1.01*b.Lo {
				t.Errorf("%s, %s: got %+v, want %g", name, n.DemandName(d), b, want)
			}
		}
	}
	for _, row := range publicRows(t, "floors/standard-graphs.tsv", '\t')[1:] {
		n := &network.Network{Nodes: make([]network.Node, 25), Demands: []network.Demand{{From: int(number(t, row[1])), To: int(number(t, row[2])), Units: 1}}}
		for _, edge := range publicRows(t, "floors/"+row[0]+".edges", ' ') {
			n.Links = append(n.Links, network.Link{From: int(number(t, edge[0])), To: int(number(t, edge[1])), Km: number(t, row[4])})
		}
		b := mustFloor(t, n).Minutes
		if !holds(b, number(t, row[5])*MinutesPerYear, 1e-8) || b.Hi > 1.05*b.Lo {
			t.Errorf("%v: got %+v", row, b.times(1/MinutesPerYear))
		}
	}
}

func TestTheFloorIsTightOnGermany50(t *testing.T) {
	n := publicNetwork(t, "sndlib-native/germany50.txt", netfile.Options{})
	for d, demand := range mustFloor(t, n).Demands {
		if b := demand.Minutes; b.Hi > 1.01*b.Lo {
			t.Errorf("%s: got %+v", n.DemandName(d), b)
		}
	}
}

// Each pair of a ring has hundreds of cuts, which are too many to bound one against the other.
func TestTheFloorOfALongRingIsClose(t *testing.T) {
	const nodes = 60
	n := &network.Network{}
	for v := range nodes {
		n.Nodes = append(n.Nodes, network.Node{Name: strconv.Itoa(v)})
		n.Links = append(n.Links, network.Link{ID: strconv.Itoa(v), From: v, To: (v + 1) % nodes, Km: 80})
		for w := range v {
			n.Demands = append(n.Demands, network.Demand{From: w, To: v, Units: 1})
		}
	}
	sources := mustSources(t, Model{}, n)
	cut := func(links int) float64 { return -math.Expm1(-sources[0].Load() * float64(links)) }
	for d, got := range findDisconnections(t.Context(), n, sources, make([]transponderShare, len(n.Demands)), 1000).shares {
		hops := n.Demands[d].To - n.Demands[d].From
		if want := cut(hops) * cut(nodes-hops); !holds(got, want, 1e-9) || got.Hi > 1.05*got.Lo {
			t.Fatalf("%d hops: got %+v, want %g", hops, got, want)
		}
	}
}
