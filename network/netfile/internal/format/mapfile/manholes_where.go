package mapfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/plural"
)

// A division is a value of Options.Where that parts the points, with the words by which it does.
type division struct {
	condition string
	// shown lists the property's words with their counts.
	shown string
}

// A tally counts how often each word is a suspect's, and how often another point's.
type tally map[string]*[2]int

func (t tally) add(word string, suspect bool) {
	if t[word] == nil {
		t[word] = &[2]int{}
	}
	if suspect {
		t[word][0]++
	} else {
		t[word][1]++
	}
}

func (t tally) total(word string) int { return t[word][0] + t[word][1] }

// words lists, the commonest first, the words that are mostly the suspects', or mostly the others'.
func (t tally) words(ofSuspects bool) []string {
	words := slices.DeleteFunc(slices.Sorted(maps.Keys(t)), func(word string) bool {
		return (t[word][0] > t[word][1]) != ofSuspects
	})
	slices.SortStableFunc(words, func(a, b string) int { return t.total(b) - t.total(a) })
	return words
}

func (t tally) show(words []string) string {
	const mostShown = 6
	var items []string
	for _, word := range words {
		items = append(items, fmt.Sprintf("%.40q (%d)", word, t.total(word)))
	}
	return plural.Some(items, mostShown)
}

// mostWords keeps a condition short enough to read.
const mostWords = 12

// divisions proposes conditions, the plainest first: on a property or the folder, and then on the names.
func divisions(sites []site, records [][]table.Property, suspect []bool) []division {
	byProperty := map[string]tally{}
	for i, record := range records {
		for _, p := range record {
			if byProperty[p.Name] == nil {
				byProperty[p.Name] = tally{}
			}
			byProperty[p.Name].add(names.Clean(p.Text), suspect[i])
		}
	}
	var found []division
	for _, property := range slices.Sorted(maps.Keys(byProperty)) {
		t := byProperty[property]
		words := t.words(true)
		if property == "folder" { // the outer folders hold sites too
			others := len(sites) - countTrue(suspect)
			words = slices.DeleteFunc(words, func(word string) bool { return 10*t[word][1] > others })
		}
		if len(words) > 0 && len(words) <= mostWords && 2*len(t) <= len(sites) {
			shown := fmt.Sprintf("Under %.40q there are %s", property, t.show(slices.Concat(words, t.words(false))))
			found = append(found, division{table.Condition("nodes", property, true, words...), shown})
		}
	}
	return append(found, nameDivisions(sites, suspect)...)
}

// codeStart is what comes before the number in a code such as MH-12.
var codeStart = lazyregexp.New(`^\pL+[ _.#/-]?`)

// nameDivisions proposes to keep the words that the sites' names share, or to leave out the codes.
func nameDivisions(sites []site, suspect []bool) []division {
	patterns, shared, starts := tally{}, tally{}, tally{}
	example := map[string]string{} // of the names that differ only in their numbers
	for i, s := range sites {
		pattern := digits.ReplaceAllString(s.name, "1")
		example[pattern] = cmp.Or(example[pattern], s.name)
		patterns.add(example[pattern], suspect[i])
		if start := codeStart.FindString(s.name); start != "" {
			starts.add(strings.ToUpper(start)+"*", suspect[i])
		}
	}
	// Each site is counted under the commonest word of its name, which is its kind if it has one.
	all := tally{}
	wordsOf := func(s site) []string { return letters.FindAllString(strings.ToLower(s.name), -1) }
	for i, s := range sites {
		for _, word := range wordsOf(s) {
			all.add(word, suspect[i])
		}
	}
	for i, s := range sites {
		saysLittle := func(word string) bool { return len(word) < 3 || all[word][0] > all[word][1] }
		words := slices.DeleteFunc(wordsOf(s), saysLittle)
		if len(words) > 0 && !suspect[i] {
			commonest := slices.MaxFunc(words, func(a, b string) int { return all.total(a) - all.total(b) })
			shared.add("*"+commonest+"*", false)
		}
	}
	kinds := slices.DeleteFunc(shared.words(false), func(word string) bool { return shared.total(word) < 2 })
	shown := "They have names like " + patterns.show(patterns.words(true))
	header := "nodes." + sites[0].nameProperty
	var found []division
	if words := starts.words(true); len(words) > 0 && len(words) <= mostWords {
		found = append(found, division{header + "!=" + strings.Join(words, "|"), shown})
	}
	if len(kinds) > 0 && len(kinds) <= mostWords {
		others := ", and the others " + shared.show(kinds)
		found = append(found, division{header + "=" + strings.Join(kinds, "|"), shown + others})
	}
	var numbered []string
	for _, digit := range "0123456789" {
		if slices.ContainsFunc(sites, func(s site) bool { return strings.ContainsRune(s.name, digit) }) {
			numbered = append(numbered, "*"+string(digit)+"*")
		}
	}
	if slices.ContainsFunc(sites, func(s site) bool { return s.name == "" }) {
		numbered = append(numbered, "")
	}
	return append(found, division{header + "!=" + strings.Join(numbered, "|"), shown})
}

// bestDivision returns the first of the divisions that agree best with the guess, and the points
// that it keeps. Those are none if no division agrees well.
func bestDivision(records [][]table.Property, suspect []bool, all []division) (best division, bestKept []bool) {
	// To lose a site is worse than to keep a manhole.
	const lostSite = 3
	least := countTrue(suspect) / 2
	for _, d := range all {
		kept, err := table.Keeps(d.condition, "nodes", records)
		if err != nil {
			continue
		}
		cost := 0
		for i := range kept {
			if kept[i] && suspect[i] {
				cost++
			} else if !kept[i] && !suspect[i] {
				cost += lostSite
			}
		}
		if cost < least {
			best, bestKept, least = d, kept, cost
		}
	}
	return best, bestKept
}
