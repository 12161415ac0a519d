package tables

import (
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/field"
	"simnet/network/netfile/internal/role"
	"simnet/network/netfile/internal/route"
)

// takeServices takes the columns by their headers where their cells agree, and by their cells otherwise.
func (p parser) takeServices(t *table.Table) (serviceColumns, error) {
	l := p.lexicon(p.Circuits())
	if t.Header == nil && !guessHeader(t, l.isData) {
		return serviceColumns{}, p.noServices(t)
	}
	if p.OfClients {
		t.As("clients", clientRoles...)
	} else {
		t.As("services", p.withLight(serviceRoles, signalRoles, lightingRoles)...)
	}
	t.Ignore(pathLengths...)
	t.Sift(role.Status)
	c := serviceColumns{signal: p.takeSignal(t), ofClients: p.OfClients}
	c.lit[0], c.lit[1] = p.takeLighting(t)
	hops := p.takeHopRows(t, l, &c)
	if !hops.Exists() {
		c.leg = takeLeg(t)
	}
	if err := p.checkLinkIDs(t, l); err != nil {
		return c, err
	}
	c.protection = takeTickedClasses(t)
	classes := protections
	classes.Column = func(c table.Column) bool { return c.Shows(isClass) || c.Fits(role.Backup) }
	t.Vet(l.routes(role.Route), l.routes(role.Backup), classes, availabilities)
	t.Vet(l.sites(role.From), l.sites(role.To))
	c.takePaths(t, l)
	if hops.Exists() {
		c.route, c.routeVia = hops, false
	}
	if !c.route.Exists() && !c.exist() {
		return c, p.noServices(t)
	}
	c.takeIDs(t)
	if !c.protection.Exists() {
		c.protection = t.Take(role.Protection)
	}
	c.priority = t.Take(role.Priority)
	c.sla = p.takeSLA(t)
	p.warnOfLooseClasses(t, c.protection)
	p.warnOfTiers(t, c)
	c.customer = t.Take(role.Customer)
	t.Expect(protections, protectionWords, tiers, availabilities, downtimes, ranks)
	t.Expect(c.wordsForBackups(t))
	if p.OfClients {
		p.warnOfCarrierIDs(t, l, &c)
		err := c.takeRate(t)
		return c, err
	}
	c.weight, c.traffic = t.Take(role.Weight), p.takeServiceTraffic(t)
	t.Expect(role.Measures(role.AnyTraffic, "bit rates", field.IsRate))
	if c.traffic.Amount.Shows(func(v table.Value) bool { return !isBare(v) }) {
		t.Expect(role.Figures(serviceRoles, role.Figure{Role: role.Count, Least: 1, Most: 1000, Whole: true})...)
	}
	t.Expect(role.Figures(serviceRoles,
		role.Figure{Role: role.AnyTraffic, Least: 1, Most: 1000},
		role.Figure{Role: role.Priority, Least: 1, Most: 10, Whole: true},
		role.Figure{Role: role.Weight, Most: 1000})...)
	t.Expect(channelCounts, fewChannels)
	p.noteUnreadLight(t)
	return c, nil
}

// takeServiceTraffic warns of numbers that may be prices, or the numbers of channels and not counts of them.
func (p parser) takeServiceTraffic(t *table.Table) *field.TrafficColumns {
	field.RefuseOtherTraffic(t)
	traffic := field.TakeTraffic(t)
	c := traffic.Amount
	isMany := func(v table.Value) bool {
		count, err := v.Count()
		return err == nil && count > manyChannels
	}
	doubt := ""
	switch {
	case c.IsChosen(role.Traffic):
	case c.HasWord("value", "amount", "rate") && !c.States(role.Traffic) && c.Shows(isBare):
		doubt = "it has no unit"
	case c.HasWord("channels", "wavelengths", "lambdas") && c.Any(isMany):
		doubt = "it may say which channel a service has, and not how many"
	}
	if doubt != "" {
		p.Warnf("%s: the column %.40q is read as the traffic, though %s; if it is that, add %s, and if not, %s",
			t.At, c.Text, doubt, t.Option(role.Traffic, c.Index), t.IgnoreOption(c.Index))
	}
	p.warnOfMixedRates(t, c)
	return traffic
}

func isBare(v table.Value) bool {
	_, typed, err := v.Traffic()
	return err == nil && v.Unit(typed) == ""
}

func (p parser) noServices(t *table.Table) error {
	traffic := role.Traffic
	if p.OfClients {
		traffic = role.Rate
	}
	return t.At.On(t.HeaderLine).Errorf("it has no header of %s%s; "+
		"call the columns id, from, to, %s, protection, route and backup, or name yours, "+
		"as in Options.Columns route=HEADER", p.Circuits(), t.ListUnread(), traffic.Name)
}

