package tables

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/field"
	"simnet/network/netfile/internal/role"
)

var serviceRoles = slices.Concat(endRoles, field.TrafficRoles, []*table.Role{
	role.ServiceID, role.Route, role.Backup, role.Protection, role.DiverseFrom, role.Priority,
	role.SLA, role.Customer, role.Weight, role.Leg,
})

// pathLengths name the columns that give the lengths of a service's paths, which follow from the links.
var pathLengths = []string{"routelength", "backuplength", "pathlength", "workinglength"}

type serviceColumns struct {
	ends
	leg                                                                         legColumn
	traffic                                                                     *field.TrafficColumns
	id, route, backup, protection, diverseFrom, priority, sla, customer, weight table.Column
	// routeVia and backupVia say that those columns leave out the ends.
	routeVia, backupVia bool
	signal              signalColumns
	// lit is for the route and the backup.
	lit [2]lightingColumns
	// laterHops are by the line of their circuit's first row.
	laterHops map[int][]laterHop
	ofClients bool
}

// readServices drafts every row, faulty or not.
func (p parser) readServices(t *table.Table) (*draft.Draft, error) {
	if err := checkSize(t, p.Circuits()); err != nil {
		return nil, err
	}
	c, err := p.takeServices(t)
	if err != nil {
		return nil, err
	}
	if err := t.Check(); err != nil {
		return nil, err
	}
	// A row that has a route is no remark, whatever its customer is called.
	var routed []table.Row
	t.Rows = slices.DeleteFunc(slices.Clone(t.Rows), func(row table.Row) bool {
		text := c.route.In(row).Text
		isRouted := strings.Contains(text, ">") ||
			text != "" && !table.IsTotal(text) && !row.IsNote() &&
				(!units.IsNumber(text) || !table.IsTotal(row.Text(0)))
		if isRouted {
			routed = append(routed, row)
		}
		return isRouted
	})
	p.dropRemarks(t, c.ends, func(string) bool { return false })
	t.Rows = append(t.Rows, routed...)
	slices.SortStableFunc(t.Rows, func(a, b table.Row) int { return cmp.Compare(a.Line, b.Line) })
	d := draft.New(t.At, p.Circuits())
	d.Services = p.readCircuits(t, c)
	d.LegsApart = t.IsSettled(role.Leg) && !c.leg.Exists()
	for _, row := range t.LeftOut {
		p.LeaveOut(p.Circuit(), c.id.In(row).Text)
	}
	t.Report()
	return d, nil
}

var errNoTraffic = errors.New("the traffic is 0; give it 1 or more, or remove the row")

func (c serviceColumns) read(row table.Row) draft.Service {
	s := draft.Service{Line: row.Line, Traffic: draft.Traffic{Amount: 1, Channels: true}}
	var errs [14]error
	s.ID, errs[0] = table.Optional(c.id.In(row), table.Value.Name)
	s.From, s.To, errs[1] = c.names(row, func(string) bool { return false })
	s.Working, errs[2] = routeIn(c.route, row, c.routeVia)
	s.Standby, errs[3] = routeIn(c.backup, row, c.backupVia)
	if paths := bothPaths.FindStringSubmatch(s.Working.Text); paths != nil && s.Standby.Text == "" {
		s.Working = draft.Route{Text: paths[1], Via: c.routeVia}
		s.Standby = draft.Route{Text: paths[2], Via: c.routeVia}
	}
	protection, priority, sla := c.protection.In(row), c.priority.In(row), c.sla.In(row)
	s.Protection, errs[4] = c.classIn(protection)
	errs[4] = protection.Offer("", errs[4])
	_, s.ProtectionWritten = protection.Source()
	s.DiverseFromListed, errs[5] = table.Optional(c.diverseFrom.In(row), table.Value.Name)
	s.Priority, errs[6] = priorityIn(priority)
	errs[6] = priority.Offer(table.Placeholder, errs[6])
	s.SLA, errs[7] = slaIn(sla, c.sla.Heading)
	errs[7] = sla.Offer("", errs[7])
	s.Customer, errs[8] = table.Optional(c.customer.In(row), table.Value.Name)
	if s.Customer == "-" {
		s.Customer = ""
	}
	s.Weight, errs[9] = table.Optional(c.weight.In(row), table.Value.Positive)
	s.Lit[0], errs[11] = c.lit[0].read(row)
	s.Lit[1], errs[12] = c.lit[1].read(row)
	for _, hop := range c.laterHops[row.Line] {
		lit, err := c.lit[0].read(hop.row)
		s.Lit[0].Extend(hop.site, lit)
		errs[11] = cmp.Or(errs[11], err)
	}
	s.Amount = float64(max(len(s.Lit[0].Channels), len(s.Lit[1].Channels), 1))
	switch v := c.traffic.Amount.In(row); {
	case c.ofClients:
		s.Traffic, errs[10] = c.rateIn(row)
	case !v.IsBlank() || names.IsUnknown(v.Text) || c.traffic.Count.In(row).Text != "":
		s.Traffic, errs[10] = c.traffic.In(row)
		if errs[10] == nil && s.Amount == 0 {
			errs[10] = v.Offer(table.Placeholder, errNoTraffic)
		}
	}
	s.Signal, errs[13] = c.signal.read(row, c.traffic, &s.Traffic)
	s.Faults = slices.DeleteFunc(errs[:], func(err error) bool { return err == nil })
	if len(s.Faults) == 0 {
		s.Faults = nil
	}
	return s
}

