package net2plan

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"simnet/internal/text/names"
	"simnet/internal/text/units"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/tree"
)

// gbpsOf returns the Gbit/s in one unit of a layer's traffic. That of a WDM layer is 1 unless it names another.
func gbpsOf(layer *tree.Element) float64 {
	gbps, _ := units.Gbps(names.Plain(layer.Value("demandTrafficUnitsName")))
	return cmp.Or(gbps, 1)
}

// couplings returns the lower demand that each upper link rides on, by their ids.
func couplings(root *tree.Element) map[string]string {
	below := map[string]string{}
	for coupling := range root.Named("layerCouplingDemand") {
		below[coupling.Value("upperLayerLinkId")] = coupling.Value("lowerLayerDemandId")
	}
	return below
}

// upperLayer drafts, as clients, the traffic of the layer whose links ride on the fibre layer's services.
func (f *file) upperLayer(root *tree.Element) (*draft.Draft, error) {
	below, serviceOf := couplings(root), f.serviceOf
	rides := func(link *tree.Element) bool { return link.Name == "link" && serviceOf[below[link.Value("id")]] != "" }
	layers := slices.DeleteFunc(slices.Collect(root.Named("layer")), func(layer *tree.Element) bool {
		return layer == f.layer || !slices.ContainsFunc(layer.Children, rides) || layer.Child("demand") == nil
	})
	if len(layers) != 1 {
		return nil, f.At.Errorf("clients need one layer with demands whose links are coupled to the fibre layer's, "+
			"and it has %d; correct that in Net2Plan, or give Options.Clients a table", len(layers))
	}
	layer, upper := layers[0], draft.New(f.At, f.Format)
	upper.IsUpperLayer, upper.LegsApart = true, true
	var uncoupled []string
	idle := map[string]bool{}
	for _, id := range serviceOf {
		idle[id] = true
	}
	for link := range layer.Named("link") {
		delete(idle, serviceOf[below[link.Value("id")]])
		if !rides(link) {
			uncoupled = append(uncoupled, f.At.On(link.Line).Tag(link.Value("id")))
		}
	}
	f.WarnOf(f.At, "links of the upper layer that ride on no service are left out", uncoupled)
	f.WarnOf(f.At, "clients may also ride on the services that are no link of the upper layer",
		slices.Sorted(maps.Keys(idle)))
	if layer.Find("forwardingRule") != nil {
		f.Notef("%s: forwarding rules are not read; "+
			"each client takes a direct link, or else the shortest chain with room", f.At)
	}
	routes, isBackup := map[string][]*tree.Element{}, map[string]bool{}
	for route := range cmp.Or(layer.Child("sourceRouting"), layer).Named("route") {
		routes[route.Value("demandId")] = append(routes[route.Value("demandId")], route)
		for id := range strings.FieldsSeq(route.Value("backupRoutes")) {
			isBackup[id] = true
		}
	}
	if len(isBackup) > 0 {
		f.Warnf("%s: the upper layer's backup routes are not read; its clients are rerouted instead", f.At)
	}
	taken := names.Set{}
	for demand := range layer.Named("demand") {
		if f.isVirtual(endsOf(demand)) {
			continue
		}
		at := f.At.On(demand.Line)
		from, to, err := f.Ends(at, demand.Value("ingressNodeId"), demand.Value("egressNodeId"))
		if err != nil {
			return nil, err
		}
		add := func(gbps float64, hops []string) {
			s := draft.Service{Line: demand.Line, From: f.Nodes[from].Name(), To: f.Nodes[to].Name(), OneWay: true}
			s.ID = taken.Claim(cmp.Or(names.Clean(demand.Value("name")), "demand-"+demand.Value("id")))
			s.Protection, s.Traffic = network.Restoration, draft.Traffic{Amount: gbps * gbpsOf(layer), Gbps: 1}
			s.Working = draft.Route{Text: strings.Join(hops, ">"), Hops: hops}
			upper.Services = append(upper.Services, s)
		}
		left, err := draft.Amount(at, "traffic", offeredTraffic(demand))
		if err != nil {
			return nil, err
		}
		offered := left
		for _, route := range routes[demand.Value("id")] {
			carried, err := draft.Amount(f.At.On(route.Line), "carried traffic", carriedTraffic(route))
			if err != nil {
				return nil, err
			}
			var hops []string
			for link := range strings.FieldsSeq(route.Value("currentPath", "seqLinks")) {
				hops = append(hops, cmp.Or(serviceOf[below[link]], "link "+link))
			}
			if carried > 0 && !isBackup[route.Value("id")] {
				add(carried, hops)
				left -= carried
			}
		}
		if left > 0 && draft.Differ(offered-left, offered) {
			add(left, nil)
		}
	}
	if upper.Services == nil {
		return nil, f.At.On(layer.Line).Errorf("the upper layer has no traffic; give Options.Clients a table")
	}
	return upper, nil
}
