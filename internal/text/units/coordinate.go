package units

import (
	"errors"
	"strconv"
	"strings"

	"simnet/internal/text/lazyregexp"
)

// An Axis is what a coordinate's letter says that it is.
type Axis int

// The axes. A coordinate without a letter has none.
const (
	NoAxis Axis = iota
	Longitude
	Latitude
)

var (
	errCoordinate   = errors.New(`is not a number; write one such as -3.7, 3.7W or 3°42'W`)
	accountingMinus = lazyregexp.New(`^\(([\d.,]+)\)$|^([\d.,]+)-$`)
	hemisphere      = lazyregexp.New(`^([NSEW]) ?(\d.*)$|^(.*?) ?([NSEW])$`)
	sexagesimal     = lazyregexp.New(`^([+-]?)(\d{1,3})(?: ?[°D:] ?| )(\d\d?(?:\.\d+)?)` +
		`(?:(?: ?['M:] ?| )(\d\d?(?:\.\d+)?) ?"?| ?')?$`)
	primes = strings.NewReplacer("º", "°", "˚", "°", "′′", `"`, "''", `"`, "’’", `"`,
		"′", "'", "’", "'", "″", `"`, "”", `"`, "−", "-", "\u00a0", " ")
)

// Coordinate reads a signed number, in which a mark is always decimal, or an angle such as 3.7°W
// or 52°31'12"N.
func Coordinate(text string) (x float64, axis Axis, err error) {
	text = strings.ToUpper(primes.Replace(strings.TrimSpace(text)))
	side := ""
	if match := hemisphere.FindStringSubmatch(text); match != nil {
		side, text = match[1]+match[4], match[2]+match[3]
	}
	if x, err = angle(text); err != nil {
		return 0, NoAxis, err
	}
	switch side {
	case "":
		return x, NoAxis, nil
	case "S", "W":
		if x < 0 {
			return 0, NoAxis, errCoordinate
		}
		x = -x
	}
	if side == "N" || side == "S" {
		return x, Latitude, nil
	}
	return x, Longitude, nil
}

func angle(text string) (float64, error) {
	if match := sexagesimal.FindStringSubmatch(strings.ReplaceAll(text, ",", ".")); match != nil {
		var parts [3]float64
		for i := range parts {
			parts[i], _ = strconv.ParseFloat(match[2+i], 64) // only the seconds can fail, by being absent
		}
		if parts[1] >= 60 || parts[2] >= 60 {
			return 0, errCoordinate
		}
		x := parts[0] + parts[1]/60 + parts[2]/3600
		if match[1] == "-" {
			x = -x
		}
		return x, nil
	}
	mark := Point
	if strings.Contains(text, ",") {
		mark = Comma
	}
	x, unit, err := Number(accountingMinus.ReplaceAllString(text, "-$1$2"), mark)
	if err != nil || unit != "" && unit != "°" && unit != "deg" {
		return 0, errCoordinate
	}
	return x, nil
}
