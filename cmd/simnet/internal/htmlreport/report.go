// Package htmlreport writes a simulation's result as one self-contained page, and its plots as SVG.
package htmlreport

import (
	"cmp"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/text/safetext"
	"simnet/reliability"
	"simnet/sim"
)

var (
	//go:embed assets/*.tmpl
	templateFiles embed.FS
	//go:embed assets/page.css
	style string
	//go:embed assets/map.js
	mapScript string
	//go:embed assets/cuts.js
	cutsScript string
	//go:embed assets/page.js
	pageScript string
	script     = mapScript + cutsScript + pageScript

	// Parsed on first use, so that other commands start sooner.
	templates = sync.OnceValue(func() *template.Template {
		return template.Must(template.New("").Funcs(template.FuncMap{
			"text":     safetext.Line,
			"estimate": estimate,
			"number":   report.Number,
			"level":    report.Percent,
			"px":       func(x float64) string { return fmt.Sprintf("%.1f", x) },
			"fine":     func(x float64) string { return fmt.Sprintf("%.2f", x) },
		}).ParseFS(templateFiles, "assets/*.tmpl"))
	})
)

// A Report is a result and how it was made.
type Report struct {
	// Result is best made with [sim.Options.Detail] and [sim.Options.Theory], or some plots are left out.
	Result *sim.Result
	// Command is the call that reproduces the result, word by word.
	Command []string
	Version string
	// Progress, if set, is called with the share of the page that is done.
	Progress func(done float64)
}

// A Page is a report laid out, with all its plots. Its exported fields are for the templates.
type Page struct {
	*sim.Result
	Title, Command, Version       string
	Answer                        answer
	Tradeoff, Theory, Convergence Figure
	Comparison                    table
	SideBySide                    *sideBySide
	ClientComparison              table
	ClientsSideBySide             *sideBySide
	Panels                        []panel
	Style                         template.CSS
	Script                        template.JS
	Policy                        string

	progress func(done float64)
}

// Page audits the plans and draws the plots. If ctx ends, the page says that it has no audit.
func (r Report) Page(ctx context.Context) (*Page, error) {
	result := r.Result
	hash := sha256.Sum256([]byte(script))
	p := &Page{
		Result: result, Title: title(result), Command: shellLine(r.Command),
		Version: r.Version, Answer: newAnswer(result),
		Style: template.CSS(style), Script: template.JS(script), progress: r.Progress,
		Policy: "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; " +
			"script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'",
	}
	var d drawer
	clients := report.ClientResult(result)
	p.Tradeoff, p.Theory, p.Convergence = d.tradeoff(cmp.Or(clients, result)), d.theory(result), d.convergence(result)
	if len(result.Plans) > 1 {
		p.Comparison, p.SideBySide = plansTable(result), newSideBySide(result)
	}
	if len(result.Plans) > 1 && clients != nil {
		p.Comparison.Title = "For the services"
		p.ClientComparison, p.ClientsSideBySide = plansTable(clients), newSideBySide(clients)
	}
	for i := range result.Plans {
		next, err := d.panel(ctx, result, i)
		if err != nil {
			return nil, err
		}
		p.Panels = append(p.Panels, next)
	}
	return p, d.err
}

// WriteHTML replays the cuts and writes the page. It returns a note for each limit that made it
// leave some out. If ctx ends, it leaves out the pairs of cuts.
func (p *Page) WriteHTML(ctx context.Context, w io.Writer) (notes []string, err error) {
	for i := range p.Panels {
		progress := func(done float64) {
			if p.progress != nil {
				p.progress((float64(i) + done) / float64(len(p.Panels)))
			}
		}
		panel := &p.Panels[i]
		room := replayBytes / len(p.Panels)
		panel.Replay, err = newReplay(ctx, p.Result, panel.PlanResult, panel.failures, room, progress)
		if err != nil {
			return nil, err
		}
		if panel.Replay.Limit != "" {
			notes = append(notes, panel.Name+": "+panel.Replay.Limit)
		}
	}
	return notes, templates().ExecuteTemplate(w, "page", p)
}

// Figures returns every plot of the page that has something to show.
func (p *Page) Figures() (drawn []Figure) {
	all := []*Figure{&p.Tradeoff, &p.Theory, &p.Convergence}
	for i := range p.Panels {
		all = append(all, p.Panels[i].figures()...)
	}
	for _, f := range all {
		if f.SVG != "" {
			drawn = append(drawn, *f)
		}
	}
	return drawn
}

func shellLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = safetext.ShellWord(word)
	}
	return strings.Join(quoted, " ")
}

// fileWord keeps the part of a name that is safe in a file's name on every system.
func fileWord(name string) string {
	const longest = 40
	word := strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	}), "-")
	return word[:min(len(word), longest)]
}

// estimate lets a line break before an interval's bracket, and nowhere else.
func estimate(e reliability.Estimate) string {
	return strings.ReplaceAll(strings.ReplaceAll(report.Estimate(e), " ", "\u00a0"), "\u00a0(", " (")
}

// percent writes a share with two digits, and as 100% only if it is.
func percent(share float64) string {
	if share > 0.99 && share < 1-1e-9 {
		return report.R2(share)
	}
	return report.Number(100*share, 2) + "%"
}
