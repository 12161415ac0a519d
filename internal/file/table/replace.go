package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
)

// siteRole stands in Options.Values for every role that names a site.
const siteRole = "site"

// A replacement is one value of Options.Values: [TABLE.]ROLE:OLD=NEW.
type replacement struct {
	text, table, role string
	old, renamed      string // OLD and NEW, as cellKey gives them
	cell              Cell
	// hasRole says that a table with the role was read, and used that the word was found.
	hasRole, used bool
}

func (s *Settings) addReplacement(text string) error {
	role, change, _ := strings.Cut(text, ":")
	split := strings.LastIndex(change, "=")
	r := &replacement{text: text}
	r.table, role = cutKind(role)
	r.role = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(role)), "-", "_")
	if r.role == "" || split < 0 {
		return fmt.Errorf("Options.Values takes ROLE:OLD=NEW, as in Options.Values 'protection:Gold=1+1', not %q", text)
	}
	if strings.TrimSpace(change[split+1:]) == Placeholder {
		return fmt.Errorf("%s is not filled in; in place of %s, write %s",
			r.option(), Placeholder, cmp.Or(choices[r.role], "what the value stands for"))
	}
	// A point in the new value is decimal, whatever the file's mark is.
	r.old, r.cell = cellKey(change[:split]), Attribute(input.Place{}, "", change[split+1:]).Cell
	r.renamed = cellKey(r.cell.Text)
	if r.role == siteRole && (r.old == "" || r.cell.Text == "") {
		return fmt.Errorf("%s needs a name on both sides, as in Options.Values 'site:LON=London'", r.option())
	}
	for _, other := range s.byOld[r.old] {
		if other.table != r.table || other.role != r.role {
			continue
		}
		if other.cell != r.cell {
			return fmt.Errorf("%s and %s read one value in two ways; keep one", other.option(), r.option())
		}
		return nil
	}
	if err := s.checkChain(r); err != nil {
		return err
	}
	if s.byOld == nil {
		s.byOld, s.valueWords = map[string][]*replacement{}, map[string]*wordCounts{}
	}
	s.replacements, s.byOld[r.old] = append(s.replacements, r), append(s.byOld[r.old], r)
	s.valueWords[r.role] = &wordCounts{}
	return nil
}

// checkChain refuses to rename a site twice over, so that renaming it again changes nothing.
func (s *Settings) checkChain(r *replacement) error {
	follows := func(a, b *replacement) bool { return a.renamed == b.old && a.renamed != b.renamed }
	for _, other := range s.replacements {
		if r.role == siteRole && other.role == siteRole && (follows(r, other) || follows(other, r)) {
			return fmt.Errorf("%s and %s rename a site twice; give each old name its last one",
				other.option(), r.option())
		}
	}
	return nil
}

func (r *replacement) option() string { return "Options.Values " + safetext.ShellWord(r.text) }

// ValueOption returns the option that reads one value of a role as another.
func ValueOption(role, old, replacement string) string {
	return "Options.Values " + safetext.ShellWord(role+":"+names.Clean(old)+"="+replacement)
}

// valueNames returns the ROLEs by which Options.Values can speak of a role in a kind of table.
func valueNames(kind string, role *Role) []string {
	all := []string{role.Name}
	if role.Alias != "" {
		all = append(all, role.Alias)
	}
	if slices.Contains([]string{"from", "to", "node"}, role.Name) || kind == "nodes" && role.Name == "name" {
		all = append(all, siteRole)
	}
	return all
}

// noteRoles records which values of Options.Values are about the table.
func (t *Table) noteRoles() {
	for _, r := range t.settings.replacements {
		isCalled := func(role *Role) bool { return slices.Contains(valueNames(t.kind, role), r.role) }
		r.hasRole = r.hasRole || isAbout(r.table, t.kind) && slices.ContainsFunc(t.roles, isCalled)
	}
}

