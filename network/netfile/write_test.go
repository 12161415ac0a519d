package netfile_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"simnet/network"
	"simnet/network/netfile"
)

// checkRoundTrip demands that the written tables read back as the same network.
func checkRoundTrip(t *testing.T, reading *netfile.Reading) {
	t.Helper()
	folder := t.TempDir()
	if _, err := reading.WriteTables(folder); err != nil {
		t.Fatal(err)
	}
	again, err := netfile.Inspect(folder, netfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	undirected := cmp.Transformer("undirected", func(link network.Link) network.Link {
		link.From, link.To = min(link.From, link.To), max(link.From, link.To)
		return link
	})
	again.Network.Name = reading.Network.Name
	if diff := cmp.Diff(reading.Network, again.Network, undirected); diff != "" {
		t.Error(diff)
	}
}

const everyColumn = `id,from,to,km,fibres,wavelengths,cost,MTBF (years),mttr,duct
x,=A,"#B",100,2,40,1.5,250,90m,d
,"#B",C,80,,32,,,,d
,C,=A,70,3,,,,,
`

func TestRoundTrip(t *testing.T) {
	for _, file := range []string{everyColumn, graphML, gml, net2planLayers, net2planFirst, sndlibXML, "from,to\nA,B"} {
		reading, err := inspect(file, netfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		checkRoundTrip(t, reading)
	}
}

func TestOptionalColumns(t *testing.T) {
	demands := write(t, t.TempDir(), "d.csv", "from,to,units,weight\nC,=A,2,2.5")
	for wavelengths, capacities := range map[int][3]int{0: {80, 32, 0}, 10: {20, 10, 30}} {
		reading, err := inspect(everyColumn, netfile.Options{Demands: demands, Wavelengths: wavelengths})
		if err != nil {
			t.Fatal(err)
		}
		want := []network.Link{
			{ID: "x", From: 0, To: 1, Km: 100, Cost: 1.5, Capacity: capacities[0], MTBFHours: 250 * 8760, MTTRHours: 1.5},
			{ID: "#B-C", From: 1, To: 2, Km: 80, Capacity: capacities[1]},
			{ID: "C-=A", From: 2, To: 0, Km: 70, Capacity: capacities[2]},
		}
		if diff := cmp.Diff(want, reading.Network.Links); diff != "" {
			t.Error(diff)
		}
		if got := reading.Network.Demands[0].Weight; got != 2.5 {
			t.Errorf("weight %v, want 2.5", got)
		}
		checkRoundTrip(t, reading)
	}
}

func TestExamples(t *testing.T) {
	for name, links := range map[string]int{"europe": 23, "paper": 25} {
		n, err := netfile.Example(name)
		if err != nil {
			t.Fatal(err)
		}
		if err := n.Validate(); err != nil || len(n.Nodes) != 12 || len(n.Links) != links || n.Units() != 120 {
			t.Errorf("%s: %d nodes, %d links, %d units, %v", name, len(n.Nodes), len(n.Links), n.Units(), err)
		}
		if len(n.Bridges())+len(n.TwoLinkCuts()) > 0 {
			t.Errorf("%s is split by two cuts", name)
		}
		if name == "paper" && slices.ContainsFunc(n.Links, func(link network.Link) bool { return link.Km != 500 }) {
			t.Error("a link of the paper's network is not 500 km")
		}
		reading, err := netfile.InspectExample(name, netfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(n, reading.Network); diff != "" || len(reading.Notes)+len(reading.Warnings) > 0 {
			t.Error(diff, reading.Notes, reading.Warnings)
		}
	}
}
