// Package route reads and writes a path as people do: sites or links in order, as in A>B>C.
package route

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// NoEnd stands for an end that is left to the route.
const NoEnd = -1

// A Reader reads the routes of one network. Its errors complete a sentence that starts "the route".
type Reader struct {
	// Rename gives the name that a site has in the network, for one that it has in a route.
	Rename func(string) string
	// Noun is what messages call a link.
	Noun string

	n *network.Network
	// sites and links hold each name as it is and folded.
	sites, links map[string]int
	between      map[[2]int][]int
	// words and hints remember what has been looked up, as routes repeat the same few names.
	words map[string]step
	hints map[string]string
	// along holds the names that stand for a link because they lie along it.
	along map[string]int
	loose map[string]step
	gapFinder
	// namedJunction and skippedJunction say how the routes so far have been written.
	namedJunction, skippedJunction bool
}

// NewReader takes, besides the network, further folded names of its nodes.
func NewReader(n *network.Network, aliases map[string]int) *Reader {
	r := &Reader{
		n: n, sites: map[string]int{}, links: map[string]int{}, between: map[[2]int][]int{},
		words: map[string]step{}, hints: map[string]string{}, Rename: func(name string) string { return name },
		along: map[string]int{}, gapFinder: newGapFinder(n), Noun: "link",
	}
	maps.Copy(r.sites, aliases)
	for e, link := range n.Links {
		ends := draft.Pair(link.From, link.To)
		r.between[ends] = append(r.between[ends], e)
	}
	// Later entries win. A link that is named after its ends may be written either way round.
	for e, link := range n.Links {
		if r.isNamedAfterEnds(link) && !r.hasParallel(link) {
			r.links[names.Fold(r.name(link.To)+"-"+r.name(link.From))] = e
		}
	}
	for _, spell := range []func(string) string{names.Fold, strings.Clone} {
		for v, node := range n.Nodes {
			r.sites[spell(node.Name)] = v
		}
		for e, link := range n.Links {
			r.links[spell(link.ID)] = e
		}
	}
	return r
}

func (r *Reader) name(v int) string { return r.n.Nodes[v].Name }

func lookUp(index map[string]int, name string) (int, bool) {
	i, known := index[name]
	if !known {
		i, known = index[names.Fold(name)]
	}
	if !known {
		return none, false
	}
	return i, name != ""
}

// Site finds a node by its name.
func (r *Reader) Site(name string) (v int, known bool) {
	name = r.Rename(name)
	if v, known = lookUp(r.sites, name); known {
		return v, true
	}
	// A spreadsheet shows the number 7 as 007, and that is how it is typed in a route.
	if number := strings.TrimLeft(name, "0"); number != name && strings.Trim(name, "0123456789") == "" {
		return lookUp(r.sites, number)
	}
	return lookUp(r.sites, r.Rename(draft.SiteOfEquipment(name)))
}

// NameAlong lets routes name link e by a fibre, an amplifier or a hut that lies along it.
func (r *Reader) NameAlong(e int, name string) { r.along[names.Fold(name)] = e }

// Hint suggests what an unknown name was meant to be.
func (r *Reader) Hint(name string) string {
	const mostSearches = 200 // each reads all the names
	if hint, known := r.hints[name]; known || len(r.hints) >= mostSearches {
		return cmp.Or(hint, "spell it as in the network")
	}
	sites := make([]string, len(r.n.Nodes))
	for v := range sites {
		sites[v] = r.name(v)
	}
	r.hints[name] = "spell it as in the network (" + input.Some(sites) + ")"
	if r.Noun != "link" {
		ids := make([]string, len(r.n.Links))
		for e, link := range r.n.Links {
			ids[e] = link.ID
		}
		r.hints[name] += " or the services that are read (" + input.Some(ids) + ")"
		sites = append(sites, ids...)
	}
	if meant := names.Closest(name, sites); meant != "" {
		r.hints[name] = fmt.Sprintf("did you mean %q?", meant)
	}
	return r.hints[name]
}

// A step is a word of a route. It names a site, a link, or, until that is settled, both.
type step struct{ site, link int }

const none = -1

// Found is the path that a route means.
type Found struct {
	Path network.Path
	// Skipped lists the junctions and huts on it that the route leaves out.
	Skipped []int
	// Doubt says what was assumed, if the user should check it.
	Doubt string
	// Backwards says that the route is written from the second end.
	Backwards bool
}

