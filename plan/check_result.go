package plan

import (
	"math"

	"simnet/network"
)

// A Checked is a plan that has passed [Plan.Check], with what the check has counted. Its methods do not repeat
// that work, so the plan must change only through them. It is for one goroutine at a time.
type Checked struct {
	*Plan
	checker *checker
}

// Summarize gives what [Plan.Summarize] does, by the checker's own count wherever paths and tables decide it.
func (c *Checked) Summarize() Summary { return c.summary(c.checker.countUpTo(math.MaxInt)) }

// Carry is [Plan.Carry], and checks the clients' routes.
func (c *Checked) Carry(clients *network.Clients) error {
	if err := c.Plan.Carry(clients); err != nil {
		return err
	}
	c.checker.net = c.Network
	return c.checker.clients()
}
