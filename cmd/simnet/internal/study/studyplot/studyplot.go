// Package studyplot draws a study's results as SVG, in the form of Figures 10 to 13 of Schupke and Prinz.
package studyplot

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"simnet/cmd/simnet/internal/chart"
	"simnet/cmd/simnet/internal/study"
	"simnet/internal/file/atomicfile"
	"simnet/internal/text/lazyregexp"
	"simnet/plan"
)

const width, height = 720, 480 // points

var ownFile = lazyregexp.New(`^(schemes|stub-release|designs|methods|downtime)-[a-z0-9-]+\.svg$`)

// Write draws every chart that the table has the plans for, and removes those of an earlier run that it has not.
func Write(folder string, t *study.Table) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	drawn := map[string]bool{}
	for name, c := range charts(t) {
		if !slices.ContainsFunc(c.Series, func(s chart.Series) bool { return len(s.Points) > 0 }) {
			continue
		}
		drawn[name+".svg"], c.Width, c.Height = true, width, height
		if err := atomicfile.Write(filepath.Join(folder, name+".svg"), c.WriteSVG); err != nil {
			return err
		}
	}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if err == nil && ownFile.MatchString(entry.Name()) && !drawn[entry.Name()] {
			err = atomicfile.Remove(filepath.Join(folder, entry.Name()))
		}
	}
	return err
}

// A comparison is some kinds of plan that belong in one chart.
type comparison struct {
	name, title string
	kinds       []study.Kind
}

func comparisons(kinds []study.Kind) []comparison {
	schemes := []plan.Scheme{plan.Dedicated, plan.Shared, plan.Reroute, plan.RerouteStub, plan.None}
	main := func(design plan.Design, schemes ...plan.Scheme) (found []study.Kind) {
		for _, scheme := range schemes {
			if kind, ok := study.Main(kinds, scheme, design); ok {
				found = append(found, kind)
			}
		}
		return found
	}
	all := []comparison{
		{"stub-release", "Rerouting with and without stub release", main(plan.Dual, plan.Reroute, plan.RerouteStub)},
	}
	for _, scheme := range schemes {
		methods := slices.DeleteFunc(slices.Clone(kinds), func(k study.Kind) bool {
			return k.Scheme != scheme || k.Design != plan.Dual
		})
		all = append(all,
			comparison{
				"designs-" + string(scheme), "Single and dual design: " + string(scheme),
				append(main(plan.Dual, scheme), main(plan.Single, scheme)...),
			},
			comparison{"methods-" + string(scheme), "Ways of planning: " + string(scheme), methods})
	}
	return append(slices.DeleteFunc(all, func(c comparison) bool { return len(c.kinds) < 2 }),
		comparison{"schemes-dual", "Schemes planned for dual failures", main(plan.Dual, schemes...)},
		comparison{"schemes-single", "Schemes planned for single failures", main(plan.Single, schemes...)})
}

func charts(t *study.Table) map[string]chart.Chart {
	all := map[string]chart.Chart{}
	// add spreads kinds over several charts if they outnumber the colours.
	add := func(name string, kinds []study.Kind, draw func([]study.Kind) chart.Chart) {
		for i, some := range slices.Collect(slices.Chunk(kinds, chart.Colours())) {
			all[numbered(name, "-", i, i > 0)] = draw(some)
		}
	}
	failures := t.Study.Settings.Failures
	for i, failure := range failures {
		byKind := t.Feasible(failure)
		for _, m := range []measure{r2, capacity} {
			name := numbered("downtime-"+m.name, "-f", i, len(failures) > 1)
			add(name, t.Kinds(), func(kinds []study.Kind) chart.Chart {
				return downtimeChart(m, failure, kinds, byKind)
			})
		}
	}
	byKind := t.Feasible(failures[0])
	for _, c := range comparisons(t.Kinds()) {
		for _, m := range []measure{r2, capacity} {
			add(c.name+"-"+m.name, c.kinds, func(kinds []study.Kind) chart.Chart {
				return linksChart(m, c.title, kinds, byKind)
			})
		}
	}
	return all
}

func numbered(name, joint string, index int, needed bool) string {
	if !needed {
		return name
	}
	return fmt.Sprint(name, joint, index+1)
}
