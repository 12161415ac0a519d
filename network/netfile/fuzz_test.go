package netfile_test

import (
	"strings"
	"testing"

	"simnet/network/netfile"
)

var fuzzSeeds = []string{
	ringTable, everyColumn, sndlibNative, sndlibXML, graphML, gml, nodeLink, gnpy, gnpyRequests,
	net2planLayers, net2planPerLayerIDs, net2planFirst,
	"3\n3\n1 2 5\n2 3 1.234\n3 1 7", "t\n;A;B;Total\nA;0;1,5;1\nB;2;-;2\nTotal;2;1;3", "0 1 2\n1 0 3\n2 3 0",
	"A,B,C\n0,1,2\n1,0,3\n2,3,0", "from,to,units,weight\n,,-\nA,B,1,2\nTotal,,1",
}

// FuzzNetwork demands an error, or a network that its own suggestions can make valid.
func FuzzNetwork(f *testing.F) {
	for _, seed := range fuzzSeeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if _, err := inspect(file, netfile.Options{}); err != nil && !strings.HasPrefix(err.Error(), "standard input") {
			t.Errorf("the error does not name the file: %v", err)
		}
		reading, err := inspect(file, netfile.Options{DefaultKm: 100, UniformDemand: 1})
		if err == nil && reading.Unfit != nil {
			t.Errorf("unfit in spite of the flags: %v", reading.Unfit)
		}
	})
}

// FuzzTraffic demands an error, or valid demands.
func FuzzTraffic(f *testing.F) {
	for _, seed := range fuzzSeeds {
		f.Add(seed)
	}
	path := write(f, f.TempDir(), "network.gml", `graph [ node [ id 1 label "A" ] node [ id 2 label "B" ] node [ id 3 label "C" ]
edge [ source 1 target 2 km 5 ] edge [ source 2 target 3 km 5 ] ]`)
	f.Fuzz(func(t *testing.T, file string) {
		reading, err := netfile.Inspect(path, netfile.Options{Demands: "-", Stdin: strings.NewReader(file)})
		if err == nil && reading.Unfit != nil && !strings.Contains(reading.Unfit.Error(), "--unit") {
			t.Errorf("unfit: %v", reading.Unfit)
		}
	})
}

// FuzzFolder covers the tables that refer to one another.
func FuzzFolder(f *testing.F) {
	f.Add(everyColumn, "id,name,lat,lon\n1,=A,1.5,2W\n2,\"#B\",(3),4\n3,C,,", "group,link,node,mtbf,mttr\nd,x,C,5y,1h\ne,C-=A,,,")
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, links, nodes, groups string) {
		write(t, folder, "links.csv", links)
		write(t, folder, "nodes.csv", nodes)
		write(t, folder, "groups.csv", groups)
		reading, err := netfile.Inspect(folder, netfile.Options{DefaultKm: 100, UniformDemand: 1})
		if err == nil && reading.Unfit != nil {
			t.Errorf("unfit in spite of the flags: %v", reading.Unfit)
		}
	})
}
