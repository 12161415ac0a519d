package netfile_test

import (
	"fmt"
	"strings"
	"testing"

	"simnet/network/netfile"
)

// twoLayers is a triangle of fibre with two IP links between A and B: 51 and 52 direct, and 53 and 54 through C.
// Each has a lightpath of 100G, and 30G and 20G of traffic take the direct one.
const twoLayers = `<network version="6"><node id="1" name="A"/><node id="2" name="B"/><node id="3" name="C"/>
<layer id="4" name="WDM">
<link id="11" originNodeId="1" destinationNodeId="2" lengthInKm="9"/>
<link id="12" originNodeId="2" destinationNodeId="1" lengthInKm="9"/>
<link id="13" originNodeId="1" destinationNodeId="3" lengthInKm="9"/>
<link id="14" originNodeId="3" destinationNodeId="1" lengthInKm="9"/>
<link id="15" originNodeId="3" destinationNodeId="2" lengthInKm="9"/>
<link id="16" originNodeId="2" destinationNodeId="3" lengthInKm="9"/>
<demand id="21" ingressNodeId="1" egressNodeId="2"/><demand id="22" ingressNodeId="2" egressNodeId="1"/>
<demand id="23" ingressNodeId="1" egressNodeId="2"/><demand id="24" ingressNodeId="2" egressNodeId="1"/>
<sourceRouting>
<route id="33" demandId="23" carriedTraffic="100" currentPath="13 15"/>
<route id="34" demandId="24" carriedTraffic="100" currentPath="16 14"/>
<route id="31" demandId="21" carriedTraffic="100" currentPath="11"/>
<route id="32" demandId="22" carriedTraffic="100" currentPath="12"/></sourceRouting></layer>
<layer id="5" name="IP">
<link id="51" originNodeId="1" destinationNodeId="2"/><link id="52" originNodeId="2" destinationNodeId="1"/>
<link id="53" originNodeId="1" destinationNodeId="2"/><link id="54" originNodeId="2" destinationNodeId="1"/>
<demand id="61" ingressNodeId="1" egressNodeId="2" offeredTraffic="30"/>
<demand id="62" ingressNodeId="2" egressNodeId="1" offeredTraffic="20"/><sourceRouting>
<route id="71" demandId="61" carriedTraffic="30" currentPath="51"/>
<route id="72" demandId="62" carriedTraffic="20" currentPath="52"/><!--routes--></sourceRouting><!--IP--></layer>
<layerCouplingDemand lowerLayerDemandId="21" upperLayerLinkId="51"/>
<layerCouplingDemand lowerLayerDemandId="22" upperLayerLinkId="52"/>
<layerCouplingDemand lowerLayerDemandId="23" upperLayerLinkId="53"/>
<layerCouplingDemand lowerLayerDemandId="24" upperLayerLinkId="54"/><!--network--></network>`

