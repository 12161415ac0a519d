package channel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/units"
)

// A Unit says what a channel's number counts.
type Unit string

// The units.
const (
	Slots Unit = ""
	ITU   Unit = "ITU channels"
	THz   Unit = "THz"
	GHz   Unit = "GHz"
	Nm    Unit = "nm"
)

// The centres that are read, from the L band to the S band.
const lowestGHz, highestGHz = 180_000, 210_000

var (
	written = lazyregexp.New(`^(c|h|itu|ch|slot)?[ .#-]*?(\d{1,9}(?:[.,](\d+))?) *(thz|ghz|nm)?$`)
	unitOf  = map[string]Unit{
		"c": ITU, "h": ITU, "itu": ITU, "ch": ITU, "slot": Slots, "thz": THz, "ghz": GHz, "nm": Nm,
	}
	// A lone comma between two digits is a decimal mark, and is not among these.
	unitBreak    = lazyregexp.New(`[|;\n]|, `)
	commaInList  = lazyregexp.New(`^\[.*\]$|,\pL|^[\d.,]*,[\d.]*,|\.\d+,\d`)
	segmentBreak = lazyregexp.New(`-?>|→`)
	// bareCentre is a number that no slot has.
	bareCentre = lazyregexp.New(`(?i)(?:^|[|;>\[\s])` +
		`(?:(1[89]\d[.,]\d+)|(1[456]\d\d[.,]\d+)|(1[89]\d{4}(?:\.\d+)?))\s*(?:$|[|;>\],])`)
)

// UnitShown returns the unit of a number in the text that has none, and can only be a centre, such as 193.1.
func UnitShown(text string) Unit {
	match := bareCentre.FindStringSubmatch(text)
	for i, unit := range []Unit{THz, Nm, GHz} {
		if match != nil && match[i+1] != "" && !strings.HasPrefix(text, "[") {
			return unit
		}
	}
	return Slots
}

// Parse reads C21, C21.5, H21, 193.1 THz, 193100 GHz or 1552.52 nm. A number alone is in the unit bare,
// unless it shows its own.
func Parse(text string, bare Unit) (Channel, error) {
	text = strings.TrimSpace(text)
	match := written.FindStringSubmatch(strings.ToLower(text))
	if match == nil || match[1] != "" && match[4] != "" || strings.HasPrefix(text, "-") {
		return Channel{}, notChannel(text)
	}
	x, _ := strconv.ParseFloat(strings.Replace(match[2], ",", ".", 1), 64) // the pattern has checked it
	unit, isStated := unitOf[match[1]+match[4]]
	if !isStated {
		unit = cmp.Or(UnitShown(text), bare)
	}
	var c Channel
	switch unit {
	case Slots:
		if x < 1 || x != math.Trunc(x) {
			return c, notChannel(text)
		}
		return Channel{Slot: int(x)}, nil
	case ITU:
		c.CentreGHz = zeroGHz + x*stepGHz
		if match[1] == "h" {
			c.CentreGHz += stepGHz / 2
		}
	case THz:
		c.CentreGHz = 1000 * x
	case GHz:
		c.CentreGHz = x
	case Nm:
		c.CentreGHz = lightSpeed / x
		decimals := min(len(match[3]), 2) // a third is often a spreadsheet's padding
		c.slackGHz = c.CentreGHz / x * math.Pow10(-decimals)
	}
	if c.CentreGHz < lowestGHz || c.CentreGHz > highestGHz {
		return Channel{}, notChannel(text)
	}
	return c, nil
}

func notChannel(text string) error {
	return fmt.Errorf("%.40q is no channel; write a centre such as C21, 193.1 THz or 1552.52 nm, "+
		"or a first slot from 1 up, with | between those of several units", text)
}

// ParseList reads the channels of each unit, parted by |. A unit has none, one, or one for each segment, parted by >.
func ParseList(text string, bare Unit) ([][]Channel, error) {
	if commaInList.MatchString(text) {
		text = strings.ReplaceAll(strings.Trim(text, "[]"), ",", "|")
	}
	var list [][]Channel
	for _, cell := range unitBreak.Split(strings.TrimRight(text, "|; "), -1) {
		var segments []Channel
		for _, name := range segmentBreak.Split(cell, -1) {
			if blank := strings.TrimSpace(cell); blank == "" || blank == "-" {
				break
			}
			c, err := Parse(name, bare)
			if err != nil {
				return nil, err
			}
			segments = append(segments, c)
		}
		list = append(list, segments)
	}
	return list, nil
}

// GHzIn returns the GHz in a unit of width, in lower case. No unit is GHz.
func GHzIn(unit string) (ghz float64, known bool) {
	ghz, known = map[string]float64{"": 1, "ghz": 1, "thz": 1000, "mhz": 0.001}[unit]
	return ghz, known
}

// ParseWidth reads a width such as 12.5GHz, in GHz.
func ParseWidth(text string) (float64, error) {
	amount, unit, err := units.Number(text, units.Point)
	scale, known := GHzIn(unit)
	if err != nil || !known {
		return 0, errors.New("write a width such as 50GHz or 12.5GHz")
	}
	return amount * scale, nil
}
