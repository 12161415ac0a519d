// Package net2plan drafts a network from a Net2Plan file.
package net2plan

import (
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/tree"
)

// A file is one of any version. The first has one unnamed layer and no ids: it refers to nodes and
// links by position. Versions 2 and 3 number links within each layer, later ones globally.
type file struct {
	*draft.Draft
	*input.Remarks
	// spectrum is nil where every node converts wavelengths.
	spectrum *network.Spectrum
	// layer holds the fibre links.
	layer    *tree.Element
	layerID  string
	linkByID map[string]int
	// otherLinks holds the ids of the links that are no fibre, where ids are global.
	otherLinks map[string]bool
	// virtual holds the ids of the nodes that Net2Plan adds for anycast traffic.
	virtual map[string]bool
	// servicesOf holds the ids of each demand's services, by the demand's.
	servicesOf map[string][]string
}

// Is reports whether XML is for Parse.
func Is(root *tree.Element) bool { return root.Child("layer", "physicalTopology", "demandSet") != nil }

// Parse drafts the fibre layer, or for clients the one above it.
func Parse(c *draft.Context, at input.Place, root *tree.Element) (*draft.Draft, error) {
	f := &file{
		Draft: draft.New(at, "Net2Plan"), Remarks: &c.Remarks, linkByID: map[string]int{},
		otherLinks: map[string]bool{}, virtual: map[string]bool{}, spectrum: c.Spectrum,
		servicesOf: map[string][]string{},
	}
	if c.OfClients {
		f.Remarks = &input.Remarks{} // those on the fibre layer are made when it is read for itself
	}
	f.Name, f.layer = root.Value("name"), root.Child("physicalTopology")
	nodes, traffic := f.layer, root.Child("demandSet")
	if root.Child("layer") != nil {
		f.layer = f.fibreLayer(c, at, root)
		nodes, traffic, f.layerID = root, f.layer, f.layer.Value("id")
	}
	demands := slices.AppendSeq(slices.Collect(traffic.Named("demand")), traffic.Named("demandEntry"))
	err := f.addNodes(nodes)
	if err == nil {
		err = f.addLinks(root)
	}
	if err == nil && (c.WantServices || c.OfClients) {
		err = f.addRoutes(root, demands)
	} else if err == nil {
		err = f.addDemands(demands)
	}
	f.warnOfMulticast(traffic)
	if err != nil {
		return nil, err
	}
	if c.OfClients {
		f.Remarks = &c.Remarks
		return f.draftClients(root)
	}
	for i := 0; c.WantLightpaths && i < len(f.Services); i++ {
		f.Services[i].Gbps, f.Services[i].IsLightpath = gbpsOf(f.layer), true
	}
	return f.Draft, f.readRiskGroups(root)
}

func (f *file) warnOfMulticast(layer *tree.Element) {
	if multicast := layer.Child("multicastDemand"); multicast != nil {
		f.Warnf("%s: multicast demands are left out", f.At.On(multicast.Line))
	}
}

// idsIn returns the values that an attribute has among the children of a name.
func idsIn(parent *tree.Element, name, attribute string) map[string]bool {
	ids := map[string]bool{}
	for child := range parent.Named(name) {
		ids[child.Value(attribute)] = true
	}
	return ids
}

func (f *file) id(element *tree.Element, position int) string {
	if f.layerID == "" {
		return strconv.Itoa(position)
	}
	return element.Value("id")
}

func (f *file) addNodes(parent *tree.Element) error {
	var virtual []string
	for v, node := range slices.Collect(parent.Named("node")) {
		isTag := func(tag *tree.Element) bool {
			return tag.Name == "tag" && strings.Contains(tag.Value("value"), "INDICATIONVIRTUAL")
		}
		if slices.ContainsFunc(node.Children, isTag) {
			f.virtual[f.id(node, v)] = true
			virtual = append(virtual, strconv.Quote(node.Value("name")))
			continue
		}
		listed := draft.Node{Key: f.id(node, v), Label: node.Value("name")}
		if err := f.DeclareAt(f.At.On(node.Line), listed, node.Value("xCoord"), node.Value("yCoord")); err != nil {
			return err
		}
	}
	f.NoteOf(f.At, "Net2Plan's virtual nodes are no sites, so they are left out with their links and demands", virtual)
	return nil
}

func (f *file) isVirtual(from, to string) bool { return f.virtual[from] || f.virtual[to] }

func endsOf(demand *tree.Element) (from, to string) {
	return demand.Value("ingressNodeId"), demand.Value("egressNodeId")
}

func (f *file) addLinks(root *tree.Element) error {
	riding := idsIn(root, "sameLayerCouplingDemand", "layerLinkId")
	var riders []string
	for e, link := range slices.Collect(f.layer.Named("link")) {
		id, at := f.id(link, e), f.At.On(link.Line)
		if riding[id] {
			riders = append(riders, at.Tag(id))
		}
		from, to := link.Value("originNodeId"), link.Value("destinationNodeId")
		if riding[id] || f.isVirtual(from, to) {
			f.otherLinks[id] = true
			continue
		}
		f.linkByID[id] = len(f.Links)
		km := link.Value("lengthInKm", "linkLengthInKm")
		if err := f.AddLink(draft.Link{At: at, Listing: draft.OneWay}, from, to, km); err != nil {
			return err
		}
	}
	f.NoteOf(f.At, "links that ride on a demand of their own layer are no fibre, and are left out", riders)
	return nil
}

func (f *file) addDemands(demands []*tree.Element) error {
	for _, demand := range demands {
		from, to := endsOf(demand)
		if f.isVirtual(from, to) {
			continue
		}
		if _, err := f.AddDemand(f.At.On(demand.Line), from, to, offeredTraffic(demand)); err != nil {
			return err
		}
	}
	return nil
}

// fibreLayer returns the lowest layer: one with links, none of which rides on another layer's demand.
func (f *file) fibreLayer(c *draft.Context, at input.Place, root *tree.Element) *tree.Element {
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
			slices.ContainsFunc(layer.Children, func(link *tree.Element) bool {
				return link.Name == "link" && upperLinks[link.Value("id")]
			})
	})
	if len(lowest) == 0 {
		lowest = layers
	}
	chosen := lowest[max(0, slices.IndexFunc(lowest, func(layer *tree.Element) bool {
		name := names.Fold(layer.Value("name"))
		return slices.ContainsFunc([]string{"wdm", "optic", "fib", "phys"}, func(word string) bool {
			return strings.Contains(name, word)
		})
	}))]
	if len(lowest) > 1 {
		f.Warnf("%s: nothing says which of its %d layers is lowest, so %.40q is taken as the fibre; "+
			"if it is not, remove it in Net2Plan", at, len(layers), chosen.Value("name"))
	} else if !c.WantLightpaths {
		offer := "; for the one above, add " + draft.AsOption(at, "Options.Clients")
		if c.HasClients {
			offer = ""
		}
		f.Notef("%s: of its %d layers only the lowest, %.40q, is fibre and is read%s",
			at, len(layers), chosen.Value("name"), offer)
	}
	return chosen
}

func carriedTraffic(route *tree.Element) string {
	return route.Value("currentCarriedTrafficIfNotFailing", "carriedTrafficIfNotFailing", "carriedTraffic",
		"carriedTrafficInErlangs")
}

func offeredTraffic(demand *tree.Element) string {
	return demand.Value("offeredTraffic", "offeredTrafficInErlangs")
}
