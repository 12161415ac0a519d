package route

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// A search finds the paths that take a route's steps in order, with no loop.
type search struct {
	*Reader
	steps []step
	gaps  draft.Gaps
	start int
	seen  map[int]bool
	path  network.Path
	found []network.Path
	// partial says that some ways were not tried.
	partial bool
	tries   int
	// needs is set in a second search. It gives, for a node that the route cannot avoid, the step that leads past it.
	needs map[int]int
	// fault is what stopped the path that got furthest, at the step faultAt.
	fault   error
	faultAt int
}

const (
	mostPaths = 64
	mostTries = 10_000
)

// errSeveralWays marks a route that more than one path fits.
var errSeveralWays = errors.New("is ambiguous")

// follow walks the steps, and turns the path to fit the ends.
func (r *Reader) follow(steps []step, ends *[2]int, gaps draft.Gaps) (Found, error) {
	if len(steps) == 0 || len(steps) == 1 && steps[0].link == none {
		return Found{}, fmt.Errorf("has no %s; list its sites from end to end, as in A>B>C", r.Noun)
	}
	s := search{Reader: r, steps: steps, gaps: gaps, start: r.startOf(steps), faultAt: -1}
	s.seen = map[int]bool{s.start: true}
	s.extend(0, s.start)
	if s.isUndecided() {
		s.searchAgain()
	}
	found, err := s.choose()
	if err != nil {
		return Found{}, err
	}
	start, end := s.start, r.endOf(s.start, found.Path)
	fits := func(end, v int) bool { return end == NoEnd || end == v }
	switch {
	case fits(ends[0], start) && fits(ends[1], end):
		*ends = [2]int{start, end}
	case fits(ends[0], end) && fits(ends[1], start):
		*ends = [2]int{end, start}
		slices.Reverse(found.Path)
		found.Backwards = true
	default:
		var given []string
		for _, v := range ends {
			if v != NoEnd {
				given = append(given, r.name(v))
			}
		}
		rider := "service"
		if r.Noun == rider {
			rider = "client"
		}
		return Found{}, fmt.Errorf("runs from %s to %s, but the %s ends at %s; "+
			"complete the one or correct the other", r.name(start), r.name(end), rider, strings.Join(given, " and "))
	}
	return found, nil
}

// extend tries each way of taking step i from a site.
func (s *search) extend(i, at int) {
	if i == len(s.steps) {
		s.found = append(s.found, slices.Clone(s.path))
		return
	}
	if s.steps[i].site == at && (i == 0 || s.steps[i-1].link != none) {
		s.extend(i+1, at)
		return
	}
	ways, err := s.waysOn(i, at, s.steps[i])
	s.fail(i, err)
	for _, way := range ways {
		if len(ways) > 1 {
			s.tries++
		}
		if s.tries > mostTries || len(s.found) == mostPaths {
			s.partial = true
			return
		}
		s.take(i, at, way)
	}
}

func (s *search) take(i, at int, way network.Path) {
	sites := s.n.PathNodes(at, way)[1:]
	for j, v := range sites {
		if s.seen[v] || slices.Contains(sites[:j], v) {
			s.fail(i, fmt.Errorf("passes %s twice; remove the loop", s.name(v)))
			return
		}
	}
	for _, v := range sites {
		s.seen[v] = true
	}
	s.path = append(s.path, way...)
	s.extend(i+1, sites[len(sites)-1])
	s.path = s.path[:len(s.path)-len(way)]
	for _, v := range sites {
		delete(s.seen, v)
	}
}

func (s *search) fail(i int, err error) {
	if err != nil && i > s.faultAt {
		s.fault, s.faultAt = err, i
	}
}

