package optimize_test

import (
	"context"
	"fmt"
	"log"

	"simnet/network/netfile"
	"simnet/plan"
	"simnet/plan/optimize"
)

// Protect one demand on a ring of four links. The search needs no solver.
func ExamplePlan() {
	n, _, err := netfile.Read("../../testdata/cases/ring-4", netfile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	p, err := optimize.Plan(context.Background(), n, optimize.Options{Scheme: plan.Dedicated, Method: optimize.Search})
	if err != nil {
		log.Fatal(err)
	}
	summary := p.Summarize()
	fmt.Printf("%d channels, %d of them working\n", summary.Capacity, summary.WorkingCapacity)
	fmt.Printf("%d units lost over all ordered pairs of cuts\n", summary.Loss)
	// Output:
	// 4 channels, 2 of them working
	// 8 units lost over all ordered pairs of cuts
}
