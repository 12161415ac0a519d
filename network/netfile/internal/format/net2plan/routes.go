package net2plan

import (
	"cmp"
	"slices"
	"strings"

	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/tree"
)

// addRoutes drafts a service for each route of the fibre layer, with its first backup route, and
// one without a route for each demand that has none.
func (f *file) addRoutes(root *tree.Element, demands []*tree.Element) error {
	routes := slices.Collect(cmp.Or(root.Child("routingInfo"), f.layer.Child("sourceRouting"), f.layer).Named("route"))
	byID, isBackup := f.indexRoutes(routes)
	demandByID := map[string]*tree.Element{}
	for i, demand := range demands {
		demandByID[f.id(demand, i)] = demand
	}
	r := routing{
		file: f, byID: byID, demands: demandByID, routed: map[string]bool{},
		taken: names.Set{}, resources: idsIn(root, "resource", "id"),
	}
	done := map[string]bool{}
	for i, route := range routes {
		// A route's declared opposite comes next, so that the two are paired.
		for _, id := range []string{f.id(route, i), route.Value("bidirectionalPairId")} {
			if byID[id] != nil && !isBackup[id] && !done[id] {
				done[id] = true
				if err := r.add(id); err != nil {
					return err
				}
			}
		}
	}
	for i, demand := range demands {
		if id := f.id(demand, i); !r.routed[id] && !f.isVirtual(endsOf(demand)) {
			if err := r.addUnrouted(id, demand); err != nil {
				return err
			}
		}
	}
	for i := 0; r.isLit && i < len(f.Services); i++ {
		f.Services[i].Gbps = 1 // the unit of a WDM layer's traffic
	}
	f.WarnOf(f.At, "slots that are not adjacent on each link are not read, of", r.oddSlots)
	f.WarnOf(f.At, "only the first backup route is read, of", r.manyBackups)
	f.NoteOf(f.At, "routes that carry no traffic, or ride on links that are no fibre, are left out", r.skipped)
	if segment := root.Find("protectionSegment"); segment != nil {
		f.Warnf("%s: protection segments are left out; Net2Plan 0.5 and later save backup routes instead",
			f.At.On(segment.Line))
	}
	return nil
}

func (f *file) indexRoutes(routes []*tree.Element) (byID map[string]*tree.Element, isBackup map[string]bool) {
	byID, isBackup = map[string]*tree.Element{}, map[string]bool{}
	for i, route := range routes {
		byID[f.id(route, i)] = route
		for id := range strings.FieldsSeq(route.Value("backupRoutes")) {
			isBackup[id] = true
		}
	}
	return byID, isBackup
}

// firstBackup returns the first backup route of a route, or nil.
func (f *file) firstBackup(
	route *tree.Element, byID map[string]*tree.Element,
) (backup *tree.Element, hasMore bool, err error) {
	ids := strings.Fields(route.Value("backupRoutes"))
	switch {
	case len(ids) == 0:
		return nil, false, nil
	case byID[ids[0]] == nil:
		at := f.At.On(route.Line)
		return nil, false, at.Errorf("the route has the unknown backup route %.40q; correct it", ids[0])
	}
	return byID[ids[0]], len(ids) > 1, nil
}

// stepsOf returns the ids of the links and resources that a route passes.
func stepsOf(route *tree.Element) []string {
	ids := strings.Fields(route.Value("currentPath", "seqLinks"))
	for _, entry := range route.Children {
		if entry.Name == "linkEntry" || entry.Name == "link" {
			ids = append(ids, entry.Value("id"))
		}
	}
	return ids
}

// A routing holds a layer's routes and demands by their ids.
type routing struct {
	*file
	byID, demands        map[string]*tree.Element
	routed, resources    map[string]bool
	taken                names.Set
	manyBackups, skipped []string
	// isLit says that a route has slots, and oddSlots lists those whose slots make no one channel.
	isLit    bool
	oddSlots []string
}

func (r *routing) add(id string) error {
	route := r.byID[id]
	at := r.At.On(route.Line)
	s := draft.Service{Line: route.Line, OneWay: true}
	s.ID = r.taken.Claim(cmp.Or(names.Clean(route.Value("name")), "route-"+id))
	demand := route.Value("demandId")
	r.routed[demand] = true
	var err error
	if s.Amount, err = draft.Amount(at, "carried traffic", carriedTraffic(route)); err != nil {
		return err
	}
	if s.Working.Links, err = r.pathOf(route); err != nil {
		return err
	}
	if s.Amount == 0 || s.Working.Links == nil {
		r.skipped = append(r.skipped, s.ID)
		return nil
	}
	r.servicesOf[demand] = append(r.servicesOf[demand], s.ID)
	s.Working.Start = r.Links[s.Working.Links[0]].From
	r.light(&s, 0, route, s.Working.Links)
	backup, hasMore, err := r.firstBackup(route, r.byID)
	switch {
	case backup != nil:
		s.Standby.Links, err = r.pathOf(backup)
		r.light(&s, 1, backup, s.Standby.Links)
	case r.demands[demand].Value("intendedRecoveryType") == "RESTORATION":
		s.Protection = network.Restoration
	}
	if hasMore {
		r.manyBackups = append(r.manyBackups, s.ID)
	}
	r.Services = append(r.Services, s)
	return err
}

// pathOf returns a route's links as listed, or nil if one is no fibre.
func (r *routing) pathOf(route *tree.Element) ([]int, error) {
	ids, at := stepsOf(route), r.At.On(route.Line)
	if len(ids) == 0 {
		return nil, at.Errorf("the route lists no links; open the file in Net2Plan 0.5 or later, and save it")
	}
	var links []int
	for _, id := range ids {
		e, fibre := r.linkByID[id]
		switch {
		case fibre:
			links = append(links, e)
		case r.otherLinks[id]:
			return nil, nil
		case !r.resources[id]:
			return nil, at.Errorf("the route takes the unknown link %.40q; correct it", id)
		}
	}
	return links, nil
}

func (r *routing) addUnrouted(id string, demand *tree.Element) error {
	at := r.At.On(demand.Line)
	from, to, err := r.Ends(at, demand.Value("ingressNodeId"), demand.Value("egressNodeId"))
	if err != nil {
		return err
	}
	s := draft.Service{Line: demand.Line, From: r.Nodes[from].Name(), To: r.Nodes[to].Name(), OneWay: true}
	s.Amount, err = draft.Amount(at, "traffic", offeredTraffic(demand))
	if s.Amount > 0 {
		s.ID = r.taken.Claim(cmp.Or(names.Clean(demand.Value("name")), "demand-"+id))
		r.servicesOf[id] = []string{s.ID}
		r.Services = append(r.Services, s)
	}
	return err
}
