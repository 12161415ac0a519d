package mapfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"simnet/internal/file/table"
	"simnet/internal/graph/geo"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
)

var (
	// manholeWord is what surveys call the things along a cable that are no sites. It is only a hint.
	manholeWord = lazyregexp.New(`(?i)(?:^|\PL)(?:(?:ex)?[mh]h|(?:(?:man|hand) ?hole|joint|splice|closure|` +
		`chamber|vault|pole|marker|pull ?box|slack)s?)(?:\PL|$)`)
	letters = lazyregexp.New(`\pL+`)
	digits  = lazyregexp.New(`\d+`)
)

// adviseOnManholes offers the condition that best keeps the sites, if many of the points seem to be
// none. Otherwise it returns "".
func (m *drafter) adviseOnManholes(sites []site) string {
	const fewest, mostNamed = 3, 6
	if slices.ContainsFunc(sites, func(s site) bool { return s.feature.Kind == Node }) && !m.isCutShort() {
		return ""
	}
	records := make([][]table.Property, len(sites))
	for i, s := range sites {
		records[i] = s.feature.Record()
	}
	suspect := m.guessManholes(sites, records)
	suspects := countTrue(suspect)
	if suspects < fewest || 4*suspects < len(sites) || suspects == len(sites) {
		return ""
	}
	best, kept := bestDivision(records, suspect, divisions(sites, records, suspect))
	var remaining []site
	var examples []string
	for i, keep := range kept {
		if keep {
			remaining, examples = append(remaining, sites[i]), append(examples, cmp.Or(sites[i].name, sites[i].id))
		}
	}
	if len(remaining) == 0 {
		return ""
	}
	trial, err := m.try(remaining, m.givenKm())
	if err != nil {
		return ""
	}
	return fmt.Sprintf("about %d of its %d points look like manholes, joints or poles, and each counts as a site. %s. "+
		"To keep %s (%s), add Options.Where %s, which gives %s in %s",
		suspects, len(sites), best.shown, plural.Count(len(remaining), "point"),
		plural.Some(examples, mostNamed), safetext.ShellWord(best.condition),
		plural.Count(len(trial.Nodes), "node"), plural.Count(trial.outcome().parts, "part"))
}

func countTrue(marks []bool) int {
	count := 0
	for _, mark := range marks {
		if mark {
			count++
		}
	}
	return count
}

// isCutShort reports whether the lines are cut into many more links, and shorter, than sites would make.
func (m *drafter) isCutShort() bool {
	const fewestLinks, linksToALine, shortKm = 30, 5, 4
	var lengths []float64
	for _, pieces := range m.pieces {
		for _, p := range pieces {
			lengths = append(lengths, geo.LengthKm(p.course))
		}
	}
	return len(lengths) >= max(fewestLinks, linksToALine*len(m.lines)) && geo.Median(lengths) < shortKm
}

// guessManholes marks the points that a word calls manholes: in a property, in a folder that does not
// hold all, or in a name that is a code. Where the lines are cut short, any code among names will do.
func (m *drafter) guessManholes(sites []site, records [][]table.Property) []bool {
	byWord, byCode := make([]bool, len(sites)), make([]bool, len(sites))
	uses := map[table.Property]int{}
	for _, record := range records {
		for _, p := range record {
			uses[p]++
		}
	}
	for i, s := range sites {
		rest := manholeWord.ReplaceAllString(s.name, " ")
		byCode[i] = isCode(rest)
		byWord[i] = byCode[i] && rest != s.name || slices.ContainsFunc(records[i], func(p table.Property) bool {
			// A survey's folder of joints often holds the exchanges at their ends too.
			isKind := uses[p] > 1 && uses[p] < len(sites) && p.Text != s.name && (p.Name != "folder" || byCode[i])
			return isKind && manholeWord.MatchString(p.Text)
		})
	}
	codes := countTrue(byCode)
	if m.isCutShort() && 2*codes > len(sites) && codes < len(sites) {
		for i := range byWord {
			byWord[i] = byWord[i] || byCode[i]
		}
	}
	return byWord
}

// isCode reports whether a name has no word that could be a place's, as "J04#" and "" have none.
func isCode(name string) bool {
	const shortestPlace = 3
	longest := 0
	for _, word := range letters.FindAllString(name, -1) {
		longest = max(longest, len(word))
	}
	if strings.ContainsFunc(name, unicode.IsDigit) {
		return longest <= shortestPlace
	}
	return longest < shortestPlace
}
