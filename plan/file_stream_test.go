package plan

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"

	"simnet/internal/file/gzipfile"
	"simnet/internal/memlimit"
)

// sorted is a plan's text as a tool leaves it that sorts the keys and gives each number a line.
func sorted(t *testing.T, text, indent string) string {
	t.Helper()
	var members map[string]json.RawMessage
	if err := json.Unmarshal([]byte(text), &members); err != nil {
		t.Fatal(err)
	}
	out, err := json.MarshalIndent(members, "", indent)
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func zipped(text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	w.Close()
	return out.String()
}

func TestEveryFormOfAFileGivesThePlan(t *testing.T) {
	eachRandomPlan(t, 1, func(t *testing.T, rng *rand.Rand, p *Plan) {
		p.Network.Name = `"second": [[[\"] \`
		text := written(t, p)
		utf16, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
		half := len(text) / 2
		for name, form := range map[string]string{
			"sorted":        sorted(t, text, strings.Repeat(" ", rng.IntN(40))),
			"escaped key":   strings.Replace(text, "\n  \"first\"", "\n  \"\\u0066irst\"", 1),
			"null list":     strings.Replace(text, "\n      [],", "\n      null,", 1),
			"minus zero":    strings.Replace(text, "\n      [[0,", "\n      [[-0,", 3),
			"long list":     strings.Replace(text, "\n      [[", "\n["+strings.Repeat("\n", 3*windowBytes)+"[", 1),
			"zipped UTF-16": zipped(utf16),
			"two archives":  zipped(text[:half]) + zipped(text[half:]),
		} {
			got, err := Read(iotest.DataErrReader(iotest.HalfReader(strings.NewReader(form))), name)
			if err != nil {
				t.Fatal(err)
			}
			if written(t, got) != text || !IsPlanFile([]byte(form)) {
				t.Fatal(name, cmp.Diff(p, got, cmpopts.EquateEmpty()))
			}
		}
	})
}

func TestEqualListsOfMovesAreOneSlice(t *testing.T) {
	var repeats atomic.Int64
	t.Cleanup(func() {
		if repeats.Load() == 0 {
			t.Error("no plan repeats a list")
		}
	})
	eachRandomPlan(t, 1, func(t *testing.T, _ *rand.Rand, p *Plan) {
		text := written(t, p)
		for _, form := range []string{text, sorted(t, text, " ")} {
			p, err := Read(strings.NewReader(form), "p.json")
			if err != nil {
				t.Fatal(err)
			}
			seen := map[string]*Move{}
			for _, moves := range slices.Concat(p.First, slices.Concat(p.Second...)) {
				switch key := fmt.Sprint(moves); {
				case len(moves) == 0:
				case cap(moves) > len(moves):
					t.Fatalf("appending to %s would change its copies", key)
				case seen[key] == nil:
					seen[key] = &moves[0]
				case seen[key] != &moves[0]:
					t.Fatalf("%s is held twice", key)
				default:
					repeats.Add(1)
				}
			}
		}
	})
}

func TestFaultsKeepTheirLinesInAReformattedFile(t *testing.T) {
	text := sorted(t, string(sample(t, Reroute)), strings.Repeat(" ", 30))
	numbers := regexp.MustCompile(`(?m)^ +\d+,?$`).FindAllStringIndex(text, -1)
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		at := numbers[rng.IntN(len(numbers))]
		for _, damage := range []string{"1.5,", "07,", "x,"} {
			_, err := Read(strings.NewReader(zipped(text[:at[0]]+damage+text[at[1]:])), "p.json")
			where := fmt.Sprintf("p.json:%d: ", 1+strings.Count(text[:at[0]], "\n"))
			if err == nil || !strings.HasPrefix(err.Error(), where) {
				t.Fatalf("%s: got %v, want %s", damage, err, where)
			}
		}
	}
	before, after, _ := strings.Cut(text, `"working_capacity": `)
	_, err := Read(strings.NewReader(before+`"working_capacity": 1`+after), "p.json")
	if where := fmt.Sprintf("p.json:%d: ", 1+strings.Count(before, "\n")); !strings.HasPrefix(fmt.Sprint(err), where) {
		t.Errorf("got %v, want %s", err, where)
	}
}

func TestANewerVersionIsBlamedBeforeItsTables(t *testing.T) {
	const lists = 100 * mostOddLists
	tables := `{"second": [[` + strings.Repeat("[[1,2,3,4,5,6,7,8,\n9,10,11,12,13,14,15,16]],", lists) + "[]]],\n"
	const room = 40e6 // too little for the text as well as the outline
	for version, want := range map[int]string{
		4: fmt.Sprintf("p.json:%d: the file is of version 4", lists+2),
		1: "p.json:1: /second/0/0/0 must be a move",
	} {
		text := tables + fmt.Sprintf(`"format": "simnet-plan", "version": %d}`, version)
		if _, err := readWithin(room, strings.NewReader(text), "p.json"); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestADamagedArchiveIsRefused(t *testing.T) {
	whole := zipped(written(t, square(Shared).Plan))
	for size := 2; size < len(whole); size++ {
		if _, err := Read(strings.NewReader(whole[:size]), "p.json"); !errors.Is(err, gzipfile.ErrCutShort) {
			t.Fatalf("%d bytes: %v", size, err)
		}
	}
	const header = 10
	for at := header; at < len(whole); at++ {
		data := []byte(whole)
		data[at] ^= 0xff
		if _, err := Read(bytes.NewReader(data), "p.json"); err == nil || !placed.MatchString(err.Error()) {
			t.Fatalf("byte %d: %v", at, err)
		}
	}
}

// endless repeats a text, in which # counts up.
type endless struct {
	pattern, rest string
	count         int
}

func (e *endless) Read(p []byte) (int, error) {
	if e.rest == "" {
		e.count++
		e.rest = strings.ReplaceAll(e.pattern, "#", fmt.Sprint(e.count))
	}
	n := copy(p, e.rest)
	e.rest = e.rest[n:]
	return n, nil
}

func TestAFileWithoutEndIsRefused(t *testing.T) {
	const head = `{"format": "simnet-plan", "version": 1, `
	for start, pattern := range map[string]string{
		"":                      " ",
		"{":                     "\n",
		head + `"scheme": "`:    "a",
		head + `"routes": [`:    "{},",
		head + `"paths": [[`:    "1,",
		head + `"paths": [`:     "[1,2,3],",
		head + `"first": [[`:    " ",
		head + `"second": [[`:   "[[#,1,1]],",
		head + `"second": [[[]`: ",[]",
	} {
		_, err := readWithin(4e6, io.MultiReader(strings.NewReader(start), &endless{pattern: pattern}), "p.json")
		if !errors.Is(err, memlimit.ErrExceeded) || !placed.MatchString(err.Error()) {
			t.Errorf("%s%s...: %v", start, pattern, err)
		}
	}
}
