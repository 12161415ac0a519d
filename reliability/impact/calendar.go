package impact

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"simnet/internal/walk"
	"simnet/network"
	"simnet/plan"
)

// A Window is some work with its time in a calendar.
type Window struct {
	Name string `json:"name"`
	// Start and End are labels, such as dates. The hours decide, and count from any one moment.
	Start      string  `json:"start"`
	End        string  `json:"end"`
	StartHours float64 `json:"-"`
	EndHours   float64 `json:"-"`
	Work       []Work  `json:"work"`
	// Down names the services that this window takes down on its own. [Check] fills it in.
	Down []string `json:"down"`
	// ClientsDown is the same for clients.
	ClientsDown []string `json:"clients_down,omitempty"`
}

// A Conflict is a stretch of time in which some windows take down services or clients that none of them does alone.
type Conflict struct {
	Windows  []string `json:"windows"`
	Start    string   `json:"start"`
	End      string   `json:"end"`
	Hours    float64  `json:"hours"`
	Services []string `json:"services"`
	Clients  []string `json:"clients,omitempty"`
	// StartHours and EndHours count as a window's do.
	StartHours float64 `json:"-"`
	EndHours   float64 `json:"-"`
}

// A Calendar holds windows in the order in which they open.
type Calendar struct {
	Windows   []Window   `json:"windows"`
	Conflicts []Conflict `json:"conflicts"`
	// HasClients says that the plan has clients, which were checked too.
	HasClients bool `json:"-"`
}

// CheckOptions say how a calendar is checked.
type CheckOptions struct {
	Recovery plan.Recovery
}

// Check tries each window alone, and then each set of windows that are open at once. A window that
// opens as another closes does not overlap it.
func Check(ctx context.Context, p *plan.Plan, windows []Window, opt CheckOptions) (*Calendar, error) {
	for _, w := range windows {
		if !(w.StartHours < w.EndHours) {
			return nil, fmt.Errorf("window %q must have its EndHours after its StartHours", w.Name)
		}
		if err := checkWork(p.Network, w.Work); err != nil {
			return nil, err
		}
	}
	c := &Calendar{Windows: slices.Clone(windows), Conflicts: []Conflict{}, HasClients: p.Network.Clients != nil}
	slices.SortStableFunc(c.Windows, func(a, b Window) int { return cmp.Compare(a.StartHours, b.StartHours) })
	s := newSchedule(p, c.Windows, opt.Recovery)
	moments, called := []float64{}, map[float64]string{}
	for i := range c.Windows {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		w := &c.Windows[i]
		w.Down, w.ClientsDown = s.services.tryAlone(i), nil
		if s.clients != nil {
			w.ClientsDown = s.clients.tryAlone(i)
		}
		moments = append(moments, w.StartHours, w.EndHours)
		called[w.StartHours], called[w.EndHours] = w.Start, w.End
	}
	slices.Sort(moments)
	moments = slices.Compact(moments)
	latest := map[string]int{} // the conflict that each set of windows last had
	for k := 1; k < len(moments); k++ {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		from, to := moments[k-1], moments[k]
		for _, found := range s.conflictsAt(from) {
			key := fmt.Sprintf("%q %q %q", found.Windows, found.Services, found.Clients)
			i, known := latest[key]
			if !known || c.Conflicts[i].EndHours != from {
				i = len(c.Conflicts)
				latest[key] = i
				found.Start, found.StartHours = called[from], from
				c.Conflicts = append(c.Conflicts, found)
			}
			conflict := &c.Conflicts[i]
			conflict.End, conflict.EndHours = called[to], to
			conflict.Hours = conflict.Hours + to - from
		}
	}
	return c, nil
}

type schedule struct {
	windows []Window
	// clients is nil if the plan has none.
	services, clients *layer
	// opened counts the windows that have opened so far, and open lists those that have not closed.
	opened int
	open   []int
}

