package walk

import (
	"slices"

	"simnet/network"
	"simnet/plan"
)

// A Hit is the time for which a failure interrupts a client.
type Hit struct {
	Client int
	Hours  float64
}

// A Timer times the moves of a client layer. The services settle first, so a client waits for the slowest
// move among those of the chain that it ends on. If it has to move itself, its own time comes on top.
type Timer struct {
	upper *plan.Plan
	// toBackup and toNewPath are the hours that a move takes, in either layer.
	toBackup, toNewPath float64
	clientsOn           [][]int
	// wait and isCut are by service, and done by client. All are zero between calls.
	wait  []float64
	isCut []bool
	done  []bool
	moved []int
	seen  []int
	hits  []Hit
}

// NewTimer returns a timer of a [plan.Plan.ClientLayer], for one goroutine.
func NewTimer(upper *plan.Plan, toBackup, toNewPath float64) *Timer {
	services := len(upper.Network.Links)
	t := &Timer{
		upper: upper, toBackup: toBackup, toNewPath: toNewPath,
		clientsOn: make([][]int, services), wait: make([]float64, services), done: make([]bool, len(upper.Routes)),
		isCut: make([]bool, services),
	}
	for c, route := range upper.Routes {
		for _, service := range upper.Paths[route.Working] {
			t.clientsOn[service] = append(t.clientsOn[service], c)
		}
	}
	return t
}

// MoveHours returns the time that a change takes. Losing a unit, or bringing a lost one back, is no move.
func MoveHours(change *plan.Change, toBackup, toNewPath float64) float64 {
	switch {
	case change.From == nil || change.To == nil:
		return 0
	case change.Rerouted:
		return toNewPath
	}
	return toBackup
}

// Hits lists the clients that the last failure interrupted, each once. The list is good until the next call.
func (t *Timer) Hits(state *plan.State) []Hit {
	t.hits, t.moved, t.seen = t.hits[:0], t.moved[:0], t.seen[:0]
	for _, change := range state.Below().Changes() {
		hours := MoveHours(&change, t.toBackup, t.toNewPath)
		if hours > 0 && t.wait[change.Demand] == 0 {
			t.moved = append(t.moved, change.Demand)
		}
		t.wait[change.Demand] = max(t.wait[change.Demand], hours)
	}
	for _, change := range state.Changes() {
		if change.From != nil {
			// A client that reroutes has given up its route, so even a move back to that has to be set up.
			change.Rerouted = t.upper.Traits(change.Route).Reroutes
			t.hit(change.Demand, change.To, MoveHours(&change, t.toBackup, t.toNewPath))
		}
	}
	if len(t.moved) > 0 {
		t.hitThoseThatStay(state)
	}
	for _, service := range t.moved {
		t.wait[service] = 0
	}
	for _, client := range t.seen {
		t.done[client] = false
	}
	return t.hits
}

func (t *Timer) hitThoseThatStay(state *plan.State) {
	// As for a service, a move is charged in full even while a transponder is down. So an unprotected client
	// that is lost counts as staying on its route, unless cuts have taken units from that.
	cut := state.Below().Losses()
	for _, loss := range cut {
		t.isCut[loss.Demand] = true
	}
	for _, loss := range state.Losses() {
		route := t.upper.Paths[t.upper.Routes[loss.Demand].Working]
		isCut := slices.ContainsFunc(route, func(service int) bool { return t.isCut[service] })
		if isCut || t.upper.Traits(loss.Demand).Recovers() {
			t.hit(loss.Demand, nil, 0)
		}
	}
	for _, loss := range cut {
		t.isCut[loss.Demand] = false
	}
	for detour := range state.Detours() {
		t.hit(detour.Route, detour.Path, 0)
	}
	for _, service := range t.moved {
		for _, client := range t.clientsOn[service] {
			t.hit(client, t.upper.Paths[t.upper.Routes[client].Working], 0)
		}
	}
}

// hit settles a client, unless that is done. One that is lost has no chain.
func (t *Timer) hit(client int, chain network.Path, ownHours float64) {
	if t.done[client] {
		return
	}
	t.done[client], t.seen = true, append(t.seen, client)
	wait := 0.0
	for _, service := range chain {
		wait = max(wait, t.wait[service])
	}
	if wait+ownHours > 0 {
		t.hits = append(t.hits, Hit{client, wait + ownHours})
	}
}
