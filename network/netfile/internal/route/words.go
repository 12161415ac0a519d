package route

import (
	"slices"
	"strings"
	"unicode"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/network/netfile/internal/draft"
)

var (
	// Around a name may stand its number in the list, its equipment and a full stop.
	trimming = lazyregexp.New(`(?i)^\d+[.)]\s+|^(?:roadm|oadm|pop|site|node)[ _-]|[ _-](?:roadm|oadm|pop)$|\.$`)
	digits   = lazyregexp.New(`\d+`)
	// A port follows its site, as in Ash:1/2/3, Ash/P4 and Ash port 2.
	port      = `(?:(?:port|slot|shelf|card|degree|deg|dir|line|ch|p|s)[ .-]?\d+[a-z]?[ ,/-]*)+|[a-z-]{0,5}\d+(?:/\d+)+`
	onlyPort  = lazyregexp.New(`(?i)^(?:` + port + `|\d+(?:-\d+){2,})$`)
	afterSite = lazyregexp.New(`(?i)^(.+?)(?:[ :/]+(?:` + port + `)|:[\d-]+)$`)
)

// parseWord reads what stands between two joints: names, each of which a port or a note may follow.
func (r *Reader) parseWord(word string, w *writing) (steps []step, known bool) {
	if steps, known := r.parseNames(word); known {
		return steps, true
	}
	at := brackets.FindStringIndex(word)
	if at == nil {
		return nil, false
	}
	const marks = " -/:"
	before, after := strings.Trim(word[:at[0]], marks), strings.Trim(word[at[1]:], marks)
	if before != "" {
		if steps, known = r.parseNames(before); !known {
			return nil, false
		}
	}
	if steps, known = r.addNote(steps, strings.TrimSpace(word[at[0]+1:at[1]-1]), after != "", w); !known {
		return nil, false
	}
	if after == "" {
		return steps, true
	}
	rest, known := r.parseWord(after, w)
	return append(steps, rest...), known
}

// addNote adds to the steps what the note in brackets after them says. It refuses one that names
// sites or links in a way that it cannot place.
func (r *Reader) addNote(steps []step, note string, continues bool, w *writing) ([]step, bool) {
	named, _ := r.parseNames(note)
	isLink := func(s step) bool { return s.link != none }
	// S1 may be a slot or a span.
	isPort := onlyPort.MatchString(note) && (named == nil || !strings.ContainsFunc(note, unicode.IsLetter))
	switch {
	case isPort || len(steps) > 0 && r.restates(named, steps[len(steps)-1]):
		return steps, true
	// A bare number is as likely a port as a link.
	case !strings.ContainsFunc(note, unicode.IsLetter) && len(steps) > 0:
	case named != nil && (len(steps) == 0 || continues || all(named, isLink)):
		return append(steps, named...), true
	case named != nil || r.countPlaces(note) > 0 || strings.Contains(note, ">"):
		return nil, false
	}
	w.noted = true
	return steps, true
}

func all(steps []step, holds func(step) bool) bool {
	return !slices.ContainsFunc(steps, func(s step) bool { return !holds(s) })
}

// restates reports whether the steps name the same site again, or the two ends of the link.
func (r *Reader) restates(steps []step, s step) bool {
	if len(steps) == 2 && s.link != none {
		return slices.Contains(r.between[draft.Pair(steps[0].site, steps[1].site)], s.link)
	}
	return len(steps) == 1 && steps[0] == s
}

// parseNames reads one name, a site with its port, or a plain list.
func (r *Reader) parseNames(text string) ([]step, bool) {
	if s, known := r.step(text); known {
		return []step{s}, true
	}
	if match := afterSite.FindStringSubmatch(text); match != nil {
		if v, known := r.Site(match[1]); known {
			return []step{{v, none}}, true
		}
	}
	if steps, _ := r.split(text); steps != nil {
		return steps, true
	}
	if bare := trimming.ReplaceAllString(text, ""); bare != text {
		return r.parseNames(bare)
	}
	s, known := r.looseNames()[looseName(text)]
	if !known || s == (step{none, none}) {
		return nil, false
	}
	return []step{s}, true
}

// looseName is the same for Milton Keynes and Milton-Keynes, and for SP-06 and sp06, but not for L1-2 and L12.
func looseName(name string) string { return names.Plain(digits.ReplaceAllString(name, "${0}x")) }

// looseNames indexes the sites, and the links with names of their own. A name that two share stands for neither.
func (r *Reader) looseNames() map[string]step {
	if r.loose != nil {
		return r.loose
	}
	r.loose = map[string]step{"": {none, none}}
	add := func(name string, s step) {
		if earlier, seen := r.loose[looseName(name)]; seen && earlier != s {
			s = step{none, none}
		}
		r.loose[looseName(name)] = s
	}
	for v, node := range r.n.Nodes {
		add(node.Name, step{v, none})
	}
	for e, link := range r.n.Links {
		if !r.isNamedAfterEnds(link) {
			add(link.ID, step{none, e})
		}
	}
	for name, e := range r.along {
		add(name, step{none, e})
	}
	return r.loose
}

// countPlaces counts the sites and links that are among the words of a note.
func (r *Reader) countPlaces(note string) (count int) {
	const mostWords = 4 // in a name
	words := strings.FieldsFunc(note, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	for i := range words {
		for j := i + 1; j <= min(len(words), i+mostWords); j++ {
			name := strings.Join(words[i:j], " ")
			if _, known := r.looseNames()[looseName(name)]; known && strings.ContainsFunc(name, unicode.IsLetter) {
				count++
			}
		}
	}
	return count
}
