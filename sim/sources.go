package sim

import (
	"fmt"
	"reflect"
	"slices"

	"simnet/internal/transponder"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
)

const absent = -1

// A sourceSet is everything that can fail in any of the plans, and each plan's view of that. It does
// not change during a run.
type sourceSet struct {
	// sources starts with the first plan's. Their Links are only good for the plan that they came from.
	sources []reliability.Source
	plans   []view
	// rate is in failures per hour, and meanOpen is the mean number of open failures: the offered load, in Erlangs.
	rate, meanOpen float64
	warnings       []string
}

func (w *sourceSet) warnf(format string, args ...any) {
	w.warnings = append(w.warnings, fmt.Sprintf(format, args...))
}

// A view is one plan in a sourceSet.
type view struct {
	NamedPlan
	engine  *plan.Engine
	sources []reliability.Source
	// own gives, for each of the set's sources, its index in sources, or absent.
	own   []int32
	units float64
	// afterFailure holds, for the first sources of the set, the state that each leads to alone.
	afterFailure []*plan.State
	// summary is the plan's, if that is known.
	summary *plan.Summary
	// tolls is by source of the set.
	tolls []toll
	// promised gives each demand's SLA, or zero.
	promised []float64
	// allPairs sums transponderPairs. If those fail, eachPair has the unit of each.
	transponderPairs transponder.Pairs
	allPairs         float64
	eachPair         []unit
}

// An identity makes a source the same one in two networks, whatever its index.
type identity struct {
	kind reliability.Kind
	// names holds a link's end nodes in order, or the name of a group or node.
	names [2]string
	km    float64
}

func identify(n *network.Network, s reliability.Source) identity {
	if s.Kind != reliability.LinkSource && s.Kind != reliability.AmplifierSource {
		return identity{kind: s.Kind, names: [2]string{s.Name}}
	}
	link := n.Links[s.Links[0]]
	return identity{s.Kind, ends(n, link.From, link.To), link.Km}
}

func ends(n *network.Network, from, to int) [2]string {
	a, b := n.Nodes[from].Name, n.Nodes[to].Name
	return [2]string{min(a, b), max(a, b)}
}

func newSourceSet(plans []NamedPlan, opt Options) (*sourceSet, error) {
	networks := make([]*network.Network, len(plans))
	for i, p := range plans {
		networks[i] = p.Plan.Network
	}
	each, err := opt.Model.SourcesOfEach(networks...)
	if err != nil {
		return nil, err
	}
	w := &sourceSet{}
	known := map[identity][]int{}
	places := make([][]int, len(plans))
	for i, p := range plans {
		places[i] = w.merge(p, each[i], known)
		// Where both have clients, those are the traffic, and the services are a means to carry it.
		byClients := networks[0].Clients != nil && networks[i].Clients != nil
		if how := demandsDiffer(plans[0], p); how != "" && !byClients {
			w.warnf("%s and %s carry different demands (%s), so their downtimes are means over different traffic",
				p.Name, plans[0].Name, how)
		}
		if how := clientsDiffer(networks[0], networks[i]); how != "" {
			w.warnf("%s and %s carry different clients: %s", p.Name, plans[0].Name, how)
		}
	}
	for i, p := range plans {
		v := view{NamedPlan: p, sources: each[i], units: float64(networks[i].Units())}
		v.transponderPairs = transponder.Of(p.Plan)
		v.allPairs = float64(v.transponderPairs.All())
		v.own = slices.Repeat([]int32{absent}, len(w.sources))
		for own, place := range places[i] {
			v.own[place] = int32(own)
		}
		w.plans = append(w.plans, v)
	}
	for _, s := range w.sources {
		w.rate += s.RatePerHour
		w.meanOpen += s.Load()
	}
	return w, nil
}