// matchLeftOut counts a value of Options.Values as used if a row that was left out has its word in its role.
func (t *Table) matchLeftOut() {
	for i := range t.Header {
		if t.taken[i] == nil || len(t.settings.replacements) == 0 {
			continue
		}
		roles := valueNames(t.kind, t.taken[i])
		for _, row := range t.LeftOut {
			t.settings.replaced(t.kind, roles, cellKey(row.Text(i)), Cell{})
		}
	}
}

// replace returns what the user reads a cell as, in a role that has these names. An edit for this kind of
// table comes before one for all.
func (s *Settings) replace(kind string, roles []string, cell Cell) Cell {
	if !slices.ContainsFunc(roles, func(role string) bool { return s.valueWords[role] != nil }) {
		return cell
	}
	key := cellKey(cell.Text)
	for _, role := range roles {
		if words := s.valueWords[role]; words != nil && key != "" {
			words.add(key, cell.Text)
		}
	}
	return s.replaced(kind, roles, key, cell)
}

func (s *Settings) replaced(kind string, roles []string, key string, cell Cell) Cell {
	var best *replacement
	for _, role := range roles {
		for _, r := range s.byOld[key] {
			if r.role == role && isAbout(r.table, kind) && (best == nil || best.table == "" && r.table != "") {
				best = r
			}
		}
	}
	if best == nil {
		return cell
	}
	best.hasRole, best.used = true, true
	return Cell{Text: best.cell.Text, Kind: best.cell.Kind, Merged: cell.Merged}
}

// Replaced returns the text that the cell has in the file, if Options.Values reads it as another.
func (v Value) Replaced() (written string, ok bool) {
	return v.written, v.role != "" && v.written != v.Text
}

// Site returns the name that Options.Values gives a site in a kind of table, or else the name itself.
// [Column.In] has already done so for the roles from, to and node, and for the name of a node.
func (s *Settings) Site(kind, name string) string {
	if s.valueWords[siteRole] == nil {
		return name
	}
	// The name may be a piece of a cell that was cut wrongly on trial, so it is not among the words to show.
	return s.replaced(kind, []string{siteRole}, cellKey(name), Cell{Text: name}).Text
}

// Site is [Settings.Site] for a name that is a part of one of the column's cells.
func (c Column) Site(name string) string {
	if c.table == nil {
		return name
	}
	return c.table.settings.Site(c.table.kind, name)
}

// Replace returns what Options.Values reads the text of a role as, for text that is not in a [Column].
func (s *Settings) Replace(kind, role, text string) string {
	return s.replace(kind, []string{role}, Cell{Text: text}).Text
}

var unusedRenaming = lazyregexp.New(`^nothing matches Options\.Values '?(?i:site) *:`)

// IsUnusedRenaming reports whether a warning is of a site's name that was not found, which another file may have.
func IsUnusedRenaming(warning string) bool { return unusedRenaming.MatchString(warning) }

func (s *Settings) checkReplacements() error {
	var roles []string
	unused := map[string][]string{}
	for _, r := range s.replacements {
		switch {
		case r.used:
		case r.hasRole || r.role == siteRole && r.table == "":
			roles, unused[r.role] = appendNew(roles, r.role), append(unused[r.role], r.option())
		case len(s.roles) == 0:
			return fmt.Errorf("%s changes nothing, as no table with a header was read; leave it out", r.option())
		case r.table != "" && (r.role == siteRole || slices.Contains(s.roles, r.role)):
			return fmt.Errorf("%s changes nothing, as no table of %s with that role was read; correct its table",
				r.option(), r.table)
		default:
			return fmt.Errorf("%s names no role of the tables that were read; use one of %s, %s",
				r.option(), siteRole, strings.Join(s.roles, ", "))
		}
	}
	for _, role := range roles {
		found := "no cell gives a " + role
		if words := s.valueWords[role]; len(words.list) > 0 {
			found = "there are " + words.withoutCounts()
		}
		s.Warnf("nothing matches %s; %s", plural.Some(unused[role], 6), found)
	}
	return nil
}
