// Package studyplot draws a study's results as SVG, in the form of Figures 10 to 13 of Schupke and Prinz.
package studyplot

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"simnet/internal/atomicfile"
	"simnet/internal/study"
	"simnet/plan"
)

var ownFile = regexp.MustCompile(`^(schemes|stub-release|designs|methods|downtime)-[a-z0-9-]+\.svg$`)

// Write draws every chart that the table has the plans for, and removes those of an earlier run that it has not.
func Write(folder string, t *study.Table) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	drawn := map[string]bool{}
	for _, c := range charts(t) {
		if !slices.ContainsFunc(c.series, func(s series) bool { return len(s.points) > 0 }) {
			continue
		}
		drawn[c.name+".svg"] = true
		if err := atomicfile.Write(filepath.Join(folder, c.name+".svg"), c.write); err != nil {
			return err
		}
	}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if err == nil && ownFile.MatchString(entry.Name()) && !drawn[entry.Name()] {
			err = os.Remove(filepath.Join(folder, entry.Name()))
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
	all := []comparison{{"stub-release", "Rerouting with and without stub release", main(plan.Dual, plan.Reroute, plan.RerouteStub)}}
	for _, scheme := range schemes {
		methods := slices.DeleteFunc(slices.Clone(kinds), func(k study.Kind) bool { return k.Scheme != scheme || k.Design != plan.Dual })
		all = append(all,
			comparison{"designs-" + string(scheme), "Single and dual design: " + string(scheme), append(main(plan.Dual, scheme), main(plan.Single, scheme)...)},
			comparison{"methods-" + string(scheme), "Ways of planning: " + string(scheme), methods})
	}
	return append(slices.DeleteFunc(all, func(c comparison) bool { return len(c.kinds) < 2 }),
		comparison{"schemes-dual", "Schemes planned for dual failures", main(plan.Dual, schemes...)},
		comparison{"schemes-single", "Schemes planned for single failures", main(plan.Single, schemes...)})
}

func links(r study.Row) float64    { return float64(len(r.Network.Links)) }
func r2(r study.Row) float64       { return 100 * r.Summary.R2 }
func capacity(r study.Row) float64 { return float64(r.Summary.Capacity) }
func working(r study.Row) float64  { return float64(r.Summary.WorkingCapacity) }

const (
	r2Label       = "Dual-failure restorability R2 (%)"
	capacityLabel = "Capacity (channels)"
	linksLabel    = "Links (a point for each network; lines join the means)"
)

func charts(t *study.Table) []chart {
	kinds, failures := t.Kinds(), t.Study.Settings.Failures
	var all []chart
	byKind := t.Feasible(failures[0])
	for _, c := range comparisons(kinds) {
		restorability := chart{name: c.name + "-r2", title: c.title, x: linksLabel, y: r2Label, byLinks: true}
		channels := chart{name: c.name + "-capacity", title: c.title, x: linksLabel, y: capacityLabel, byLinks: true}
		for _, kind := range c.kinds {
			rows, look := byKind[kind], slices.Index(kinds, kind)
			restorability.series = append(restorability.series, series{label: kind.String(), look: look, points: points(rows, links, r2)})
			channels.series = append(channels.series,
				series{label: kind.String(), look: look, points: points(rows, links, capacity)},
				series{label: "of which working", look: look, dashed: true, points: points(rows, links, working)})
		}
		all = append(all, restorability, channels)
	}
	for i, failure := range failures {
		suffix := ""
		if len(failures) > 1 {
			suffix = fmt.Sprintf("-f%d", i+1)
		}
		byKind := t.Feasible(failure)
		all = append(all,
			downtimeChart("downtime-r2"+suffix, r2Label, r2, failure, kinds, byKind),
			downtimeChart("downtime-capacity"+suffix, capacityLabel, capacity, failure, kinds, byKind))
	}
	return all
}

func downtimeChart(name, label string, x func(study.Row) float64, failure study.Failure, kinds []study.Kind, byKind map[study.Kind][]study.Row) chart {
	c := chart{name: name, title: "Simulated downtime, " + failure.Name, x: label, y: "Downtime (minutes a year, log scale)"}
	unseen := 0
	for look, kind := range kinds {
		s := series{label: kind.String(), look: look}
		for _, row := range byKind[kind] {
			if minutes := row.Run.DowntimeMinutes.Mean; minutes > 0 {
				s.points = append(s.points, point{X: x(row), Y: minutes})
			} else {
				unseen++
			}
		}
		c.series = append(c.series, s)
	}
	if unseen > 0 {
		c.x += fmt.Sprintf("; not shown: %d with no outage", unseen)
	}
	return c
}

func points(rows []study.Row, x, y func(study.Row) float64) []point {
	all := make([]point, len(rows))
	for i, row := range rows {
		all[i] = point{X: x(row), Y: y(row)}
	}
	return all
}
