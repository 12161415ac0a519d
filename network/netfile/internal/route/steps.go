package route

import (
	"errors"
	"fmt"
	"slices"

	"simnet/internal/file/input"
	"simnet/network/netfile/internal/draft"
)

// followWriting adds the ends that the steps leave out.
func (r *Reader) followWriting(w writing, ends *[2]int, gaps draft.Gaps) (Found, error) {
	// Several amplifiers may lie along one link.
	steps := slices.CompactFunc(slices.Clone(w.steps), func(a, b step) bool {
		return a == b && a.site == none && len(r.along) > 0
	})
	if slices.Contains(ends[:], NoEnd) {
		return r.followEither(steps, ends, gaps)
	}
	isLinkOrEnd := func(s step) bool { return s.site == none || slices.Contains(ends[:], s.site) }
	between := !slices.ContainsFunc(steps, isLinkOrEnd)
	if w.via && (between || gaps != draft.OnlyWay) {
		return r.followBetween(steps, ends, gaps)
	}
	found, err := r.followEither(steps, ends, gaps)
	if err == nil || errors.Is(err, errSeveralWays) || !between && !w.via {
		return found, err
	}
	found, betweenErr := r.followBetween(steps, ends, gaps)
	if betweenErr != nil {
		return Found{}, err
	}
	if !w.via {
		found.Doubt = addedEnds
	}
	return found, nil
}

// followBetween puts the ends around the steps, which may be listed from either end.
func (r *Reader) followBetween(steps []step, ends *[2]int, gaps draft.Gaps) (Found, error) {
	around := func(first, last int) (Found, error) {
		all := slices.Concat([]step{{first, none}}, steps, []step{{last, none}})
		return r.followEither(slices.CompactFunc(all, func(a, b step) bool {
			return a.site == b.site && a.site != none
		}), ends, gaps)
	}
	forth, err := around(ends[0], ends[1])
	if err == nil && len(forth.Skipped) == 0 && (gaps == draft.OnlyWay || forth.Doubt == "") {
		return forth, nil
	}
	back, backErr := around(ends[1], ends[0])
	switch {
	case backErr != nil:
	case len(back.Skipped) == 0 && back.Doubt == "":
		return back, nil
	case err != nil && !errors.Is(err, errSeveralWays):
		return back, nil
	}
	return forth, err
}

// followEither follows steps whose words may name both a site and a link.
func (r *Reader) followEither(steps []step, ends *[2]int, gaps draft.Gaps) (Found, error) {
	asSites, asLinks := slices.Clone(steps), slices.Clone(steps)
	for i, s := range steps {
		if s.site != none {
			asSites[i].link = none
		}
		asLinks[i].site = none
	}
	if slices.Equal(steps, asSites) || slices.ContainsFunc(steps, func(s step) bool { return s.link == none }) {
		return r.follow(asSites, ends, gaps)
	}
	// Sites and links are both numbered, so the reading that joins up is the one that was meant.
	siteEnds, linkEnds := *ends, *ends
	bySites, sitesErr := r.follow(asSites, &siteEnds, gaps)
	byLinks, linksErr := r.follow(asLinks, &linkEnds, gaps)
	switch {
	case linksErr == nil && (sitesErr != nil || len(bySites.Skipped) > len(byLinks.Skipped)):
		*ends = linkEnds
		return byLinks, nil
	case sitesErr == nil && linksErr == nil && len(byLinks.Skipped) == 0 && !slices.Equal(bySites.Path, byLinks.Path):
		return Found{}, errors.New("can be read as sites or as links; " +
			"give both ends, or put each link in brackets, as in [7]>[8]")
	}
	*ends = siteEnds
	return bySites, sitesErr
}

// startOf returns the first site, or else the end of the first link that does not lead on to the second step.
func (r *Reader) startOf(steps []step) int {
	if steps[0].link == none {
		return steps[0].site
	}
	first := r.n.Links[steps[0].link]
	if len(steps) == 1 {
		return first.From
	}
	leadsOn := func(v int) bool {
		_, err := r.next(v, steps[1])
		return err == nil
	}
	if steps[1].site == first.From || steps[1].site != first.To && leadsOn(first.From) && !leadsOn(first.To) {
		return first.To
	}
	return first.From
}

// next returns the link by which a step leaves a site.
func (r *Reader) next(at int, s step) (int, error) {
	if s.link != none {
		if link := r.n.Links[s.link]; link.From != at && link.To != at {
			return 0, fmt.Errorf("does not join up: it has reached %s, but %s %s joins %s and %s; "+
				"add what lies between", r.name(at), r.Noun, link.ID, r.name(link.From), r.name(link.To))
		}
		return s.link, nil
	}
	links := r.between[draft.Pair(at, s.site)]
	switch {
	case at == s.site:
		return 0, fmt.Errorf("names %s twice in a row; remove one", r.name(at))
	case len(links) == 0:
		return 0, fmt.Errorf("does not join up: no %s joins %s and %s; add the sites between them, or the %[1]s",
			r.Noun, r.name(at), r.name(s.site))
	case len(links) == 1:
		return links[0], nil
	}
	ids := make([]string, len(links))
	for i, e := range links {
		ids[i] = r.n.Links[e].ID
	}
	return 0, fmt.Errorf("is ambiguous: the parallel %[5]ss %[1]s join %s and %s; name one, as in %[2]s>[%[4]s]>%[3]s",
		input.Some(ids), r.name(at), r.name(s.site), ids[0], r.Noun)
}
