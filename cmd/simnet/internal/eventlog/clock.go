package eventlog

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/safetext"
	"simnet/internal/text/units"
)

// A style is a way to write times. A log keeps to one, since no two share a zero.
type style string

const (
	numberStyle style = "a number"
	localStyle  style = "a date with no time zone"
	zonedStyle  style = "a date with a time zone"
)

// maxHours is beyond any run, and keeps every total finite.
const maxHours = 1e18

// A clock turns a log's times into hours. Dates count from the first one that it sees.
type clock struct {
	orders []units.DateOrder
	zones  zones
	// plainUnit, unless zero, is the hours in the unit of a streamed log, whose plain numbers need no closer look.
	plainUnit float64
	style     style
	zero      time.Time
	// assumedHours lists the headings of the columns whose bare numbers were taken as hours.
	assumedHours []string
	// numbersAre says what kind of dates bare numbers were taken for.
	numbersAre string
}

// A moment is a time as it was read.
type moment struct {
	hours float64
	// date is the text, unless that is a number. The other fields are about dates.
	date string
	// shown is what the writer's clock showed.
	shown units.Date
	// again is how much later the clocks show this time once more, as they go back. skipped says that they never do.
	again   float64
	skipped bool
	// winterZone is the name of its zone, if that is one of winter and the date is in summer.
	winterZone string
	zone       units.Zone
	// zoneName is what the log or the user calls the zone.
	zoneName string
}

// withZone returns the date, and its zone if that was stated elsewhere.
func (m moment) withZone() string {
	if _, own := units.CutZone(m.date); m.zoneName == "" || own != "" {
		return m.date
	}
	return m.date + " " + m.zoneName
}

var midnight = lazyregexp.New(`[ T]0?0:00(?::00)?$`)

// moment reads a point in time. A time of day with no date beside it is on the given day.
func (c *clock) moment(from timeColumn, row table.Row, rowZone, day string) (moment, error) {
	if c.plainUnit > 0 && c.style == numberStyle {
		if x, err := strconv.ParseFloat(row.Text(from.Index), 64); err == nil && x >= 0 && x*c.plainUnit <= maxHours {
			return moment{hours: x * c.plainUnit}, nil
		}
	}
	v, beside := from.value(row), from.day.In(row)
	if err := cmp.Or(v.Check(), beside.Check()); err != nil {
		return moment{}, err
	}
	day = cmp.Or(midnight.ReplaceAllString(beside.Text, ""), day)
	if day != "" && isTimeOnly(v.Text) {
		v.Cell = table.Cell{Text: day + " " + nextDay.ReplaceAllString(v.Text, "")}
	}
	m, err := c.read(v, from.Text, from.zone, rowZone)
	if v.Kind == table.Date && from.showsTimes {
		m.shown.DayOnly = false
	}
	return m, err
}

func isTimeOnly(text string) bool {
	rest, _ := units.CutZone(text)
	return isTimeOfDay(text) || terseTime.MatchString(rest)
}

// read takes the zones that the heading and the row state, for a time that has none of its own.
func (c *clock) read(v table.Value, heading string, stated ...string) (m moment, err error) {
	written := c.numberAsDate(v)
	text, zone := units.CutZone(written)
	found, err := numberStyle, units.ErrNotDate
	if _, notNumber := strconv.ParseFloat(text, 64); notNumber != nil {
		m.shown, err = units.ParseDate(text, c.orders)
	}
	switch {
	case err == nil:
		m.date = written
		found, err = c.place(&m, append([]string{zone}, stated...))
	case errors.Is(err, units.ErrDateOrder):
		err = doubtf("%s %q %w, and no other date settles it; "+
			"give --date-order dmy or --date-order mdy", heading, v.Text, err)
	case !errors.Is(err, units.ErrNotDate):
		err = faultf("%s %.60q %w", heading, v.Text, err)
	case timeOfDay.MatchString(text):
		err = faultf("%s %q is a time of day with no date; add the date to it, or in a column 'date'", heading, v.Text)
	default:
		m.hours, err = c.amount(v, heading, "a time; write hours (12.5) or a date (2024-03-31 14:30)")
	}
	if err != nil {
		return m, err
	}
	if c.style == "" || c.style == found {
		c.style = found
		return m, nil
	}
	const unlike = "%s %q is %s, but the first time was %s; write all times alike"
	if found == numberStyle || c.style == numberStyle {
		return m, faultf(unlike, heading, v.Text, found, c.style)
	}
	return m, doubtf(unlike+", or give the zone of those that state none, as in --time-zone %s",
		heading, v.Text, found, c.style, safetext.ShellWord(c.someZone(m)))
}

