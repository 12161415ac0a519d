package netfile_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/text/flagnames"
	"simnet/network"
	"simnet/network/netfile"
)

// sitesOf writes each service's route as its sites, and whom it is diverse from.
func sitesOf(n *network.Network) string {
	var routes []string
	for d, service := range n.Services {
		var sites []string
		for _, v := range n.PathNodes(n.Demands[d].From, service.Route) {
			sites = append(sites, n.Nodes[v].Name)
		}
		text := strings.Join(sites, ">")
		for _, other := range service.DiverseFrom {
			text += " not " + n.Services[other].ID
		}
		routes = append(routes, text)
	}
	return strings.Join(routes, "; ")
}

// checkRoutes demands the routes, and a warning or refusal that has the phrases, or else none.
func checkRoutes(t *testing.T, reading *netfile.Reading, err error, want, says string) {
	t.Helper()
	got, said := "", fmt.Sprint(err)
	if err == nil {
		got, said = sitesOf(reading.Network), strings.Join(reading.Warnings, "\n")
	}
	said = flagnames.In(said)
	lacks := func(phrase string) bool { return !strings.Contains(said, phrase) }
	if got != want || says == "" && said != "" || slices.ContainsFunc(strings.Split(says, "…"), lacks) {
		t.Errorf("read %q, want %q and %q; messages: %s", got, want, says, said)
	}
}

const townLinks = `id,from,to,km
S1,Ash,Birch,10
S2,Birch,Cedar,10
S3,Cedar,Old Oak,10
S4,Old Oak,Ash,10
S5,Ash,Cedar,25
S6,Birch,Old Oak,25`

func TestRoutesAsInventoriesWriteThem(t *testing.T) {
	const long = "Ash>Birch>Cedar>Old Oak"
	for _, c := range []struct{ route, want, says string }{
		{"Ash to Old Oak via Birch, Cedar", long, ""},
		{"Ash - Old Oak (via Birch and Cedar)", long, ""},
		{"From Ash via Birch via Cedar to Old Oak", long, ""},
		{"via Birch/Cedar", long, ""},
		{"Via: Cedar, Birch", "Ash>Cedar>Birch>Old Oak", ""},
		{"Old Oak to Ash via Cedar & Birch", long, ""},
		{"Old Oak <- Cedar <- Birch <- Ash", long, ""},
		{"Ash>Birch; Birch>Cedar; Cedar>Old Oak", long, ""},
		{"Ash-Birch / Birch-Cedar / Cedar-Old Oak", long, ""},
		{"Ash - Birch > Cedar, Old Oak", long, ""},
		{"Ash (1/2/3) > Birch (1/1/1) > Birch (1/4/1) > Cedar [port 7] > Old Oak", long, ""},
		{"Ash:1/2/3 -> Birch:4 -> Cedar/P2 -> Old Oak ge-0/0/1", long, ""},
		{"Ash(1/1)-Birch(1/2)-Cedar(2/1)-Old Oak(2/2)", long, ""},
		{"Ash -(S1)- Birch -(S2)- Cedar -(S3)- Old Oak", long, ""},
		{"Ash>Birch (S1), Birch>Cedar (S2), Cedar>Old Oak (S3)", long, ""},
		{"S3 + S2 + S1", long, ""},
		{"Ash > Old Oak (S1, S2, S3)", long, ""},
		{"S1 (Ash-Birch); S2 (Birch-Cedar); S3 (Cedar-Old Oak)", long, ""},
		{"Ash (Birch) Cedar ➜ Old-Oak.", long, ""},
		{"1. Ash ROADM,\n2. Birch ROADM,\n3. Cedar ROADM,\n4. Old Oak ROADM", long, ""},
		{"Working: Ash to Birch, then Cedar, and Old Oak", long, ""},
		{"Ash > Old Oak (over Birch)", "", "--value 'route:Ash > Old Oak (over Birch)="},
		{"Ash > > Old Oak", "", "no site and no link"},
		{"direct", "Ash>Old Oak", ""},
		{"Ash>Birch (express)>Cedar>Old Oak (since 2021)", long, "notes in brackets…--value 'route:"},
		{"S1 (10 km), S2 (10 km), S3 (10 km)", long, "notes in brackets"},
		{"Birch, Cedar", long, "neither end…--value 'route:Birch, Cedar=" + long + "'"},
		{"Ash>Old Oak (protect Ash>Birch>Old Oak)", "", "no site and no link"},
		{"Ash>Old Oak / Ash>Birch>Old Oak", "", "passes Ash twice"},
		{"Ash>Old Oak not via Birch", "", "no site and no link"},
		{"Ash>Birch 2>Old Oak", "", `"Birch 2"`},
		{"Ash>Birch (S5)>Old Oak", "", "does not join up"},
		{"Ash>Birch>Cedar", "", "but the service ends at…shortest way is " + long + "…--value 'route:Ash>Birch>Cedar=CHOOSE'"},
	} {
		t.Run(c.route, func(t *testing.T) {
			reading, err := readServices(t, townLinks, "from,to,route\nAsh,Old Oak,\""+c.route+"\"", netfile.Options{})
			checkRoutes(t, reading, err, c.want, c.says)
		})
	}
}

