package plan

import "simnet/network"

// A fileNetwork is the network as a plan file holds it.
type fileNetwork struct {
	Name       string        `json:"name"`
	Nodes      []fileNode    `json:"nodes"`
	Geographic bool          `json:"geographic"`
	Links      []fileLink    `json:"links"`
	Demands    []fileDemand  `json:"demands"`
	Groups     []fileGroup   `json:"groups,omitempty"`
	Services   []fileService `json:"services,omitempty"` // version 2
	Courses    []fileLine    `json:"courses,omitempty"`  // version 2
	Spectrum   *fileSpectrum `json:"spectrum,omitzero"`  // version 3
}

type fileNode struct {
	Name     string        `json:"name"`
	Position *filePosition `json:"position,omitempty"`
}

type filePosition struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// A fileLine lists points as pairs of x and y, as GeoJSON does.
type fileLine [][2]float64

type fileLink struct {
	ID        string  `json:"id"`
	From      int     `json:"from"`
	To        int     `json:"to"`
	Km        float64 `json:"km"`
	Cost      float64 `json:"cost,omitempty"`
	Capacity  int     `json:"capacity,omitempty"`
	MTBFHours float64 `json:"mtbf_hours,omitempty"`
	MTTRHours float64 `json:"mttr_hours,omitempty"`
}

type fileDemand struct {
	From   int     `json:"from"`
	To     int     `json:"to"`
	Units  int     `json:"units"`
	Weight float64 `json:"weight,omitempty"`
}

type fileGroup struct {
	Name      string     `json:"name"`
	Links     []int      `json:"links,omitempty"`
	Nodes     []int      `json:"nodes,omitempty"`
	MTBFHours float64    `json:"mtbf_hours,omitempty"`
	MTTRHours float64    `json:"mttr_hours,omitempty"`
	SharedKm  float64    `json:"shared_km,omitempty"` // version 2
	Outline   []fileLine `json:"outline,omitempty"`   // version 2
}

type fileService struct {
	ID          string  `json:"id"`
	Protection  string  `json:"protection,omitempty"`
	Route       []int   `json:"route,omitempty"`
	Backup      []int   `json:"backup,omitempty"`
	DiverseFrom []int   `json:"diverse_from,omitempty"`
	Priority    int     `json:"priority,omitempty"`
	SLA         float64 `json:"sla,omitempty"`
	Customer    string  `json:"customer,omitempty"`
}

func newFileNetwork(n *network.Network) *fileNetwork {
	return &fileNetwork{
		Name: n.Name, Geographic: n.Geographic,
		Nodes: convert(n.Nodes, func(v network.Node) fileNode {
			return fileNode{v.Name, (*filePosition)(v.Position)}
		}),
		Links:   convert(n.Links, func(l network.Link) fileLink { return fileLink(l) }),
		Demands: convert(n.Demands, func(d network.Demand) fileDemand { return fileDemand(d) }),
		Groups: convert(n.Groups, func(g network.Group) fileGroup {
			outline := convert(g.Outline, newFileLine)
			return fileGroup{g.Name, g.Links, g.Nodes, g.MTBFHours, g.MTTRHours, g.SharedKm, outline}
		}),
		Services: convert(n.Services, newFileService),
		Courses:  convert(n.Courses, newFileLine), Spectrum: newFileSpectrum(n.Spectrum),
	}
}

func (f *fileNetwork) network() *network.Network {
	if f == nil {
		return nil
	}
	return &network.Network{
		Name: f.Name, Geographic: f.Geographic,
		Nodes: convert(f.Nodes, func(v fileNode) network.Node {
			return network.Node{Name: v.Name, Position: (*network.Position)(v.Position)}
		}),
		Links:   convert(f.Links, func(l fileLink) network.Link { return network.Link(l) }),
		Demands: convert(f.Demands, func(d fileDemand) network.Demand { return network.Demand(d) }),
		Groups: convert(f.Groups, func(g fileGroup) network.Group {
			return network.Group{
				Name: g.Name, Links: g.Links, Nodes: g.Nodes, MTBFHours: g.MTBFHours, MTTRHours: g.MTTRHours,
				SharedKm: g.SharedKm, Outline: convert(g.Outline, fileLine.polyline),
			}
		}),
		Services: convert(f.Services, fileService.service),
		Courses:  convert(f.Courses, fileLine.polyline), Spectrum: f.Spectrum.spectrum(),
	}
}

func newFileService(s network.Service) fileService {
	return fileService{s.ID, string(s.Protection), s.Route, s.Backup, s.DiverseFrom, s.Priority, s.SLA, s.Customer}
}

func (s fileService) service() network.Service {
	return network.Service{
		ID: s.ID, Protection: network.Protection(s.Protection), Route: s.Route, Backup: s.Backup,
		DiverseFrom: s.DiverseFrom, Priority: s.Priority, SLA: s.SLA, Customer: s.Customer,
	}
}

func newFileLine(line network.Polyline) fileLine {
	return convert(line, func(p network.Position) [2]float64 { return [2]float64{p.X, p.Y} })
}

func (line fileLine) polyline() network.Polyline {
	return convert(line, func(p [2]float64) network.Position { return network.Position{X: p[0], Y: p[1]} })
}
