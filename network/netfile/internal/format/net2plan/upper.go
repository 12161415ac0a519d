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

// An upperLayer is the layer whose links ride on the fibre layer's services. Its draft has the clients.
type upperLayer struct {
	*file
	element *tree.Element
	clients *draft.Draft
	// carriers has the services beneath each link, by its id.
	carriers map[string][]string
	// routes has those of each demand, without the backups.
	routes    map[string][]*tree.Element
	routeByID map[string]*tree.Element
	resources map[string]bool
	taken     names.Set
	// These list the clients of which something is not read.
	unchained, manyBackups []string
}

// draftClients drafts the traffic of the layer above the fibre.
func (f *file) draftClients(root *tree.Element) (*draft.Draft, error) {
	u := &upperLayer{
		file: f, clients: draft.New(f.At, f.Format), carriers: map[string][]string{},
		resources: idsIn(root, "resource", "id"), taken: names.Set{},
	}
	u.clients.IsUpperLayer, u.clients.LegsApart = true, true
	for coupling := range root.Named("layerCouplingDemand") {
		u.carriers[coupling.Value("upperLayerLinkId")] = f.servicesOf[coupling.Value("lowerLayerDemandId")]
	}
	if err := u.findLayer(root); err != nil {
		return nil, err
	}
	u.warnOfUnread(root)
	u.listRoutes()
	isBundle := idsIn(root, "sameLayerCouplingDemand", "layerDemandId")
	var bundles []string
	for demand := range u.element.Named("demand") {
		if id := demand.Value("id"); isBundle[id] {
			bundles = append(bundles, f.At.On(demand.Line).Tag(id))
		} else if err := u.addDemand(demand); err != nil {
			return nil, err
		}
	}
	f.WarnOf(f.At, "demands that bundle links of their own layer are no traffic, and are left out", bundles)
	f.WarnOf(f.At, "routes over a link that is not just one service are not read, of", u.unchained)
	f.WarnOf(f.At, "only the first backup route is read, of", u.manyBackups)
	if u.clients.Services == nil {
		return nil, f.At.On(u.element.Line).Errorf("the upper layer has no traffic; give Options.Clients a table")
	}
	return u.clients, nil
}

func (u *upperLayer) findLayer(root *tree.Element) error {
	rides := func(link *tree.Element) bool { return link.Name == "link" && u.carriers[link.Value("id")] != nil }
	var found []*tree.Element
	var others []string
	for layer := range root.Named("layer") {
		switch {
		case layer == u.layer || layer.Child("demand", "multicastDemand") == nil:
		case slices.ContainsFunc(layer.Children, rides):
			found = append(found, layer)
		default:
			others = append(others, u.At.On(layer.Line).Tag(layer.Value("name", "id")))
		}
	}
	if len(found) != 1 {
		return u.At.Errorf("clients need one layer with demands whose links are coupled to the fibre layer's, "+
			"and it has %d; correct that in Net2Plan, or give Options.Clients a table", len(found))
	}
	u.element = found[0]
	u.WarnOf(u.At, "layers that do not ride directly on the fibre layer are left out", others)
	return nil
}

func (u *upperLayer) warnOfUnread(root *tree.Element) {
	idle := map[string]bool{}
	for _, services := range u.servicesOf {
		for _, id := range services {
			idle[id] = true
		}
	}
	var uncoupled, groups []string
	for link := range u.element.Named("link") {
		services := u.carriers[link.Value("id")]
		for _, id := range services {
			delete(idle, id)
		}
		if services == nil {
			uncoupled = append(uncoupled, u.At.On(link.Line).Tag(link.Value("id")))
		}
	}
	isUpper := idsIn(u.element, "link", "id")
	for srg := range root.Named("srg") {
		if slices.ContainsFunc(strings.Fields(srg.Value("links")), func(id string) bool { return isUpper[id] }) {
			groups = append(groups, "srg-"+srg.Value("id"))
		}
	}
	u.WarnOf(u.At, "links of the upper layer that ride on no service are left out", uncoupled)
	u.WarnOf(u.At, "clients may also ride on the services that are no link of the upper layer",
		slices.Sorted(maps.Keys(idle)))
	u.WarnOf(u.At, "links of the upper layer fail only with their fibre, and are left out of the risk groups", groups)
	if u.element.Find("forwardingRule") != nil {
		u.Warnf("%s: forwarding rules are not read; "+
			"each client takes a direct link, or else the shortest chain with room", u.At)
	}
	u.warnOfMulticast(u.element)
}

