package search

import (
	"math"
	"slices"

	"simnet/plan/internal/problem"
)

// A policy is placed level by level, each priced with those before it in place. Without stub
// release a unit can hold a link twice in one state, and a policy that was priced all at once
// would count on the last free channel for both.

// place puts a chunk, which is out, on the cheapest policy among some choices.
func (l *loadTable) place(i int32, choices []problem.Pair) {
	c := &l.chunks[i]
	c.choice = choices[0]
	if len(choices) > 1 {
		c.choice, _ = l.cheapest(c.demand, choices)
	}
	l.carryOwn(c, 1)
	if c.demand.drawsOnPool(c.choice) {
		l.firsts = l.cutFirst(l.firsts[:0], c.demand, c.choice)
		for _, s := range l.firsts {
			l.placeFirst(s, i)
		}
		l.cut = l.cutSecond(l.cut[:0], c.demand, c.choice)
		for _, s := range l.cut {
			l.placeSecond(s, i)
		}
	}
	l.rule.settle(c.demand)
}

func (l *loadTable) placeFirst(s, i int32) {
	c := &l.chunks[i]
	if m := (move{i, l.firstMove(c.demand, c.choice, int(l.states[s].first))}); m.path != cutOff {
		l.putMove(s, m)
		for _, second := range l.carryFirst(s, m, 1) {
			l.placeSecond(second, i)
		}
	}
}

func (l *loadTable) placeSecond(s, i int32) {
	c := &l.chunks[i]
	if m := (move{i, l.secondMove(c.demand, c.choice, int(s))}); m.path != cutOff {
		l.putMove(s, m)
		l.carrySecond(s, m, 1)
	}
}

// remove takes a chunk out of every state.
func (l *loadTable) remove(i int32) {
	c := &l.chunks[i]
	if c.demand.drawsOnPool(c.choice) {
		l.cut = l.cutSecond(l.cut[:0], c.demand, c.choice)
		for _, s := range l.cut {
			l.removeSecond(s, i)
		}
		l.firsts = l.cutFirst(l.firsts[:0], c.demand, c.choice)
		for _, s := range l.firsts {
			l.removeFirst(s, i)
		}
	}
	l.carryOwn(c, -1)
	l.rule.settle(c.demand)
}

func (l *loadTable) removeFirst(s, i int32) {
	if m, ok := l.takeMove(s, i); ok {
		for _, second := range l.carryFirst(s, m, -1) {
			l.removeSecond(second, i)
		}
	}
}

func (l *loadTable) removeSecond(s, i int32) {
	if c := &l.chunks[i]; c.demand.Reroutes && c.demand.pathsLeft(l.states[s]) == 0 {
		return
	}
	if m, ok := l.takeMove(s, i); ok {
		l.carrySecond(s, m, -1)
	}
}

// choicesOf returns the choices that are open to a chunk, good until the next call: those that
// keep it diverse, and have no excess while none is allowed. There is at least one.
func (l *loadTable) choicesOf(i int32) []problem.Pair {
	d := l.chunks[i].demand
	if len(d.Diverse) == 0 && l.mayDrop() {
		return d.choices
	}
	l.allowed = l.allowed[:0]
	least := math.Inf(1)
	for _, choice := range d.choices {
		if !l.mayDrop() && choice.Excess > least || l.clashes(d, choice.Working) {
			continue
		}
		if !l.mayDrop() && choice.Excess < least {
			least, l.allowed = choice.Excess, l.allowed[:0]
		}
		l.allowed = append(l.allowed, choice)
	}
	l.work += len(d.choices) / 2
	if len(l.allowed) == 0 {
		return append(l.allowed, l.chunks[i].choice)
	}
	return l.allowed
}

// clashes reports whether a working path shares a failure with one that it must be diverse from.
func (l *loadTable) clashes(d *demand, working int) bool {
	return !l.ignoresDiversity && slices.ContainsFunc(d.Diverse, func(rule problem.Diversity) bool {
		return slices.ContainsFunc(l.chunks[l.ofDemand[rule.Other]:l.ofDemand[rule.Other+1]], func(other chunk) bool {
			l.work += 4
			return rule.Clash(&d.Paths[working], &other.demand.Paths[other.choice.Working])
		})
	})
}

// isFixed reports whether a chunk has no other policy than its own, given its open choices.
func (l *loadTable) isFixed(i int32, choices []problem.Pair) bool {
	c := &l.chunks[i]
	choosesMoves := c.demand.Reroutes || c.demand.SharesSpare && l.mayDrop() && l.Dual
	return len(choices) == 1 && choices[0] == c.choice && !choosesMoves
}

// unpriced is the rule of a table whose prices will be set anew.
type unpriced struct{}

func (unpriced) reprice(_, _ int) {}
func (unpriced) baseChanged(int)  {}
func (unpriced) settle(*demand)   {}

// load replaces every policy with a draft's, and leaves the prices stale. A completer gives the
// moves in the states that the draft does not keep.
func (l *loadTable) load(from *draft) {
	rule := l.rule
	l.rule = unpriced{}
	defer func() { l.rule = rule }()
	l.keep(from.states)
	l.setChunks(from.chunks)
	l.grow()
	clear(l.base)
	l.regenerators = 0
	for _, column := range l.change {
		clear(column)
	}
	for i := range l.chunks {
		l.carryOwn(&l.chunks[i], 1)
	}
	given := newBitset(len(l.states))
	for i, moves := range from.moves {
		s := int32(i)
		if l.isPair(i) {
			s = l.number(from.states[i])
		}
		given.add(int(s))
		l.moves[s] = append(l.moves[s][:0], moves...)
		for _, m := range moves {
			if l.isPair(i) {
				l.carrySecond(s, m, 1)
			} else {
				l.carryFirst(s, m, 1)
			}
		}
	}
	var rest []int32
	for s := range l.states {
		if !given.has(s) {
			rest = append(rest, int32(s))
		}
	}
	l.fillStates(rest, from.capacity, from.mayDrop)
	l.countExcess()
}

// keepStates adds states to the table, with moves that fit the capacity if a completer finds any.
// It returns the numbers of those that are new, and leaves their prices at zero.
func (l *loadTable) keepStates(states []state, capacity []int) []int32 {
	added := l.keep(states)
	l.grow()
	l.fillStates(added, capacity, false)
	return added
}

// fillStates sets the moves and loads of some states of two failures.
func (l *loadTable) fillStates(numbers []int32, capacity []int, mayDrop bool) {
	if len(numbers) == 0 {
		return
	}
	c := newCompleter(l.instance, &draft{chunks: l.chunks, moves: l.moves, capacity: capacity, mayDrop: mayDrop})
	for _, s := range numbers {
		l.moves[s] = append(l.moves[s][:0], c.solve(l.states[s])...)
		for e, free := range c.free {
			l.change[e][s] = int32(capacity[e]) - free - l.base[e]
		}
	}
	l.work += c.work + len(numbers)*l.links
}