// takeIDs takes the ids, and the column that refers to them. Either is known by the other.
func (c *serviceColumns) takeIDs(t *table.Table) {
	switch {
	case c.leg.Exists() && c.leg.circuit >= 0:
		c.id = t.TakeAt(c.leg.circuit, role.ServiceID)
	case c.ofClients:
		c.id = takeClientID(t)
	default:
		c.id = t.Take(role.ServiceID)
	}
	if free := t.Free(role.DiverseFrom); len(free) > 0 && !t.Header[free[0]].IsChosen(role.DiverseFrom) {
		partners := t.Peek(free[0])
		isYes := func(v table.Value) bool { return slices.Contains([]string{"yes", "y", "true"}, names.Plain(v.Text)) }
		if partners.Shows(isYes) && !partners.Passes(refersTo(t, c.id)) {
			t.Refuse(free[0], role.DiverseFrom, "it says yes, and not from which service")
		}
	}
	c.diverseFrom = t.Take(role.DiverseFrom)
	for _, i := range t.Unread() {
		if c.id.Exists() || t.IsSettled(role.ServiceID) {
			break
		}
		test := refersTo(t, t.Peek(i))
		refers := func(j int) bool { return j != i && t.Peek(j).Passes(test) }
		if t.Peek(i).IsKey() && (c.diverseFrom.Passes(test) || slices.ContainsFunc(t.Unread(), refers)) {
			c.id = t.TakeByCells(i, table.Test{Role: role.ServiceID, Holds: "names that another column refers to"})
		}
	}
	t.Expect(refersTo(t, c.id), table.Test{
		Role: role.DiverseFrom, Holds: "remarks on diversity", Once: true,
		Cell: func(_ table.Row, v table.Value) bool { return diversityRemark.MatchString(v.Text) },
	})
}

var diversityRemark = lazyregexp.New(`(?i)\b(?:diverse|disjoint|separate) (?:from|to|with)\b`)

// refersTo is the test for the ids of other rows. Small numbers are ids by chance too often.
func refersTo(t *table.Table, id table.Column) table.Test {
	var lines map[string]int
	isID := func(text string) bool { return lines[names.Fold(text)] > 0 }
	return table.Test{
		Role: role.DiverseFrom, Holds: "the ids of other rows",
		Column: func(c table.Column) bool { return id.Exists() },
		Cell: func(row table.Row, v table.Value) bool {
			if lines == nil {
				lines = map[string]int{}
				for _, other := range t.Rows {
					lines[names.Fold(id.In(other).Text)] = other.Line
				}
			}
			first := append(route.SplitList(v.Text, isID), "")[0]
			return isID(first) && lines[names.Fold(first)] != row.Line && (len(first) > 2 || !v.IsNumber())
		},
	}
}

var (
	tierNames = strings.Fields("platinum gold silver bronze premium enhanced standard basic resilient besteffort")
	rankNames = strings.Fields("critical high medium normal low")
)

var (
	protections = table.Test{
		Role: role.Protection, Holds: "classes of protection",
		// Yes and no may answer any question, and say nothing if all are no.
		Column: func(c table.Column) bool {
			isProtected := func(v table.Value) bool {
				class, err := protectionIn(v)
				return err == nil && class != network.Unprotected
			}
			asks := role.IsOpen(c.Heading, nil) && !role.Status.Heads(c.Heading) || c.Fits(role.Protection)
			return c.Shows(isClass) || asks && c.Shows(isProtected)
		},
		Cell: func(_ table.Row, v table.Value) bool {
			_, err := protectionIn(v)
			return err == nil
		},
	}
	protectionWords = table.Test{
		Role: role.Protection, Holds: "words for protection", Once: true,
		Cell: func(_ table.Row, v table.Value) bool {
			return slices.ContainsFunc(classWord.FindAllString(names.Fold(v.Text), 12), isClassName)
		},
	}
	tiers = table.Test{Role: role.Protection, Holds: "tiers of service", Cell: func(_ table.Row, v table.Value) bool {
		return slices.Contains(tierNames, names.Plain(v.Text))
	}}
	ranks = table.Test{Role: role.Priority, Holds: "priorities", Cell: func(_ table.Row, v table.Value) bool {
		priority, err := priorityIn(v)
		return err == nil && priority < 10 && !v.IsNumber() || slices.Contains(rankNames, names.Plain(v.Text))
	}, Column: func(c table.Column) bool { return !c.HasWord("port", "ports", "id") }}
)

// isClass tells a class of protection from a plain answer.
func isClass(v table.Value) bool {
	return len(v.Text) > 1 && !slices.Contains([]string{"yes", "no", "true", "false"}, names.Plain(v.Text))
}

// isClassName reports whether a word names a class that protects, wherever it stands.
func isClassName(word string) bool {
	class := classOf(word)
	isProtected := class != "" && class != network.Unprotected && class != network.AutoProtection
	return word == "backup" || isProtected && (len(word) > 5 || word == "sncp" || strings.Contains(word, "+"))
}
