// Package ledger counts the channels of a network's links: where there is room, who takes it and who
// gives it back. The recovery engine keeps a ledger for each state, and all other code asks for a copy.
package ledger

import (
	"math"

	"simnet/internal/graph/reach"
	"simnet/network"
)

// A Place is where some units run. With conversion, each takes one channel on every link of the path.
type Place struct {
	Path network.Path
	// Without conversion, each takes Width slots from the first slot of each segment, and a
	// regenerator between two segments. A client has no segments, and its Width is its rate.
	Segments []network.Segment
	Width    int
}

func (at Place) channels() int { return max(at.Width, 1) }

// On returns the place that is no more than a path.
func On(path network.Path) Place { return Place{Path: path} }

// A Ledger is the channels of one state of a network.
type Ledger struct {
	net   *network.Network
	reach reach.Km
	// channels is what each link has to give. It is shared, and never changes.
	channels []int
	// Load counts those that are taken.
	Load []int
	// Down marks the links that are cut.
	Down []bool
	spectrum
}

// New returns a ledger in which all links are up, and none of the given channels is taken.
func New(n *network.Network, channels []int, within reach.Km) Ledger {
	return Ledger{
		net: n, reach: within, channels: channels, Load: make([]int, len(channels)), Down: make([]bool, len(channels)),
	}
}

// A State is a *plan.State, which this package cannot name because package plan imports it.
type State interface{ Down(link int) bool }

// Read copies a state's ledger, which holds the channels that shared backups and new paths compete
// for: all but those that dedicated backups own. Package plan sets it, so that it need export nothing
// for its neighbours' sake.
var Read func(from State, into *Ledger)

// CopyFrom makes l equal to another ledger. It may be the zero Ledger.
func (l *Ledger) CopyFrom(other *Ledger) {
	l.CopyUseFrom(other)
	l.Down = append(l.Down[:0], other.Down...)
}

// CopyUseFrom is CopyFrom, but the links that are down stay as they are.
func (l *Ledger) CopyUseFrom(other *Ledger) {
	l.net, l.reach, l.channels = other.net, other.reach, other.channels
	l.Load = append(l.Load[:0], other.Load...)
	l.copyFrom(&other.spectrum)
}

// Free returns the channels that a link could still give. One that is down has none.
func (l *Ledger) Free(link int) int {
	if l.Down[link] {
		return 0
	}
	return l.channels[link] - l.Load[link]
}

// Room returns how many more units fit in a place.
func (l *Ledger) Room(at Place) int {
	room, channels := math.MaxInt, l.channels
	load, down := l.Load[:len(channels)], l.Down[:len(channels)]
	for _, link := range at.Path { // This is Free, with one check of the index.
		room = min(room, channels[link]-load[link])
		if down[link] {
			return 0
		}
	}
	if at.Width > 1 {
		room /= at.Width
	}
	if at.Segments != nil {
		return l.slotRoom(at, room)
	}
	return room
}

// Take books a place for some units, whether or not they fit.
func (l *Ledger) Take(at Place, units int) {
	l.Count(at, units)
	if at.Segments != nil {
		l.Reserve(at, units)
	}
}

// Count adds some units to the load of a place's links, and takes no slot or regenerator.
func (l *Ledger) Count(at Place, units int) { l.AddLoad(at.Path, units*at.channels()) }

// AddLoad is all that Take does with conversion. The engine's inner loops call it, as it can be inlined.
func (l *Ledger) AddLoad(path network.Path, channels int) {
	load := l.Load
	for _, link := range path {
		load[link] += channels
	}
}

// Release undoes Take.
func (l *Ledger) Release(at Place, units int) { l.Take(at, -units) }

// Overbooked reports whether more is taken of some link, slot or node than it has.
func (l *Ledger) Overbooked() bool {
	for link, load := range l.Load {
		if load > l.channels[link] {
			return true
		}
	}
	return l.overbooked()
}

// Broken reports whether a link of the path is down.
func (l *Ledger) Broken(path network.Path) bool {
	for _, link := range path {
		if l.Down[link] {
			return true
		}
	}
	return false
}

// Reaches reports whether a new path is short enough to be lit. Without conversion, ask a [Finder].
func (l *Ledger) Reaches(path network.Path) bool {
	return l.reach == 0 || l.reach.Covers(l.net.PathKm(path))
}
