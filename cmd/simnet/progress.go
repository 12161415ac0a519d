package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/rivo/uniseg"

	"simnet/internal/text/safetext"
)

const (
	redrawEvery = 100 * time.Millisecond
	// Progress shows once standard error has been silent for this long, on a terminal and off one.
	terminalSilence, logSilence = 500 * time.Millisecond, 10 * time.Second
	// A step that has run for longStep gets fewer lines in a log.
	longStep, longStepSilence = 10 * time.Minute, time.Minute
	barCells                  = 10
)

// progress shows the step in hand, and for how long it has run: on a terminal as a line that is redrawn, and
// elsewhere as a line now and then. A clock drives it, so a step that reports nothing still shows. A step lasts
// until the next is named. The zero value shows nothing.
type progress struct {
	lock sync.Mutex
	out  io.Writer
	// columns gives the terminal's width. It is nil off a terminal.
	columns func() int

	step, detail string
	// done is the share of the step's work that is done, or 0 if that is unknown.
	done         float64
	began, spoke time.Time
	// drawn is the width of the line on the terminal.
	drawn int
	// held says that the terminal's line is in other use.
	held bool
}

// start shows progress on out until stop is called.
func (p *progress) start(out io.Writer, columns func() int) {
	p.out, p.columns, p.spoke = out, columns, time.Now()
	go func() {
		for range time.Tick(redrawEvery) {
			if !p.tick() {
				return
			}
		}
	}()
}

func (p *progress) stop() {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.erase()
	p.out = nil
}

// begin names a step whose share is unknown.
func (p *progress) begin(step string) { p.report(step, "", 0) }

// end names what follows a step, until something more is known.
func (p *progress) end() { p.begin("working out the result") }

// track begins a step, and returns the callback for the share of it that is done.
func (p *progress) track(step string) func(done float64) {
	p.begin(step)
	return func(done float64) { p.report(step, "", done) }
}

func (p *progress) report(step, detail string, done float64) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if step != p.step {
		p.began = time.Now()
	}
	p.step, p.detail, p.done = step, detail, done
}

// aside clears the line while write prints something else. That returns whether it has ended its last line.
func (p *progress) aside(write func() (endsLine bool)) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.erase()
	p.held = !write()
	p.spoke = time.Now()
}

// tick shows the step if that is due, and reports whether to go on.
func (p *progress) tick() bool {
	p.lock.Lock()
	defer p.lock.Unlock()
	silence, elapsed := time.Since(p.spoke), time.Since(p.began)
	switch {
	case p.out == nil:
		return false
	case p.step == "" || p.held:
	case p.columns != nil:
		if silence >= terminalSilence {
			p.draw(elapsed)
		}
	case silence >= longStepSilence, silence >= logSilence && elapsed < longStep:
		fmt.Fprintf(p.out, "simnet: %s (%s)\n", p.label(), p.figures(elapsed))
		p.spoke = time.Now()
	}
	return true
}

func (p *progress) label() string {
	if p.detail == "" {
		return safetext.Line(p.step)
	}
	return safetext.Line(p.step + ": " + p.detail)
}

func (p *progress) figures(elapsed time.Duration) string {
	text := elapsed.Round(time.Second).String()
	if !(p.done > 0) {
		return text
	}
	const enoughToGuess = 0.02
	text = fmt.Sprintf("%d%%, %s", min(int(100*p.done), 99), text)
	if p.done >= enoughToGuess && p.done < 1 {
		left := time.Duration(float64(elapsed) * (1 - p.done) / p.done)
		text += fmt.Sprintf(", about %s left", max(left.Round(time.Second), time.Second))
	}
	return text
}

// draw keeps within the terminal's width, since a line that wraps cannot be drawn over.
func (p *progress) draw(elapsed time.Duration) {
	const usualColumns = 80
	room := cmp.Or(p.columns(), usualColumns) - 1
	figures := " (" + p.figures(elapsed) + ")"
	if p.done > 0 {
		filled := int(min(p.done, 1) * barCells)
		bar := " |" + strings.Repeat("█", filled) + strings.Repeat(" ", barCells-filled) + "|"
		if uniseg.StringWidth(p.label()+bar+figures) <= room {
			figures = bar + figures
		}
	}
	line := shortened(shortened(p.label(), room-uniseg.StringWidth(figures))+figures, room)
	width := uniseg.StringWidth(line)
	fmt.Fprint(p.out, "\r", line, strings.Repeat(" ", max(min(p.drawn, room)-width, 0)))
	p.drawn = width
}

func shortened(text string, columns int) string {
	runes := []rune(text)
	for len(runes) > 0 && uniseg.StringWidth(string(runes)) > columns {
		runes = runes[:len(runes)-1]
	}
	return string(runes)
}

func (p *progress) erase() {
	if p.drawn > 0 {
		fmt.Fprint(p.out, "\r", strings.Repeat(" ", p.drawn), "\r")
		p.drawn = 0
	}
}
