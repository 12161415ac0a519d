package plan

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"simnet/internal/file/gzipfile"
	"simnet/internal/file/input"
	"simnet/internal/memlimit"
	"simnet/internal/text/lazyregexp"
)

const (
	remake = "restore the file, or make it again with 'simnet plan'"
	// summarySlack forgives a tool that has rewritten the summary with fewer digits.
	summarySlack = 1e-9
)

var (
	formatMember = lazyregexp.New(`"format"\s*:\s*"` + fileFormat + `"`)
	largeMember  = lazyregexp.New(`"(?:paths|lightpaths|first|second)"\s*:\s*\[\s*\[`)
)

// IsPlanFile reports whether the start of a file, of 512 bytes or more, is that of a plan. It may be compressed.
func IsPlanFile(head []byte) bool {
	text := head
	if !bytes.HasPrefix(head, []byte("{")) {
		text, _ = io.ReadAll(io.LimitReader(textOf(bytes.NewReader(head)), input.MaxBytes)) // a head ends early
	}
	// A tool may have put a table before the format. No network's file is so large.
	return isObjectWith(formatMember, text) || len(head) > input.MaxBytes && isObjectWith(largeMember, text)
}

func isObjectWith(member *lazyregexp.Regexp, text []byte) bool {
	return bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) && member.Match(text)
}

// Read reads a plan file, which may be compressed with gzip, checks the plan, and verifies the stored summary.
// It reads r once, and never holds a large file whole. An error gives the name, the line and a remedy.
func Read(r io.Reader, name string) (*Plan, error) {
	return readWithin(memlimit.Available(context.Background()), r, name)
}

func readWithin(room float64, r io.Reader, name string) (*Plan, error) {
	o := outliner{source: source{name: name}, lists: lists{known: map[uint64][]Move{}}, in: textOf(r), room: room}
	o.outline()
	src := o.source
	if src.stopped != nil && !errors.Is(src.stopped, memlimit.ErrExceeded) {
		return nil, src.errorAt(int64(len(src.data)), fmt.Errorf("%w; %s", src.stopped, remake))
	}
	if err := src.checkVersion(); err != nil {
		return nil, err
	}
	if src.stopped != nil {
		return nil, src.explainStop()
	}
	var f file
	if err := json.Unmarshal(src.data, &f, json.RejectUnknownMembers(true)); err != nil {
		return nil, src.explain(err)
	}
	if o.odd > mostOddLists {
		return nil, src.errorAt(int64(o.firstOdd), errors.New("the list must hold whole numbers from 0; "+remake))
	}
	p, err := o.plan(&f)
	var c *checker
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

// textOf unpacks a compressed file. It obeys and drops a byte order mark, which Windows editors and shells add.
func textOf(r io.Reader) io.Reader {
	content, _ := gzipfile.Open(r)
	return transform.NewReader(content, unicode.BOMOverride(encoding.Nop.NewDecoder()))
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
