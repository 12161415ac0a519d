package network

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxUnits is the most units that a network may carry in all, so that sums of them over links and
// pairs of failures stay exact.
const MaxUnits = 1_000_000_000

// Validate reports the first thing that makes the network unfit to plan or simulate. A network in
// several parts is fit as long as no demand joins two of them.
func (n *Network) Validate() error {
	checks := []func() error{
		n.checkNodes, n.checkLinks, n.checkGroups, n.checkMap, n.checkServices, n.checkDemands, n.checkSpectrum,
		n.checkClients,
	}
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) checkNodes() error {
	seen := make(map[string]bool, len(n.Nodes))
	for v, node := range n.Nodes {
		switch p := node.Position; {
		case node.Name == "":
			return fmt.Errorf("node %d has no name; give it one", v)
		case seen[node.Name]:
			return fmt.Errorf("two nodes are named %q; rename one", node.Name)
		case p != nil && p.isNotFinite():
			return fmt.Errorf("node %s is at (%v, %v); give it finite coordinates or none", node.Name, p.X, p.Y)
		}
		seen[node.Name] = true
	}
	return nil
}

func (n *Network) checkLinks() error {
	if len(n.Links) == 0 {
		return errors.New("the network has no links; add some")
	}
	seen := make(map[string]bool, len(n.Links))
	for e, link := range n.Links {
		switch {
		case link.ID == "":
			return fmt.Errorf("link %d has no id; give it one", e)
		case seen[link.ID]:
			return fmt.Errorf("two links have the id %q; rename one", link.ID)
		case !n.hasNode(link.From) || !n.hasNode(link.To):
			return fmt.Errorf("link %s joins nodes %d and %d, but nodes run from 0 to %d",
				link.ID, link.From, link.To, len(n.Nodes)-1)
		case link.From == link.To:
			return fmt.Errorf("link %s joins %s to itself; remove it", link.ID, n.Nodes[link.From].Name)
		case link.Km == 0 || !isAmount(link.Km):
			return fmt.Errorf("link %s has a length of %v km; give it a positive one", link.ID, link.Km)
		case !isAmount(link.Cost):
			return fmt.Errorf("link %s has a cost of %v; give it a positive one", link.ID, link.Cost)
		case link.Capacity < 0:
			return fmt.Errorf("link %s has a capacity of %d; give it a positive one, or none", link.ID, link.Capacity)
		case !isAmount(link.MTBFHours) || !isAmount(link.MTTRHours):
			return fmt.Errorf("link %s has an MTBF of %v h and an MTTR of %v h; make them positive",
				link.ID, link.MTBFHours, link.MTTRHours)
		}
		seen[link.ID] = true
	}
	return nil
}

func (n *Network) checkGroups() error {
	seen := make(map[string]bool, len(n.Links)+len(n.Groups))
	for _, link := range n.Links {
		seen[link.ID] = true
	}
	for g, group := range n.Groups {
		switch {
		case group.Name == "":
			return fmt.Errorf("risk group %d has no name; give it one", g)
		case seen[group.Name]:
			return fmt.Errorf("risk group %q has the name of a link or of another group; rename it", group.Name)
		case len(group.Links)+len(group.Nodes) == 0:
			return fmt.Errorf("risk group %s is empty; give it links or nodes", group.Name)
		case slices.ContainsFunc(group.Links, func(e int) bool { return e < 0 || e >= len(n.Links) }):
			return fmt.Errorf("risk group %s holds links %v, but links run from 0 to %d",
				group.Name, group.Links, len(n.Links)-1)
		case slices.ContainsFunc(group.Nodes, func(v int) bool { return !n.hasNode(v) }):
			return fmt.Errorf("risk group %s holds nodes %v, but nodes run from 0 to %d",
				group.Name, group.Nodes, len(n.Nodes)-1)
		case !isAmount(group.MTBFHours) || !isAmount(group.MTTRHours):
			return fmt.Errorf("risk group %s has an MTBF of %v h and an MTTR of %v h; make them positive",
				group.Name, group.MTBFHours, group.MTTRHours)
		}
		seen[group.Name] = true
	}
	return nil
}

func (n *Network) checkMap() error {
	if n.Courses != nil && len(n.Courses) != len(n.Links) {
		return fmt.Errorf("there are %d drawn routes for %d links; give each link one, which may be empty",
			len(n.Courses), len(n.Links))
	}
	if e := slices.IndexFunc(n.Courses, Polyline.isNotFinite); e >= 0 {
		return fmt.Errorf("the drawn route of link %s has a point that is not finite; correct it", n.Links[e].ID)
	}
	for _, group := range n.Groups {
		switch {
		case slices.ContainsFunc(group.Outline, Polyline.isNotFinite):
			return fmt.Errorf("the outline of risk group %s has a point that is not finite; correct it", group.Name)
		case !isAmount(group.SharedKm):
			return fmt.Errorf("risk group %s is a stretch of %v km; give it a positive length",
				group.Name, group.SharedKm)
		}
	}
	return nil
}

func (p Position) isNotFinite() bool { return !isAmount(math.Abs(p.X)) || !isAmount(math.Abs(p.Y)) }

func (line Polyline) isNotFinite() bool {
	return slices.ContainsFunc(line, Position.isNotFinite)
}

func (n *Network) checkDemands() error {
	if len(n.Demands) == 0 {
		return errors.New("the network has no demands; add some")
	}
	part := n.Parts()
	seen := make(map[[2]int]bool, len(n.Demands))
	total := 0
	for d, demand := range n.Demands {
		pair := [2]int{min(demand.From, demand.To), max(demand.From, demand.To)}
		switch {
		case !n.hasNode(demand.From) || !n.hasNode(demand.To):
			return fmt.Errorf("demand %d joins nodes %d and %d, but nodes run from 0 to %d",
				d, demand.From, demand.To, len(n.Nodes)-1)
		case demand.From == demand.To:
			return fmt.Errorf("demand %s joins a node to itself; remove it", n.DemandName(d))
		case seen[pair] && n.Services == nil:
			return fmt.Errorf("demand %s is listed twice; give each pair of nodes one demand", n.DemandName(d))
		case demand.Units < 1:
			return fmt.Errorf("demand %s has %d units; give it at least 1", n.DemandName(d), demand.Units)
		case demand.Units > MaxUnits-total:
			return fmt.Errorf("the demands have over %d units in all; count traffic in larger units", MaxUnits)
		case !isAmount(demand.Weight):
			return fmt.Errorf("demand %s has a weight of %v; give it a positive one", n.DemandName(d), demand.Weight)
		case part[demand.From] != part[demand.To]:
			return fmt.Errorf("no route joins the ends of demand %s; add a link or remove the demand", n.DemandName(d))
		}
		if err := n.checkService(d); err != nil {
			return err
		}
		seen[pair] = true
		total += demand.Units
	}
	return nil
}

func (n *Network) hasNode(v int) bool { return v >= 0 && v < len(n.Nodes) }

// isAmount reports whether x is finite and not negative.
func isAmount(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }
