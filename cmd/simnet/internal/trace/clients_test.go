package trace

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"testing"

	"simnet/cmd/simnet/internal/eventlog"
	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testplans"
	"simnet/network"
	"simnet/plan"
	"simnet/reliability"
	"simnet/sim"
)

func TestReplayOfASimulationGivesItsClientsDowntime(t *testing.T) {
	testcases.EachSeed(t, 8, func(t *testing.T, seed uint64) {
		n, reach := testplans.Operator(seed), 0.0
		if seed%2 == 1 {
			n, reach = testplans.Transparent(seed)
		}
		p, err := plan.Built(testplans.WithClients(n, seed), "", reach)
		if err != nil {
			t.Fatal(err)
		}
		rules, mttr, years := plan.Recovery{Hold: seed%4 >= 2}, 100.0, 50.0
		if rules.Hold {
			mttr, years = 0.04, 300 // so that most runs have no block that opens with a cut
		}
		model := reliability.Model{MTBFHours: 90_000, MTTRHours: mttr}
		model.Transponders.Rates = reliability.Rates{MTBFHours: 40_000, MTTRHours: mttr}
		sources, _ := model.Sources(p.Network)
		var text bytes.Buffer
		w := eventlog.NewWriter(&text)
		blockStart, opensWithCut := 0.0, false
		write := func(e sim.Event) error {
			row := eventlog.Event{Hours: e.Hours, Action: eventlog.Cut}
			switch {
			case e.Kind == sim.Restart:
				row.Action, blockStart = eventlog.Reset, e.Hours
			case e.Source == sim.Transponder:
				row.Kind, row.Name = eventlog.Transponders, n.DemandName(e.Demand)+"#"+strconv.Itoa(e.Unit+1)
			default:
				row.Kind, row.Name = sources[e.Source].Kind, sources[e.Source].Name
			}
			if e.Kind == sim.Repair {
				row.Action = eventlog.Repair
			}
			opensWithCut = opensWithCut || row.Action == eventlog.Cut && e.Hours == blockStart
			return w.Write(row)
		}
		options := sim.Options{Years: years, Seed: seed, Model: model, Recovery: rules, Events: write}
		result, err := sim.Run(t.Context(), []sim.NamedPlan{{Name: "p", Plan: p}}, options)
		if err != nil || w.Flush() != nil {
			t.Fatal(err)
		}
		if rules.Hold && opensWithCut {
			t.Skip("a log does not say which paths were held at a block's start")
		}
		log, err := eventlog.Open(&text, "log")
		if err != nil {
			t.Fatal(err)
		}
		totals, err := Replay(t.Context(), p, log, Options{Recovery: rules})
		if err != nil {
			t.Fatal(err)
		}
		simulated := map[string]float64{}
		for _, c := range result.Plans[0].Clients {
			simulated[c.Name] = c.DowntimeMinutes.Mean
		}
		if len(totals.Clients) != len(p.Clients) {
			t.Fatalf("the totals have %d of %d clients", len(totals.Clients), len(p.Clients))
		}
		for _, c := range totals.Clients {
			if got, want := *c.MinutesPerYear, simulated[c.Name]; math.Abs(got-want) > 1e-6*want {
				t.Errorf("%+v, %s: the replay gives %v minutes a year, and the simulator %v", rules, c.Name, got, want)
			}
		}
	})
}

func TestTextStaysShortWithThousandsOfClients(t *testing.T) {
	p := testplans.Uneven(t)
	n := p.Network
	if n.Services == nil {
		n.Services = []network.Service{{ID: "wave"}}
	}
	clients := &network.Clients{UnitGbps: []float64{100}}
	for c := range 2000 {
		line := network.Service{ID: "K" + strconv.Itoa(c), Customer: strconv.Itoa(c % 100), SLA: 0.9999}
		clients.List = append(clients.List,
			network.Client{Service: line, From: n.Demands[0].From, To: n.Demands[0].To, Gbps: 0.1})
	}
	if err := p.Carry(clients); err != nil {
		t.Fatal(err)
	}
	log, err := eventlog.Open(strings.NewReader("link,start_hours,end_hours\nAB,1,3\n"), "log")
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	printer := NewText(&text)
	totals, err := Replay(t.Context(), p, log, Options{OnStep: printer.Step, PeriodHours: network.HoursPerYear})
	if err != nil || printer.End(totals) != nil {
		t.Fatal(err)
	}
	// The cut takes one of two units, and so the later half of the clients.
	wanted := []string{"1000 lost", "1000 out: K1000,", "1000 SLAs breached", "and 80 more", "and 980 more"}
	for _, want := range wanted {
		if !strings.Contains(text.String(), want) || strings.Count(text.String(), "\n") > 90 {
			t.Fatalf("want %q within 90 lines in\n%s", want, &text)
		}
	}
}
