package plan_test

import (
	"cmp"
	"math"
	"slices"

	"simnet/network"
	"simnet/plan"
)

// A clientOracle follows the rules of docs/clients.md. It counts all room afresh at every step, and tries every
// simple chain. The services follow an engine of one layer, which has oracles of its own.
type clientOracle struct {
	*plan.Plan
	optical *plan.State
	// lost counts the units that are out by route, and dark lists the units whose transponder is down.
	lost []int
	dark []serviceUnit
	// live counts the units by service.
	live []int
	// riders is in the order of online recovery.
	riders []*rider
	seen   map[string]int
}

type serviceUnit struct{ service, unit int }

type rider struct {
	index, kbps int
	reroutes    bool
	// legs has its route and its backup, and shedBy the services that have shed each.
	legs   [2]network.Path
	shedBy [2][]int
	// chains has all simple chains between its ends, best first.
	chains []network.Path
	// on is nil while it is lost. If it does not reroute, that is its leg number leg.
	on  network.Path
	leg int
}

func newClientOracle(p *plan.Plan, rules plan.Recovery, seen map[string]int) *clientOracle {
	o := &clientOracle{Plan: p, optical: p.NewEngine(rules).NewState(), seen: seen}
	list := p.Network.Clients.List
	for c, client := range list {
		o.riders = append(o.riders, &rider{
			index: c, kbps: int(math.Round(client.Gbps * 1e6)), reroutes: client.Protection == network.Restoration,
			legs: [2]network.Path{p.Clients[c].Route, p.Clients[c].Backup}, chains: o.allChains(client),
		})
	}
	byRank := func(a, b *rider) int { return cmp.Compare(list[a.index].Rank(), list[b.index].Rank()) }
	slices.SortStableFunc(o.riders, byRank)
	o.reset()
	return o
}

func (o *clientOracle) allChains(client network.Client) (chains []network.Path) {
	mm := make([]int, len(o.Network.Demands))
	for _, route := range o.Routes {
		mm[route.Demand] = max(mm[route.Demand], int(math.Round(1e6*o.Network.PathKm(o.Paths[route.Working]))))
	}
	var extend func(sites []int, chain network.Path)
	extend = func(sites []int, chain network.Path) {
		at := sites[len(sites)-1]
		if at == client.From {
			chains = append(chains, slices.Clone(chain))
			return
		}
		for s, ends := range o.Network.Demands {
			if next := ends.From + ends.To - at; (ends.From == at || ends.To == at) && !slices.Contains(sites, next) {
				extend(append(sites, next), append(chain, s))
			}
		}
	}
	extend([]int{client.To}, nil) // Ties are read from the far end.
	length := func(chain network.Path) (sum int) {
		for _, s := range chain {
			sum += mm[s]
		}
		return sum
	}
	slices.SortFunc(chains, func(a, b network.Path) int {
		return cmp.Or(length(a)-length(b), len(a)-len(b), slices.Compare(a, b))
	})
	for _, chain := range chains {
		slices.Reverse(chain)
	}
	return chains
}

func (o *clientOracle) reset() {
	o.optical.Reset()
	o.lost, o.dark = make([]int, len(o.Routes)), nil
	o.countLive()
	for _, r := range o.riders {
		r.on, r.leg, r.shedBy = r.legs[0], 0, [2][]int{}
	}
}

// countLive takes in the last optical event.
func (o *clientOracle) countLive() {
	for _, c := range o.optical.Changes() {
		if c.From == nil {
			o.lost[c.Route] -= c.Units
		}
		if c.To == nil {
			o.lost[c.Route] += c.Units
		}
	}
	up := make([][]bool, len(o.Network.Demands))
	for r, route := range o.Routes {
		for unit := range route.Units {
			if isUp := unit >= o.lost[r]; isUp || o.Light != nil {
				up[route.Demand] = append(up[route.Demand], isUp)
			} else {
				up[route.Demand] = slices.Insert(up[route.Demand], 0, false)
			}
		}
	}
	o.live = make([]int, len(up))
	for service := range up {
		for unit, isUp := range up[service] {
			if isUp && !slices.Contains(o.dark, serviceUnit{service, unit}) {
				o.live[service]++
			}
		}
	}
}

func (r *rider) holds(leg, service int) bool {
	if r.reroutes {
		return leg == 0 && slices.Contains(r.on, service)
	}
	return slices.Contains(r.legs[leg], service) && !slices.Contains(r.shedBy[leg], service)
}

func (o *clientOracle) free(service int) int {
	free := o.live[service] * int(math.Round(o.UnitGbps(service)*1e6))
	for _, r := range o.riders {
		for leg := range r.legs {
			if r.holds(leg, service) {
				free -= r.kbps
			}
		}
	}
	return free
}

