package refine

import (
	"simnet/network"
	"simnet/plan"
)

func (w *worker) up(link int) bool { return !w.ledger.Down[link] }

// markCuts fills cuts for the state in hand.
func (w *worker) markCuts() {
	clear(w.cuts.Down)
	for _, source := range w.order {
		for _, link := range w.linksOf(source) {
			w.cuts.Down[link] = true
		}
	}
}

func (w *worker) workingIsCut(route int) bool {
	return w.cuts.Broken(w.Plan.Paths[w.Plan.Routes[route].Working])
}

// avoidable returns how many of a demand's lost units have a way left. No recovery saves the others. It needs cuts.
func (w *worker) avoidable(loss plan.DemandUnits) int {
	if w.Plan.SchemeOf(loss.Demand).Reroutes() && !w.finder.HasWay(&w.cuts, w.routesOf[loss.Demand][0]) {
		return 0
	}
	for _, route := range w.routesOf[loss.Demand] {
		if !w.finder.HasWay(&w.cuts, route) && w.isCutOff(route) {
			loss.Units -= w.Plan.Routes[route].Units
		}
	}
	return loss.Units
}

// isCutOff reports whether a route's own paths are all cut.
func (w *worker) isCutOff(route int) bool {
	backup := w.Plan.Routes[route].Backup
	return w.workingIsCut(route) && (backup == plan.NoBackup || w.cuts.Broken(w.Plan.Paths[backup]))
}

// keepsToCandidates reports whether the last failure is answered by a table that may hold only
// candidates. Beyond the tables the engine takes any path, whatever the planner was allowed.
func (w *worker) keepsToCandidates() bool {
	return w.Candidates != nil && (len(w.order) == 1 || len(w.order) == 2 && w.Plan.Second != nil)
}

// way returns the shortest path within reach that a demand may take, or nil. If the shortest by the
// given length is too long, it takes the one of least km among the links whose length is finite.
func (w *worker) way(d int, length func(link int) float64) network.Path {
	n := w.Plan.Network
	for e := range w.metric {
		w.metric[e] = length(e)
	}
	if w.keepsToCandidates() {
		return w.shortestCandidate(d)
	}
	path := w.graph.Shortest(n.Demands[d].From, n.Demands[d].To, w.metric)
	if path == nil || w.ledger.Reaches(path) {
		return path
	}
	for e := range w.metric {
		if w.metric[e] < barred {
			w.metric[e] = n.Links[e].Km
		}
	}
	path = w.graph.Shortest(n.Demands[d].From, n.Demands[d].To, w.metric)
	if !w.ledger.Reaches(path) {
		return nil
	}
	return path
}

func (w *worker) shortestCandidate(d int) (shortest network.Path) {
	least := barred
	for _, path := range w.Candidates(d) {
		length := w.metric.Of(path)
		if length < least && w.ledger.Reaches(path) {
			shortest, least = path, length
		}
	}
	return shortest
}

// label sets part, which is the same for two nodes if the open links join them.
func (w *worker) label(open func(link int) bool) {
	w.part.Reset()
	for e := range w.Plan.Network.Links {
		if link := &w.Plan.Network.Links[e]; open(e) {
			w.part.Join(link.From, link.To)
		}
	}
	w.part.Flatten()
}
