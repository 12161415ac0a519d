package plan

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// linesDeep says how many levels of each part of the file get a line for each entry.
var linesDeep = map[string]int{
	"summary": 1, "origin": 1, "exposed": 1, "not_diverse": 1, "schemes": 1, "network": 2, "routes": 1, "clients": 2,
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
	// The paths, lightpaths and tables can be a hundred times the rest, so they go straight out.
	paths := f.Paths
	f.Paths = nil
	compact, err := json.Marshal(f, jsonv1.OmitEmptyWithLegacySemantics(true), jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return err
	}
	var out bytes.Buffer
	if err := spread(&out, compact, 0, 1); err != nil {
		return err
	}
	const pathsKey = "\n  \"paths\": "
	before, after, _ := bytes.Cut(out.Bytes(), []byte(pathsKey+"[]"))
	stream := bufio.NewWriterSize(w, windowBytes)
	stream.Write(before)
	stream.WriteString(pathsKey)
	writePaths(stream, paths)
	stream.Write(bytes.TrimSuffix(after, []byte("\n}")))
	if len(pathOf) > 0 {
		stream.WriteString(",\n  \"lightpaths\": ")
		writeLightpaths(stream, pathOf, p.Light.Segments)
	}
	first := movesText{p.First, convert(p.First, func(moves []Move) []byte { return appendMoves(nil, moves) })}
	if p.First != nil {
		stream.WriteString(",\n  \"first\": ")
		first.writeTable(stream, p.First, "\n  ")
	}
	if p.Second != nil {
		stream.WriteString(",\n  \"second\": ")
		for f, row := range p.Second {
			stream.WriteString(opening(f) + "\n    ")
			first.writeTable(stream, row, "\n    ")
		}
		stream.WriteString("\n  ]")
	}
	stream.WriteString("\n}\n")
	return stream.Flush() // reports any earlier failure too
}

func writePaths(out *bufio.Writer, paths [][]int) {
	if len(paths) == 0 {
		out.WriteString("[]")
		return
	}
	var line []byte
	for i, path := range paths {
		line = append(append(line[:0], opening(i)...), "\n    ["...)
		for j, link := range path {
			if j > 0 {
				line = append(line, ',')
			}
			line = strconv.AppendInt(line, int64(link), 10)
		}
		line = append(line, ']')
		out.Write(line)
	}
	out.WriteString("\n  ]")
}

// movesText is the first-failure table with the text of each list, which most lists of the second repeat.
type movesText struct {
	moves [][]Move
	text  [][]byte
}

// writeTable gives each failure's moves a line. Newline ends with the table's own indent.
func (first movesText) writeTable(out *bufio.Writer, table [][]Move, newline string) {
	var line []byte
	for f, moves := range table {
		out.WriteString(opening(f))
		out.WriteString(newline)
		out.WriteString("  ")
		if slices.Equal(moves, first.moves[f]) {
			out.Write(first.text[f])
			continue
		}
		line = appendMoves(line[:0], moves)
		out.Write(line)
	}
	out.WriteString(newline + "]")
}

func appendMoves(text []byte, moves []Move) []byte {
	text = append(text, '[')
	for i, m := range moves {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendInt(append(text, '['), int64(m.Route), 10)
		text = strconv.AppendInt(append(text, ','), int64(m.Path), 10)
		text = strconv.AppendInt(append(text, ','), int64(m.Units), 10)
		text = append(text, ']')
	}
	return append(text, ']')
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
