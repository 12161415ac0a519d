package eventlog

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/units"
)

// This file has the tests by which a log's columns are known by their cells.

func textTest(role *table.Role, holds string, accepts func(string) bool) table.Test {
	return table.Test{Role: role, Holds: holds, Cell: func(_ table.Row, v table.Value) bool { return accepts(v.Text) }}
}

var (
	idShape  = lazyregexp.New(`^[\pL#][\pL\d_/-]* ?\d+\pL?$|^\d{4,}$`)
	zoneMark = lazyregexp.New(`(?i)[/:+]|^utc|^gmt|time$`)

	idTest    = textTest(idRole, "numbers of tickets", idShape.MatchString)
	eventTest = textTest(eventRole, "cuts and repairs", isAction)
	dateTest  = textTest(dateRole, "dates", isDate)
	spanTest  = textTest(startRole, "starts and ends", func(text string) bool {
		text, _ = units.CutZone(text)
		_, _, ok := halves(text)
		return ok
	})
	numberTest = textTest(durationRole, "numbers", func(text string) bool {
		_, unit, err := units.Number(text, units.Point)
		return err == nil && unit == ""
	})
	durationTest = table.Test{Role: durationRole, Holds: "durations", Cell: func(_ table.Row, v table.Value) bool {
		_, err := v.Duration()
		return err == nil && v.Text != "0"
	}}
)

// anyDate reads a date whose order and zone do not matter.
func anyDate(text string, orders []units.DateOrder) (units.Date, bool) {
	text, _ = units.CutZone(text)
	for _, order := range orders {
		if when, err := units.ParseDate(text, []units.DateOrder{order}); err == nil {
			return when, true
		}
	}
	return units.Date{}, false
}

func isDate(text string) bool {
	_, ok := anyDate(text, units.DateOrders())
	return ok
}

func dayTest(role *table.Role) table.Test {
	test := textTest(role, "dates", func(text string) bool {
		when, ok := anyDate(text, units.DateOrders())
		return ok && when.Hour() == 0 && when.Minute() == 0
	})
	test.Column = func(c table.Column) bool { return role == endRole || role == endDateRole || !c.Fits(endRole) }
	return test
}

// momentTest accepts times of day, with a date or without.
func momentTest(role *table.Role) table.Test {
	test := textTest(role, "times", func(text string) bool {
		when, ok := anyDate(text, units.DateOrders())
		return ok && !when.DayOnly || isTimeOfDay(text)
	})
	test.Column = func(c table.Column) bool {
		return (role != startRole || !c.Fits(endRole)) && (!soundsLikeDuration(c) || c.Passes(dateTest))
	}
	return test
}

func soundsLikeDuration(c table.Column) bool {
	return c.Fits(durationRole) ||
		c.HasWord("outage", "duration", "downtime", "ttr", "mttr") && !c.HasWord("start", "end")
}

// roughTime reads a time without its zone, for comparing columns.
func (s *sheet) roughTime(c timeColumn, row table.Row) (time.Time, bool) {
	text := c.value(row).Text
	if c.day.Exists() && !isDate(text) {
		text = c.day.In(row).Text + " " + text
	}
	when, ok := anyDate(text, s.clock.orders)
	return when.Time, ok
}

// fromStart compares a value with its row's start. It fails unless both are dates.
func (s *sheet) fromStart(row table.Row, v table.Value) (sign int, ok bool) {
	start, hasStart := s.roughTime(s.start, row)
	when, isDate := anyDate(v.Text, s.clock.orders)
	if when.DayOnly {
		start = start.Truncate(24 * time.Hour)
	}
	return when.Compare(start), hasStart && isDate
}

func (s *sheet) laterTest() table.Test {
	return table.Test{Role: endRole, Holds: "times after the start", Cell: func(row table.Row, v table.Value) bool {
		if !isDate(s.start.value(row).Text) && s.start.day.Exists() && !s.end.Exists() {
			return isTimeOfDay(v.Text)
		}
		sign, ok := s.fromStart(row, v)
		return ok && sign >= 0 || isOpen(v)
	}}
}

