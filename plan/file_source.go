package plan

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// A source is the outline of a plan file, which places errors on the lines of the file itself.
type source struct {
	name string
	data []byte
	gaps []gap
	// stopped says why the file was not read to its end.
	stopped error
}

// A gap counts the line ends that were left out just before an offset of the outline.
type gap struct{ offset, lines int }

func (s source) errorAt(offset int64, err error) error {
	line := 1 + bytes.Count(s.data[:min(int(offset), len(s.data))], []byte("\n"))
	for _, gap := range s.gaps {
		if gap.offset <= int(offset) {
			line += gap.lines
		}
	}
	return fmt.Errorf("%s:%d: %w", s.name, line, err)
}

// seek returns a decoder that is about to read the value at a pointer, or nil.
func (s source) seek(pointer jsontext.Pointer) *jsontext.Decoder {
	dec := jsontext.NewDecoder(bytes.NewBuffer(s.data))
	for step := range pointer.Tokens() {
		open, err := dec.ReadToken()
		if err != nil {
			return nil
		}
		inObject := open.Kind() == '{'
		for i := 0; ; i++ {
			key := strconv.Itoa(i)
			if inObject {
				name, err := dec.ReadToken()
				if err != nil {
					return nil
				}
				key = name.String()
			}
			if key == step {
				break
			}
			if dec.SkipValue() != nil {
				return nil
			}
		}
	}
	return dec
}

// offsetOf returns where the value at a pointer begins, or 0.
func (s source) offsetOf(pointer jsontext.Pointer) int64 {
	dec := s.seek(pointer)
	if dec == nil {
		return 0
	}
	_, _ = dec.ReadToken() // on failure, the place just before serves
	return dec.InputOffset()
}

// checkVersion comes first, because a newer file may differ in anything else.
func (s source) checkVersion() error {
	if s.stopped != nil && !formatMember.Match(s.data) {
		return s.errorAt(0, s.stopped)
	}
	if len(bytes.TrimSpace(s.data)) == 0 {
		return s.errorAt(0, errors.New("the file is empty; "+remake))
	}
	if !isObjectWith(formatMember, s.data) {
		return s.errorAt(0, fmt.Errorf(`this is not a plan file, which is JSON with "format": %q; `+
			"make one with 'simnet plan NETWORK -o PLAN'", fileFormat))
	}
	var version int
	dec := s.seek("/version")
	if dec == nil || json.UnmarshalDecode(dec, &version) != nil || version < 1 {
		if err := json.Unmarshal(s.data, &struct{}{}); err != nil {
			return s.explain(err)
		}
		err := errors.New(`"version" is missing, or not a whole number above 0; ` + remake)
		return s.errorAt(s.offsetOf("/version"), err)
	}
	if version > newestVersion {
		return s.errorAt(dec.InputOffset(), fmt.Errorf("the file is of version %d, "+
			"and this simnet reads up to version %d; upgrade simnet, or plan again with this one",
			version, newestVersion))
	}
	return nil
}

// explainStop is for a file that was too large to read. A misplaced bracket near its start may be the cause.
func (s source) explainStop() error {
	const judgedBytes = 1 << 20
	err := json.Unmarshal(s.data[:min(len(s.data), judgedBytes)], new(file), json.RejectUnknownMembers(true))
	return s.explain(cmp.Or(err, io.ErrUnexpectedEOF))
}

// explain words the decoder's errors for someone who does not know the Go types.
func (s source) explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		end := len(bytes.TrimRight(s.data, " \t\r\n"))
		cutShort := errors.New("the file ends too early, as if a copy was cut short; " + remake)
		return s.errorAt(int64(end), cmp.Or(s.stopped, cutShort))
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return s.errorAt(syntax.ByteOffset, fmt.Errorf("damaged JSON: %w; %s", syntax.Err, remake))
	}
	wrong, ok := errors.AsType[*json.SemanticError](err)
	if !ok {
		return s.errorAt(0, fmt.Errorf("%w; %s", err, remake))
	}
	offset := s.offsetOf(wrong.JSONPointer)
	if errors.Is(err, json.ErrUnknownName) {
		return s.errorAt(offset, fmt.Errorf("unknown field %q; correct or remove it", wrong.JSONPointer.LastToken()))
	}
	return s.errorAt(offset, fmt.Errorf("%s must be %s; %s", wrong.JSONPointer, describe(wrong.GoType), remake))
}

func describe(t reflect.Type) string {
	if t == nil {
		return "something else"
	}
	switch t.Kind() {
	case reflect.Array:
		if t == reflect.TypeFor[fileMove]() {
			return "a move of three numbers: route, path and units"
		}
		return "a pair of numbers"
	case reflect.Slice:
		return "a list"
	case reflect.Struct:
		return "an object"
	case reflect.String:
		return "text"
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a finite number"
	default:
		return "a whole number within range"
	}
}
