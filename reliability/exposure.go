package reliability

import (
	"math"
	"slices"

	"simnet/internal/dedicated"
	"simnet/plan"
)

// exposed is the most downtime that a demand can have, in units times shares of the time. A unit is
// lost only while its working path is cut, and its own backup too if it has one. It switches only
// at a failure after which its working path is cut.
type exposed struct{ lost, switched float64 }

// An exposure says which sources threaten which routes.
type exposure struct {
	routes []routeExposure
	// working lists, for each source, the routes whose working path it cuts. backup does the same
	// for the backups that routes own.
	working, backup [][]int32
	demands         []exposed
	// fixed marks the demands whose units have their paths to themselves. Their exposure is exactly
	// their downtime, and fixedRoutes has its closed form.
	fixed       []bool
	fixedRoutes []fixedRoute
	// ample says that no unit that reroutes is ever short of channels or reach.
	ample bool
	// closed is set for a client layer; see [closedForms].
	closed []Bounds
	detourRates
	workload
}

type routeExposure struct {
	demand int
	// leader is the route that stands for this one, and units those that this one stands for; see [leaders].
	leader, units int
	// weight is the units that count as out if all of the route's are.
	weight     float64
	ownsBackup bool
	// switchHours is the longest that one move takes.
	switchHours float64
}

// A fixedRoute is an unprotected or 1+1 route, by the sources that cut both its paths, only the
// working path, or only the backup. With no backup, all count as cutting both.
type fixedRoute struct {
	both, working, backup []int32
	weight                float64
	// size is its downtime under the model, for thinning.
	size float64
}

// shares returns the share of the time that the route is down, and its switches per hour.
func (r *fixedRoute) shares(rate, load []float64) (down, switches float64) {
	loads := dedicated.Loads{Both: sumAt(load, r.both), Working: sumAt(load, r.working), Backup: sumAt(load, r.backup)}
	return loads.Down(), sumAt(rate, r.working) * loads.Whole()
}

func sumAt(values []float64, indices []int32) float64 {
	sum := 0.0
	for _, i := range indices {
		sum += values[i]
	}
	return sum
}

func newExposure(p *plan.Plan, m Model, sources []Source, opt AnalyzeOptions) *exposure {
	n := p.Network
	x := &exposure{
		working: make([][]int32, len(sources)), backup: make([][]int32, len(sources)),
		demands: make([]exposed, len(n.Demands)), fixed: make([]bool, len(n.Demands)),
	}
	// A source's onsets are its failures that find it up.
	var rate, load, onsets []float64
	allOnsets := 0.0
	for i, s := range sources {
		rate = append(rate, s.RatePerHour)
		load = append(load, s.Load())
		onsets = append(onsets, s.RatePerHour*math.Exp(-s.Load()))
		allOnsets += onsets[i]
	}
	// wait is the longest that a client waits for the services to settle.
	var on sourcesByLink
	wait := 0.0
	if p.Below == nil {
		on = newSourcesByLink(len(n.Links), sources)
		x.ample, x.detourRates = hasAmpleRoom(p, opt.Recovery), newDetourRates(len(n.Links), m, sources)
	} else {
		// A source counts as cutting a service if it may take a unit of it out.
		carriers := newCarriers(p.Below, sources)
		for _, c := range carriers {
			on = append(on, c.working)
		}
		x.closed = closedForms(p, carriers, load)
		for r := range p.Below.Routes {
			wait = max(wait, longestMove(p.Below, r, m))
		}
	}
	leader, ledUnits := leaders(p, opt.AnyUnit)
	for r, route := range p.Routes {
		traits, units := p.Traits(r), n.Demands[route.Demand].Units
		e := routeExposure{demand: route.Demand, leader: leader[r], units: ledUnits[r], weight: float64(ledUnits[r])}
		if opt.AnyUnit && e.leader == r {
			e.weight = float64(units)
		}
		e.ownsBackup = traits.OwnsBackup && route.Backup != plan.NoBackup
		e.switchHours = wait + longestMove(p, r, m)
		x.routes = append(x.routes, e)

		working := on.cutting(p.Paths[route.Working])
		own := sumAt(onsets, working)
		entries := own - (allOnsets-own)*math.Expm1(-sumAt(load, working)) // into states with that path cut
		form := fixedRoute{both: working, weight: e.weight}
		for _, s := range working {
			x.working[s] = append(x.working[s], int32(r))
		}
		if e.ownsBackup {
			backup := on.cutting(p.Paths[route.Backup])
			for _, s := range backup {
				x.backup[s] = append(x.backup[s], int32(r))
			}
			form.both, form.working, form.backup = overlap(working, backup)
		}
		if e.leader != r {
			continue
		}
		down, switches := form.shares(rate, load)
		// With AnyUnit, the outages of a demand's several routes overlap.
		x.fixed[e.demand] = p.Below == nil && !traits.SharesSpare && (!opt.AnyUnit || e.units == units)
		if x.fixed[e.demand] {
			form.size = e.weight * (down + switches*e.switchHours)
			x.fixedRoutes = append(x.fixedRoutes, form)
		} else {
			switches = entries
		}
		x.demands[e.demand].lost += e.weight * down
		x.demands[e.demand].switched += e.weight * switches * e.switchHours
	}
	x.workload = newWorkload(p, m, x, opt.Recovery)
	return x
}

// longestMove returns the most hours that one move of a route's units takes.
func longestMove(p *plan.Plan, route int, m Model) (hours float64) {
	if p.Routes[route].Backup != plan.NoBackup {
		hours = m.SwitchHours
	}
	if p.Traits(route).Reroutes {
		hours = max(hours, m.Restoration())
	}
	return hours
}

// sourcesByLink lists the sources that cut each link.
type sourcesByLink [][]int32

func newSourcesByLink(links int, sources []Source) sourcesByLink {
	on := make(sourcesByLink, links)
	for i, s := range sources {
		for _, link := range s.Links {
			on[link] = append(on[link], int32(i))
		}
	}
	return on
}

// cutting returns those that cut a path, in ascending order.
func (on sourcesByLink) cutting(path []int) []int32 {
	found := make([]int32, 0, 4*len(path))
	for _, link := range path {
		found = append(found, on[link]...)
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// overlap splits two ascending lists into what they share and what each has alone. It uses them up.
func overlap(a, b []int32) (both, onlyA, onlyB []int32) {
	onlyA, onlyB = a[:0], b[:0]
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			onlyA, a = append(onlyA, a[0]), a[1:]
		case a[0] > b[0]:
			onlyB, b = append(onlyB, b[0]), b[1:]
		default:
			both, a, b = append(both, a[0]), a[1:], b[1:]
		}
	}
	return both, append(onlyA, a...), append(onlyB, b...)
}

// hasAmpleRoom reports whether a unit that reroutes is lost only while its ends are disconnected.
func hasAmpleRoom(p *plan.Plan, rules plan.Recovery) bool {
	// Without conversion, free channels may be of no use to it.
	if p.Light != nil || p.MaxPathKm > 0 || p.First != nil && !rules.Online {
		return false
	}
	// Besides its two own paths, a unit can leave a broken one on a link for each link that is cut.
	enough := p.Network.Units() * (len(p.Network.Links) + 2)
	for link, channels := range p.Capacity {
		if channels < enough && !p.Unlimited(link) {
			return false
		}
	}
	return true
}
