package tables

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
)

var (
	countOfRows = lazyregexp.New(`(?i)^(?:\(?\d+ \pL|all\b)`)
	// No site or customer has such a name, as one may be called Total.
	subtotalLabel = lazyregexp.New(`(?i)\b(?:sub[ -]?totals?|grand total|zwischensumme|sous[ -]total)\b`)
)

// dropRemarks takes out of the table the rows that are totals or notes, and says so.
func (p parser) dropRemarks(t *table.Table, e ends, isListed func(string) bool) {
	f := totalFinder{ends: []table.Column{e.from, e.to}, isListed: isListed}
	if e.both.Exists() {
		f.ends = []table.Column{e.both}
	}
	var skipped, doubtful []string
	offer := ""
	kept := make([]table.Row, 0, len(t.Rows))
	for i, row := range t.Rows {
		label := f.label(row)
		isTotal := label >= 0 && (f.isLabelledTotal(row, label) || f.isSubtotal(t.Rows, i, label))
		if isTotal || row.IsNote() && !strings.ContainsAny(e.both.In(row).Text, "<>↔") {
			skipped = append(skipped, tagRow(t, row))
			continue
		}
		if f.isEnd(label) && isPlainTotal(row.Text(label)) {
			doubtful = append(doubtful, tagRow(t, row))
			offer = table.WhereOption("", t.Header[label].Text, true, row.Text(label))
		}
		kept = append(kept, row)
	}
	t.Rows = kept
	p.NoteOf(t.At, "skipped as totals or notes", skipped)
	p.WarnOf(t.At, "rows that have Total for an end are read, as they do not add up the rows beside them "+
		"(if they are totals, add "+offer+")", doubtful)
}

func tagRow(t *table.Table, row table.Row) string {
	text := strings.Join(strings.Fields(strings.Join(row.Texts(), " ")), " ")
	return t.Place(row).Tag(fmt.Sprintf("%.30q", text))
}

func isPlainTotal(label string) bool {
	return slices.Contains([]string{"total", "totals", "subtotal", "grandtotal"}, names.Plain(label))
}

// A totalFinder tells the rows that add others up from those of a site with a name like Total.
type totalFinder struct {
	ends     []table.Column
	isListed func(string) bool
}

// label returns the cell that calls the row a total, or -1.
func (f totalFinder) label(row table.Row) int {
	i := slices.IndexFunc(row.Cells, func(cell table.Cell) bool { return !cell.IsNumber() && table.IsTotal(cell.Text) })
	if i >= 0 && f.isListed(row.Text(i)) {
		return -1
	}
	return i
}

func (f totalFinder) isEnd(i int) bool {
	return slices.ContainsFunc(f.ends, func(column table.Column) bool { return column.Exists() && column.Index == i })
}

// isLabelledTotal recognises a row that starts with its label.
func (f totalFinder) isLabelledTotal(row table.Row, label int) bool {
	isWord := func(cell table.Cell) bool { return !cell.IsNumber() && !names.IsNothing(cell.Text) }
	if slices.ContainsFunc(row.Cells[:label], isWord) {
		return false
	}
	// A site may be called Total Energies, or Soma, but then the other end is a site too, and no count.
	missing, counted := false, true
	for _, column := range f.ends {
		text := column.In(row).Text
		missing = missing || names.IsNothing(text)
		isCount := table.IsTotal(text) || countOfRows.MatchString(text)
		isPair := strings.ContainsAny(text, "<>–↔/") || len(f.ends) == 1 && strings.Contains(text, "-")
		counted = counted && isCount && !f.isListed(text) && !isPair
	}
	return missing || f.isEnd(label) && (counted || isPlainTotal(row.Text(label)))
}

// isSubtotal recognises a row whose label follows the name of what it adds up, as in "North, Total, 300".
func (f totalFinder) isSubtotal(rows []table.Row, i, label int) bool {
	row := rows[i]
	lacksEnd := slices.ContainsFunc(f.ends, func(end table.Column) bool { return names.IsNothing(end.In(row).Text) })
	isSure := subtotalLabel.MatchString(row.Text(label))
	if isSure && (f.isEnd(label) || lacksEnd) {
		return true
	}
	if !isSure && !f.isEnd(label) && !lacksEnd {
		return false
	}
	fewest := 2
	if isPlainTotal(row.Text(label)) {
		fewest = 1
	}
	for column := label + 1; column < len(row.Cells); column++ {
		if !f.isEnd(column) && max(f.rowsAddedUp(rows, i, column, -1), f.rowsAddedUp(rows, i, column, 1)) >= fewest {
			return true
		}
	}
	return false
}

// rowsAddedUp counts the rows from row i to the next total, upwards or downwards, if row i holds their sum.
func (f totalFinder) rowsAddedUp(rows []table.Row, i, column, direction int) int {
	const rounding = 0.002 // of figures that are shown with fewer digits than they have
	figure := func(row table.Row) float64 {
		x, _, err := units.Number(row.Text(column), units.Point)
		if err != nil {
			x, _, _ = units.Number(row.Text(column), units.Comma) // what is no number adds nothing
		}
		return x
	}
	sum, count := 0.0, 0
	for j := i + direction; j >= 0 && j < len(rows) && f.label(rows[j]) < 0; j += direction {
		sum += figure(rows[j])
		count++
	}
	if sum == 0 || math.Abs(sum-figure(rows[i])) > rounding*sum {
		return 0
	}
	return count
}
