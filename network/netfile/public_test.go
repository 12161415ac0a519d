package netfile_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/network"
	"simnet/network/netfile"
	"simnet/plan"
)

func totalKm(n *network.Network) float64 {
	km := 0.0
	for _, link := range n.Links {
		km += link.Km
	}
	return km
}

// followAdvice sets the options that the last line of a message suggests.
func followAdvice(t *testing.T, unfit error) (opt netfile.Options) {
	t.Helper()
	_, advice, _ := strings.Cut(unfit.Error(), "your own figures: ")
	fields := map[string]*float64{
		"Options.DefaultKm":     &opt.DefaultKm,
		"Options.KmPerUnit":     &opt.KmPerUnit,
		"Options.UniformDemand": &opt.UniformDemand,
	}
	for words := strings.Fields(advice); len(words) > 0; words = words[2:] {
		value, err := strconv.ParseFloat(words[1], 64)
		if err != nil {
			t.Fatal(err)
		}
		*fields[words[0]] = value
	}
	return opt
}

// The counts are those that the files' catalogue gives, less mirror entries and loops.
func TestPublicFiles(t *testing.T) {
	for _, c := range []struct {
		files                 string // that hold the same network
		nodes, links, demands int
		km                    float64 // if known from elsewhere
	}{
		{"sndlib-native/polska.txt sndlib-xml/polska.xml topohub-json/sndlib-polska.json", 12, 18, 66, 3385.3},
		{"sndlib-native/nobel-germany.txt sndlib-xml/nobel-germany.xml", 17, 26, 121, 3726.7},
		{"sndlib-native/germany50.txt sndlib-xml/germany50.xml topohub-json/sndlib-germany50.json", 50, 88, 662, 8860.2},
		{"sndlib-native/nobel-us.txt sndlib-xml/nobel-us.xml", 14, 21, 91, 0},
		{"sndlib-native/cost266.txt sndlib-xml/cost266.xml", 37, 57, 666, 0},
		{"sndlib-native/abilene.txt", 12, 15, 66, 0},
		{"sndlib-native/atlanta.txt", 15, 22, 105, 0},
		{"sndlib-native/pdh.txt", 11, 34, 24, 0},
		{"sndlib-native/janos-us.txt", 26, 42, 325, 0},
		{"sndlib-xml/geant.xml", 22, 36, 231, 0},
		{"zoo-graphml/Abilene.graphml zoo-gml/Abilene.gml", 11, 14, 0, 0},
		{"zoo-graphml/Interoute.graphml zoo-gml/Interoute.gml", 110, 156, 0, 0},
		{"zoo-graphml/Geant2012.graphml", 40, 61, 0, 0},
		{"zoo-graphml/DeutscheTelekom.graphml", 39, 62, 0, 0},
		{"zoo-graphml/Ai3.graphml", 10, 9, 0, 0},
		{"zoo-gml/Janetbackbone.gml", 29, 45, 0, 0},
		{"zoo-gml/Kdl.gml", 754, 899, 0, 0},
		{"topohub-json/gabriel-100-0.json", 100, 186, 0, 0},
		{"topohub-json/gabriel-500-0.json", 500, 982, 0, 0},
		{"topohub-json/topozoo-Surfnet.json", 50, 68, 0, 0},
		{"topohub-json/backbone-africa.json", 403, 536, 0, 0},
		{"net2plan/NSFNet_N14_E42_complete.n2p", 14, 21, 91, 0},
		{"net2plan/eon_N18_E66_withTraffic.n2p", 18, 33, 153, 0},
		{"net2plan/cost266_N37_E114_withTraffic.n2p", 37, 57, 666, 0},
		{"net2plan/example7nodes_ipOverWDM.n2p", 7, 8, 21, 0},
		{"gnpy/CORONET_CONUS_Topology.json", 75, 99, 0, 0},
		{"gnpy/CORONET_Global_Topology.json gnpy/CORONET_Global_Topology.xlsx", 100, 136, 0, 0},
		{"tables/nsfnet_chen.txt", 14, 22, 0, 0},
		{"tables/cost239.txt", 11, 26, 0, 0},
		{"tables/us_network.txt", 24, 43, 0, 0},
		{"tables/nsfnet.csv", 14, 22, 0, 0},
		{"tables/ipe.csv", 28, 35, 0, 0},
	} {
		for file := range strings.FieldsSeq(c.files) {
			t.Run(file, func(t *testing.T) {
				path := testcases.Public(t, file)
				reading, err := netfile.Inspect(path, netfile.Options{})
				if err != nil {
					t.Fatal(err)
				}
				n := reading.Network
				if len(n.Nodes) != c.nodes || len(n.Links) != c.links || len(n.Demands) != c.demands {
					t.Errorf("%d nodes, %d links, %d demands; want %v", len(n.Nodes), len(n.Links), len(n.Demands), c)
				}
				if c.km == 0 {
					c.km = totalKm(n)
				} else if math.Abs(totalKm(n)/c.km-1) > 0.0005 {
					t.Errorf("%v km, want %v", totalKm(n), c.km)
				}
				checkRoundTrip(t, reading)
				if reading.Unfit != nil {
					if _, _, err := netfile.Read(path, followAdvice(t, reading.Unfit)); err != nil {
						t.Errorf("the suggested flags are not enough: %v", err)
					}
				}
			})
		}
	}
}

