package table

import (
	"slices"
	"strings"

	"simnet/internal/text/lazyregexp"
)

var (
	// A ruler has a run of dashes under each heading.
	ruler    = lazyregexp.New(`^ *[-=]{2,}(?: +[-=]+)+$`)
	rulerRun = lazyregexp.New(`[-=]+`)
	rowCount = lazyregexp.New(`(?i)^ *\(?\d+ (?:rows?|records?)(?:\(s\))?(?: (?:selected|affected))?\)?\.?$`)
)

// splitPrintout reads a database's print-out, whose columns are as wide as the dashes under their
// headings. It takes only one that blanks cannot part, since a row has more words than the header.
func splitPrintout(text string, isHeader func([]string) bool) (Sheet, bool) {
	titles, header, rule, found := findRuler(text)
	if !found || strings.ContainsAny(header, ",;|") {
		return Sheet{}, false
	}
	columns := rulerRun.FindAllStringIndex(rule, maxHeaderSize+1)
	headings, fits := cutColumns(header, columns)
	if !fits || !isHeader(headings) || len(columns)*strings.Count(text, "\n") > MaxCells {
		return Sheet{}, false
	}
	sheet := Sheet{Separator: '\t'}
	number, words, hasWideRow := 0, len(splitLine(header, ' ')), false
	for line := range strings.Lines(text) {
		number++
		line = trimLineEnd(line)
		if number <= titles {
			sheet.Rows = appendRow(sheet.Rows, textRow(number, []string{line}, nil))
			continue
		}
		if line == rule || rowCount.MatchString(line) {
			continue
		}
		cells, fits := cutColumns(line, columns)
		if !fits {
			return Sheet{}, false
		}
		hasWideRow = hasWideRow || len(splitLine(line, ' ')) > words
		sheet.Rows = appendRow(sheet.Rows, textRow(number, cells, nil))
	}
	return sheet, hasWideRow
}

// findRuler returns the first ruler, the line above it, and the number of lines above that.
func findRuler(text string) (titles int, header, rule string, found bool) {
	above := 0
	for line := range strings.Lines(text) {
		line = trimLineEnd(line)
		if above > MaxTitleRows {
			break
		}
		if header != "" && ruler.MatchString(line) {
			return above - 1, header, line, true
		}
		above, header = above+1, line
	}
	return 0, "", "", false
}

func trimLineEnd(line string) string { return strings.TrimRight(line, " \r\n") }

// cutColumns reports whether the line is blank between the columns. The last column may run on.
func cutColumns(line string, columns [][]int) (cells []string, fits bool) {
	if strings.Contains(line, "\t") || isComment(line) {
		return nil, false
	}
	runes, end := []rune(line), 0
	part := func(low, high int) []rune { return runes[min(low, len(runes)):min(high, len(runes))] }
	for i, column := range columns {
		if slices.ContainsFunc(part(end, column[0]), func(r rune) bool { return r != ' ' }) {
			return nil, false
		}
		end = column[1]
		if i == len(columns)-1 {
			end = max(end, len(runes))
		}
		cells = append(cells, strings.TrimSpace(string(part(column[0], end))))
	}
	return cells, true
}
