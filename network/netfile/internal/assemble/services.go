package assemble

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/plural"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/route"
)

// A circuit is a service whose names have been looked up.
type circuit struct {
	draft.Service
	ends [2]int // route.NoEnd where they are not known
	// paired marks a one-way route that has been joined with its opposite.
	paired bool
	// light is set only without conversion.
	light circuitLight
}

func (c *circuit) faultf(format string, args ...any) {
	c.Faults = append(c.Faults, fmt.Errorf(format, args...))
}

// An inventory turns listed services into the network's, and finds all their faults in one pass.
type inventory struct {
	*assembler
	d, source *draft.Draft
	at        input.Place // of the services
	routes    *route.Reader
	circuits  []circuit
	// alone lists the services that were to be diverse from one that is left out.
	alone []string
	routeRemarks
	// unequal lists the circuits whose two directions carry different traffic.
	unequal []string
}

func (r *assembler) newInventory(d, source *draft.Draft) *inventory {
	_, byID := r.nodeIndices(d)
	routes := route.NewReader(r.Network, byID)
	routes.Rename = func(name string) string { return r.Site(r.Circuits(), name) }
	return &inventory{assembler: r, d: d, source: source, at: source.TrafficAt, routes: routes}
}

func (r *assembler) addServices(d, source *draft.Draft, part []int) error {
	at := source.TrafficAt
	if err := draft.CheckTraffic(at, len(source.Services), "services"); err != nil {
		return err
	}
	inv := r.newInventory(d, source)
	inv.prepareRoutes()
	m := meter{assembler: r, at: at, strict: true}
	for _, service := range source.Services {
		c := inv.lookUp(service)
		inv.splitRate(&c)
		if len(c.Faults) == 0 {
			m.see(c.Traffic, service.Line)
		}
		inv.circuits = append(inv.circuits, c)
	}
	if err := m.settle(); err != nil {
		return err
	}
	inv.reportRoutes()
	inv.joinLegs()
	inv.pairDirections()
	inv.checkReach(part)
	inv.giveIDs()
	amounts, rates := make([]float64, len(inv.circuits)), make([]float64, len(inv.circuits))
	for i, c := range inv.circuits {
		if len(c.Faults) == 0 {
			amounts[i], rates[i] = m.amount(c.Traffic), c.light.gbps
		}
	}
	m.warnOfSmall(amounts, rates, "service")
	counts := m.count(amounts)
	var conflicts error
	if !m.lacksUnit && counts != nil {
		conflicts = inv.light(&m, counts)
		inv.checkRoom(counts)
	}
	if err := inv.listFaults(); err != nil {
		return errors.Join(inv.withUnreadRoutes(err), conflicts)
	}
	if conflicts != nil {
		return conflicts
	}
	inv.forgetFaulty()
	var signals []network.Signal
	for i, units := range counts {
		c := inv.circuits[i]
		if len(c.Faults) > 0 {
			continue
		}
		demand := network.Demand{From: c.ends[0], To: c.ends[1], Units: units, Weight: c.Weight}
		r.Network.Demands = append(r.Network.Demands, demand)
		r.Network.Services = append(r.Network.Services, c.Service.Service)
		gbps := m.unitRate()
		if gbps == 0 && !r.hasModes() {
			gbps = c.light.gbps
		}
		r.unitGbps = append(r.unitGbps, gbps)
		if r.Spectrum != nil {
			signals = append(signals, c.light.signal)
		}
	}
	r.setSignals(signals)
	return nil
}

