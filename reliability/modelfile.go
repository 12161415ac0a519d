package reliability

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"simnet/internal/textfile"
	"simnet/internal/units"
	"simnet/network"
)

const maxModelBytes = 16 << 20

// MTBFFromCuts returns the MTBF of one km, in hours, for some cuts per 1,000 km a year.
func MTBFFromCuts(cuts float64) float64 { return 1000 * network.HoursPerYear / cuts }

// MTBFFromFIT returns the MTBF, in hours, for some failures in 10⁹ hours.
func MTBFFromFIT(fit float64) float64 { return 1e9 / fit }

// The file's form; docs/failure-model.md describes it.
type (
	modelFile struct {
		cableKeys
		Repair     string     `toml:"repair"`
		RepairCV   float64    `toml:"repair_cv"`
		Crews      int        `toml:"crews"`
		SwitchTime *string    `toml:"switch_time"`
		Links      []linkKeys `toml:"links"`
		Groups     []struct {
			Name  string   `toml:"name"`
			Links []string `toml:"links"`
			Nodes []string `toml:"nodes"`
			siteKeys
		} `toml:"groups"`
		Nodes []struct {
			Names *[]string `toml:"names"`
			siteKeys
		} `toml:"nodes"`
	}
	linkKeys struct {
		IDs []string `toml:"ids"`
		cableKeys
	}
	cableKeys struct {
		MTBF *string  `toml:"mtbf"`
		Cuts *float64 `toml:"cuts_per_1000km_year"`
		FIT  *float64 `toml:"fit_per_km"`
		MTTR *string  `toml:"mttr"`
	}
	siteKeys struct {
		MTBF *string  `toml:"mtbf"`
		FIT  *float64 `toml:"fit"`
		MTTR *string  `toml:"mttr"`
	}
)

// knownKeys lists each table's keys, for messages.
var knownKeys = map[string]string{
	"":       "mtbf, cuts_per_1000km_year, fit_per_km, mttr, repair, repair_cv, crews, switch_time, [[links]], [[groups]] and [[nodes]]",
	"links":  "ids, mtbf, cuts_per_1000km_year, fit_per_km and mttr; settings for the whole network go above the first [[table]]",
	"groups": "name, links, nodes, mtbf, fit and mttr; settings for the whole network go above the first [[table]]",
	"nodes":  "names, mtbf, fit and mttr; settings for the whole network go above the first [[table]]",
}

// ReadModel reads a failure-model file, which is TOML. The name is for messages.
func ReadModel(r io.Reader, name string) (Model, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxModelBytes+1))
	if err != nil {
		return Model{}, fmt.Errorf("%s: %w", name, err)
	}
	text, err := textfile.Decode(data, "")
	if err == nil && len(data) > maxModelBytes {
		err = errors.New("it is too large")
	}
	if err != nil {
		return Model{}, fmt.Errorf("%s: %w; a failure model is a TOML file saved as UTF-8", name, err)
	}
	var file modelFile
	if err := toml.NewDecoder(strings.NewReader(text.Body)).DisallowUnknownFields().Decode(&file); err != nil {
		return Model{}, explainTOML(name, text.Body, err)
	}
	b := modelBuilder{name: name}
	if b.findLines(text.Body); len(b.lines) == 0 {
		return Model{}, fmt.Errorf("%s: the file sets nothing; write settings such as mttr = \"12h\"", name)
	}
	m := b.build(&file)
	return m, b.err
}

func explainTOML(name, body string, err error) error {
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := strict.Errors[0].Position()
		key, table := strict.Errors[0].Key(), ""
		if _, known := knownKeys[strings.ToLower(key[0])]; known && len(key) > 1 {
			table, key = strings.ToLower(key[0]), key[1:]
		}
		return fmt.Errorf("%s:%d: unknown key %q; the keys here are %s", name, line, strings.Join(key, "."), knownKeys[table])
	}
	decode, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %w", name, err)
	}
	line, _ := decode.Position()
	reason := strings.TrimPrefix(decode.Error(), "toml: ")
	if strings.HasPrefix(reason, "cannot ") {
		reason = "this key takes another kind of value" // the decoder would name Go's types
	}
	lines := strings.Split(body, "\n")
	return fmt.Errorf("%s:%d: %s, in `%.60s`; the forms are mttr = \"8h\", crews = 2, ids = [\"A-B\"] and [[links]]",
		name, line, reason, strings.TrimSpace(lines[min(line, len(lines))-1]))
}

// A modelBuilder keeps the first error that it meets.
type modelBuilder struct {
	name string
	// lines holds where each table ("links.0.") and each key ("links.0.mtbf") is.
	lines map[string]int
	err   error
}

func (b *modelBuilder) findLines(body string) {
	b.lines = map[string]int{}
	var parser unstable.Parser
	parser.Reset([]byte(body))
	table, seen := "", map[string]int{}
	line, offset := 1, uint32(0)
	for parser.NextExpression() {
		keys := parser.Expression().Key()
		keys.Next()
		start := keys.Node().Raw.Offset
		line, offset = line+strings.Count(body[offset:start], "\n"), start
		word := strings.ToLower(string(keys.Node().Data))
		path := table + word
		if parser.Expression().Kind != unstable.KeyValue {
			table = fmt.Sprintf("%s.%d.", word, seen[word])
			path = table
			seen[word]++
		}
		_, twice := b.lines[path]
		if b.lines[path] = line; twice {
			b.failf(path, "%s is set twice; keep one", word)
		}
	}
}

