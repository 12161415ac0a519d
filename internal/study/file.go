package study

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"simnet/internal/generate"
	"simnet/internal/textfile"
)

// PaperPreset is the study file of the paper's own study.
//
//go:embed paper.toml
var PaperPreset string

const maxFileBytes = 1 << 20

// The file's form; docs/study.md describes it.
type (
	studyFile struct {
		Paper    bool          `toml:"compare_with_paper"`
		Seed     uint64        `toml:"seed"`
		Years    float64       `toml:"years"`
		Rare     bool          `toml:"rare"`
		Paths    string        `toml:"paths"`
		Generate generateKeys  `toml:"generate"`
		Networks []networkKeys `toml:"networks"`
		Plans    []planKeys    `toml:"plans"`
		Failures failureKeys   `toml:"failures"`
	}
	generateKeys struct {
		Instances *int `toml:"instances"`
		generate.Params
	}
	networkKeys struct {
		Path          string  `toml:"path"`
		Name          string  `toml:"name"`
		Demands       string  `toml:"demands"`
		UniformDemand float64 `toml:"uniform_demand"`
		Unit          float64 `toml:"unit"`
		Wavelengths   int     `toml:"wavelengths"`
	}
	planKeys struct {
		Schemes   *[]string `toml:"schemes"`
		Designs   *[]string `toml:"designs"`
		Methods   *[]string `toml:"methods"`
		Objective *string   `toml:"objective"`
		Sample    *int      `toml:"sample"`
		Gap       *string   `toml:"gap"`
		TimeLimit *string   `toml:"time_limit"`
		Margins   *[]string `toml:"margins"`
	}
	failureKeys struct {
		Models *[]string `toml:"models"`
		MTBF   *[]string `toml:"mtbf"`
		MTTR   *[]string `toml:"mttr"`
	}
)

const topKeysHint = "; settings for the whole study go above the first [table]"

// knownKeys lists each table's keys, for messages.
var knownKeys = map[string]string{
	"":         "seed, years, rare, paths, compare_with_paper, [generate], [[networks]], [[plans]] and [failures]",
	"generate": "instances, nodes, width_km, height_km, gamma, alpha, beta, min_degree, max_degree, min_links, max_links, units and wavelengths" + topKeysHint,
	"networks": "path, name, demands, uniform_demand, unit and wavelengths" + topKeysHint,
	"plans":    "schemes, designs, methods, objective, sample, gap, time_limit and margins" + topKeysHint,
	"failures": "models, mtbf and mttr" + topKeysHint,
}

// ReadFile reads a study file, and the networks and failure models that it names.
func ReadFile(path string, warn func(string)) (*Study, error) {
	file, err := os.Open(path)
	var data []byte
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the study file %s: %w", path, cmp.Or(errors.Unwrap(err), err))
	}
	text, err := textfile.Decode(data, "")
	if err == nil && len(data) > maxFileBytes {
		err = errors.New("it is too large")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; a study file is TOML saved as UTF-8", path, err)
	}
	return Parse(text.Body, path, warn)
}

// Parse reads the text of a study file. The paths in it are relative to the folder of name.
func Parse(body, name string, warn func(string)) (*Study, error) {
	b := builder{name: name, lines: strings.Split(body, "\n"), warn: warn}
	file := studyFile{Seed: 1, Years: 1e5, Rare: true, Paths: "auto", Generate: generateKeys{Params: generate.Defaults()}}
	if err := toml.NewDecoder(strings.NewReader(body)).DisallowUnknownFields().Decode(&file); err != nil {
		return nil, b.explain(err)
	}
	b.refuseTwins()
	s := b.build(&file)
	return s, b.err
}

// A builder turns a file into a Study, and keeps the first error that it meets.
type builder struct {
	name  string
	lines []string
	warn  func(string)
	err   error
}

func (b *builder) explain(err error) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		first := unknown.Errors[0]
		line, _ := first.Position()
		path, keys := first.Key(), knownKeys[""]
		if len(path) > 1 {
			keys = cmp.Or(knownKeys[strings.ToLower(path[0])], keys)
		}
		return fmt.Errorf("%s:%d: unknown key %q; the keys here are %s", b.name, line, path[len(path)-1], keys)
	}
	const remedy = "'simnet study --preset paper --print' shows the forms"
	malformed, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %w; %s", b.name, err, remedy)
	}
	reason := strings.TrimPrefix(malformed.Error(), "toml: ")
	if strings.HasPrefix(reason, "cannot ") {
		reason = "the value is of the wrong kind" // the decoder would name Go's types
	}
	line, _ := malformed.Position()
	return fmt.Errorf("%s:%d: %s, in `%.60s`; %s", b.name, line, reason, strings.TrimSpace(b.lines[min(line, len(b.lines))-1]), remedy)
}

// A table is known by its name and its place among those of that name. The top of the file is the one with no name.
type table struct {
	name  string
	index int
}

var tableOrKey = regexp.MustCompile(`^\s*(?:\[+\s*"?(\w+)"?\s*\]|"?(\w+)"?\s*=)`)

// line finds a key, or else its table, or else returns 0.
func (b *builder) line(in table, key string) int {
	found, current, seen := 0, table{}, map[string]int{}
	for i, text := range b.lines {
		switch match := tableOrKey.FindStringSubmatch(strings.ToLower(text)); {
		case match == nil:
		case match[1] != "":
			current = table{match[1], seen[match[1]]}
			if seen[match[1]]++; current == in {
				found = i + 1
			}
		case current == in && match[2] == key:
			return i + 1
		}
	}
	return found
}

// refuseTwins catches keys that differ only in case, of which the decoder would keep the last.
func (b *builder) refuseTwins() {
	seen := map[string]bool{}
	for i, text := range b.lines {
		switch match := tableOrKey.FindStringSubmatch(strings.ToLower(text)); {
		case match == nil:
		case match[1] != "":
			clear(seen)
		case seen[match[2]]:
			b.err = cmp.Or(b.err, fmt.Errorf("%s:%d: %s is set twice; keep one", b.name, i+1, match[2]))
		default:
			seen[match[2]] = true
		}
	}
}

func (b *builder) failf(in table, key, format string, args ...any) {
	place := b.name
	if line := b.line(in, key); line > 0 {
		place = fmt.Sprintf("%s:%d", b.name, line)
	}
	b.err = cmp.Or(b.err, fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...)))
}

// beside resolves a path of the study file.
func (b *builder) beside(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	if path = filepath.Join(filepath.Dir(b.name), path); path == "-" {
		return "./-" // a file, not standard input
	}
	return path
}
