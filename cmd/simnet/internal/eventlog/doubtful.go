package eventlog

import (
	"slices"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
)

var (
	// These words leave in doubt whether a row counts: in any table, among tickets, and among windows.
	voidWords = lazyregexp.New(`\b(?:cancel\w*|canx|cxl|withdrawn|reject\w*|declined|denied|void|` +
		`duplicat\w*|dupe?|` +
		`test|drill|in error|invalid|obsolete|deleted|abort\w*|abandon\w*|called off|storn\w*|annul\w*|` +
		`(?:without|sans|sin|senza|sem|ohne|keine?|zonder|geen) \w+|` +
		`no ?impact|(?:no|non|not) (?:service |traffic |customer )?(?:affect\w*|impact\w*|outage|disruptive)|nsa)\b`)
	noCutWords = lazyregexp.New(`\b(?:planned|scheduled|maint\w*|wartung\w*|geplant\w*|programm?\w*|change|` +
		`chg|crq|pm|pw|pew|mw|upgrade|migration|relocation|request|task|false|no (?:fault|trouble)|nff|ntf|` +
		`not reproducible|cannot reproduce|won t (?:do|fix)|degrad\w*|power|card|equipment|hardware|software|` +
		`config\w*|cpe|child|[ie]nquiry|question)\b|^[pm]$`)
	othersWorkWords = lazyregexp.New(`\b(?:road|roads|highway|rail|railway|street|party|line|pole)\b`)
	noWindowWords   = lazyregexp.New(`\b(?:re ?scheduled|postponed|deferred|superseded|replaced|moved|draft|hold|` +
		`not approved|backup|reserve|alternat\w*|fallback|contingency|at risk|risk only|hitless|` +
		`reduced redundancy|degraded|info\w*)\b`)
)

// mayNotCount reports whether a cell suggests that its row should be left out, though the row is not.
func (s *sheet) mayNotCount(h table.Heading, text string) bool {
	words, use := wordsOf(text), s.log.options.Use
	isEffect := h.HasWord("impact", "impacting", "affecting", "affected", "outage", "downtime", "sa", "disruptive",
		"down", "interruption", "unterbrechung", "ausfall", "coupure", "corte", "disservizio", "onderbreking")
	switch {
	case use == Fit && h.HasWord("unplanned", "unscheduled"):
		return slices.Contains(noWords, words)
	case use == Fit && words == "1":
		return h.HasWord("planned", "scheduled", "maintenance")
	case use == Replay || h.HasWord(paperwork...) || h.HasWord("active", "escalated", "major", "billable"):
		return false
	case isEffect && (words == "none" || slices.Contains(noWords, words) && words != "0"):
		return true
	case slices.Contains(yesWords, words):
		return !isEffect && words != "1"
	case slices.Contains(noWords, words):
		return false
	case voidWords.MatchString(words) || cancelledWords.MatchString(words):
		return true
	case use == Calendar:
		return noWindowWords.MatchString(words) || putOffWords.MatchString(words)
	}
	isCut := unplannedWords.MatchString(words) || othersWorkWords.MatchString(words) ||
		isDate(text) || isTimeOfDay(text)
	return s.log.options.isPlanned(text) || noCutWords.MatchString(words) && !isCut
}

// unknownWords doubts every column of a few repeated words in a log whose language simnet does not know, going by
// the heading of its start. The words that mark planned work or other faults would pass unseen there.
func (s *sheet) unknownWords() table.Sieve {
	isKnown := !s.start.Exists() || slices.ContainsFunc(roles, s.start.Fits) ||
		s.start.HasWord("start", "time", "date", "lost", "window")
	isInDoubt := func(h table.Heading) bool {
		i := slices.IndexFunc(s.table.Header, func(other table.Heading) bool { return other.Text == h.Text })
		return !isKnown && s.log.options.Use != Replay && s.table.SortsRows(i)
	}
	return table.Sieve{
		Heads: isInDoubt,
		Keeps: func(table.Heading, string) bool { return false },
		// Or else the advice would be to keep only the empty cells.
		Drops: func(h table.Heading, text string) bool { return text == "" && isInDoubt(h) },
	}
}

var (
	zoneInRemark = lazyregexp.New(`\b(?:UTC|GMT|BST|[CE]ES?T|[ECMP][SD]T|IST|AE[SD]T)\b`)
	repeatWords  = lazyregexp.New(`(?i)\b(?:nightly|daily|weekly|monthly|every|each (?:night|day)|recur\w*|` +
		`repeat\w*|\d+ nights)\b`)
)

// reportRemarks warns of free text that says more of a window's times than its columns do.
func (s *sheet) reportRemarks() {
	for _, i := range s.table.Unread() {
		c := s.table.Peek(i)
		ignore := "; to pass it over, add " + s.table.IgnoreOption(i)
		doubt := func(problem string, isOdd func(string) bool) {
			s.table.Doubt(c, problem+ignore, func(_ table.Row, v table.Value) bool { return isOdd(v.Text) })
		}
		doubt("a remark names a time zone, which is not applied", func(text string) bool {
			return zoneInRemark.MatchString(text) && !isDate(text) && !isZone(text)
		})
		doubt("work may repeat, but each row is one window", repeatWords.MatchString)
		if c.HasWord("rev", "revision", "version", "sequence") {
			doubt("a notice may replace another, but both count", func(text string) bool { return text > "1" })
		}
	}
}

// reportTypes warns of the words in the columns that were read which leave in doubt whether a row counts.
func (s *sheet) reportTypes() {
	for _, c := range s.types {
		s.reportWords(c, typeRole)
	}
	s.reportWords(s.impact, impactRole)
	if s.log.options.Use == Calendar {
		s.reportRemarks()
	}
}

func (s *sheet) reportWords(c table.Column, role *table.Role) {
	if !c.Exists() || c.IsChosen(role) || s.table.IsFiltered(c.Index) {
		return
	}
	counts, inDoubt := map[string]int{}, map[string]bool{}
	for _, row := range s.table.Rows {
		text := c.In(row).Text
		doubtful, seen := inDoubt[text]
		if !seen {
			doubtful = !slices.Contains(yesWords, names.Plain(text)) && s.mayNotCount(c.Heading, text)
			inDoubt[text] = doubtful
		}
		if doubtful && !s.log.options.leavesOut(s.workOf(row)) {
			counts[row.Text(c.Index)]++
		}
	}
	if len(counts) == 0 {
		return
	}
	words := commonestFirst(counts)
	s.log.Warnf("%s: rows are counted in spite of their %.40q: %s; to leave them out, add %s, and to keep them, %s",
		s.table.At, c.Text, input.Some(byCount(counts)),
		table.WhereOption(tableKind, c.Text, true, words[:min(len(words), 12)]...), s.table.Option(role, c.Index))
}
