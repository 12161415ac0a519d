package tree

import (
	"encoding/json"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// Strings are matched too, so that what is inside them stays as it is.
var looseJSON = regexp.MustCompile(`"(?:[^"\\]|\\.)*"?|-?Infinity|NaN|//.*|,\s*[\]}]`)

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
	root, err := strictJSON(text)
	if _, bad := errors.AsType[Error](err); err == nil || bad {
		return root, err
	}
	text = tighten(text)
	// The token reader's own errors have no reliable offset.
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), new(json.RawMessage))); ok {
		return nil, damaged((&lineCounter{text: text}).at(int(syntax.Offset)-1), "JSON", syntax.Error())
	}
	return strictJSON(text)
}

func strictJSON(text string) (*Element, error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	p := jsonParser{decoder, newBuilder(), lineCounter{text: text}}
	if err := p.value(""); err != nil {
		return nil, err
	}
	if strings.TrimSpace(text[decoder.InputOffset():]) != "" {
		return nil, errors.New("text follows the top value")
	}
	return p.tree.top().Children[0], nil
}

type jsonParser struct {
	decoder *json.Decoder
	tree    *builder
	lines   lineCounter
}

func (p *jsonParser) value(name string) error {
	token, err := p.decoder.Token()
	if err != nil {
		return err
	}
	line := p.lines.at(int(p.decoder.InputOffset()))
	text := ""
	switch token := token.(type) {
	case json.Delim:
		if err := p.tree.push(name, line); err != nil {
			return err
		}
		return p.members(token == '{')
	case string:
		text = token
	case json.Number:
		text = token.String()
	case bool:
		text = strconv.FormatBool(token)
	}
	return p.tree.leaf(name, text, line)
}

func (p *jsonParser) members(named bool) error {
	for p.decoder.More() {
		name := ""
		if named {
			key, err := p.decoder.Token()
			if err != nil {
				return err
			}
			name, _ = key.(string)
		}
		if err := p.value(name); err != nil {
			return err
		}
	}
	p.tree.pop()
	_, err := p.decoder.Token()
	return err
}
