package htmlreport

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/text/safetext"
	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
	"simnet/sim"
)

const (
	// replayBytes is the room in the page for the replays of all plans together.
	replayBytes = 3_000_000
	// mostPaired and mostChanges bound the time to replay, and mostNumbers a browser's memory.
	mostPaired  = 250
	mostChanges = 10_000_000
	mostNumbers = 12_000_000
	// The size of the pairs is foretold from one in sampleShare of them.
	sampleShare = 12
)

// A replay is what the recovery engine does on each failure and each ordered pair of failures, so
// that the page only looks it up.
type replay struct {
	// Packed is a replayData as JSON, gzipped, in base64.
	Packed string
	// Limit says what was left out, if anything.
	Limit string
}

type replayData struct {
	Nodes    []string        `json:"nodes"`
	Links    []replayLink    `json:"links"`
	Failures []replayFailure `json:"failures"`
	Demands  []replayDemand  `json:"demands"`
	// Noun is "demand" or "service".
	Noun    string `json:"noun"`
	AnyUnit bool   `json:"anyUnit"`
	// First[f] is failure f. Second[g][f] is g after f, as its difference from First[g].
	// Second covers the first few failures: all, the links alone, or none.
	First  []step   `json:"first"`
	Second [][]step `json:"second"`
}

type replayLink struct {
	ID   string `json:"id"`
	Ends [2]int `json:"ends"`
}

type replayFailure struct {
	Name  string `json:"name"`
	Links []int  `json:"links"`
}

type replayDemand struct {
	Name     string             `json:"name"`
	From     int                `json:"from"`
	Units    int                `json:"units"`
	Class    network.Protection `json:"class,omitempty"`
	Priority int                `json:"priority,omitempty"`
	Customer string             `json:"customer,omitempty"`
	Paths    []network.Path     `json:"paths,omitempty"`
	// Gbps marks a client. They come after the services, and have changes only where they go down or come back.
	Gbps float64 `json:"gbps,omitempty"`
}

// A replayer fills a replayData from the engine.
type replayer struct {
	replayData
	walker *walk.Walker
	// alone has the changes of each failure when nothing else is down.
	alone [][]change
	// work counts those changes, and the moves of clients too.
	work []int
	// services is where the clients start among the demands.
	services int
	// progress is called with the share of the pairs that is done.
	progress func(done float64)
}

func newReplay(
	ctx context.Context, r *sim.Result, p *sim.PlanResult, failures []failure, room int, progress func(float64),
) (replay, error) {
	const remedy = " 'simnet trace' shows any sequence of cuts."
	n := p.Plan.Network
	if !fitsMap(n) {
		return replay{Limit: "The network is too large for the page to show cuts." + remedy}, nil
	}
	x := replayer{replayData: newReplayData(r, p, failures), services: len(n.Demands), progress: progress}
	top := p.Plan
	if p.Clients != nil {
		top = p.Plan.ClientLayer()
	}
	x.walker = walk.New(top.NewEngine(recoveryOf(r)), func(f int) []int { return x.Failures[f].Links })
	x.addSingles()
	singles, err := x.pack()
	tooLarge := fmt.Sprintf("would pass this plan's %s MB of the page.", report.Number(float64(room)/1e6, 2))
	switch {
	case err != nil:
		return replay{}, err
	case len(singles) > room && p.Clients != nil:
		services := *p
		services.Clients = nil
		shown, err := newReplay(ctx, r, &services, failures, room, progress)
		shown.Limit = strings.TrimSpace("Lost clients are not shown: they " + tooLarge + " " + shown.Limit)
		return shown, err
	case len(singles) > room:
		return replay{Limit: "Cuts are not shown: they " + tooLarge + remedy}, nil
	case len(n.Links) > mostPaired:
		return replay{singles, fmt.Sprintf("Only single cuts are shown above %d links.", mostPaired) + remedy}, nil
	}
	for _, paired := range slices.Compact([]int{len(failures), len(n.Links)}) {
		if paired > mostPaired || !x.addPairs(ctx, paired, len(singles), room) {
			continue
		}
		pairs, err := x.pack()
		switch {
		case err != nil:
			return replay{}, err
		case len(pairs) <= room && paired == len(failures):
			return replay{Packed: pairs}, nil
		case len(pairs) <= room:
			return replay{pairs, "Groups and nodes can be cut only one at a time: " +
				"all their pairs would not fit the page." + remedy}, nil
		}
	}
	if ctx.Err() != nil {
		return replay{singles, "Only single cuts are shown, as the run was interrupted." + remedy}, nil
	}
	return replay{singles, "Only single cuts are shown: the pairs " + tooLarge + remedy}, nil
}

