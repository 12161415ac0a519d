package project

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/text/safetext"
)

func anyValue(string) error { return nil }

var testFlags = Flags{
	Network:         {Path: true},
	"services":      {Path: true},
	"html":          {Path: true, Written: true},
	"column":        {List: true, Check: anyValue},
	"where":         {List: true, Check: anyValue},
	"sheet":         {List: true, Check: anyValue},
	"skip-bad-rows": {Bool: true, Check: anyValue},
	"decimal":       {Words: []string{"point", "comma"}, Check: anyValue},
	"snap": {Check: func(value string) error {
		if !strings.HasSuffix(value, "m") {
			return errors.New("no distance")
		}
		return nil
	}},
}

func readBack(t rapid.TB, folder, text string) map[string][]string {
	path := filepath.Join(folder, "simnet.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Read(path, testFlags, false)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	values := map[string][]string{}
	for _, key := range f.Keys {
		values[key.Name] = key.Values
	}
	return values
}

func TestOffersAreToldFromProse(t *testing.T) {
	for message, want := range map[string][]Offer{
		`add --column 'backup=Prot path', or --column ignore=Notes.`: {
			{"column", "backup=Prot path"}, {"column", "ignore=Notes"}},
		`add --where 'Owner=O'\''Neil --snap 5m'`:       {{"where", "Owner=O'Neil --snap 5m"}},
		`--snap joins lines; add --snap 1.5km (or not)`: {{"snap", "1.5km"}},
		`add --decimal comma or --skip-bad-rows`:        {{"decimal", "comma"}, {"skip-bad-rows", "true"}},
		`choose one, as in --sheet spans`:               {{"sheet", "spans"}},
		`give it with --services instead, or --html x1`: nil,
		`unknown site "a --skip-bad-rows"`:              nil,
	} {
		if got := testFlags.Offers(message); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", message, got, want)
		}
	}
}

func TestAnyOffersMayBeUncommented(t *testing.T) {
	folder := t.TempDir()
	comment := regexp.MustCompile(`(?m)^ *#`)
	testcases.Property(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a"'\\\n\r\t\x00\x1b\x{202e}\x{a0}#\]=é ]{1,6}`)
		lists := rapid.SampledFrom([]string{"column", "where"})
		kept := map[string][]string{"column": rapid.SliceOfN(text, 1, 2).Draw(t, "kept")}
		all := map[string][]string{"column": slices.Clone(kept["column"])}
		draft := Draft{Folder: folder, Flags: testFlags, Keys: []Key{{Name: "column", Values: kept["column"]}}}
		for range rapid.IntRange(0, 4).Draw(t, "doubts") {
			doubt := "a fault\nsnap = 1\x1b\n"
			for range rapid.IntRange(0, 3).Draw(t, "offers") {
				name, value := lists.Draw(t, "list"), "x="+text.Draw(t, "value")
				doubt += " or --" + name + " " + safetext.ShellWord(value)
				if !slices.Contains(all[name], value) {
					all[name] = append(all[name], value)
				}
			}
			if rapid.Bool().Draw(t, "snap") {
				doubt += "; add --snap " + []string{"1m", "2m"}[len(all["snap"])]
				all["snap"] = []string{"1m"}
			}
			draft.Doubts = append(draft.Doubts, doubt)
		}
		written := draft.Text()
		if safetext.Lines(written) != written {
			t.Fatalf("control characters in %q", written)
		}
		if diff := cmp.Diff(kept, readBack(t, folder, written)); diff != "" {
			t.Fatal(diff)
		}
		if diff := cmp.Diff(all, readBack(t, folder, comment.ReplaceAllString(written, ""))); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestEncodingsReadAlike(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		text, err := e.NewEncoder().String("# Zürich\r\ncolumn = [\r\n  \"km=Länge\",\r\n]\r\n")
		if err != nil {
			t.Fatal(err)
		}
		if got := readBack(t, t.TempDir(), text)["column"]; !slices.Equal(got, []string{"km=Länge"}) {
			t.Errorf("%v: got %q", e, got)
		}
	}
}

func TestPathsHoldThroughALinkedFolder(t *testing.T) {
	root := t.TempDir()
	network, link := filepath.Join(root, "links.csv"), filepath.Join(root, "link")
	target := filepath.Join(root, "deep", "er")
	if err := errors.Join(os.MkdirAll(target, 0o700), os.WriteFile(network, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(target, link); err != nil {
		t.Skip(err)
	}
	text := Draft{Folder: link, Flags: testFlags, Keys: []Key{{Name: Network, Values: []string{network}}}}.Text()
	for _, folder := range []string{link, target} {
		if _, err := os.Stat(readBack(t, folder, text)[Network][0]); err != nil {
			t.Error(err)
		}
	}
}
