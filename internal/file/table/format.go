package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
)

// A Format is a workbook's number format (ECMA-376 part 1, 18.8.31), as far as it changes what a
// number means.
type Format struct {
	Code string
	// Unit is the text that is shown with the number, as in 0" mi", in plain letters.
	Unit string

	kind      Kind // Number, Date or Time
	elapsed   bool // a Time whose hours go past 24
	percent   bool
	thousands int // how often the number is divided by 1,000 to be shown

	// applies is the section's condition, as in [>=1000], or nil. Other numbers go to the section otherwise.
	applies   func(float64) bool
	otherwise *Format
}

// builtInCode returns a code that means the same as one that a workbook only refers to (18.8.30).
func builtInCode(id int) string {
	switch {
	case id == 9 || id == 10:
		return "0%"
	case id == 46:
		return "[h]:mm:ss"
	case id == 18, id == 20, id == 32:
		return "h:mm"
	case id == 19, id == 21, id == 33, id == 45, id == 47:
		return "h:mm:ss"
	case id == 22:
		return "yyyy-mm-dd h:mm"
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return "yyyy-mm-dd"
	}
	return "General"
}

var (
	formatToken = lazyregexp.New(`(?is)"[^"]*"?|\\.|[_*].|\[[^\]]*\]|general|e[+-]|.`)
	elapsedPart = lazyregexp.New(`^\[(?:h+|m+|s+)\]$`)
	scaling     = lazyregexp.New(`[0#?](,+)[^0#?,]*$`)
	comparison  = lazyregexp.New(`^\[(<=|>=|<>|<|>|=) *([-+.\de]+)\]$`)
)

// scaleWords are what a format shows for a number that it has divided by 1,000 once, twice or three times.
var scaleWords = map[int][]string{
	1: strings.Fields("k thousand thousands thsd ths th tsd mil"),
	2: strings.Fields("m mm mn mln mil mill mio million millions"),
	3: strings.Fields("b bn bln mrd billion billions"),
}

// parseFormat reads the sections of a code that can apply to a positive number.
func parseFormat(code string) *Format {
	return parseSections(code, formatToken.FindAllString(strings.ToLower(code), 255))
}

func parseSections(code string, tokens []string) *Format {
	end := slices.Index(tokens, ";")
	if end < 0 {
		end = len(tokens)
	}
	f, rest := parseSection(code, tokens[:end]), tokens[min(end+1, len(tokens)):]
	if f.applies == nil {
		return f
	}
	f.otherwise = parseSections(code, rest)
	// Of three sections, a second one with no condition is that of negative numbers.
	if third := slices.Index(rest, ";") + 1; third > 0 && f.otherwise.applies == nil {
		isNumeric := func(token string) bool { return token == "0" || token == "#" || token == "general" }
		if slices.ContainsFunc(rest[third:], isNumeric) {
			f.otherwise = parseSections(code, rest[third:])
		}
	}
	return f
}

func parseComparison(token string) func(float64) bool {
	match := comparison.FindStringSubmatch(token)
	signs := match[1]
	bound, _ := strconv.ParseFloat(match[2], 64) // a faulty one is 0
	return func(x float64) bool {
		return x < bound && strings.Contains(signs, "<") || x > bound && strings.Contains(signs, ">") ||
			x == bound && strings.Contains(signs, "=")
	}
}

func parseSection(code string, tokens []string) *Format {
	f := &Format{Code: code, kind: Number}
	var literal, symbols strings.Builder
	for _, token := range tokens {
		switch {
		case token[0] == '"' || token[0] == '\\':
			literal.WriteString(token[1:])
		case elapsedPart.MatchString(token):
			f.elapsed = true
		case comparison.MatchString(token):
			f.applies = parseComparison(token)
		case len(token) == 1:
			symbols.WriteString(token)
			if strings.ContainsAny(token, "kmb ") {
				literal.WriteString(token)
			}
		}
	}
	switch shown := symbols.String(); {
	case f.elapsed:
		f.kind = Time
	case strings.ContainsAny(shown, "yd"):
		f.kind = Date
	case strings.ContainsAny(shown, "hs"):
		f.kind = Time
	case strings.Contains(shown, "m") && !strings.ContainsAny(shown, "0#"):
		f.kind = Date
	default:
		f.Unit, f.percent = names.Plain(literal.String()), strings.Contains(shown, "%")
		if match := scaling.FindStringSubmatch(shown); match != nil {
			f.thousands = len(match[1])
		}
		// 1.2K is 1,200 of the column's unit.
		words := names.Words(literal.String())
		if len(words) > 0 && slices.Contains(scaleWords[f.thousands], words[0]) {
			f.Unit, f.thousands = strings.Join(words[1:], ""), 0
		}
	}
	return f
}

// cell returns the cell that shows a stored number. Dates count days from the epoch.
func (f *Format) cell(stored string, epoch time.Time) Cell {
	// A clock that shows more days than this is showing the time of a date.
	const longestClockDays, lastDay = 10_000, 2_958_465
	x, err := strconv.ParseFloat(stored, 64)
	for f.applies != nil && !f.applies(x) {
		f = f.otherwise
	}
	switch {
	case err != nil:
		return textCell(stored)
	case f.kind == Number && f.percent:
		return Cell{Text: strconv.FormatFloat(100*x, 'g', 15, 64) + "%", Format: f, Kind: Number}
	case f.kind == Number && f.thousands > 0:
		return Cell{Text: strconv.FormatFloat(x/math.Pow10(3*f.thousands), 'g', 15, 64), Format: f, Kind: Number}
	case f.kind == Number:
		return Cell{Text: asTyped(stored, x), Format: f, Kind: Number}
	case !(x >= 0 && x <= lastDay):
		return Cell{Text: "#####", Format: f, Kind: Failed}
	}
	ms := int64(math.Round(x * 24 * 3600e3))
	if f.kind == Time && (f.elapsed || x < longestClockDays) {
		text := fmt.Sprintf("%d:%02d:%02d.%03d", ms/3600e3, ms/60e3%60, ms/1e3%60, ms%1e3)
		return Cell{Text: strings.TrimSuffix(text, ".000"), Format: f, Kind: Time}
	}
	return dateCell(time.UnixMilli(epoch.UnixMilli()+ms).UTC(), f)
}

// asTyped undoes the 17 digits with which a spreadsheet stores 1.1, or the sum of 1.1 and 0.1. It shows 15.
// A number that needs all of those keeps its full precision.
func asTyped(stored string, x float64) string {
	const mostTypedDigits = 14
	if !strings.ContainsAny(stored, ".eE") || math.Abs(x) >= 1e15 || math.Abs(x) < 1e-9 {
		return stored
	}
	if shown := roundTo(15, x); shown == roundTo(mostTypedDigits, x) {
		x = shown
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func roundTo(digits int, x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // it is a number
	return rounded
}

func dateCell(when time.Time, f *Format) Cell {
	return Cell{Text: strings.TrimSuffix(when.Format("2006-01-02 15:04:05.999"), " 00:00:00"), Format: f, Kind: Date}
}
