package netfile_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/text/flagnames"
	"simnet/network"
	"simnet/network/netfile"
	"simnet/plan"
)

const (
	clientFibres  = "from,to,km\nA,B,100\nB,C,100\nC,A,900\nC,D,100\n"
	clientWaves   = "id,units,route\nab1,1,A>B\nab2,2,A>C>B\nbc,1,B>C\n"
	numberedWaves = "id,units,route\n1,1,A>B\n2,1,B>C\n3,1,A>C>B\n"
	clientModes   = "name,rate,width,reach\nfar,100G,50 GHz,2000\nnear,400G,50 GHz,150\n"
)

// clientOutline writes clients as "x:A-C:10:dedicated[0 2][1]", and then the services if they were made for them.
func clientOutline(n *network.Network) string {
	var words []string
	for _, c := range n.Clients.List {
		ends := n.Nodes[c.From].Name + "-" + n.Nodes[c.To].Name
		words = append(words, fmt.Sprintf("%s:%s:%g:%s%v%v", c.ID, ends, c.Gbps, c.Protection, c.Route, c.Backup))
	}
	for _, s := range n.Services {
		if n.Clients.Packed {
			words = append(words, fmt.Sprintf("| %s:%s:%g:%d%v", s.ID, s.Protection, s.SLA, s.Priority, s.DiverseFrom))
		}
	}
	return strings.ReplaceAll(strings.Join(words, " "), "[]", "")
}

