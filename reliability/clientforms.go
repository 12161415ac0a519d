package reliability

import (
	"math"
	"slices"

	"simnet/plan"
)

// Unprotected and 1+1 clients on unprotected and 1+1 services have a closed form. Let W and B be 1 while a
// service's working path and its backup are whole. The service is up if W + B − WB is 1, a chain if the product
// of its services is, and a client with two chains follows the same rule again. Multiplied out, each term is
// the chance that none of some sources is down.

// mostProtected is the most 1+1 services beneath a client whose terms are worked out. Each triples them.
const mostProtected = 6

// A formTerm is a whole number times the chance that all of some sources are up.
type formTerm struct {
	factor  float64
	sources []int32
}

type form []formTerm

func (f form) and(other form) (product form) {
	for _, a := range f {
		for _, b := range other {
			product = append(product, formTerm{a.factor * b.factor, union(a.sources, b.sources)})
		}
	}
	return product
}

func (f form) or(other form) form {
	both := f.and(other)
	for i := range both {
		both[i].factor = -both[i].factor
	}
	return slices.Concat(f, other, both)
}

// down bounds the share of the time in which the form is 0. The terms nearly cancel, so rounding counts.
func (f form) down(load []float64) Bounds {
	const termError = 4e-15
	var sum, size float64
	for _, t := range f {
		share := -math.Expm1(-sumAt(load, t.sources))
		sum += t.factor * share
		size += share
	}
	return Bounds{max(sum-termError*size, 0), sum + termError*size}
}

// closedForms bounds the share of the time that each client is lost. Where no form holds, that is 0 to 1.
func closedForms(upper *plan.Plan, carriers []carrier, load []float64) []Bounds {
	chainUp := func(path int) form {
		up := form{{factor: 1}}
		for _, service := range upper.Paths[path] {
			c := &carriers[service]
			one := form{{1, c.working}}
			if c.protected {
				one = one.or(form{{1, c.backup}})
			}
			up = up.and(one)
		}
		return up
	}
	shares := slices.Repeat([]Bounds{{0, 1}}, len(upper.Routes))
	for c, route := range upper.Routes {
		services := upper.Paths[route.Working]
		if route.Backup != plan.NoBackup {
			services = slices.Concat(services, upper.Paths[route.Backup])
		}
		holds, protected := !upper.Traits(c).Reroutes, 0
		for _, service := range services {
			holds = holds && carriers[service].whole
			if carriers[service].protected {
				protected++
			}
		}
		if !holds || protected > mostProtected {
			continue
		}
		up := chainUp(route.Working)
		if route.Backup != plan.NoBackup {
			up = up.or(chainUp(route.Backup))
		}
		shares[c] = up.down(load)
	}
	return shares
}
