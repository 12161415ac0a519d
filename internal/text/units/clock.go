package units

import (
	"strconv"

	"simnet/internal/text/lazyregexp"
)

var clockShape = lazyregexp.New(`^(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$`)

// ClockHours reads a duration written as hours and minutes, 8:00, or with seconds too, 36:00:30.
func ClockHours(text string) (hours float64, ok bool) {
	match := clockShape.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	seconds := 0.0
	for _, part := range match[1:] {
		x, _ := strconv.ParseFloat(part, 64) // only the seconds can fail, by being absent
		seconds = 60*seconds + x
	}
	return seconds / 3600, true
}