func TestClients(t *testing.T) {
	type options = netfile.Options
	unit := options{UnitGbps: 100}
	for _, c := range []struct {
		name, services, modes, clients string
		opt                            options
		want, says                     string
	}{
		{
			name: "rates, classes and routes", services: clientWaves, opt: unit,
			clients: "id,from,to,rate,protection,route,backup\nw,,,10GE,1+1,ab1,ab2\nx,C,A,STM-16,,ab2>bc,\n" +
				"y,,,500 Mbit/s,IP/MPLS,C>B,\nz,A,B,200G,FRR,,\n",
			want: "w:A-B:10:dedicated[0][1] x:C-A:2.5:[2 1] y:C-B:0.5:reroute[2] z:A-B:200:reroute",
		},
		{
			name: "other headers", services: clientWaves, opt: unit,
			clients: "Client;Service;Speed (Mbit/s)\nx;ab1;500\ny;bc;2000\n", want: "x:A-B:0.5:[0] y:B-C:2:[2]",
		},
		{
			name: "every fault at once", services: clientWaves, opt: unit,
			clients: "id,from,to,rate,protection,route\na,A,B,10,,\nb,A,B,1G,,A>B\nc,A,D,1G,,\nd,A,C,101G,,\n" +
				"e,A,B,1G,shared,\nf,A,B,60G,,ab1\ng,A,B,60G,,ab1\nh,A,B,1G,,ab-3\ni,A,B,,,\nj,A,C,1G,,A>C\n",
			says: `9 of 10 clients…line 2, a: the rate "10" has no unit…parallel services ab1, ab2 join A and B…` +
				"c: no chain of services joins…d: no chain of services between its ends can hold 101G…" +
				"e: a client cannot have the protection shared…g: with the rows above, it overfills service ab1 " +
				`(120G taken, of which it has 100G)…"ab-3", which is no site and no service…line 10, i…` +
				"no service joins A and C",
		},
		{
			name: "edits", services: clientWaves,
			clients: "id,from,to,size,owner\nx,A,B,big,us\ny,A,B,1G,them\nz,A,Q,1G,us\n",
			opt: options{
				UnitGbps: 100, Columns: []string{"clients.rate=size"}, Where: []string{"clients.owner=us"},
				Values: []string{"clients.rate:big=40G"}, SkipBadRows: true,
			},
			want: "x:A-B:40:", says: "line 4",
		},
		{
			name: "plain counts stay counts", services: "id,capacity,route\ns,3,A>B\n", opt: unit,
			clients: "from,to,rate\nA,B,300G\n", want: "A-B:A-B:300:", says: "read as channels of 100G",
		},
		{
			name: "numbers that are services' ids by chance", services: numberedWaves, opt: unit,
			clients: "id,from,to,rate,priority,count,vlan,protection\n1,A,C,1G,2,2,1,1+1\n2,A,B,1G,1,1,2,1:1\n",
			want:    "1:A-C:2:dedicated 2:A-B:1:dedicated",
		},
		{
			name: "a number is no backup", services: numberedWaves, opt: unit,
			clients: "id,rate,route,priority\nx,1G,3,1\n", want: "x:A-B:1:[2]",
		},
		{
			name: "numbered services by their header", services: numberedWaves, opt: unit,
			clients: "id,rate,wave\nx,1G,3\n", want: "x:A-B:1:[2]",
		},
		{
			name: "named as their services", services: clientWaves, opt: unit,
			clients: "id,from,to,rate,diverse_from\nab1,A,B,1G,ab2\nab2,A,B,1G,ab1\n", want: "ab1:A-B:1: ab2:A-B:1:",
		},
		{
			name: "a service id is the client's own", services: numberedWaves, opt: unit,
			clients: "Service ID,from,to,rate\n1,A,C,1G\n2,A,B,1G\n", want: "1:A-C:1: 2:A-B:1:",
		},
		{
			name: "also where it fits as a route", services: clientWaves, opt: unit,
			clients: "Service,from,to,rate\nab2,A,B,1G\nbc,B,C,1G\n", want: "ab2:A-B:1: bc:B-C:1:",
			says: "own ids…--column clients.route=Service",
		},
		{
			name: "also beside a wave", services: numberedWaves, opt: unit,
			clients: "Service ID,Wave,rate\n1,3,1G\n2,3,1G\n", want: "1:A-B:1:[2] 2:A-B:1:[2]",
		},
		{
			name: "also if packed", opt: unit, clients: "Service name,from,to,rate\nA-B-C,A,C,1G\n",
			want: "A-B-C:A-C:1:[0] | wave-A-C::0:0",
		},
		{
			name: "a service id beside the client's", services: clientWaves, opt: unit,
			clients: "Client ID,Service ID,from,to,rate\nx,ab2,A,B,1G\n", want: "x:A-B:1:[1]",
		},
		{
			name: "a service id that repeats", services: numberedWaves, opt: unit,
			clients: "Service ID,from,to,rate\n3,A,B,1G\n3,A,B,1G\n", want: "A-B:A-B:1:[2] A-B.2:A-B:1:[2]",
		},
		{
			name: "other numbers of a service", services: numberedWaves, opt: unit,
			clients: "id,Service tier,Order no,Wave count,from,to,rate\nx,3,3,3,A,B,1G\n", want: "x:A-B:1:",
		},
		{
			name: "multiples", services: clientWaves, opt: unit,
			clients: "id,from,to,rate,count\nw,A,B,2xGE,3\nx,A,B,4x10GE,\ny,A,B,2 x 10G,\nz,A,B,63 × E1,\n",
			want:    "w:A-B:6: x:A-B:40: y:A-B:20: z:A-B:0.129024:",
		},
		{
			name: "faulty multiples", services: clientWaves, opt: unit,
			clients: "id,from,to,rate\nx,A,B,0xGE\ny,A,B,10GE x 4\nz,A,B,1.5xGE\n", says: "3 of 3…2xGE",
		},
		{
			name: "lines that look like a power of ten", services: clientWaves, opt: unit,
			clients: "id,from,to,rate (Mbit/s)\nx,A,B,16E1\ny,A,B,1e3\nz,A,B,4e1\nw,A,B,2x4E1\n",
			says:    "3 of 4…4xE1",
		},
		{
			name: "small lines", services: clientWaves, opt: unit,
			clients: "id,from,to,rate,count\nx,A,B,E1,\ny,A,B,GE,3\nz,A,B,FE,\n",
			want:    "x:A-B:0.002048: y:A-B:3: z:A-B:0.1:",
		},
		{
			name: "units beside a rate", services: clientWaves, opt: unit,
			clients: "id,from,to,rate,units\nx,A,B,10G,3\n", want: "x:A-B:10:", says: "--column clients.count=units",
		},
		{
			name: "remedies leave the services alone", services: clientWaves, opt: unit,
			clients: "id,rate,protection,route,backup\nx,1G,IP,ab1,ab2\ny,1G,shared,ab1,\nz,fast,,ab1,\n",
			says:    "--column clients.protection=none…such as 10G…--value clients.protection:shared=",
		},
		{
			name: "an unknown service", services: clientWaves, opt: unit, clients: "rate,route\n1G,metro\n",
			says: "or the services that are read (ab1, ab2, bc)",
		},
		{
			name: "a rate that is rounded up", services: "id,rate,route\ns,150G,A>B\n", opt: unit,
			clients: "from,to,rate\nA,B,1G\n", want: "A-B:A-B:1:", says: "clients may fill all of it",
		},
		{name: "no unit", services: clientWaves, clients: "from,to,rate\nA,B,1G\n", says: "--unit 100G"},
		{name: "no rate", services: clientWaves, opt: unit, clients: "from,to,units\nA,B,1\n", says: "clients.rate="},
		{
			name: "small waves", services: "id,rate,route\ns,10G,A>B\n", opt: unit, clients: "from,to,rate\nA,B,1G\n",
			want: "A-B:A-B:1:", says: "clients may fill all of it",
		},
		{
			name: "packed better than by first fit", opt: unit,
			clients: "id,from,to,rate\na,A,B,50G\nb,B,A,40G\nc,A,B,30G\nd,A,B,30G\ne,A,B,30G\nf,A,B,20G\n",
			want: "a:A-B:50:[0] b:B-A:40:[1] c:A-B:30:[0] d:A-B:30:[1] e:A-B:30:[1] f:A-B:20:[0] " +
				"| wave-A-B::0:0 | wave-A-B.2::0:0",
			says: "6 clients into 2 lightpaths, the fewest",
		},
		{
			name: "packed by class and apart", opt: unit,
			clients: "id,from,to,rate,protection,sla,priority,diverse_from\na,A,B,1G,none,99%,1,\n" +
				"b,A,B,1G,none,,,a\nc,A,B,1G,none,99.5%,2,\nd,A,B,1G,shared,,,\n",
			want: "a:A-B:1:none[0] b:A-B:1:none[1] c:A-B:1:none[0] d:A-B:1:shared[2] " +
				"| wave-A-B:none:0.995:1 | wave-A-B.2:none:0:0[0] | wave-A-B.3:shared:0:0",
		},
		{
			name: "packed by the mode that reaches", modes: clientModes,
			clients: "id,from,to,rate\na,A,B,100G\nb,A,B,100G\nc,A,C,100G\nd,A,C,100G\n",
			want: "a:A-B:100:[0] b:A-B:100:[0] c:A-C:100:[1] d:A-C:100:[2] " +
				"| wave-A-B::0:0 | wave-A-C::0:0 | wave-A-C.2::0:0",
		},
		{name: "too large to pack", opt: unit, clients: "from,to,rate\nA,B,400G\n", says: "than a lightpath's 100G"},
		{name: "routes on nothing", opt: unit, clients: "rate,route\n1G,A>B\n", says: "line 2…--services FILE"},
		{
			name: "plain demands", opt: options{UniformDemand: 1}, clients: "from,to,rate\nA,B,1G\n",
			says: "give the clients alone",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			folder := t.TempDir()
			c.opt.Clients = write(t, folder, "clients.csv", c.clients)
			if c.services != "" {
				c.opt.Services = write(t, folder, "waves.csv", c.services)
			}
			if c.modes != "" {
				c.opt.Modes = write(t, folder, "modes.csv", c.modes)
			}
			reading, err := inspect(clientFibres, c.opt)
			got, said := "", fmt.Sprint(err)
			if err == nil {
				said = fmt.Sprint(reading.Notes, reading.Warnings, reading.Unfit)
			}
			if err == nil && reading.Unfit == nil {
				got = clientOutline(reading.Network)
			}
			if got != c.want {
				t.Errorf("read %q, want %q; messages: %s", got, c.want, said)
			}
			for phrase := range strings.SplitSeq(c.says, "…") {
				if !strings.Contains(flagnames.In(said), phrase) {
					t.Errorf("the messages lack %q: %s", phrase, said)
				}
			}
		})
	}
}

