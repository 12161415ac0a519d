package eventlog

import (
	"cmp"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
)

// Work says what sort of work a ticket records.
type Work struct {
	// Planned holds the cell that marks it as planned work, such as "Maintenance", and Cancelled the
	// one that says that there was no outage. Each is empty otherwise.
	Planned, Cancelled string
	// Type joins its type, cause and status, for telling the user what was counted.
	Type     string
	progress progress
}

// progress is what a ticket's status says of its repair.
type progress int8

const (
	unfinished progress = iota + 1
	finished
)

func (o Options) leavesOut(w Work) bool {
	return o.Use != Replay && w.Cancelled != "" || o.Use == Fit && w.Planned != ""
}

// These match a cell's words. "Road maintenance" is someone else's work, and the cause of a real cut.
var (
	unplannedWords = lazyregexp.New(`\b(?:un ?(?:planned|scheduled)|(?:not|non) ?(?:planned|scheduled)|` +
		`emergency|corrective|ungeplant)\b`)
	plannedWords = lazyregexp.New(`^(?:pre ?)?(?:planned|scheduled|geplant\w*)\b|` +
		`^(?:(?:routine|preventive|preventative|network|fibre|fiber) )?` +
		`(?:maintenance|maint|wartung)(?: (?:window|work|works|activity|outage))?$|^change$`)
	cancelledWords = lazyregexp.New(`^(?:closed )?(?:cancell?ed(?: by \w+)?|rejected|void|withdrawn|` +
		`false (?:alarm|positive)|storniert|abgesagt|annulee?|cancelad[oa])$`)
	// A window that is put off does not take place at its time, but a repair that is has still to be made.
	putOffWords   = lazyregexp.New(`^(?:postponed|deferred|superseded|verschoben)$`)
	noImpactWords = lazyregexp.New(`^no ?impact$`)
	openStatus    = lazyregexp.New(`^(?:open|new|active|problem|ongoing|assigned|` +
		`unresolved|(?:work )?in progress)$`)
	closedStatus = lazyregexp.New(`^(?:closed|resolved|done|restored|cleared|fixed|completed?|ok)\b`)
	faultWords   = lazyregexp.New(`^(?:(?:fibre|fiber|cable) )?(?:cut|fault|failure|outage|incident|break)$`)

	yesWords = []string{"yes", "y", "true", "1", "x", "ja", "oui", "si", "wahr"}
	noWords  = []string{"no", "n", "false", "0", "nein", "non", "falsch"}
)

func wordsOf(text string) string { return strings.Join(names.Words(text), " ") }

func (o Options) isPlanned(text string) bool {
	words := wordsOf(text)
	return slices.ContainsFunc(o.Planned, func(value string) bool { return names.Fold(value) == names.Fold(text) }) ||
		plannedWords.MatchString(words) && !unplannedWords.MatchString(words)
}

// describesWork accepts what a column called "kind" may hold in place of the kind of thing that failed.
func (o Options) describesWork(text string) bool {
	return o.isPlanned(text) || unplannedWords.MatchString(wordsOf(text)) || faultWords.MatchString(wordsOf(text))
}

// A meaning is what a type, a cause or a status says.
type meaning struct {
	planned, cancelled bool
	progress           progress
}

// meaningOf remembers its answers, as a long log repeats a few words.
func (s *sheet) meaningOf(text string) meaning {
	m, known := s.meanings[text]
	if known {
		return m
	}
	words := wordsOf(text)
	m.planned = s.log.options.isPlanned(text)
	m.cancelled = cancelledWords.MatchString(words) || s.log.options.Use == Calendar && putOffWords.MatchString(words)
	if openStatus.MatchString(words) {
		m.progress = unfinished
	} else if closedStatus.MatchString(words) {
		m.progress = finished
	}
	s.meanings[text] = m
	return m
}

func (s *sheet) workOf(row table.Row) (w Work) {
	for _, column := range s.types {
		text := column.In(row).Text
		if text != "" {
			w.Type = strings.TrimPrefix(w.Type+" / "+text, " / ")
		}
		m := s.meaningOf(text)
		if m.planned {
			w.Planned = cmp.Or(w.Planned, text)
		} else if m.cancelled {
			w.Cancelled = text
		}
		if !column.HasWord("type", "issuetype", "category") { // where "Problem" is a kind of ticket
			w.progress = max(w.progress, m.progress)
		}
	}
	if s.impact.Exists() && noImpactWords.MatchString(wordsOf(s.impact.In(row).Text)) {
		w.Cancelled = cmp.Or(w.Cancelled, s.impact.In(row).Text)
	}
	if text := cellOf(s.kind, row).Text; text != "" {
		if _, isKind := parseKind(text); !isKind && s.log.options.isPlanned(text) {
			w.Planned = text
		}
	}
	// A column that is there to say so has the last word.
	switch v := s.planned.In(row); {
	case v.Text == "":
	case slices.Contains(yesWords, names.Plain(v.Text)) || s.log.options.isPlanned(v.Text):
		w.Planned = s.planned.Text + ": " + v.Text
	case slices.Contains(noWords, names.Plain(v.Text)):
		w.Planned = ""
	default:
		w.Type = s.planned.Text + ": " + v.Text
	}
	return w
}
