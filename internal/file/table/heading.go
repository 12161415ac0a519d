package table

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
)

// A Heading is a column's header, or an attribute's name, split into what it holds and its unit.
type Heading struct {
	Text string
	// Name is the Words run together. Both it and Unit are in plain lower-case letters and digits:
	// "Route length (km)" has the name routelength and the unit km.
	Name, Unit string
	Words      []string

	// choices are those of the user's that name this heading, or that say that a role has none.
	choices []*choice
	// barred names the roles that the column's cells rule out.
	barred []string
}

var (
	bracketed = lazyregexp.New(`[(\[]([^)\]]*)[)\]]`)
	camelCase = lazyregexp.New(`(\p{Ll})(\p{Lu})`)
)

// ParseHeading takes a header apart. One that is only a unit, such as "km", has that for its name too.
func ParseHeading(text string) Heading {
	const longest = 100
	h := Heading{Text: text}
	if len(text) > longest {
		return h
	}
	text = norm.NFKC.String(text)
	if match := bracketed.FindStringSubmatch(text); match != nil {
		h.Unit = strings.Join(slices.DeleteFunc(names.Words(match[1]), isFiller), "")
		text = strings.Replace(text, match[0], " ", 1)
	}
	words := names.Words(camelCase.ReplaceAllString(text, "$1 $2"))
	// A pivot table heads its figures "Sum of units".
	if len(words) > 2 && words[0] == "sum" && words[1] == "of" {
		words = words[2:]
	}
	last := len(words) - 1
	if last >= 0 && isUnit(words[last]) && (last == 0 && h.Unit == "" || last > 0 && words[last-1] != "per") {
		h.Unit, words = words[last], words[:last]
	}
	if h.Unit == "" {
		h.Unit = innerUnit(words)
	}
	// "In service" is not the service.
	if len(words) == 2 && words[0] == "in" {
		words = []string{"in" + words[1]}
	}
	h.Words = slices.DeleteFunc(words, isFiller)
	if len(h.Words) == 0 && h.Unit != "" {
		h.Words = []string{h.Unit}
	}
	h.Name = strings.Join(h.Words, "")
	if units.IsLength(h.Unit) && slices.Contains(measuredThings, h.Name) {
		h.Name += "length"
		h.Words = append(h.Words, "length")
	}
	for _, name := range []string{"length", "distance", "dist"} {
		if unit, found := strings.CutPrefix(h.Name, name); found && units.IsLength(unit) {
			h.Name, h.Words, h.Unit = name, []string{name}, unit
		}
	}
	return h
}

// With a unit of length, as in "route km", these words name the thing's length.
var measuredThings = strings.Fields("route path fibre fiber span cable link backup working")

func isFiller(word string) bool { return word == "in" || word == "of" }

// isUnit leaves out the single letters that more often tell columns apart, as in "Node S".
func isUnit(word string) bool {
	_, isTime := units.Hours(word)
	_, isRate := units.Gbps(word)
	return (isTime || isRate) && len(word) > 1 || units.IsLength(word) ||
		slices.Contains([]string{"h", "y", "erlangs", "deg", "degrees", "utc"}, word)
}

// innerUnit finds a unit that is not a heading's last word, as in "Miles of fibre" and "Mbps committed".
func innerUnit(words []string) string {
	measures := slices.ContainsFunc(words, func(word string) bool {
		return word == "length" || word == "distance" || slices.Contains(measuredThings, word)
	})
	for _, word := range words {
		_, isRate := units.Gbps(word)
		switch {
		case word == "per":
			return ""
		case isRate && len(word) > 2, measures && units.IsLength(word) && len(word) > 1:
			return word
		}
	}
	return ""
}

// isUnit reports whether the heading is nothing but a unit.
func (h Heading) isUnit() bool { return h.Unit != "" && h.Name == h.Unit }

// HasWord reports whether one of the words is in the heading.
func (h Heading) HasWord(words ...string) bool {
	return slices.ContainsFunc(h.Words, func(word string) bool { return slices.Contains(words, word) })
}

// A Role is what a column means.
type Role struct {
	// Name, or Alias, is the ROLE of Options.Columns ROLE=HEADER. What names a value in messages.
	Name, Alias, What string
	// Names are the headings that state the role, as [Heading.Name] has them. Loose ones, which
	// may mean something else, count only if there is none of those.
	Names, Loose []string
	// Like, if set, accepts further headings, which count last.
	Like func(Heading) bool
	// Suspect, if set, accepts headings that are never taken, but are warned of if left unread.
	Suspect func(Heading) bool
	// Ranked says that the role only labels things, so that of two rivals the earlier in Names is
	// taken, with a note. Otherwise rivals are refused.
	Ranked bool
	// Quantity says that the role's values are numbers.
	Quantity bool
}

// A fit says how surely a heading names a role. More is surer.
type fit int

const (
	noFit fit = iota
	likeFit
	looseFit
	namedFit
	chosenFit
)

func (r *Role) what() string { return cmp.Or(r.What, r.Name) }

func (r *Role) isCalled(name string) bool { return name == r.Name || name == r.Alias }

func (h Heading) fit(role *Role) fit {
	rulesOut := func(c *choice) bool { return !c.none || role.isCalled(c.role) }
	switch {
	case slices.ContainsFunc(h.choices, func(c *choice) bool { return !c.none && role.isCalled(c.role) }):
		return chosenFit
	case h.Name == "" || slices.Contains(h.barred, role.Name) || slices.ContainsFunc(h.choices, rulesOut):
		return noFit
	case slices.Contains(role.Names, h.Name):
		return namedFit
	case slices.Contains(role.Loose, h.Name):
		return looseFit
	case role.Like != nil && role.Like(h):
		return likeFit
	}
	return noFit
}

// Fits reports whether the heading could name the role.
func (h Heading) Fits(role *Role) bool { return h.fit(role) > noFit }

// States reports whether the heading is one of the role's Names, or the user's choice for it.
func (h Heading) States(role *Role) bool { return h.fit(role) >= namedFit }

// IsChosen reports whether the user chose the heading for the role.
func (h Heading) IsChosen(role *Role) bool { return h.fit(role) == chosenFit }

// HasChoice reports whether the user chose the heading for any role.
func (h Heading) HasChoice() bool {
	return slices.ContainsFunc(h.choices, func(c *choice) bool { return !c.none })
}

// A Header is the headings of a table.
type Header []Heading

// Candidates returns the columns that fit the role best.
func (h Header) Candidates(role *Role) []int { return h.candidates(role, nil) }

func (h Header) candidates(role *Role, taken map[int]*Role) []int {
	var best []int
	surest := likeFit
	for i, heading := range h {
		fit := heading.fit(role)
		if fit < surest || taken[i] != nil && fit != chosenFit {
			continue
		}
		if fit > surest {
			best, surest = nil, fit
		}
		best = append(best, i)
	}
	return best
}

// Gives reports whether a column could fill one of the roles.
func (h Header) Gives(roles ...*Role) bool {
	return slices.ContainsFunc(h, func(heading Heading) bool { return slices.ContainsFunc(roles, heading.Fits) })
}

// Has reports whether a heading has one of the names.
func (h Header) Has(names ...string) bool {
	return slices.ContainsFunc(h, func(heading Heading) bool { return slices.Contains(names, heading.Name) })
}

// HasChosen reports whether the user chose a column for the role.
func (h Header) HasChosen(role *Role) bool {
	return slices.ContainsFunc(h, func(heading Heading) bool { return heading.IsChosen(role) })
}
