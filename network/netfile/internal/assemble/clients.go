package assemble

import (
	"cmp"
	"fmt"
	"slices"

	"simnet/internal/file/table"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// addClients reads the clients as the services of the upper network. With no services it packs them.
func (r *assembler) addClients(d *draft.Draft) error {
	if r.opt.Clients == nil {
		return nil
	}
	inv, err := r.listClients(d)
	if err != nil {
		return err
	}
	packs := r.Network.Services == nil
	for _, client := range inv.source.Services {
		if packs && client.Working.Text+client.Standby.Text != "" {
			return inv.at.On(client.Line).Errorf("a client's route and backup list services, and there are none; " +
				"add Options.Services FILE, or have the clients packed with Options.Columns clients.route=none " +
				"Options.Columns clients.backup=none")
		}
		inv.circuits = append(inv.circuits, inv.lookUp(client))
	}
	inv.reportRoutes()
	inv.joinLegs()
	inv.pairDirections()
	inv.checkReach(inv.Network.Parts())
	if inv.source.IsUpperLayer {
		inv.spread(r.largestLightpath())
	}
	inv.giveIDs()
	if packs {
		r.checkPackable(inv)
	} else {
		inv.checkRiders()
	}
	if err := inv.listFaults(); err != nil {
		return err
	}
	inv.forgetFaulty()
	clients := &network.Clients{UnitGbps: r.unitGbps}
	for _, c := range inv.circuits {
		if len(c.Faults) == 0 {
			client := network.Client{Service: c.Service.Service, From: c.ends[0], To: c.ends[1], Gbps: c.Amount}
			clients.List = append(clients.List, client)
		}
	}
	r.Network.Clients = clients
	lacksRate := slices.Contains(r.unitGbps, 0) || packs && r.opt.UnitGbps == 0
	if lacksRate && !r.hasModes() || packs && r.opt.Unit != 0 {
		r.gapf("%s: clients need the bit rate of one channel; give it with its unit, as in Options.Unit 100G", inv.at)
		r.suggest("Options.Unit 100G")
	} else if packs {
		r.pack(inv.at)
	}
	return nil
}

// listClients drafts the clients, and returns an empty inventory whose links are the services, with their room in
// kbit/s. If there are none, its links are the fibres.
func (r *assembler) listClients(d *draft.Draft) (*inventory, error) {
	context := *r.Context
	context.OfClients, context.Spectrum, context.UnreadIDs = true, nil, nil
	upper := &assembler{Context: &context, opt: Options{SkipUnreachable: r.opt.SkipUnreachable}, Result: r.Result}
	if r.Network.Services != nil {
		upper.Network, context.Fibre = r.Network.ClientLayer(), &draft.Draft{Nodes: d.Nodes}
		for s, link := range upper.Network.Links {
			upper.Network.Links[s].Capacity = r.roomOf(s)
			context.Fibre.Links = append(context.Fibre.Links, draft.Link{Link: link})
		}
	}
	source, err := r.opt.Clients(&context)
	if err != nil {
		return nil, err
	}
	inv := upper.newInventory(d, source)
	for v := range d.Nodes {
		inv.routes.MarkEnd(v) // no route may leave a site out
	}
	if r.Network.Services != nil {
		inv.routes.Noun = "service"
		inv.nameOpposites(r.opposites)
	}
	return inv, nil
}

// nameOpposites lets a route name a service by the id of either of its one-way routes.
func (inv *inventory) nameOpposites(opposites map[string]string) {
	index := map[string]int{}
	for s, service := range inv.Network.Links {
		index[service.ID] = s
	}
	for name, id := range opposites {
		if s, kept := index[id]; kept {
			inv.routes.NameAlong(s, name)
		}
	}
}

// roomOf returns the most kbit/s that a service can have in any plan, or 0 if that is not known.
func (r *assembler) roomOf(service int) int {
	gbps := r.unitGbps[service]
	if gbps == 0 && r.hasModes() {
		var signal network.Signal
		if r.Spectrum.Signals != nil {
			signal = r.Spectrum.Signals[service]
		}
		gbps = r.fastest(draft.Signal{WidthGHz: signal.WidthGHz, Mode: signal.Mode})
	}
	if gbps == 0 {
		return 0
	}
	return r.Network.Demands[service].Units * network.Kbps(min(gbps, network.MaxGbps))
}

func rateText(kbps int) string { return fmt.Sprintf("%.10gG", float64(kbps)/1e6) }

// checkRiders faults the clients that have a class of the optical layer, or that the services have no room for.
func (inv *inventory) checkRiders() {
	rates, hasChain := make([]int, len(inv.circuits)), chainTest(inv.Network)
	for i := range inv.circuits {
		c := &inv.circuits[i]
		rates[i] = network.Kbps(c.Amount)
		if class := c.Class(); class != "" && !slices.Contains(network.ClientProtections(), class) {
			err := fmt.Errorf("a client cannot have the protection %s of its own; "+
				"write none, 1+1 or reroute, and give that class to the services that it rides on", class)
			c.Faults = append(c.Faults, table.WordError{Role: "protection", Text: c.ProtectionWritten, Err: err})
		}
		if len(c.Faults) == 0 && c.Route == nil && !hasChain(c.ends, rates[i]) {
			c.faultf("no chain of services between its ends can hold %s, and a client is never split; "+
				"list it as several, or add units", rateText(rates[i]))
		}
	}
	inv.checkRoom(rates)
}

// chainTest returns a test of whether the services that could hold a rate when empty join two sites.
func chainTest(upper *network.Network) func(ends [2]int, kbps int) bool {
	byRoom := func(link network.Link, kbps int) int { return cmp.Compare(link.Capacity, kbps) }
	sorted := slices.Clone(upper.Links)
	slices.SortFunc(sorted, func(a, b network.Link) int { return byRoom(a, b.Capacity) })
	parts := map[int][]int{}
	return func(ends [2]int, kbps int) bool {
		first, _ := slices.BinarySearchFunc(sorted, kbps, byRoom)
		if parts[first] == nil {
			parts[first] = (&network.Network{Nodes: upper.Nodes, Links: sorted[first:]}).Parts()
		}
		return sorted[0].Capacity == 0 || parts[first][ends[0]] == parts[first][ends[1]]
	}
}
