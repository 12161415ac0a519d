package sim

import (
	"slices"
	"testing"

	"simnet/internal/fixtures/testplans"
	"simnet/plan"
)

// Only large plans share the summary's replay, so no whole run of a test does.
func TestPairsKeptFromTheSummaryAreThoseOfAFreshReplay(t *testing.T) {
	opt := Options{Years: 1, Model: allKinds()}
	plans := []*plan.Plan{operator(t), transparentPlan(t, 1), testplans.Case(t, "small-a", plan.Shared)}
	for i, p := range plans {
		kept, err := newJob(t.Context(), named(p), opt)
		if err != nil {
			t.Fatal(err)
		}
		plain, _ := newJob(t.Context(), named(p), opt)
		kept.keepPairs()
		if got, want := *kept.plans[0].summary, p.Summarize(); got != want {
			t.Errorf("plan %d: the summary is %+v, want %+v", i, got, want)
		}
		replay, failures := newReplayer(plain), step(len(p.Network.Failures()))
		for f := range failures {
			for g := range failures {
				if f == g {
					continue
				}
				got, want := (*kept.cache.slot([]step{f, g}).Load())[0], replay.afresh(f, g)[0]
				same := got.lost == want.lost && got.linksDown == want.linksDown && got.switchHours == want.switchHours
				if !same || !slices.Equal(got.exceptions, want.exceptions) ||
					!slices.Equal(got.otherSwitches, want.otherSwitches) {
					t.Fatalf("plan %d, failures %d and %d: kept %+v, want %+v", i, f, g, got, want)
				}
			}
		}
	}
}
