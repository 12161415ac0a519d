package eventlog

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
)

// zones finds the zone of each time.
type zones struct {
	settings *table.Settings
	// given is Options.TimeZone, and shared what a title or any heading says.
	given, shared string
	givenIsUsed   bool
	found         map[string]units.Zone
}

// pick returns the name of a time's zone, which may be "": the first that is stated, or else the default.
func (z *zones) pick(stated ...string) string {
	for _, name := range stated {
		name = z.settings.Replace(tableKind, zoneRole.Name, name)
		if !names.IsNothing(name) && !strings.HasPrefix(names.Plain(name), "local") {
			return name
		}
	}
	z.givenIsUsed = true
	return cmp.Or(z.given, z.settings.Replace(tableKind, zoneRole.Name, z.shared))
}

func (z *zones) find(name string) (units.Zone, error) {
	if zone, known := z.found[name]; known {
		return zone, nil
	}
	zone, err := units.ParseZone(name)
	choices, ambiguous := errors.AsType[units.AmbiguousZoneError](err)
	switch {
	case ambiguous && slices.Contains(choices, z.given):
		z.givenIsUsed = true
		zone, _ = units.ParseZone(z.given)
	case ambiguous:
		var options []string
		for _, choice := range choices {
			options = append(options, table.ValueOption(zoneRole.Name, name, choice))
		}
		return zone, doubtf("the time zone %q %w; say which with %s", name, err, strings.Join(options, " or "))
	case err != nil:
		unknown := faultf("the time zone %.40q is not known; write one such as Europe/London or +01:00", name)
		return zone, table.WordError{Role: zoneRole.Name, Text: name, Example: "UTC", Err: unknown}
	}
	z.found[name] = zone
	return zone, nil
}

func isZone(text string) bool {
	_, err := units.ParseZone(text)
	return !errors.Is(err, units.ErrNotZone)
}

var (
	abbreviation = lazyregexp.New(`^[A-Z]{2,4}$`)
	inBrackets   = lazyregexp.New(`[(\[]([^)\]]+)[)\]]`)
	lastWord     = lazyregexp.New(`[ _,]((?:UTC|GMT) ?[+-][\d:]+|[A-Za-z]{2,4})$`)
	timesAreIn   = lazyregexp.New(`(?i)\b(?:times?(?: (?:are|shown|given))*(?: in|:)?|time ?zone:?) +([^,;)]+)`)
)

func isAbbreviation(text string) bool { return abbreviation.MatchString(text) }

// zoneAfterName reads a heading such as "Start CET" or start_utc.
func zoneAfterName(heading string) string {
	if match := lastWord.FindStringSubmatch(heading); match != nil && isZone(match[1]) {
		return match[1]
	}
	return ""
}

// zoneOfHeading also returns an abbreviation in brackets that it does not know, so that it is refused.
func zoneOfHeading(h table.Heading) string {
	for _, match := range inBrackets.FindAllStringSubmatch(h.Text, -1) {
		words := strings.FieldsFunc(match[1], func(r rune) bool { return r == ' ' || r == ',' })
		for _, text := range append([]string{strings.TrimPrefix(match[1], "in ")}, words...) {
			if isZone(text) || isAbbreviation(text) && strings.HasSuffix(text, "T") && text != "LT" {
				return text
			}
		}
	}
	if h.Unit == "utc" && zoneAfterName(h.Text) == "" {
		return "UTC"
	}
	return zoneAfterName(h.Text)
}

// zoneOfTitle reads a line such as "All times are in CET".
func zoneOfTitle(text string) string {
	if match := timesAreIn.FindStringSubmatch(text); match != nil && isZone(strings.TrimRight(match[1], ". ")) {
		return strings.TrimRight(match[1], ". ")
	}
	return ""
}
