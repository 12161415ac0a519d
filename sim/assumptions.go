package sim

import (
	"cmp"
	"fmt"
	"slices"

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
	for _, link := range j.plans[0].Plan.Network.Links {
		names := func(rule reliability.LinkRule) bool { return slices.Contains(rule.IDs, link.ID) }
		if slices.ContainsFunc(m.Links, names) || cmp.Or(link.MTBFHours, m.MTBFHours) != m.MTBFHours ||
			cmp.Or(link.MTTRHours, m.MTTRHours) != m.MTTRHours {
			ownRates++
		}
	}
	var words []string
	sayf := func(format string, args ...any) { words = append(words, fmt.Sprintf(format, args...)) }
	sayf("Each km of fibre is cut once in %.4g years, at random, also while its link is already cut.",
		m.MTBFHours/network.HoursPerYear)
	spread := ""
	if m.Repair.CV > 0 {
		spread = fmt.Sprintf(" and a standard deviation of %g times that", m.Repair.CV)
	}
	sayf("Repair times are %s, with a mean of %.4g hours%s.", m.Repair.Distribution, m.MTTRHours, spread)
	if ownRates > 0 {
		sayf("Links with a cut rate or a repair time of their own: %d.", ownRates)
	}
	if m.Crews > 0 {
		sayf("Repair crews: %d; cuts wait for one in the order in which they came.", m.Crews)
	} else {
		sayf("Every repair starts at once: there are always enough crews.")
	}
	if groups := count[reliability.GroupSource]; groups > 0 {
		sayf("Shared-risk groups that cut all their links at once: %d.", groups)
	} else {
		sayf("Links fail independently: no duct or other risk is shared.")
	}
	if nodes := count[reliability.NodeSource]; nodes > 0 {
		sayf("Nodes that fail, cutting all their links: %d.", nodes)
	} else {
		sayf("Nodes do not fail on their own.")
	}
	rates := func(e reliability.Equipment) string {
		years := e.MTBFHours / network.HoursPerYear
		return fmt.Sprintf("fails once in %.4g years and is repaired in %.4g hours", years, e.MTTRHours)
	}
	if m.Amplifiers.Fails() {
		sayf("There is an amplifier every %g km. Each %s; its link is down meanwhile.",
			m.Amplifiers.SpacingKm, rates(m.Amplifiers.Equipment))
	} else {
		sayf("Amplifiers do not fail.")
	}
	if m.Transponders.Fails() {
		sayf("Each unit has an unprotected transponder at each end. Each %s, without waiting for a crew.",
			rates(m.Transponders))
	} else {
		sayf("Transponders do not fail.")
	}
	for _, v := range j.plans {
		if v.Plan.Light != nil && m.Transponders.Fails() {
			sayf("Each regenerator of a unit's working lightpath fails as two more of its transponders.")
			break
		}
	}
	switch {
	case m.Restoration() != m.SwitchHours:
		sayf("A connection is out for %.4g seconds when a cut moves it to its backup, "+
			"and for %.4g when it needs a new path.", m.SwitchHours*3600, m.Restoration()*3600)
	case m.SwitchHours > 0:
		sayf("A connection is out for %.4g seconds each time that a cut moves it.", m.SwitchHours*3600)
	default:
		sayf("Recovery takes no time.")
	}
	if j.Recovery.Online {
		sayf("Every recovery is worked out online, without the plan's tables.")
	} else {
		sayf("Recovery follows the plan's tables where it has them, and is worked out online beyond them.")
	}
	if j.Recovery.Hold {
		sayf("After a repair, a connection that is up moves only to return to its working path.")
	} else {
		sayf("After a repair, the network takes the state that the remaining cuts would have led to.")
	}
	if j.Rare {
		sayf("States with overlapping failures are drawn directly, and weighted by their known share of the time.")
	}
	if !j.oneTopology() {
		sayf("The plans have different topologies, and share the cuts of the links that they have in common.")
	}
	if j.AnyUnit {
		sayf("All units of a demand count as out while any of them is.")
	}
	if j.clients != nil {
		sayf("After each failure the services settle first, and the clients then recover online. " +
			"Each client counts once.")
		if j.switching {
			sayf("A client waits for the slowest move of the services that it rides on, " +
				"and any move of its own comes on top.")
		}
	}
	return append(words, "A year has 8,760 hours. Downtime is the mean over all units.")
}
