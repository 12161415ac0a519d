package units

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"simnet/internal/text/lazyregexp"
)

var (
	share = lazyregexp.New(`^[≥>]?=? ?(\d*[.,]?\d+(?:e[+-]?\d{1,3})?) ?(%|percent)?$`)
	nines = lazyregexp.New(`^(\w+?)[ -]?(?:nines|x ?9s?|9s|9's)$`)
)

// Availability reads 99.99%, 99.99, 0.9999 or "four nines". It refuses a half or less, which is more
// likely a downtime or a count of nines.
func Availability(text string) (availability float64, ok bool) {
	text = strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(text)), " "))
	if match := nines.FindStringSubmatch(text); match != nil {
		count := max(slices.Index(strings.Fields("0 1 2 3 4 5 6 7"), match[1]),
			slices.Index(strings.Fields("no one two three four five six seven"), match[1]), 0)
		text = "0." + strings.Repeat("9", count)
	}
	match := share.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	digits := strings.Replace(match[1], ",", ".", 1)
	x, err := strconv.ParseFloat(digits, 64)
	if match[2] != "" || x > 1 {
		x, err = strconv.ParseFloat(strconv.FormatFloat(x, 'f', -1, 64)+"e-2", 64) // dividing by 100 would round twice
	}
	return x, err == nil && x > 0.5 && x <= 1
}
