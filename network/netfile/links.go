package netfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// The values of Options.LinksListed.
const (
	listedOnce     = "once"
	listedBothWays = "both-ways"
)

// mirrorTolerance is how far two directions may differ, as a fraction, through rounding alone.
const mirrorTolerance = 1e-6

func differ(a, b float64) bool { return math.Abs(a-b) > mirrorTolerance*max(a, b) }

// pairLinks drops loops and joins the two directions of each link, keeping the file's order.
func (r *reader) pairLinks(d *draft) {
	r.settleListing(d)
	mirror := findMirrors(d.links, func(link draftLink) bool { return link.listing == oneWay })
	var kept []draftLink
	var loops, lone, unequal []string
	d.entryOf = make([]int, len(d.links))
	joined := 0
	for i, link := range d.links {
		name := r.pairName(link.From, link.To)
		switch other := mirror[i]; {
		case link.From == link.To:
			d.entryOf[i] = -1
			loops = append(loops, link.at.tag(r.nodeName(link.From)))
		case other >= 0 && other < i:
			d.entryOf[i] = d.entryOf[other]
			joined++
			if difference := kept[d.entryOf[i]].join(link); difference != "" {
				unequal = append(unequal, fmt.Sprintf("%s (%s)", r.pairName(link.To, link.From), difference))
			}
		default:
			if other < 0 && link.listing == oneWay {
				lone = append(lone, link.at.tag(name))
			}
			d.entryOf[i] = len(kept)
			kept = append(kept, link)
		}
	}
	d.links = kept
	r.warnOf(d.at, "dropped "+count(len(loops), "loop")+" from a node to itself, at", loops)
	r.warnOf(d.at, "the two directions of a link disagree, so the worse figure is used", unequal)
	if joined > 0 {
		r.warnOf(d.at, "links listed in one direction only, unlike the others, are taken as two-way", lone)
	}
}

// settleListing decides, where the format does not, whether A-B and B-A are one link or two.
func (r *reader) settleListing(d *draft) {
	if r.opt.LinksListed != "" {
		for i := range d.links {
			d.links[i].listing = map[string]listing{listedOnce: twoWay, listedBothWays: oneWay}[r.opt.LinksListed]
		}
		return
	}
	mirror := findMirrors(d.links, func(link draftLink) bool { return link.listing == eitherWay })
	mirrored, alike := 0, 0
	for i, other := range mirror {
		if other >= 0 {
			mirrored++
			// Another id and another length make two links, however many there are.
			if d.links[i].ID == d.links[other].ID || !differ(d.links[i].Km, d.links[other].Km) {
				alike++
			}
		}
	}
	if 2*mirrored > len(d.links) && alike > 0 {
		for i := range d.links {
			d.links[i].listing = oneWay
		}
		r.notef("%s: links are listed in both directions, so each pair is one link; if they are parallel links, add --links-listed once", d.at)
		return
	}
	r.settleStrayMirrors(d, mirror)
}

// settleStrayMirrors handles the few mirrored or repeated entries of a file that lists links once.
func (r *reader) settleStrayMirrors(d *draft, mirror []int) {
	var joined, apart, repeated []string
	seen := map[draftLink]bool{}
	for i, link := range d.links {
		name := link.at.tag(r.pairName(link.From, link.To))
		if other := mirror[i]; other >= 0 && other < i {
			if first := &d.links[other]; link.ID == first.ID && !link.distinct && !differ(link.Km, first.Km) {
				first.listing, d.links[i].listing = oneWay, oneWay
				joined = append(joined, name)
			} else {
				apart = append(apart, name)
			}
		}
		link.at = place{}
		if link.listing == eitherWay && !link.distinct && seen[link] {
			repeated = append(repeated, name)
		}
		seen[link] = true
	}
	r.warnOf(d.at, "an entry that mirrors an earlier one is taken as the same link (if it is a parallel link, add --links-listed once)", joined)
	r.warnOf(d.at, "an entry that reverses an earlier one with another length or id is taken as a parallel link (if it is the same link, add --links-listed both-ways)", apart)
	r.warnOf(d.at, "an entry that repeats an earlier one is taken as a parallel link that fails on its own (remove it if it is a copy)", repeated)
}

