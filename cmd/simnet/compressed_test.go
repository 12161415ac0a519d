package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"simnet/internal/file/input"
	"simnet/internal/fixtures/testcases"
	"simnet/plan"
)

func unzipped(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(path, err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(path, err)
	}
	return text
}

func TestANameThatEndsInGzHoldsThePlainFileCompressed(t *testing.T) {
	network := filepath.Join(testcases.Root(), "testdata", "cases", "small-a")
	t.Chdir(t.TempDir())
	for _, c := range []struct{ call, name, within string }{
		{"plan -o", "plan.json", ""},
		{"check --save-plan", "saved.json", ""},
		{"routes -o", "routes.csv", ""},
		{"export -o", "model.mps", ""},
		{"run --years 10 --events", "log.csv", ""},
		{"frontier --years 10 --points 2 --save-plans", "plans", "/dual.json"},
	} {
		for _, name := range []string{c.name, c.name + ".gz"} {
			var stderr strings.Builder
			a := &app{args: append(strings.Fields(c.call), name, network), stdout: io.Discard, stderr: &stderr}
			if a.run(t.Context()) != 0 {
				t.Fatal(c.call, &stderr)
			}
		}
		compressed := c.name + c.within + ".gz"
		if c.within != "" {
			compressed = c.name + ".gz" + c.within + ".gz"
		}
		plain, err := os.ReadFile(c.name + c.within)
		if err != nil || !bytes.Equal(unzipped(t, compressed), plain) {
			t.Errorf("%s: %s differs from the plain file: %v", c.call, compressed, err)
		}
	}
}

func TestARescuedPlanIsCompressedIfThatWasAsked(t *testing.T) {
	a := &app{stderr: io.Discard}
	p, err := a.loadPlan(t.Context(), filepath.Join(testcases.Root(), "testdata", "plans", "v1-shared.json"))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	const rescued = "interrupted-shared-1.json.gz"
	if err := a.savePlanOrRescue("gone/plan.json.gz", p); err == nil || !strings.Contains(err.Error(), rescued) {
		t.Fatal(err)
	}
	if !plan.IsPlanFile(unzipped(t, rescued)) {
		t.Error("the rescued file is no plan")
	}
}

func TestAPlanIsKnownWithoutReadingAllOfItsTables(t *testing.T) {
	text := slices.Concat([]byte(`{"second": [[`), bytes.Repeat([]byte("[[1,2,3]],"), input.MaxBytes/9))
	r := bytes.NewReader(text)
	if isPlan, err := startsPlan(r); !isPlan || err != nil || r.Len() == 0 {
		t.Errorf("got %v and %v, with %d bytes unread", isPlan, err, r.Len())
	}
}
