package main

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"simnet/cmd/simnet/internal/trace"
	"simnet/internal/fixtures/testcases"
	"simnet/plan"
)

func linkIDs(t *testing.T, path string) []string {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	p, err := plan.Read(file, path)
	if err != nil {
		t.Fatal(err)
	}
	var ids []string
	for _, link := range p.Network.Links {
		ids = append(ids, link.ID)
	}
	return ids
}

// traced returns the rows that the page should show for the second cut, from simnet trace.
func traced(t *testing.T, path, first, second string, flags ...string) []string {
	var result struct{ Steps []trace.Step }
	output := simnet(t, append([]string{"trace", path, "cut " + first, "cut " + second, "--format", "json"}, flags...)...)
	if err := json.Unmarshal([]byte(output), &result); err != nil {
		t.Fatal(err)
	}
	units := func(n int) string { return fmt.Sprintf("%d unit%s", n, strings.Repeat("s", min(n-1, 1))) }
	var rows []string
	for _, out := range result.Steps[1].Out {
		rows = append(rows, fmt.Sprintf("%s: %s lost", out.Demand, units(out.Units)))
	}
	for _, c := range result.Steps[1].Changes {
		if c.To != nil {
			rows = append(rows, fmt.Sprintf("%s: %s movedfrom %sto %s", c.Demand, units(c.Units), strings.Join(c.From.Nodes, " – "), strings.Join(c.To.Nodes, " – ")))
		}
	}
	slices.Sort(rows)
	return rows
}

// cut clicks two links, and returns the rows for the second.
func (b *browser) cut(first, second int) []string {
	b.click(fmt.Sprintf(`[data-link="%d"]`, first))
	b.click(fmt.Sprintf(`[data-link="%d"]`, second))
	if headings := b.texts(".steps h4"); len(headings) != 2 {
		b.t.Fatalf("links %d and %d gave the steps %q", first, second, headings)
	}
	rows := b.texts(".steps h4:nth-of-type(2) + ul li")
	b.do(chromedp.KeyEvent(kb.Escape))
	slices.Sort(rows)
	return rows
}

func makePlanFile(t *testing.T, network string, flags ...string) string {
	path := filepath.Join(t.TempDir(), "plan.json")
	simnet(t, append([]string{"plan", network, "-o", path}, flags...)...)
	return path
}

func TestPageInABrowser(t *testing.T) {
	b := newBrowser(t)
	cases := filepath.Join(testcases.Root(), "testdata", "cases")
	b.agreesWithTrace(makePlanFile(t, filepath.Join(cases, "small-a"), "--design", "single"))
	b.separatesParallelLinks(filepath.Join(cases, "parallel"))
	b.worksByKeyboardOnAPhone(filepath.Join(cases, "small-a"))
	b.keepsNamesText()
	b.savesAPlot()
	operator := b.operatorWithItsDuct()
	b.showsServices(operator)
	b.showsTheFibreMap(operator)
	b.zoomsToTheCut()
	b.showsClients()
}

func (b *browser) agreesWithTrace(path string) {
	ids := linkIDs(b.t, path)
	losses := func(rows []string) []string {
		return slices.DeleteFunc(slices.Clone(rows), func(row string) bool { return !strings.HasSuffix(row, " lost") })
	}
	for _, rules := range [][]string{nil, {"--recovery", "online"}} {
		b.open(1200, append([]string{"run", path, "--years", "1000"}, rules...)...)
		// The pairs that tell most are those whose losses depend on the order.
		const wanted = 4
		found := 0
		for f := 0; f < len(ids) && found < wanted; f++ {
			for g := 0; g < f && found < wanted; g++ {
				forth, back := traced(b.t, path, ids[f], ids[g], rules...), traced(b.t, path, ids[g], ids[f], rules...)
				if slices.Equal(losses(forth), losses(back)) {
					continue
				}
				found++
				if got := b.cut(f, g); !slices.Equal(got, forth) {
					b.t.Errorf("%s then %s %v: the page shows %q, and trace %q", ids[f], ids[g], rules, got, forth)
				}
				if got := b.cut(g, f); !slices.Equal(got, back) {
					b.t.Errorf("%s then %s %v: the page shows %q, and trace %q", ids[g], ids[f], rules, got, back)
				}
			}
		}
		if found == 0 {
			b.t.Error("no pair's losses depend on its order")
		}
	}
}

