package units

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/text/lazyregexp"
	"simnet/network"
)

var (
	term = lazyregexp.New(`^((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*([a-zA-Z]+)(?:,\s+|\s*)(?:and\s+)?`)
	// bareMinutes is the French way to write 6h30m.
	bareMinutes = lazyregexp.New(`^\d+h[0-5]\d$`)
	// isoDuration is ISO 8601's, in which M is months before the T and minutes after it.
	isoDuration = lazyregexp.New(`^P((?:[\d.]+[YMWD])*)(?:T((?:[\d.]+[HMS])+))?$`)
)

const hoursPerMonth = network.HoursPerYear / 12

// Hours returns the hours in one of the named unit, such as "y", "days" or "min".
func Hours(unit string) (hours float64, known bool) {
	switch strings.ToLower(unit) {
	case "y", "yr", "yrs", "year", "years":
		return network.HoursPerYear, true
	case "w", "week", "weeks":
		return 7 * 24, true
	case "d", "day", "days":
		return 24, true
	case "h", "hr", "hrs", "hour", "hours":
		return 1, true
	case "m", "min", "mins", "minute", "minutes":
		return 1.0 / 60, true
	case "s", "sec", "secs", "second", "seconds":
		return 1.0 / 3600, true
	case "ms":
		return 1.0 / 3600e3, true
	}
	return 0, false
}

// ParseHours reads a duration such as "300y", "8 hours", "1h30m", "2 days 03:00:00" or "PT90M". It
// must not be negative, and needs a unit unless it is "0". A year has 8,760 hours and a month 730.
// "m" is a minute, but is refused where it may stand for a month.
func ParseHours(text string) (float64, error) {
	rest := strings.TrimSpace(text)
	if rest == "0" {
		return 0, nil
	}
	if strings.HasPrefix(rest, "-") {
		return 0, fmt.Errorf("%q is negative; write a duration such as 300y, 8h or 5m", text)
	}
	if x, err := strconv.ParseFloat(rest, 64); err == nil && x >= 0 && !math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q has no unit; write %sy for years or %[2]sh for hours", text, rest)
	}
	if match := isoDuration.FindStringSubmatch(rest); match != nil {
		rest = match[1] + strings.ReplaceAll(match[2], "M", "min")
	}
	if bareMinutes.MatchString(rest) {
		rest += "min"
	}
	var written []string
	total := 0.0
	for {
		match := term.FindStringSubmatch(rest)
		if match == nil {
			return 0, fmt.Errorf("%q is not a duration; write one such as 300y, 1.5d, 8h, 5m, 30s or 50ms", text)
		}
		unit := match[2]
		hours, known := Hours(unit)
		if slices.Contains([]string{"mo", "month", "months"}, strings.ToLower(unit)) {
			hours = hoursPerMonth
		} else if !known {
			return 0, fmt.Errorf("%q has the unknown unit %q; use y, mo, w, d, h, m, s or ms", text, unit)
		}
		count, err := strconv.ParseFloat(match[1], 64)
		total += count * hours
		if err != nil || math.IsInf(total, 0) {
			return 0, fmt.Errorf("%q is too long; write a duration such as 300y", text)
		}
		written = append(written, unit)
		rest = rest[len(match[0]):]
		if clock, ok := ClockHours(rest); ok && hours == 24 {
			total, rest = total+clock, ""
		}
		if rest == "" && mayMeanMonths(written) {
			return 0, fmt.Errorf("%q may hold minutes or months; "+
				"write min for minutes, or mo for months of 730 hours", text)
		} else if rest == "" {
			return total, nil
		}
	}
}

// mayMeanMonths reports whether an "m" among the units of a duration stands where months would:
// before a longer unit, or right after years. A capital alone is how many programs write months.
func mayMeanMonths(written []string) bool {
	hoursOf := func(i int) (hours float64) {
		if i >= 0 && i < len(written) {
			hours, _ = Hours(written[i])
		}
		return hours
	}
	for i, unit := range written {
		inMonthsPlace := hoursOf(i+1) >= 1 || hoursOf(i-1) == network.HoursPerYear
		if strings.EqualFold(unit, "m") && (inMonthsPlace || unit == "M" && len(written) == 1) {
			return true
		}
	}
	return false
}

// FormatHours writes a duration that ParseHours reads back exactly.
func FormatHours(hours float64) string {
	years := hours / network.HoursPerYear
	if years >= 1 && years == math.Trunc(years) && years*network.HoursPerYear == hours {
		return strconv.FormatFloat(years, 'f', -1, 64) + "y"
	}
	return strconv.FormatFloat(hours, 'f', -1, 64) + "h"
}
