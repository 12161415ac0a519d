// Package network describes a fibre network: its nodes, links, traffic and shared risks.
//
// Links and demands are undirected, and refer to nodes by their index in [Network.Nodes].
package network

import "slices"

// HoursPerYear is the length of a year in every figure that simnet reads or reports.
const HoursPerYear = 8760.0

// A Network is a topology and the traffic offered to it.
type Network struct {
	Name  string `json:"name"`
	Nodes []Node `json:"nodes"`
	// Geographic says that positions are degrees. Otherwise they are only good for drawing.
	Geographic bool     `json:"geographic"`
	Links      []Link   `json:"links"`
	Demands    []Demand `json:"demands"`
	Groups     []Group  `json:"groups,omitempty"`
	// Services is nil, or has an entry for each demand.
	Services []Service `json:"services,omitempty"`
	// Courses is nil, or has each link's drawn route from its From to its To; that of a link may be nil.
	Courses []Polyline `json:"courses,omitempty"`
	// Spectrum is nil where every node converts wavelengths.
	Spectrum *Spectrum `json:"spectrum,omitempty"`
	// Clients is nil unless smaller circuits ride on the services.
	Clients *Clients `json:"clients,omitempty"`
}

// A Polyline is a line on the map.
type Polyline []Position

// A Node is a site where connections start, end or are switched.
type Node struct {
	Name     string    `json:"name"`
	Position *Position `json:"position,omitempty"`
}

// A Position is a longitude (X) and a latitude (Y), or a point of a drawing.
type Position struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// A Link is all the fibres of one cable: a cut breaks them together. Parallel links are legal.
type Link struct {
	ID   string `json:"id"`
	From int    `json:"from"`
	To   int    `json:"to"`
	// Km is zero where the length is unknown; such a network can be described but not planned.
	Km float64 `json:"km"`
	// Cost is the paper's ψ, the cost of one channel. Zero means 1.
	Cost float64 `json:"cost,omitempty"`
	// Capacity is the most channels that a plan may use (fibres × wavelengths). Zero means no limit.
	Capacity int `json:"capacity,omitempty"`
	// MTBFHours (of one km) and MTTRHours override the failure model's unless they are zero.
	MTBFHours float64 `json:"mtbf_hours,omitempty"`
	MTTRHours float64 `json:"mttr_hours,omitempty"`
}

func (l *Link) otherEnd(v int) int { return l.From + l.To - v }

// ChannelCost returns Cost, or its default.
func (l Link) ChannelCost() float64 { return orOne(l.Cost) }

// A Demand asks for a number of channels, its units, between two nodes. A pair has one demand,
// unless the demands are services.
type Demand struct {
	From  int `json:"from"`
	To    int `json:"to"`
	Units int `json:"units"`
	// Weight is how much a unit's downtime counts when planning for downtime. Zero means 1.
	Weight float64 `json:"weight,omitempty"`
}

// UnitWeight returns Weight, or its default.
func (d Demand) UnitWeight() float64 { return orOne(d.Weight) }

func orOne(x float64) float64 {
	if x == 0 {
		return 1
	}
	return x
}

// A Group is a shared risk, such as a duct. Its failure cuts its links, and every link of its
// nodes, at once, on top of each link's own cuts.
type Group struct {
	Name  string `json:"name"`
	Links []int  `json:"links,omitempty"`
	Nodes []int  `json:"nodes,omitempty"`
	// MTBFHours is for the whole group, not for each km. Zero means that it is not known.
	MTBFHours float64 `json:"mtbf_hours,omitempty"`
	MTTRHours float64 `json:"mttr_hours,omitempty"`
	// SharedKm makes the group a stretch of ground in which its links run together. It is then cut as
	// often as that much fibre is, and its links' own cuts leave the stretch out. It has no MTBFHours.
	SharedKm float64 `json:"shared_km,omitempty"`
	// Outline shows the group on a map: the lines of a shared stretch, or the rings of a hazard's area.
	Outline []Polyline `json:"outline,omitempty"`
}

// A Path lists links, by index, from a demand's From node to its To node.
type Path []int

// A Failure is one event that a plan prepares for: the cut of a link or of a group.
type Failure struct {
	Name  string
	Links []int // ascending
}

// Failures lists each link's cut, under the link's own index, and then each group's.
func (n *Network) Failures() []Failure {
	failures := make([]Failure, 0, len(n.Links)+len(n.Groups))
	for e, link := range n.Links {
		failures = append(failures, Failure{link.ID, []int{e}})
	}
	for _, group := range n.Groups {
		var cut []int
		for e, link := range n.Links {
			if slices.Contains(group.Links, e) || slices.Contains(group.Nodes, link.From) ||
				slices.Contains(group.Nodes, link.To) {
				cut = append(cut, e)
			}
		}
		failures = append(failures, Failure{group.Name, cut})
	}
	return failures
}

// Units returns the units of all demands together.
func (n *Network) Units() int {
	total := 0
	for _, d := range n.Demands {
		total += d.Units
	}
	return total
}

// DemandName names demand d by its service's id, or else by its end nodes.
func (n *Network) DemandName(d int) string {
	if n.Services != nil {
		return n.Services[d].ID
	}
	return n.Nodes[n.Demands[d].From].Name + "-" + n.Nodes[n.Demands[d].To].Name
}

// PathKm returns the length of a path.
func (n *Network) PathKm(path Path) float64 {
	km := 0.0
	for _, e := range path {
		km += n.Links[e].Km
	}
	return km
}
