package units

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"simnet/internal/text/lazyregexp"
)

// A Zone is a time zone as someone named it.
type Zone struct {
	*time.Location
	// Region is set for an abbreviation of winter time, such as CET, which people also write in summer.
	Region *time.Location
}

// ErrNotZone is returned for text that names no time zone.
var ErrNotZone = errors.New("is no time zone")

// An AmbiguousZoneError lists the zones that share an abbreviation.
type AmbiguousZoneError []string

func (e AmbiguousZoneError) Error() string { return "may be the time of " + strings.Join(e, " or ") }

// abbreviations have a fixed offset in hours and, if they stand for winter time, a region that has summers.
var abbreviations = map[string]struct {
	hours  float64
	region string
}{
	"0": {}, "z": {}, "utc": {}, "gmt": {}, "zulu": {}, "bst": {hours: 1},
	"wet": {0, "Europe/Lisbon"}, "west": {hours: 1}, "cet": {1, "Europe/Paris"}, "cest": {hours: 2},
	"mez": {1, "Europe/Berlin"}, "mesz": {hours: 2}, "eet": {2, "Europe/Athens"}, "eest": {hours: 3},
	"est": {-5, "America/New_York"}, "edt": {hours: -4}, "cdt": {hours: -5},
	"mst": {-7, "America/Denver"}, "mdt": {hours: -6}, "pst": {-8, "America/Los_Angeles"}, "pdt": {hours: -7},
	"akst": {-9, "America/Anchorage"}, "akdt": {hours: -8}, "hst": {hours: -10}, "adt": {hours: -3},
	"brt": {hours: -3}, "wat": {hours: 1}, "cat": {hours: 2}, "sast": {hours: 2}, "eat": {hours: 3},
	"msk": {hours: 3}, "pkt": {hours: 5}, "wib": {hours: 7}, "sgt": {hours: 8}, "hkt": {hours: 8},
	"jst": {hours: 9}, "kst": {hours: 9}, "awst": {hours: 8},
	"acst": {9.5, "Australia/Adelaide"}, "acdt": {hours: 10.5},
	"aest": {10, "Australia/Sydney"}, "aedt": {hours: 11}, "nzst": {12, "Pacific/Auckland"}, "nzdt": {hours: 13},
}

var ambiguousZones = map[string]AmbiguousZoneError{
	"cst": {"America/Chicago", "Asia/Shanghai"},
	"ist": {"Asia/Kolkata", "Europe/Dublin", "Asia/Jerusalem"},
	"ast": {"America/Halifax", "Asia/Riyadh"},
	"gst": {"Asia/Dubai", "Atlantic/South_Georgia"},
}

// regions are the everyday names of zones, and those of Windows, without "time" or "standard time".
var regions = map[string]string{
	"et": "America/New_York", "eastern": "America/New_York", "est/edt": "America/New_York",
	"ct": "America/Chicago", "central": "America/Chicago", "cst/cdt": "America/Chicago",
	"mt": "America/Denver", "mountain": "America/Denver", "mst/mdt": "America/Denver",
	"pt": "America/Los_Angeles", "pacific": "America/Los_Angeles", "pst/pdt": "America/Los_Angeles",
	"uk": "Europe/London", "gmt/bst": "Europe/London", "gmt standard": "Europe/London",
	"cet/cest": "Europe/Paris", "mez/mesz": "Europe/Berlin", "central european": "Europe/Paris",
	"central europe": "Europe/Paris", "w. europe": "Europe/Berlin", "romance": "Europe/Paris",
	"eet/eest": "Europe/Athens", "aest/aedt": "Australia/Sydney", "aus eastern": "Australia/Sydney",
	"india": "Asia/Kolkata", "china": "Asia/Shanghai", "coordinated universal": "UTC", "greenwich mean": "UTC",
}

var (
	offsetShape = lazyregexp.New(`^(?:utc|gmt)? ?([+-]) ?(\d{1,2})(?::?([0-5]\d))?$`)
	// A calendar program's "(UTC+01:00) Amsterdam, Berlin" gives the offset of winter, so the place counts.
	listedZone = lazyregexp.New(`^\((?:utc|gmt)[^)]*\) ?([^,(]+)`)
	placeShape = lazyregexp.New(`^[a-z][a-z_ /-]{2,40}$`)
	areas      = strings.Fields("Europe America Asia Africa Australia Pacific Atlantic Indian")
)

