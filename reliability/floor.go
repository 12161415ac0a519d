package reliability

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"simnet/internal/transponder"
	"simnet/network"
	"simnet/reliability/internal/cutset"
)

const (
	// floorSteps is the usual work that the floor takes, in arcs looked at.
	floorSteps = 100_000_000
	// Bounds wider than usefulFloor get floorStepsPerArea for each node and link, up to mostFloorSteps.
	usefulFloor                       = 0.03
	floorStepsPerArea, mostFloorSteps = 1000, 10 * floorSteps
	// stepsPerPair is about what the union of one pair's cut sets takes.
	stepsPerPair = 1000
	// floorTolerance is the share of any demand's floor that the cut sets left out may add.
	floorTolerance = 0.002
	// maxFloorCuts is the length of [Floor.Cuts].
	maxFloorCuts = 20
)

// A Floor is the downtime that no plan avoids, whatever its scheme and its channels: a demand's
// ends are disconnected, or their own equipment is down. It leaves out switching, the optical reach
// and any wait for a crew. Regenerators are equipment too: [Model.Floor] counts those that the
// network gives, and [Analyze] those of the plan's working lightpaths.
type Floor struct {
	// Minutes is yearly, as the mean over all units.
	Minutes Bounds
	Demands []DemandFloor
	// Cuts lists the cut sets that add most to Minutes, the largest first.
	Cuts []CutSet
}

// A DemandFloor is one demand's floor, and the likeliest cut set between its ends. That has no
// names if none was found.
type DemandFloor struct {
	Minutes Bounds
	Cut     CutSet
}

// A CutSet is some sources that disconnect a demand while they are all down.
type CutSet struct {
	// Names has a link's id, or "group NAME" or "node NAME". A link stands for its amplifiers too.
	Names []string `json:"names"`
	// Links are all that the sources take down, ascending.
	Links []int `json:"-"`
	// Minutes is its part of the yearly floor.
	Minutes float64 `json:"minutes_per_year"`
}

// Floor bounds the floor of a network's demands. With anyUnit, a demand is down while any one of
// its units is. The work is limited, so a very large network gets wider bounds, as it does if ctx ends.
func (m Model) Floor(ctx context.Context, n *network.Network, anyUnit bool) (*Floor, error) {
	sources, err := m.Sources(n)
	if err != nil {
		return nil, err
	}
	transponders := transponderShares(n, transponder.Given(n), m, anyUnit)
	return findDisconnections(ctx, n, sources, transponders, floorSteps).floor(n, transponders), nil
}

// either returns the share of the time in one or both of two independent conditions.
func either(b Bounds, other float64) Bounds {
	return Bounds{b.Lo + other*(1-b.Lo), b.Hi + other*(1-b.Hi)}
}

// disconnections holds the share of the time that each demand's ends are disconnected.
type disconnections struct {
	shares    []Bounds
	likeliest []CutSet
	largest   []CutSet
	// steps is the work that it took.
	steps int
}

func (c disconnections) floor(n *network.Network, transponders []transponderShare) *Floor {
	f := &Floor{Demands: make([]DemandFloor, len(n.Demands)), Cuts: c.largest}
	units := float64(n.Units())
	for d, demand := range n.Demands {
		f.Demands[d] = DemandFloor{either(c.shares[d], transponders[d].mean).yearly(), c.likeliest[d]}
		f.Minutes.add(f.Demands[d].Minutes, float64(demand.Units)/units)
	}
	return f
}

// findDisconnections takes more than its steps where the floor would else be too wide to be of use, as it is on a
// large sparse network. It counts only the steps that it was given.
func findDisconnections(
	ctx context.Context, n *network.Network, sources []Source, transponders []transponderShare, steps int,
) disconnections {
	c := searchCuts(ctx, n, sources, transponders, steps, 0)
	// A set of two or three links takes a search of about the whole network for each link.
	more := min(floorStepsPerArea*len(n.Nodes)*len(n.Links), mostFloorSteps)
	if more <= steps {
		return c
	}
	floor := c.floor(n, transponders).Minutes
	if floor.width() <= usefulFloor*floor.Lo || ctx.Err() != nil {
		return c
	}
	closer := searchCuts(ctx, n, sources, transponders, more, usefulFloor/2*floor.Lo/MinutesPerYear)
	if closer.floor(n, transponders).Minutes.width() > floor.width() {
		return c
	}
	closer.steps = c.steps
	return closer
}