func TestAMissingRouteIsOfferedAnUnreadColumn(t *testing.T) {
	reading, err := readServices(t, townLinks, "from,to,Transit\nAsh,Old Oak,Birch", netfile.Options{AsBuilt: true})
	checkRoutes(t, reading, err, "", "no route…--column route=Transit")
}

func TestRoutesSkipJunctionsAndHuts(t *testing.T) {
	const (
		huts  = "from,to,km\nA,ILA1,1\nILA1,ILA2,1\nILA2,B,1\nB,C,1\nC,A,1"
		twins = "from,to,km\nA,ILA1,1\nILA1,B,1\nA,ILA2,2\nILA2,B,2"
		rival = "from,to,km\nA,B,1\nA,ILA1,1\nILA1,B,1"
		ring  = "from,to,km\nA,Moor,1\nMoor,B,1\nB,C,1\nC,A,1"
	)
	typed := workbook(t, "Links", "from,to,km\nA,7,1\n7,B,1\n7,C,1", "Nodes", "name,lon,lat,type\nA,,,PoP\nB,,,PoP\nC,,,PoP\n7,,,Manhole")
	for _, c := range []struct{ name, links, services, want, says string }{
		{"huts", huts, "route\nA>B>C", "A>ILA1>ILA2>B>C", ""},
		{"some of the huts", huts, "route\nB>ILA1>A", "B>ILA2>ILA1>A", ""},
		{"via, from the far end", huts + "\nC,D,1\nD,A,1", "from,to,via\nA,D,C;B", "A>ILA1>ILA2>B>C>D", ""},
		{"span ids that are not the links' ids", "Span ref,from,to,km\nSP-1,A,B,1\nSP-2,B,C,1", "route\nSP-1 + SP-2", "", "--column 'links.id=Span ref'"},
		{"by type", typed, "route\nA>C", "A>7>C", ""},
		{"two ways", twins, "route\nA>B", "", "A>ILA1>B (2 km) or A>ILA2>B (4 km)…--value 'route:A>B=CHOOSE'"},
		{"two ways, of which one would loop", "from,to,km\nA,MH1,1\nMH1,B,1\nB,MH2,1\nMH1,MH2,1\nMH2,C,1", "route\nA>B>C", "A>MH1>B>MH2>C", ""},
		{"a link or the huts", rival, "route\nA>B", "A>B", "A>ILA1>B (line 2)…--value 'route:A>B=A>[A-B]>B'"},
		{"a link, where huts are named", rival, "route,backup\nA>B,A>ILA1>B", "A>B", ""},
		{"a hut with a plain name", ring, "from,to,route\nA,B,A>B\nB,C,B>C", "A>Moor>B; B>C", "amplifier huts…A>Moor>B (line 2)"},
		{"a ring of plain names", ring, "from,to,route\nA,B,A>B", "", "A>Moor>B (2 km)…A>C>B (2 km)"},
		{"sites that end services", ring, "from,to,route\nA,B,A>B\nMoor,C,Moor>A>C", "", "no link joins A and B"},
	} {
		t.Run(c.name, func(t *testing.T) {
			reading, err := readServices(t, c.links, c.services, netfile.Options{})
			checkRoutes(t, reading, err, c.want, c.says)
			said := fmt.Sprint(err)
			if err == nil {
				said = fmt.Sprint(reading.Warnings)
			}
			if offer := regexp.MustCompile(`Options.Values '([^']*)'`).FindStringSubmatch(said); offer != nil {
				if way := regexp.MustCompile(`shortest way is ([^)]*)`).FindStringSubmatch(said); way != nil {
					offer[1] = strings.Replace(offer[1], "CHOOSE", way[1], 1)
				}
				reading, err = readServices(t, c.links, c.services, netfile.Options{Values: offer[1:]})
				if err != nil || len(reading.Warnings) > 0 {
					t.Errorf("%s does not settle it: %v %v", offer[0], err, reading)
				}
			}
		})
	}
	folder := "route-of-sites-across-map-junction/"
	reading, err := netfile.Inspect(faultFile(folder+"map.geojson"), netfile.Options{Services: faultFile(folder + "circuits.csv"), AsBuilt: true})
	checkRoutes(t, reading, err, "Ash>junction-1>Birch", "")
}

