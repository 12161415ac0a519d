package units

import (
	"strings"
	"time"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
)

type respelling struct {
	shape *lazyregexp.Regexp
	to    string
}

// respellings bring the rarer ways to write a date, in lower case, to a form that dateShape knows.
var respellings = []respelling{
	// iCalendar: 20240314T080000Z
	{lazyregexp.New(`^((?:19|20)\d\d)(\d\d)(\d\d)[t ]?(\d\d):?(\d\d):?(\d\d)?(z?)$`), "$1-$2-$3 $4:$5:${6}$7"},
	{lazyregexp.New(`:(z?)$`), "$1"},
	// Unix and Java: Thu Mar 14 08:00:00 2024
	{lazyregexp.New(`^(?:[a-z]{3} )?([a-z]{3} \d\d?) (\d\d?:[\d:]+) (\d{4})$`), "$1 $3 $2"},
	// The time first: 08:00 14/03/2024
	{lazyregexp.New(`^(\d\d?:[\d:]+(?: ?[ap]m)?),? (?:on )?(.{6,})$`), "$2 $1"},
	// SAS: 14MAR2024:08:00
	{lazyregexp.New(`^(\d\d?)([a-z]{3})(\d{4}|\d\d)(?:[: ]|$)`), "$1 $2 $3 "},
}

// clockRespellings do the same for a time of day, with a blank before it.
var clockRespellings = []respelling{
	{lazyregexp.New(`^(?::| [-@] )`), " "},
	{lazyregexp.New(` ?(?:hrs|uhr)$`), ""},
	{lazyregexp.New(`(:\d\d) ?h$`), "$1"},
	// Oracle: 08.00.00.000000 AM
	{lazyregexp.New(`^ (\d\d?)\.(\d\d)\.(\d\d)`), " $1:$2:$3"},
	{lazyregexp.New(`^ (\d\d?)[.h]([0-5]\d)\b`), " $1:$2"},
	{lazyregexp.New(`^ (\d\d?)h$`), " $1:00"},
	{lazyregexp.New(`^ ([0-2]\d)([0-5]\d)(z?)$`), " $1:$2$3"},
	{lazyregexp.New(`^ noon$`), " 12:00"},
}

func respell(text string, rules []respelling) string {
	for _, r := range rules {
		text = r.shape.ReplaceAllString(text, r.to)
	}
	return strings.TrimRight(text, " ")
}

// otherMonths has each month in German, French, Spanish, Italian, Portuguese and Dutch, where English does not serve.
var otherMonths = [12]string{
	"januar janvier enero gennaio janeiro januari", "februar fevrier febrero febbraio fevereiro februari",
	"marz mrz mars marzo marco maart mrt", "avril abril aprile", "mai mayo maggio maio mei",
	"juni juin junio giugno junho", "juli juillet julio luglio julho", "aout agosto augustus",
	"septembre septiembre settembre setembro", "oktober octobre octubre ottobre outubro",
	"novembre noviembre novembro", "dezember decembre diciembre dicembre dezembro",
}

// monthNamed returns the one month whose name starts with the word, or zero.
func monthNamed(word string) (found time.Month) {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), word) {
			return month
		}
	}
	for i, list := range otherMonths {
		if strings.Contains(" "+list, " "+names.Plain(word)) {
			if found != 0 {
				return 0
			}
			found = time.Month(i + 1)
		}
	}
	return found
}
