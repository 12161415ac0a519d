package table

import (
	"slices"
	"strings"

	"simnet/internal/text/names"
	"simnet/internal/text/safetext"
)

// A Test knows the columns of a role by their cells, whatever their headers say. A reader takes what it can
// by header, and then gives the table its tests, which may look at the columns that it has taken:
//
//	start := t.Take(roleStart)
//	later := table.Test{Role: roleEnd, Holds: "times after the start", Cell: func(row table.Row, v table.Value) bool {
//		return isAfter(v.Text, start.In(row).Text)
//	}}
//	end := t.TakeHolding(later) // by its header, or else the only column that passes
//	t.Expect(zones)             // never read unasked, but warned of
//	t.Sift(statuses)            // words that say that a row may not count
//	...
//	t.Doubt(end, "repairs take over a year", isTooLong)
//	t.Report()                  // or WarnOfUnread
//
// Only the table's Rows are judged, so a table that is streamed should hold its first ones meanwhile.
type Test struct {
	Role *Role
	// Holds completes "the column holds", as "sites of the network" does.
	Holds string
	// Cell judges a value that is not blank. A column passes if most of its values do.
	Cell func(Row, Value) bool
	// Column, if set, must accept the column too. It may look at the heading, or at the cells together.
	Column func(Column) bool
	// Once lets a column pass by a single value, where one such value is beyond chance.
	Once bool
	// Rival asks for the warning even where another column has the role.
	Rival bool
}

// A test looks at so many of a column's values: the first to judge it by most, and the second to find one.
const mostJudged, mostSought = 200, 2000

// Peek returns column i without taking it.
func (t *Table) Peek(i int) Column {
	mark := t.Mark(t.Rows[:min(len(t.Rows), mostJudged)], i, i+1)
	return Column{Heading: t.Header[i], Index: i, table: t, what: "value", roles: []string{""}, mark: mark}
}

// Any reports whether one of the column's values that are not blank is accepted.
func (c Column) Any(accept func(Value) bool) bool {
	return c.Exists() && slices.ContainsFunc(c.table.Rows, func(row Row) bool {
		return row.Text(c.Index) != "" && !c.In(row).IsBlank() && accept(c.In(row))
	})
}

// Shows is [Column.Any] for the column's first values, which is quick in a long table.
func (c Column) Shows(accept func(Value) bool) bool {
	return c.Passes(Test{Once: true, Cell: func(_ Row, v Value) bool { return accept(v) }})
}

// Passes reports whether the column has values, and two in three of them pass: an export has its slips.
func (c Column) Passes(test Test) bool {
	if !c.Exists() || test.Column != nil && !test.Column(c) {
		return false
	}
	mostFailed := mostSought
	if !test.Once {
		mostFailed = min(len(c.table.Rows), mostJudged) / 3
	}
	judged, passed := c.judge(test, mostFailed)
	return passed > 0 && (test.Once || 3*passed >= 2*judged)
}

// judge counts the column's first values, and those of them that pass. It gives up once too many have failed.
func (c Column) judge(test Test, mostFailed int) (judged, passed int) {
	for _, row := range c.table.Rows {
		if judged == mostSought || judged == mostJudged && !test.Once || passed > 0 && test.Once {
			break
		}
		if row.Text(c.Index) == "" {
			continue
		}
		v := c.In(row)
		if v.IsBlank() {
			continue
		}
		judged++
		if test.Cell(row, v) {
			passed++
		} else if judged-passed > mostFailed {
			break
		}
	}
	return judged, passed
}

// Unread returns the columns that are not taken, and of which the user has said nothing.
func (t *Table) Unread() []int {
	var unread []int
	for i, heading := range t.Header {
		if t.taken[i] == nil && !heading.HasChoice() {
			unread = append(unread, i)
		}
	}
	return unread
}

