package netfile

import (
	"cmp"
	"slices"
	"strings"

	"simnet/network"
	"simnet/network/netfile/internal/grid"
)

// unknownLength in a cell says that a length is missing on purpose.
const unknownLength = "unknown"

// nodeIn returns the node that a cell names. A new name is a new node, unless nodes were listed.
func (d *draft) nodeIn(t *table, row grid.Row, column int) (int, error) {
	at, name := t.at.on(row.Line), text(row, column)
	key := fold(name)
	v, known := d.nodeByKey[key]
	switch {
	case known:
		return v, nil
	case name == "":
		return 0, at.errorf("an end node is missing; give the row both ends, or remove it")
	case d.nodesListed:
		return 0, at.errorf("unknown node %.40q; correct it, or add it to %s", name, d.nodesAt)
	}
	return d.add(draftNode{key: key, label: name}), nil
}

func (d *draft) endsIn(t *table, row grid.Row, fromColumn, toColumn int) (from, to int, err error) {
	if from, err = d.nodeIn(t, row, fromColumn); err == nil {
		to, err = d.nodeIn(t, row, toColumn)
	}
	return from, to, err
}

func (t *table) takeEnds() (from, to int) {
	from, to, _ = t.ends()
	t.used[from], t.used[to] = true, true
	return from, to
}

// reportSkipped names the columns that were not read, and the comments that look like rows.
func (r *reader) reportSkipped(t *table) {
	if unread := t.unread(); len(unread) > 0 {
		r.notef("%s: columns not read: %s", t.at, some(unread))
	}
	var rows []string
	for _, comment := range t.Comments {
		if comment.Line > t.headerLine && len(comment.Cells) >= 3 && len(comment.Cells) <= len(t.header) && slices.ContainsFunc(comment.Cells[2:], grid.IsNumber) {
			rows = append(rows, t.at.on(comment.Line).lineName())
		}
	}
	r.warnOf(t.at, "rows that start with # are skipped as comments (put a name that starts with # in quotes)", rows)
}

type linkColumns struct {
	from, to, length, backLength, unit, id, fibres, wavelengths, cost, mtbf, mttr, group int
	sharedUnit                                                                           string // of the lengths, from their heading or a title
}

func (c linkColumns) unitOf(row grid.Row) string {
	return cmp.Or(plain(row.Cell(c.unit)), c.sharedUnit)
}

func (r *reader) readLinkTable(d *draft, t *table, gnpy bool) error {
	figure := r.lengthRole(d, func(wanted role) bool { return t.gives(wanted) })
	c := linkColumns{
		length: t.take(figure), backLength: -1, unit: t.take(unitRole), id: t.take(idRole), fibres: t.take(fibresRole), wavelengths: t.take(wavelengthsRole),
		cost: t.take(costRole), mtbf: t.take(mtbfRole), mttr: t.take(mttrRole), group: t.take(groupRole),
	}
	c.from, c.to = t.takeEnds()
	if c.length >= 0 {
		c.sharedUnit = cmp.Or(t.header[c.length].unit, lengthUnitIn(t.titles))
	}
	// A length column that is there twice gives the two directions.
	for i := c.length + 1; c.length >= 0 && i < len(t.header); i++ {
		if t.header[i].text == t.header[c.length].text && c.backLength < 0 {
			c.backLength, t.used[i] = i, true
		}
	}
	if err := t.checkColumns(); err != nil {
		return err
	}
	if len(t.Rows) == 0 {
		return t.at.errorf("there are no links below the header; add some")
	}
	groupByName := map[string]int{}
	var unequal []string
	for _, row := range t.Rows {
		link, err := r.linkIn(d, t, row, c)
		if err != nil {
			return err
		}
		if gnpy {
			link.listing = twoWay
		}
		if row.Cell(c.backLength) != "" {
			var back draftLink
			if err := r.readLength(d, &back, t.cell(row, c.backLength, "length"), c.unitOf(row)); err != nil {
				return err
			}
			if difference := link.join(back); difference != "" {
				unequal = append(unequal, d.nodes[link.From].label+"-"+d.nodes[link.To].label+" ("+difference+")")
			}
		}
		d.joinGroups(link.at, text(row, c.group), groupByName)
		d.links = append(d.links, link)
	}
	r.warnOf(t.at, "the two directions of a link disagree, so the worse figure is used", unequal)
	if !gnpy {
		r.reportSkipped(t)
	}
	return nil
}

