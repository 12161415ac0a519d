package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/safetext"
	"simnet/internal/text/units"
)

// A Table is a sheet, or a part of one, with its header found. Without a header it is a matrix or a bare list.
type Table struct {
	Sheet // Rows holds the data
	Header
	At         input.Place
	HeaderLine int
	// Titles are the rows above the header.
	Titles []Row
	// Assumed says that the file has no header, and that its reader supplied one.
	Assumed bool
	// LeftOut are the rows that Options.Where does not keep.
	LeftOut []Row

	settings *Settings
	all      Sheet // with the header and titles
	kind     string
	roles    []*Role
	taken    map[int]*Role
	tests    []Test
	sieves   []Sieve
	// explained lists the unread columns that have a note of their own.
	explained []int
	filter    *filter
	err       error
}

func (s *Settings) newTable(at input.Place, sheet Sheet) *Table {
	return &Table{Sheet: sheet, At: at, settings: s, all: sheet, taken: map[int]*Role{}}
}

// Attributes returns a table without rows whose columns are the attributes of a graph's nodes or edges.
func (s *Settings) Attributes(at input.Place, names []string) *Table {
	t := s.newTable(at, Sheet{})
	t.Header = s.Header(names)
	return t
}

// Place returns where a row stands.
func (t *Table) Place(row Row) input.Place { return t.At.On(row.Line) }

// Headless returns the table's rows, the titles and header among them, as a table without a header.
func (t *Table) Headless() *Table { return t.settings.newTable(t.At, t.all) }

// SetHeader makes a row the header of the rows below, of which the first may give the units.
func (t *Table) SetHeader(row Row, below []Row) {
	t.Header, t.HeaderLine, t.Rows = t.settings.Header(row.Texts()), row.Line, below
	if len(below) > 0 && isUnitsRow(below[0]) {
		for i, cell := range below[0].Slice(0, len(t.Header)).Cells {
			if unit := names.Plain(cell.Text); unit != "" && !cell.Merged {
				t.Header[i].Unit = unit
			}
		}
		t.Rows = below[1:]
	}
}

// As says what the rows are, such as "links", and which roles their columns can have. The user's
// choices for other tables and roles then no longer apply to it. It leaves out the rows that
// Options.Where does not keep.
func (t *Table) As(kind string, roles ...*Role) {
	t.kind, t.roles = kind, roles
	t.filterRows()
	t.noteRoles()
	for _, role := range roles {
		t.settings.roles = appendNew(appendNew(t.settings.roles, role.Name), role.Alias)
	}
	for i, heading := range t.Header {
		t.settings.headings = appendNew(t.settings.headings, names.Clean(heading.Text))
		t.Header[i].choices = slices.DeleteFunc(slices.Clone(heading.choices), func(c *choice) bool {
			hasRole := slices.ContainsFunc(roles, func(role *Role) bool { return role.isCalled(c.role) })
			ignores := c.role == ignoreRole && !c.none
			applies := (c.table == "" || c.table == kind) && (hasRole || ignores)
			c.used = c.used || applies
			if applies && ignores {
				t.taken[i] = ignored
			}
			return !applies
		})
	}
}

// A Column is the column of a role. If the table has none, its Index is -1 and all its cells are empty.
type Column struct {
	Heading
	Index int
	table *Table
	what  string
	roles []string // as Options.Values names it
	mark  units.Mark
}

// Exists reports whether the table has the column.
func (c Column) Exists() bool { return c.table != nil && c.Index >= 0 }

// Take returns the column of a role, among those not yet taken. If two fit equally and differ in
// some row, [Table.Check] will ask the user to choose.
func (t *Table) Take(role *Role) Column {
	rivals := t.Free(role)
	if len(rivals) == 0 {
		return t.TakeAt(-1, role)
	}
	if role.Ranked {
		rank := func(i int) int {
			return slices.Index(slices.Concat(role.Names, role.Loose), t.Header[i].Name)
		}
		slices.SortStableFunc(rivals, func(i, j int) int { return cmp.Compare(rank(i), rank(j)) })
		return t.TakeAt(rivals[0], role)
	}
	// An empty column is no rival, nor is one of words where numbers are wanted.
	filled := slices.DeleteFunc(slices.Clone(rivals), func(i int) bool { return t.lacks(i, role) })
	if len(filled) > 0 {
		rivals = filled
	}
	for _, other := range rivals[1:] {
		if t.isCopy(rivals[0], other) {
			t.taken[other] = ignored
		} else if t.err == nil {
			t.err = t.askToChoose(role, rivals[0], other)
		}
	}
	if heading := t.Header[rivals[0]]; heading.fit(role) == likeFit && role.Quantity {
		t.settings.Notef("%s: the %s %.40q is taken as the %s; if it is not, add Options.Columns %s=none",
			t.At, t.noun(), heading.Text, role.what(), t.settings.RoleIn(t.kind, role.Name))
	}
	return t.TakeAt(rivals[0], role)
}

// Free returns the columns that fit the role best, among those not yet taken.
func (t *Table) Free(role *Role) []int { return t.candidates(role, t.taken) }

