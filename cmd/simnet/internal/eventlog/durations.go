package eventlog

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/units"
)

// roundingHours allows for a duration that was rounded to the hour.
const roundingHours = 1

var (
	// layoutShape finds the dd:hh:mm in a heading.
	layoutShape = lazyregexp.New(`(?i)\b(?:d+|days?|h+|hrs?|hours?|m+|mins?)` +
		`(?:[:. ](?:h+|hrs?|hours?|m+|mins?|minutes?|s+|secs?|seconds?))+\b`)
	fieldsShape = lazyregexp.New(`^\d+(?:[:., ]\d+)+$`)
	// withDays is how .NET and some ticket systems write over 24 hours: 1.03:30:00.
	withDays = lazyregexp.New(`^(\d+)[. :](\d\d?:\d\d:\d\d)$`)
)

func fieldsOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(":., ", r) })
}

func (c *clock) duration(from timeColumn, row table.Row) (float64, error) {
	v := from.In(row)
	if layout := layoutShape.FindString(from.Text); layout != "" && (fieldsShape.MatchString(v.Text) || v.IsNumber()) {
		return byLayout(v, from.Text, fieldsOf(strings.ToLower(layout)))
	}
	if match := withDays.FindStringSubmatch(v.Text); match != nil {
		v.Text = match[1] + "d " + match[2]
	}
	return c.amount(v, from.Text, "a length of time; write it as 1.5h, 90m or 1:30:00")
}

// byLayout reads each field of a duration in the unit that the heading gives it.
func byLayout(v table.Value, heading string, layout []string) (hours float64, err error) {
	fields := fieldsOf(v.Text)
	if v.Kind == table.Number && len(layout) == 2 && !strings.Contains(heading, ":") { // a workbook drops the 0 of 1.30
		x, _ := strconv.ParseFloat(v.Text, 64)
		fields = fieldsOf(strconv.FormatFloat(x, 'f', 2, 64))
	}
	// A workbook adds seconds to h:mm, and hours to mm:ss.
	clock, isClock := units.ClockHours(v.Text)
	if isClock && len(fields) == 3 && len(layout) == 2 && (layout[0][0] == 'h' || layout[0][0] == 'm' && clock < 1) {
		return clock, nil
	}
	misfit := faultf("%s %.40q is not written as its heading says; correct one", heading, v.Text)
	if len(fields) != len(layout) || strings.Contains(heading, ":") && !strings.Contains(v.Text, ":") {
		return 0, v.Offer("1h30m", misfit)
	}
	for i, field := range fields {
		count, err := strconv.ParseFloat(field, 64)
		unit, _ := units.Hours(layout[i][:1])
		if err != nil || i > 0 && count >= 60 {
			return 0, v.Offer("1h30m", misfit)
		}
		hours += count * unit
	}
	return min(hours, maxHours), nil
}

// amount reads a number in the column's unit, or one with a unit of its own.
func (c *clock) amount(v table.Value, heading, wanted string) (float64, error) {
	hours := math.NaN()
	if v.Text != "" && v.Text[0] != '-' && (v.Kind != table.Text || strings.ContainsAny(v.Text, "0123456789")) {
		_, typed, err := v.Amount()
		if unit := v.Unit(typed); err == nil && (unit == "" || unit == "utc") {
			v.ColumnUnit = "h"
			if !slices.Contains(c.assumedHours, heading) {
				c.assumedHours = append(c.assumedHours, heading)
			}
		}
		if hours, err = v.Duration(); err != nil {
			return 0, err
		}
	}
	if !(hours >= 0 && hours <= maxHours) {
		return 0, faultf("%s %.60q is not %s", heading, v.Text, wanted)
	}
	return hours, nil
}

// unitOptions offers the ways to give the duration's column a unit.
func (s *sheet) unitOptions() string {
	var options []string
	for _, role := range durationUnitRoles {
		options = append(options, s.table.Option(role, s.duration.Index))
	}
	return strings.Join(options, " or ")
}

// checkDurationUnit refuses bare numbers under a heading whose unit is not one of time.
func (s *sheet) checkDurationUnit() error {
	c := s.duration
	_, known := units.Hours(c.Unit)
	if known || c.Unit == "" || s.end.Exists() || layoutShape.MatchString(c.Text) || !c.Passes(numberTest) {
		return nil
	}
	return faultf("the heading %.40q has no unit of time that is known; give one with %s", c.Text, s.unitOptions())
}
