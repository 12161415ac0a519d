package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/names"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
)

// A WordError is the fault of a value that Options.Values could read as another.
type WordError struct {
	// Role and Text are the ROLE and OLD of the option. Example is a NEW that would be accepted.
	Role, Text, Example string
	Err                 error
	// sites, if set, lists those to find an example among. It is called only for the faults that are shown.
	sites func() []string
}

func (e WordError) Error() string { return e.Err.Error() }
func (e WordError) Unwrap() error { return e.Err }

// Source returns the ROLE and OLD by which Options.Values can replace the value.
func (v Value) Source() (role, written string) { return v.role, v.written }

// Offer marks a fault of the value as one that Options.Values can settle, with a value such as the
// example. It returns nil for nil.
func (v Value) Offer(example string, err error) error {
	if err == nil || v.role == "" || IsDoubt(err) {
		return err
	}
	if inner, ok := errors.AsType[WordError](err); ok && inner.Role != v.role {
		return err // the fault is another cell's
	}
	return WordError{Role: v.role, Text: v.written, Example: example, Err: err}
}

// Optional reads a value that may be left out, and for a fault offers to read it as an empty cell.
func Optional[T any](v Value, read func(Value) (T, error)) (T, error) {
	x, err := read(v)
	return x, v.Offer("", err)
}

// UnknownSite marks the fault of a name that is no site's, and offers the known one that may be meant.
func UnknownSite(name string, known func() []string, err error) error {
	return WordError{Role: siteRole, Text: name, Err: err, sites: known}
}

func (e WordError) example() string {
	if e.sites == nil {
		return e.Example
	}
	known := e.sites()
	return cmp.Or(onlyLongForm(e.Text, known), names.Closest(e.Text, known), "NAME")
}

// onlyLongForm returns the one known name that starts as the name does and has all its letters in
// order, as London has those of LDN, or of which the name is such a long form.
func onlyLongForm(name string, known []string) string {
	abbreviates := func(short, long string) bool {
		if len(short) < 2 || long == "" || short[0] != long[0] {
			return false
		}
		for _, letter := range short {
			var found bool
			if _, long, found = strings.Cut(long, string(letter)); !found {
				return false
			}
		}
		return true
	}
	name = names.Plain(name)
	fits := slices.DeleteFunc(slices.Clone(known), func(other string) bool {
		return !abbreviates(name, names.Plain(other)) && !abbreviates(names.Plain(other), name)
	})
	if len(fits) != 1 {
		return ""
	}
	return fits[0]
}

// A doubt is a question about a whole column, which the row where it arose is not to blame for.
type doubt struct{ error }

func (d doubt) Unwrap() error { return d.error }

// Doubt marks an error that another option settles for all rows, so that no row is skipped for it.
func Doubt(err error) error { return doubt{err} }

// IsDoubt reports whether [Doubt] has marked the error.
func IsDoubt(err error) bool { return errors.As(err, new(doubt)) }

type together []error

func (t together) Error() string   { return t[0].Error() }
func (t together) Unwrap() []error { return t }

// Together makes one fault of those of a row that are not nil. It reads as the first, and has the offers of all.
func Together(faults ...error) error {
	isFault := func(err error) bool { return err != nil }
	if !slices.ContainsFunc(faults, isFault) {
		return nil
	}
	return together(slices.DeleteFunc(slices.Clone(faults), func(err error) bool { return err == nil }))
}

// BadRows collects the faults in the rows of one table. Its reader adds them, leaves those rows out, and
// in the end calls Err.
type BadRows struct {
	// Kind is that of the table, for [Settings.RoleIn].
	Kind     string
	settings *Settings
	at       input.Place
	count    int
	lines    []int
	faults   []error // the first of each row, up to a limit
	doubt    error
	offers   []string
	choices  []string // what may stand in place of the placeholder, for each role
	// offered has the role and the word of each offer, and withheld those that must get none.
	offered, withheld map[[2]string]bool
}

const (
	mostNamed  = 20 // bad rows
	mostOffers = 40
)

// BadRows starts to collect the faults of the table, or other list of records, at the place.
func (s *Settings) BadRows(at input.Place) *BadRows {
	return &BadRows{settings: s, at: at, offered: map[[2]string]bool{}, withheld: map[[2]string]bool{}}
}

// SkipsBadRows reports whether Options.SkipBadRows is set.
func (s *Settings) SkipsBadRows() bool { return s.skipBadRows }

// Withhold keeps a value of a role out of the offers that follow, since a good row has it too and would change.
func (b *BadRows) Withhold(role, text string) { b.withheld[[2]string{role, cellKey(text)}] = true }

