// Package project reads and writes project files: TOML whose keys are the names of flags.
package project

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"simnet/internal/file/tomlfile"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/safetext"
	"simnet/reliability"
)

// Network is the key that stands for a command's argument, and Example that of the flag that replaces it.
const Network, Example = "network", "example"

var form = tomlfile.Form{
	Kind:     "a project file",
	MaxBytes: 1 << 20,
	Remedy: `write each key once, as in services = "export.csv", as-built = true or column = ["km=Length", "id=Ref"]` +
		`, with plain quotes, and with / for \ in a path`,
}

// A Key holds the values of one flag, as they would be typed in the working folder.
type Key struct {
	Name   string
	Values []string
	// Line is 0 for a key that is not in a file yet.
	Line int
}

// A File is a project file that has been read.
type File struct {
	Path string
	Keys []Key
}

var (
	networkLine = lazyregexp.New(`(?mi)^[ \t]*network[ \t]*=[ \t]*["'“‘]`)
	// XML may have such a line too, but does not start with a key.
	startsWithKey = lazyregexp.New(`^(?:\s|#.*\n)*[\w-]+[ \t]*=`)
)

// Is reports whether a command's argument is meant as a project, by its name or by its content.
func Is(path string) bool {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return false
	case strings.EqualFold(filepath.Ext(path), ".toml"):
		return true
	case err != nil || !info.Mode().IsRegular() || info.Size() > int64(form.MaxBytes):
		return false
	}
	body, _ := readText(path) // the network's reader explains a file that is no text
	return startsWithKey.MatchString(body) && networkLine.MatchString(body)
}

func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("cannot read the project %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	defer file.Close()
	return form.Text(file, path)
}

// Read reads a project, and checks each key against its flag. With no other source of a network,
// the file must name one.
func Read(path string, flags Flags, needsNetwork bool) (*File, error) {
	body, err := readText(path)
	if err != nil {
		return nil, err
	}
	settings, err := tomlfile.Settings(body, path, form)
	if err != nil {
		return nil, err
	}
	f := &File{Path: path}
	for _, s := range settings {
		err = cmp.Or(err, f.add(s, flags))
	}
	switch network, example := f.Key(Network), f.Key(Example); {
	case err != nil:
	case network != nil && example != nil:
		err = f.Errorf(*example, "it gives the network, as line %d does; keep one", network.Line)
	case needsNetwork && network == nil && example == nil:
		err = fmt.Errorf(`%s names no network; add a line such as network = "links.csv", `+
			"or give the file with --project beside a network or a plan", path)
	}
	if err != nil {
		return nil, cmp.Or(otherKind(path, body, settings), err)
	}
	return f, nil
}

// otherKind explains a file that is one of simnet's other kinds of TOML.
func otherKind(path, body string, settings []tomlfile.Setting) error {
	has := func(keys ...string) bool {
		return slices.ContainsFunc(settings, func(s tomlfile.Setting) bool {
			return slices.Contains(keys, strings.ToLower(s.Key)) && (s.Nested || keys[0] == Network)
		})
	}
	if has(Network) || len(settings) == 0 {
		return nil
	}
	word := safetext.ShellWord(path)
	if has("generate", "networks", "plans", "failures") {
		return fmt.Errorf("%s is a study file, not a project; run it with 'simnet study %s -o FOLDER'", path, word)
	}
	if _, err := reliability.ReadModel(strings.NewReader(body), path); err == nil {
		return fmt.Errorf("%s is a failure model, not a project; "+
			"give it beside a network or a plan, as --failure-model %s", path, word)
	}
	return nil
}

func (f *File) add(s tomlfile.Setting, flags Flags) error {
	name := strings.Trim(strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(s.Key)), "-")
	key := Key{Name: name, Values: s.Values, Line: s.Line}
	flag, known := flags[name]
	switch first := f.Key(name); {
	case s.Nested:
		return fmt.Errorf(`%s: %q holds a table or a list of lists, and a project has none; `+
			`write plain keys, such as column = ["km=Length"]`, f.At(key), s.Key)
	case !known:
		return fmt.Errorf("%s: unknown key %q; %s", f.At(key), s.Key, flags.suggest(name))
	case first != nil:
		return f.Errorf(key, "it is set on line %d too; keep one", first.Line)
	case name == Network && len(key.Values) > 1:
		return f.Errorf(key, `it takes one file; list further maps as map = ["sites.kml"]`)
	case !flag.List && len(key.Values) != 1:
		return f.Errorf(key, "it takes one value, not a list")
	}
	for i, value := range key.Values {
		var err error
		if flag.Path {
			key.Values[i], err = resolve(filepath.Dir(f.Path), value)
		} else {
			err = flag.Check(value)
		}
		if err != nil {
			return f.BadValue(key, value, err)
		}
	}
	if name == Network && Is(key.Values[0]) {
		return f.Errorf(key, "%s is TOML, which holds no network; name the network's own file", key.Values[0])
	}
	if len(key.Values) > 0 {
		f.Keys = append(f.Keys, key)
	}
	return nil
}

// Key returns the key of a name, or nil.
func (f *File) Key(name string) *Key {
	if i := slices.IndexFunc(f.Keys, func(k Key) bool { return k.Name == name }); i >= 0 {
		return &f.Keys[i]
	}
	return nil
}

// At gives the file and the line of a key.
func (f *File) At(key Key) string { return fmt.Sprintf("%s:%d", f.Path, key.Line) }

// Errorf blames a fault on a key.
func (f *File) Errorf(key Key, format string, args ...any) error {
	return fmt.Errorf("%s: %s: %w", f.At(key), key.Name, fmt.Errorf(format, args...))
}

// BadValue explains why a flag refuses a value of its key.
func (f *File) BadValue(key Key, value string, reason error) error {
	return f.Errorf(key, "%q is not valid; %w", value, reason)
}
