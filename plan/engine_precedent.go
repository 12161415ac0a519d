package plan

import (
	"slices"

	"simnet/network"
)

// A precedent has the chains that clients found when a failure struck before. It spares most searches, and never
// changes what they find: a chain is still the shortest if it is open and its blockers are still closed.
// Goroutines share it, so it does not change once it is kept.
type precedent struct {
	// depth counts the failures that were down. The fewer, the more often it applies.
	depth int
	// chains is in the order of online recovery.
	chains []pastChain
	links  []int
}

// A pastChain is links[start:blockers]. The closed links that a chain as short could have used are links[blockers:end].
type pastChain struct{ turn, start, blockers, end int32 }

// recoverByPrecedent is recoverOnline for the clients that a failure has cut.
func (s *State) recoverByPrecedent(id int) {
	st, kept := s.stack, &s.engine.stack.precedents
	if known, ok := kept.Load(id); ok {
		st.past = *known.(*precedent)
	}
	s.depth++
	if st.past.depth == 0 || s.depth < st.past.depth {
		st.record = &precedent{depth: s.depth}
	}
	s.recoverOnline()
	if st.record != nil {
		kept.Store(id, st.record)
	}
	st.past, st.record = precedent{}, nil
}

// shortestChain is [finder.shortest] for clients, which must ask in their turns.
func (s *State) shortestChain(client int32) network.Path {
	st, f, turn := s.stack, s.finder, s.engine.turnOf(client)
	for len(st.past.chains) > 0 && st.past.chains[0].turn < turn {
		st.past.chains = st.past.chains[1:]
	}
	if len(st.past.chains) > 0 && st.past.chains[0].turn == turn && st.record == nil {
		past := st.past.chains[0]
		chain, blockers := st.past.links[past.start:past.blockers], st.past.links[past.blockers:past.end]
		if f.isOpen(chain) && !slices.ContainsFunc(blockers, f.hasRoom) {
			return chain
		}
	}
	ends := &s.engine.plan.Network.Demands[client]
	chain := f.shortest(ends.From, ends.To)
	if r := st.record; r != nil && chain != nil {
		start := len(r.links)
		r.links = f.appendBlockers(append(r.links, chain...), ends.To)
		r.chains = append(r.chains, pastChain{turn, int32(start), int32(start + len(chain)), int32(len(r.links))})
	}
	return chain
}

// appendBlockers adds the closed links without which the last search, which found a path, might have found another.
func (f *finder) appendBlockers(links []int, to int) []int {
	toGo, best := f.toGo[to], f.weight[to]
	for _, v := range f.reached {
		if f.weight[v]+toGo[v] > best {
			continue
		}
		for _, a := range f.arcs[v] {
			w := f.weight[v] + a.weight
			if !f.hasRoom(int(a.link)) && w <= f.weight[a.to] && w+toGo[a.to] <= best {
				links = append(links, int(a.link))
			}
		}
	}
	return links
}
