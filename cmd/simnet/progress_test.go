package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/rivo/uniseg"

	"simnet/internal/fixtures/testcases"
)

// watched runs work on a clock that moves only when it sleeps, and returns what it shows on standard error.
func watched(t *testing.T, columns func() int, work func(a *app)) string {
	var screen strings.Builder
	synctest.Test(t, func(*testing.T) {
		a := &app{stdout: &screen, stderr: &screen}
		a.progress.start(&screen, columns)
		work(a)
		a.progress.stop()
		time.Sleep(time.Minute)
	})
	return screen.String()
}

const justOver = redrawEvery / 2

func TestALogGetsALineAfterTenSilentSeconds(t *testing.T) {
	got := watched(t, nil, func(a *app) {
		a.progress.begin("short")
		time.Sleep(9 * time.Second)
		a.notef("a note")
		a.progress.begin("checking\x1b")
		time.Sleep(20*time.Second + justOver)
		a.progress.track("simulating")(0.25)
		time.Sleep(10 * time.Second)
	})
	got = strings.ReplaceAll(got, (&progress{step: "checking\x1b"}).label(), "checking")
	want := "simnet: a note\nsimnet: checking (10s)\nsimnet: checking (20s)\n" +
		"simnet: simulating (25%, 10s, about 30s left)\n"
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	got = watched(t, nil, func(a *app) {
		a.progress.begin("waiting")
		time.Sleep(time.Hour + justOver)
	})
	if lines := strings.Count(got, "\n"); lines != 59+50 {
		t.Errorf("an hour takes %d lines", lines)
	}
}

// onScreen returns the lines that are left on a terminal.
func onScreen(output string) string {
	var lines []string
	for line := range strings.SplitSeq(output, "\n") {
		var cells []rune
		for part := range strings.SplitSeq(line, "\r") {
			drawn := []rune(part)
			cells = append(drawn, cells[min(len(drawn), len(cells)):]...)
		}
		lines = append(lines, strings.TrimRight(string(cells), " "))
	}
	return strings.Join(lines, "\n")
}

func TestATerminalShowsProgressAndKeepsNoTraceOfIt(t *testing.T) {
	const columns = 50
	got := watched(t, func() int { return columns }, func(a *app) {
		a.progress.begin("short")
		time.Sleep(terminalSilence - justOver)
		a.progress.begin("reading " + strings.Repeat("長", 40))
		time.Sleep(2 * time.Second)
		a.progress.track("searching")(0.5)
		time.Sleep(2 * time.Second)
		a.notef("a note")
		time.Sleep(2 * time.Second)
		_, _ = io.WriteString(a.results(), "half a")
		time.Sleep(2 * time.Second)
		_, _ = io.WriteString(a.results(), " line\n")
		time.Sleep(2 * time.Second)
	})
	if left := onScreen(got); left != "simnet: a note\nhalf a line\n" {
		t.Errorf("the screen is left with %q", left)
	}
	if strings.Contains(got, "short") || !strings.Contains(got, "長 (2s)") ||
		!strings.Contains(got, "searching |█████     | (50%, 2s, about 2s left)") {
		t.Errorf("the terminal showed %q", got)
	}
	for line := range strings.FieldsFuncSeq(got, func(r rune) bool { return r == '\r' || r == '\n' }) {
		if uniseg.StringWidth(line) >= columns {
			t.Fatalf("%q would wrap", line)
		}
	}
}

func TestAStalledPlanShowsProgressAndEndsAtCtrlC(t *testing.T) {
	sample, err := os.ReadFile(filepath.Join(testcases.Root(), "testdata", "plans", "v1-reroute.json"))
	if err != nil {
		t.Fatal(err)
	}
	got := watched(t, nil, func(a *app) {
		r, w := io.Pipe()
		defer w.Close()
		go func() { _, _ = w.Write(append(sample[:len(sample)/2], strings.Repeat(" ", 1<<16)...)) }()
		ctx, interrupt := context.WithTimeout(context.Background(), 15*time.Second)
		defer interrupt()
		a.args, a.stdin = []string{"check", "-"}, r
		a.run(ctx)
	})
	want := "simnet: reading standard input: 1 MB (10s)\nsimnet: interrupted while reading standard input\n"
	if got != want {
		t.Errorf("got %q", got)
	}
}
