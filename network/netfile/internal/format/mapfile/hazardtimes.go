package mapfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
	"simnet/network"
	"simnet/network/netfile/internal/role"
)

// The roles of a hazard's times. A shapefile cuts names off at ten letters, as in return_per.
var (
	hazardMTBF = &table.Role{Name: "mtbf", What: "MTBF", Names: []string{"mtbf"}, Like: withUnit("mtbf")}
	// A return period is an MTBF that is in years unless it says otherwise.
	hazardPeriod = &table.Role{
		Name: "return_period", What: "return period",
		Names: strings.Fields("returnperiod returnper returnperi recurrence recurrenceinterval"),
		Like:  saysPeriod,
	}
	hazardRate = &table.Role{
		Name: "rate_per_year", Alias: "rate", What: "rate",
		Names: strings.Fields(`rateperyear peryear eventsperyear annualrate yearlyrate annualfrequency
			frequencyperyear ratepery annualrat`),
		Loose: strings.Fields("rate frequency"),
		Like:  withUnit("rate frequency events aep annualprobability annualexceedanceprobability"),
	}
	hazardMTTR = &table.Role{
		Name: role.MTTR.Name, Quantity: true, Names: role.MTTR.Names,
		Like: withUnit("mttr repairtime"), Suspect: role.MTTR.Suspect,
	}
)

var saysPeriod = withUnit("rp ari returnperiod returnper recurrence recurrenceinterval")

var wordBreak = lazyregexp.New(`(\p{Ll})(\p{Lu})|(\pL)(\d)|(\d)(\pL)`)

// wordsOf is all the words of a heading, with those in brackets and with numbers on their own.
func wordsOf(h table.Heading) []string {
	text := h.Text
	for range 2 { // matches do not overlap
		text = wordBreak.ReplaceAllString(text, "$1$3$5 $2$4$6")
	}
	return names.Words(strings.NewReplacer("%", " percent ", "/", " per ").Replace(text))
}

var (
	// periodWords are units of time that a heading may have and a duration may not.
	periodWords = map[string]string{
		"annual": "1y", "annum": "1y", "yearly": "1y", "aep": "1y", "a": "1y", "yea": "1y", "mo": "1mo",
		"month": "1mo", "months": "1mo", "monthly": "1mo", "quarter": "3mo", "weekly": "1w", "daily": "1d",
		"minut": "1min", "decade": "10y", "decades": "10y", "century": "100y", "centuries": "100y",
		"millennium": "1000y", "ka": "1000y", "kyr": "1000y",
	}
	percentWords = strings.Fields("percent pct pc perc")
	chanceWords  = strings.Fields("aep poe probability prob chance likelihood")
)

func hoursInWord(word string) (hours float64, known bool) {
	if duration, listed := periodWords[word]; listed {
		hours, err := units.ParseHours(duration)
		return hours, err == nil
	}
	// "m" may be a month, and "s" only a plural.
	if word == "m" || word == "s" {
		return 0, false
	}
	return units.Hours(word)
}

// withUnit accepts a heading that is one of the stems, and then at most a unit or a period.
func withUnit(stems string) func(table.Heading) bool {
	return func(h table.Heading) bool {
		words := wordsOf(h)
		for end := len(words); end > 0; end-- {
			if slices.Contains(strings.Fields(stems), strings.Join(words[:end], "")) {
				return words[0] != "events" || slices.Contains(words, "per")
			}
			word := words[end-1]
			_, isTime := hoursInWord(word)
			isJoint := word == "per" || word == "in"
			if !isTime && !isJoint && !units.IsNumber(word) && !slices.Contains(percentWords, word) {
				return false
			}
		}
		return false
	}
}

// periodIn returns the hours of the time that a heading names, such as "per 50 years", or 0. It fails
// for a word that stands where a unit does and is none.
func periodIn(column table.Column) (hours float64, err error) {
	words := wordsOf(column.Heading)
	for i, word := range slices.Backward(words) {
		hours, known := hoursInWord(word)
		if !known || word == "a" && i == 0 {
			continue
		}
		if count, err := strconv.Atoi(words[max(i-1, 0)]); err == nil && count > 0 {
			hours *= float64(count)
		}
		return hours, nil
	}
	per := slices.Index(words, "per")
	hasPeriod := per >= 0 && per+1 < len(words) && !slices.Contains(percentWords, words[per+1])
	hasUnit := column.Unit != "" && !slices.Contains(percentWords, column.Unit)
	if hasPeriod || hasUnit {
		return 0, fmt.Errorf("%.40q names no known unit of time; rename it, as in mttr_days or rate_per_year",
			column.Text)
	}
	return 0, nil
}

