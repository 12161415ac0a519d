package netfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simnet/network"
)

// roundingSlack keeps 0.3 / 0.1, and sums like it, from being rounded up to one unit too many.
const roundingSlack = 1e-12

// A flow is the traffic of one pair of nodes: forth from the end listed first, and back.
type flow struct {
	line        int
	from, to    int
	forth, back float64
	weight      float64
}

func (r *reader) addDemands(d *draft) error {
	part := r.Network.Parts()
	parts := r.describeParts(part)
	source := cmp.Or(d.traffic, d)
	if len(source.demands) > 0 && (r.opt.UniformDemand != 0 || r.opt.Demands != "") {
		r.notef("the traffic in %s is not used: a flag replaces it", source.trafficAt)
	}
	if r.opt.UniformDemand != 0 {
		r.warnOf(d.at, fmt.Sprintf("the network is disconnected, so --uniform-demand joins nodes within each of its %d parts only", len(parts)), parts)
		return r.addUniformDemands(d.at, part)
	}
	if r.opt.Demands != "" {
		var err error
		if source, err = r.openTraffic(len(d.nodes)); err != nil {
			return err
		}
	}
	flows, err := r.gatherFlows(d, source)
	if err != nil {
		return err
	}
	r.warnOf(d.at, fmt.Sprintf("the network is disconnected, in %d parts", len(parts)), parts)
	if len(flows) == 0 && r.opt.Demands != "" {
		return source.trafficAt.errorf("it lists no traffic; give --demands a file that does, or use --uniform-demand 1 instead")
	}
	if len(flows) == 0 {
		r.gapf("%s: it lists no traffic; give a file with --demands FILE, or N units for each pair of nodes with --uniform-demand N", source.trafficAt)
		r.suggest("--uniform-demand 1")
		return nil
	}
	r.countUnits(source, r.checkReach(source.trafficAt, flows, part))
	return nil
}

// describeParts lists the nodes of each part of a disconnected network, and nothing for a connected one.
func (r *reader) describeParts(part []int) []string {
	members := make([][]string, len(part))
	for v, root := range part {
		members[root] = append(members[root], r.nodeName(v))
	}
	var parts []string
	for _, names := range members {
		if len(names) > 0 && len(names) < len(part) {
			parts = append(parts, "{"+some(names)+"}")
		}
	}
	return parts
}

func (r *reader) addUniformDemands(at place, part []int) error {
	members := make([][]int, len(part))
	pairs := 0
	for v, root := range part {
		pairs += len(members[root])
		members[root] = append(members[root], v)
	}
	if pairs > maxDemands {
		return at.errorf("--uniform-demand would make %d demands, and the limit is %d; list the traffic with --demands", pairs, maxDemands)
	}
	flows := make([]flow, 0, pairs)
	for _, nodes := range members {
		for i, from := range nodes {
			for _, to := range nodes[i+1:] {
				flows = append(flows, flow{from: from, to: to, forth: r.opt.UniformDemand})
			}
		}
	}
	r.countUnits(&draft{trafficAt: place{file: "--uniform-demand"}}, flows)
	return nil
}

// gatherFlows adds up the source's traffic for each direction of each pair of the network's nodes.
func (r *reader) gatherFlows(d, source *draft) ([]flow, error) {
	at := source.trafficAt
	if len(source.demands) > maxDemands {
		return nil, at.errorf("it lists %d demands, and the limit is %d; add up those of each pair of nodes", len(source.demands), maxDemands)
	}
	nodeOf, err := r.matchNodes(d, source)
	if err != nil {
		return nil, err
	}
	var flows []flow
	var loops, repeated, reweighted []string
	index := map[[2]int]int{}
	for _, demand := range source.demands {
		if demand.traffic == 0 {
			continue
		}
		from, to := nodeOf[demand.from], nodeOf[demand.to]
		if from == to {
			loops = append(loops, at.on(demand.line).tag(r.nodeName(from)))
			continue
		}
		pair := [2]int{min(from, to), max(from, to)}
		i, seen := index[pair]
		if !seen {
			i, index[pair] = len(flows), len(flows)
			flows = append(flows, flow{line: demand.line, from: from, to: to, weight: demand.weight})
		}
		f := &flows[i]
		direction := &f.forth
		if from != f.from {
			direction = &f.back
		}
		if *direction > 0 {
			repeated = append(repeated, at.on(demand.line).tag(r.pairName(from, to)))
		}
		*direction += demand.traffic
		if a, b := cmp.Or(f.weight, 1), cmp.Or(demand.weight, 1); a != b {
			f.weight = max(a, b)
			reweighted = append(reweighted, at.on(demand.line).tag(r.pairName(from, to)))
		}
	}
	r.warnOf(at, "dropped traffic from a node to itself, at", loops)
	r.warnOf(at, "traffic that is listed again in the same direction is added up", repeated)
	r.warnOf(at, "a pair of nodes has several weights, so the largest is used", reweighted)
	r.compareDirections(at, flows)
	return flows, nil
}

