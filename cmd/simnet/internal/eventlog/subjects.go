package eventlog

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
	"simnet/network"
)

// Know gives the log its network, before its rows are read. It can then tell columns by the names in them,
// and take a row that names nothing of the network for a bad one. Messages call the network the owner.
func (l *Log) Know(n *network.Network, owner string) {
	l.known, l.sources = NewDirectory(n), map[string][]*Source{}
	l.known.Owner = owner
}

var listSeparator = lazyregexp.New(`\s*(?:[;,|\n&+]| and )\s*`)

// sourcesIn returns what a cell names: one thing, a list of them, or nothing that the network has.
func (l *Log) sourcesIn(text string) []*Source {
	const longest = 1000
	found, seen := l.sources[text]
	if seen || l.known == nil || text == "" || len(text) > longest {
		return found
	}
	if whole, err := l.known.Find("", text); err == nil {
		found = []*Source{whole}
	} else if parts := listSeparator.Split(text, -1); len(parts) > 1 {
		for _, part := range parts {
			one, err := l.known.Find("", part)
			if err != nil {
				found = nil
				break
			}
			found = append(found, one)
		}
	}
	l.sources[text] = found
	return found
}

// resolve checks that the network has what a row is about, and returns its name, or each name of a list.
func (s *sheet) resolve(about Event) ([]string, error) {
	known := s.log.known
	if known == nil {
		return []string{about.Name}, nil
	}
	_, err := known.Of(about)
	if err == nil {
		return []string{about.Name}, nil
	}
	var list []string
	for _, source := range s.log.sourcesIn(about.Name) {
		// Two sites in a link's column are the ends of a link that is not there.
		if source.Kind != cmp.Or(about.Kind, Link) {
			list = nil
			break
		}
		list = append(list, source.Name)
	}
	if len(list) > 1 {
		return list, nil
	} else if len(about.Links) > 0 {
		return nil, fault{err}
	}
	return nil, s.offerName(about, fault{err})
}

// offerName offers to read an unknown name as the nearest known one.
func (s *sheet) offerName(about Event, err error) error {
	known := s.log.known
	namesOf := func(kind Kind) (all []string) {
		for _, source := range known.sources {
			if source.Kind == kind {
				all = append(all, source.Name)
			}
		}
		return all
	}
	if from, to, ok := strings.Cut(about.Name, endsJoiner); ok && s.to.Exists() {
		faults := []error{err}
		for _, site := range []string{from, to} {
			if _, unknown := known.Find(Node, site); unknown != nil {
				unknown = table.UnknownSite(site, func() []string { return namesOf(Node) }, err)
				word, _ := errors.AsType[table.WordError](unknown)
				word.Role = tableKind + "." + word.Role // the network's own sites keep their names
				faults = append(faults, word)
			}
		}
		return table.Together(faults...)
	}
	role, kind := nameRole.Name, cmp.Or(about.Kind, Link)
	if c := map[Kind]table.Column{Link: s.link, Group: s.group, Node: s.node}[about.Kind]; c.Exists() {
		role = string(about.Kind)
	}
	if _, seen := s.examples[about.Name]; !seen && len(s.examples) < mostExamples {
		s.examples[about.Name] = cmp.Or(s.linkWithin(about.Name), onlyClose(about.Name, namesOf(kind)))
	}
	return table.WordError{Role: role, Text: about.Name, Example: cmp.Or(s.examples[about.Name], "NAME"), Err: err}
}

const mostExamples = 50

// onlyClose returns the known name that is a slip of typing away, unless several are.
func onlyClose(name string, known []string) string {
	first := names.Closest(name, known)
	if first == "" || names.Closest(name, known[slices.Index(known, first)+1:]) != "" {
		return ""
	}
	return first
}

// linkWithin returns the one link whose id or two ends a text mentions, as "Fibre cut Leeds to York" does.
func (s *sheet) linkWithin(text string) (id string) {
	n, words := s.log.known.net, " "+wordsOf(text)+" "
	mentions := func(node int) bool { return strings.Contains(words, " "+wordsOf(n.Nodes[node].Name)+" ") }
	for _, link := range n.Links {
		hasID := !units.IsNumber(link.ID) && strings.Contains(words, " "+wordsOf(link.ID)+" ")
		if hasID || mentions(link.From) && mentions(link.To) {
			if id != "" {
				return ""
			}
			id = link.ID
		}
	}
	return id
}

// withSitesRenamed follows Options.Edits in a name that gives a link's two ends.
func (s *sheet) withSitesRenamed(name string) string {
	if len(s.log.options.Edits.Values) == 0 {
		return name
	}
	site := func(name string) string { return s.log.settings.Site(tableKind, name) }
	for i, r := range name {
		if strings.ContainsRune(endSeparators, r) {
			a, b := name[:i], strings.TrimLeft(name[i:], endSeparators)
			if (site(a) != a || site(b) != b) && s.log.sourcesIn(site(a)+endsJoiner+site(b)) != nil {
				return site(a) + endsJoiner + site(b)
			}
		}
	}
	return name
}

// checkKnown refuses an event that counts, and is about something that the network lacks.
func (s *sheet) checkKnown(e Entry) error {
	if s.log.known == nil || s.log.options.leavesOut(e.work) {
		return nil
	}
	if _, err := s.log.known.Of(e.Event); err != nil {
		return s.offerName(e.Event, fault{err})
	}
	return nil
}
