package eventlog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/units"
)

// A timeColumn holds moments or durations. Where it holds times of day, day has their dates.
type timeColumn struct {
	table.Column
	day table.Column
	// half is 1 or 2 where a cell holds both times, as in "22:00-06:00".
	half int
	// zone is the one that its heading names.
	zone string
	// showsTimes says that its date cells have times of day, so that one with none is at midnight.
	showsTimes bool
}

const clockPattern = `\d{1,2}(?:(?::\d\d(?::\d\d(?:\.\d+)?)?|h\d\d)` +
	`(?:\PL?[ap]\.?m\.?| ?(?:h|hrs|uhr))?|\PL?[ap]\.?m\.?)`

var (
	timeOfDay = lazyregexp.New(`(?i)^` + clockPattern + `(?: ?(?:utc|gmt)?\+[\d:]+| ?(?:utc|gmt)-[\d:]+)?$`)
	// Beside a date, 2200, 22.00 and 22h are times of day too.
	terseTime = lazyregexp.New(`^(?:[0-2]\d[0-5]\d|[0-2]?\d\.[0-5]\d|[0-2]?\dh)$`)
	nextDay   = lazyregexp.New(`(?i) ?\(?(?:\+ ?1 ?(?:d|day)?|next day)\)?$`)
	// With a date before it, a hyphen needs its blanks, or it starts an offset.
	spanShape = lazyregexp.New(`(?i)^(?:(` + clockPattern + `|\d{4}) ?[-–—] ?(` + clockPattern + `|\d{4})|` +
		`(.*\d.*?)(?: (?:-|to|until|bis) | ?[–—] ?)(.*\d.*))$`)
)

func isTimeOfDay(text string) bool {
	text, _ = units.CutZone(nextDay.ReplaceAllString(text, ""))
	return timeOfDay.MatchString(text)
}

// halves splits a cell that holds a start and an end.
func halves(text string) (first, second string, ok bool) {
	match := spanShape.FindStringSubmatch(text)
	if match == nil {
		return "", "", false
	}
	first, second = match[1]+match[3], match[2]+match[4]
	isTime := func(text string) bool { return isTimeOfDay(text) || terseTime.MatchString(text) || isDate(text) }
	return first, second, isTime(first) && isTime(second) && (isDate(first) || !isDate(second))
}

// value returns the column's part of a row's cell.
func (c timeColumn) value(row table.Row) table.Value {
	v := c.In(row)
	if c.half == 0 {
		return v
	}
	rest, zone := units.CutZone(v.Text)
	if first, second, ok := halves(rest); ok {
		v.Text = []string{first, second}[c.half-1]
		if _, own := units.CutZone(v.Text); own == "" && zone != "" {
			v.Text += " (" + zone + ")"
		}
	} else if c.half == 2 {
		v.Text = ""
	}
	return v
}

func (s *sheet) takeOutageTimes() {
	t := s.table
	s.duration = s.takeDuration()
	if spans := t.Holding(spanTest); len(spans) > 0 && !t.Gives(endRole) {
		s.takeSpan(t.TakeAt(spans[0], startRole))
		return
	}
	s.takeStart()
	if s.start.Passes(spanTest) {
		s.takeSpan(s.start.Column)
		return
	}
	// The day on which a ticket was closed says less than a stated duration, if that has a unit.
	stated := s.duration.Exists() && (s.duration.States(durationRole) || t.Gives(toRole)) && !lacksUnit(s.duration)
	if states(t, endRole) || !stated || s.log.options.Use == Calendar {
		s.end = s.takeTime(endRole, endDateRole)
	}
	if !s.end.Exists() && !s.duration.Exists() {
		s.end = s.withDay(s.takeFirst(s.laterTest()), endDateRole)
	}
	if !s.end.Exists() && !s.duration.Exists() {
		s.duration.Column = s.takeFirst(durationTest)
	}
	if s.start.day.Exists() && !s.end.day.Exists() && s.holdsTimesOfDay(s.end.Column) {
		s.end.day = s.takeFirst(dayTest(endDateRole))
	}
}

func (s *sheet) takeSpan(c table.Column) {
	s.start, s.end = timeColumn{Column: c, half: 1}, timeColumn{Column: c, half: 2}
	if !c.Any(func(v table.Value) bool { first, _, _ := halves(v.Text); return isDate(first) }) {
		s.takeStartDay()
	}
}

func (s *sheet) takeStart() {
	t := s.table
	s.start = s.takeTime(startRole, startDateRole, dateRole)
	isTime := func(i int) bool { return !t.Header[i].Fits(dateRole) }
	if !s.start.Exists() && slices.ContainsFunc(t.Free(timeRole), isTime) {
		s.start = s.takeTime(timeRole, dateRole)
	}
	// In a table such as date,from,to,duration, the date is the start.
	if !s.start.Exists() && len(t.Holding(momentTest(startRole))) == 0 {
		s.start = s.takeTime(timeRole)
	}
	if !s.start.Exists() {
		s.start = s.withDay(s.takeFirst(momentTest(startRole), dayTest(startRole)), startDateRole, dateRole)
	}
	if s.holdsTimesOfDay(s.start.Column) {
		s.takeStartDay()
	}
}

func (s *sheet) takeStartDay() {
	if !s.start.day.Exists() {
		s.start.day = s.takeIfHeaded(dayTest(dateRole), "date")
	}
	if !s.start.day.Exists() {
		s.start.day = s.takeFirst(dayTest(dateRole))
	}
}

