// Package units reads quantities as planners type them: numbers, lengths, bit rates, coordinates,
// durations and dates. Tables, graphs, flags and outage logs all go through it.
package units

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"simnet/internal/text/lazyregexp"
)

// A Mark is a decimal mark.
type Mark byte

// The decimal marks.
const (
	UnknownMark Mark = 0
	Point       Mark = '.'
	Comma       Mark = ','
)

// ErrAmbiguous is returned for a number such as 1,234 where the decimal mark is unknown.
var ErrAmbiguous = errors.New("the decimal mark is ambiguous")

var (
	numberShape = lazyregexp.New(`^([+-]?)([.,]?\d(?:[\d.,' ]*\d)?[.,]?)([eE][+-]?\d+)? ?([\pL°][\pL/°]*\.?|%)?$`)
	eitherWay   = lazyregexp.New(`^[1-9]\d{0,2}[.,]\d{3}$`)
	grouped     = lazyregexp.New(`^[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?:[' ]\d{3})+)$`)
	typography  = strings.NewReplacer("−", "-", "–", "-", "’", "'")
)

// A numeral is a number as it was typed, taken apart.
type numeral struct{ sign, digits, exponent, unit string }

func scan(cell string) (numeral, bool) {
	// Most cells are plain, and a log has millions of them.
	if rest := strings.Trim(cell, "0123456789"); rest != cell && (rest == "" || rest == ".") {
		return numeral{digits: cell}, true
	}
	if first, _ := utf8.DecodeRuneInString(cell); cell == "" || unicode.IsLetter(first) {
		return numeral{}, false
	}
	match := numberShape.FindStringSubmatch(typography.Replace(norm.NFKC.String(strings.TrimSpace(cell))))
	if match == nil {
		return numeral{}, false
	}
	return numeral{match[1], match[2], match[3], strings.ToLower(strings.TrimSuffix(match[4], "."))}, true
}

// mark returns the decimal mark that the numeral proves, and whether its value depends on one
// that it does not prove.
func (n numeral) mark() (proven Mark, ambiguous bool) {
	last := strings.LastIndexAny(n.digits, ".,")
	switch {
	case last < 0:
		return UnknownMark, false
	case n.exponent == "" && eitherWay.MatchString(n.digits):
		return UnknownMark, true
	case strings.Count(n.digits, n.digits[last:last+1]) == 1:
		return Mark(n.digits[last]), false
	case n.digits[last] == '.':
		return Comma, false
	}
	return Point, false
}

// IsNumber reports whether the cell looks like a number, with or without a unit.
func IsNumber(cell string) bool {
	_, ok := scan(cell)
	return ok
}

// Number reads a finite number and the unit after it, in lower case. The mark counts only where
// the number can be read both ways.
func Number(cell string, mark Mark) (value float64, unit string, err error) {
	n, ok := scan(cell)
	if proven, ambiguous := n.mark(); !ambiguous {
		mark = proven
	} else if mark == UnknownMark {
		return 0, "", ErrAmbiguous
	}
	whole, fraction, _ := strings.Cut(n.digits, string(rune(mark)))
	if strings.ContainsAny(whole, ".,' ") && grouped.MatchString(whole) {
		whole = strings.Map(keepDigit, whole)
	}
	value, err = strconv.ParseFloat(n.sign+whole+"."+fraction+n.exponent, 64)
	if !ok || err != nil {
		return 0, "", fmt.Errorf("%.40q is not a number", cell)
	}
	return value, n.unit, nil
}

func keepDigit(r rune) rune {
	if r < '0' || r > '9' {
		return -1
	}
	return r
}

// Evidence gathers what the numbers of one column show of its decimal mark.
type Evidence struct {
	// Points and Commas say that a number proves that mark, as 1.5 and 1,234,567 prove a point.
	Points, Commas bool
	// OpenPoints and OpenCommas say that a number such as 1.234 or 1,234 can be read both ways.
	OpenPoints, OpenCommas bool
	// Others says that there is a number, other than 0, that cannot.
	Others bool
}

// Add takes in one cell, which need not be a number.
func (e *Evidence) Add(cell string) {
	n, ok := scan(cell)
	proven, ambiguous := n.mark()
	e.Points = e.Points || proven == Point
	e.Commas = e.Commas || proven == Comma
	e.OpenPoints = e.OpenPoints || ambiguous && strings.Contains(n.digits, ".")
	e.OpenCommas = e.OpenCommas || ambiguous && strings.Contains(n.digits, ",")
	e.Others = e.Others || ok && !ambiguous && n.digits != "0"
}