// The doubts.
const (
	passedHut    = "routes skip sites that have two links and end no service, which are taken for amplifier huts"
	tookShortest = "several paths pass what a request's route names, so the shortest is taken, as in GNPy"
	addedEnds    = "routes that name neither end of their service are taken to list the sites between them"
	droppedNote  = "notes in brackets are not read as part of a route"
	tookLink     = "a route that is a link's id is that link, not the one parallel to it"
)

// Read returns the path from ends[0] to ends[1], and fills in an end that is NoEnd. The route may
// run in either direction.
func (r *Reader) Read(listed draft.Route, ends *[2]int) (Found, error) {
	w, err := r.parseRoute(listed)
	if err != nil {
		return Found{}, r.withWholeIDs(listed.Text, err)
	}
	found, err := r.followWriting(w, ends, listed.Gaps)
	if err != nil {
		return Found{}, err
	}
	isJunction := func(s step) bool { return s.site != none && r.kinds[s.site] == junction }
	r.namedJunction = r.namedJunction || slices.ContainsFunc(w.steps, isJunction)
	for _, v := range found.Skipped {
		r.skippedJunction, r.rivals = true, max(r.rivals, r.kinds[v])
	}
	switch {
	case r.mayBeSites(listed.Text):
		found.Doubt = tookLink
	case w.noted:
		found.Doubt = cmp.Or(found.Doubt, droppedNote)
	}
	return found, nil
}

// Guess returns the shortest path between the ends that passes what a faulty route names.
func (r *Reader) Guess(listed draft.Route, ends *[2]int) (Found, error) {
	w, err := r.parseRoute(listed)
	if err != nil {
		return Found{}, err
	}
	w.via = true
	return r.followWriting(w, ends, draft.LinkOrShortestWay)
}

func (r *Reader) parseRoute(listed draft.Route) (writing, error) {
	if listed.Hops == nil {
		w, err := r.parseAny(listed.Text)
		w.via = w.via || listed.Via
		return w, err
	}
	var steps []step
	for _, hop := range listed.Hops {
		hop = strings.TrimSpace(hop)
		if whole, known := r.step(hop); known {
			steps = append(steps, whole)
			continue
		}
		more, _ := r.split(hop)
		if more == nil {
			return writing{}, r.unknown(hop)
		}
		steps = append(steps, more...)
	}
	// A transceiver and its ROADM are one site.
	return writing{steps: slices.Compact(steps), via: true}, nil
}

// mayBeSites reports whether the text is the id of a link that has a parallel one, and is its two ends as well.
func (r *Reader) mayBeSites(text string) bool {
	e, known := lookUp(r.links, text)
	return known && r.isNamedAfterEnds(r.n.Links[e]) && r.hasParallel(r.n.Links[e])
}

func (r *Reader) isNamedAfterEnds(link network.Link) bool {
	return link.ID == r.name(link.From)+"-"+r.name(link.To)
}

func (r *Reader) hasParallel(link network.Link) bool {
	return len(r.between[draft.Pair(link.From, link.To)]) > 1
}

// FromLinks is Read for a list of links.
func (r *Reader) FromLinks(links []int, ends *[2]int) (network.Path, error) {
	steps := make([]step, len(links))
	for i, e := range links {
		steps[i] = step{none, e}
	}
	found, err := r.follow(steps, ends, draft.OnlyWay)
	return found.Path, err
}

// FromSites is Read for a list of sites.
func (r *Reader) FromSites(sites []string, ends *[2]int) (network.Path, error) {
	steps := make([]step, len(sites))
	for i, name := range sites {
		v, known := r.Site(name)
		if !known {
			return nil, r.unknown(name)
		}
		steps[i] = step{v, none}
	}
	found, err := r.follow(steps, ends, draft.OnlyWay)
	return found.Path, err
}

// An UnknownError is the fault of a route with words that are no site and no link.
type UnknownError struct {
	Words      []string
	noun, hint string
}

func (e UnknownError) Error() string {
	return fmt.Sprintf("names %.40q, which is no site and no %s; %s", e.Words[0], e.noun, e.hint)
}

// withWholeIDs keeps an unknown service's id, such as cloud-d, from being reported as two sites.
func (r *Reader) withWholeIDs(text string, err error) error {
	if r.Noun == "link" || !errors.As(err, new(UnknownError)) {
		return err
	}
	var unknown []string
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(">,;|[]", c) }) {
		word = strings.Trim(word, " -=")
		if _, known := r.step(word); !known && word != "" {
			unknown = append(unknown, word)
		}
	}
	if unknown == nil {
		return err
	}
	return r.unknown(unknown...)
}

func (r *Reader) unknown(words ...string) error { return UnknownError{words, r.Noun, r.Hint(words[0])} }
