package optimize_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"simnet/plan/optimize"
)

// The stop comes after the search's first sweep, when it has only a plan that is sized for single failures.
func TestAStopKeepsThePlanThatProbedTheLimits(t *testing.T) {
	for seed := range uint64(3) {
		n := randomNetwork(rand.New(rand.NewPCG(seed, 7)), 14, 7, 40, 2)
		opt := optimize.Options{Method: optimize.Search, Jobs: 1}
		roomy, err := optimize.Plan(t.Context(), n, opt)
		if err != nil {
			t.Fatal(err)
		}
		for e := range n.Links {
			n.Links[e].Capacity = slices.Max(roomy.Capacity) - 1
		}
		ctx, interrupt := context.WithCancel(t.Context())
		opt.Progress = func(now optimize.Progress) {
			if now.Stage == "searching" {
				interrupt()
			}
		}
		stopped, err := optimize.Plan(ctx, n, opt)
		interrupt()
		if err != nil {
			t.Fatal(err)
		}
		checkAccount(t, account{plan: stopped})
		loss, least := stopped.Summarize().Loss, roomy.Summarize().Loss
		if stopped.Origin.Stopped == "" || loss > least+least/10 {
			t.Errorf("seed %d: stopped by %q, the plan loses %d; with one channel more on a link it loses %d",
				seed, stopped.Origin.Stopped, loss, least)
		}
	}
}
