package optimize

import (
	"context"

	"simnet/network"
)

// Screen lets the tests judge the screening apart from the replanning.
func (opt SuggestOptions) Screen(ctx context.Context, n *network.Network) ([]network.Link, error) {
	opt.Options = opt.withDefaults()
	return opt.screen(ctx, n)
}