// findMirrors gives each eligible link the index of its opposite direction, or -1. Among parallel
// links it matches equal lengths first, and the rest in order of length.
func findMirrors(links []draftLink, eligible func(draftLink) bool) []int {
	mirror := make([]int, len(links))
	byEnds := map[[2]int][]int{}
	for i, link := range links {
		mirror[i] = -1
		if ends := [2]int{link.From, link.To}; eligible(link) {
			byEnds[ends] = append(byEnds[ends], i)
		}
	}
	byLength := func(i, j int) int {
		return cmp.Or(cmp.Compare(links[i].Km, links[j].Km), cmp.Compare(i, j))
	}
	taken := func(i int) bool { return mirror[i] >= 0 }
	for ends, forth := range byEnds {
		if ends[0] >= ends[1] {
			continue
		}
		back := byEnds[[2]int{ends[1], ends[0]}]
		slices.SortFunc(forth, byLength)
		slices.SortFunc(back, byLength)
		for f, b := 0, 0; f < len(forth) && b < len(back); {
			switch i, j := forth[f], back[b]; {
			case !differ(links[i].Km, links[j].Km):
				mirror[i], mirror[j] = j, i
				f, b = f+1, b+1
			case links[i].Km < links[j].Km:
				f++
			default:
				b++
			}
		}
		forth, back = slices.DeleteFunc(forth, taken), slices.DeleteFunc(back, taken)
		for k := range min(len(forth), len(back)) {
			mirror[forth[k]], mirror[back[k]] = back[k], forth[k]
		}
	}
	return mirror
}

// join takes in the link's other direction. Where both give a figure it keeps the worse, and
// describes the first difference.
func (l *draftLink) join(back draftLink) (difference string) {
	worse := func(what string, a, b float64, pick func(a, b float64) float64) float64 {
		if a == 0 || b == 0 {
			return a + b
		}
		if differ(a, b) && difference == "" {
			difference = fmt.Sprintf("%.7g and %.7g %s", a, b, what)
		}
		return pick(a, b)
	}
	l.Km = worse("km", l.Km, back.Km, math.Max)
	l.Cost = worse("in cost", l.Cost, back.Cost, math.Max)
	l.MTBFHours = worse("h of MTBF", l.MTBFHours, back.MTBFHours, math.Min)
	l.MTTRHours = worse("h of MTTR", l.MTTRHours, back.MTTRHours, math.Max)
	l.fibres = int(worse("fibres", float64(l.fibres), float64(back.fibres), math.Min))
	l.wavelengths = int(worse("wavelengths", float64(l.wavelengths), float64(back.wavelengths), math.Min))
	l.ID = cmp.Or(l.ID, back.ID)
	l.stated, l.blank = l.stated || back.stated, l.blank && back.blank
	return difference
}

// addLinks gives the links their ids and capacities.
func (r *reader) addLinks(d *draft) error {
	ids := namer{}
	for _, link := range d.links {
		if link.ID != "" && ids.claim(link.ID) != link.ID {
			return link.at.errorf("an earlier link has the id %.40q too; give each link its own", link.ID)
		}
	}
	var replaced, unlimited []string
	for _, link := range d.links {
		if link.ID == "" {
			link.ID = ids.claim(r.pairName(link.From, link.To))
		}
		wavelengths := cmp.Or(r.opt.Wavelengths, link.wavelengths)
		if link.wavelengths != 0 && link.wavelengths != wavelengths {
			replaced = append(replaced, link.ID)
		}
		if link.fibres != 0 && wavelengths == 0 {
			unlimited = append(unlimited, link.ID)
		}
		link.Capacity = max(link.fibres, 1) * wavelengths
		r.Network.Links = append(r.Network.Links, link.Link)
		r.fibres = append(r.fibres, link.fibres)
	}
	r.warnOf(d.at, fmt.Sprintf("--wavelengths %d replaces the file's wavelengths on", r.opt.Wavelengths), replaced)
	r.warnOf(d.at, "links with fibres but no wavelengths have no limit on capacity (set one with --wavelengths)", unlimited)
	return nil
}