// Holding returns the unread columns that pass the test. There are none if the user has settled its role.
func (t *Table) Holding(test Test) []int {
	if t.IsSettled(test.Role) {
		return nil
	}
	return slices.DeleteFunc(t.Unread(), func(i int) bool { return !t.Peek(i).Passes(test) })
}

// TakeHolding is [Table.Take], but where no header names the role, it takes the only column that passes the
// test, and says so. If several pass, each is warned of.
func (t *Table) TakeHolding(test Test) Column {
	t.Expect(test)
	if len(t.Free(test.Role)) > 0 {
		return t.Take(test.Role)
	}
	holding := t.Holding(test)
	if len(holding) != 1 {
		return t.TakeAt(-1, test.Role)
	}
	return t.TakeByCells(holding[0], test)
}

// TakeByCells takes column i for the role of a test that it passes. Its header says otherwise, so it is a warning.
func (t *Table) TakeByCells(i int, test Test) Column {
	t.settings.Warnf("%s: the %s %s is read as the %s, since it holds %s; if it is, add %s, and if not, %s",
		t.At, t.noun(), t.quoted(i), test.Role.what(), test.Holds, t.Option(test.Role, i), t.IgnoreOption(i))
	return t.TakeAt(i, test.Role)
}

// Expect has [Table.Report] warn of each unread column that passes one of the tests. The earliest counts.
func (t *Table) Expect(tests ...Test) { t.tests = append(t.tests, tests...) }

// warnOfCells warns of unread column i if it passes a test, and reports whether it did.
func (t *Table) warnOfCells(i int) bool {
	if len(t.tests) == 0 {
		return false
	}
	c, holds, advice := t.Peek(i), "", ""
	for _, test := range t.tests {
		isOpen := !t.IsSettled(test.Role) && (test.Rival || !t.isRead(test.Role))
		if !isOpen || holds != "" && holds != test.Holds || !c.Passes(test) {
			continue
		}
		if holds == "" {
			holds, advice = test.Holds, "if it is the "+test.Role.what()+", add "+t.Option(test.Role, i)
		} else {
			advice += ", if the " + test.Role.what() + ", " + t.Option(test.Role, i)
		}
	}
	if holds == "" || t.repeatsRead(i) {
		return false
	}
	t.settings.Warnf("%s: the %s %s is not read, though it holds %s; %s, and if not, %s",
		t.At, t.noun(), t.quoted(i), holds, advice, t.IgnoreOption(i))
	return true
}

func (t *Table) isRead(role *Role) bool {
	for _, taken := range t.taken {
		if taken.Name == role.Name {
			return true
		}
	}
	return false
}

// repeatsRead reports whether column i is a copy of one that is read.
func (t *Table) repeatsRead(i int) bool {
	for j, role := range t.taken {
		if role.Name != "" && t.isCopy(i, j) {
			return true
		}
	}
	return false
}

// Doubt warns of the values of a column that are odd, such as figures that no real network has, with their rows.
// The problem is a clause, as in "an SLA is under 90%".
func (t *Table) Doubt(c Column, problem string, isOdd func(Row, Value) bool) {
	if !c.Exists() {
		return
	}
	var odd []string
	for _, row := range t.Rows {
		if v := c.In(row); !v.IsBlank() && isOdd(row, v) {
			odd = append(odd, v.At.Tag(safetext.Short(names.Clean(v.Text), 30)))
		}
	}
	t.settings.WarnOf(t.At, "in the "+t.noun()+" "+t.quoted(c.Index)+", "+problem, odd)
}

// ignoreRole is the ROLE of Options.Columns that passes a column over without a word.
const ignoreRole = "ignore"

// IgnoreOption returns the option that passes column i over.
func (t *Table) IgnoreOption(i int) string {
	return ColumnOption(t.settings.RoleIn(t.kind, ignoreRole), t.Label(i))
}

func (t *Table) quoted(i int) string {
	return `"` + strings.ReplaceAll(safetext.Short(t.Label(i), 40), `"`, `\"`) + `"`
}