// ParseZone reads Europe/London, London, CET, Eastern Time, UTC+1 or -05:00.
// Its errors continue a sentence that starts with the text.
func ParseZone(text string) (Zone, error) {
	name := strings.ToLower(strings.Join(strings.Fields(typography.Replace(text)), " "))
	if match := listedZone.FindStringSubmatch(name); match != nil {
		name = strings.TrimSpace(match[1])
	}
	name = strings.TrimSuffix(name, " time")
	if regions[name] == "" {
		name = strings.TrimSuffix(name, " standard")
	}
	if known, ok := abbreviations[name]; ok {
		zone := Zone{Location: time.FixedZone(strings.ToUpper(name), int(known.hours*3600))}
		if known.region != "" {
			zone.Region, _ = time.LoadLocation(known.region) // the zones are embedded
		}
		return zone, nil
	}
	if choices := ambiguousZones[name]; choices != nil {
		return Zone{}, choices
	}
	if match := offsetShape.FindStringSubmatch(name); match != nil {
		return offsetZone(match[1], match[2], match[3])
	}
	for _, spelling := range spellings(text, name) {
		if location, err := time.LoadLocation(spelling); err == nil {
			return Zone{Location: location}, nil
		}
	}
	return Zone{}, ErrNotZone
}

func offsetZone(sign, hoursText, minutesText string) (Zone, error) {
	hours, _ := strconv.Atoi(hoursText)
	minutes, _ := strconv.Atoi(minutesText) // absent is zero
	if hours > 14 {
		return Zone{}, ErrNotZone
	}
	seconds := 3600*hours + 60*minutes
	if sign == "-" {
		seconds = -seconds
	}
	return Zone{Location: time.FixedZone(fmt.Sprintf("UTC%s%02d:%02d", sign, hours, minutes), seconds)}, nil
}

// spellings lists what the tz database may call a zone. It never gives "Local", which differs between machines.
func spellings(text, name string) []string {
	if region := regions[name]; region != "" {
		return []string{region}
	}
	var list []string
	if strings.Contains(text, "/") {
		list = append(list, strings.TrimSpace(text))
	}
	if !placeShape.MatchString(name) {
		return list
	}
	place := cases.Title(language.Und).String(strings.ReplaceAll(name, "_", " "))
	place = strings.ReplaceAll(place, " ", "_")
	if strings.Contains(place, "/") {
		return append(list, strings.Replace(place, "Us/", "US/", 1))
	}
	for _, area := range areas {
		list = append(list, area+"/"+place)
	}
	return list
}

// IsSummer reports whether the zone is an abbreviation of winter time, at a moment when its region keeps summer time.
func (z Zone) IsSummer(moment time.Time) bool { return z.Region != nil && moment.In(z.Region).IsDST() }

// Moments returns when the zone's clocks show a time, which is held as if it were in UTC. There are two
// moments if the clocks go back over it. If they skip it, it is read by the offset before, as in RFC 5545.
func (z Zone) Moments(shown time.Time) (moments []time.Time, skipped bool) {
	offsetAt := func(t time.Time) time.Duration {
		_, seconds := t.In(z.Location).Zone()
		return time.Duration(seconds) * time.Second
	}
	before, after := offsetAt(shown.Add(-24*time.Hour)), offsetAt(shown.Add(24*time.Hour))
	for _, offset := range slices.Compact([]time.Duration{before, after}) {
		if moment := shown.Add(-offset); offsetAt(moment) == offset {
			moments = append(moments, moment.In(z.Location))
		}
	}
	if len(moments) == 0 {
		return []time.Time{shown.Add(-before).In(z.Location)}, true
	}
	return moments, false
}

var (
	zoneAtEnd = lazyregexp.New(`(?i)^(.*?\d(?: ?[ap]\.?m\b\.?)?(?: ?(?:hrs|h|uhr)\b)?) ?` +
		`(?:[(\[]([a-z][^)\]]*)[)\]]|([a-z][a-z_/. -]*))$`)
	// Unix's date and Java put the zone before the year.
	zoneBeforeYear = lazyregexp.New(`^(.*:\d\d) ([A-Z]{2,5})( \d{4})$`)
	notZones       = []string{"am", "pm", "a.m.", "p.m.", "h", "hrs", "uhr"}
)

// CutZone takes the name of a zone off a date or a time, as in "08:00 CET". It leaves an offset on.
func CutZone(text string) (rest, zone string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= 'A' }) {
		return text, ""
	}
	if match := zoneBeforeYear.FindStringSubmatch(text); match != nil {
		return match[1] + match[3], match[2]
	}
	match := zoneAtEnd.FindStringSubmatch(text)
	if match == nil {
		return text, ""
	}
	zone = match[2] + match[3]
	if slices.Contains(notZones, strings.ToLower(zone)) {
		return text, ""
	}
	return match[1], zone
}