// lookUp finds a service's ends and paths.
func (inv *inventory) lookUp(service draft.Service) circuit {
	c := circuit{Service: service, ends: [2]int{route.NoEnd, route.NoEnd}}
	for i, name := range []string{c.From, c.To} {
		if v, known := inv.routes.Site(name); known {
			c.ends[i] = v
		} else if name != "" {
			unknown := fmt.Errorf("unknown site %.40q; %s", name, inv.routes.Hint(name))
			c.Faults = append(c.Faults, table.UnknownSite(name, inv.nodeNames, unknown))
		}
	}
	if c.ends[0] == c.ends[1] && c.ends[0] != route.NoEnd {
		c.faultf("both ends are %s; correct one", inv.nodeName(c.ends[0]))
	}
	// The paths would only repeat a fault of the ends.
	if last := len(c.Faults) - 1; last >= len(service.Faults) {
		c.Faults[last] = table.Together(c.Faults[last],
			inv.unknownWords("route", c.Working), inv.unknownWords("backup", c.Standby))
		return c
	}
	c.Route, c.Backup = inv.follow(&c, "route", c.Working), inv.follow(&c, "backup", c.Standby)
	switch class := c.Class(); {
	case inv.opt.AsBuilt && c.Working.Text == "" && c.Working.Links == nil && len(service.Faults) == 0:
		err := errors.New("it has no route, which Options.AsBuilt needs; " +
			"fill it in, or leave out Options.AsBuilt to have it planned")
		if c.Working.Via {
			err = table.WordError{Role: "route", Text: c.Working.Written, Err: err}
		}
		c.Faults = append(c.Faults, err)
	case len(c.Faults) == 0 && slices.Contains(c.ends[:], route.NoEnd):
		c.faultf("an end is missing; give both ends, or a route")
	case c.Backup != nil && (class == network.Unprotected || class == network.Restoration):
		c.faultf("it has a backup, which the protection %s does not use; remove the backup, or change the protection, "+
			"or let the backups decide with Options.Columns %s=none", class, inv.RoleIn(inv.Circuits(), "protection"))
	case class == network.AutoProtection && c.SLA == 0:
		err := errors.New("the protection auto needs an sla to choose by; give it one")
		c.Faults = append(c.Faults, table.WordError{Role: "sla", Example: "99.9%", Err: err})
	}
	return c
}

// follow returns the path of a route, or nil, and fills in the ends that it shows.
func (inv *inventory) follow(c *circuit, what string, listed draft.Route) network.Path {
	var path network.Path
	var err error
	switch {
	case listed.Text != "":
		path, err = inv.readRoute(c, what, listed)
	case listed.Links == nil:
		return nil
	case inv.source == inv.d:
		links := make([]int, 0, len(listed.Links))
		for _, entry := range listed.Links {
			if e := inv.entryOf[entry]; e >= 0 {
				links = append(links, e)
			}
		}
		if what == "route" {
			c.ends[0] = listed.Start
		}
		path, err = inv.routes.FromLinks(links, &c.ends)
	default:
		sites := []string{inv.source.Nodes[inv.source.Links[listed.Links[0]].From].Name()}
		for _, entry := range listed.Links {
			sites = append(sites, inv.source.Nodes[inv.source.Links[entry].To].Name())
		}
		path, err = inv.routes.FromSites(sites, &c.ends)
	}
	if err != nil {
		c.Faults = append(c.Faults, table.Together(fmt.Errorf("the %s %w", what, err), inv.unknownWords(what, listed)))
	}
	return path
}

// key is the same for two services that take the same paths in the same direction. With back, it is
// that of the opposite direction.
func (c *circuit) key(back bool) string {
	ends, paths := c.ends, [2]network.Path{slices.Clone(c.Route), slices.Clone(c.Backup)}
	if back {
		slices.Reverse(ends[:])
		slices.Reverse(paths[0])
		slices.Reverse(paths[1])
	}
	return fmt.Sprint(ends, paths, c.Class())
}

