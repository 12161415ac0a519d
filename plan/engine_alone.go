package plan

import "sync/atomic"

const noLink = -1

// aloneFacts are what follows from the cut of one link alone. Each is worked out on first use, and never changes.
// Two goroutines may both do that, with the same result.
type aloneFacts struct {
	released  atomic.Pointer[[]freedChannels]
	crossings atomic.Pointer[crossings]
}

type freedChannels struct{ link, channels int }

// released sums the working channels that the routes over a link give up when they are cut.
func (e *Engine) released(link int) []freedChannels {
	if known := e.alone[link].released.Load(); known != nil {
		return *known
	}
	load := make([]int, len(e.routesOn))
	for _, r := range e.routesOn[link] {
		for _, on := range e.working(r) {
			load[on] += int(oneIf(e.routes[r].ReleasesStub)) * int(e.units[r]) * e.routes[r].width
		}
	}
	var list []freedChannels
	for on, channels := range load {
		if channels > 0 {
			list = append(list, freedChannels{on, channels})
		}
	}
	e.alone[link].released.Store(&list)
	return list
}

// crossings lists the detours over each link, by their places in a layout, so that a second cut need not walk them all.
type crossings struct{ starts, places []int32 }

func (c *crossings) over(link int) []int32 { return c.places[c.starts[link]:c.starts[link+1]] }

// crossings needs a state that has a sole link.
func (s *State) crossings() *crossings {
	kept := &s.engine.alone[s.sole].crossings
	if known := kept.Load(); known != nil {
		return known
	}
	// While places is filled, starts[link+1] moves from the start of the link's list to its end.
	starts := make([]int32, len(s.engine.routesOn)+2)
	for _, b := range s.now.detours {
		for _, link := range s.path(b.path) {
			starts[link+2]++
		}
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	c := &crossings{starts, make([]int32, starts[len(starts)-1])}
	for place, b := range s.now.detours {
		for _, link := range s.path(b.path) {
			c.places[starts[link+1]] = int32(place)
			starts[link+1]++
		}
	}
	kept.Store(c)
	return c
}
