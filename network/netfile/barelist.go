package netfile

import (
	"slices"
	"strconv"

	"simnet/network/netfile/internal/grid"
)

// firstListRow returns the first row that is two nodes and a number, or -1.
func (t *table) firstListRow() int {
	return slices.IndexFunc(t.Rows, func(row grid.Row) bool { return len(row.Cells) == 3 && grid.IsNumber(row.Cells[2]) })
}

// assumeHeader gives a table without a header the columns from, to and the named figure. It drops
// the title and count lines above the rows, but nothing that may be a row with a fault in it.
func (r *reader) assumeHeader(t *table, figure, wanted string) error {
	first, columns := t.firstListRow(), []string{"from", "to", figure}
	if first < 0 {
		first, columns = slices.IndexFunc(t.Rows, func(row grid.Row) bool { return len(row.Cells) > 1 }), columns[:2]
	}
	if first < 0 || len(t.Rows[first].Cells) != len(columns) || len(columns) == 2 && len(t.Rows)-first < 3 {
		return t.unrecognised(wanted)
	}
	rows, nodes := t.Rows[first:], map[string]bool{}
	for _, row := range rows {
		if len(row.Cells) > len(columns) || len(row.Cells) < 2 {
			return t.at.on(row.Line).errorf("the row has %s where the others have %d; correct it, or add a header such as %s", count(len(row.Cells), "cell"), len(columns), wanted)
		}
		nodes[fold(row.Cell(0))], nodes[fold(row.Cell(1))] = true, true
	}
	// Two columns of words are links only if they meet at nodes, as "to,km" and its rows do not.
	if len(columns) == 2 && (len(nodes) > len(rows)+1 || parseHeader(rows[0].Cells).gives(lengthRole, trafficRole)) {
		return t.unrecognised(wanted)
	}
	var counts []int
	for _, row := range t.Rows[:first] {
		numbers := wholeNumbers(row)
		switch at := t.at.on(row.Line); {
		case len(numbers) == 1 || len(numbers) == 2 && (numbers[1] == len(rows) || 2*numbers[1] == len(rows)):
			counts = append(counts, numbers...)
		case len(row.Cells) > 1 && (nodes[fold(row.Cell(0))] || nodes[fold(row.Cell(1))]):
			return at.errorf("the row is not two nodes and a number, as the others are; correct its %s", figure)
		case len(row.Cells) == 3 && t.Separator != ' ' || len(row.Cells) == 3 && parseHeader(row.Cells).isOfPairs():
			return t.unrecognised(wanted)
		default:
			r.notef("%s: skipped as a title: %.60q", at, row.Cells)
		}
	}
	if len(counts) > 0 && !slices.Contains(counts, len(rows)) && !slices.Contains(counts, len(rows)/2) && (len(counts) > 1 || counts[0] != len(nodes)) {
		r.warnf("%s: the counts at the top, %v, do not match its %d nodes and %d rows; check that the file is whole", t.at, counts, len(nodes), len(rows))
	}
	t.header, t.headerLine, t.titles, t.Rows = parseHeader(columns), rows[0].Line, t.Rows[:first], rows
	// A column of ones is a graph's default weight, not a length.
	if figure == "length" && r.opt.LengthUnit == "" && !slices.ContainsFunc(rows, func(row grid.Row) bool { return idOf(row.Cell(2)) != "1" }) {
		t.header[2] = heading{text: "the third, which is all ones"}
	}
	return nil
}

func wholeNumbers(row grid.Row) []int {
	var numbers []int
	for _, cell := range row.Cells {
		number, err := strconv.Atoi(cell)
		if err != nil {
			return nil
		}
		numbers = append(numbers, number)
	}
	return numbers
}

func (t *table) unrecognised(wanted string) error {
	if len(t.Rows) == 0 {
		return t.at.errorf("it holds no rows; export it again")
	}
	widest := slices.MaxFunc(t.Rows[:min(len(t.Rows), maxTitleRows)], func(a, b grid.Row) int { return len(a.Cells) - len(b.Cells) })
	if len(widest.Cells) == 1 {
		return t.at.errorf("it is not in a known format; %s", knownFormats)
	}
	return t.at.on(widest.Line).errorf("the columns %.20q are not recognised, and the table is no square matrix; give it the header %s", widest.Cells[:min(len(widest.Cells), 6)], wanted)
}