func (r *reader) linkIn(d *draft, t *table, row grid.Row, c linkColumns) (link draftLink, err error) {
	link.at, link.ID = t.at.on(row.Line), text(row, c.id)
	if link.From, link.To, err = d.endsIn(t, row, c.from, c.to); err != nil {
		return link, err
	}
	var errs [6]error
	if c.length >= 0 {
		errs[0] = r.readLength(d, &link, t.cell(row, c.length, "length"), c.unitOf(row))
	}
	link.fibres, errs[1] = t.cell(row, c.fibres, "number of fibres").count()
	link.wavelengths, errs[2] = t.cell(row, c.wavelengths, "number of wavelengths").count()
	link.Cost, errs[3] = t.cell(row, c.cost, "cost").positive()
	link.MTBFHours, errs[4] = t.hours(row, c.mtbf, "mtbf")
	link.MTTRHours, errs[5] = t.hours(row, c.mttr, "mttr")
	return link, cmp.Or(errs[:]...)
}

func (r *reader) readLength(d *draft, link *draftLink, c cell, columnUnit string) error {
	if link.blank = c.text == ""; link.blank || strings.EqualFold(c.text, unknownLength) {
		return nil
	}
	length, unit, err := c.amount()
	if err != nil {
		return err
	}
	if _, known := kmIn[unit]; unit != "" && !known {
		return c.at.errorf("the length %.40q has no known unit; write a number, with km, mi or m after it if you like", c.text)
	}
	scale, err := r.lengthScale(c.at, d, cmp.Or(unit, columnUnit))
	link.Km, link.stated = length*scale, true
	return err
}

// joinGroups puts the next link into each of the risk groups that a cell names.
func (d *draft) joinGroups(at place, names string, byName map[string]int) {
	for name := range strings.FieldsFuncSeq(names, func(r rune) bool { return strings.ContainsRune("|;,", r) }) {
		// Sheets mark "no group" in many ways, and those links must not come to share a duct.
		if name = cleanName(name); !slices.Contains([]string{"", "na", "none", "null", "nan", "no"}, plain(name)) {
			group := d.group(at, name, byName)
			group.Links = append(group.Links, len(d.links))
		}
	}
}

func (d *draft) group(at place, name string, byName map[string]int) *draftGroup {
	g, known := byName[fold(name)]
	if !known {
		g, byName[fold(name)] = len(d.groups), len(d.groups)
		d.groups = append(d.groups, draftGroup{Group: network.Group{Name: name}, at: at})
	}
	return &d.groups[g]
}

func (r *reader) readDemandTable(d *draft, t *table) error {
	traffic, weight := t.take(trafficRole), t.take(weightRole)
	if traffic < 0 || !t.isOfPairs() {
		return t.at.on(t.headerLine).errorf("the header has no column of traffic between two nodes; call the columns from, to and units")
	}
	from, to := t.takeEnds()
	if err := t.checkColumns(); err != nil {
		return err
	}
	d.inChannels = slices.Contains(strings.Fields(channelWords), t.header[traffic].name)
	for _, row := range t.Rows {
		demand := draftDemand{line: row.Line}
		var errs [3]error
		demand.from, demand.to, errs[0] = d.endsIn(t, row, from, to)
		demand.traffic, errs[1] = d.trafficIn(t.cell(row, traffic, "traffic"))
		demand.weight, errs[2] = t.cell(row, weight, "weight").positive()
		if err := cmp.Or(errs[:]...); err != nil {
			return err
		}
		d.demands = append(d.demands, demand)
	}
	r.reportSkipped(t)
	return nil
}

// trafficIn reads a cell of traffic. It may carry a unit, if that of all the others.
func (d *draft) trafficIn(c cell) (float64, error) {
	traffic, unit, err := c.amount()
	if err != nil || traffic == 0 {
		return 0, err
	}
	if d.trafficUnit == nil {
		d.trafficUnit = &unit
	}
	if strings.TrimSuffix(unit, "s") != strings.TrimSuffix(*d.trafficUnit, "s") {
		return 0, c.at.errorf("the traffic %.40q is not in the unit of the rows above; write all of it in one unit", c.text)
	}
	d.inChannels = d.inChannels && (unit == "" || strings.Contains(channelWords, unit) && len(unit) > 3)
	return traffic, nil
}