// merge finds each of a plan's sources in the set, or adds it, and returns their places.
// Parallel links of one length pair up by id where they can, and else in order.
func (w *sourceSet) merge(p NamedPlan, sources []reliability.Source, known map[identity][]int) []int {
	places := slices.Repeat([]int{absent}, len(sources))
	taken := map[int]bool{}
	var unlike []string
	for _, byName := range []bool{true, false} {
		for i, s := range sources {
			if places[i] != absent {
				continue
			}
			id := identify(p.Plan.Network, s)
			sameName := func(place int) bool { return !taken[place] && w.sources[place].Name == s.Name }
			at := slices.IndexFunc(known[id], func(place int) bool {
				other := w.sources[place]
				sameRates := other.RatePerHour == s.RatePerHour && other.MTTRHours == s.MTTRHours
				return !taken[place] && sameRates && (!byName || sameName(place))
			})
			switch {
			case at >= 0:
				places[i] = known[id][at]
			case byName:
				continue
			default:
				if slices.ContainsFunc(known[id], sameName) {
					unlike = append(unlike, s.Name)
				}
				places[i] = len(w.sources)
				known[id] = append(known[id], places[i])
				w.sources = append(w.sources, s)
			}
			taken[places[i]] = true
		}
	}
	if len(unlike) > 0 {
		w.warnf("%s has its own MTBF or MTTR for %d of the links or groups in common, such as %s, "+
			"so it does not share their cuts", p.Name, len(unlike), unlike[0])
	}
	return places
}

// ModelFor returns the failure model without the names that only the other compared networks have.
func (r *Result) ModelFor(n *network.Network) reliability.Model { return modelFor(r.Model, n) }

// modelFor leaves out of a model the names that only other compared networks have.
func modelFor(m reliability.Model, n *network.Network) reliability.Model {
	links := func(ids []string) []string {
		return slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
			return !slices.ContainsFunc(n.Links, func(link network.Link) bool { return link.ID == id })
		})
	}
	nodes := func(names []string) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			return !slices.ContainsFunc(n.Nodes, func(node network.Node) bool { return node.Name == name })
		})
	}
	own := m
	own.Links, own.Groups, own.Nodes = nil, nil, nil
	for _, rule := range m.Links {
		rule.IDs = links(rule.IDs)
		own.Links = append(own.Links, rule)
	}
	for _, rule := range m.Groups {
		rule.Links, rule.Nodes = links(rule.Links), nodes(rule.Nodes)
		known := slices.ContainsFunc(n.Groups, func(g network.Group) bool { return g.Name == rule.Name })
		if known || len(rule.Links)+len(rule.Nodes) > 0 {
			own.Groups = append(own.Groups, rule)
		}
	}
	for _, rule := range m.Nodes {
		everyNode := len(rule.Names) == 0
		rule.Names = nodes(rule.Names)
		if everyNode || len(rule.Names) > 0 {
			own.Nodes = append(own.Nodes, rule)
		}
	}
	return own
}

// oneTopology reports whether the same things can fail in every plan.
func (w *sourceSet) oneTopology() bool {
	return !slices.ContainsFunc(w.plans, func(v view) bool { return len(v.sources) < len(w.sources) })
}

// demandsDiffer says how a plan's demands differ from the baseline's, if they do.
func demandsDiffer(baseline, p NamedPlan) string {
	units := map[[2]string][2]int{}
	var pairs [][2]string
	for i, n := range []*network.Network{p.Plan.Network, baseline.Plan.Network} {
		for _, d := range n.Demands {
			pair := ends(n, d.From, d.To)
			both, seen := units[pair]
			if !seen {
				pairs = append(pairs, pair)
			}
			both[i] += d.Units
			units[pair] = both
		}
	}
	pairs = slices.DeleteFunc(pairs, func(pair [2]string) bool { return units[pair][0] == units[pair][1] })
	if len(pairs) == 0 {
		return ""
	}
	first := pairs[0]
	return fmt.Sprintf("%d units against %d; node pairs that differ: %d, such as %s-%s with %d against %d",
		p.Plan.Network.Units(), baseline.Plan.Network.Units(), len(pairs),
		first[0], first[1], units[first][0], units[first][1])
}

// sameBehaviour reports whether two plans are one, but for their names and how they were made.
func sameBehaviour(a, b *plan.Plan) bool {
	if a.Below != nil {
		a, b = a.Below, b.Below
	}
	strip := func(p plan.Plan) plan.Plan {
		n := *p.Network
		n.Name, p.Network, p.Origin = "", &n, plan.Origin{}
		return p
	}
	return reflect.DeepEqual(strip(*a), strip(*b))
}