// TakeAt takes column i, which may be -1, for the role.
func (t *Table) TakeAt(i int, role *Role) Column {
	c := Column{Index: i, table: t, what: role.what(), roles: valueNames(t.kind, role)}
	if i >= 0 {
		c.Heading, t.taken[i] = t.Header[i], role
		c.mark = t.Mark(t.Rows, i, i+1)
		header := names.Clean(t.label(i))
		if t.Assumed {
			header = strconv.Itoa(i + 1)
		}
		column := input.Column{At: t.At, Table: t.kind, Role: role.Name, Header: header, Index: i}
		t.settings.Columns = append(t.settings.Columns, column)
	}
	return c
}

// Mark returns the decimal mark of some columns: the user's, else the one that their numbers prove.
func (t *Table) Mark(rows []Row, low, high int) units.Mark {
	var evidence units.Evidence
	for _, row := range rows {
		for _, cell := range row.Slice(low, high).Cells {
			if cell.Kind == Text {
				evidence.Add(cell.Text)
			}
		}
	}
	return cmp.Or(t.settings.decimal, t.decimalMark(evidence))
}

// lacks reports whether column i has nothing that could be a value of the role.
func (t *Table) lacks(i int, role *Role) bool {
	return len(t.Rows) > 0 && !slices.ContainsFunc(t.Rows, func(row Row) bool {
		cell := row.Cell(i)
		if !role.Quantity || cell.Kind != Text || cell.Text == "" {
			return cell.isFilled()
		}
		_, _, err := units.Traffic(cell.Text, units.Point)
		return err == nil || strings.ContainsAny(cell.Text[:1], "0123456789")
	})
}

func (t *Table) isCopy(i, j int) bool {
	differs := func(row Row) bool { return row.Cell(i) != row.Cell(j) }
	return len(t.Rows) > 0 && t.Header[i].Unit == t.Header[j].Unit && !slices.ContainsFunc(t.Rows, differs)
}

// Option returns the option that chooses column i for the role.
func (t *Table) Option(role *Role, i int) string {
	return ColumnOption(t.settings.RoleIn(t.kind, role.Name), t.Label(i))
}

// ColumnOption returns the option that gives the column with that label a role, which may start with its table.
func ColumnOption(role, label string) string {
	return "Options.Columns " + safetext.ShellWord(role+"="+label)
}

// Label returns what options call column i.
func (t *Table) Label(i int) string { return names.Clean(t.label(i)) }

// noun is what the table's columns are to the user.
func (t *Table) noun() string {
	if t.HeaderLine == 0 {
		return "attribute"
	}
	return "column"
}

func (t *Table) askToChoose(role *Role, i, j int) error {
	problem := fmt.Sprintf("%ss %.40q and %.40q could both be the %s",
		t.noun(), t.Header[i].Text, t.Header[j].Text, role.what())
	if t.Header[i].Text == t.Header[j].Text {
		problem = fmt.Sprintf("two columns are called %.40q", t.Header[i].Text)
	}
	return t.At.On(t.HeaderLine).Errorf("%s; choose one with %s or %s", problem, t.Option(role, i), t.Option(role, j))
}

// Check refuses rival columns, and rows of text that are longer than the header.
func (t *Table) Check() error {
	isWide := func(row Row) bool { return t.checkWidth(row) != nil }
	if t.err != nil || !slices.ContainsFunc(t.Rows, isWide) {
		return t.err
	}
	bad := t.settings.BadRows(t.At)
	t.Rows = slices.DeleteFunc(slices.Clone(t.Rows), func(row Row) bool { return bad.Add(row.Line, t.checkWidth(row)) })
	t.err = bad.Err(len(t.Rows))
	return t.err
}

func (t *Table) checkWidth(row Row) error {
	if t.Name == "" && len(row.Cells) > len(t.Header) {
		return t.Place(row).Errorf("the row has %d cells, but the header has %d; "+
			"put quotes around a name or a number that holds the separator", len(row.Cells), len(t.Header))
	}
	return nil
}

var totalLabel = lazyregexp.New(`^(?:(?:grand|sub|overall|network) ?)?` +
	`(?:totals?|sum|summe|gesamt|gesamtsumme|gesamtergebnis|eindtotaal|totaal|zwischensumme|` +
	`totale|suma|soma|sous total|average)(?: |$)` +
	`|(?: sub ?| )totals?$`)

// IsTotal reports whether the text labels a total, as "Sum", "Subtotal North" and "East total" do.
func IsTotal(text string) bool { return totalLabel.MatchString(strings.Join(names.Words(text), " ")) }

var noteStart = lazyregexp.New(
	`(?i)^(?:[*†‡¹²³#]|\(\d\)|(?:notes?|nb|source|remarks?|legend|exported|generated|printed|page)\b)`)

// IsNote reports whether the row is a footnote or a heading between rows: one cell, which is merged
// across the table, is a sentence, or starts as notes do.
func (r Row) IsNote() bool {
	if r.Filled() != 1 {
		return false
	}
	text := strings.Join(r.Texts(), "")
	return r.Banner || noteStart.MatchString(text) || len(strings.Fields(text)) >= 4
}
