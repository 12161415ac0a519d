package plan

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// linesDeep says how many levels of each part of the file get a line for each entry.
var linesDeep = map[string]int{
	"summary": 1, "origin": 1, "exposed": 1, "not_diverse": 1, "schemes": 1, "network": 2, "paths": 1, "routes": 1,
	"clients": 2,
}

var formatMember = regexp.MustCompile(`"format"\s*:\s*"` + fileFormat + `"`)

// IsPlanFile reports whether the start of a file, of 512 bytes or more, is that of a plan.
func IsPlanFile(head []byte) bool {
	head = bytes.TrimSpace(toUTF8(head))
	return bytes.HasPrefix(head, []byte("{")) && formatMember.Match(head)
}

// Write checks the plan, and writes it with its summary. It takes the lowest version of the
// format that can hold the plan. One plan always gives the same bytes.
func (p *Plan) Write(w io.Writer) error {
	c, err := p.check()
	if err != nil {
		return fmt.Errorf("the plan fails its check: %w", err)
	}
	f := p.file()
	if p.Design != AsBuilt {
		f.Summary = new(fileSummary(c.figures()))
	}
	var pathOf []int
	if p.Light != nil {
		f.Modes, f.Regenerators = p.Light.Modes, p.Light.Regenerators
		f.Paths, pathOf = distinctPaths(p.Paths)
	}
	compact, err := json.Marshal(f, jsonv1.OmitEmptyWithLegacySemantics(true), jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return err
	}
	var out bytes.Buffer
	if err := spread(&out, compact, 0, 1); err != nil {
		return err
	}
	// The lightpaths and tables can be a hundred times the rest, so they go straight out.
	stream := bufio.NewWriter(w)
	stream.Write(bytes.TrimSuffix(out.Bytes(), []byte("\n}")))
	if len(pathOf) > 0 {
		stream.WriteString(",\n  \"lightpaths\": ")
		writeLightpaths(stream, pathOf, p.Light.Segments)
	}
	if p.First != nil {
		stream.WriteString(",\n  \"first\": ")
		writeTable(stream, p.First, "\n  ")
	}
	if p.Second != nil {
		stream.WriteString(",\n  \"second\": ")
		for f, row := range p.Second {
			stream.WriteString(opening(f) + "\n    ")
			writeTable(stream, row, "\n    ")
		}
		stream.WriteString("\n  ]")
	}
	stream.WriteString("\n}\n")
	return stream.Flush() // reports any earlier failure too
}

// writeTable gives each failure's moves a line. Newline ends with the table's own indent.
func writeTable(out *bufio.Writer, table [][]Move, newline string) {
	var line []byte
	for f, moves := range table {
		line = append(append(append(line[:0], opening(f)...), newline...), "  ["...)
		for i, m := range moves {
			if i > 0 {
				line = append(line, ',')
			}
			for j, number := range [...]int32{m.Route, m.Path, m.Units} {
				line = strconv.AppendInt(append(line, opening(j)...), int64(number), 10)
			}
			line = append(line, ']')
		}
		out.Write(append(line, ']'))
	}
	out.WriteString(newline + "]")
}

// opening returns what stands before an entry of a list.
func opening(index int) string {
	if index == 0 {
		return "["
	}
	return ","
}

// spread copies a value at some depth of the file, with the entries of its top levels on lines of
// their own.
func spread(out *bytes.Buffer, value jsontext.Value, depth, levels int) error {
	kind := value.Kind()
	if levels == 0 || kind != '{' && kind != '[' || len(value) == len("[]") {
		out.Write(value)
		return nil
	}
	dec := jsontext.NewDecoder(bytes.NewBuffer(value))
	if _, err := dec.ReadToken(); err != nil {
		return err
	}
	for separator := value[0]; dec.PeekKind() != '}' && dec.PeekKind() != ']'; separator = ',' {
		out.WriteByte(separator)
		out.WriteString("\n" + strings.Repeat("  ", depth+1))
		below := levels - 1
		if kind == '{' {
			name, err := dec.ReadToken()
			if err != nil {
				return err
			}
			fmt.Fprintf(out, "%q: ", name.String())
			if depth == 0 {
				below = linesDeep[name.String()]
			}
		}
		entry, err := dec.ReadValue()
		if err != nil {
			return err
		}
		if err := spread(out, entry, depth+1, below); err != nil {
			return err
		}
	}
	out.WriteString("\n" + strings.Repeat("  ", depth))
	return out.WriteByte(value[len(value)-1])
}
