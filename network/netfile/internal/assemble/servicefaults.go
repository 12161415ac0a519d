package assemble

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/names"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/route"
)

// giveIDs names the services that have no id after their ends, and looks up those in diverse_from.
func (inv *inventory) giveIDs() {
	taken, byID := names.Set{}, map[string]int{}
	for i := range inv.circuits {
		c := &inv.circuits[i]
		if first, seen := byID[names.Fold(c.ID)]; seen {
			earlier := inv.at.On(inv.circuits[first].Line)
			c.faultf("%s has this id too; give each %s its own, or add Options.Columns %[2]ss.id=none",
				earlier.LineName(), inv.Circuit())
		} else if c.ID != "" {
			byID[names.Fold(taken.Claim(c.ID))] = i
		}
	}
	for i := range inv.circuits {
		if c := &inv.circuits[i]; c.ID == "" && len(c.Faults) == 0 {
			c.ID = taken.Claim(inv.pairName(c.ends[0], c.ends[1]))
			byID[names.Fold(c.ID)] = i
		}
	}
	listed := map[string]bool{}
	for _, service := range inv.source.Services {
		listed[names.Fold(service.ID)] = service.ID != ""
	}
	isID := func(id string) bool {
		_, known := byID[names.Fold(id)]
		return known || listed[names.Fold(id)] || inv.IsLeftOut(inv.Circuit(), id)
	}
	for i := range inv.circuits {
		c := &inv.circuits[i]
		for _, id := range route.SplitList(c.DiverseFromListed, isID) {
			switch other, known := byID[names.Fold(id)]; {
			case known && other == i:
				c.faultf("diverse_from names the %s itself; name the other %[1]s of the pair", inv.Circuit())
			case known && !slices.Contains(c.DiverseFrom, other):
				c.DiverseFrom = append(c.DiverseFrom, other)
			case !known && inv.IsLeftOut(inv.Circuit(), id):
				inv.alone = append(inv.alone, c.ID+" from "+id)
			case !isID(id) && !names.IsNothing(id):
				err := fmt.Errorf("diverse_from names %.40q, which is no %s's id; "+
					"correct it, or add that %[2]s", id, inv.Circuit())
				c.Faults = append(c.Faults, table.WordError{Role: "diverse_from", Text: c.DiverseFromListed, Err: err})
			}
		}
	}
}

// checkRoom faults each service whose working path or dedicated backup takes a link past its
// channels, counting from the first row down.
func (inv *inventory) checkRoom(units []int) {
	links := inv.Network.Links
	takes := func(i int) network.Path {
		c := &inv.circuits[i]
		if len(c.Faults) > 0 {
			return nil
		}
		if c.holdsBackup() {
			return slices.Concat(c.Route, c.Backup)
		}
		return c.Route
	}
	noun, remedy := "channel", "move a service, or correct the link's fibres and wavelengths, or Options.Wavelengths"
	if inv.OfClients {
		remedy = "move a client, or correct the service's units, or Options.Unit"
	}
	if inv.Spectrum != nil {
		noun, units = "slot", slices.Clone(units)
		for i := range units {
			units[i] *= inv.circuits[i].light.optics.Slots
		}
	}
	total, running := make([]int, len(links)), make([]int, len(links))
	for i, count := range units {
		for _, e := range takes(i) {
			total[e] += count
		}
	}
	for i, count := range units {
		var full []string
		for _, e := range takes(i) {
			running[e] += count
			if links[e].Capacity > 0 && running[e] > links[e].Capacity {
				taken, has := plural.Count(total[e], noun), strconv.Itoa(links[e].Capacity)
				if inv.OfClients {
					taken, has = rateText(total[e]), rateText(links[e].Capacity)
				}
				full = append(full, fmt.Sprintf("%s (%s taken, of which it has %s)", links[e].ID, taken, has))
			}
		}
		if len(full) > 0 {
			if inv.SkipsBadRows() {
				for _, e := range takes(i) {
					running[e] -= count
				}
			}
			inv.circuits[i].faultf("with the rows above, it overfills %s %s; %s",
				plural.Noun(len(full), inv.routes.Noun), input.Some(full), remedy)
		}
	}
}