// pairDirections makes one service of a one-way route and its opposite, with the larger traffic.
// It only warns of services that look like such pairs, as two circuits may well share a path.
func (inv *inventory) pairDirections() {
	waiting := map[string][]int{}
	var kept []circuit
	var lone, retuned []string
	mirrored := 0
	inv.opposites = map[string]string{}
	for _, c := range inv.circuits {
		if c.Route == nil && !inv.OfClients && !c.IsLightpath || len(c.Faults) > 0 {
			kept = append(kept, c)
			continue
		}
		back := c.key(true)
		if len(waiting[back]) == 0 {
			forth := c.key(false)
			waiting[forth] = append(waiting[forth], len(kept))
			kept = append(kept, c)
			continue
		}
		first := &kept[waiting[back][0]]
		waiting[back] = waiting[back][1:]
		if !c.OneWay {
			mirrored += 2
			kept = append(kept, c)
			continue
		}
		first.light.agrees = inv.Spectrum != nil && haveOneChannel(first.Lit, c.Lit)
		inv.join(first, c)
	}
	if inv.opt.Clients != nil {
		kept = inv.joinAsymmetric(kept)
	}
	for i, c := range kept {
		// Each direction has a fibre of its own, so slots that only one has may be another circuit's in the other.
		if c.OneWay && !c.light.agrees && c.Lit[0].Channels != nil {
			kept[i].Lit[0].Channels, kept[i].Lit[1].Channels = nil, nil
			retuned = append(retuned, c.ID)
		}
		if c.OneWay && !c.paired && c.Route != nil {
			lone = append(lone, c.ID)
		}
	}
	inv.circuits = kept
	count := plural.Count(len(inv.unequal), inv.Circuit())
	inv.WarnOf(inv.at, "the two directions of "+count+" carry different traffic, so the larger is used", inv.unequal)
	inv.WarnOf(inv.at, "routes that do not have the same slots in both directions are assigned others", retuned)
	inv.WarnOf(inv.at, "each one-way route with no opposite on the same links is taken as a two-way "+
		inv.Circuit(), lone)
	if mirrored > 2 && 10*mirrored >= 9*len(kept) {
		inv.Warnf("%s: nearly every %s is listed again in the opposite direction, "+
			"and each row counts as a two-way circuit; if the rows are one-way, keep one of each pair",
			inv.at, inv.Circuit())
	}
}

// join makes a circuit stand for its opposite too, with the larger traffic. A lightpath's is in its units' rate.
func (inv *inventory) join(c *circuit, opposite circuit) {
	forth, back := c.Amount*cmp.Or(c.light.gbps, 1), opposite.Amount*cmp.Or(opposite.light.gbps, 1)
	if draft.Differ(forth, back) {
		inv.unequal = append(inv.unequal, fmt.Sprintf("%s (%.7g and %.7g)", c.ID, forth, back))
	}
	if back > forth {
		c.Traffic, c.light.gbps = opposite.Traffic, opposite.light.gbps
	}
	c.paired = true
	inv.opposites[opposite.ID] = c.ID
}

// checkReach deals with the services between different parts of the network.
func (inv *inventory) checkReach(part []int) {
	apart := func(c circuit) bool { return len(c.Faults) == 0 && part[c.ends[0]] != part[c.ends[1]] }
	skip := inv.opt.SkipUnreachable && slices.ContainsFunc(inv.circuits, func(c circuit) bool { return !apart(c) })
	var dropped []string
	for i, c := range inv.circuits {
		switch {
		case !apart(c):
		case skip:
			name := cmp.Or(c.ID, inv.pairName(c.ends[0], c.ends[1]))
			dropped = append(dropped, inv.at.On(c.Line).Tag(name))
		case inv.routes.Noun == "service":
			inv.circuits[i].faultf("no chain of services joins its ends; add services, or add Options.SkipUnreachable")
		default:
			inv.circuits[i].faultf("no route joins its ends, as the network is disconnected; " +
				"add links, or add Options.SkipUnreachable")
		}
	}
	inv.circuits = slices.DeleteFunc(inv.circuits, apart)
	count := plural.Count(len(dropped), inv.Circuit())
	inv.WarnOf(inv.at, "dropped "+count+" whose ends no route joins", dropped)
}
