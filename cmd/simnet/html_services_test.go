package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chromedp/chromedp"

	"simnet/cmd/simnet/internal/trace"
	"simnet/internal/fixtures/testcases"
	"simnet/plan/audit"
	"simnet/reliability"
	"simnet/sim"
)

// operatorWithItsDuct returns a folder with the example operator, its routes, hazards and shared stretch.
func (b *browser) operatorWithItsDuct() string {
	operator, folder := filepath.Join(testcases.Root(), "testdata", "operator"), filepath.Join(b.t.TempDir(), "operator")
	simnet(b.t, "ducts", operator, "--map", filepath.Join(operator, "fibre-map.kml"), "--hazards", filepath.Join(operator, "floods.geojson"), "-o", folder)
	return folder
}

func jsonOf[T any](b *browser, args ...string) (result T) {
	b.t.Helper()
	if err := json.Unmarshal([]byte(simnet(b.t, append(args, "--format", "json")...)), &result); err != nil {
		b.t.Fatal(err)
	}
	return result
}

func (b *browser) showsServices(operator string) {
	const width = 360
	args := []string{"compare", operator, "--as-built", "--schemes", "none", "--years", "2000"}
	built := jsonOf[struct{ Plans []sim.PlanResult }](b, args...).Plans[0]
	b.open(width, args...)
	if got := evaluate[int](b, "document.documentElement.scrollWidth"); got > width {
		b.t.Errorf("the page is %d pixels wide on a screen of %d", got, width)
	}
	for _, screen := range []int64{320, 500, 821, 900, 1200, width} {
		b.do(chromedp.EmulateViewport(screen, 900))
		const broken = `[...document.querySelectorAll(".tiles dd")].filter(dd => {
			const text = dd.firstChild, own = text.data, figure = document.createRange();
			text.data = "0.00894\u00a0±\u00a00.00027";
			figure.selectNode(text);
			const broken = figure.getClientRects().length > 1 || dd.scrollWidth > dd.clientWidth;
			text.data = own;
			return broken;
		}).map(dd => dd.textContent)`
		if got := evaluate[[]string](b, broken); len(got) > 0 {
			b.t.Errorf("at %d pixels, a long figure does not fit one line of these tiles: %q", screen, got)
		}
	}
	var byRisk, ofCustomer []string
	missed, customer := 0, built.Customers[0].Name
	for _, d := range built.ByRisk() {
		if byRisk = append(byRisk, d.Name); d.Customer == customer {
			ofCustomer = append(ofCustomer, d.Name)
		}
		if d.SLAStatus == reliability.Missed {
			missed++
		}
	}
	if got := evaluate[string](b, `document.querySelector("h1").textContent`); missed == 0 || !strings.HasPrefix(got, fmt.Sprintf("As built, %d of ", missed)) {
		b.t.Errorf("%d SLAs are missed, and the headline is %q", missed, got)
	}
	if got := b.texts(".demands tbody th"); !slices.Equal(got, byRisk) || len(b.texts(".demands .missed")) != missed {
		b.t.Errorf("the services are %q, want %q with %d missed", got, byRisk, missed)
	}
	if classes, customers := b.texts(".classes tbody th"), b.texts(".customers tbody th"); len(classes) != len(built.Classes) || len(customers) != len(built.Customers) {
		b.t.Errorf("totals for %q and %q", classes, customers)
	}
	b.click(".demands input")
	b.do(chromedp.KeyEvent(customer))
	if got := b.texts(".demands tbody tr:not([hidden]) th"); !slices.Equal(got, ofCustomer) {
		b.t.Errorf("a search for %s finds %q, want %q", customer, got, ofCustomer)
	}

	b.click(`[data-link="1"]`)
	var priorities []string
	for _, about := range b.texts(".moved .about") {
		_, priority, _ := strings.Cut(about, "priority ")
		priorities = append(priorities, cmp.Or(priority, "none"))
	}
	if !slices.IsSorted(priorities) || len(slices.Compact(slices.Clone(priorities))) < 2 {
		b.t.Errorf("the services that move have the priorities %q", priorities)
	}
}