// origin names the line of a key, or else of its table, or else of the inline list that holds it.
func (b *modelBuilder) origin(path string) string {
	list, _, _ := strings.Cut(path, ".")
	if line := cmp.Or(b.lines[path], b.lines[path[:strings.LastIndex(path, ".")+1]], b.lines[list]); line > 0 {
		return fmt.Sprintf("%s:%d: ", b.name, line)
	}
	return b.name + ": "
}

func (b *modelBuilder) failf(path, format string, args ...any) {
	if b.err == nil {
		b.err = errors.New(b.origin(path) + fmt.Sprintf(format, args...))
	}
}

func (b *modelBuilder) build(file *modelFile) Model {
	rates := b.rates("", file.cableKeys, "fit_per_km")
	m := Model{
		MTBFHours: rates.MTBFHours, MTTRHours: rates.MTTRHours,
		Repair: Repair{Distribution(strings.ToLower(file.Repair)), file.RepairCV},
		Crews:  file.Crews,
	}
	if file.SwitchTime != nil {
		m.SwitchHours = b.hours("switch_time", *file.SwitchTime)
	}
	if err := m.Repair.validate(); err != nil {
		key := "repair"
		if b.lines[key] == 0 {
			key = "repair_cv"
		}
		b.failf(key, "%v (the keys are repair and repair_cv)", err)
	}
	if _, given := b.lines["crews"]; given && m.Crews < 1 {
		b.failf("crews", "crews must be at least 1; leave it out for no limit")
	}
	named := map[string]bool{}
	once := func(path string, kind Kind, names ...string) {
		for _, name := range names {
			if named[string(kind)+name] {
				b.failf(path, "%s %q is given twice; keep one", kind, name)
			}
			named[string(kind)+name] = true
		}
	}
	for i, keys := range file.Links {
		table := fmt.Sprintf("links.%d.", i)
		rule := LinkRule{keys.IDs, b.rates(table, keys.cableKeys, "fit_per_km"), b.origin(table + "ids")}
		if len(rule.IDs) == 0 || rule.Rates == (Rates{}) {
			b.failf(table, `[[links]] needs ids, such as ["A-B"], and a cut rate or an mttr`)
		}
		once(table+"ids", LinkSource, rule.IDs...)
		m.Links = append(m.Links, rule)
	}
	for i, keys := range file.Groups {
		table := fmt.Sprintf("groups.%d.", i)
		if keys.Name == "" {
			b.failf(table, `[[groups]] needs a name, such as name = "north duct"`)
		}
		once(table+"name", GroupSource, keys.Name)
		m.Groups = append(m.Groups, GroupRule{keys.Name, keys.Links, keys.Nodes, b.siteRates(table, keys.siteKeys), b.origin(table)})
	}
	for i, keys := range file.Nodes {
		table := fmt.Sprintf("nodes.%d.", i)
		rule := NodeRule{nil, b.siteRates(table, keys.siteKeys), b.origin(table + "names")}
		switch {
		case keys.Names == nil && slices.ContainsFunc(m.Nodes, func(r NodeRule) bool { return r.Names == nil }):
			b.failf(table, "this is the second [[nodes]] for every node; give one of them names")
		case keys.Names == nil:
		case len(*keys.Names) == 0:
			b.failf(table+"names", "names is empty; name some nodes, or leave it out to mean every node")
		default:
			rule.Names = *keys.Names
		}
		once(table+"names", NodeSource, rule.Names...)
		m.Nodes = append(m.Nodes, rule)
	}
	return m
}

func (b *modelBuilder) hours(path, text string) float64 {
	hours, err := units.ParseHours(text)
	if err != nil {
		b.failf(path, "%v", err)
	}
	return hours
}

func (b *modelBuilder) siteRates(table string, keys siteKeys) Rates {
	return b.rates(table, cableKeys{MTBF: keys.MTBF, FIT: keys.FIT, MTTR: keys.MTTR}, "fit")
}

func (b *modelBuilder) rates(table string, keys cableKeys, fitKey string) Rates {
	var r Rates
	set := func(target *float64, key string, hours float64) {
		if *target != 0 {
			b.failf(table+key, "%s gives the failure rate a second time; keep one way of writing it", key)
		}
		if *target = hours; !(hours > 0) || math.IsInf(hours, 0) {
			b.failf(table+key, "%s must be above zero and finite", key)
		}
	}
	if keys.MTBF != nil {
		set(&r.MTBFHours, "mtbf", b.hours(table+"mtbf", *keys.MTBF))
	}
	if keys.Cuts != nil {
		set(&r.MTBFHours, "cuts_per_1000km_year", MTBFFromCuts(*keys.Cuts))
	}
	if keys.FIT != nil {
		set(&r.MTBFHours, fitKey, MTBFFromFIT(*keys.FIT))
	}
	if keys.MTTR != nil {
		set(&r.MTTRHours, "mttr", b.hours(table+"mttr", *keys.MTTR))
	}
	return r
}
