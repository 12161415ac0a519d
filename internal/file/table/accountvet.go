package table

import (
	"slices"
	"strconv"
	"strings"

	"simnet/internal/text/names"
	"simnet/internal/text/plural"
)

// Vet keeps a column from the role that its header names if none of its cells passes that role's test, and
// it passes another of the tests, or another column passes that one. Call it before the columns are taken.
// A column that nothing else explains keeps its role, so that its faults are named row by row.
func (t *Table) Vet(tests ...Test) {
	for _, test := range tests {
		for _, i := range t.Unread() {
			// Words that the user translates are meant for the role.
			if !t.Header[i].Fits(test.Role) || t.settings.valueWords[test.Role.Name] != nil {
				continue
			}
			c := t.Peek(i)
			judged, passed := c.judge(test, mostSought)
			if judged == 0 || passed > 0 {
				continue
			}
			fitsOthers := func(j int) bool {
				isOther := func(r *Role) bool { return r != test.Role && t.Header[j].Fits(r) }
				return slices.ContainsFunc(t.roles, isOther)
			}
			switch {
			case slices.ContainsFunc(tests, c.Passes):
				t.Header[i].barred = append(t.Header[i].barred, test.Role.Name)
			case len(slices.DeleteFunc(t.Holding(test), fitsOthers)) > 0:
				t.Refuse(i, test.Role, "it holds no "+test.Holds)
			}
		}
	}
}

// Refuse keeps column i from the role that its header names, and warns of that. The reason is a clause.
func (t *Table) Refuse(i int, role *Role, reason string) {
	t.taken[i] = refused
	t.settings.Warnf("%s: the %s %s is not read as the %s, since %s; if it is that, add %s, and if not, %s",
		t.At, t.noun(), t.quoted(i), role.what(), reason, t.Option(role, i), t.IgnoreOption(i))
}

var refused = &Role{}

// TakeJoined takes several columns as one, whose cells list theirs, and says so.
func (t *Table) TakeJoined(columns []int, role *Role, separator string) Column {
	return t.TakeCombined(columns, role, func(row Row) string {
		var parts []string
		for _, i := range columns {
			if !names.IsNothing(row.Text(i)) {
				parts = append(parts, row.Text(i))
			}
		}
		return strings.Join(parts, separator)
	})
}

// TakeCombined takes several columns as one, whose cells combine gives, and says so.
func (t *Table) TakeCombined(columns []int, role *Role, combine func(Row) string) Column {
	first, last := columns[0], columns[len(columns)-1]
	t.Rows = slices.Clone(t.Rows)
	for k, row := range t.Rows {
		if text := combine(row); text != "" {
			t.Rows[k].Cells = slices.Concat(row.Cells, make([]Cell, max(0, first+1-len(row.Cells))))
			t.Rows[k].Cells[first] = Cell{Text: text}
		}
	}
	for _, i := range columns[1:] {
		t.taken[i] = ignored
	}
	t.settings.Notef("%s: the columns %s to %s are read together as the %s; if they are not, add %s",
		t.At, t.quoted(first), t.quoted(last), role.what(), ColumnOption(role.Name, "none"))
	return t.TakeAt(first, role)
}

// ListUnread names the columns that are not read, in brackets, for a message that asks for one. It may be "".
func (t *Table) ListUnread() string {
	var labels []string
	for i, heading := range t.Header {
		if heading.Text != "" && (t.taken[i] == nil || t.taken[i] == refused) {
			labels = append(labels, t.quoted(i))
		}
	}
	if len(labels) == 0 {
		return ""
	}
	return " (not read: " + plural.Some(labels, 20) + ")"
}

// IsFull reports whether nearly every row has a value in the column. A total or a note has none.
func (c Column) IsFull() bool {
	return c.Exists() && !slices.ContainsFunc(c.table.Rows, func(row Row) bool {
		return c.In(row).IsBlank() && row.Filled() > 1 && !IsTotal(strings.Join(row.Texts(), " "))
	})
}

// IsKey reports whether the column is full, and no value in it repeats.
func (c Column) IsKey() bool {
	seen := map[string]bool{}
	return c.IsFull() && !c.Any(func(v Value) bool {
		key := names.Fold(v.Text)
		repeats := seen[key]
		seen[key] = true
		return repeats
	})
}

// CountsRows reports whether the column is the first, and numbers the rows in order.
func (c Column) CountsRows() bool {
	next := -1
	return c.Index == 0 && !c.Any(func(v Value) bool {
		number, err := strconv.Atoi(v.Text)
		skips := err != nil || next >= 0 && number != next
		next = number + 1
		return skips
	})
}

// Repeats reports whether two columns have the same words in each row.
func (c Column) Repeats(other Column) bool {
	return other.Exists() && !slices.ContainsFunc(c.table.Rows, func(row Row) bool {
		return names.Plain(row.Text(c.Index)) != names.Plain(row.Text(other.Index))
	})
}
