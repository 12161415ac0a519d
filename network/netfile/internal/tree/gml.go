package tree

import (
	"fmt"
	"html"
	"strings"

	"simnet/internal/text/lazyregexp"
)

// An entity needs its semicolon: writers leave a bare & in labels, and "R&micro" is not "Rµ".
var entity = lazyregexp.New(`&#?\w+;`)

// GML parses Graph Modelling Language, and returns a root whose children are the top pairs.
func GML(text string) (*Element, error) {
	s := gmlScanner{text: text}
	lines := lineCounter{text: text}
	b := newBuilder()
	for {
		key := s.next()
		line := lines.at(s.offset)
		var err error
		switch {
		case key == "" && b.depth() == 0:
			return b.top(), nil
		case key == "":
			err = damaged(b.top().Line, "GML", fmt.Sprintf("%.40q is never closed", b.top().Name+" ["))
		case key == "]" && b.depth() > 0:
			b.pop()
		case strings.ContainsAny(key[:1], `[]"+-.0123456789`):
			err = damaged(line, "GML", fmt.Sprintf("%.40q stands where a key should", key))
		default:
			err = b.addGML(key, s.next(), line)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (b *builder) addGML(key, value string, line int) error {
	switch {
	case value == "[":
		return b.push(key, line)
	case value == "" || value == "]":
		return damaged(line, "GML", fmt.Sprintf("%.40q has no value", key))
	case value[0] != '"':
		return b.leaf(key, value, line)
	case len(value) < 2 || !strings.HasSuffix(value, `"`):
		return damaged(line, "GML", "a quote is never closed")
	}
	value = value[1 : len(value)-1]
	if strings.Contains(value, "&") {
		value = entity.ReplaceAllStringFunc(value, html.UnescapeString)
	}
	return b.leaf(key, value, line)
}

type gmlScanner struct {
	text   string
	offset int
}

// next returns a bracket, a word, or a string with its quotes; at the end, "".
func (s *gmlScanner) next() string {
	rest := strings.TrimLeft(s.text[s.offset:], " \t\n")
	for strings.HasPrefix(rest, "#") {
		_, rest, _ = strings.Cut(rest, "\n")
		rest = strings.TrimLeft(rest, " \t\n")
	}
	size := strings.IndexAny(rest, " \t\n[]\"")
	switch {
	case size == 0 && rest[0] == '"':
		size = strings.IndexByte(rest[1:], '"') + 2
		if size == 1 {
			size = len(rest)
		}
	case size == 0:
		size = 1
	case size < 0:
		size = len(rest)
	}
	s.offset = len(s.text) - len(rest) + size
	return rest[:size]
}
