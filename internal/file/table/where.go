package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
)

// A condition is one value of Options.Where: [TABLE.]HEADER=WORD|WORD, or the same with !=.
type condition struct {
	text, table, header string
	excludes            bool
	patterns            []*pattern
	// tables are those that have had the column, and words are what it held.
	tables []input.Place
	words  wordCounts
}

// A pattern is one of the words of a condition, in which * is any text.
type pattern struct {
	text    string
	folded  *regexp.Regexp
	matched bool
}

// patternPart finds an escaped sign, a bar, a star or a run of plain text.
var patternPart = lazyregexp.New(`(?s)\\[\\|*]|[|*\\]|[^|*\\]+`)

func parseCondition(text string) (*condition, error) {
	c := &condition{text: text}
	header, words, found := strings.Cut(text, "=")
	header, c.excludes = strings.CutSuffix(strings.TrimSpace(header), "!")
	c.table, header = cutKind(header)
	c.header = names.Fold(header)
	if !found || c.header == "" || strings.HasPrefix(words, "=") {
		return nil, fmt.Errorf("Options.Where takes HEADER=WORDS or HEADER!=WORDS, "+
			"as in Options.Where 'Status=Live|In service', not %q", text)
	}
	word := ""
	for _, part := range patternPart.FindAllString(words, -1) {
		if part == "|" {
			c.patterns, word = append(c.patterns, newPattern(word)), ""
		} else {
			word += part
		}
	}
	c.patterns = append(c.patterns, newPattern(word))
	return c, nil
}

func newPattern(word string) *pattern {
	var expression strings.Builder
	for _, part := range patternPart.FindAllString(cellKey(strings.ToValidUTF8(word, "\ufffd")), -1) {
		switch {
		case part == "*":
			expression.WriteString(".*")
		case len(part) == 2 && part[0] == '\\':
			expression.WriteString(part)
		default:
			expression.WriteString(regexp.QuoteMeta(part))
		}
	}
	return &pattern{text: strings.TrimSpace(word), folded: regexp.MustCompile("^" + expression.String() + "$")}
}

// cellKey is the same for cells that read the same, whatever their letter case and spacing.
func cellKey(text string) string { return names.Fold(names.ID(names.Clean(Unguarded(text)))) }

