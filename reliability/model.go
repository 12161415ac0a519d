// Package reliability describes how a network fails, and works out what follows from that without
// simulation: closed forms and exact enumeration.
//
// Cuts reach a link of l km as a Poisson process of rate l / MTBF, also while it is already cut.
// Each cut has its own repair time, and the link is up when no cut is open. Groups and nodes fail
// in the same way, at rates of their own.
package reliability

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"simnet/network"
)

// The figures of Schupke and Prinz.
const (
	DefaultMTBFHours = 300 * network.HoursPerYear // of one km
	DefaultMTTRHours = 8.0
)

// MinutesPerYear turns a share of the time into a yearly downtime.
const MinutesPerYear = 60 * network.HoursPerYear

// A Model says how often things fail and how they are repaired. Its zero value is the paper's
// model: an MTBF of 300 years for each km, and an MTTR of 8 hours.
type Model struct {
	// MTBFHours (of one km) and MTTRHours hold for the links that have no figure of their own.
	MTBFHours float64 `json:"mtbf_hours"`
	MTTRHours float64 `json:"mttr_hours"`
	Repair    Repair  `json:"repair"`
	// Crews is how many cuts can be under repair at once; the others wait their turn. Zero means no limit.
	Crews int `json:"crews,omitempty"`
	// SwitchHours is how long a connection is out each time that it recovers from a cut.
	SwitchHours float64 `json:"switch_hours,omitempty"`
	// Links overrides the figures above and those in the network.
	Links []LinkRule `json:"links,omitempty"`
	// Groups adds to the network's groups, or gives the figures of the one with the same name.
	Groups []GroupRule `json:"groups,omitempty"`
	// Nodes says which nodes fail; by default none does.
	Nodes []NodeRule `json:"nodes,omitempty"`
}

// Rates are a mean time between failures and a mean time to repair. Zero leaves one as it was.
type Rates struct {
	MTBFHours float64 `json:"mtbf_hours,omitempty"`
	MTTRHours float64 `json:"mttr_hours,omitempty"`
}

// over fills the gaps in r from other.
func (r Rates) over(other Rates) Rates {
	return Rates{cmp.Or(r.MTBFHours, other.MTBFHours), cmp.Or(r.MTTRHours, other.MTTRHours)}
}

// A LinkRule gives the rates of some links. Its MTBF is that of one km.
type LinkRule struct {
	IDs []string `json:"ids"`
	Rates
	origin string // file and line, for messages
}

// A GroupRule is a shared risk, with its links and nodes by name. Its MTBF is the whole group's.
type GroupRule struct {
	Name  string   `json:"name"`
	Links []string `json:"links,omitempty"`
	Nodes []string `json:"nodes,omitempty"`
	Rates
	origin string
}

// A NodeRule makes each of the named nodes fail on its own. With no names it holds for every node
// that no other rule names.
type NodeRule struct {
	Names []string `json:"names,omitempty"`
	Rates
	origin string
}

// WithDefaults returns the model with its zero values spelled out.
func (m Model) WithDefaults() Model {
	m.MTBFHours = cmp.Or(m.MTBFHours, DefaultMTBFHours)
	m.MTTRHours = cmp.Or(m.MTTRHours, DefaultMTTRHours)
	m.Repair.Distribution = cmp.Or(m.Repair.Distribution, Exponential)
	return m
}

// Validate checks the model's figures, as far as that can be done without a network.
func (m Model) Validate() error {
	all := []Rates{{m.MTBFHours, m.MTTRHours}}
	for _, rule := range m.Links {
		all = append(all, rule.Rates)
	}
	for _, rule := range m.Groups {
		all = append(all, rule.Rates)
	}
	for _, rule := range m.Nodes {
		all = append(all, rule.Rates)
	}
	for _, r := range all {
		if !isDuration(r.MTBFHours) || !isDuration(r.MTTRHours) {
			return fmt.Errorf("MTBF and MTTR must be positive and finite, not %g h and %g h", r.MTBFHours, r.MTTRHours)
		}
	}
	if m.Crews < 0 {
		return fmt.Errorf("there cannot be %d repair crews; give at least 1, or 0 for no limit", m.Crews)
	}
	if !isDuration(m.SwitchHours) {
		return errors.New("the switching time must be finite and not negative")
	}
	return m.Repair.validate()
}

func isDuration(hours float64) bool { return hours >= 0 && !math.IsInf(hours, 0) }

// Unavailability returns, for each of n.Failures(), the share of the time that it lasts.
// It leaves out any wait for a crew.
func (m Model) Unavailability(n *network.Network) ([]float64, error) {
	sources, err := m.Sources(n)
	if err != nil {
		return nil, err
	}
	shares := make([]float64, len(n.Links)+len(n.Groups))
	for f := range shares {
		shares[f] = sources[f].Unavailability()
	}
	return shares, nil
}
