package netfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"simnet/network/netfile/internal/grid"
)

// A matrix is a square table with a row and a column for each node.
type matrix struct {
	*table
	rows []grid.Row // without their labels
	// rowNames and columnNames hold the same names, perhaps in another order.
	rowNames, columnNames []string
	labelled              bool
}

// matrix returns the table as a matrix, or nil. Nodes is the size to expect, or 0.
func (t *table) matrix(nodes int) *matrix {
	for top := range min(len(t.Rows)-1, maxTitleRows) {
		rows := t.Rows[top:]
		m := bothLabelled(rows, nodes)
		if m == nil {
			m = partlyLabelled(rows, nodes)
		}
		if m != nil {
			m.table, t.titles = t, t.Rows[:top]
			return m
		}
		// Only a title or a count may stand above a matrix, never a row of figures.
		if cells := rows[0].Cells; len(cells) > 2 && slices.ContainsFunc(cells[1:], grid.IsNumber) {
			break
		}
	}
	return nil
}

func splitLabels(rows []grid.Row) (names []string, figures []grid.Row) {
	for _, row := range rows {
		names = append(names, text(row, 0))
		figures = append(figures, grid.Row{Line: row.Line, Cells: row.Cells[1:]})
	}
	return names, figures
}

func cellNames(row grid.Row) []string {
	names := make([]string, len(row.Cells))
	for i := range names {
		names[i] = text(row, i)
	}
	return names
}

// bothLabelled recognises names along the top and down the side, with or without a corner cell.
func bothLabelled(rows []grid.Row, nodes int) *matrix {
	columns, body := cellNames(rows[0]), rows[1:]
	if isTotalWord(body[len(body)-1].Cell(0)) {
		body = body[:len(body)-1]
	}
	totals := isTotalWord(columns[len(columns)-1])
	if totals {
		columns = columns[:len(columns)-1]
	}
	if len(body) < 2 || len(columns) != len(body) && len(columns) != len(body)+1 {
		return nil
	}
	m := &matrix{columnNames: columns[len(columns)-len(body):], labelled: true}
	m.rowNames, m.rows = splitLabels(body)
	if !sameNames(m.rowNames, m.columnNames) {
		return nil
	}
	// A symmetric matrix without labels also has its first row down its side.
	if !slices.ContainsFunc(columns, func(name string) bool { return !grid.IsNumber(name) }) && (!countsUp(m.columnNames) || len(rows) == nodes || len(body) < 3) {
		return nil
	}
	for i, row := range m.rows {
		if totals {
			m.rows[i].Cells = row.Cells[:min(len(row.Cells), len(body))]
		}
	}
	return m
}

// sameNames reports whether two lists of one length hold the same names, each once.
func sameNames(a, b []string) bool {
	left := map[string]bool{}
	for _, name := range a {
		left[fold(name)] = name != ""
	}
	for _, name := range b {
		if !left[fold(name)] {
			return false
		}
		left[fold(name)] = false
	}
	return true
}

// partlyLabelled recognises names along the top only, down the side only, or nowhere. It takes an
// empty diagonal, or the expected size, to tell such a matrix from a list.
func partlyLabelled(rows []grid.Row, nodes int) *matrix {
	size, width := len(rows), 0
	for _, row := range rows {
		width = max(width, len(row.Cells))
	}
	m := &matrix{rows: rows, labelled: true}
	switch {
	case width == size:
		m.labelled = false
		for v := range size {
			m.rowNames = append(m.rowNames, strconv.Itoa(v+1))
		}
	case width == size+1:
		m.rowNames, m.rows = splitLabels(rows)
	case width == size-1 && len(rows[0].Cells) == width:
		m.rowNames, m.rows = cellNames(rows[0]), rows[1:]
	default:
		return nil
	}
	m.columnNames = m.rowNames
	if len(m.rows) < 3 || !sameNames(m.rowNames, m.rowNames) || m.labelled && grid.IsNumber(m.rowNames[0]) && !countsUp(m.rowNames) {
		return nil
	}
	for i, row := range m.rows {
		expected := len(m.rows) == nodes && nodes > 3
		if !isNothing(row.Cell(i)) && !expected || !isNothing(row.Cell(0)) && !grid.IsNumber(row.Cell(0)) {
			return nil
		}
	}
	return m
}

