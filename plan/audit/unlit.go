package audit

import (
	"cmp"
	"iter"
	"slices"

	"simnet/internal/ledger"
	"simnet/plan"
)

// maxRetunings is how many choices of channels are replayed for one finding.
const maxRetunings = 4

// whyUnlit gives the cause of that lost unit of a demand which came nearest to a lightpath.
func (l *layer) whyUnlit(state *plan.State, d int) Reason {
	nearest := plan.NoCause
	for _, r := range l.routes[d] {
		nearest = max(nearest, state.Why(r))
	}
	switch nearest {
	case plan.OutOfReach:
		return OutOfReach
	case plan.NoRegenerator:
		return NoRegenerator
	case plan.NoSlot:
		return NoSlot
	case plan.NotMoved:
		return NotMoved
	}
	return NoRoom
}

// lightOffers yields the guesses for a service that cannot be lit: other channels for
// lasers that are fixed, which cost nothing, and then spare regenerators.
func (v *verifier) lightOffers(f *Finding) iter.Seq[offer] {
	return func(yield func(offer) bool) {
		if !v.affords(v.searchedUnder()) {
			f.Untried = true
			return
		}
		lost := v.lostRoutes(v.enter(v.today, f.risk), f.Demand)
		if len(lost) == 0 {
			return
		}
		if v.plan.Optics(f.Demand).Fixed {
			for _, o := range v.retunings(f, lost) {
				if !yield(o) {
					return
				}
			}
		}
		spare := v.lackingRegenerators(f, lost)
		if spare == nil || !yield(v.adding(spare, lost[0])) {
			return
		}
		if more := v.takenRegenerators(f, spare, lost[0]); more != nil {
			yield(v.adding(more, lost[0]))
		}
	}
}

// roomUnder returns the ledger as a risk leaves it, once every unit has had its turn.
func (v *verifier) roomUnder(t *trial, i int) *ledger.Ledger {
	var room ledger.Ledger
	ledger.Read(v.enter(t, i), &room)
	return &room
}

// restore looks for a lightpath for a route's unit, as online recovery does.
func (v *verifier) restore(room *ledger.Ledger, r int, need ledger.Need) (ledger.Place, bool) {
	if v.plan.Traits(r).Reroutes {
		demand := v.net.Demands[v.plan.Routes[r].Demand]
		steps := v.lights.Steps
		at, found := v.lights.Find(room, demand.From, demand.To, need)
		v.workLeft -= workPerStep * (v.lights.Steps - steps)
		return at, found
	}
	backup := placeOf(v.plan, r, Backup).Path
	at, found := v.lights.Light(room, backup, need)
	return at, found && backup != nil
}

// retunings moves the lost units of a service to other slots, on all their paths.
func (v *verifier) retunings(f *Finding, lost []int) []offer {
	var offers []offer
	for slots := v.slotsToRetune(f, lost[0]); len(slots) > 0 && len(offers) < maxRetunings; slots = slots[1:] {
		room, o, rest := v.roomAfter(v.movesOf(lost...)...), offer{}, lost
		for _, slot := range slots {
			changes := v.retuned(room, rest[0], slot)
			if changes == nil {
				continue
			}
			for _, c := range changes {
				if v.holdsChannels(c.move) {
					room.Take(c.Place, 1)
				}
			}
			o, rest = append(o, changes...), rest[1:]
			if len(rest) == 0 {
				break
			}
		}
		if len(rest) > 0 {
			break
		}
		slices.SortStableFunc(o, func(x, y change) int { return cmp.Compare(y.role, x.role) }) // routes first
		offers = append(offers, o)
	}
	return offers
}

// slotsToRetune lists the slots that are free on a route's paths, and in which it could be restored
// after a finding's failure. Those that serve for the most failures along it come first.
func (v *verifier) slotsToRetune(f *Finding, r int) []int {
	working, need := placeOf(v.plan, r, Route).Path, v.needOf(r)
	normal, failed := v.roomAfter(v.movesOf(r)...), v.roomUnder(v.today, f.risk)
	serves := func(room *ledger.Ledger, slot int) bool {
		need.Slot = slot
		_, found := v.restore(room, r, need)
		return found
	}
	var slots []int
	for slot := 1; slot <= v.net.Slots(working[0]); slot++ {
		if v.retuned(normal, r, slot) != nil && serves(failed, slot) {
			slots = append(slots, slot)
		}
	}
	if len(slots) < 2 {
		return slots
	}
	served := map[int]int{}
	for _, i := range v.risksAlong(working) {
		if i == f.risk || v.risks[i].separates(v.net, f.Demand) {
			continue
		}
		room := v.roomUnder(v.today, i)
		for _, slot := range slots {
			if serves(room, slot) {
				served[slot]++
			}
		}
	}
	slices.SortStableFunc(slots, func(x, y int) int { return served[y] - served[x] })
	return slots
}

// retuned puts a route's paths into one slot, and returns nil if that is not free on all of them.
func (v *verifier) retuned(room *ledger.Ledger, r, slot int) []change {
	var changes []change
	for _, m := range v.movesOf(r) {
		at := placeOf(v.plan, r, m.role).Clone()
		for i := range at.Segments {
			at.Segments[i].Slot = slot
		}
		lacksSlot := func(link int) bool { return slot+at.Width-1 > v.net.Slots(link) }
		if slices.ContainsFunc(at.Path, lacksSlot) || v.holdsChannels(m) && room.Room(at) <= 0 {
			return nil
		}
		changes = append(changes, change{move: m, Place: at})
	}
	return changes
}

// adding returns the offer of some spare regenerators for the sake of a route.
func (v *verifier) adding(spare []int, r int) offer {
	at := placeOf(v.plan, r, Route)
	return offer{{move: move{route: r, role: Route, old: at.Path}, Place: at, spare: spare}}
}

// lackingRegenerators restores the lost units as if every site had enough, and returns a node for each
// regenerator that is not there. It returns nil if that does not help.
func (v *verifier) lackingRegenerators(f *Finding, lost []int) []int {
	room := v.roomUnder(v.today, f.risk)
	channels := make([]int, len(v.net.Links))
	for link := range channels {
		channels[link] = room.Load[link] + room.Free(link)
	}
	room.Give(channels, slices.Repeat([]int{2 * len(v.built.Routes)}, len(v.net.Nodes)))
	for _, r := range lost {
		at, found := v.restore(room, r, v.needOf(r))
		if !found {
			return nil
		}
		room.Take(at, 1)
	}
	return v.beyondInstalled(room)
}

// takenRegenerators allows for the units whose turn comes earlier, and that would take the new
// regenerators first. It returns those that all units take if the same sites have enough.
func (v *verifier) takenRegenerators(f *Finding, sites []int, r int) []int {
	enough := slices.Repeat(sites, max(v.searches[f.risk], 1))
	v.workLeft -= len(v.built.Routes)
	return v.beyondInstalled(v.roomUnder(v.whole(v.adding(enough, r)), f.risk))
}

func (v *verifier) beyondInstalled(room *ledger.Ledger) []int {
	var nodes []int
	for node, installed := range v.built.Light.Regenerators {
		nodes = append(nodes, slices.Repeat([]int{node}, max(room.Regenerating(node)-installed, 0))...)
	}
	return nodes
}
