package units

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"simnet/internal/text/lazyregexp"
)

// A DateOrder says how to read a date such as 03/04/05. The zero value means that it is not known.
type DateOrder string

// The orders of day, month and year.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

// DateOrders lists the orders.
func DateOrders() []DateOrder { return []DateOrder{DayFirst, MonthFirst, YearFirst} }

var (
	// ErrNotDate is returned for text that has no date's shape.
	ErrNotDate = errors.New("is not a date")
	// ErrDateOrder is returned for a date that means different days in different orders.
	ErrDateOrder = errors.New("does not say whether the day or the month comes first")
)

// A Date is a moment as it was written. One that is not Zoned is held as if it were in UTC.
type Date struct {
	time.Time
	Zoned bool
	// DayOnly says that no time of day was written.
	DayOnly bool
}

var (
	dateShape = lazyregexp.New(`^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?` +
		`(\d{1,4}|\pL{3,10})(?:st|nd|rd|th)?([./-] ?| )(\d{1,2}|\pL{3,10})(?:st|nd|rd|th)?` +
		`(?:[./,-] ?| )(\d{4}|\d{1,2})\.?((?:\D.*)?)$`)
	timeShape = lazyregexp.New(`^(?:(?:t|,? (?:at )?)(\d{1,2})(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)?` +
		` ?(?:([ap])\.?m\.?)?)?` +
		` ?(z|utc|gmt)?(?:([+-])(\d{1,2}):?([0-5]\d)?)?$`)
)

// A writtenDate is a date taken apart: its three fields in the order written, and all that follows.
type writtenDate struct {
	fields [3]string
	dotted bool
	rest   string
}

func scanDate(text string) (writtenDate, bool) {
	const shortest, longest = 6, 80
	if len(text) < shortest || len(text) > longest || !strings.ContainsAny(text, "0123456789") {
		return writtenDate{}, false
	}
	text = strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(text)), " "))
	match := dateShape.FindStringSubmatch(text)
	if match == nil || len(match[4]) < 4 && strings.HasPrefix(match[5], ":") {
		match = dateShape.FindStringSubmatch(respell(text, respellings))
	}
	if match == nil {
		return writtenDate{}, false
	}
	d := writtenDate{[3]string{match[1], match[3], match[4]}, match[2][0] == '.', match[5]}
	if isWord(d.fields[0]) && monthNamed(d.fields[0]) == 0 { // a name such as CHG-12-2024
		return writtenDate{}, false
	}
	// Three numbers between blanks are more likely one with its thousands set apart.
	return d, match[2] != " " || d.namesMonth()
}

func isWord(field string) bool { return field[0] >= 'a' }

func (d writtenDate) namesMonth() bool { return isWord(d.fields[0]) || isWord(d.fields[1]) }

// ownOrder is the order that the date's shape gives, whatever the rest of its file does.
func (d writtenDate) ownOrder() DateOrder {
	switch {
	case isWord(d.fields[0]):
		return MonthFirst
	case len(d.fields[0]) == 4:
		return YearFirst
	case isWord(d.fields[1]):
		return DayFirst
	}
	return ""
}

// day reads the fields in an order, and fails if the calendar has no such day.
func (d writtenDate) day(order DateOrder) (time.Time, bool) {
	dayText, monthText, yearText := d.fields[0], d.fields[1], d.fields[2]
	switch order {
	case MonthFirst:
		dayText, monthText = monthText, dayText
	case YearFirst:
		dayText, yearText = yearText, dayText
	case DayFirst:
	}
	layout := "2006 1 2"
	if len(yearText) == 2 {
		layout = "06 1 2"
	}
	if isWord(monthText) {
		monthText = strconv.Itoa(int(monthNamed(monthText)))
	}
	day, err := time.Parse(layout, yearText+" "+monthText+" "+dayText)
	return day, err == nil
}

