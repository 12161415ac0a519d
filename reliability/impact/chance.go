package impact

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"simnet/internal/walk"
	"simnet/plan"
	"simnet/reliability"
)

const (
	// maxPairedSources is where replaying every pair would take minutes.
	maxPairedSources = 1500
	// maxSourcesByClients is the same for sources times clients, since each state moves many of those.
	maxSourcesByClients = 2_000_000
	// batch is how many first failures are replayed between two additions to the sums.
	batch = 16
)

// A window is the state during the work, and what may fail before it or on top of it. Where channels
// are scarce, whoever is cut first takes them, so every state is replayed in its real order.
type window struct {
	Options
	// plan is that of the services, or its client layer.
	plan    *plan.Plan
	walker  *walk.Walker
	sources []reliability.Source
	demands int
	// work has the walker's numbers for the work, which follow those of the sources.
	work []int
	// fatal has, for each source, who is out if it alone fails during the work.
	// fatalIfOpen has who is out if it is already down when the work starts.
	fatal, fatalIfOpen, fatalWithoutWork []walk.Out
}

func newWindow(p *plan.Plan, sources []reliability.Source, work []Work, opt Options) *window {
	w := &window{Options: opt, plan: p, sources: sources, demands: len(p.Network.Demands)}
	var links [][]int
	for _, source := range sources {
		links = append(links, source.Links)
	}
	for _, item := range work {
		w.work = append(w.work, len(links))
		links = append(links, item.Links)
	}
	w.walker = walk.New(p.NewEngine(opt.Recovery), func(i int) []int { return links[i] })
	return w
}

// outAfterEach returns who is out if each source fails after some failures and before others. It leaves
// out those whom the work alone takes down: their chances are 1, and they would fill every list.
func (w *window) outAfterEach(ctx context.Context, before, after []int) ([]walk.Out, error) {
	down := walk.OutIn(w.walker.Enter(w.work...))
	out := make([]walk.Out, len(w.sources))
	err := w.walker.For(ctx, w.Jobs, len(out), func(walker *walk.Walker, _, i int) error {
		for _, loss := range walk.OutIn(walker.Enter(slices.Concat(before, []int{i}, after)...)) {
			if !down.Has(loss.Demand) {
				out[i] = append(out[i], loss)
			}
		}
		return nil
	})
	return out, err
}

// outages is the mean number of a demand's outages that the window sees, if all else is up at its
// start, and if that is left to chance. They are rare and so nearly Poisson.
type outages struct{ checked, unchecked float64 }

// expectedOutages expands the rate of outages to second order. A source b adds its rate λb for the
// whole window if it is fatal alone. While a harmless source a is down, b may be fatal or not, and the
// difference counts for the hours that a is expected to be down.
func (w *window) expectedOutages(ctx context.Context) (expected []outages, depth int, err error) {
	expected = make([]outages, w.demands)
	for b, source := range w.sources {
		for _, loss := range w.fatal[b] {
			expected[loss.Demand].checked += source.RatePerHour * w.Hours
			expected[loss.Demand].unchecked += source.RatePerHour * w.Hours
		}
		for _, loss := range w.fatalIfOpen[b] {
			expected[loss.Demand].unchecked += source.Load()
		}
	}
	if len(w.sources) > maxPairedSources || w.plan.Below != nil && len(w.sources)*w.demands > maxSourcesByClients {
		return expected, 1, nil
	}
	for first := 0; first < len(w.sources); first += batch {
		// Rows are added in their own order, so that the cores cannot change a digit.
		rows := make([][]outages, min(batch, len(w.sources)-first))
		err := w.walker.For(ctx, w.Jobs, len(rows), func(walker *walk.Walker, _, i int) error {
			rows[i] = w.whileDown(walker, first+i)
			return nil
		})
		if err != nil {
			return nil, 0, err
		}
		for _, row := range rows {
			for d, more := range row {
				expected[d].checked += more.checked
				expected[d].unchecked += more.unchecked
			}
		}
		if w.Progress != nil {
			w.Progress(float64(first) / float64(len(w.sources)))
		}
	}
	return expected, 2, nil
}

// whileDown returns what the time in which source a is down adds for each demand. A second source b
// and the work can meet it in three orders, of which a check before the start leaves only the first.
func (w *window) whileDown(walker *walk.Walker, a int) []outages {
	first := w.sources[a]
	rate := func(b reliability.Source) float64 { return b.RatePerHour }
	// Of two open cuts, the one that takes longer to repair is more often the older.
	openSince := func(b reliability.Source) float64 { return walk.InOrder(b.Load(), first.MTTRHours, b.MTTRHours) }
	down := []int{a}
	workFirst := w.newlyFatal(walker, slices.Concat(w.work, down), nil, w.fatal, rate)
	workLast := w.newlyFatal(walker, down, w.work, w.fatalIfOpen, openSince)
	workBetween := w.newlyFatal(walker, slices.Concat(down, w.work), nil, w.fatal, rate)

	share, newHours := first.Unavailability(), w.hoursDown(first)
	oldHours := max(0, share*w.Hours-newHours) // from a cut that was open at the start
	row := make([]outages, w.demands)
	for d := range row {
		if !w.fatal[a].Has(d) {
			row[d].checked = newHours * workFirst[d]
			row[d].unchecked = row[d].checked
		}
		if !w.fatalIfOpen[a].Has(d) {
			row[d].unchecked += oldHours*workBetween[d] + share*workLast[d]
		}
	}
	return row
}

// newlyFatal fails each other source after some failures and before others. For each demand it sums
// the weights of the sources that are fatal so and are not alone, less the reverse. Counting the
// changes, and not the two totals, keeps a service that no pair harms at exactly zero.
func (w *window) newlyFatal(
	walker *walk.Walker, before, after []int, alone []walk.Out, weight func(reliability.Source) float64,
) []float64 {
	sums, change := make([]float64, w.demands), make([]int8, w.demands)
	order := slices.Concat(before, []int{0}, after)
	for b := range walker.Each(len(w.sources), before...) {
		order[len(before)] = b
		losses := walker.Enter(order...).Losses()
		for _, loss := range losses {
			change[loss.Demand]++
		}
		for _, loss := range alone[b] {
			change[loss.Demand]--
		}
		amount := weight(w.sources[b])
		settle := func(d int) {
			sums[d] += float64(change[d]) * amount
			change[d] = 0
		}
		for _, loss := range losses {
			settle(loss.Demand)
		}
		for _, loss := range alone[b] {
			settle(loss.Demand)
		}
	}
	return sums
}

// hoursDown returns how long a source that is up at the start is expected to be down in the window:
// λ ∫ (T − u) P(repair > u) du.
func (w *window) hoursDown(source reliability.Source) float64 {
	const points = 32
	survival := w.Model.WithDefaults().Repair.Survival()
	stillDown := func(u float64) float64 { return (w.Hours - u) * survival(u/source.MTTRHours) }
	// The pieces double in length from the MTTR, where a fixed repair time has its step.
	sum := 0.0
	for from, to := 0.0, source.MTTRHours; from < w.Hours; from, to = to, 2*to {
		sum += quad.Fixed(stillDown, from, min(to, w.Hours), points, nil, 0)
	}
	return source.RatePerHour * sum
}
