package plan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	remake = "restore the file, or make it again with 'simnet plan'"
	// summarySlack forgives a tool that has rewritten the summary with fewer digits.
	summarySlack = 1e-9
)

// Read reads a plan file, checks the plan, and verifies the stored summary. An error gives the name,
// the line and a remedy.
func Read(r io.Reader, name string) (*Plan, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	src := source{name, toUTF8(data)}
	if err := src.checkVersion(); err != nil {
		return nil, err
	}
	var f file
	if err := json.Unmarshal(src.data, &f, json.RejectUnknownMembers(true)); err != nil {
		return nil, src.explain(err)
	}
	p := f.plan()
	f.Clients.addTo(p)
	var c *checker
	err = f.lightUp(p)
	if err == nil {
		c, err = p.check()
	}
	switch {
	case err != nil:
	case f.Version < p.lowestVersion():
		const newer = "services, a map, a backup that shares a link, slots or clients"
		err = blame(fmt.Errorf("the plan holds what version %d cannot: %s", f.Version, newer), "version")
	case f.Summary != nil || p.Design != AsBuilt:
		err = verifySummary(f.Summary, c.figures())
	}
	if err != nil {
		where, _ := errors.AsType[fault](err)
		return nil, src.errorAt(src.offsetOf(where.pointer), fmt.Errorf("%w; %s", err, remake))
	}
	return p, nil
}

// toUTF8 obeys and drops a byte order mark, which Windows editors and shells add.
func toUTF8(data []byte) []byte {
	text, _, _ := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), data)
	return text
}

// A fault is an error that knows which part of the plan's file is to blame.
type fault struct {
	error
	pointer jsontext.Pointer
}

func (f fault) Unwrap() error { return f.error }

// blame ties an error, if there is one, to an entry of a part of the file.
func blame(err error, part string, indices ...int) error {
	if err == nil {
		return nil
	}
	for _, i := range indices {
		part += "/" + strconv.Itoa(i)
	}
	return fault{err, jsontext.Pointer("/" + part)}
}

func verifySummary(stored *fileSummary, replayed Summary) error {
	if stored == nil {
		return errors.New("the plan has no summary")
	}
	for _, figure := range []struct {
		name                    string
		stored, replayed, slack float64
	}{
		{"loss", float64(stored.Loss), float64(replayed.Loss), 0},
		{"r2", stored.R2, replayed.R2, summarySlack},
		{"capacity", float64(stored.Capacity), float64(replayed.Capacity), 0},
		{"working_capacity", float64(stored.WorkingCapacity), float64(replayed.WorkingCapacity), 0},
		{"cost", stored.Cost, replayed.Cost, summarySlack * replayed.Cost},
		{"highest_slot", float64(stored.HighestSlot), float64(replayed.HighestSlot), 0},
	} {
		if math.Abs(figure.stored-figure.replayed) > figure.slack {
			err := fmt.Errorf("the summary gives %s as %.15g, but the plan has %.15g",
				figure.name, figure.stored, figure.replayed)
			return blame(err, "summary/"+figure.name)
		}
	}
	return nil
}

// A source is the text of a plan file.
type source struct {
	name string
	data []byte
}

func (s source) errorAt(offset int64, err error) error {
	line := 1 + bytes.Count(s.data[:min(int(offset), len(s.data))], []byte("\n"))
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
	if len(bytes.TrimSpace(s.data)) == 0 {
		return s.errorAt(0, errors.New("the file is empty; "+remake))
	}
	if !IsPlanFile(s.data) {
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

// explain words the decoder's errors for someone who does not know the Go types.
func (s source) explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		end := len(bytes.TrimRight(s.data, " \t\r\n"))
		return s.errorAt(int64(end), errors.New("the file ends too early, as if a copy was cut short; "+remake))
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