func (r *reader) compareDirections(at place, flows []flow) {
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
		case differ(f.forth, f.back) && (f.back > 0 || mostlyTwoWay):
			unequal = append(unequal, fmt.Sprintf("%s (%.7g and %.7g)", r.pairName(f.from, f.to), f.forth, f.back))
		case f.back > 0 && !mostlyTwoWay:
			stray = append(stray, r.pairName(f.from, f.to))
		}
	}
	r.warnOf(at, "the two directions of "+count(len(unequal), "demand")+" disagree, so the larger is used", unequal)
	r.warnOf(at, "traffic listed in both directions is one demand, not the sum", stray)
}

// checkReach deals with the traffic between different parts of the network.
func (r *reader) checkReach(at place, flows []flow, part []int) []flow {
	apart := func(f flow) bool { return part[f.from] != part[f.to] }
	var names []string
	for _, f := range flows {
		if apart(f) {
			names = append(names, at.on(f.line).tag(r.pairName(f.from, f.to)))
		}
	}
	switch {
	case len(names) == 0:
	case r.opt.SkipUnreachable && len(names) < len(flows):
		r.warnOf(at, "dropped "+count(len(names), "demand")+" whose ends no route joins", names)
		return slices.DeleteFunc(flows, apart)
	default:
		r.gapf("%s: no route joins the ends of %s, as the network is disconnected; add links, or leave out: %s", at, count(len(names), "demand"), some(names))
		if len(names) < len(flows) {
			r.suggest("--skip-unreachable")
		} else if r.opt.Demands == "" {
			r.suggest("--uniform-demand 1")
		}
	}
	return flows
}

func (r *reader) countUnits(source *draft, flows []flow) {
	const manyChannels = 100 // more than one fibre holds
	unitsOf := func(f flow) float64 {
		channels := max(f.forth, f.back) / cmp.Or(r.opt.Unit, 1)
		if nearest := math.Round(channels); math.Abs(channels-nearest) <= roundingSlack*channels {
			channels = nearest
		}
		return max(1, math.Ceil(channels))
	}
	total, largest, fractional := 0.0, 0.0, false
	for _, f := range flows {
		total += unitsOf(f)
		largest = max(largest, f.forth, f.back)
		fractional = fractional || differ(unitsOf(f), max(f.forth, f.back))
	}
	fitting := math.Pow10(int(math.Ceil(math.Log10(min(largest, 1e300)))) - 1)
	switch {
	case total > network.MaxUnits:
		r.gapf("%s: the traffic comes to %.3g channels, and the limit is %d; give the traffic of one channel with --unit", source.trafficAt, total, network.MaxUnits)
		r.suggest(fmt.Sprintf("--unit %.12g", fitting))
		if total > 1<<53 {
			return // too many even to count for a description
		}
	case r.opt.Unit == 0 && (fractional || !source.inChannels && largest > manyChannels):
		example := ""
		if fitting != 1 {
			example = fmt.Sprintf(", as in --unit %.12g", fitting)
		}
		r.warnf("%s: the traffic is read as channels and rounded up, %.0f in all; if it is in another unit, give --unit the traffic of one channel%s", source.trafficAt, total, example)
	}
	r.Network.Demands = make([]network.Demand, len(flows))
	for i, f := range flows {
		r.Network.Demands[i] = network.Demand{From: f.from, To: f.to, Units: int(unitsOf(f)), Weight: f.weight}
	}
}
