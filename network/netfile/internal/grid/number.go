package grid

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A Mark is a decimal mark.
type Mark byte

// The marks. Unknown is the zero value.
const (
	Unknown Mark = 0
	Point   Mark = '.'
	Comma   Mark = ','
)

// ErrAmbiguous is returned for a number such as 1,234 where the decimal mark is Unknown.
var ErrAmbiguous = errors.New("the decimal mark is ambiguous")

var (
	numberShape = regexp.MustCompile(`^([+-]?)([.,]?\d(?:[\d.,' ]*\d)?[.,]?)([eE][+-]?\d+)? ?([\pL°][\pL/°]*\.?)?$`)
	eitherWay   = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	grouped     = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?:[' ]\d{3})+)$`)
	typography  = strings.NewReplacer("−", "-", "–", "-", "’", "'")
)

// A numeral is a number as it was typed, taken apart.
type numeral struct{ sign, digits, exponent, unit string }

func scan(cell string) (numeral, bool) {
	if cell != "" && strings.Trim(cell, "0123456789") == "" {
		return numeral{digits: cell}, true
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
		return Unknown, false
	case n.exponent == "" && eitherWay.MatchString(n.digits):
		return Unknown, true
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
	} else if mark == Unknown {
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

// DecimalMark tells the decimal mark from some of the sheet's cells, or returns Unknown.
func (s Sheet) DecimalMark(cells []string) Mark {
	var points, commas, openPoints, openCommas, wholes bool
	for _, cell := range cells {
		n, ok := scan(cell)
		proven, ambiguous := n.mark()
		points = points || proven == Point
		commas = commas || proven == Comma
		openPoints = openPoints || ambiguous && strings.Contains(n.digits, ".")
		openCommas = openCommas || ambiguous && strings.Contains(n.digits, ",")
		wholes = wholes || ok && !ambiguous && n.digits != "0"
	}
	switch {
	// A workbook stores true numbers with a point, whatever was typed as text beside them.
	case commas && (points || openPoints && s.Name != ""):
		return Unknown
	case points:
		return Point
	case commas:
		return Comma
	case openCommas || s.Separator == ';':
		return Unknown
	// Where a point groups thousands, commas do not part cells; nor does it group every number.
	case s.Name != "" || s.Separator == ',' || !wholes:
		return Point
	}
	return Unknown
}