// searchCuts need not be exact to much less than the transponders' shares, which are added to its result, nor to
// less than a share of the time that is enough.
func searchCuts(
	ctx context.Context, n *network.Network, sources []Source, transponders []transponderShare,
	steps int, enough float64,
) disconnections {
	events, names := cutEvents(sources)
	demandsOf := map[[2]int][]int{}
	var pairs [][2]int
	for d, demand := range n.Demands {
		pair := [2]int{min(demand.From, demand.To), max(demand.From, demand.To)}
		demandsOf[pair] = append(demandsOf[pair], d)
		if len(demandsOf[pair]) == 1 {
			pairs = append(pairs, pair)
		}
	}
	family, left := cutset.Find(ctx, n, events, steps/2, func(f *cutset.Family) bool {
		return f.Rest <= enough || !slices.ContainsFunc(pairs, func(pair [2]int) bool {
			least := transponders[demandsOf[pair][0]].mean
			if cut, ok := f.Likeliest(pair[0], pair[1]); ok {
				least += f.Sets[cut].Probability
			}
			return f.Rest > floorTolerance*least
		})
	})
	described := map[int]CutSet{}
	describe := func(cut int, share float64) CutSet {
		set, known := described[cut]
		if !known {
			for _, event := range family.Sets[cut].Events {
				set.Names = append(set.Names, names[event])
				set.Links = append(set.Links, events[event].Links...)
			}
			slices.Sort(set.Links)
			set.Links = slices.Compact(set.Links)
			described[cut] = set
		}
		set.Minutes = share * MinutesPerYear
		return set
	}

	c := disconnections{shares: make([]Bounds, len(n.Demands)), likeliest: make([]CutSet, len(n.Demands))}
	c.steps = steps/2 - left + min(steps/2, stepsPerPair*len(pairs))
	limit := max(int(math.Sqrt(float64(steps/2+left)/float64(2*len(pairs)+1))), 4)
	parts, all := make([]float64, len(family.Sets)), float64(n.Units())
	for _, pair := range pairs {
		weight := 0.0
		for _, d := range demandsOf[pair] {
			weight += float64(n.Demands[d].Units) / all
		}
		lo, hi := family.Disconnected(pair[0], pair[1], limit, func(cut int, share float64) {
			parts[cut] += share * weight
		})
		for _, d := range demandsOf[pair] {
			c.shares[d] = Bounds{lo, hi}
			if cut, ok := family.Likeliest(pair[0], pair[1]); ok {
				c.likeliest[d] = describe(cut, family.Sets[cut].Probability)
			}
		}
	}
	var ranked []int
	for cut, part := range parts {
		if part > 0 {
			ranked = append(ranked, cut)
		}
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(parts[b], parts[a]) })
	for _, cut := range ranked[:min(len(ranked), maxFloorCuts)] {
		c.largest = append(c.largest, describe(cut, parts[cut]))
	}
	return c
}

// cutEvents joins the sources that take the same links down, under the name of the one that is
// down longest.
func cutEvents(sources []Source) (events []cutset.Event, names []string) {
	index := map[string]int{}
	longestFirst := func(a, b Source) int { return cmp.Compare(b.Load(), a.Load()) }
	for _, s := range slices.SortedStableFunc(slices.Values(sources), longestFirst) {
		if len(s.Links) == 0 || s.Load() == 0 {
			continue
		}
		key := fmt.Sprint(s.Links)
		i, known := index[key]
		if !known {
			i = len(events)
			index[key] = i
			name := s.Name
			if s.Kind == GroupSource || s.Kind == NodeSource {
				name = string(s.Kind) + " " + name
			}
			events, names = append(events, cutset.Event{Links: s.Links}), append(names, name)
		}
		events[i].Probability += (1 - events[i].Probability) * s.Unavailability()
	}
	return events, names
}