// One gap has many ways, and all but one pass a place that the rest of the route needs.
func TestWaysThatTheRestOfTheRouteRulesOutAreNoDoubt(t *testing.T) {
	const small = "from,to,km\nA,MH3,1\nB,MH1,1\nB,MH3,1\nC,MH1,1\nC,MH2,1\nC,MH4,1\nMH1,MH3,1\nMH2,MH3,1\nMH2,MH4,1\nMH3,MH4,1"
	// Thousands of ways from B to C go through MH1 and a mesh, and all are shorter than that through MH9.
	large := "from,to,km\nA,MH1,1\nMH1,B,1\nB,MH9,50\nMH9,C,50\nMH1,MH2,1\nMH8,C,1"
	for u := 2; u <= 8; u++ {
		for v := u + 1; v <= 8; v++ {
			large += fmt.Sprintf("\nMH%d,MH%d,1", u, v)
		}
	}
	for _, c := range []struct{ name, links, route, want, says string }{
		{"eight ways", small, "A>B>C", "A>MH3>B>MH1>C", ""},
		{"eight ways, from the far end", small, "C>B>A", "C>MH1>B>MH3>A", ""},
		{"a mesh after the place", large, "A>B>C", "A>MH1>B>MH9>C", ""},
		{"a mesh before the place", large, "C>B>A", "C>MH9>B>MH1>A", ""},
		{"a named place", large, "C>B>MH1>A", "C>MH9>B>MH1>A", ""},
		{"a named link", large, "C>B>[MH1-B]>A", "C>MH9>B>MH1>A", ""},
		{"a second way that is also long", large + "\nB,MH10,60\nMH10,C,60", "C>B>A", "", "C>MH9>B>MH1>A (102 km) or C>MH10>B>MH1>A (122 km);"},
		{"every way loops", strings.Replace(large, "\nMH9,C,50", "", 1), "A>B>C", "", "passes MH1 twice; remove the loop"},
	} {
		t.Run(c.name, func(t *testing.T) {
			reading, err := readServices(t, c.links, "route\n"+c.route, netfile.Options{})
			checkRoutes(t, reading, err, c.want, c.says)
		})
	}
}