// someZone names a zone that the log has, as an example.
func (c *clock) someZone(m moment) string {
	if m.zone.Location != nil {
		return cmp.Or(m.zone.Region, m.zone.Location).String()
	}
	first, _ := units.ParseZone(c.zero.Location().String())
	return cmp.Or(first.Region, first.Location, time.UTC).String()
}

// place gives a date its zone and its hours.
func (c *clock) place(m *moment, stated []string) (style, error) {
	when := m.shown.Time
	if !m.shown.Zoned {
		name := c.zones.pick(stated...)
		if name == "" {
			m.hours = c.hoursAt(when)
			return localStyle, nil
		}
		zone, err := c.zones.find(name)
		if err != nil {
			return zonedStyle, err
		}
		moments, skipped := zone.Moments(when)
		when, m.zone, m.zoneName, m.skipped = moments[0], zone, name, skipped
		m.again = moments[len(moments)-1].Sub(when).Hours()
		if zone.IsSummer(when) {
			m.winterZone = name
		}
	}
	m.hours = c.hoursAt(when)
	return zonedStyle, nil
}

func (c *clock) hoursAt(when time.Time) float64 {
	if c.style == "" {
		c.zero = when
	}
	return (float64(when.Unix()-c.zero.Unix()) + float64(when.Nanosecond()-c.zero.Nanosecond())/1e9) / 3600
}

// numberAsDate writes out a number with no unit that is far more likely a date than hours.
// It returns other text as it is.
func (c *clock) numberAsDate(v table.Value) string {
	const (
		firstSheetDay, lastSheetDay = 32874, 73051 // 1990 to 2100
		sheetDayOfUnix              = 25569
		firstSecond, lastSecond     = 6e8, 4.1e9
	)
	_, hasUnit := units.Hours(v.ColumnUnit)
	if hasUnit || c.style == numberStyle || strings.ContainsAny(v.Text, ":/") || !v.IsNumber() {
		return v.Text
	}
	x, err := v.Plain()
	when, notCompact := time.Parse("20060102", v.Text)
	unix := func(seconds float64) time.Time { return time.Unix(int64(math.Round(seconds)), 0).UTC() }
	switch {
	case err != nil:
	case notCompact == nil:
		c.numbersAre = "dates, year first"
		return when.Format(time.DateOnly)
	case x >= firstSheetDay && x <= lastSheetDay:
		c.numbersAre = "a spreadsheet's dates"
		return unix((x - sheetDayOfUnix) * 24 * 3600).Format(time.DateTime)
	case x >= firstSecond && x <= lastSecond:
		c.numbersAre = "Unix times"
		return unix(x).Format(time.RFC3339)
	case len(v.Text) == len("202403140800") || len(v.Text) == len("20240314080000"):
		return v.Text[:8] + "T" + v.Text[8:]
	case x >= 1000*firstSecond && x <= 1000*lastSecond:
		c.numbersAre = "Unix times in milliseconds"
		return unix(x / 1000).Format(time.RFC3339)
	}
	return v.Text
}

// format writes the date of a time that the log only implies.
func (c *clock) format(hours float64) string {
	when := time.Unix(c.zero.Unix()+int64(math.Round(hours*3600)), 0).In(c.zero.Location())
	if c.style == zonedStyle {
		return when.Format(time.RFC3339)
	}
	return when.Format(time.DateTime)
}

// A fault is an error that does not name its file and line yet, as those of a table's values do.
type fault struct{ error }

func faultf(format string, args ...any) error { return fault{fmt.Errorf(format, args...)} }

// doubtf returns a fault that an option settles for all rows.
func doubtf(format string, args ...any) error { return table.Doubt(faultf(format, args...)) }
