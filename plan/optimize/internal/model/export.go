package model

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"simnet/internal/solver/milp"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/safetext"
	"simnet/plan/internal/problem"
)

// Export writes the model with the paper's single objective, κ × loss + cost, as free MPS.
func Export(ctx context.Context, w io.Writer, p *problem.Problem) error {
	m := formulate(ctx, p, depthOf(p), true)
	if m.stopped() {
		return fmt.Errorf("stopped before the model was complete: %w", context.Cause(ctx))
	}
	// A unit holds at most three paths at once, and a backup if it owns one and reroutes too.
	kappa, held := 0.0, 3
	if slices.ContainsFunc(p.Demands, func(d problem.Demand) bool { return d.Reroutes && d.OwnsBackup }) {
		held++
	}
	if p.Dual {
		for e, cost := range p.Cost {
			kappa += p.CostUnit * cost * float64(min(p.Limit[e], held*p.Network.Units()))
		}
		kappa = math.Floor(kappa) + 1
	}
	for _, term := range m.cost {
		m.Objective = m.Objective.Plus(p.CostUnit*term.Times, term.Var)
	}
	for _, term := range m.loss {
		m.Objective = m.Objective.Plus(kappa*term.Times, term.Var)
	}
	var failures, demands []string
	for _, failure := range p.Failures {
		failures = append(failures, failure.Name)
	}
	for d := range p.Demands {
		demands = append(demands, p.Network.DemandName(d))
	}
	names := speller{labels(failures), labels(demands)}
	comments := []string{
		fmt.Sprintf("Scheme %s, after Schupke and Prinz; rows carry their equation numbers.", p.Scheme),
		fmt.Sprintf("Minimise kappa x loss + cost, with kappa = %.0f.", kappa),
		"Set the solver's relative MIP gap to 0: the usual 1e-4 can exceed the whole cost.",
	}
	comments = slices.Concat(comments, legend("failure", failures, names.failures),
		legend("demand", demands, names.demands))
	for d, demand := range p.Demands {
		for i, path := range demand.Paths {
			line := fmt.Sprintf("demand %s path p%d:", names.demands[d], i+1)
			for _, e := range path.Links {
				line += " " + names.failures[e]
			}
			comments = append(comments, line)
		}
	}
	return m.WriteMPS(w, comments, names.spell)
}

// legend gives the real name behind each label that differs from it.
func legend(kind string, names, labels []string) (lines []string) {
	for i, label := range labels {
		if label != names[i] {
			lines = append(lines, fmt.Sprintf("%s %s is %s", kind, label, safetext.Line(names[i])))
		}
	}
	return lines
}

type speller struct{ failures, demands []string }

// spell writes a name whose family ends in a colon and a letter for each index: d for a demand,
// p for a path, e for a link and f for a failure.
func (s speller) spell(name milp.Name) string {
	family, kinds, _ := strings.Cut(name.Family, ":")
	parts := make([]string, len(kinds))
	for i, kind := range kinds {
		switch index := name.Indices[i]; kind {
		case 'd':
			parts[i] = s.demands[index]
		case 'p':
			parts[i] = fmt.Sprint("p", index+1)
		default:
			parts[i] = s.failures[index]
		}
	}
	return family + "(" + strings.Join(parts, ",") + ")"
}

var unsafeInMPS = lazyregexp.New(`[^A-Za-z0-9_.-]`)

// Solvers take names of up to 255 characters, and ours hold up to four labels.
const longestLabel = 48

// labels makes names short, plain and distinct.
func labels(names []string) []string {
	plain, taken := make([]string, len(names)), map[string]bool{}
	for i, name := range names {
		label := unsafeInMPS.ReplaceAllString(name, "_")
		label = label[:min(len(label), longestLabel)]
		if taken[label] {
			label += fmt.Sprint("~", i+1)
		}
		plain[i], taken[label] = label, true
	}
	return plain
}
