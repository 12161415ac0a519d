package table

import (
	"strings"

	"simnet/internal/text/lazyregexp"
)

var keyAndValue = lazyregexp.New(`^(\pL[^:,;|\t"]{0,59}):(?:[ \t]+(.*))?$`)

// splitBlocks reads notices as rows. Each is a block of "Key: value" lines, which starts with the
// same key as the others and has no key twice. Empty lines part them, and there must be two.
func splitBlocks(text string, isHeader func([]string) bool) (Sheet, bool) {
	type block struct {
		line   int
		values map[int]string // by column
	}
	var blocks []block
	var keys []string
	columns := map[string]int{}
	number, inBlock := 0, false
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimSpace(line)
		if line == "" {
			inBlock = false
			continue
		}
		match := keyAndValue.FindStringSubmatch(line)
		if match == nil {
			return Sheet{}, false
		}
		key := strings.TrimSpace(match[1])
		column, known := columns[strings.ToLower(key)]
		if !known {
			column = len(keys)
			columns[strings.ToLower(key)], keys = column, append(keys, key)
		}
		if inBlock == (column == 0) || len(keys)*len(blocks) > MaxCells {
			return Sheet{}, false
		}
		if !inBlock {
			blocks, inBlock = append(blocks, block{number, map[int]string{}}), true
		}
		values := blocks[len(blocks)-1].values
		if _, twice := values[column]; twice {
			return Sheet{}, false
		}
		values[column] = match[2]
	}
	if len(blocks) < 2 || !isHeader(keys) {
		return Sheet{}, false
	}
	sheet := Sheet{Separator: '\t', Rows: []Row{textRow(blocks[0].line, keys, nil)}}
	for _, b := range blocks {
		texts := make([]string, len(keys))
		for column, value := range b.values {
			texts[column] = value
		}
		sheet.Rows = appendRow(sheet.Rows, textRow(b.line, texts, nil))
	}
	return sheet, true
}