var patternEscapes = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`)

// WhereOption returns the option that keeps the rows with one of the words under the header, or with
// exclude those without. The kind of table may be "".
func WhereOption(kind, header string, exclude bool, words ...string) string {
	return "Options.Where " + safetext.ShellWord(Condition(kind, header, exclude, words...))
}

// Condition returns the value of that option.
func Condition(kind, header string, exclude bool, words ...string) string {
	text := names.Clean(header)
	if kind != "" {
		text = kind + "." + text
	}
	if exclude {
		text += "!"
	}
	escaped := make([]string, len(words))
	for i, word := range words {
		escaped[i] = patternEscapes.Replace(names.Clean(word))
	}
	return text + "=" + strings.Join(escaped, "|")
}

// Keeps tries a value of Options.Where on some records, as [Settings.Select] would apply it.
func Keeps(text, kind string, records [][]Property) ([]bool, error) {
	c, err := parseCondition(text)
	if err != nil {
		return nil, err
	}
	trial := Settings{conditions: []*condition{c}}
	return trial.Select(input.Place{}, kind, "row", records)
}

func (c *condition) option() string { return "Options.Where " + safetext.ShellWord(c.text) }

// accepts judges a cell, or all the values that a feature has of one property.
func (c *condition) accepts(texts ...string) bool {
	found := false
	for _, text := range texts {
		key := cellKey(text)
		c.words.add(key, text)
		for _, p := range c.patterns {
			if p.folded.MatchString(key) {
				p.matched, found = true, true
			}
		}
	}
	return found != c.excludes
}

// A filter is the conditions that hold for one table, and counts the rows that it is shown.
type filter struct {
	conditions []*condition
	columns    []int
	rows, kept int
}

func (s *Settings) newFilter(at input.Place, kind string, header Header) *filter {
	f := &filter{}
	for _, c := range s.conditions {
		// A condition that was meant for the network must not take risks away.
		if !isAbout(c.table, kind) || kind == "hazards" && c.table == "" {
			continue
		}
		for i, heading := range header {
			s.filterable = appendNew(s.filterable, names.Clean(heading.Text))
			if names.Fold(header.label(i)) == c.header {
				f.conditions, f.columns = append(f.conditions, c), append(f.columns, i)
				c.tables = append(c.tables, at)
				break
			}
		}
	}
	return f
}

// keeps shows every condition the row, so that each knows all the words of its column.
func (f *filter) keeps(texts func(column int) []string) bool {
	kept := true
	for k, c := range f.conditions {
		kept = c.accepts(texts(f.columns[k])...) && kept
	}
	f.rows++
	if kept {
		f.kept++
	}
	return kept
}

func (f *filter) keepsRow(row Row) bool {
	return f == nil || len(f.conditions) == 0 || f.keeps(func(i int) []string { return []string{row.Text(i)} })
}

// finish notes how many rows were left out, and refuses to leave out all.
func (f *filter) finish(s *Settings, at input.Place, kind, noun string) error {
	if f == nil || f.kept == f.rows {
		return nil
	}
	var options, found []string
	unbound := false
	for _, c := range f.conditions {
		options = append(options, c.option())
		found = append(found, fmt.Sprintf("under %.40q there are %s", c.header, &c.words))
		unbound = unbound || c.table == ""
	}
	if f.kept > 0 {
		s.Notef("%s: %s leaves out %d of %s", at, strings.Join(options, " "), f.rows-f.kept, plural.Count(f.rows, noun))
		return nil
	}
	remedy := "correct it"
	if unbound {
		other := cmp.Or(map[string]string{"links": "nodes"}[kind], "links")
		if noun == "row" && kind != "services" {
			other = "services"
		}
		remedy += fmt.Sprintf(", or if it is not about the %s, put its table first, as in Options.Where %s",
			kind, safetext.ShellWord(other+"."+f.firstUnbound().text))
	}
	return at.Errorf("%s leaves no %s: %s; %s", strings.Join(options, " "), noun, strings.Join(found, "; "), remedy)
}

func (f *filter) firstUnbound() *condition {
	return f.conditions[slices.IndexFunc(f.conditions, func(c *condition) bool { return c.table == "" })]
}

// filterRows leaves out the rows that Options.Where does not keep. [Table.Check] refuses if none is left.
func (t *Table) filterRows() {
	if t.filter != nil || t.HeaderLine == 0 {
		return
	}
	t.filter = t.settings.newFilter(t.At, t.kind, t.Header)
	if len(t.filter.conditions) == 0 {
		return
	}
	var kept []Row
	for _, row := range t.Rows {
		// The cells of a row that is too long may have slipped, so it stays, to be refused.
		if t.checkWidth(row) != nil || t.filter.keepsRow(row) {
			kept = append(kept, row)
		} else {
			t.LeftOut = append(t.LeftOut, row)
		}
	}
	t.Rows = kept
	t.err = cmp.Or(t.err, t.filter.finish(t.settings, t.At, t.kind, "row"))
}

// IsFiltered reports whether a value of Options.Where is about column i.
func (t *Table) IsFiltered(i int) bool {
	if t.filter != nil {
		return slices.Contains(t.filter.columns, i)
	}
	// The elements of a graph or a map are filtered before they are a table.
	return slices.ContainsFunc(t.settings.conditions, func(c *condition) bool {
		return isAbout(c.table, t.kind) && c.header == names.Fold(t.label(i))
	})
}

// A Property is a named value of a feature or of a graph's element. A name may have several values.
type Property struct{ Name, Text string }

// Select reports which of some records Options.Where keeps. They are all of one kind, such as "nodes", and the
// noun names one in messages. A condition holds for them if any has its property, which is then empty in the others.
func (s *Settings) Select(at input.Place, kind, noun string, records [][]Property) (kept []bool, err error) {
	var header Header
	seen := map[string]bool{}
	for _, record := range records {
		for _, p := range record {
			if key := names.Fold(p.Name); !seen[key] && len(header) < maxHeaderSize {
				header, seen[key] = append(header, Heading{Text: p.Name, Name: key}), true
			}
		}
	}
	f := s.newFilter(at, kind, header)
	for _, record := range records {
		kept = append(kept, f.keeps(func(i int) []string { return valuesOf(record, header[i].Name) }))
	}
	return kept, f.finish(s, at, kind, noun)
}

// Filters reports whether any Options.Where was given.
func (s *Settings) Filters() bool { return len(s.conditions) > 0 }

func valuesOf(record []Property, foldedName string) []string {
	var texts []string
	for _, p := range record {
		if names.Fold(p.Name) == foldedName {
			texts = append(texts, p.Text)
		}
	}
	if texts == nil {
		return []string{""}
	}
	return texts
}

func (s *Settings) checkConditions() error {
	for _, c := range s.conditions {
		switch {
		case len(c.tables) > 0:
		case len(s.filterable) == 0 && c.table != "":
			return fmt.Errorf("%s changes nothing, as no table of %s was read; leave it out", c.option(), c.table)
		case len(s.filterable) == 0:
			return fmt.Errorf("%s changes nothing, as no table with a header was read; leave it out", c.option())
		default:
			return fmt.Errorf("%s names no column or property of what it is about; there are %s",
				c.option(), plural.Some(s.filterable, 40))
		}
		var missing []string
		for _, p := range c.patterns {
			if !p.matched {
				missing = append(missing, fmt.Sprintf("%.40q", p.text))
			}
		}
		if len(missing) > 0 && len(c.words.list) > 0 {
			s.Warnf("%s: nothing matches %s in %s; there are %s",
				c.tables[0], input.Some(missing), c.option(), &c.words)
		}
	}
	return nil
}