func newSchedule(p *plan.Plan, windows []Window, rules plan.Recovery) *schedule {
	work := make([][]int, len(windows))
	// The first numbers belong to the network's own failures.
	links := make([][]int, len(p.Network.Links)+len(p.Network.Groups))
	for i, w := range windows {
		for _, item := range w.Work {
			work[i] = append(work[i], len(links))
			links = append(links, item.Links)
		}
	}
	newLayer := func(p *plan.Plan) *layer {
		walker := walk.New(p.NewEngine(rules), func(i int) []int { return links[i] })
		return &layer{net: p.Network, walker: walker, work: work}
	}
	s := &schedule{windows: windows, services: newLayer(p)}
	if upper := p.ClientLayer(); upper != nil {
		s.clients = newLayer(upper)
	}
	return s
}

// openAt returns the windows that are open at a time, which must not be before that of the last call.
func (s *schedule) openAt(hours float64) []int {
	for ; s.opened < len(s.windows) && s.windows[s.opened].StartHours <= hours; s.opened++ {
		s.open = append(s.open, s.opened)
	}
	s.open = slices.DeleteFunc(s.open, func(i int) bool { return s.windows[i].EndHours <= hours })
	return s.open
}

// conflictsAt gathers the services and clients that are down by the windows that cause it.
func (s *schedule) conflictsAt(hours float64) []Conflict {
	open := s.openAt(hours)
	if len(open) < 2 {
		return nil
	}
	var conflicts []Conflict
	place := map[string]int{}
	conflictOf := func(causes []int) *Conflict {
		key := fmt.Sprint(causes)
		if _, known := place[key]; !known {
			var names []string
			for _, i := range causes {
				names = append(names, s.windows[i].Name)
			}
			place[key] = len(conflicts)
			conflicts = append(conflicts, Conflict{Windows: names, Services: []string{}})
		}
		return &conflicts[place[key]]
	}
	s.services.downTogether(open, func(name string, causes []int) {
		conflict := conflictOf(causes)
		conflict.Services = append(conflict.Services, name)
	})
	if s.clients != nil {
		s.clients.downTogether(open, func(name string, causes []int) {
			conflict := conflictOf(causes)
			conflict.Clients = append(conflict.Clients, name)
		})
	}
	return conflicts
}

// A layer tries windows on the services, or on the clients.
type layer struct {
	net    *network.Network
	walker *walk.Walker
	// work has the walker's numbers for each window's work, and alone who is out in that window alone.
	work  [][]int
	alone []walk.Out
}

// tryAlone names who is out in a window alone. It must be called for each window in turn.
func (l *layer) tryAlone(window int) []string {
	l.alone = append(l.alone, l.out([]int{window}))
	names := []string{}
	for _, loss := range l.alone[window] {
		names = append(names, l.net.DemandName(loss.Demand))
	}
	return names
}

// downTogether finds who is down in some open windows and in none alone, with as few of them as take it down.
func (l *layer) downTogether(open []int, found func(name string, causes []int)) {
	tried := map[string]walk.Out{}
	loses := func(windows []int, d int) bool {
		key := fmt.Sprint(windows)
		if _, known := tried[key]; !known {
			tried[key] = l.out(windows)
		}
		return tried[key].Has(d)
	}
	for _, loss := range l.out(open) {
		d := loss.Demand
		if slices.ContainsFunc(open, func(i int) bool { return l.alone[i].Has(d) }) {
			continue
		}
		causes := open
		for _, i := range slices.Backward(open) {
			fewer := slices.DeleteFunc(slices.Clone(causes), func(j int) bool { return j == i })
			if loses(fewer, d) {
				causes = fewer
			}
		}
		found(l.net.DemandName(d), causes)
	}
}

// out returns who is out while some windows are open.
func (l *layer) out(open []int) walk.Out {
	var order []int
	for _, i := range open {
		order = append(order, l.work[i]...)
	}
	return walk.OutIn(l.walker.Enter(order...))
}
