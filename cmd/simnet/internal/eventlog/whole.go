package eventlog

import (
	"fmt"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/safetext"
	"simnet/internal/text/units"
)

// readWhole finds the one table that is a log. An error that there is none is blamed on firstLine.
func (l *Log) readWhole(data []byte, firstLine int) error {
	tables, text, err := l.tables(data, isHeader)
	// No heading may be known, or only those of a network's table beside the log. Two words may be a title.
	for fewest := 3; fewest >= 2 && err == nil && !slices.ContainsFunc(tables, isLog); fewest-- {
		others, _, _ := l.tables(data, anyHeader(fewest))
		if others = slices.DeleteFunc(others, func(t *table.Table) bool { return !hasDates(t) }); len(others) > 0 {
			tables = others
		}
	}
	if err != nil {
		return err
	}
	chosen := slices.DeleteFunc(slices.Clone(tables), func(t *table.Table) bool {
		return !slices.ContainsFunc(l.options.Sheets, func(name string) bool {
			return names.Fold(name) == names.Fold(t.Name)
		})
	})
	if len(chosen) > 0 {
		tables = l.forUse(chosen)
	} else if logs := slices.DeleteFunc(slices.Clone(tables), isLinksTable); len(logs) > 0 {
		tables = logs
	}
	switch {
	case len(tables) == 0:
		return l.ErrorAt(firstLine, fmt.Errorf("expected an event such as 'cut A-B', "+
			"or a header such as 'link,start,end' or '%s'; "+
			"for other headings, give --column start=HEADER and --column link=HEADER",
			strings.Join(header, ",")))
	case len(tables) > 1 && tables[0].Name != tables[1].Name:
		return l.severalSheets(tables)
	case len(tables) > 1:
		return tables[1].At.On(tables[1].HeaderLine).Errorf("a second table starts here; join the two under one header")
	}
	t := tables[0]
	takeBackComments(t)
	s := l.open(t, nil)
	// The rows that Options.Edits keeps are known only once the table is checked.
	s.rows = func(yield func(table.Row, error) bool) { withoutErrors(t.Rows)(yield) }
	if text != "" {
		s.lines = strings.Split(text, "\n")
	}
	return nil
}

var calendarWords = lazyregexp.New(`\b(?:windows?|changes?|maintenance|planned|works?)\b`)

// forUse tells a sheet of tickets from one of windows by their names, as a project chooses both in one list.
func (l *Log) forUse(chosen []*table.Table) []*table.Table {
	fitting := slices.DeleteFunc(slices.Clone(chosen), func(t *table.Table) bool {
		return calendarWords.MatchString(wordsOf(t.Name)) != (l.options.Use == Calendar)
	})
	if len(chosen) != 2 || len(fitting) != 1 {
		return chosen
	}
	l.Notef("%s: of the two sheets chosen, %q is read, going by its name", l.at, fitting[0].Name)
	return fitting
}

func (l *Log) severalSheets(tables []*table.Table) error {
	var options []string
	for _, t := range tables {
		options = append(options, "--sheet "+safetext.ShellWord(t.Name))
	}
	return l.at.Errorf("the sheets %q and %q could both be the log; choose one with %s, or join them",
		tables[0].Name, tables[1].Name, strings.Join(slices.Compact(options), " or "))
}

func hasDates(t *table.Table) bool {
	return slices.ContainsFunc(t.Rows[:min(len(t.Rows), table.MaxTitleRows)], func(row table.Row) bool {
		return slices.ContainsFunc(row.Texts(), func(text string) bool {
			first, _, _ := halves(text)
			return isDate(text) || isDate(first)
		})
	})
}

// takeBackComments restores the rows that only start with "#" because a ticket's number does.
func takeBackComments(t *table.Table) {
	labelled := t.Header[0].Fits(idRole) || !slices.ContainsFunc(roles, t.Header[0].Fits)
	for _, row := range t.Comments {
		if row.Line > t.HeaderLine && row.Filled() > 2 && len(row.Cells) <= len(t.Header) && labelled {
			row.Cells[0].Text = "#" + row.Text(0)
			t.Rows = append(t.Rows, row)
		}
	}
	t.Comments = slices.DeleteFunc(t.Comments, func(row table.Row) bool { return strings.HasPrefix(row.Text(0), "#") })
	slices.SortStableFunc(t.Rows, func(a, b table.Row) int { return a.Line - b.Line })
}

// isLog goes by the headings if it can, as a table of links may have dates too.
func isLog(t *table.Table) bool {
	hasLength := slices.ContainsFunc(t.Header, func(h table.Heading) bool { return units.IsLength(h.Unit) })
	return t.Gives(timeRole) || hasStart(t) || hasDates(t) && !hasLength
}

// isLinksTable recognises a network's table beside the log, whose "from" only looks like a start.
func isLinksTable(t *table.Table) bool { return !isLog(t) }

// tables returns those with a header, and the decoded text, unless the file is a workbook.
func (l *Log) tables(data []byte, isHeader func(table.Header) bool) (tables []*table.Table, text string, err error) {
	if table.IsWorkbook(data) {
		tables, err = l.settings.Read(l.at, data, "", isHeader)
	} else if text, err = l.settings.Decode(l.at, data, l.options.Encoding); err == nil {
		tables, err = l.settings.ReadText(l.at, text, isHeader)
	}
	return slices.DeleteFunc(tables, func(t *table.Table) bool { return t.Header == nil }), text, err
}
