package table

import (
	"slices"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
)

// Ignore passes over the columns with these names without a word.
func (t *Table) Ignore(names ...string) {
	for i, heading := range t.Header {
		if t.taken[i] == nil && slices.Contains(names, heading.Name) {
			t.taken[i] = ignored
		}
	}
}

var ignored = &Role{}

// Explained keeps an unread column off the list of those, since the caller has said why it is not read.
func (t *Table) Explained(i int) { t.explained = append(t.explained, i) }

// Report remarks on what the table holds that was not read, or that its user may not see.
func (t *Table) Report() {
	var unread []string
	for _, i := range t.noteWords(t.WarnOfUnread()) {
		if !slices.Contains(t.explained, i) {
			unread = append(unread, names.Clean(t.Header[i].Text))
		}
	}
	t.settings.NoteOf(t.At, "columns not read", unread)
	t.matchLeftOut()
	t.ReportRows()
	t.reportSplitNumbers()
	t.reportUnknown()
	var hidden, commented []string
	for i, heading := range t.Header {
		covers := func(columns [2]int) bool { return columns[0] <= t.margin+i+1 && t.margin+i+1 <= columns[1] }
		if t.taken[i] != nil && slices.ContainsFunc(t.hiddenColumns, covers) {
			hidden = append(hidden, names.Clean(heading.Text))
		}
	}
	t.settings.NoteOf(t.At, "hidden columns are read like the others", hidden)
	for _, comment := range t.Comments {
		size := len(comment.Cells)
		fits := comment.Line > t.HeaderLine && size >= 3 && size <= len(t.Header)
		full := size == len(t.Header) && t.Separator != ' '
		if fits && (full || slices.ContainsFunc(comment.Cells[2:], Cell.IsNumber)) {
			commented = append(commented, t.Place(comment).LineName())
		}
	}
	t.settings.WarnOf(t.At, "rows that start with # are skipped as comments (put a name that starts with # in quotes)",
		commented)
}

// WarnOfUnread warns of each unread column that could have filled a role, by its cells or by its heading, or
// that says that some rows may not count. It returns the other unread ones.
func (t *Table) WarnOfUnread() (others []int) {
	for i, heading := range t.Header {
		if t.taken[i] != nil || t.IsFiltered(i) || t.warnOfWords(i) || t.warnOfCells(i) || t.warnOfHeading(i) {
			continue
		}
		if heading.Text != "" {
			others = append(others, i)
		}
	}
	return others
}

// warnOfHeading warns of unread column i if its heading suggests a role, and reports whether it did.
func (t *Table) warnOfHeading(i int) bool {
	heading := t.Header[i]
	r := slices.IndexFunc(t.roles, func(role *Role) bool {
		return heading.Fits(role) || role.Suspect != nil && role.Suspect(heading)
	})
	if r < 0 || t.roles[r].Ranked || t.lacks(i, t.roles[r]) || t.IsSettled(t.roles[r]) {
		return false
	}
	t.settings.Warnf("%s: the %s %.40q is not read, though it looks like the %s; if it is, add %s, and if not, %s",
		t.At, t.noun(), heading.Text, t.roles[r].what(), t.Option(t.roles[r], i), t.IgnoreOption(i))
	return true
}

// IsSettled reports whether the user has said which column, if any, has the role.
func (t *Table) IsSettled(role *Role) bool {
	return slices.ContainsFunc(t.Header, func(h Heading) bool {
		return slices.ContainsFunc(h.choices, func(c *choice) bool { return role.isCalled(c.role) })
	})
}

// ReportRows remarks on the rows that are read though they are hidden or struck through.
func (t *Table) ReportRows() {
	var hidden, struck, corrected []string
	for _, row := range t.Rows {
		if row.Hidden {
			hidden = append(hidden, t.Place(row).LineName())
		}
		if row.Struck {
			struck = append(struck, t.Place(row).LineName())
		}
		if row.Corrected {
			corrected = append(corrected, t.Place(row).LineName())
		}
	}
	t.settings.WarnOf(t.At, "the part of a cell that is struck through is left out", corrected)
	t.settings.WarnOf(t.At, "hidden rows are read like the others (delete those that should not count)", hidden)
	t.settings.WarnOf(t.At, "rows with text that is struck through are read like the others "+
		"(delete those that should not count)", struck)
}

// reportUnknown warns of figures that are not known yet, and so get their defaults.
func (t *Table) reportUnknown() {
	for i, heading := range t.Header {
		if role := t.taken[i]; role == nil || !role.Quantity {
			continue
		}
		var cells []string
		for _, row := range t.Rows {
			// The tables that simnet writes say "unknown" on purpose.
			if cell := row.Cell(i); cell.Text != "unknown" && !cell.IsNumber() && names.IsUnknown(cell.Text) {
				cells = append(cells, t.Place(row).Tag(names.Clean(cell.Text)))
			}
		}
		t.settings.WarnOf(t.At, "placeholders in the column "+names.Clean(heading.Text)+" are read as empty cells",
			cells)
	}
}

var (
	numberHead = lazyregexp.New(`^\d{1,3}$`)
	numberTail = lazyregexp.New(`^\d{1,3}(?:\.\d+)?(?: ?\pL+)?$`)
	thousands  = lazyregexp.New(`^\d{3}\b`)
)

// reportSplitNumbers finds a number such as 1,250 or 12,5 that was typed without quotes, so that its
// end fell into the next column. It shows where that column otherwise holds text or nothing.
func (t *Table) reportSplitNumbers() {
	for i := 1; t.Separator == ',' && i < len(t.Header); i++ {
		if role := t.taken[i-1]; role == nil || !role.Quantity {
			continue
		}
		var split []string
		texts, numbers, groups := 0, 0, 0
		for _, row := range t.Rows {
			switch cell := row.Cell(i); {
			case numberHead.MatchString(row.Text(i-1)) && numberTail.MatchString(cell.Text):
				split = append(split, t.Place(row).Tag(row.Text(i-1)+","+cell.Text))
				if thousands.MatchString(cell.Text) {
					groups++
				}
			case cell.IsNumber():
				numbers++
			case !names.IsPlaceholder(cell.Text):
				texts++
			}
		}
		forText := texts >= len(split) ||
			t.Header[i].HasWord("note", "notes", "comment", "comments", "remark", "remarks", "description")
		if numbers == 0 && (forText || t.taken[i] == nil && groups == len(split) && groups < len(t.Rows)) {
			message := "a number stands alone in " +
				"the column " + names.Clean(t.Header[i].Text) + ", so a comma may have split the number before it " +
				"(if so, put it in quotes)"
			t.settings.WarnOf(t.At, message, split)
		}
	}
}