func TestPublicTraffic(t *testing.T) {
	for _, c := range []struct {
		network, demands string
		unit             float64
		units            int
	}{
		{"sndlib-native/polska.txt", "", 100, 131},
		{"sndlib-native/nobel-germany.txt", "", 4, 199},
		{"sndlib-native/germany50.txt", "", 10, 732},
		{"topohub-json/sndlib-polska.json", "sndlib-xml/polska.xml", 100, 131},
		// The unit is above every entry, so each of the 91 pairs has one.
		{"tables/nsfnet_chen.txt", "tables/deeprmsa_nsfnet_traffic_matrix.csv", 1000, 91},
		{"net2plan/NSFNet_N14_E42_complete.n2p", "net2plan/NSFNet.n2p", 1000, 91},
	} {
		opt := netfile.Options{Unit: c.unit}
		if c.demands != "" {
			opt.Demands = testcases.Public(t, c.demands)
		}
		n, _, err := netfile.Read(testcases.Public(t, c.network), opt)
		if err != nil {
			t.Fatal(err)
		}
		if n.Units() != c.units {
			t.Errorf("%s has %d units, want %d", c.network, n.Units(), c.units)
		}
	}
}

// NSFNet's 182 routes are one-way, with unequal traffic, and not always on the same links both ways.
func TestNet2PlanAsBuilt(t *testing.T) {
	n, _, err := netfile.Read(testcases.Public(t, "net2plan/NSFNet_N14_E42_complete.n2p"), netfile.Options{AsBuilt: true})
	if err != nil {
		t.Fatal(err)
	}
	// Of the 91 pairs of nodes, 83 take the same links both ways; the other 8 make two services each.
	if len(n.Services) != 83+2*8 {
		t.Errorf("%d services", len(n.Services))
	}
	checkBuilt(t, n)
}

func checkBuilt(t *testing.T, n *network.Network) {
	t.Helper()
	p, err := plan.Built(n, plan.Reroute, 0)
	if err != nil {
		t.Fatal(err)
	}
	// Each service is unprotected, so the plan takes just what its routes do.
	want, got := 0, 0
	for d, service := range n.Services {
		want += n.Demands[d].Units * len(service.Route)
	}
	for _, channels := range p.Capacity {
		got += channels
	}
	if got != want {
		t.Errorf("the plan has %d channels, and the routes take %d", got, want)
	}
}

func TestPublicCircuits(t *testing.T) {
	for name, count := range map[string]int{"B4": 110, "IBM": 170} {
		path, table, hops := testcases.Circuits(t, name)
		n, _, err := netfile.Read(path, netfile.Options{Services: "-", Stdin: strings.NewReader(table), AsBuilt: true, Columns: []string{"km=metric"}})
		if err != nil {
			t.Fatal(err)
		}
		for _, service := range n.Services {
			hops -= len(service.Route)
		}
		if len(n.Services) != count || hops != 0 {
			t.Errorf("%s has %d services, want %d; %d hops are missing", name, len(n.Services), count, hops)
		}
		checkBuilt(t, n)
	}
}

func TestPublicRefusals(t *testing.T) {
	for file, want := range map[string]string{
		"gnpy/CORONET_Global_Topology.xls":          "save it as .xlsx",
		"net2plan/NSFNet.n2p":                       "traffic only",
		"tables/deeprmsa_nsfnet_traffic_matrix.csv": "traffic only",
	} {
		if _, err := netfile.Inspect(testcases.Public(t, file), netfile.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", file, err, want)
		}
	}
}
