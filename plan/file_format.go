package plan

import (
	"slices"

	"simnet/network"
)

const (
	fileFormat    = "simnet-plan"
	newestVersion = 3
)

// A file is the plan file, which docs/plan-file.md describes. Its types are its own, so that no
// change to the model alters the format unseen. Each version only adds to the one before.
type file struct {
	Format       string         `json:"format"`
	Version      int            `json:"version"`
	Scheme       string         `json:"scheme"`
	Design       string         `json:"design"`
	Summary      *fileSummary   `json:"summary,omitzero"`
	Origin       fileOrigin     `json:"origin"`
	MaxPathKm    float64        `json:"max_path_km,omitzero"`
	NodeDisjoint bool           `json:"node_disjoint,omitzero"`
	Exposed      []fileExposure `json:"exposed,omitempty"`
	NotDiverse   [][2]int       `json:"not_diverse,omitempty"` // version 2
	Network      *fileNetwork   `json:"network"`
	Schemes      []string       `json:"schemes,omitempty"` // version 2
	Capacity     []int          `json:"capacity"`
	Modes        []int          `json:"modes,omitempty"`        // version 3
	Regenerators []int          `json:"regenerators,omitempty"` // version 3
	Paths        [][]int        `json:"paths"`
	Routes       []fileRoute    `json:"routes"`
	Clients      *fileClients   `json:"clients,omitzero"`    // version 3
	Lightpaths   [][]int        `json:"lightpaths,omitzero"` // version 3
	First        [][]fileMove   `json:"first,omitzero"`
	Second       [][][]fileMove `json:"second,omitzero"`
}

type fileSummary struct {
	Loss            int     `json:"loss"`
	R2              float64 `json:"r2"`
	Capacity        int     `json:"capacity"`
	WorkingCapacity int     `json:"working_capacity"`
	Cost            float64 `json:"cost"`
	HighestSlot     int     `json:"highest_slot,omitzero"` // version 3
	Regenerators    int     `json:"-"`                     // the file has each node's
}

type fileOrigin struct {
	Method             string  `json:"method"`
	Paths              string  `json:"paths"`
	Objective          string  `json:"objective"`
	Seed               uint64  `json:"seed"`
	Failures           string  `json:"failure_settings,omitempty"`
	CandidatePaths     int     `json:"candidate_paths,omitempty"`
	LossBound          int     `json:"loss_bound"`
	CostBound          float64 `json:"cost_bound"`
	WeightedMinutes    float64 `json:"weighted_downtime_minutes,omitempty"`
	WeightedBound      float64 `json:"weighted_downtime_bound,omitempty"`
	Optimal            bool    `json:"optimal"`
	Stopped            string  `json:"stopped,omitempty"`
	MaxCapacity        int     `json:"max_capacity,omitempty"`
	MaxDowntimeMinutes float64 `json:"max_downtime_minutes,omitempty"`
}

type fileExposure struct {
	Demand int `json:"demand"`
	Group  int `json:"group"`
}

type fileRoute struct {
	Demand  int  `json:"demand"`
	Units   int  `json:"units"`
	Working int  `json:"working"`
	Backup  *int `json:"backup,omitzero"`
}

// A fileMove is a route, a path and units.
type fileMove [3]int32

// lowestVersion returns the first version whose readers understand and accept a checked plan.
func (p *Plan) lowestVersion() int {
	if p.Light != nil || p.Clients != nil {
		return 3
	}
	n := p.Network
	mapped := func(g network.Group) bool { return g.SharedKm != 0 || g.Outline != nil }
	overlaps := func(r Route) bool {
		return r.Backup != NoBackup && crossing(p.Paths[r.Working], p.Paths[r.Backup]) >= 0
	}
	if n.Services != nil || n.Courses != nil || p.Schemes != nil || p.Scheme == DedicatedReroute ||
		slices.ContainsFunc(n.Groups, mapped) || slices.ContainsFunc(p.Routes, overlaps) {
		return 2
	}
	return 1
}

// file leaves out the summary, the lightpaths and the tables.
func (p *Plan) file() *file {
	return &file{
		Format: fileFormat, Version: p.lowestVersion(), Scheme: string(p.Scheme), Design: string(p.Design),
		Origin: fileOrigin(p.Origin), MaxPathKm: p.MaxPathKm, NodeDisjoint: p.NodeDisjoint,
		Exposed: convert(p.Exposed, func(x Exposure) fileExposure { return fileExposure(x) }), NotDiverse: p.NotDiverse,
		Network: newFileNetwork(p.Network), Schemes: convert(p.Schemes, func(s Scheme) string { return string(s) }),
		Capacity: p.Capacity, Paths: convert(p.Paths, func(path network.Path) []int { return path }),
		Routes: convert(p.Routes, func(r Route) fileRoute {
			route := fileRoute{Demand: r.Demand, Units: r.Units, Working: r.Working}
			if r.Backup != NoBackup {
				route.Backup = &r.Backup
			}
			return route
		}),
		Clients: p.fileClients(),
	}
}

// plan leaves out the lightpaths, the tables and the clients.
func (f *file) plan() *Plan {
	return &Plan{
		Scheme: Scheme(f.Scheme), Design: Design(f.Design), Origin: Origin(f.Origin),
		MaxPathKm: f.MaxPathKm, NodeDisjoint: f.NodeDisjoint,
		Exposed: convert(f.Exposed, func(x fileExposure) Exposure { return Exposure(x) }), NotDiverse: f.NotDiverse,
		Network: f.Network.network(), Schemes: convert(f.Schemes, func(s string) Scheme { return Scheme(s) }),
		Capacity: f.Capacity, Paths: convert(f.Paths, func(path []int) network.Path { return path }),
		Routes: convert(f.Routes, func(r fileRoute) Route {
			route := Route{r.Demand, r.Units, r.Working, NoBackup}
			if r.Backup != nil {
				route.Backup = *r.Backup
			}
			return route
		}),
	}
}

// convert maps a list, and an empty one to nil.
func convert[A, B any](list []A, each func(A) B) []B {
	if len(list) == 0 {
		return nil
	}
	out := make([]B, len(list))
	for i, item := range list {
		out[i] = each(item)
	}
	return out
}
