package table

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/units"
)

const (
	sampleLines = 100
	sampleBytes = 1 << 18
)

// In order of trust: a comma may be a decimal mark, and a blank may be part of a name.
var separators = []rune{'\t', ';', '|', ',', ' '}

var (
	separatorLine = lazyregexp.New(`^"?(?i:sep)=([\t;|,:])"?\n`)
	// A word, with the unit in brackets that may follow it in a header.
	word = lazyregexp.New(`"[^"]*"|\S+(?: [(\[][^)\]\s]*[)\]])?`)
)

// Split cuts text into cells at the separator that gives a row that isHeader accepts, or else at
// the one that fits most rows.
func (s *Settings) Split(text string, isHeader func(Header) bool) (Sheet, error) {
	if match := separatorLine.FindStringSubmatch(text); match != nil {
		return split(text[len(match[0])-1:], rune(match[1][0]))
	}
	heads := func(cells []string) bool { return s.heads(textRow(0, cells, nil), isHeader) }
	if sheet, ok := splitPrintout(text, heads); ok {
		return sheet, nil
	}
	if sheet, ok := splitBlocks(text, heads); ok {
		return sheet, nil
	}
	return split(text, findSeparator(text, heads))
}

func findSeparator(text string, isHeader func([]string) bool) rune {
	var sample []string
	for line := range strings.Lines(text[:min(len(text), sampleBytes)]) {
		if strings.TrimSpace(line) != "" && !isComment(line) && len(sample) < sampleLines {
			sample = append(sample, line)
		}
	}
	if isLinedUp(sample, isHeader) {
		return ' '
	}
	// For each separator, the rows of three cells or more that hold a number, and of two or more.
	full, pairs := make([]int, len(separators)), make([]int, len(separators))
	for i, separator := range separators {
		for _, line := range sample {
			// A line with neither this nor a tab is one cell, as which it has been tried.
			if i > 0 && separator != ' ' && !strings.ContainsAny(line, "\t"+string(separator)) {
				continue
			}
			cells := splitLine(line, separator)
			// "from A to B" in a title is no header, so blanks must win by the count.
			if separator != ' ' && isHeader(cells) {
				return separator
			}
			if len(cells) >= 3 && slices.ContainsFunc(cells[2:], units.IsNumber) {
				full[i]++
			}
			if len(cells) >= 2 {
				pairs[i]++
			}
		}
	}
	votes := full
	if 2*slices.Max(full) < slices.Max(pairs) {
		votes = pairs
	}
	return separators[slices.IndexFunc(votes, func(count int) bool { return 3*count >= 2*slices.Max(votes) })]
}

// isLinedUp recognises columns that any mix of tabs and blanks lines up: every line has as many
// words as the header has, or as a bare list has. A matrix of three nodes has four such lines.
func isLinedUp(sample []string, isHeader func([]string) bool) bool {
	if len(sample) < 2 {
		return false
	}
	first, ragged := splitLine(sample[0], ' '), false
	for _, line := range sample {
		if len(splitLine(line, ' ')) != len(first) || strings.ContainsAny(line, ",;|") {
			return false
		}
		ragged = ragged || strings.Count(strings.TrimRight(line, " \t\n"), "\t") != len(first)-1
	}
	isBlank := func(cell string) bool { return strings.TrimSpace(cell) == "" }
	tabbed := slices.DeleteFunc(splitLine(sample[0], '\t'), isBlank)
	starts := isHeader(first) || len(first) == 3 && len(sample) > 4
	return ragged && (len(tabbed) == 1 || len(tabbed) == len(first)) && starts
}

// isComment tells a comment from a row that starts with an error value, such as #N/A, and from a
// header whose first column is called #.
func isComment(line string) bool {
	line = strings.TrimLeft(line, " ")
	if !strings.HasPrefix(line, "#") {
		return false
	}
	end := strings.IndexAny(line, ",;|\t")
	return end < 0 || (end > 1 || line[end] == '\t') && !slices.Contains(errorValues, line[:end])
}

// splitLine is a lenient split of one line.
func splitLine(line string, separator rune) []string {
	if separator == ' ' {
		cells := word.FindAllString(line, MaxCells+1)
		if remark := slices.Index(cells, "#"); remark >= 0 {
			cells = cells[:remark]
		}
		for i, cell := range cells {
			cells[i] = strings.Trim(cell, `"`)
		}
		return cells
	}
	reader := newReader(strings.NewReader(line), separator)
	reader.LazyQuotes = true
	cells, _ := reader.Read() // with lazy quotes only an empty line fails
	return cells
}

func newReader(text io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(text)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

func split(text string, separator rune) (Sheet, error) {
	sheet := Sheet{Separator: separator}
	if separator != ' ' && strings.Count(text, string(separator))+strings.Count(text, "\n") > MaxCells {
		return sheet, errTooManyCells
	}
	var body strings.Builder
	number, cells, quoted := 0, 0, false
	for line := range strings.Lines(text) {
		number++
		switch {
		case !quoted && isComment(line):
			if len(sheet.Comments) < sampleLines {
				texts := splitLine(strings.TrimLeft(line, "# "), separator)
				sheet.Comments = appendRow(sheet.Comments, textRow(number, texts, nil))
			}
			body.WriteByte('\n')
		case separator == ' ':
			words := splitLine(line, separator)
			cells += 1 + len(words)
			if cells > MaxCells {
				return sheet, errTooManyCells
			}
			sheet.Rows = appendRow(sheet.Rows, textRow(number, words, nil))
		default:
			body.WriteString(line)
			quoted = endsInQuotes(line, separator, quoted)
		}
	}
	if separator != ' ' {
		var err error
		if sheet.Rows, err = readRecords(body.String(), separator, false); err != nil {
			return sheet, err
		}
	}
	sheet.trimMargin()
	return sheet, nil
}

// endsInQuotes reports whether a quoted cell runs on past the line, so that the next is no comment.
func endsInQuotes(line string, separator rune, quoted bool) bool {
	if !strings.Contains(line, `"`) {
		return quoted
	}
	mayOpen := !quoted
	for _, r := range line {
		switch {
		case r == '"' && (quoted || mayOpen):
			quoted, mayOpen = !quoted, true
		case r != ' ':
			mayOpen = r == separator
		}
	}
	return quoted
}

const unclosed = `a quote is not closed where the cell ends; close it, and write a quote inside a cell as ""`

// readRecords allows a stray quote inside a cell, but never one that swallows the rows after it.
func readRecords(text string, separator rune, lazy bool) ([]Row, error) {
	reader := newReader(strings.NewReader(text), separator)
	reader.LazyQuotes = lazy
	var rows []Row
	for {
		cells, err := reader.Read()
		switch fault, bad := errors.AsType[*csv.ParseError](err); {
		case errors.Is(err, io.EOF):
			return rows, nil
		case errors.Is(err, csv.ErrBareQuote):
			return readRecords(text, separator, true)
		case bad:
			return nil, input.LineError{Line: fault.StartLine, Message: unclosed}
		case err != nil:
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		if lazy && slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") }) {
			return nil, input.LineError{Line: line, Message: unclosed}
		}
		// A Markdown table rules off its header.
		if separator != '|' || strings.Trim(strings.Join(cells, ""), "-: ") != "" {
			rows = appendRow(rows, textRow(line, cells, nil))
		}
	}
}