func (u *upperLayer) listRoutes() {
	routes := slices.Collect(cmp.Or(u.element.Child("sourceRouting"), u.element).Named("route"))
	byID, isBackup := u.indexRoutes(routes)
	u.routeByID, u.routes = byID, map[string][]*tree.Element{}
	for _, route := range routes {
		if demand := route.Value("demandId"); !isBackup[route.Value("id")] {
			u.routes[demand] = append(u.routes[demand], route)
		}
	}
}

// addDemand adds a client for each route of a demand, and one for the traffic that those leave.
func (u *upperLayer) addDemand(demand *tree.Element) error {
	if u.isVirtual(endsOf(demand)) {
		return nil
	}
	at := u.At.On(demand.Line)
	from, to, err := u.Ends(at, demand.Value("ingressNodeId"), demand.Value("egressNodeId"))
	if err != nil {
		return err
	}
	offered, err := draft.Amount(at, "traffic", offeredTraffic(demand))
	if err != nil {
		return err
	}
	add := func(amount float64) *draft.Service {
		s := draft.Service{Line: demand.Line, From: u.Nodes[from].Name(), To: u.Nodes[to].Name(), OneWay: true}
		s.ID = u.taken.Claim(cmp.Or(names.Clean(demand.Value("name")), "demand-"+demand.Value("id")))
		s.Protection, s.Traffic = intendedClass(demand), draft.Traffic{Amount: amount * gbpsOf(u.element), Gbps: 1}
		u.clients.Services = append(u.clients.Services, s)
		return &u.clients.Services[len(u.clients.Services)-1]
	}
	left := offered
	for _, route := range u.routes[demand.Value("id")] {
		carried, err := draft.Amount(u.At.On(route.Line), "carried traffic", carriedTraffic(route))
		if err == nil && carried > 0 {
			err = u.follow(add(carried), route)
		}
		if err != nil {
			return err
		}
		left -= carried
	}
	if left > 0 && draft.Differ(offered-left, offered) {
		add(left)
	}
	return nil
}

func intendedClass(demand *tree.Element) network.Protection {
	switch intended := demand.Value("intendedRecoveryType"); {
	case intended == "NONE":
		return network.Unprotected
	case strings.HasPrefix(intended, "PROTECTION"):
		return network.DedicatedProtection
	}
	return network.Restoration
}

// follow gives a client the chains of a route and of its first backup route.
func (u *upperLayer) follow(s *draft.Service, route *tree.Element) error {
	backup, hasMore, err := u.firstBackup(route, u.routeByID)
	if hasMore {
		u.manyBackups = append(u.manyBackups, s.ID)
	}
	s.Working = u.chainOf(route)
	if backup != nil {
		s.Protection, s.Standby = network.DedicatedProtection, u.chainOf(backup)
	}
	if s.Working.Hops == nil || backup != nil && s.Standby.Hops == nil {
		s.Working, s.Standby = draft.Route{}, draft.Route{}
		u.unchained = append(u.unchained, s.ID)
	}
	return err
}

// chainOf returns the services beneath a route, or none if a link of it has none or several.
func (u *upperLayer) chainOf(route *tree.Element) draft.Route {
	var hops []string
	for _, id := range stepsOf(route) {
		if len(u.carriers[id]) != 1 && !u.resources[id] {
			return draft.Route{}
		}
		hops = append(hops, u.carriers[id]...)
	}
	return draft.Route{Text: strings.Join(hops, ">"), Hops: hops}
}
