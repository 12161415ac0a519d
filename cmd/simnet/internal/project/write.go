package project

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"simnet/internal/file/tomlfile"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/safetext"
)

const (
	heading = "## A simnet project: give it to a command in place of a network.\n" +
		"## Each key is a flag of the same name. Paths count from this file.\n"
	advice = "## To settle a doubt, remove the # from the line that is right, and run 'simnet init' on this file.\n"
)

// A Draft is a project to write.
type Draft struct {
	// Folder is where the file will be.
	Folder string
	Flags  Flags
	Keys   []Key
	// Doubts are the warnings and refusals, with flags for options.
	Doubts []string
}

// A block is a key, set or not, with the values that doubts offer for it. TOML allows a key only
// once, so all offers for a list stand inside that list.
type block struct {
	Key
	offers []numberedOffer
}

type numberedOffer struct {
	doubt int
	value string
}

// Text writes the project. Prose has two #, so the text stays TOML whichever lines lose one.
func (d Draft) Text() string {
	w := writer{Draft: d}
	w.out.WriteString(heading)
	if len(d.Doubts) > 0 {
		w.out.WriteString(advice)
	}
	w.out.WriteString("\n")
	for _, b := range d.blocks() {
		w.block(b)
	}
	for doubt := range d.Doubts {
		if !slices.Contains(w.told, doubt) {
			w.out.WriteString("\n")
			w.tell("", doubt)
		}
	}
	return w.out.String()
}

// LacksOffer reports whether a message offers a value that the draft neither has nor offers.
func (d Draft) LacksOffer(message string) bool {
	blocks := d.blocks()
	return slices.ContainsFunc(d.Flags.Offers(message), func(offer Offer) bool {
		return !slices.ContainsFunc(blocks, func(b block) bool { return b.has(offer) })
	})
}

func (b block) has(offer Offer) bool {
	same := func(o numberedOffer) bool { return o.value == offer.Value }
	return b.Name == offer.Name && (slices.Contains(b.Values, offer.Value) || slices.ContainsFunc(b.offers, same))
}

// blocks puts the keys that no doubt concerns first, and the others in the order of their doubts.
func (d Draft) blocks() []block {
	var blocks []block
	for _, key := range d.Keys {
		blocks = append(blocks, block{Key: key})
	}
	for doubt, message := range d.Doubts {
		for _, offer := range d.Flags.Offers(message) {
			i := slices.IndexFunc(blocks, func(b block) bool { return b.Name == offer.Name })
			if i < 0 {
				i, blocks = len(blocks), append(blocks, block{Key: Key{Name: offer.Name}})
			}
			b := blocks[i]
			if b.has(offer) {
				continue
			}
			b.offers = append(b.offers, numberedOffer{doubt, offer.Value})
			blocks[i] = b
			if len(b.offers) == 1 {
				blocks = append(slices.Delete(blocks, i, i+1), b)
			}
		}
	}
	return blocks
}

type writer struct {
	Draft
	out strings.Builder
	// told has the doubts in the order in which they were written, which numbers them.
	told []int
}

func (w *writer) block(b block) {
	if len(b.offers) == 0 {
		fmt.Fprintln(&w.out, w.Line(b.Name, b.Values...))
		return
	}
	w.out.WriteString("\n")
	if w.Flags[b.Name].List && len(b.Values)+len(b.offers) > 1 {
		w.list(b)
		return
	}
	if len(b.Values) > 0 {
		fmt.Fprintln(&w.out, w.Line(b.Name, b.Values...))
	}
	for i, offer := range b.offers {
		if i == 0 || offer.doubt != b.offers[i-1].doubt {
			w.tell("", offer.doubt)
		}
		if i == 0 && len(b.Values) == 0 {
			fmt.Fprintln(&w.out, "#", w.Line(b.Name, offer.value))
		} else {
			fmt.Fprintf(&w.out, "## Or change the value of %s above to %s\n", b.Name, w.value(b.Name, offer.value))
		}
	}
}

func (w *writer) list(b block) {
	const indent = "  "
	fmt.Fprintf(&w.out, "%s = [\n", b.Name)
	for _, value := range b.Values {
		fmt.Fprintf(&w.out, "%s%s,\n", indent, w.value(b.Name, value))
	}
	for i, offer := range b.offers {
		if i == 0 || offer.doubt != b.offers[i-1].doubt {
			w.tell(indent, offer.doubt)
		}
		fmt.Fprintf(&w.out, "%s# %s,\n", indent, w.value(b.Name, offer.value))
	}
	w.out.WriteString("]\n")
}

// tell writes a doubt in full the first time, and then only its number.
func (w *writer) tell(indent string, doubt int) {
	const width = 100
	if i := slices.Index(w.told, doubt); i >= 0 {
		fmt.Fprintf(&w.out, "%s## For doubt %d, above:\n", indent, i+1)
		return
	}
	w.told = append(w.told, doubt)
	for _, line := range shortened(fmt.Sprintf("Doubt %d: %s", len(w.told), w.Doubts[doubt])) {
		comment := indent + "##"
		for i, word := range strings.Fields(safetext.Line(line)) {
			if i > 0 && utf8.RuneCountInString(comment+word) >= width {
				fmt.Fprintln(&w.out, comment)
				comment = indent + "##  "
			}
			comment += " " + word
		}
		fmt.Fprintln(&w.out, comment)
	}
}

// shortened drops the middle of a long list of faults. Its remedies come at the end.
func shortened(message string) []string {
	const first, last = 8, 4
	lines := strings.Split(message, "\n")
	if len(lines) <= first+last+1 {
		return lines
	}
	gap := fmt.Sprintf("(%d more lines, which 'simnet info' prints)", len(lines)-first-last)
	return slices.Concat(lines[:first], []string{gap}, lines[len(lines)-last:])
}

// Line writes a key with its values.
func (d Draft) Line(name string, values ...string) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = d.value(name, value)
	}
	if d.Flags[name].List {
		return name + " = [" + strings.Join(texts, ", ") + "]"
	}
	return name + " = " + texts[0]
}

// plainNumber matches the numbers that read back with the same digits.
var plainNumber = lazyregexp.New(`^(0|[1-9]\d{0,8})(\.\d{0,5}[1-9])?$`)

func (d Draft) value(name, text string) string {
	switch flag := d.Flags[name]; {
	case flag.Path && text != "FILE": // which a message writes for a file of the user's choice
		text = relative(d.Folder, text)
	case flag.Bool && (text == "true" || text == "false"), !flag.List && plainNumber.MatchString(text):
		return text
	}
	return tomlfile.Quote(text)
}