// Add records the faults of the row on a line, and reports whether it has any. Each should start with its place.
func (b *BadRows) Add(line int, faults ...error) (bad bool) {
	for _, err := range faults {
		if err == nil {
			continue
		}
		if !bad {
			b.count++
			b.lines = append(b.lines, line)
			if len(b.faults) < mostNamed {
				b.faults = append(b.faults, err)
			}
		}
		bad = true
		if b.doubt == nil && IsDoubt(err) {
			b.doubt = err
		}
		b.offer(err)
	}
	return bad
}

// offer notes the options that would settle a fault, or each of several that [Together] has made one.
func (b *BadRows) offer(err error) {
	if all, ok := errors.AsType[together](err); ok {
		for _, part := range all {
			b.offer(part)
		}
		return
	}
	word, ok := errors.AsType[WordError](err)
	if key := [2]string{word.Role, cellKey(word.Text)}; ok && !b.offered[key] && !b.withheld[key] {
		b.offered[key] = true
		if len(b.offers) < mostOffers {
			role := b.settings.RoleIn(b.Kind, word.Role)
			b.offers = append(b.offers, ValueOption(role, word.Text, b.newValue(word)))
		}
	}
}

// Placeholder is the NEW of an offer that the user must fill in. It is refused if it is left.
const Placeholder = "CHOOSE"

// choices has the roles in which a guess, once pasted, would change a service's downtime unseen.
var choices = map[string]string{
	"protection":   "none, 1+1, shared, reroute, 1+1+R or auto",
	"sla":          "an availability such as 99.9%, or nothing if there is none",
	"route":        "its sites as in A>B>C, direct for one link, or nothing to have it planned",
	"backup":       "its sites as in A>B>C, or nothing if there is none",
	"units":        "a number of channels, or a bit rate such as 100G",
	"priority":     "a whole number from 1, which is the highest, or nothing if there is none",
	"km":           "the length, such as 80 km",
	"diverse_from": "the other service's id, or nothing if there is none",
}

func (b *BadRows) newValue(word WordError) string {
	if choices[word.Role] == "" {
		return word.example()
	}
	b.choices = appendNew(b.choices, "\n  "+Placeholder+" for "+word.Role+": "+choices[word.Role])
	return Placeholder
}

// Err refuses the bad rows, and offers the options that would settle them. With Options.SkipBadRows it
// counts and names them in a warning, and refuses only if none of the good rows, which the caller counts, is left.
func (b *BadRows) Err(good int) error {
	switch {
	case b.count == 0 || b.doubt != nil:
		return b.doubt
	case b.Skips(good):
		b.warn()
		return nil
	case b.count == 1:
		return fmt.Errorf("%w%s", b.faults[0], b.Remedies(good))
	}
	var more strings.Builder
	shown := b.faults[1:min(len(b.faults), 5)]
	for _, err := range shown {
		more.WriteString("\n  " + b.withoutFile(err))
	}
	if rest := b.count - 1 - len(shown); rest > 0 {
		more.WriteString("\n  and " + plural.Count(rest, "more bad row"))
	}
	return fmt.Errorf("%w%s%s", b.faults[0], more.String(), b.Remedies(good))
}

// Skips reports whether Err will return nil for faults that were added, given so many good rows.
func (b *BadRows) Skips(good int) bool { return b.settings.skipBadRows && good > 0 && b.doubt == nil }

// Remedies returns the lines that end a refusal of the bad rows, each after a line break.
func (b *BadRows) Remedies(good int) string {
	text := ""
	if len(b.offers) > 0 {
		text = "\nTo say what a value stands for, put the right one after the = in: " +
			strings.Join(b.offers, " ")
		if rest := len(b.offered) - mostOffers; rest > 0 {
			text += fmt.Sprintf(" (and %d more)", rest)
		}
		text += strings.Join(b.choices, "")
	}
	if good > 0 && !b.settings.skipBadRows && b.doubt == nil {
		text += fmt.Sprintf("\nTo leave out %s, add Options.SkipBadRows", plural.Count(b.count, "bad row"))
	}
	return text
}

func (b *BadRows) warn() {
	var lines []string
	for _, err := range b.faults {
		fault, _, _ := strings.Cut(b.withoutFile(err), "; ")
		lines = append(lines, safetext.Line(fault))
	}
	if b.count > len(lines) {
		var numbers []string
		for _, line := range b.lines[len(lines):] {
			numbers = append(numbers, b.at.On(line).LineName())
		}
		lines = append(lines, "and "+plural.Some(slices.Compact(numbers), mostNamed))
	}
	b.settings.Warnf("%s: %s left out, as Options.SkipBadRows says: %s",
		b.at, plural.Count(b.count, "bad row"), strings.Join(slices.Compact(lines), "; "))
}

func (b *BadRows) withoutFile(err error) string {
	return strings.TrimPrefix(err.Error(), b.at.On(0).String()+", ")
}
