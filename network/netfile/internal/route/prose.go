package route

import (
	"cmp"
	"slices"
	"strings"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
)

// A writing is the steps that a route's text gives.
type writing struct {
	steps []step
	// via says that the steps leave the ends out, and noted that the text has words that were not read.
	via, noted bool
}

var (
	brackets = lazyregexp.New(`\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}`)
	viaWord  = lazyregexp.New(`(?i)(?:^|[\s,;(\[])(?:via|through|thru|über|ueber)[\s:]+`)
	opening  = lazyregexp.New(`(?i)^(?:(?:from|von)\s|(?:route|path|working|work|main|primary|w) ?:)\s*`)
	// These part names even where a route mixes them.
	joint = lazyregexp.New(`(?i)\s*(?:(?:[<=-]*>+|<[=-]*|[;|,&•·–—←-⇿➔-➿⟰-⟿]|--+|==+|\s[-/=+~]\s)` +
		`(?:\s*(?:then|and)\s)?|\s(?:to|then|and)\s)\s*`)
)

// parseAny reads a plain list of names, or else one with ports, notes, "via" or several separators.
func (r *Reader) parseAny(text string) (writing, error) {
	steps, strangers := r.split(text)
	if steps != nil {
		return writing{steps: steps}, nil
	}
	w, stranger := r.parseProse(text)
	switch {
	case stranger == "":
		return w, nil
	// Only a word by itself can be renamed; anything else is settled by replacing the whole route.
	case strings.ContainsAny(stranger, "()[]{}") || strings.TrimSpace(stranger) == "",
		!strings.Contains(text, stranger), stranger != text && r.countPlaces(stranger) > 1:
		return writing{}, r.unknown(text)
	case stranger == text || slices.Contains(strangers, stranger) && !brackets.MatchString(text):
		return writing{}, r.unknown(strangers...)
	}
	return writing{}, r.unknown(stranger)
}

// parseProse returns the first word that it cannot read, if there is one.
func (r *Reader) parseProse(text string) (w writing, stranger string) {
	const longest = 10_000
	if slices.Contains([]string{"direct", "directly", "direkt", "directlink"}, names.Plain(text)) {
		return writing{via: true}, ""
	}
	if len(text) > longest {
		return w, text
	}
	text = opening.ReplaceAllString(text, "")
	via := viaWord.FindStringIndex(text)
	if via == nil {
		w.steps, stranger = r.parseList(text, &w)
		return w, stranger
	}
	head, tail := text[:via[0]], text[via[1]:]
	if strings.ContainsAny(text[via[0]:via[1]], "([") {
		tail = strings.Replace(strings.Replace(tail, ")", " ", 1), "]", " ", 1)
	}
	between, stranger := r.parseList(viaWord.ReplaceAllString(tail, ">"), &w)
	if stranger != "" || strings.TrimSpace(head) == "" {
		w.steps, w.via = between, true
		return w, stranger
	}
	outer, stranger := r.parseList(head, &w)
	// "A-C via B" names no link, even where one is called A-C.
	if len(outer) == 1 && outer[0].site == none {
		link := r.n.Links[outer[0].link]
		outer = []step{{link.From, none}, {link.To, none}}
		if !strings.HasPrefix(names.Fold(head), names.Fold(r.name(link.From))) {
			slices.Reverse(outer)
		}
	}
	switch {
	case stranger != "":
	case len(outer) == 1: // A via B to C
		w.steps = slices.Concat(outer, between)
	case len(outer) == 2:
		w.steps = slices.Concat(outer[:1], between, outer[1:])
	default:
		stranger = text
	}
	return w, stranger
}

// parseList reads names with any joints between them.
func (r *Reader) parseList(text string, w *writing) (steps []step, stranger string) {
	for _, word := range splitOutsideBrackets(strings.Trim(arrows.Replace(text), " ,;|")) {
		more, known := r.parseWord(word, w)
		if !known {
			return nil, cmp.Or(word, " ")
		}
		steps = append(steps, more...)
	}
	if len(steps) == 0 {
		return nil, " "
	}
	// Links in brackets may follow the two sites that they join.
	for i := 2; i < len(steps); i++ {
		end := i
		for end < len(steps) && steps[end].site == none {
			end++
		}
		if from, to := steps[i-2].site, steps[i-1].site; from != none && to != none && end > i {
			first, last := r.n.Links[steps[i].link], r.n.Links[steps[end-1].link]
			if (first.From == from || first.To == from) && (last.From == to || last.To == to) {
				copy(steps[i-1:], steps[i:end])
				steps[end-1] = step{to, none}
			}
		}
	}
	// A list of hops, or of ports, names each site twice.
	return slices.Compact(steps), ""
}

func splitOutsideBrackets(text string) (words []string) {
	masked := brackets.ReplaceAllStringFunc(text, func(note string) string { return strings.Repeat("x", len(note)) })
	start := 0
	for _, at := range append(joint.FindAllStringIndex(masked, -1), []int{len(text), len(text)}) {
		// An empty word between two others shows that something is missing.
		if word := strings.TrimSpace(text[start:at[0]]); word != "" || start > 0 && at[1] < len(text) {
			words = append(words, word)
		}
		start = at[1]
	}
	return words
}
