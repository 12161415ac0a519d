package units

import (
	"strconv"
	"strings"
)

// Gbps returns the Gbit/s in one of the named unit, such as "G", "Gb/s", "GbE" or "Mbps".
func Gbps(unit string) (gbps float64, known bool) {
	unit = strings.ReplaceAll(strings.ToLower(unit), "/", "")
	switch unit {
	case "":
		return 0, false
	case "bps", "bits", "bitps":
		return 1e-9, true
	case "ge", "gbe", "gige", "gig", "gigabit", "gigabits":
		return 1, true
	}
	switch unit[1:] {
	case "", "b", "bs", "bps", "bit", "bits", "bitps", "bitsec":
		gbps, known = ratePrefixes[unit[0]]
	}
	return gbps, known
}

var ratePrefixes = map[byte]float64{'k': 1e-6, 'm': 1e-3, 'g': 1, 't': 1e3}

// RateName names the unit that holds so many Gbit/s.
func RateName(gbps float64) string {
	for prefix, size := range ratePrefixes {
		if size == gbps {
			return strings.Replace(strings.ToUpper(string(prefix)), "K", "k", 1) + "bit/s"
		}
	}
	return "bit/s"
}

// signals holds the nominal Gbit/s of the signals of SDH, SONET and OTN, by which channels are sold.
var signals = map[string]float64{
	"stm1": 0.155, "stm4": 0.622, "stm16": 2.5, "stm64": 10, "stm256": 40,
	"oc3": 0.155, "oc12": 0.622, "oc48": 2.5, "oc192": 10, "oc768": 40,
	"odu0": 1.25, "odu1": 2.5, "odu2": 10, "odu2e": 10, "odu3": 40, "odu4": 100,
	"otu1": 2.5, "otu2": 10, "otu2e": 10, "otu3": 40, "otu4": 100,
}

var unspaced = strings.NewReplacer("-", "", " ", "", "_", "")

// Multiple splits a text such as 4x100G into the count and the rest. Any other text counts once.
func Multiple(text string) (times int, rest string) {
	if at := strings.IndexAny(text, "xX×*"); at > 0 {
		if count, err := strconv.ParseUint(strings.TrimSpace(text[:at]), 10, 20); err == nil {
			return int(count), strings.TrimLeft(text[at:], "xX×* ")
		}
	}
	return 1, text
}

// Traffic is [Number] for traffic, which may also be a signal such as STM-64, or a multiple such as 4x100G.
func Traffic(text string, mark Mark) (value float64, unit string, err error) {
	times, text := Multiple(text)
	if value, unit, err = Number(text, mark); err != nil {
		if gbps, known := signals[unspaced.Replace(strings.ToLower(text))]; known {
			value, unit, err = gbps, "gbps", nil
		}
	}
	return float64(times) * value, unit, err
}
