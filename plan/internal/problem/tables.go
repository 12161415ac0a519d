package problem

import (
	"slices"
	"sync"

	"simnet/plan"
)

// A TableWriter stands for a solution's moves, of which there may be tens of millions, until they are needed.
type TableWriter interface {
	// WriteTables fills in First, and Second unless that is nil.
	WriteTables(*Tables)
}

// Tables hold a solution's moves by state, as a plan does. Equal lists are one slice.
type Tables struct {
	First  [][]plan.Move
	Second [][][]plan.Move
	// Demand d's routes are numbered from FirstRoute[d] on, and its candidate paths from FirstPath[d] on.
	FirstRoute, FirstPath []int32

	mutex sync.Mutex
	// lists holds each list once, by its hash.
	lists map[uint64][][]plan.Move
}

// Share returns the one copy of a list of moves. Several goroutines may call it at once.
func (t *Tables) Share(moves []plan.Move) []plan.Move {
	if len(moves) == 0 {
		return nil
	}
	hash := uint64(0)
	for _, m := range moves {
		hash = (hash ^ uint64(m.Path) ^ uint64(m.Units)<<32) * 0x9e3779b97f4a7c15
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, list := range t.lists[hash] {
		if slices.Equal(list, moves) {
			return list
		}
	}
	list := slices.Clip(slices.Clone(moves))
	t.lists[hash] = append(t.lists[hash], list)
	return list
}

// eachMove visits the moves of each list once, in no set order.
func (t *Tables) eachMove(visit func(*plan.Move)) {
	for _, lists := range t.lists {
		for _, list := range lists {
			for i := range list {
				visit(&list[i])
			}
		}
	}
}

// tablesOf returns what a solution's TableWriter writes, or else empty tables.
func (p *Problem) tablesOf(s *Solution) *Tables {
	t := &Tables{FirstRoute: []int32{0}, FirstPath: []int32{0}, lists: map[uint64][][]plan.Move{}}
	for d, choice := range s.Demands {
		t.FirstRoute = append(t.FirstRoute, t.FirstRoute[d]+int32(len(choice.Routes)))
		t.FirstPath = append(t.FirstPath, t.FirstPath[d]+int32(len(p.Demands[d].Paths)))
	}
	if !p.Tabled() {
		return t
	}
	t.First = make([][]plan.Move, len(p.Failures))
	for f := 0; p.Dual && f < len(p.Failures); f++ {
		t.Second = append(t.Second, make([][]plan.Move, len(p.Failures)))
	}
	if s.Writer != nil {
		s.Writer.WriteTables(t)
	}
	return t
}

// Choices returns a solution's choices with all of their moves.
func (p *Problem) Choices(s *Solution) []Choice {
	if s.Writer == nil {
		return s.Demands
	}
	t, choices := p.tablesOf(s), make([]Choice, len(s.Demands))
	var demandOf []int
	for d, choice := range s.Demands {
		choices[d].Routes = slices.Clone(choice.Routes)
		demandOf = append(demandOf, slices.Repeat([]int{d}, len(choice.Routes))...)
	}
	add := func(f, g int, moves []plan.Move) {
		for _, m := range moves {
			d := demandOf[m.Route]
			choices[d].Moves = append(choices[d].Moves, Move{int32(f), int32(g), m.Path - t.FirstPath[d], m.Units})
		}
	}
	for f, moves := range t.First {
		add(f, f, moves)
	}
	for f, row := range t.Second {
		for g, moves := range row {
			add(f, g, moves)
		}
	}
	for d := range choices {
		choices[d].Merge()
	}
	return choices
}
