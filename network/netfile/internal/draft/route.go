package draft

import (
	"strings"

	"simnet/internal/text/lazyregexp"
)

// A Route is a path as text, as the names of its hops, or as indices of the draft's own links. The zero
// Route is missing.
type Route struct {
	Text string
	// Role and Written are the column and the cell that Text comes from, for Options.Values to replace, or "".
	Role, Written string
	// Via says that Text may leave out the two ends.
	Via bool
	// Hops, if set, are the names in Text, which is then only for messages.
	Hops  []string
	Gaps  Gaps
	Links []int
	// Start is the node that Links lead away from.
	Start int
}

// Gaps says what lies between two sites that a route names in a row.
type Gaps int

// The ways of filling gaps.
const (
	OnlyWay           Gaps = iota // their link, or the only way past junctions and huts
	LinkOrShortestWay             // their link, or the shortest way
	ShortestWay
)

var passiveWord = lazyregexp.New(`(?i)(?:^|[^\pL])(?:junction|jct|joint|splice|closure|chamber|manhole|handhole|` +
	`mh|hh|hut|ila|ola|amp|amplifier|edfa|repeater|fused)(?:$|[^\pL])`)

// IsPassive reports whether a node's name or type is that of a place where no service starts or ends.
func IsPassive(text string) bool { return passiveWord.MatchString(text) }

// SiteOfEquipment drops the prefix that GNPy puts before a city's name.
func SiteOfEquipment(uid string) string {
	for _, prefix := range []string{"roadm ", "roadm_", "trx ", "trx_"} {
		if name, found := strings.CutPrefix(uid, prefix); found {
			return name
		}
	}
	return uid
}
