package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/names"
	"simnet/internal/text/safetext"
	"simnet/internal/text/units"
)

// Settings hold what the user said of all the tables of one job, and collect the remarks on them.
type Settings struct {
	// NameTables has each option that is offered name its table, since two tables have the same roles.
	NameTables bool
	input.Remarks
	decimal units.Mark
	choices []*choice
	// roles and headings are those of the tables that were read, to show what could be chosen.
	roles, headings []string

	skipBadRows bool
	conditions  []*condition
	filterable  []string // the headers that a condition could have named
	// replacements are also held by their old value. valueWords has the words that were read in their roles.
	replacements []*replacement
	byOld        map[string][]*replacement
	valueWords   map[string]*wordCounts
}

// A choice is one value of Options.Columns: [TABLE.]ROLE=HEADER.
type choice struct {
	text, table, role, header string
	none, used                bool
}

// NewSettings takes the values of Options.Decimal, which may be "", and of Options.Columns.
func NewSettings(decimal string, columns []string) (*Settings, error) {
	s := &Settings{decimal: map[string]units.Mark{"point": units.Point, "comma": units.Comma}[decimal]}
	if decimal != "" && s.decimal == units.UnknownMark {
		return nil, errors.New("Options.Decimal must be point or comma")
	}
	for _, text := range columns {
		role, header, _ := strings.Cut(text, "=")
		c := &choice{text: text, role: strings.ToLower(strings.TrimSpace(role)), header: names.Fold(header)}
		if table, role, found := strings.Cut(c.role, "."); found {
			c.table, c.role = table, role
		}
		if c.role == "" || c.header == "" {
			return nil, fmt.Errorf("Options.Columns takes ROLE=HEADER, as in Options.Columns 'km=Route length', not %q",
				text)
		}
		c.role, c.none = strings.ReplaceAll(c.role, "-", "_"), c.header == "none"
		s.choices = append(s.choices, c)
	}
	return s, nil
}

// Header parses the cells of a header, or the names of a graph's attributes.
func (s *Settings) Header(texts []string) Header {
	header := make(Header, len(texts))
	for i, text := range texts {
		header[i] = ParseHeading(text)
	}
	for _, c := range s.choices {
		_, spelt, _ := strings.Cut(c.text, "=")
		exact := slices.Contains(texts, spelt)
		for i, text := range texts {
			if c.none || text == spelt && header.label(i) == text || !exact && names.Fold(header.label(i)) == c.header {
				header[i].choices = append(header[i].choices, c)
			}
		}
	}
	return header
}

// RoleIn returns how an option that is offered names a role in a kind of table.
func (s *Settings) RoleIn(kind, role string) string {
	if !s.NameTables || kind != "services" && kind != "clients" || role == siteRole {
		return role
	}
	return kind + "." + role
}

// label is how Options.Columns names column i: by its text, or as "km#2" if it is the second with that text.
func (h Header) label(i int) string {
	count := 1
	for _, earlier := range h[:i] {
		if earlier.Text == h[i].Text {
			count++
		}
	}
	if count == 1 {
		return h[i].Text
	}
	return h[i].Text + "#" + strconv.Itoa(count)
}

// Unused returns the values of Options.Columns that no table has followed.
func (s *Settings) Unused() []string {
	var unused []string
	for _, c := range s.choices {
		if !c.used {
			unused = append(unused, c.text)
		}
	}
	return unused
}

// CheckChoices refuses a value of Options.Columns that no table has followed.
func (s *Settings) CheckChoices() error {
	for _, c := range s.choices {
		switch option := "Options.Columns " + safetext.ShellWord(c.text); {
		case c.used:
		case len(s.roles) == 0:
			return fmt.Errorf("%s changes nothing, as no table with a header was read; leave it out", option)
		case !slices.Contains(s.roles, c.role) && c.role != ignoreRole:
			return fmt.Errorf("%s names no role of the tables that were read; use one of %s",
				option, strings.Join(s.roles, ", "))
		default:
			columns := strings.Join(s.headings[:min(len(s.headings), 40)], ", ")
			return fmt.Errorf("%s names no column of a table with that role; the columns are %s", option, columns)
		}
	}
	return nil
}

func appendNew(list []string, item string) []string {
	if item == "" || len(list) > maxHeaderSize || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
