package assemble

import (
	"cmp"
	"fmt"
	"slices"

	"simnet/internal/file/input"
	"simnet/internal/text/plural"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// A flow is the traffic of one pair of nodes: forth from the end listed first, and back.
type flow struct {
	line        int
	from, to    int
	forth, back float64
	weight      float64
	signal      draft.Signal
	// rated says that the traffic is in Gbit/s, and is that of lightpaths of its own.
	rated bool
}

// A flowKey is the same for the rows that make one demand.
type flowKey struct {
	pair   [2]int
	signal draft.Signal
	// gbps and turn keep rated rows apart: the first from A to B goes only with the first from B to A.
	gbps float64
	turn int
}

func (r *assembler) addTraffic(d *draft.Draft) error {
	part := r.Network.Parts()
	parts := r.describeParts(part)
	source := cmp.Or(d.Traffic, d)
	if len(source.Demands)+len(source.Services) > 0 && r.TrafficReplaced {
		r.Notef("the traffic in %s is not used: a flag replaces it", source.TrafficAt)
	}
	if r.opt.Traffic != nil {
		var err error
		if source, err = r.opt.Traffic(len(d.Nodes)); err != nil {
			return err
		}
	}
	if r.opt.AsBuilt && (len(source.Services) == 0 || r.opt.UniformDemand != 0) {
		return d.At.Errorf("Options.AsBuilt needs the route of each service, and there are no services; " +
			"list them with Options.Services FILE, in the columns id, route and backup")
	}
	if r.opt.UniformDemand != 0 {
		message := fmt.Sprintf("the network is disconnected, "+
			"so Options.UniformDemand joins nodes within each of its %d parts only", len(parts))
		r.WarnOf(d.At, message, parts)
		return r.addUniformDemands(d.At, part)
	}
	r.WarnOf(d.At, fmt.Sprintf("the network is disconnected, in %d parts", len(parts)), parts)
	if len(source.Services) > 0 {
		return r.addServices(d, source, part)
	}
	if r.opt.Clients != nil {
		if len(source.Demands) > 0 {
			r.Notef("the traffic in %s is not used: the clients replace it", source.TrafficAt)
		}
		return nil
	}
	return r.addDemands(d, source, part)
}

func (r *assembler) addDemands(d, source *draft.Draft, part []int) error {
	at, m := source.TrafficAt, meter{assembler: r, at: source.TrafficAt}
	for _, demand := range source.Demands {
		if r.hasOwnRate(demand.Traffic, demand.Signal, 0) {
			demand.Traffic = draft.Traffic{Amount: 1, Channels: true}
		}
		m.see(demand.Traffic, demand.Line)
	}
	if err := m.settle(); err != nil {
		return err
	}
	flows, err := r.gatherFlows(d, source, &m)
	switch {
	case err != nil:
		return err
	case len(flows) > 0:
		return r.addFlows(&m, r.checkReach(at, flows, part))
	case r.opt.Traffic != nil:
		return at.Errorf("it lists no traffic; " +
			"give Options.Demands a file that does, or use Options.UniformDemand 1 instead")
	default:
		r.gapf("%s: it lists no traffic; "+
			"give a file with Options.Demands FILE, or N units for each pair of nodes with Options.UniformDemand N", at)
		r.suggest("Options.UniformDemand 1")
	}
	return nil
}

func (r *assembler) addFlows(m *meter, flows []flow) error {
	amounts, rates := make([]float64, len(flows)), make([]float64, len(flows))
	for i, f := range flows {
		amounts[i] = max(f.forth, f.back)
		if f.rated {
			var units draft.Traffic
			units, rates[i] = r.split(amounts[i], f.signal, 0)
			amounts[i] = m.amount(units)
		}
	}
	m.warnOfSmall(amounts, rates, "demand")
	for i, units := range m.count(amounts) {
		demand := network.Demand{From: flows[i].from, To: flows[i].to, Units: units, Weight: flows[i].weight}
		r.Network.Demands = append(r.Network.Demands, demand)
	}
	if r.Spectrum == nil || m.lacksUnit || len(r.Network.Demands) == 0 {
		return nil
	}
	return r.lightFlows(m, flows, rates)
}

// describeParts lists the nodes of each part of a disconnected network, and nothing for a connected one.
func (r *assembler) describeParts(part []int) []string {
	members := make([][]string, len(part))
	for v, root := range part {
		members[root] = append(members[root], r.nodeName(v))
	}
	var parts []string
	for _, listed := range members {
		if len(listed) > 0 && len(listed) < len(part) {
			parts = append(parts, "{"+input.Some(listed)+"}")
		}
	}
	return parts
}

func (r *assembler) addUniformDemands(at input.Place, part []int) error {
	members := make([][]int, len(part))
	pairs := 0
	for v, root := range part {
		pairs += len(members[root])
		members[root] = append(members[root], v)
	}
	if pairs > draft.MaxDemands {
		return at.Errorf("Options.UniformDemand would make %d demands, and the limit is %d; "+
			"list the traffic with Options.Demands", pairs, draft.MaxDemands)
	}
	traffic := draft.Traffic{Amount: r.opt.UniformDemand}
	if r.opt.UniformInGbps {
		traffic.Gbps = 1
	}
	flows, rated := make([]flow, 0, pairs), r.hasOwnRate(traffic, draft.Signal{}, 0)
	for _, nodes := range members {
		for i, from := range nodes {
			for _, to := range nodes[i+1:] {
				flows = append(flows, flow{from: from, to: to, forth: traffic.Amount, rated: rated})
			}
		}
	}
	m := meter{assembler: r, at: input.Place{File: "Options.UniformDemand"}}
	if !rated {
		m.see(traffic, 0)
	}
	err := m.settle()
	return cmp.Or(err, r.addFlows(&m, flows))
}

// gatherFlows adds up the source's traffic for each direction of each pair of the network's nodes.
func (r *assembler) gatherFlows(d, source *draft.Draft, m *meter) ([]flow, error) {
	at := source.TrafficAt
	if len(source.Demands) > draft.MaxDemands {
		return nil, at.Errorf("it lists %d demands, and the limit is %d; add up those of each pair of nodes",
			len(source.Demands), draft.MaxDemands)
	}
	nodeOf, err := r.matchNodes(d, source)
	if err != nil {
		return nil, err
	}
	var flows []flow
	var loops, repeated, reweighted []string
	index, keyOf := map[flowKey]int{}, r.flowKeys(source)
	for _, demand := range source.Demands {
		if demand.Amount == 0 {
			continue
		}
		from, to := nodeOf[demand.From], nodeOf[demand.To]
		if from == to {
			loops = append(loops, at.On(demand.Line).Tag(r.nodeName(from)))
			continue
		}
		key := keyOf(demand, from, to)
		i, seen := index[key]
		if !seen {
			i, index[key] = len(flows), len(flows)
			flows = append(flows, flow{
				line: demand.Line, from: from, to: to, weight: demand.Weight, signal: key.signal, rated: key.turn > 0,
			})
		}
		f := &flows[i]
		direction := &f.forth
		if from != f.from && !demand.TwoWay {
			direction = &f.back
		}
		if *direction > 0 && !demand.TwoWay {
			repeated = append(repeated, at.On(demand.Line).Tag(r.pairName(from, to)))
		}
		if f.rated {
			*direction = demand.Amount * demand.Gbps
		} else {
			*direction += m.amount(demand.Traffic)
		}
		if a, b := cmp.Or(f.weight, 1), cmp.Or(demand.Weight, 1); a != b {
			f.weight = max(a, b)
			reweighted = append(reweighted, at.On(demand.Line).Tag(r.pairName(from, to)))
		}
	}
	r.WarnOf(at, "dropped traffic from a node to itself, at", loops)
	r.WarnOf(at, "traffic that is listed again in the same direction is added up", repeated)
	r.WarnOf(at, "a pair of nodes has several weights, so the largest is used", reweighted)
	r.compareDirections(at, flows)
	return flows, nil
}

func (r *assembler) compareDirections(at input.Place, flows []flow) {
	twoWay := 0
	for _, f := range flows {
		if f.back > 0 {
			twoWay++
		}
	}
	mostlyTwoWay := 2*twoWay > len(flows)
	var unequal, stray []string
	for _, f := range flows {
		switch {
		case draft.Differ(f.forth, f.back) && (f.back > 0 || mostlyTwoWay):
			unequal = append(unequal, fmt.Sprintf("%s (%.7g and %.7g)", r.pairName(f.from, f.to), f.forth, f.back))
		case f.back > 0 && !mostlyTwoWay:
			stray = append(stray, r.pairName(f.from, f.to))
		}
	}
	count := plural.Count(len(unequal), "demand")
	r.WarnOf(at, "the two directions of "+count+" disagree, so the larger is used", unequal)
	r.WarnOf(at, "traffic listed in both directions is one demand, not the sum", stray)
}

// checkReach deals with the traffic between different parts of the network.
func (r *assembler) checkReach(at input.Place, flows []flow, part []int) []flow {
	apart := func(f flow) bool { return part[f.from] != part[f.to] }
	var listed []string
	for _, f := range flows {
		if apart(f) {
			listed = append(listed, at.On(f.line).Tag(r.pairName(f.from, f.to)))
		}
	}
	switch {
	case len(listed) == 0:
	case r.opt.SkipUnreachable && len(listed) < len(flows):
		r.WarnOf(at, "dropped "+plural.Count(len(listed), "demand")+" whose ends no route joins", listed)
		return slices.DeleteFunc(flows, apart)
	default:
		r.gapf("%s: no route joins the ends of %s, as the network is disconnected; add links, or leave out: %s",
			at, plural.Count(len(listed), "demand"), input.Some(listed))
		if len(listed) < len(flows) {
			r.suggest("Options.SkipUnreachable")
		} else if r.opt.Traffic == nil {
			r.suggest("Options.UniformDemand 1")
		}
	}
	return flows
}
