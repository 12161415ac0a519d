package study

import (
	"fmt"
	"slices"

	"simnet/internal/planname"
	"simnet/network"
	"simnet/plan"
)

// warnOfOwnClasses says where the rows of a network are named by a scheme that not all its services take.
func (b *builder) warnOfOwnClasses(n *network.Network, variants []Variant) {
	differs := func(v Variant) bool {
		return slices.ContainsFunc(n.Services, func(s network.Service) bool {
			return v.Scheme.For(s.Class()) != v.Scheme
		})
	}
	if slices.ContainsFunc(variants, differs) {
		b.warn("the services of " + n.Name + " that state a class keep it in every plan, so a row's scheme is " +
			"that of the other services only, if any; to set the schemes against each other, " +
			"empty the protection and backup columns")
	}
}

// noteOwnClasses keeps with a case's result that its plan does not hold the scheme that names it.
func (r *Result) noteOwnClasses(p *plan.Plan, named plan.Scheme) {
	if held := planname.Of(p); held != named {
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("services keep the class that they state, so this plan is %s and not %s", held, named))
	}
}