func TestSmallCircuitsPointToClients(t *testing.T) {
	tell(t, []story{{
		name: "demands", file: "from,to,km\nA,B,1\n", demands: "from,to,rate\nA,B,10G\n",
		opt: netfile.Options{UnitGbps: 100}, want: "A-B:1 | A-B:1", says: "whole channel of 100G…--clients FILE",
	}})
}

const (
	loneClient = "id,from,to,rate,protection\nx,A,B,10G,none\n"
	lonePacked = "x:A-B:10:none[0] | wave-A-B:none:0:0"
)

func TestClientsInAWorkbook(t *testing.T) {
	const routed = "id,from,to,rate,route\nx,A,B,10G,ab2\n"
	for _, c := range []struct {
		want   string
		sheets []string
	}{
		{"x:A-B:10:[1]", []string{"Services", clientWaves, "Clients", routed}},
		{"x:A-B:10:[1]", []string{"Client circuits", routed, "Waves", clientWaves}},
		{"x:A-B:10:[0]", []string{"Lines", routed, "Waves", "id,rate,route\nab2,100G,A>B\n"}},
		{lonePacked, []string{"Clients", loneClient}},
		{lonePacked, []string{"Services", loneClient}},
	} {
		path := write(t, t.TempDir(), "all.xlsx", workbook(t, append(c.sheets, "Links", clientFibres)...))
		n, warnings, err := netfile.Read(path, netfile.Options{Clients: path, UnitGbps: 100})
		if err != nil || warnings != nil || clientOutline(n) != c.want {
			t.Errorf("%q: %v %v %v", c.sheets, n, warnings, err)
		}
	}
}

