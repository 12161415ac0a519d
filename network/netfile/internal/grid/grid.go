// Package grid cuts delimited text and workbooks into rows of cells, and reads the numbers in them.
package grid

import (
	"fmt"
	"slices"
	"strings"
)

// MaxCells limits a file, far above any real network.
const MaxCells = 5_000_000

// A Row holds trimmed cells, of which the last is not empty.
type Row struct {
	Line  int
	Cells []string
}

// Cell returns cell i, or "" if the row has none.
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// A Sheet is a text file or one sheet of a workbook, without its empty rows and left margin.
type Sheet struct {
	Name string // "" for a text file
	Rows []Row
	// Comments are the lines of a text file that start with #, without it.
	Comments []Row
	// Separator is what stands between the cells of a text file; ' ' is any run of blanks.
	Separator rune
}

// An Error is a fault of syntax, or a limit passed.
type Error struct {
	Line    int
	Message string
}

func (e Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

var errTooManyCells = fmt.Errorf("it has over %d cells, which is the limit; keep only the network's tables", MaxCells)

func appendRow(rows []Row, line int, cells []string) []Row {
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) == 0 {
		return rows
	}
	return append(rows, Row{line, cells})
}

func (s *Sheet) trimMargin() {
	margin := MaxCells
	for _, row := range s.Rows {
		margin = min(margin, slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" }))
	}
	for i := range s.Rows {
		s.Rows[i].Cells = s.Rows[i].Cells[margin:]
	}
}
