package netfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"simnet/network"
)

// Limits, far above any real network.
const (
	maxFileBytes = 64 << 20
	maxNodes     = 100_000
	maxLinks     = 500_000
	maxDemands   = 2_000_000
	maxCount     = 1_000_000 // of fibres, or of wavelengths
)

// A reader makes one Reading.
type reader struct {
	Reading
	opt Options
	// gaps are what keeps the network from being planned, and remedies the flags that fill them.
	gaps, remedies []string
	lengthUnitUsed bool
	sheetsRead     []string
}

func (r *reader) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *reader) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// warnOf names the items after the message, if there are any.
func (r *reader) warnOf(at place, message string, items []string) {
	if len(items) > 0 {
		r.warnf("%s: %s: %s", at, message, some(items))
	}
}

func (r *reader) gapf(format string, args ...any) {
	r.gaps = append(r.gaps, fmt.Sprintf(format, args...))
}

func (r *reader) suggest(flag string) {
	if !slices.Contains(r.remedies, flag) {
		r.remedies = append(r.remedies, flag)
	}
}

// build applies the rules that all formats share.
func (r *reader) build(d *draft) (*Reading, error) {
	switch {
	case len(d.links) == 0 && len(d.demands) > 0:
		return nil, trafficOnly(d.at)
	case len(d.links) == 0:
		return nil, d.at.errorf("it lists no links; give a file that does")
	case len(d.nodes) > maxNodes || len(d.links) > maxLinks:
		return nil, d.at.errorf("it has %d nodes and %d links, and the limits are %d and %d; give a part of the network", len(d.nodes), len(d.links), maxNodes, maxLinks)
	}
	r.Format = d.format
	r.Network = &network.Network{Name: d.name}
	r.nameNodes(d)
	r.reportLookalikes(d)
	r.pairLinks(d)
	if len(d.links) == 0 {
		return nil, d.at.errorf("every link joins a node to itself; correct their ends")
	}
	for _, step := range []func(*draft) error{r.addLinks, r.measureLinks, r.addGroups, r.addDemands, r.checkSheets} {
		if err := step(d); err != nil {
			return nil, err
		}
	}
	if len(r.gaps) > 0 {
		r.Unfit = r.explainGaps()
	} else if err := r.Network.Validate(); err != nil {
		r.Unfit = d.at.errorf("%w", err)
	}
	return &r.Reading, nil
}

func (r *reader) explainGaps() error {
	text := strings.Join(r.gaps, "\n")
	if len(r.remedies) > 0 {
		text += "\nTo go on, add this, with your own figures: " + strings.Join(r.remedies, " ")
	}
	return errors.New(text)
}

func trafficOnly(at place) error {
	return at.errorf("it holds traffic only, and no links; name a network file, and add %s", at.asDemandsFlag())
}

// some lists the first few items, and counts the rest.
func some(items []string) string {
	const shown = 6
	if len(items) <= shown+1 {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
