package netfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"simnet/network"
	"simnet/network/netfile/internal/grid"
)

// readNodeTable declares the nodes.
func (r *reader) readNodeTable(d *draft, t *table) error {
	if t.header == nil && len(t.Rows) > 0 && parseHeader(t.Rows[0].Cells).gives(nodeRole) {
		t.setHeader(t.Rows[0], t.Rows[1:])
	}
	name, kind := t.take(nodeRole), t.take(typeRole)
	if name < 0 {
		return t.at.errorf("it has no header that names the nodes; call the columns name, longitude and latitude")
	}
	d.nodesAt, d.frame = t.at, degreesFrame
	x, y := t.take(longitudeRole), t.take(latitudeRole)
	if x < 0 || y < 0 {
		d.frame, x, y = layoutFrame, t.take(xRole), t.take(yRole)
	}
	if err := t.checkColumns(); err != nil {
		return err
	}
	id := t.header.only("id", "nodeid").column(nodeRole)
	aliases := map[string]int{}
	for _, row := range t.Rows {
		node := draftNode{label: text(row, name), passive: slices.Contains([]string{"", "ila", "fused"}, plain(row.Cell(kind)))}
		node.key = fold(node.label)
		if row.Cell(x) != "" && row.Cell(y) != "" {
			node.position = &network.Position{}
			var errs [2]error
			node.position.X, errs[0] = coordinate(t.cell(row, x, "coordinate"))
			node.position.Y, errs[1] = coordinate(t.cell(row, y, "coordinate"))
			if err := cmp.Or(errs[:]...); err != nil {
				return err
			}
		}
		if err := d.declare(t.at.on(row.Line), node); err != nil {
			return err
		}
		if alias := fold(text(row, id)); alias != "" {
			if _, taken := aliases[alias]; taken {
				return t.at.on(row.Line).errorf("an earlier node has the id %.40q too; give each node its own", alias)
			}
			aliases[alias] = len(d.nodes) - 1
		}
	}
	// Links may refer to nodes by id, where that is not another node's name.
	for alias, v := range aliases {
		if _, taken := d.nodeByKey[alias]; !taken {
			d.nodeByKey[alias] = v
		}
	}
	return nil
}

var accountingMinus = regexp.MustCompile(`^\(([\d.,]+)\)$|^([\d.,]+)-$`)

// coordinate reads a signed number, in which a mark is always decimal, or one such as 3.7°W.
func coordinate(c cell) (float64, error) {
	mark := grid.Point
	if strings.Contains(c.text, ",") {
		mark = grid.Comma
	}
	x, unit, err := grid.Number(accountingMinus.ReplaceAllString(c.text, "-$1$2"), mark)
	switch side := strings.TrimPrefix(unit, "°"); {
	case err != nil:
	case side == "" || side == "n" || side == "e":
		return x, nil
	case (side == "s" || side == "w") && x >= 0:
		return -x, nil
	}
	return 0, c.at.errorf("the coordinate %.40q is not a number; write one such as -3.7", c.text)
}

// readGroupTable reads rows that each add a link or a node to a group, or give its failure times.
func (d *draft) readGroupTable(t *table) error {
	if !t.isOfGroups() {
		return t.at.errorf("it has no header of risk groups; call the columns group, link, node, mtbf and mttr")
	}
	name, link, node := t.take(groupRole), t.take(linkRole), t.header.only("node").column(nodeRole)
	mtbf, mttr := t.take(mtbfRole), t.take(mttrRole)
	if err := t.checkColumns(); err != nil {
		return err
	}
	linkByID, byName := d.linksByID(), map[string]int{}
	for g, group := range d.groups {
		byName[fold(group.Name)] = g
	}
	for _, row := range t.Rows {
		at := t.at.on(row.Line)
		if text(row, name) == "" {
			return at.errorf("the group's name is missing; fill it in")
		}
		group := d.group(at, text(row, name), byName)
		group.extra = true
		if id := text(row, link); id != "" {
			e, known := linkByID[fold(id)]
			if !known {
				return at.errorf("unknown link %.40q; use an id from %s", id, d.at)
			}
			group.Links = append(group.Links, e)
		}
		if site := text(row, node); site != "" {
			v, err := d.node(at, fold(site))
			if err != nil {
				return err
			}
			group.Nodes = append(group.Nodes, v)
		}
		if err := cmp.Or(t.setHours(&group.MTBFHours, row, mtbf, "mtbf"), t.setHours(&group.MTTRHours, row, mttr, "mttr")); err != nil {
			return err
		}
	}
	return nil
}

// setHours fills in a group's duration, which any of its rows may give.
func (t *table) setHours(hours *float64, row grid.Row, column int, what string) error {
	given, err := t.hours(row, column, what)
	if given != 0 && *hours != 0 && differ(given, *hours) {
		return t.at.on(row.Line).errorf("an earlier row gives this group another %s; give it one", what)
	}
	*hours = cmp.Or(given, *hours)
	return err
}

// linksByID indexes the links as listed by the folded ids that they have, or will be given.
func (d *draft) linksByID() map[string]int {
	ids, index := namer{}, map[string]int{}
	for e, link := range d.links {
		if link.ID != "" {
			index[fold(ids.claim(link.ID))] = e
		}
	}
	for e, link := range d.links {
		if link.ID == "" {
			index[fold(ids.claim(d.nodes[link.From].label+"-"+d.nodes[link.To].label))] = e
		}
	}
	return index
}