// isNothing reports whether a cell of a matrix says that there is no link or traffic.
func isNothing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "0", "-", "–", "—", "x", "inf", "infinity", "∞":
		return true
	}
	x, _, err := grid.Number(cell, grid.Point)
	return err == nil && x == 0
}

// entries declares the nodes and calls visit for each cell that holds something.
func (m *matrix) entries(d *draft, what string, visit func(from, to int, c cell) error) error {
	var cells []string
	for _, row := range m.rows {
		cells = append(cells, row.Cells...)
	}
	mark := cmp.Or(m.decimal, m.DecimalMark(cells))
	nodes := func(names []string) ([]int, error) {
		indices := make([]int, len(names))
		for i, name := range names {
			var err error
			if indices[i], err = d.nodeIn(m.table, grid.Row{Line: m.rows[i].Line, Cells: []string{name}}, 0); err != nil {
				return nil, err
			}
		}
		return indices, nil
	}
	from, err := nodes(m.rowNames)
	if err != nil {
		return err
	}
	to, err := nodes(m.columnNames)
	if err != nil {
		return err
	}
	d.nodesListed = true
	for i, row := range m.rows {
		at := m.at.on(row.Line)
		// Blanks cannot hold an empty cell, so a short row has shifted, unless it ends at the diagonal.
		if size := len(row.Cells); size > len(to) || m.Separator == ' ' && size < len(to) && size != i && size != i+1 {
			return at.errorf("the row has %d figures, but the matrix has %d nodes; give it one for each", size, len(to))
		}
		for j, figure := range row.Cells {
			if !isNothing(figure) {
				if err := visit(from[i], to[j], cell{at, what, figure, mark}); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (d *draft) readTrafficMatrix(m *matrix) error {
	d.unlabelled = !m.labelled
	return m.entries(d, "traffic", func(from, to int, c cell) error {
		traffic, err := d.trafficIn(c)
		d.demands = append(d.demands, draftDemand{line: c.at.line, from: from, to: to, traffic: traffic})
		return err
	})
}

func (r *reader) readDistanceMatrix(d *draft, m *matrix) error {
	const smallestUnlikelyMesh = 6
	d.format = "distance matrix"
	corner := grid.Row{Cells: m.Rows[len(m.titles)].Cells[:1]}
	unit, allOnes := lengthUnitIn(append([]grid.Row{corner}, m.titles...)), true
	err := m.entries(d, "length", func(from, to int, c cell) error {
		if len(d.links) > maxLinks {
			return m.at.errorf("it has over %d links, which is the limit; write 0 where there is none", maxLinks)
		}
		link := draftLink{at: c.at, listing: oneWay}
		link.From, link.To = from, to
		err := r.readLength(d, &link, c, unit)
		d.links, allOnes = append(d.links, link), allOnes && link.Km == 1
		return err
	})
	if err != nil || r.opt.LengthUnit != "" {
		return err
	}
	pairs := map[[2]int]bool{}
	for i, link := range d.links {
		pairs[[2]int{min(link.From, link.To), max(link.From, link.To)}] = true
		if allOnes {
			d.format, d.links[i].Km, d.links[i].stated = "adjacency matrix", 0, false
		}
	}
	if size := len(m.rows); !allOnes && size >= smallestUnlikelyMesh && 10*len(pairs) > 9*size*(size-1)/2 {
		return m.at.errorf("the matrix joins nearly every pair of nodes, so it looks like traffic only, and no links; name a network file, and add %s (if each cell is a link's length, add --length-unit km)", m.at.asDemandsFlag())
	}
	return nil
}