func TestNet2PlanTwoLayers(t *testing.T) {
	const services, plain = " route-33[1 2] route-31[0]", "demand-61:A-B:30:reroute[1]"
	for _, c := range []struct {
		name        string
		edits       []string
		want, warns string
	}{
		{
			name: "asymmetric lightpath", edits: []string{`Path="12"`, `Path="16 14"`},
			want: plain + " route-33[1 2] route-32[2 1]", warns: "route-32 (without route-31)",
		},
		{
			name: "backup routes", want: "demand-61:A-B:30:dedicated[1][0]" + services,
			edits: []string{
				`"71"`, `"71" backupRoutes="73 75"`, `"72"`, `"72" backupRoutes="74"`, "<!--routes-->",
				`<route id="73" demandId="61" carriedTraffic="30" currentPath="53"/>
				<route id="74" demandId="62" carriedTraffic="0" currentPath="54"/>
				<route id="75" demandId="61" carriedTraffic="0" currentPath="53"/>`,
			},
			warns: "only the first backup route is read, of: demand-61",
		},
		{
			name: "no recovery", edits: []string{"offeredTraffic", `intendedRecoveryType="NONE" offeredTraffic`},
			want: "demand-61:A-B:30:none[1]" + services,
		},
		{
			name: "a service chain", want: plain + services,
			edits: []string{`Path="51"`, `Path="9 51"`, "<!--network-->", `<resource id="9"/>`},
		},
		{
			name: "a bundle", want: "demand-61:A-B:30:reroute[0]" + services,
			edits: []string{
				`Path="51"`, `Path="55"`, `Path="52"`, `Path="56"`,
				"<!--IP-->", `<link id="55"/><link id="56"/>
				<demand id="63" ingressNodeId="1" egressNodeId="2" offeredTraffic="200"/>`,
				"<!--network-->", `<sameLayerCouplingDemand layerDemandId="63" layerLinkId="55"/>`,
			},
			warns: "bundle links…not just one service are not read, of: demand-61, demand-62",
		},
		{
			name: "all that is not read", want: plain + services,
			edits: []string{
				"<!--IP-->", `<multicastDemand id="8"/><hopByHopRouting><forwardingRule/></hopByHopRouting>`,
				"<!--network-->", `<layer id="6" name="VPN"><demand id="7"/></layer><srg id="9" links="11 13 51"/>`,
			},
			warns: "multicast…forwarding rules…VPN…out of the risk groups: srg-9",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := write(t, t.TempDir(), "two.n2p", strings.NewReplacer(c.edits...).Replace(twoLayers))
			n, warnings, err := netfile.Read(path, netfile.Options{Clients: path, AsBuilt: true})
			if err != nil {
				t.Fatal(err)
			}
			got := clientOutline(n)
			for _, s := range n.Services {
				got += fmt.Sprint(" ", s.ID, s.Route)
			}
			if got != c.want {
				t.Errorf("read %q, want %q", got, c.want)
			}
			for phrase := range strings.SplitSeq(c.warns, "…") {
				if !strings.Contains(fmt.Sprint(warnings), phrase) {
					t.Errorf("the warnings lack %q: %s", phrase, warnings)
				}
			}
		})
	}
}

func TestTheUpperLayerIsOfferedOnlyWithoutClients(t *testing.T) {
	dir := t.TempDir()
	path, table := write(t, dir, "two.n2p", twoLayers), write(t, dir, "clients.csv", "from,to,rate\nA,B,10G\n")
	for clients, want := range map[string][2]bool{"": {true, true}, table: {true, false}, path: {false, false}} {
		reading, err := netfile.Inspect(path, netfile.Options{Clients: clients, AsBuilt: true, UnitGbps: 100})
		if err != nil {
			t.Fatal(err)
		}
		notes := fmt.Sprint(reading.Notes)
		got := [2]bool{strings.Contains(notes, "only the lowest"), strings.Contains(notes, "add Options.Clients")}
		if got != want {
			t.Errorf("with the clients %q, the notes are %s", clients, notes)
		}
	}
}

func TestALightpathHasTheRateOfItsFasterDirection(t *testing.T) {
	for _, back := range []string{"12", "16 14"} {
		for _, demand := range []string{"21", "22"} {
			carried := `demandId="` + demand + `" carriedTraffic=`
			edits := strings.NewReplacer(carried+`"100"`, carried+`"400"`, `Path="12"`, `Path="`+back+`"`)
			path := write(t, t.TempDir(), "two.n2p", edits.Replace(twoLayers))
			n, warnings, err := netfile.Read(path, netfile.Options{Clients: path, AsBuilt: true})
			if err != nil {
				t.Fatal(err)
			}
			if n.Clients.UnitGbps[1] != 400 || !strings.Contains(fmt.Sprint(warnings), "1 service carry different") {
				t.Errorf("400G for %s, back over %s: rates %v, warnings %s", demand, back, n.Clients.UnitGbps, warnings)
			}
		}
	}
}