// waysOn returns the ways from a site to the next site or link, as a part of step i.
func (s *search) waysOn(i, at int, next step) ([]network.Path, error) {
	e, err := s.next(at, next)
	switch {
	case next.link != none && err != nil:
		if ways := s.waysOver(i, at, next.link); len(ways) > 0 {
			return ways, nil
		}
	case next.link != none || at == next.site:
	case s.gaps == draft.ShortestWay:
		if ways := s.waysToTry(i, gap{at, next.site, anySite}); len(ways) > 0 {
			return ways, nil
		}
	case len(s.between[draft.Pair(at, next.site)]) == 0:
		if ways := s.waysAcross(i, at, next.site); len(ways) > 0 {
			return ways, nil
		}
	case err != nil && s.gaps == draft.LinkOrShortestWay:
		var ways []network.Path
		for _, e := range s.between[draft.Pair(at, next.site)] {
			ways = append(ways, network.Path{e})
		}
		return ways, nil
	}
	if err != nil {
		return nil, err
	}
	return []network.Path{{e}}, nil
}

// waysAcross returns the ways between two sites that no link joins.
func (s *search) waysAcross(i, from, to int) []network.Path {
	if s.gaps != draft.OnlyWay {
		return s.waysToTry(i, gap{from, to, anySite})
	}
	if ways := s.waysToTry(i, gap{from, to, junction}); len(ways) > 0 {
		return ways
	}
	return s.waysToTry(i, gap{from, to, hut})
}

// waysOver returns the ways from a site that end with a link some way off.
func (s *search) waysOver(i, at, e int) (ways []network.Path) {
	for _, v := range []int{s.n.Links[e].From, s.n.Links[e].To} {
		if s.gaps == draft.OnlyWay && s.kinds[v] != junction {
			continue
		}
		approaches, _ := s.waysOn(i, at, step{v, none}) // the caller has the fault
		for _, way := range approaches {
			ways = append(ways, slices.Concat(way, network.Path{e}))
		}
	}
	return ways
}

// choose returns the one path that fits, or the shortest where the route's format says so.
func (s *search) choose() (Found, error) {
	if len(s.found) == 0 && s.partial && s.fault != nil {
		return Found{}, fmt.Errorf("%w, or name more places on the way, as not every way was tried", s.fault)
	}
	if len(s.found) == 0 {
		return Found{}, cmp.Or(s.fault, errSeveralWays)
	}
	byKm := func(a, b network.Path) int { return cmp.Compare(s.n.PathKm(a), s.n.PathKm(b)) }
	slices.SortStableFunc(s.found, byKm)
	found, several := Found{Path: s.found[0]}, len(s.found) > 1 || s.partial
	switch {
	case several && s.gaps == draft.OnlyWay:
		var ways []string
		for _, path := range s.found[:min(len(s.found), 3)] {
			ways = append(ways, fmt.Sprintf("%s (%.4g km)", s.Write(s.start, path), s.n.PathKm(path)))
		}
		if len(s.found) > len(ways) || s.partial {
			ways = append(ways, "others")
		}
		return Found{}, fmt.Errorf("%w: no link joins some of its sites, and it may be %s; "+
			"name a place on the right way", errSeveralWays, strings.Join(ways, " or "))
	case several:
		found.Doubt = tookShortest
	case s.gaps == draft.OnlyWay:
		s.noteSkipped(&found)
	}
	return found, nil
}

// noteSkipped finds the sites of the path that the route does not name, by themselves or by a link.
func (s *search) noteSkipped(found *Found) {
	sites := s.n.PathNodes(s.start, found.Path)
	for i := 1; i < len(found.Path); i++ {
		v := sites[i]
		isNamed := func(named step) bool {
			return named.site == v || named.link == found.Path[i-1] || named.link == found.Path[i]
		}
		if s.kinds[v] < anySite && !slices.ContainsFunc(s.steps, isNamed) {
			found.Skipped = append(found.Skipped, v)
			if s.kinds[v] == hut {
				found.Doubt = passedHut
			}
		}
	}
}

func (r *Reader) endOf(at int, path network.Path) int { return r.n.PathNodes(at, path)[len(path)] }