func (b *browser) separatesParallelLinks(network string) {
	path := makePlanFile(b.t, network)
	b.open(1200, "run", path, "--years", "100")
	for e, id := range linkIDs(b.t, path) {
		b.click(fmt.Sprintf(`[data-link="%d"]`, e))
		if got := b.texts(".steps h4"); len(got) != 1 || !strings.HasPrefix(got[0], "A. "+id+" ") {
			b.t.Errorf("a click on %s gave %q", id, got)
		}
		b.click(".clear")
	}
}

func (b *browser) worksByKeyboardOnAPhone(network string) {
	const width = 360
	b.open(width, "compare", network, "--schemes", "dedicated,shared", "--years", "1000", "--sla", "99.99%")
	if got := evaluate[int](b, "document.documentElement.scrollWidth"); got > width {
		b.t.Errorf("the page is %d pixels wide on a screen of %d", got, width)
	}
	b.do(chromedp.Focus(`#plan-0 [data-link="0"]`), chromedp.KeyEvent(kb.Enter), chromedp.KeyEvent(kb.ArrowRight), chromedp.KeyEvent(kb.Enter))
	b.click(`[data-plan="1"]`)
	b.waitForPlan()
	if got := evaluate[string](b, `[...document.querySelectorAll("#plan-1 select")].map(s => s.value).join()`); got != "0,1" {
		b.t.Errorf("the second plan shows the cuts %q, want 0,1", got)
	}
	b.click(".demands th:first-child button")
	if names := b.texts(".demands tbody th"); len(names) < 2 || !slices.IsSorted(names) {
		b.t.Errorf("sorted by name, the demands are %q", names)
	}
}

func (b *browser) keepsNamesText() {
	const script, formula, escape = "<script>alert(1)</script>", "=1+1", `\u001b[2J`
	folder := b.t.TempDir()
	links := fmt.Sprintf("from,to,km\n%[1]s,%[2]s,900\n%[2]s,%[3]s,900\n%[3]s,%[1]s,900\n", script, formula, "third")
	if err := os.WriteFile(filepath.Join(folder, "links.csv"), []byte(links), 0o666); err != nil {
		b.t.Fatal(err)
	}
	// A table's reader drops control characters, so the escape goes into the plan file.
	path := makePlanFile(b.t, folder, "--uniform-demand", "1")
	file, _ := os.ReadFile(path)
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(string(file), "third", escape)), 0o666); err != nil {
		b.t.Fatal(err)
	}
	run := []string{"run", path, "--years", "1e4"}
	b.open(1200, append(run, "--svg", folder)...)
	b.cut(0, 1)
	if got, want := b.texts("circle title"), []string{script, formula, `\x1b[2J`}; !slices.Equal(got, want) {
		b.t.Errorf("the nodes are %q, want %q", got, want)
	}
	if got := evaluate[int](b, "document.scripts.length"); got != 1 {
		b.t.Errorf("the page has %d scripts", got)
	}
	table := simnet(b.t, append(run, "--format", "csv")...)
	outputs := []string{simnet(b.t, run...), table}
	if strings.Contains(table, ","+formula) || !strings.Contains(table, "'"+formula) {
		b.t.Errorf("a sheet would evaluate a name in\n%s", table)
	}
	plots, _ := filepath.Glob(filepath.Join(folder, "*.svg"))
	for _, plot := range plots {
		svg, _ := os.ReadFile(plot)
		if err := xml.Unmarshal(svg, new(struct{})); err != nil || strings.Contains(string(svg), "<script") {
			b.t.Errorf("%s holds a script, or is not XML (%v)", plot, err)
		}
	}
	if len(plots) != 7 || strings.Contains(strings.Join(outputs, ""), "\x1b") {
		b.t.Errorf("%d plots, want 7; the terminal got %q", len(plots), outputs)
	}
}

// savesAPlot takes the file where the page hands it to the browser.
func (b *browser) savesAPlot() {
	saved := evaluate[[2]string](b, `new Promise(done => {
		let blob;
		URL.createObjectURL = given => (blob = given, "#");
		HTMLAnchorElement.prototype.click = async function () { done([this.download, await blob.text()]); };
		document.querySelector(".explorer .save").click();
	})`)
	var svg struct{ XMLName xml.Name }
	err := xml.Unmarshal([]byte(saved[1]), &svg)
	if want := (xml.Name{Space: "http://www.w3.org/2000/svg", Local: "svg"}); saved[0] != "map.svg" || svg.XMLName != want {
		b.t.Errorf("saved %s with the root %v: %v", saved[0], svg.XMLName, err)
	}
}
