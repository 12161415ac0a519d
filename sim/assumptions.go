package sim

import (
	"fmt"

	"simnet/network"
	"simnet/reliability"
)

// assumptions puts the model and the rules into sentences.
func (j *job) assumptions() []string {
	m := j.Model
	count := map[reliability.Kind]int{}
	ownRates := 0
	for _, s := range j.sources {
		count[s.Kind]++
	}
	first := j.plans[0]
	for e, link := range first.Plan.Network.Links {
		if s := first.sources[e]; s.MTTRHours != m.MTTRHours || s.RatePerHour != link.Km/m.MTBFHours {
			ownRates++
		}
	}
	words := []string{fmt.Sprintf("Each km of fibre is cut once in %.4g years, at random, also while its link is already cut.", m.MTBFHours/network.HoursPerYear)}
	say := func(condition bool, then, otherwise string) {
		if !condition {
			then = otherwise
		}
		if then != "" {
			words = append(words, then)
		}
	}
	say(m.Repair.CV > 0,
		fmt.Sprintf("Repair times are %s, with a mean of %.4g hours and a standard deviation of %g times that.", m.Repair.Distribution, m.MTTRHours, m.Repair.CV),
		fmt.Sprintf("Repair times are %s, with a mean of %.4g hours.", m.Repair.Distribution, m.MTTRHours))
	say(ownRates > 0, fmt.Sprintf("Links with a cut rate or a repair time of their own: %d.", ownRates), "")
	say(m.Crews > 0, fmt.Sprintf("Repair crews: %d; cuts wait for one in the order in which they came.", m.Crews), "Every repair starts at once: there are always enough crews.")
	say(count[reliability.GroupSource] > 0, fmt.Sprintf("Shared-risk groups that cut all their links at once: %d.", count[reliability.GroupSource]), "Links fail independently: no duct or other risk is shared.")
	say(count[reliability.NodeSource] > 0, fmt.Sprintf("Nodes that fail, cutting all their links: %d.", count[reliability.NodeSource]), "Nodes do not fail on their own.")
	say(m.SwitchHours > 0, fmt.Sprintf("A connection is out for %.4g seconds each time that a cut moves it.", m.SwitchHours*3600), "Recovery takes no time.")
	say(j.Recovery.Online, "Every recovery is worked out online, without the plan's tables.", "Recovery follows the plan's tables where it has them, and is worked out online beyond them.")
	say(j.Recovery.Hold, "After a repair, a connection that is up moves only to return to its working path.", "After a repair, the network takes the state that the remaining cuts would have led to.")
	say(j.Rare, "States with overlapping failures are drawn directly, and weighted by their known share of the time.", "")
	say(!j.oneTopology(), "The plans have different topologies, and share the cuts of the links that they have in common.", "")
	return append(words, "A year has 8,760 hours. Downtime is the mean over all units.")
}