// unknownWords returns faults that offer to rename each word of a route that is not known, or nil.
func (inv *inventory) unknownWords(what string, listed draft.Route) error {
	if listed.Text == "" {
		return nil
	}
	_, err := inv.routes.Read(listed, &[2]int{route.NoEnd, route.NoEnd})
	unknown, ok := errors.AsType[route.UnknownError](err)
	if !ok {
		return nil
	}
	// One word, or a phrase such as "see drawing", is a remark and no list of sites.
	phrase := strings.Join(unknown.Words, " ")
	if last := unknown.Words[len(unknown.Words)-1]; phrase == listed.Text && (last == phrase || isLowerCase(last)) {
		return table.WordError{Role: cmp.Or(listed.Role, what), Text: cmp.Or(listed.Written, phrase), Err: err}
	}
	var faults []error
	for _, word := range unknown.Words {
		if word != "" && !inv.IsLeftOut("link", word) && !inv.IsLeftOut("node", word) {
			faults = append(faults, table.UnknownSite(word, inv.nodeNames, err))
		}
	}
	return table.Together(faults...)
}

func isLowerCase(word string) bool { return word == strings.ToLower(word) }

// listFaults returns an error with a line for each fault, or nil if there is none or they are to be skipped.
func (inv *inventory) listFaults() error {
	if !slices.ContainsFunc(inv.circuits, func(c circuit) bool { return len(c.Faults) > 0 }) {
		return nil
	}
	var lines []string
	lineOf, repeats := map[string]int{}, map[int]int{} // a word that is not known is listed once
	bad, good := inv.BadRows(inv.at), 0
	bad.Kind = inv.Circuits()
	inv.withholdGoodValues(bad)
	for _, c := range inv.circuits {
		row := inv.at.On(c.Line)
		label := row.LineName()
		if c.ID != "" {
			label += ", " + c.ID
		}
		var faults []error
		for _, fault := range c.Faults {
			text := strings.TrimPrefix(fault.Error(), row.String()+": ")
			line := safetext.Line(label + ": " + strings.TrimPrefix(text, inv.at.String()+", "))
			faults = append(faults, labelled{line, fault})
			if first, seen := lineOf[text]; seen && errors.As(fault, new(table.WordError)) {
				repeats[first]++
				continue
			}
			lineOf[text] = len(lines)
			lines = append(lines, "  "+line)
		}
		if !bad.Add(c.Line, faults...) {
			good++
		}
	}
	if bad.Skips(good) {
		return bad.Err(good)
	}
	for i, count := range repeats {
		lines[i] += fmt.Sprintf(" (and %s)", plural.Count(count, "more time"))
	}
	return inv.at.Errorf("%d of %s cannot be used:\n%s%s", len(inv.circuits)-good,
		plural.Count(len(inv.circuits), inv.Circuit()), strings.Join(lines, "\n"), bad.Remedies(good))
}

// withholdGoodValues covers the values that are a fault in one row and right in another.
func (inv *inventory) withholdGoodValues(bad *table.BadRows) {
	for _, c := range inv.circuits {
		if len(c.Faults) > 0 {
			continue
		}
		bad.Withhold("route", c.Working.Written)
		bad.Withhold(cmp.Or(c.Standby.Role, "backup"), c.Standby.Written)
		if c.SLA == 0 {
			bad.Withhold("sla", "")
		}
	}
}

// labelled is a fault that reads as its line of the list.
type labelled struct {
	line  string
	fault error
}

func (l labelled) Error() string { return l.line }
func (l labelled) Unwrap() error { return l.fault }

// forgetFaulty makes diverse_from count only the services that are kept.
func (inv *inventory) forgetFaulty() {
	index, kept := make([]int, len(inv.circuits)), 0
	for i, c := range inv.circuits {
		index[i] = kept
		if len(c.Faults) == 0 {
			kept++
		}
	}
	for i := range inv.circuits {
		c := &inv.circuits[i]
		var others []int
		for _, other := range c.DiverseFrom {
			if len(inv.circuits[other].Faults) == 0 {
				others = append(others, index[other])
			} else if len(c.Faults) == 0 {
				inv.alone = append(inv.alone, c.ID+" from "+inv.circuits[other].ID)
			}
		}
		c.DiverseFrom = others
	}
	inv.WarnOf(inv.at, "no "+inv.Circuit()+" is kept diverse from one that is left out", inv.alone)
}
