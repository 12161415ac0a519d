package role

import (
	"math"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
)

var (
	money = lazyregexp.New(`(?i)\p{Sc}|(?:^|\PL)(?:gbp|usd|eur|euros?|chf|cad|aud|nzd|jpy|inr|zar|kes|brl|` +
		`sek|nok|dkk|pln|dollars?|pounds?|` +
		`mrc|nrc|mrr|prices?|charges?|fees?|revenue|tariff|rental|billing|billed|pcm)(?:\PL|$)`)
	perPeriod = lazyregexp.New(`(?i)monthly|annual|(?:/|per )(?:month|mo|year|yr|annum)\b`)
	spectrum  = lazyregexp.New(`(?i)(?:^|\PL)(?:[gtm]hz|nm|slots?|gbaud|gbd|baud)(?:\PL|$)`)
)

// NoTraffic says what a heading or a cell gives, if that is something that can pass for traffic and is none.
func NoTraffic(text string) string {
	h := table.ParseHeading(text)
	_, isRate := units.Gbps(h.Unit)
	switch {
	case spectrum.MatchString(text):
		return "spectrum"
	case money.MatchString(text), perPeriod.MatchString(text) && !isRate && h.HasWord(Traffic.Loose...):
		return "money"
	}
	return ""
}

// describing are words of headings whose figures and names describe a row, and have no bearing on its downtime.
var describing = words(`id no nr num number ref reference code index idx row seq order po ticket contract account
	year date built installed created updated term age version rev
	loss attenuation att db dbm osnr pmd cd dispersion latency delay rtt ms power margin gain amplifiers amps splices
	hop hops vlan port shelf rack card channel ch lambda wavelength frequency freq utilisation utilization used free
	population elevation altitude height depth zip postcode phone
	fid gid objectid names
	name label description desc note notes comment comments remark remarks colour color address
	type kind category class status state owner operator vendor supplier provider carrier region area zone country
	county province district city technology tech medium construction source customer client manager contact`)

// IsOpen reports whether the heading leaves open what its column holds. Plain numbers and names can be almost
// anything, so they are warned of only under such a heading.
func IsOpen(h table.Heading, roles []*table.Role) bool {
	suggests := func(r *table.Role) bool { return h.Fits(r) || r.Suspect != nil && r.Suspect(h) }
	isDescribed := h.HasWord(describing...) || strings.Contains(h.Text, "#") || NoTraffic(h.Text) != ""
	return (!isDescribed || counts(h)) && !slices.ContainsFunc(roles, suggests)
}

// counts reports whether a heading such as "No. of waves" or "Channel count" says that it counts lightpaths or fibres.
func counts(h table.Heading) bool {
	return h.HasWord(words("waves lambdas wavelengths channels lightpaths circuits fibres fibers pairs cores")...) ||
		h.HasWord("count", "qty", "quantity") && !h.HasWord(words("hop hops span spans splice amp site node")...)
}

// A Figure is a range of plain numbers that a role's cells may hold.
type Figure struct {
	Role        *table.Role
	Least, Most float64
	Whole       bool
}

// Figures returns tests for plain numbers under a heading that is open among the roles, and has no unit.
func Figures(roles []*table.Role, figures ...Figure) []table.Test {
	tests := make([]table.Test, len(figures))
	for i, f := range figures {
		tests[i] = table.Test{
			Role: f.Role, Holds: "numbers",
			Column: func(c table.Column) bool { return c.Unit == "" && IsOpen(c.Heading, roles) && !c.CountsRows() },
			Cell: func(_ table.Row, v table.Value) bool {
				if v.Mark == units.UnknownMark {
					v.Mark = units.Comma
				}
				x, err := v.Plain()
				return err == nil && x >= f.Least && x <= f.Most && (!f.Whole || x == math.Trunc(x))
			},
		}
	}
	return tests
}