func newReplayData(r *sim.Result, p *sim.PlanResult, failures []failure) replayData {
	n := p.Plan.Network
	data := replayData{Noun: demandNoun(p), AnyUnit: r.AnyUnit, Second: [][]step{}}
	for _, node := range n.Nodes {
		data.Nodes = append(data.Nodes, safetext.Line(node.Name))
	}
	for _, link := range n.Links {
		data.Links = append(data.Links, replayLink{safetext.Line(link.ID), [2]int{link.From, link.To}})
	}
	for i, f := range failures {
		name := f.String()
		if f.kind == reliability.LinkSource {
			name = linkName(n, i)
		}
		data.Failures = append(data.Failures, replayFailure{safetext.Line(name), append([]int{}, f.links...)})
	}
	for d, demand := range n.Demands {
		service := n.Service(d)
		data.Demands = append(data.Demands, replayDemand{
			Name: safetext.Line(n.DemandName(d)), From: demand.From, Units: demand.Units,
			Class: p.Demands[d].Class, Priority: service.Priority, Customer: safetext.Line(service.Customer),
		})
	}
	for c, client := range p.Clients {
		data.Demands = append(data.Demands, replayDemand{
			Name: safetext.Line(client.Name), Units: 1, Gbps: client.Gbps, Class: client.Class,
			Priority: n.Clients.List[c].Priority, Customer: safetext.Line(client.Customer),
		})
	}
	return data
}

func (x *replayer) addSingles() {
	for f, state := range x.walker.Each(len(x.Failures)) {
		x.alone = append(x.alone, x.changes(state))
		x.work = append(x.work, max(len(x.alone[f]), len(state.Changes())))
		x.First = append(x.First, newStep(x.alone[f], nil))
	}
}

// addPairs replays the pairs of the first few failures. It reports false if they are too many,
// or ctx ends. Singles is the packed size without them.
func (x *replayer) addPairs(ctx context.Context, paired, singles, room int) bool {
	// A failure does about as much when it comes second, so the singles foretell the work.
	expected := 0
	for _, changes := range x.work[:paired] {
		expected += changes * paired
	}
	if expected > mostChanges {
		return false
	}
	x.Second = make([][]step, paired)
	for g := range x.Second {
		x.Second[g] = make([]step, paired)
	}
	numbers := 0
	for f := range paired {
		for g, state := range x.walker.Each(paired, f) {
			x.Second[g][f] = newStep(x.changes(state), x.alone[g])
			numbers += x.Second[g][f].numbers()
		}
		if numbers > mostNumbers || ctx.Err() != nil {
			return false
		}
		// An early sample saves replaying pairs that would be far too large to keep.
		if f == paired/sampleShare {
			if sample, err := x.pack(); err == nil && singles+(len(sample)-singles)*paired/(f+1) > room*3/2 {
				return false
			}
		}
		x.progress(float64(f+1) / float64(paired))
	}
	return true
}

// changes lists those of the last failure in order. Routes of one demand that make the same move are one change.
func (x *replayer) changes(state *plan.State) []change {
	var all []change
	if len(x.Demands) > x.services {
		all, state = x.clientChanges(state), state.Below()
	}
	for _, c := range state.Changes() {
		from, to := x.pathNumber(c.Demand, c.From), x.pathNumber(c.Demand, c.To)
		all = append(all, change{int32(c.Demand), from, to, int32(c.Units)})
	}
	slices.SortFunc(all, change.compare)
	merged := all[:0]
	for _, c := range all {
		last := len(merged) - 1
		if last >= 0 && merged[last].demand == c.demand && merged[last].from == c.from && merged[last].to == c.to {
			merged[last].units += c.units
		} else {
			merged = append(merged, c)
		}
	}
	return merged
}

// clientChanges leaves out the moves, and gives every chain the number 0.
func (x *replayer) clientChanges(state *plan.State) (all []change) {
	for _, c := range state.Changes() {
		switch client := int32(x.services + c.Demand); {
		case c.From != nil && c.To == nil:
			all = append(all, change{client, 0, noPath, 1})
		case c.From == nil && c.To != nil:
			all = append(all, change{client, noPath, 0, 1})
		}
	}
	return all
}

func (data *replayData) pathNumber(demand int, path network.Path) int32 {
	if path == nil {
		return noPath
	}
	paths := &data.Demands[demand].Paths
	i := slices.IndexFunc(*paths, func(known network.Path) bool { return slices.Equal(known, path) })
	if i < 0 {
		i, *paths = len(*paths), append(*paths, slices.Clone(path))
	}
	return int32(i)
}

func (data *replayData) pack() (string, error) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	err := json.NewEncoder(zip).Encode(data)
	err = cmp.Or(err, zip.Close())
	return base64.URLEncoding.EncodeToString(packed.Bytes()), err
}
