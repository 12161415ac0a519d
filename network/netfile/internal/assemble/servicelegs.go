package assemble

import (
	"cmp"
	"slices"

	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// joinLegs makes one service of two rows that have the same id and ends, and a route each. It only warns
// of a row that has no id and could be the protect leg of the one above.
func (inv *inventory) joinLegs() {
	if inv.source.LegsApart {
		return
	}
	byID := map[string]int{}
	var kept []circuit
	var joined, doubtful []string
	for _, c := range inv.circuits {
		first, seen := byID[names.Fold(c.ID)]
		switch last := len(kept) - 1; {
		case seen && len(c.Faults) > 0 && kept[first].Backup == nil && inv.SkipsBadRows():
			kept[first].faultf("%s has this id too, and may be its protect leg", inv.at.On(c.Line).LineName())
		case seen && kept[first].mayHaveLeg(c):
			kept[first].takeLeg(c)
			joined = append(joined, inv.at.On(c.Line).Tag(c.ID))
			continue
		case !seen && c.ID != "":
			byID[names.Fold(c.ID)] = len(kept)
		case c.ID == "" && last >= 0 && kept[last].ID != "" && kept[last].mayHaveLeg(c):
			doubtful = append(doubtful, inv.at.On(c.Line).LineName())
		}
		kept = append(kept, c)
	}
	inv.circuits = kept
	inv.WarnOf(inv.at, "a second row with the same id and ends is taken as the backup of the first (if the rows "+
		"are two circuits, add Options.Columns "+inv.Circuits()+".id=none)", joined)
	inv.WarnOf(inv.at, "rows with no id are "+inv.Circuits()+" of their own, though they have the ends of the "+
		"row above (if they are its backup, give them its id; if not, add Options.Columns leg=none)", doubtful)
}

// mayHaveLeg reports whether the other circuit could be no more than this one's backup.
func (c *circuit) mayHaveLeg(other circuit) bool {
	if len(c.Faults)+len(other.Faults) > 0 || c.OneWay || c.Route == nil || other.Route == nil {
		return false
	}
	class := cmp.Or(c.Protection, other.Protection)
	takesBackup := class != network.Unprotected && class != network.Restoration
	return takesBackup && c.Backup == nil && other.Backup == nil && cmp.Or(other.Protection, class) == class &&
		draft.Pair(c.ends[0], c.ends[1]) == draft.Pair(other.ends[0], other.ends[1]) &&
		!slices.Equal(c.Route, other.routeFrom(c.ends[0]))
}

func (c *circuit) routeFrom(end int) network.Path {
	path := slices.Clone(c.Route)
	if c.ends[0] != end {
		slices.Reverse(path)
	}
	return path
}

func (c *circuit) takeLeg(leg circuit) {
	c.Backup, c.Protection = leg.routeFrom(c.ends[0]), cmp.Or(c.Protection, leg.Protection)
	c.SLA, c.Priority = cmp.Or(c.SLA, leg.SLA), cmp.Or(c.Priority, leg.Priority)
	c.Customer, c.Weight = cmp.Or(c.Customer, leg.Customer), cmp.Or(c.Weight, leg.Weight)
	c.Signal.Fill(leg.Signal)
	c.Lit[1] = leg.Lit[0]
	c.light.backwards[1] = leg.light.backwards[0] != (leg.ends[0] != c.ends[0])
	c.DiverseFromListed = cmp.Or(c.DiverseFromListed, leg.DiverseFromListed)
}
