package table

import (
	"strconv"
	"strings"

	"simnet/internal/text/lazyregexp"
)

// A font is that of a cell, or of a run of its text.
type font struct {
	Strike *struct {
		Value flag `xml:"val,attr"`
	} `xml:"strike"`
}

func (f font) isStruck() bool {
	return f.Strike != nil && (f.Strike.Value == "" || f.Strike.Value.isSet())
}

// A richText is a string, whole or in runs of different fonts.
type richText struct {
	Text string `xml:"t"`
	Runs []struct {
		Text string `xml:"t"`
		Font *font  `xml:"rPr"` // nil for the cell's own
	} `xml:"r"`
}

// A strike says how much of a cell is struck through.
type strike uint8

const (
	notStruck strike = iota
	partlyStruck
	whollyStruck
)

func (s style) strike() strike {
	if s.struck {
		return whollyStruck
	}
	return notStruck
}

// shown returns the text in a cell of that style. A part that is struck through has been corrected
// by the rest, and is left out.
func (r richText) shown(look style) (string, strike) {
	if len(r.Runs) == 0 {
		return unescape(r.Text), look.strike()
	}
	var whole, kept strings.Builder
	whole.WriteString(r.Text)
	if !look.struck {
		kept.WriteString(r.Text)
	}
	for _, run := range r.Runs {
		whole.WriteString(run.Text)
		if run.Font == nil && !look.struck || run.Font != nil && !run.Font.isStruck() {
			kept.WriteString(run.Text)
		}
	}
	switch strings.TrimSpace(kept.String()) {
	case strings.TrimSpace(whole.String()):
		return unescape(whole.String()), notStruck
	case "":
		return unescape(whole.String()), whollyStruck
	}
	return unescape(kept.String()), partlyStruck
}

var escapedLetter = lazyregexp.New(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedLetter.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern leaves no fault
		return string(rune(code))
	})
}