// Measures returns a test for numbers that have a unit of some kind, in the cell or in the heading.
func Measures(r *table.Role, holds string, isUnit func(string) bool) table.Test {
	return table.Test{
		Role: r, Holds: holds,
		Column: func(c table.Column) bool {
			return !c.HasWord(words("latency delay rtt term age elevation altitude height depth slack reach")...)
		},
		Cell: func(_ table.Row, v table.Value) bool {
			_, typed, err := v.Traffic()
			return err == nil && isUnit(v.Unit(typed))
		},
	}
}

// IsTime reports whether the word is a unit in which failures and repairs are timed. An m may be metres.
func IsTime(unit string) bool {
	hours, known := units.Hours(unit)
	return known && unit != "m" && hours >= 1.0/60
}

var (
	idleWords = lazyregexp.New(`^(?:planned|proposed|future|inactive|decom\w*|retired|removed|deleted|cancell?ed|` +
		`cease\w*|terminated|disconnect\w*|abandoned|withdrawn|expired|suspended|obsolete|dismantled|deactivated|` +
		`out of service|oos|not (?:in service|in use|live|active|built|lit)|under construction|in build|on order|` +
		`pend|pending|ordered|reserved|draft|quoted|` +
		`to be (?:ceased|built|removed|decom\w*)|geplant|gekundigt|stillgelegt|resilie|baja)(?: |$)`)
	// These tell even within a remark.
	endedWords = lazyregexp.New(`\b(?:ceased|decommissioned|cancell?ed|disconnected|out of service)\b`)
	liveWords  = lazyregexp.New(`^(?:live|active|in ?service|is|is nr|in use|in operation|operational|operating|` +
		`in production|production|prod|up|ok|lit|built|existing|current|installed|commissioned|delivered|provisioned|` +
		`connected|enabled|working|aktiv|in betrieb|actif|en service|activo|ativo|attivo)$`)
	yesWords   = words("yes y true t 1 x ja oui si")
	liveHeads  = words("active live enabled operational lit inservice inuse isactive islive")
	liveMarks  = words("active live operational inservice inuse inproduction delivered commissioned provisioned")
	idleHeads  = words("ceased decommissioned cancelled canceled retired deleted disconnected terminated inactive")
	endedHeads = words("cease ceased decommissioned decom disconnect disconnected cancelled termination terminated")
)

// Status finds the rows that may not be in service.
var Status = table.Sieve{
	Drops: func(h table.Heading, text string) bool {
		isDate := text != "" && text[0] >= '0' && text[0] <= '9' && len(text) >= 6
		plain := spaced(text)
		return idleWords.MatchString(plain) || endedWords.MatchString(plain) || isDate && saysEnded(h)
	},
	Heads: func(h table.Heading) bool {
		// A state alone may be Ohio.
		isStatus := h.HasWord("status", "lifecycle", "stage", "estado", "statut", "stato") ||
			h.HasWord("state") && h.HasWord(words("admin oper operational service circuit order link cycle")...)
		return isStatus && !h.HasWord("date", "sla") || slices.Contains(liveHeads, h.Name) ||
			slices.Contains(idleHeads, h.Name)
	},
	Keeps: func(h table.Heading, text string) bool {
		if slices.Contains(idleHeads, h.Name) {
			return names.IsNothing(text) || slices.Contains(words("n false 0"), names.Plain(text))
		}
		return liveWords.MatchString(spaced(text)) ||
			slices.Contains(liveHeads, h.Name) && slices.Contains(yesWords, names.Plain(text))
	},
	Marks: func(text string) bool { return slices.Contains(liveMarks, names.Plain(text)) },
}

// saysEnded reports whether a date under the heading is when a row stopped counting.
func saysEnded(h table.Heading) bool {
	return h.HasWord(endedHeads...) || slices.Contains(words("enddate validto validuntil"), h.Name)
}

func spaced(text string) string { return strings.Join(names.Words(text), " ") }