// orders lists those in which the date is a day of the calendar. With points it is never year first.
func (d writtenDate) orders() []DateOrder {
	return slices.DeleteFunc(DateOrders(), func(order DateOrder) bool {
		_, ok := d.day(order)
		return !ok || order == YearFirst && d.dotted
	})
}

// DateEvidence gathers what the dates of one file show of their order.
type DateEvidence struct{ ruledOut []DateOrder }

// Add takes in one cell, which need not be a date. It fails if no order fits it and the earlier ones.
func (e *DateEvidence) Add(cell string) error {
	d, ok := scanDate(cell)
	if !ok || d.ownOrder() != "" {
		return nil
	}
	fits := d.orders()
	for _, order := range DateOrders() {
		if len(fits) > 0 && !slices.Contains(fits, order) && !slices.Contains(e.ruledOut, order) {
			e.ruledOut = append(e.ruledOut, order)
		}
	}
	if len(e.ruledOut) == len(DateOrders()) {
		return fmt.Errorf("%.40q has its day and month in another order than the dates above; "+
			"write all dates alike", cell)
	}
	return nil
}

// Orders returns those that fit every date so far.
func (e *DateEvidence) Orders() []DateOrder {
	return slices.DeleteFunc(DateOrders(), func(order DateOrder) bool { return slices.Contains(e.ruledOut, order) })
}

// ParseDate reads a date with an optional time and zone, such as 2024-03-14T08:00+01:00,
// 3/14/24 8:00 AM or 14 Mar 2024. The orders are those that its file allows; they count only where
// the date's shape leaves its order open. With points, the day comes first if it can.
// Its errors continue a sentence that starts with the text.
func ParseDate(text string, orders []DateOrder) (Date, error) {
	d, ok := scanDate(text)
	if !ok {
		return Date{}, ErrNotDate
	}
	if own := d.ownOrder(); own != "" {
		orders = []DateOrder{own}
	} else if d.dotted && slices.Contains(orders, DayFirst) {
		orders = []DateOrder{DayFirst}
	}
	var days []time.Time
	for _, order := range orders {
		if day, ok := d.day(order); ok && !slices.ContainsFunc(days, day.Equal) {
			days = append(days, day)
		}
	}
	switch {
	case len(days) > 1:
		return Date{}, ErrDateOrder
	case len(days) == 1:
		return atTime(days[0], d.rest)
	case d.ownOrder() == "" && len(d.orders()) > 0:
		return Date{}, fmt.Errorf("is no day in the order %s; "+
			"write all dates alike, or give Options.DateOrder %s", orders[0], d.orders()[0])
	}
	return Date{}, errors.New("is no day of the calendar; write dates as 2024-03-31 14:30")
}

func atTime(day time.Time, text string) (Date, error) {
	errTime := errors.New("has a time or a zone that cannot be read; write it as 14:30, 2:30 PM or 14:30+01:00")
	match := timeShape.FindStringSubmatch(text)
	if match == nil {
		match = timeShape.FindStringSubmatch(respell(text, clockRespellings))
	}
	if match == nil {
		return Date{}, errTime
	}
	number := func(i int) float64 {
		x, _ := strconv.ParseFloat(strings.Replace(match[i], ",", ".", 1), 64) // a part that is absent is zero
		return x
	}
	hour, seconds, half, sign := number(1), 60*number(2)+number(3), match[4], match[6]
	switch {
	case half != "" && (hour < 1 || hour > 12), half == "" && match[1] != "" && match[2] == "",
		hour > 24, hour == 24 && seconds > 0, number(7) > 14:
		return Date{}, errTime
	case half == "a" && hour == 12:
		hour = 0
	case half == "p" && hour < 12:
		hour += 12
	}
	offset := int(3600*number(7) + 60*number(8))
	if sign == "-" {
		offset = -offset
	}
	midnight := time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, time.FixedZone("", offset))
	sinceMidnight := time.Duration((3600*hour + seconds) * float64(time.Second))
	return Date{midnight.Add(sinceMidnight), match[5] != "" || sign != "", match[1] == ""}, nil
}