func (b *browser) showsTheFibreMap(operator string) {
	path := makePlanFile(b.t, operator, "--as-built")
	findings := jsonOf[struct{ Findings []audit.Finding }](b, "audit", path).Findings
	b.open(1200, "run", path, "--years", "100")
	if got := b.texts(".findings tbody td:nth-child(3)"); !slices.EqualFunc(got, findings, func(name string, f audit.Finding) bool { return name == f.Service }) {
		b.t.Errorf("the page has findings for %q, and audit %+v", got, findings)
	}
	if stretches, hazards, legend := b.texts(".stretch"), b.texts(".hazard"), b.texts(".legend"); len(stretches) != 1 || len(hazards) < 2 || len(legend) < 3 {
		b.t.Errorf("stretches %q, hazards %q, legend %q", stretches, hazards, legend)
	}

	row := slices.IndexFunc(findings, func(f audit.Finding) bool { return f.SharedKm > 0 })
	b.click(fmt.Sprintf(".findings tbody tr:nth-child(%d) button", row+1))
	var lost []string
	for _, out := range jsonOf[struct{ Steps []trace.Step }](b, "trace", path, "cut "+findings[row].Name).Steps[0].Out {
		lost = append(lost, out.Demand)
	}
	if got := b.texts(".lost b"); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(lost))) || len(b.texts(`.fibre[stroke-dasharray^="1"]`)) != 2 {
		b.t.Errorf("a cut in the shared stretch loses %q on the page, and %q in trace", got, lost)
	}
}

// zoomsToTheCut expects a cut on the page. The ground is magnified, and the marks are not.
func (b *browser) zoomsToTheCut() {
	width := func(selector string) float64 {
		return evaluate[float64](b, `document.querySelector(%q).getBoundingClientRect().width`, selector)
	}
	link, badge := width(".fibre"), width(".badges circle")
	b.click(".zoom-in")
	b.click(".zoom-in")
	inView := evaluate[bool](b, `(() => {
		const [badge, map] = [".badges circle", ".explorer svg"].map(s => document.querySelector(s).getBoundingClientRect());
		return badge.left > map.left && badge.right < map.right && badge.top > map.top && badge.bottom < map.bottom;
	})()`)
	if link, badge = width(".fibre")/link, width(".badges circle")/badge; !inView || link < 3.5 || badge < 0.95 || badge > 1.05 {
		b.t.Errorf("at a zoom of 4, a link grows %g times and a badge %g times; in view: %v", link, badge, inView)
	}
	moved := evaluate[float64](b, `(() => {
		const left = () => document.querySelector(".badges circle").getBoundingClientRect().left, before = left();
		for (const [type, clientX] of [["pointerdown", 200], ["pointermove", 230], ["click", 230]]) {
			document.querySelector(".link").dispatchEvent(new PointerEvent(type, {clientX, clientY: 200, buttons: 1, bubbles: true}));
		}
		return left() - before;
	})()`)
	if cuts := b.texts(".steps h4"); moved < 29 || moved > 31 || len(cuts) != 1 {
		b.t.Errorf("a drag of 30 pixels moved the map by %g, and left the cuts %q", moved, cuts)
	}
}

func (b *browser) showsClients() {
	data := filepath.Join(testcases.Root(), "testdata")
	b.open(1200, "run", filepath.Join(data, "operator"), "--as-built", "--unit", "100G", "--years", "100",
		"--services", filepath.Join(data, "routers", "waves.csv"),
		"--clients", filepath.Join(data, "routers", "traffic.csv"))
	if got := b.texts(".demands.clients tbody th"); len(got) != 6 {
		b.t.Errorf("the clients are %q", got)
	}
	b.click(`[data-link="2"]`) // London-Bristol, under the wave from London to Birmingham
	got, outcome := b.texts(".lost.client b"), b.texts(".outcome")
	if !slices.Equal(got, []string{"London-Birmingham"}) || outcome[0] != "1 unit of 1 service is lost. 1 client is down." {
		b.t.Errorf("the cut takes down %q: %q", got, outcome)
	}
}