// hoursIn reads an optional duration. A bare number is in the heading's unit, or else in units of
// bareHours, and is refused if that is 0.
func hoursIn(column table.Column, row table.Row, bareHours float64) (float64, error) {
	v := column.In(row)
	if v.IsBlank() {
		return 0, nil
	}
	if _, err := v.Plain(); err != nil {
		return v.Hours()
	}
	scale, err := periodIn(column)
	if err != nil {
		return 0, table.Doubt(v.At.Locate(err))
	}
	scale = cmp.Or(scale, bareHours)
	if scale == 0 {
		v.ColumnUnit = ""
		return v.Hours()
	}
	v.ColumnUnit = "h"
	count, err := v.Hours()
	return count * scale, err
}

// eventsPerYear reads a rate, or the chance of at least one event, in the period that its heading names.
func eventsPerYear(column table.Column, row table.Row) (float64, error) {
	v := column.In(row)
	words := append(wordsOf(column.Heading), names.Words(column.Text)...) // PoE is one word
	period, err := periodIn(column)
	if err != nil {
		return 0, table.Doubt(v.At.Locate(err))
	}
	if period > 0 && period < network.HoursPerYear/12 {
		return 0, table.Doubt(v.At.Errorf("%.40q counts events in %s; give it in events a year, as rate_per_year",
			column.Text, units.FormatHours(period)))
	}
	has := func(list []string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(list, word) })
	}
	var inPercent bool
	v.Text, inPercent = strings.CutSuffix(v.Text, "%")
	v.Text = strings.TrimSpace(v.Text)
	events, err := v.Plain()
	if err != nil {
		return 0, v.Offer("NUMBER", err)
	}
	if inPercent || has(percentWords) {
		events /= 100
	}
	if has(chanceWords) {
		if events >= 1 {
			return 0, v.Offer("CHANCE", v.At.Errorf("the chance %.20q is not below 1; write it as 0.01 or 1%%", v.Text))
		}
		events = -math.Log1p(-events) // of a Poisson process
	}
	return events * network.HoursPerYear / cmp.Or(period, network.HoursPerYear), nil
}

// mtbfHours is infinite for a rate of 0, and 0 if the row states no rate.
func (h hazardColumns) mtbfHours(row table.Row) (float64, error) {
	bare := 0.0
	if saysPeriod(h.mtbf.Heading) {
		bare = network.HoursPerYear
	}
	mtbf, err := hoursIn(h.mtbf, row, bare)
	if _, notBare := h.mtbf.In(row).Plain(); err != nil && notBare == nil && h.mtbf.Unit == "" {
		return 0, table.Doubt(fmt.Errorf("%w; if such numbers are years, use %s, in place of any for mtbf",
			err, h.table.Option(hazardPeriod, h.mtbf.Index)))
	}
	if err != nil {
		return 0, h.mtbf.In(row).Offer("TIME", err)
	}
	period, err := hoursIn(h.period, row, network.HoursPerYear)
	if err != nil {
		return 0, h.period.In(row).Offer("TIME", err)
	}
	ofRate := 0.0
	if !h.rate.In(row).IsBlank() {
		perYear, err := eventsPerYear(h.rate, row)
		if err != nil {
			return 0, err
		}
		ofRate = network.HoursPerYear / perYear
	}
	hours := cmp.Or(mtbf, period, ofRate)
	for _, other := range []float64{period, ofRate} {
		if other != 0 && !sameTime(hours, other) {
			leftOut := h.rate
			if other == period {
				leftOut = h.period
			}
			return 0, h.table.Place(row).Errorf("the hazard's MTBF and its rate disagree; remove one, or add %s",
				h.table.IgnoreOption(leftOut.Index))
		}
	}
	return hours, nil
}

// sameTime allows for rounding.
func sameTime(a, b float64) bool { return a == b || math.Abs(a/b-1) <= 0.05 }
