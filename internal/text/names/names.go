// Package names cleans and compares the names that people give to sites, links and columns.
package names

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"simnet/internal/text/lazyregexp"
)

var colourCode = lazyregexp.New("\x1b\\[[0-9;]*m")

// isSimple reports whether the text is words of visible ASCII with one blank between them, which
// need no cleaning.
func isSimple(text string) bool {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == ' ' && (i == 0 || i == len(text)-1 || text[i-1] == ' ') {
			return false
		}
	}
	return true
}

// Clean removes from a name what cannot be seen or typed.
func Clean(text string) string {
	if isSimple(text) {
		return text
	}
	if strings.Contains(text, "\x1b") {
		text = colourCode.ReplaceAllString(text, "")
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r):
			return ' '
		case r == '\u200b' || r == '\ufeff' || r == '\u00ad' || unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, text)
	return norm.NFC.String(strings.Join(strings.Fields(text), " "))
}

var caseFolder = cases.Fold()

// Fold gives the same key to names that differ only in letter case, spacing or Unicode form.
func Fold(name string) string {
	if isSimple(name) {
		return strings.ToLower(name)
	}
	return caseFolder.String(norm.NFKC.String(Clean(name)))
}

// Plain reduces text to lower-case letters and digits without accents.
func Plain(text string) string { return strings.Join(Words(text), "") }

// Words is Plain with the words kept apart. A slash, as in Gb/s, parts none.
func Words(text string) []string {
	text = strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII && unicode.Is(unicode.Mn, r) || r == '/' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

var wholeNumber = lazyregexp.New(`^\d+\.0+$|^\d(?:\.\d+)?[eE]\+\d\d$`)

// ID writes an id such as 7.0, which went through a program's floating point, as 7.
func ID(text string) string {
	if strings.ContainsAny(text, ".+") && text[0] <= '9' && wholeNumber.MatchString(text) {
		if x, err := strconv.ParseFloat(text, 64); err == nil && x < 1e15 {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return text
}

var (
	nothingWords = []string{"", "na", "none", "null", "nan", "nil", "no", "notapplicable", "blank", "empty", "keine"}
	unknownWords = []string{
		"tbd", "tbc", "tba", "todo", "unknown", "unk", "undefined", "unassigned", "unspecified", "missing", "pending",
		"notknown", "notavailable", "notassigned", "notset", "nodata", "tobedetermined", "tobeconfirmed",
		"tobedefined", "xxx", "unbekannt", "inconnu", "ditto", "same", "asabove", "sameasabove",
	}
)

// IsNothing reports whether the text says that there is no such thing, as "-", "N/A" and "none" do.
func IsNothing(text string) bool { return slices.Contains(nothingWords, Plain(text)) }

// IsUnknown reports whether the text stands for a value that is not there, as "TBD", "?" and "ditto" do.
func IsUnknown(text string) bool {
	return text != "" && strings.Trim(text, `?"〃 `) == "" || slices.Contains(unknownWords, Plain(text))
}

// IsPlaceholder reports whether the text is empty, or stands where a value is missing.
func IsPlaceholder(text string) bool {
	const longest = 30
	return text == "" || len(text) <= longest && (IsNothing(text) || IsUnknown(text))
}

// A Set hands out names that differ even when folded.
type Set map[string]int

// Claim returns name if it is free, and otherwise name.2, name.3 and so on.
func (s Set) Claim(name string) string {
	key := Fold(name)
	for candidate := name; ; candidate = name + "." + strconv.Itoa(s[key]) {
		if free := Fold(candidate); s[free] == 0 {
			s[free] = 1
			return candidate
		}
		s[key]++
	}
}

// Closest returns the first of the known names that is one slip of typing from name, or "".
func Closest(name string, known []string) string {
	name = Plain(name)
	for _, candidate := range known {
		if oneSlipApart(name, Plain(candidate)) {
			return candidate
		}
	}
	return ""
}

// oneSlipApart reports whether two words of some length differ in at most two letters side by side.
func oneSlipApart(a, b string) bool {
	if min(len(a), len(b)) < 4 {
		return a == b
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 2
}
