// Package assemble turns a draft into a network, by the rules that all formats share: it pairs
// one-way entries, finds lengths, counts units and follows routes.
package assemble

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// Options are those of netfile.Options that bear on the rules.
type Options struct {
	UniformDemand, Unit, UnitGbps     float64
	RouteFactor, KmPerUnit, DefaultKm float64
	MaxPathKm                         float64
	Wavelengths                       int
	SkipUnreachable, Degrees, AsBuilt bool
	UniformInGbps                     bool
	LinksListed                       string
	// Traffic, if set, reads the traffic that replaces the draft's, for a network of so many nodes.
	Traffic func(nodes int) (*draft.Draft, error)
	// Clients, if set, reads the clients, by the names of the context that it is given.
	Clients func(*draft.Context) (*draft.Draft, error)
}

// A Result is a network, and what the parts of netfile.Reading of the same names say of it.
type Result struct {
	Network    *network.Network
	Lengths    string
	LoneGroups []string
	Unfit      error
	// Fibres holds the number of each link's fibres, or 0.
	Fibres []int
}

// An assembler makes one Result.
type assembler struct {
	Result
	*draft.Context
	opt Options
	// entryOf maps each link as listed to its index once links are paired; -1 for a loop.
	entryOf []int
	// gaps are what keeps the network from being planned, and remedies the options that fill them.
	gaps, remedies []string
	// unitGbps has the rate of one unit of each service, or 0. opposites has the id that a one-way route was
	// joined with, by its own.
	unitGbps  []float64
	opposites map[string]string
}

// Network applies the rules. It uses the draft up.
func Network(c *draft.Context, d *draft.Draft, opt Options) (Result, error) {
	switch {
	case len(d.Links) == 0 && len(d.Demands) > 0:
		return Result{}, draft.TrafficOnly(d.At, "Options.Demands")
	case len(d.Links) == 0:
		return Result{}, d.At.Errorf("it lists no links; give a file that does")
	case len(d.Nodes) > draft.MaxNodes || len(d.Links) > draft.MaxLinks:
		return Result{}, d.At.Errorf("it has %d nodes and %d links, and the limits are %d and %d; "+
			"give a part of the network", len(d.Nodes), len(d.Links), draft.MaxNodes, draft.MaxLinks)
	}
	r := &assembler{Context: c, opt: opt, Result: Result{Network: &network.Network{Name: d.Name}}}
	r.nameNodes(d)
	r.reportLookalikes(d)
	r.pairLinks(d)
	if len(d.Links) == 0 {
		return Result{}, d.At.Errorf("every link joins a node to itself; correct their ends")
	}
	steps := []func(*draft.Draft) error{
		r.addLinks, r.addSpectrum, r.measureLinks, r.addGroups, r.addTraffic, r.addClients,
	}
	for _, step := range steps {
		if err := step(d); err != nil {
			return Result{}, err
		}
	}
	r.nameElements(d)
	if len(r.gaps) > 0 {
		r.Unfit = r.explainGaps()
	} else if err := r.Network.Validate(); err != nil {
		r.Unfit = d.At.Errorf("%w", err)
	}
	return r.Result, nil
}

func (r *assembler) gapf(format string, args ...any) {
	r.gaps = append(r.gaps, fmt.Sprintf(format, args...))
}

func (r *assembler) suggest(option string) {
	if !slices.Contains(r.remedies, option) {
		r.remedies = append(r.remedies, option)
	}
}

func (r *assembler) explainGaps() error {
	text := strings.Join(r.gaps, "\n")
	if len(r.remedies) > 0 {
		text += "\nTo go on, add this, with your own figures: " + strings.Join(r.remedies, " ")
	}
	return errors.New(text)
}
