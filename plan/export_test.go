package plan

import "math/rand/v2"

// RandomTabled returns a plan with services of all classes and random tables, for the tests outside the package.
func RandomTabled(rng *rand.Rand, transparent bool) *Plan {
	design := []Design{Dual, Single}[rng.IntN(2)]
	if transparent {
		return randomLit(rng, mixed, design)
	}
	return randomPlan(rng, mixed, design)
}
