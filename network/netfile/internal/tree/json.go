package tree

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"simnet/internal/text/lazyregexp"
)

// Strings are matched too, so that what is inside them stays as it is.
var looseJSON = lazyregexp.New(`"(?:[^"\\]|\\.)*"?|-?Infinity|NaN|//.*|,\s*[\]}]`)

// tighten rewrites what Python and people add to JSON: NaN, Infinity, comments and last commas.
func tighten(text string) string {
	return looseJSON.ReplaceAllStringFunc(text, func(match string) string {
		switch match[0] {
		case '"':
			return match
		case '/':
			return ""
		case ',':
			return match[1:]
		}
		return strconv.Quote(match)
	})
}

// JSON parses text and returns its top value. Numbers and booleans keep their spelling; null is "".
func JSON(text string) (*Element, error) {
	data := []byte(text)
	if !json.Valid(data) {
		if count, err := countObjects(text); count > 1 && err != nil {
			return nil, err
		} else if count > 1 {
			return validJSON(text)
		}
		text = tighten(text)
		data = []byte(text)
		syntax, bad := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(json.RawMessage)))
		if bad && strings.Contains(syntax.Error(), "max depth") {
			return nil, tooDeep(1)
		}
		if bad {
			return nil, damaged((&lineCounter{text: text}).at(int(syntax.Offset)-1), "JSON", syntax.Error())
		}
	}
	return validJSON(text)
}

// countObjects counts the objects that follow each other in text, and the first damaged one.
func countObjects(text string) (count int, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	for ; ; count++ {
		rest := strings.TrimLeft(text[decoder.InputOffset():], " \t\r\n")
		switch {
		case rest == "":
			return count, nil
		case rest[0] != '{' && count < 2:
			return 0, nil
		}
		if err := decoder.Decode(new(json.RawMessage)); err != nil {
			return count + 1, damaged((&lineCounter{text: text}).at(len(text)-len(rest)), "JSON", err.Error())
		}
	}
}

// validJSON builds the tree of text that encoding/json has found valid. That package's own token
// reader takes several times as long over the million points of a map.
func validJSON(text string) (*Element, error) {
	b, line, name, named := newBuilder(), 1, "", false
	for i := 0; i < len(text); i++ {
		var err error
		switch c := text[i]; c {
		case '\n':
			line++
			continue
		case ' ', '\t', '\r', ',', ':':
			continue
		case '}', ']':
			b.pop()
			continue
		case '{', '[':
			if err = b.push(name, line); c == '{' {
				b.top().Kind = Object
			} else {
				b.top().Kind = Array
			}
		case '"':
			value, size := jsonString(text[i:])
			i += size - 1
			if b.top().Kind == Object && !named {
				name, named = value, true
				continue
			}
			err = b.leaf(name, value, line)
		default:
			size := strings.IndexAny(text[i:], ",]} \t\r\n")
			if size < 0 {
				size = len(text) - i
			}
			if err = b.leaf(name, strings.TrimPrefix(text[i:i+size], "null"), line); err == nil && c <= '9' {
				b.last().Kind = Number
			}
			i += size - 1
		}
		if err != nil {
			return nil, err
		}
		name, named = "", false
	}
	if root := b.top(); len(root.Children) > 1 {
		root.Kind = Sequence
		return root, nil
	}
	return b.last(), nil
}

// jsonString returns the string that valid JSON starts with, and its size there.
func jsonString(text string) (value string, size int) {
	escaped := false
	for size = 1; text[size] != '"'; size++ {
		if text[size] == '\\' {
			escaped, size = true, size+1
		}
	}
	value = text[1:size]
	if escaped {
		_ = json.Unmarshal([]byte(text[:size+1]), &value) // it is valid
	}
	return value, size + 1
}
