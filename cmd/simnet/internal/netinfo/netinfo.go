// Package netinfo describes a network for the info command.
package netinfo

import (
	"cmp"
	"math"
	"slices"

	"simnet/internal/text/flagnames"
	"simnet/network"
	"simnet/network/netfile"
)

// An Info is a network's size and weak spots. Links are named by their ids.
type Info struct {
	Name    string `json:"name"`
	Format  string `json:"format"`
	Nodes   int    `json:"nodes"`
	Links   int    `json:"links"`
	Demands int    `json:"demands"`
	Units   int    `json:"units"`
	// TotalKm is nil unless every length is known. Lengths says where they come from.
	TotalKm *float64 `json:"total_km"`
	Lengths string   `json:"lengths"`
	Groups  int      `json:"risk_groups"`
	Parts   int      `json:"parts"`
	Bridges []string `json:"bridges"`
	// TwoLinkCuts counts the pairs of links, neither a bridge, that split the network: the pairs
	// within each of the CutSets.
	TwoLinkCuts int        `json:"two_link_cuts"`
	CutSets     [][]string `json:"two_link_cut_sets"`
	Plannable   bool       `json:"plannable"`
	// Services is nil if the traffic is plain demands.
	Services *Services `json:"services,omitempty"`
	Clients  *Clients  `json:"clients,omitempty"`
	// Spectrum is nil where every node converts wavelengths.
	Spectrum *Spectrum `json:"spectrum,omitempty"`
	// Columns says which column was taken for what.
	Columns []netfile.Column `json:"columns,omitempty"`

	network *network.Network
}

// Describe takes time in proportion to the network's size.
func Describe(reading *netfile.Reading) Info {
	n := reading.Network
	info := Info{
		Name: n.Name, Format: reading.Format, Lengths: flagnames.In(reading.Lengths), Plannable: reading.Unfit == nil,
		Nodes: len(n.Nodes), Links: len(n.Links), Demands: len(n.Demands), Units: n.Units(), Groups: len(n.Groups),
		Bridges: linkIDs(n, n.Bridges()), CutSets: [][]string{}, network: n,
		Services: describeServices(n), Spectrum: describeSpectrum(n), Columns: reading.Columns,
		Clients: describeClients(n),
	}
	if slices.MinFunc(n.Links, byKm).Km > 0 {
		total := 0.0
		for _, link := range n.Links {
			total += link.Km
		}
		// To the millimetre, so that the order of the links does not show.
		info.TotalKm = new(math.Round(total*1e6) / 1e6)
	}
	for v, root := range n.Parts() {
		if v == root {
			info.Parts++
		}
	}
	for _, set := range n.TwoLinkCuts() {
		info.TwoLinkCuts += len(set) * (len(set) - 1) / 2
		info.CutSets = append(info.CutSets, linkIDs(n, set))
	}
	return info
}

func byKm(a, b network.Link) int { return cmp.Compare(a.Km, b.Km) }

func linkIDs(n *network.Network, links []int) []string {
	ids := make([]string, len(links))
	for i, e := range links {
		ids[i] = n.Links[e].ID
	}
	return ids
}