// The oracle lists every path from A to C that passes B and otherwise only manholes.
func TestAGapIsFilledOnlyWhereOneWayFits(t *testing.T) {
	testcases.Property(t, func(rt *rapid.T) {
		nodes := []string{"A", "B", "C", "MH1", "MH2", "MH3", "MH4", "MH5"}
		links, next := "from,to,km\nA,far,1\nB,far,1\nC,far,1\n", map[string][]string{}
		for i, u := range nodes {
			for _, v := range nodes[max(i+1, 3):] {
				if rapid.IntRange(0, 2).Draw(rt, u+v) == 0 {
					links, next[u], next[v] = links+u+","+v+",1\n", append(next[u], v), append(next[v], u)
				}
			}
		}
		var ways []string
		var walk func(path []string)
		walk = func(path []string) {
			for _, v := range next[path[len(path)-1]] {
				if v == "C" && slices.Contains(path, "B") {
					ways = append(ways, strings.Join(path, ">")+">C")
				} else if v != "C" && !slices.Contains(path, v) {
					walk(append(slices.Clone(path), v))
				}
			}
		}
		walk([]string{"A"})
		reading, err := readServices(t, links, "route\nA>B>C", netfile.Options{})
		if err == nil && !slices.Equal(ways, []string{sitesOf(reading.Network)}) || err != nil && len(ways) == 1 {
			rt.Fatalf("the ways are %v, but got %v in\n%s", ways, err, links)
		}
	})
}

func TestGNPyRequestsKeepRoutesAndDisjointness(t *testing.T) {
	const strict, disjoint = "gnpy-request-strict-route-dropped/", "gnpy-disjoint-requests-dropped/"
	for _, c := range [][3]string{
		{strict + "network.json", strict + "requests.json", "Ash>Cedar; Ash>Birch>Cedar"},
		{disjoint + "links.csv", disjoint + "requests.json", "Ash; Ash not 1"},
	} {
		for _, opt := range []netfile.Options{{Demands: faultFile(c[1]), UnitGbps: 100}, {Services: faultFile(c[1]), UnitGbps: 100}} {
			reading, err := netfile.Inspect(faultFile(c[0]), opt)
			checkRoutes(t, reading, err, c[2], "")
		}
	}
	for _, c := range []struct{ usage, hop, want, says string }{
		{"include", "roadm Birch", "Ash>Birch>Cedar", ""},
		{"include", "fibre Birch-Cedar", "Ash>Birch>Cedar", ""},
		{"include", "roadm Elm", "", `"roadm Elm"`},
		{"exclude", "roadm Birch", "Ash", "not avoided"},
	} {
		requests := fmt.Sprintf(`{"path-request": [{"request-id": 1, "source": "trx Ash", "destination": "trx Cedar",
			"explicit-route-objects": {"route-object-include-exclude": [{"explicit-route-usage": "route-%s-ero",
			"num-unnum-hop": {"node-id": %q, "hop-type": "STRICT"}}]}}]}`, c.usage, c.hop)
		reading, err := netfile.Inspect(faultFile(strict+"network.json"), netfile.Options{Demands: write(t, t.TempDir(), "r", requests)})
		checkRoutes(t, reading, err, c.want, c.says)
	}
	book := workbook(t,
		"Nodes", "City,Latitude,Longitude,Type\nA,,,ROADM\nB,,,ROADM\nC,,,ROADM\nD,,,ROADM\nMoor,,,ILA",
		"Links", "Node A,Node Z,Distance (km),Fiber type\nA,B,10\nB,C,10\nC,Moor,10\nMoor,D,10\nD,A,10\nA,C,50",
		"Service", "route id,Source,Destination,TRX type,Mode,System: spacing,routing: disjoint from,routing: path,routing: is loose?,path bandwidth\n"+
			"0,A,C,Voyager,,50,,roadm A | roadm C,no,200\n1,A,C,Voyager,,50,0 | 2,Moor,no,100\n2,A,C,Voyager,,50,,A | C,yes,")
	path := write(t, t.TempDir(), "net.xlsx", book)
	for _, opt := range []netfile.Options{{UnitGbps: 100}, {UnitGbps: 100, Services: path}} {
		reading, err := netfile.Inspect(path, opt)
		checkRoutes(t, reading, err, "A>C; A>D>C not 0 not 2; A>B>C", "shortest is taken")
		if err == nil && !strings.HasSuffix(outline(reading.Network), "| 0:2 1:1 2:1") {
			t.Errorf("the traffic is %s", outline(reading.Network))
		}
	}
}
