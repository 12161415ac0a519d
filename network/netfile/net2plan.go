package netfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"simnet/network"
	"simnet/network/netfile/internal/tree"
)

// A net2plan is a file of any version. The first has one unnamed layer and no ids: it refers to
// nodes and links by position. Versions 2 and 3 number links within each layer, later ones globally.
type net2plan struct {
	*draft
	layerID  string
	linkByID map[string]int
	// upperLinks holds the ids of the other layers' links, where ids are global.
	upperLinks map[string]bool
}

func (r *reader) readNet2Plan(at place, root *tree.Element) (*draft, error) {
	f := net2plan{draft: newDraft(at, "Net2Plan"), linkByID: map[string]int{}, upperLinks: map[string]bool{}}
	f.name = root.Value("name")
	nodes, links, demands := root, root.Child("physicalTopology"), root.Child("demandSet")
	if root.Child("layer") == nil {
		nodes = links
	} else {
		links = r.fibreLayer(at, root)
		demands, f.layerID = links, links.Value("id")
	}
	id := func(element *tree.Element, position int) string {
		if f.layerID == "" {
			return strconv.Itoa(position)
		}
		return element.Value("id")
	}
	for node := range nodes.Named("node") {
		if err := f.declareAt(node, id(node, len(f.nodes)), node.Value("name"), node.Value("xCoord"), node.Value("yCoord")); err != nil {
			return nil, err
		}
	}
	for link := range links.Named("link") {
		f.linkByID[id(link, len(f.links))] = len(f.links)
		if err := f.addLink(at.on(link.Line), link.Value("originNodeId"), link.Value("destinationNodeId"), link.Value("lengthInKm", "linkLengthInKm"), oneWay); err != nil {
			return nil, err
		}
	}
	for _, demand := range slices.AppendSeq(slices.Collect(demands.Named("demand")), demands.Named("demandEntry")) {
		if err := f.addDemand(at.on(demand.Line), demand.Value("ingressNodeId"), demand.Value("egressNodeId"), demand.Value("offeredTraffic", "offeredTrafficInErlangs")); err != nil {
			return nil, err
		}
	}
	if multicast := demands.Child("multicastDemand"); multicast != nil {
		r.warnf("%s: multicast demands are left out", at.on(multicast.Line))
	}
	return f.draft, r.readRiskGroups(f, root)
}

// fibreLayer returns the lowest layer: one with links, none of which rides on another layer's demand.
func (r *reader) fibreLayer(at place, root *tree.Element) *tree.Element {
	layers := slices.Collect(root.Named("layer"))
	if len(layers) == 1 {
		return layers[0]
	}
	upperLayers, upperLinks := map[string]bool{}, map[string]bool{}
	for _, coupling := range root.Children {
		if layer := coupling.Value("upperLayerId"); layer != "" {
			upperLayers[layer] = true
		} else if link := coupling.Value("upperLayerLinkId"); link != "" {
			upperLinks[link] = true
		}
	}
	lowest := slices.DeleteFunc(slices.Clone(layers), func(layer *tree.Element) bool {
		return layer.Child("link") == nil || upperLayers[layer.Value("id")] ||
			slices.ContainsFunc(layer.Children, func(link *tree.Element) bool { return link.Name == "link" && upperLinks[link.Value("id")] })
	})
	if len(lowest) == 0 {
		lowest = layers
	}
	chosen := lowest[max(0, slices.IndexFunc(lowest, func(layer *tree.Element) bool {
		name := fold(layer.Value("name"))
		return slices.ContainsFunc([]string{"wdm", "optic", "fib", "phys"}, func(word string) bool { return strings.Contains(name, word) })
	}))]
	if len(lowest) > 1 {
		r.warnf("%s: nothing says which of its %d layers is lowest, so %.40q is taken as the fibre; if it is not, remove it in Net2Plan", at, len(layers), chosen.Value("name"))
	} else {
		r.notef("%s: of its %d layers only the lowest, %.40q, is fibre and is read", at, len(layers), chosen.Value("name"))
	}
	return chosen
}

func (r *reader) readRiskGroups(f net2plan, root *tree.Element) error {
	for layer := range root.Named("layer") {
		for link := range layer.Named("link") {
			f.upperLinks[link.Value("id")] = true
		}
	}
	var dynamic []string
	for i, srg := range slices.Collect(cmp.Or(root.Child("srgInfo"), root).Named("srg")) {
		name := "srg-" + cmp.Or(srg.Value("id"), strconv.Itoa(i))
		if isTrue(srg.Value("isDynamic")) {
			dynamic = append(dynamic, name)
		} else if err := f.addRiskGroup(name, srg); err != nil {
			return err
		}
	}
	r.warnOf(f.at, "risk groups whose members Net2Plan computes as it runs are left out", dynamic)
	return nil
}

func (f net2plan) addRiskGroup(name string, srg *tree.Element) error {
	at := f.at.on(srg.Line)
	group := network.Group{Name: name}
	var err error
	if group.MTBFHours, err = parseAmount(at, "time to failure", cmp.Or(srg.Value("meanTimeToFailInHours", "mttf"), "0")); err != nil {
		return err
	}
	if group.MTTRHours, err = parseAmount(at, "time to repair", cmp.Or(srg.Value("meanTimeToRepairInHours", "mttr"), "0")); err != nil {
		return err
	}
	nodes, links := strings.Fields(srg.Value("nodes")), strings.Fields(srg.Value("links"))
	for _, member := range srg.Children {
		switch {
		case member.Name == "node" || member.Name == "nodeEntry":
			nodes = append(nodes, member.Value("id"))
		case member.Name == "linkEntry" || member.Name == "link" && member.Value("layerId") == f.layerID:
			links = append(links, member.Value("linkId", "id"))
		}
	}
	for _, id := range nodes {
		v, err := f.node(at, id)
		if err != nil {
			return err
		}
		group.Nodes = append(group.Nodes, v)
	}
	for _, id := range links {
		if e, fibre := f.linkByID[id]; fibre {
			group.Links = append(group.Links, e)
		} else if !f.upperLinks[id] {
			return at.errorf("the risk group holds the unknown link %.40q; correct it", id)
		}
	}
	f.groups = append(f.groups, draftGroup{Group: group, at: at})
	return nil
}