func (s *sheet) takeDuration() timeColumn {
	for _, role := range durationUnitRoles {
		if s.table.HasChosen(role) {
			c := timeColumn{Column: s.table.Take(role)}
			c.Unit = strings.TrimPrefix(role.Name, "duration_")
			return c
		}
	}
	// An "Outage time" may be a moment.
	free := s.table.Free(durationRole)
	if len(free) == 1 && !states(s.table, durationRole) && s.table.Peek(free[0]).Passes(dateTest) {
		return timeColumn{}
	}
	return s.withDay(s.table.Take(durationRole))
}

func lacksUnit(c timeColumn) bool {
	return c.Unit == "" && c.Passes(numberTest)
}

// takeTime takes the column of a role. Where one that fits it has days and another times of day, it takes both.
func (s *sheet) takeTime(role *table.Role, dayRoles ...*table.Role) timeColumn {
	t := s.table
	free := t.Free(role)
	isSites := func(i int) bool { // "from" and "to" may be a link's ends
		return !t.Header[i].IsChosen(role) && (t.Header[i].Fits(fromRole) || t.Header[i].Fits(toRole)) &&
			!t.Peek(i).Passes(momentTest(role)) && !t.Peek(i).Passes(dateTest) && !t.Peek(i).Passes(numberTest)
	}
	if len(free) == 0 || len(t.Rows) > 0 && len(free) == 1 && isSites(free[0]) {
		return timeColumn{}
	}
	var days, times []int
	for i, h := range t.Header {
		sameName := h.Fits(role) && stemOf(h) == stemOf(t.Header[free[0]])
		if sameName && t.Peek(i).Passes(dayTest(role)) {
			days = append(days, i)
		} else if sameName && s.holdsTimesOfDay(t.Peek(i)) {
			times = append(times, i)
		}
	}
	if len(days) == 1 && len(times) == 1 && len(dayRoles) > 0 {
		return timeColumn{Column: t.TakeAt(times[0], role), day: t.TakeAt(days[0], dayRoles[0])}
	}
	return s.withDay(t.Take(role), dayRoles...)
}

// withDay gives a column of times of day the first of dayRoles that the table has.
func (s *sheet) withDay(column table.Column, dayRoles ...*table.Role) timeColumn {
	c := timeColumn{Column: column}
	if c.Unit == "" {
		_, c.Unit = splitLetterUnit(c.Heading)
	}
	isTerse := table.Test{Cell: func(_ table.Row, v table.Value) bool { return terseTime.MatchString(v.Text) }}
	for _, dayRole := range dayRoles {
		if !c.day.Exists() && s.table.Gives(dayRole) && (s.holdsTimesOfDay(column) || column.Passes(isTerse)) {
			c.day = s.table.Take(dayRole)
		}
	}
	return c
}

func (s *sheet) holdsTimesOfDay(c table.Column) bool {
	return c.Exists() && slices.ContainsFunc(s.table.Rows, func(row table.Row) bool {
		text := row.Text(c.Index)
		afterHour := strings.IndexAny(text, ":hHaApP ") // a date has none of these so early, and a log has many
		return afterHour > 0 && afterHour <= 2 && isTimeOfDay(text)
	})
}

// settleTimes finds the zone of each column of moments, and the order of day and month in them.
func (s *sheet) settleTimes() error {
	moments, shared := []*timeColumn{&s.time, &s.start, &s.end}, ""
	order := s.log.options.DateOrder
	for _, c := range moments {
		c.zone = cmp.Or(zoneOfHeading(c.Heading), zoneOfHeading(c.day.Heading))
		c.showsTimes = slices.ContainsFunc(s.table.Rows, func(row table.Row) bool {
			return showsTime(cellOf(c.Column, row))
		})
		shared = cmp.Or(shared, c.zone)
		order = cmp.Or(order, orderOfHeading(c.Heading), orderOfHeading(c.day.Heading))
	}
	for _, title := range s.table.Titles {
		shared = cmp.Or(shared, zoneOfTitle(strings.Join(title.Texts(), " ")))
	}
	s.clock.orders, s.clock.zones.shared = []units.DateOrder{order}, shared
	if order == "" {
		var evidence units.DateEvidence
		for _, row := range s.table.Rows {
			for _, c := range moments {
				if err := cmp.Or(evidence.Add(c.value(row).Text), evidence.Add(c.day.In(row).Text)); err != nil {
					return s.log.ErrorAt(row.Line, fmt.Errorf("%w, or give --date-order dmy or --date-order mdy, "+
						"with --skip-bad-rows for the others", err))
				}
			}
		}
		s.clock.orders = evidence.Orders()
	}
	s.undoSwaps()
	return nil
}

func showsTime(cell table.Cell) bool {
	hasHours := cell.Format != nil && strings.ContainsAny(cell.Format.Code, "hH")
	return cell.Kind == table.Date && (hasHours || strings.Contains(cell.Text, ":"))
}

// orderOfHeading reads a heading such as "Start (dd/mm/yyyy)".
func orderOfHeading(h table.Heading) units.DateOrder {
	orders := map[string]units.DateOrder{"ddmm": units.DayFirst, "mmdd": units.MonthFirst, "yymmdd": units.YearFirst}
	for prefix, order := range orders {
		if strings.HasPrefix(h.Unit, prefix) {
			return order
		}
	}
	return ""
}
