package workorder

import (
	"hash/crc32"
	"slices"

	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

// An SRLG is a shared risk link group as routers know it: a number for a link, a risk group or a site.
type SRLG struct {
	// ID is the CRC-32 of Kind, a space and Name. If that is 0 or an earlier risk's, it is the next free number.
	ID   uint32           `json:"id"`
	Kind reliability.Kind `json:"kind"`
	Name string           `json:"name"`
	// Services names those with a working path that the failure cuts. A site is no risk of those that end there.
	Services []string `json:"services"`
	// StayDown names those of them that lack units once the optical layer has recovered what it can.
	StayDown []string `json:"stay_down"`
}

// SRLGs lists the links, groups and nodes that are a risk to some service. The model may add groups.
// The plan must pass [plan.Plan.Check].
func SRLGs(p *plan.Plan, model reliability.Model) ([]SRLG, error) {
	n := *p.Network
	if err := model.AddGroups(&n); err != nil {
		return nil, err
	}
	firstNode := len(n.Links) + len(n.Groups)
	n.Groups = slices.Clip(n.Groups)
	for v, node := range n.Nodes {
		n.Groups = append(n.Groups, network.Group{Name: node.Name, Nodes: []int{v}})
	}
	demandsOn := make([][]int, len(n.Links))
	for _, route := range p.Routes {
		for _, link := range p.Paths[route.Working] {
			demandsOn[link] = append(demandsOn[link], route.Demand)
		}
	}
	names := wholeNames(p)
	failures, risks, taken := n.Failures(), []SRLG{}, map[uint32]bool{0: true}
	walker := walk.New(p.NewEngine(plan.Recovery{}), func(f int) []int { return failures[f].Links })
	for f, state := range walker.Each(len(failures)) {
		risk := SRLG{Kind: reliability.LinkSource, Name: failures[f].Name, StayDown: []string{}}
		if f >= firstNode {
			risk.Kind = reliability.NodeSource
		} else if f >= len(n.Links) {
			risk.Kind = reliability.GroupSource
		}
		// A risk to no service takes its number too, so that the numbers do not depend on the services.
		risk.ID = crc32.ChecksumIEEE([]byte(string(risk.Kind) + " " + risk.Name))
		for taken[risk.ID] {
			risk.ID++
		}
		taken[risk.ID] = true
		var cut []int
		for _, link := range failures[f].Links {
			cut = append(cut, demandsOn[link]...)
		}
		slices.Sort(cut)
		lost := walk.OutIn(state)
		for _, d := range slices.Compact(cut) {
			if node := f - firstNode; node == n.Demands[d].From || node == n.Demands[d].To {
				continue
			}
			risk.Services = append(risk.Services, names[d])
			if lost.Has(d) {
				risk.StayDown = append(risk.StayDown, names[d])
			}
		}
		if risk.Services != nil {
			risks = append(risks, risk)
		}
	}
	return risks, nil
}

// wholeNames gives each demand its name in the order, which tells apart plain ones with the same ends.
func wholeNames(p *plan.Plan) []string {
	names := make([]string, len(p.Network.Demands))
	built, routesOf := asServices(p)
	for i, routes := range routesOf {
		d := routes[0].Demand
		names[d] = built.Services[i].ID
		if built.Demands[i].Units < p.Network.Demands[d].Units {
			names[d] = p.Network.DemandName(d)
		}
	}
	return names
}