func (o *clientOracle) isDead(chain network.Path) bool {
	return slices.ContainsFunc(chain, func(service int) bool { return o.live[service] == 0 })
}

func (o *clientOracle) isWhole(r *rider, leg int) bool {
	return r.legs[leg] != nil && !o.isDead(r.legs[leg]) && len(r.shedBy[leg]) == 0
}

func (o *clientOracle) overbooked() bool {
	for service, live := range o.live {
		if live > 0 && o.free(service) < 0 {
			return true
		}
	}
	return false
}

// try moves a client that reroutes, if there is room.
func (o *clientOracle) try(r *rider, chain network.Path) bool {
	was := r.on
	r.on = chain
	if slices.ContainsFunc(chain, func(service int) bool { return o.free(service) < 0 }) {
		r.on = was
		return false
	}
	return true
}

func (o *clientOracle) shed(service int) {
	for _, r := range slices.Backward(o.riders) {
		for _, leg := range []int{1, 0} {
			if o.live[service] == 0 || !r.holds(leg, service) || o.free(service) >= 0 {
				continue
			}
			o.seen[[]string{"shed route", "shed backup"}[leg]]++
			if !r.reroutes {
				r.shedBy[leg] = append(r.shedBy[leg], service)
			}
			if r.leg == leg {
				r.on = nil
			}
		}
	}
}

func (o *clientOracle) takeBack(service int) {
	for _, r := range o.riders {
		for leg := range r.legs {
			if i := slices.Index(r.shedBy[leg], service); i >= 0 {
				if o.free(service) < r.kbps {
					o.seen["not taken back"]++
					return
				}
				r.shedBy[leg] = slices.Delete(r.shedBy[leg], i, i+1)
				o.seen["taken back"]++
			}
		}
	}
}

func (o *clientOracle) recover(r *rider) {
	if !r.reroutes {
		if o.isWhole(r, 1) {
			r.on, r.leg = r.legs[1], 1
		}
		return
	}
	for _, chain := range r.chains {
		if o.try(r, chain) {
			o.seen["rerouted"]++
			return
		}
		if !o.isDead(chain) {
			o.seen["chain without room"]++
		}
	}
}

// A source is some fibres, or else the transponder of a unit.
type source struct {
	fibres []int
	serviceUnit
}

func (o *clientOracle) fail(id int, s source) {
	if s.fibres == nil {
		o.dark = append(o.dark, s.serviceUnit)
		o.optical.Repair(-1) // which is an event without changes
	} else {
		o.optical.Fail(id, s.fibres)
	}
	o.countLive()
	up := slices.DeleteFunc(slices.Clone(o.riders), func(r *rider) bool { return r.on == nil })
	for _, r := range up {
		if o.isDead(r.on) {
			r.on = nil
		}
	}
	for service := range o.live {
		o.shed(service)
	}
	for _, r := range up {
		if r.on == nil {
			o.recover(r)
		}
	}
}

func (o *clientOracle) hold(id int, s source) {
	if i := slices.Index(o.dark, s.serviceUnit); s.fibres == nil {
		o.dark = slices.Delete(o.dark, i, i+1)
	}
	was := o.live
	o.optical.Repair(id)
	o.countLive()
	if slices.Equal(was, o.live) {
		return
	}
	for service := range o.live {
		if o.live[service] > was[service] {
			o.shed(service)
			o.takeBack(service)
		}
	}
	for again := true; again; {
		o.settle()
		taken := o.seen["taken back"]
		for service, live := range o.live {
			if live > 0 {
				o.takeBack(service)
			}
		}
		again = o.seen["taken back"] > taken
	}
}

func (o *clientOracle) settle() {
	var released []*rider
	for _, r := range o.riders {
		switch {
		case !o.isWhole(r, 0):
		case !r.reroutes:
			r.on, r.leg = r.legs[0], 0
		case !slices.Equal(r.on, r.legs[0]):
			released = append(released, r)
		}
	}
	o.sendHome(released)
	for _, r := range o.riders {
		if r.on == nil {
			o.recover(r)
		}
	}
}

func (o *clientOracle) sendHome(riders []*rider) {
	var were []network.Path
	for _, r := range riders {
		were, r.on = append(were, r.on), r.legs[0]
	}
	if !o.overbooked() {
		return
	}
	o.seen["return in turn"]++
	for i, r := range riders {
		r.on = were[i]
	}
	for again := true; again; {
		again = false
		for _, lost := range []bool{true, false} {
			for _, r := range riders {
				if (r.on == nil) == lost && !slices.Equal(r.on, r.legs[0]) && o.try(r, r.legs[0]) {
					again = true
				}
			}
		}
	}
}
