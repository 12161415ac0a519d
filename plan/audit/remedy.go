package audit

import (
	"context"
	"fmt"
	"slices"

	"simnet/internal/ledger"
	"simnet/internal/text/channel"
	"simnet/internal/text/pathname"
	"simnet/network"
	"simnet/plan/workorder"
)

// A Role is the column of the services table that a new path goes in.
type Role string

// The roles.
const (
	Route  Role = "route"
	Backup Role = "backup"
)

// A NewPath replaces one of a service's paths.
type NewPath struct {
	Service string `json:"service"`
	Role    Role   `json:"replaces"`
	workorder.Path
	// Without conversion, Slots has each unit's first slot on each segment, and RegeneratedAt the sites
	// between the segments. Units numbers the units from 1, unless all the service's units move.
	Slots         [][]int  `json:"slots,omitempty"`
	RegeneratedAt []string `json:"regenerated_at,omitempty"`
	Units         []int    `json:"units,omitempty"`
	// Channel names the centres of Slots, as a cell of the services table does.
	Channel string `json:"channel,omitempty"`
	// Mode is the one that the service has today, where the network has modes.
	Mode string `json:"mode,omitempty"`
	// Retunes says that the path keeps its links, and only its slots change.
	Retunes bool `json:"retunes,omitempty"`
	// StillShares names the risks that it has in common with the other path all the same. Those that
	// lie on every route between the ends are left out.
	StillShares []string `json:"still_shares,omitempty"`
	// AddedMinutes is what a longer route adds to the yearly downtime of one service of a diverse pair.
	AddedMinutes float64 `json:"added_downtime_minutes_per_year,omitempty"`
}

// A Spare is some regenerators to add at a site.
type Spare struct {
	Site  string `json:"site"`
	Count int    `json:"count"`
}

// A change gives one route of the plan a new path.
type change struct {
	move
	ledger.Place
	// spare has a node for each regenerator that is added. A change that has some leaves its path as it is.
	spare []int
	// shares lists the risks that the path still has in common with the one that it should be clear of.
	shares []int
}

// An offer is some changes that are made together. The planner proposes it, and the verifier decides.
type offer []change

func (o offer) moves() []move {
	var moves []move
	for _, c := range o {
		moves = append(moves, c.move)
	}
	return moves
}

// addRemedies gives each finding the first offer that holds. The worst findings must come first,
// since replays are limited.
func (a *auditor) addRemedies(ctx context.Context, findings []Finding, progress func(done float64)) error {
	var v *verifier
	namer := pathname.NewNamer(a.net)
	// tried keeps the verdicts for each subject, since one offer often removes many of its findings.
	tried := map[string][]*verdict{}
	for i := range findings {
		f := &findings[i]
		if !f.SeeksRemedy() {
			continue
		}
		progress(float64(i) / float64(len(findings)))
		if v == nil {
			v = newVerifier(a)
		}
		subject := fmt.Sprint(f.Demand, f.Reason, f.partners)
		verify := func(o offer) *verdict {
			known := slices.IndexFunc(tried[subject], func(other *verdict) bool { return o.equal(other.offer) })
			if known >= 0 {
				return tried[subject][known]
			}
			result := v.verify(o, f)
			tried[subject] = append(tried[subject], result)
			return result
		}
		// An earlier offer that removes this finding too spares the search.
		held := slices.IndexFunc(tried[subject], func(result *verdict) bool { return a.holds(result, f) })
		if held >= 0 {
			a.describe(tried[subject][held], namer, f)
			continue
		}
		for o := range v.offers(f) {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			result := verify(o)
			if a.holds(result, f) {
				a.describe(result, namer, f)
				break
			}
			f.Untried = f.Untried || result.untried
			if f.Untried && a.net.Transparent() {
				break // the next offer would take as much work
			}
		}
	}
	return nil
}

// holds reports whether an offer may be shown for a finding. Avoiding a failure that has no rate
// saves no downtime that can be counted.
func (a *auditor) holds(result *verdict, f *Finding) bool {
	return slices.Contains(result.removes, f.risk) && (result.lowers || result.neutral && !a.risks[f.risk].rated)
}

func (o offer) equal(other offer) bool {
	return slices.EqualFunc(o, other, func(a, b change) bool {
		isAsLit := slices.Equal(a.Segments, b.Segments) && slices.Equal(a.spare, b.spare)
		return a.route == b.route && a.role == b.role && slices.Equal(a.Path, b.Path) && isAsLit
	})
}

// describe gives a finding the offer of a verdict.
func (a *auditor) describe(result *verdict, namer *pathname.Namer, f *Finding) {
	f.Untried = false
	if spare := result.offer[0].spare; spare != nil {
		f.Regenerators = a.countSpare(spare)
		return
	}
	for rest := result.offer; len(rest) > 0; {
		c, d := rest[0], a.demandOf(rest[0].move)
		next := NewPath{Service: a.net.DemandName(d), Role: c.role, Path: workorder.Path(*namer.Path(d, c.Path))}
		next.AddedMinutes = result.addedMinutes[d]
		for _, i := range c.shares {
			next.StillShares = append(next.StillShares, string(a.risks[i].Kind)+" "+a.risks[i].Name)
		}
		units := 1
		if a.net.Transparent() {
			units = a.describeLight(rest, &next)
		}
		f.Remedy = append(f.Remedy, next)
		rest = rest[units:]
	}
}

// describeLight fills in the slots of the first changes, which are alike but for those, and returns how many they are.
func (a *auditor) describeLight(o offer, next *NewPath) int {
	first, d := o[0], a.demandOf(o[0].move)
	sites := a.net.RegeneratedAt(first.Path, first.Segments)
	for _, c := range o {
		isAsCut := slices.Equal(c.Path, first.Path) && slices.Equal(a.net.RegeneratedAt(c.Path, c.Segments), sites)
		if a.demandOf(c.move) != d || c.role != first.role || !isAsCut {
			break
		}
		var slots []int
		for _, segment := range c.Segments {
			slots = append(slots, segment.Slot)
		}
		next.Slots = append(next.Slots, slots)
		next.Units = append(next.Units, slices.Index(a.routes[d], c.route)+1)
	}
	if len(next.Units) == len(a.routes[d]) {
		next.Units = nil
	}
	for _, node := range sites {
		next.RegeneratedAt = append(next.RegeneratedAt, a.net.Nodes[node].Name)
	}
	if mode := a.plan.ModeOf(d); mode != network.NoMode {
		next.Mode = a.net.Spectrum.Modes[mode].Name
	}
	next.Channel = channel.List(a.net.Spectrum, next.Slots, first.Width)
	next.Retunes = slices.Equal(first.Path, first.old)
	return len(next.Slots)
}

func (a *auditor) countSpare(nodes []int) []Spare {
	var spare []Spare
	for i, node := range nodes {
		if i == 0 || node != nodes[i-1] {
			spare = append(spare, Spare{Site: a.net.Nodes[node].Name})
		}
		spare[len(spare)-1].Count++
	}
	return spare
}