// paperwork are the words of headings whose times are about the ticket, and not about the outage.
var paperwork = strings.Fields("updated update modified changed viewed due sla target notified notification notice " +
	"sent received issued submitted approved acknowledged assigned dispatched response responded exported")

func isAboutOutage(c table.Column) bool {
	return !c.HasWord(paperwork...) && !slices.ContainsFunc([]*table.Role{startRole, endRole, timeRole}, c.Fits)
}

// expectOthers has the table warn of the unread columns that could change the answer.
func (s *sheet) expectOthers() {
	later := s.laterTest()
	later.Column = func(c table.Column) bool {
		return isAboutOutage(c) && !c.HasWord("start", "begin") && c.Any(func(v table.Value) bool { return !isOpen(v) })
	}
	earlier := table.Test{Role: startRole, Holds: "times before the start", Column: isAboutOutage}
	earlier.Cell = func(row table.Row, v table.Value) bool {
		sign, ok := s.fromStart(row, v)
		return ok && sign < 0
	}
	starts := textTest(startRole, "times", isDate)
	starts.Column = func(c table.Column) bool { return c.HasWord("start", "begin") }
	numbers := numberTest
	numbers.Column = func(c table.Column) bool { return c.Unit == "" && soundsLikeDuration(c) && !c.Fits(idRole) }
	hours := textTest(startRole, "times of day", isTimeOfDay)
	hours.Column = func(table.Column) bool { return s.start.Passes(dayTest(startRole)) }
	lengths := durationTest
	lengths.Column = func(c table.Column) bool { return !c.HasWord(paperwork...) }
	lengths.Cell = func(row table.Row, v table.Value) bool {
		stated, err := v.Duration()
		start, _ := s.roughTime(s.start, row)
		end, _ := s.roughTime(s.end, row)
		return err == nil && stated > 0 && math.Abs(end.Sub(start).Hours()-stated) > roundingHours
	}
	links := s.nameTest(linkRole, "other links of the network", Link, Group)
	links.Column = func(c table.Column) bool { return s.namesOthers(c) }
	ends := s.nameTest(toRole, "sites of the network", Node)
	ends.Column = func(table.Column) bool { return s.node.Exists() && !s.link.Exists() && !s.to.Exists() }
	// Only a status tells the age of an open ticket from a duration.
	statuses := textTest(typeRole, "statuses", func(text string) bool { return s.meaningOf(text).progress != 0 })
	statuses.Column = func(c table.Column) bool {
		return s.duration.Exists() &&
			c.Any(func(v table.Value) bool { return s.meaningOf(v.Text).progress == unfinished })
	}
	tests := []table.Test{later, earlier, starts, hours, lengths, numbers, links, ends, statuses, s.zoneTest()}
	for _, test := range tests {
		test.Rival = true
		s.table.Expect(test)
	}
	s.table.Sift(table.Sieve{Drops: s.mayNotCount}, s.unknownWords())
}

// nameTest accepts the names of things of some kinds, or of any. A number is too likely something else.
func (s *sheet) nameTest(role *table.Role, holds string, kinds ...Kind) table.Test {
	return textTest(role, holds, func(text string) bool {
		found := s.log.sourcesIn(text)
		return len(found) > 0 && !units.IsNumber(text) && (kinds == nil || slices.Contains(kinds, found[0].Kind))
	})
}

// namesOthers reports whether a column names, in some row, what the row is not about.
func (s *sheet) namesOthers(c table.Column) bool {
	const mostRows = 200
	return slices.ContainsFunc(s.table.Rows[:min(len(s.table.Rows), mostRows)], func(row table.Row) bool {
		var about Event
		found := s.log.sourcesIn(c.In(row).Text)
		if len(found) == 0 {
			return false
		}
		return s.subject(row, &about) != nil || !slices.Equal(found, s.log.sourcesIn(about.Name))
	})
}

// zoneTest leaves out a bare place, such as London or Central, which is more often a site or a region.
func (s *sheet) zoneTest() table.Test {
	return textTest(zoneRole, "time zones", func(text string) bool {
		_, err := units.ParseZone(text)
		marked := zoneMark.MatchString(text) || isAbbreviation(text)
		return !errors.Is(err, units.ErrNotZone) && marked && s.log.sourcesIn(text) == nil
	})
}