func TestAFoldersServicesAsClients(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "links.csv", clientFibres)
	opt := netfile.Options{Clients: write(t, folder, "services.csv", loneClient), UnitGbps: 100}
	n, warnings, err := netfile.Read(folder, opt)
	if err != nil || warnings != nil || clientOutline(n) != lonePacked {
		t.Fatal(n, warnings, err)
	}
}

func TestClientsAreWrittenBack(t *testing.T) {
	read := func(folder string) *netfile.Reading {
		reading, err := netfile.Inspect(folder,
			netfile.Options{Clients: filepath.Join(folder, "clients.csv"), UnitGbps: 100})
		if err != nil || reading.Unfit != nil || reading.Network.Units() != 88 {
			t.Fatal(reading, err)
		}
		return reading
	}
	first, folder := read(filepath.Join(testcases.Root(), "testdata", "operator")), t.TempDir()
	if _, err := first.WriteTables(folder); err != nil {
		t.Fatal(err)
	}
	if again := read(folder).Network.Clients; !reflect.DeepEqual(again, first.Network.Clients) {
		t.Errorf("read back %v, want %v", again, first.Network.Clients)
	}
}

// The second direction of the upper route takes the lightpath that is joined into its opposite.
func TestNet2PlanUpperRoutes(t *testing.T) {
	path := write(t, t.TempDir(), "two.n2p", `<network version="5"><node id="1" name="A"/><node id="2" name="B"/>
<layer id="3" name="WDM">
<link id="4" originNodeId="1" destinationNodeId="2" lengthInKm="9"/>
<link id="5" originNodeId="2" destinationNodeId="1" lengthInKm="9"/>
<demand id="6" ingressNodeId="1" egressNodeId="2" offeredTraffic="40"/>
<demand id="7" ingressNodeId="2" egressNodeId="1" offeredTraffic="40"/></layer>
<layer id="8" name="IP" demandTrafficUnitsName="Mbps">
<link id="9" originNodeId="1" destinationNodeId="2"/><link id="10" originNodeId="2" destinationNodeId="1"/>
<demand id="11" ingressNodeId="1" egressNodeId="2" offeredTraffic="3000"/>
<demand id="12" ingressNodeId="2" egressNodeId="1" offeredTraffic="5000"/><sourceRouting>
<route id="13" demandId="11" currentCarriedTrafficIfNotFailing="3000" currentPath="9"/>
<route id="14" demandId="12" currentCarriedTrafficIfNotFailing="5000" currentPath="10"/></sourceRouting></layer>
<layerCouplingDemand lowerLayerDemandId="6" upperLayerLinkId="9"/>
<layerCouplingDemand lowerLayerDemandId="7" upperLayerLinkId="10"/></network>`)
	n, _, err := netfile.Read(path, netfile.Options{Clients: path})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(clientOutline(n), n.Clients.UnitGbps, n.Units())
	if want := "demand-11:A-B:5:reroute[0][40] 1"; got != want {
		t.Errorf("read %q, want %q", got, want)
	}
}

func TestPublicTwoLayers(t *testing.T) {
	path := testcases.Public(t, "net2plan/example7nodes_ipOverWDM.n2p")
	n, _, err := netfile.Read(path, netfile.Options{Clients: path, AsBuilt: true})
	if err != nil {
		t.Fatal(err)
	}
	total := 0.0
	for _, client := range n.Clients.List {
		total += client.Gbps
	}
	// The file has 130 one-way IP links, each needed by its demand, and 10,000 Gbit/s of one-way traffic.
	if got := fmt.Sprintf("%d %d %.0f", len(n.Services), len(n.Clients.List), total); got != "65 65 5000" {
		t.Errorf("got services, clients and Gbit/s %s", got)
	}
	if _, err := plan.Built(n, plan.Reroute, 0); err != nil {
		t.Error(err)
	}
}
