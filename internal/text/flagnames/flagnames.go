// Package flagnames rewrites the library's messages for the command line. The library names the
// option that would help as a Go program sets it, such as Options.MaxCapacity, and knows of no flag.
package flagnames

import (
	"strings"

	"simnet/internal/text/lazyregexp"
)

var (
	// The planner's messages also name options of the reader, and two that share one flag.
	option    = lazyregexp.New(`["=:]?\b(?:netfile\.)?Options\.([A-Z][A-Za-z]+)\b(?: and SingleMargin)?`)
	wordStart = lazyregexp.New(`[A-Z]`)
)

// irregular has the options whose flags are not their names in lower case with hyphens.
var irregular = map[string]string{
	"Columns":            "--column",
	"CRS":                "--crs",
	"GridGHz":            "--grid",
	"HazardMTBFHours":    "--hazard-mtbf",
	"HazardMTTRHours":    "--hazard-mttr",
	"Layers":             "--layer",
	"Maps":               "--map",
	"MaxDowntimeMinutes": "--max-downtime",
	"NodeDisjoint":       "--disjoint node",
	"PeriodHours":        "--period",
	"Sheets":             "--sheet",
	"SnapKm":             "--snap",
	"TogetherHours":      "--together",
	"Values":             "--value",
	"WithinKm":           "--within",
	"WorkingMargin":      "--margins",
}

// In replaces each option that a message names with its flag.
func In(message string) string {
	return option.ReplaceAllStringFunc(message, func(name string) string {
		if strings.ContainsAny(name[:1], `"=:`) {
			return name // a user's own text, which the message quotes
		}
		name = option.FindStringSubmatch(name)[1]
		if flag, ok := irregular[name]; ok {
			return flag
		}
		return "-" + strings.ToLower(wordStart.ReplaceAllString(name, "-$0"))
	})
}