// bothPaths is a cell that labels the route and the backup, as in "W: A-B; P: A-C-B".
var bothPaths = lazyregexp.New(`(?i)^(?:w|work|working|main|primary) ?: *(.+?)[ >;,/|]+` +
	`(?:p|prot|protect|protection|backup|standby|secondary) ?: *(.+)$`)

// lineBreak parts two steps of a route, with or without a separator beside it.
var lineBreak = lazyregexp.New(`(?:\s*(?:[-=]*>|[,;|→])|\s-)?\s*\n\s*(?:[-=]*>|→)?`)

// joinLines spares the cells of one line, which are nearly all, the slow search for lineBreak.
func joinLines(text, separator string) string {
	if !strings.Contains(text, "\n") {
		return text
	}
	return lineBreak.ReplaceAllString(text, separator)
}

func routeIn(column table.Column, row table.Row, via bool) (draft.Route, error) {
	v := column.In(row)
	listed := draft.Route{Via: via}
	listed.Role, listed.Written = v.Source()
	if !strings.ContainsAny(v.Text, `>"`) && v.IsBlank() {
		return listed, nil
	}
	v.Text = joinLines(v.Text, ">")
	text, err := table.Optional(v, table.Value.Name)
	listed.Text = text
	return listed, err
}

// classes holds the spellings of each class of protection, in lower case and without blanks.
var classes = map[network.Protection][]string{
	network.Unprotected: strings.Fields(`none unprotected unprot nonprotected notprotected noprotection no n
		false 1+0 1:0 0+1 0:1 linear ungeschützt`),
	network.DedicatedProtection: strings.Fields(`dedicated protected yes y true 1+1 1:1 1:01 01:01 1:01:00 01:01:00
		1plus1 sncp snc snc/i snc/n snc/s osncp msp aps olp upsr dpp ycable geschützt`),
	network.SharedProtection: strings.Fields("shared sharedmesh smp sbpp spp sharedbackup 1:n m:n"),
	network.Restoration: strings.Fields(`reroute rerouted rerouting restoration restored restorable restore
		dynamicrestoration meshrestoration 1+r 0+r 1+0+r ason wson`),
	network.DedicatedRestoration: strings.Fields("dedicated+reroute 1+1+r 1+1r 1:1+r prc p+r"),
	network.AutoProtection:       strings.Fields("auto automatic"),
}

func classOf(word string) network.Protection {
	for class, spellings := range classes {
		if slices.Contains(spellings, word) {
			return class
		}
	}
	return ""
}

var (
	classSpacing = strings.NewReplacer(" ", "", "-", "", "_", "")
	classWord    = lazyregexp.New(`[01mn][+:][01nr](?:\+r\b)?|[\pL\d]+(?:/[ins]\b)?`)
	classFilling = strings.Fields("protection path mesh backup with and plus optical och odu dynamic")
	classJoints  = strings.NewReplacer(" + ", "+", " : ", ":")
)

// protectionIn reads a class, which may be said twice, as in "1+1 (SNCP)", or in two parts, as in
// "protected + restoration". A spreadsheet turns 1:1 into a time, which is among the spellings.
func protectionIn(v table.Value) (network.Protection, error) {
	text := names.Fold(strings.TrimPrefix(v.Text, "'"))
	class := classOf(classSpacing.Replace(text))
	if class != "" || v.IsBlank() && !names.IsUnknown(v.Text) || v.Check() != nil {
		return class, v.Check()
	}
	var found []network.Protection
	for _, word := range classWord.FindAllString(classJoints.Replace(text), 10) {
		if !slices.Contains(classFilling, word) {
			found = append(found, classOf(word))
		}
	}
	slices.Sort(found)
	switch found = slices.Compact(found); {
	case len(found) == 1 && found[0] != "":
		return found[0], nil
	case slices.Equal(found, []network.Protection{network.DedicatedProtection, network.Restoration}):
		return network.DedicatedRestoration, nil
	}
	return "", fmt.Errorf("the protection %.40q is not known; write none, 1+1, shared, reroute, 1+1+R or auto", v.Text)
}

func priorityIn(v table.Value) (int, error) {
	if rest := strings.TrimLeft(v.Text, "pP"); len(rest) == len(v.Text)-1 && units.IsNumber(rest) {
		v.Text = rest
	}
	priority, err := v.Count()
	if err != nil && v.Check() == nil {
		err = fmt.Errorf("the priority %.40q is not a whole number from 1, which is the highest; "+
			"write one, or leave the cell empty", v.Text)
	}
	return priority, err
}
