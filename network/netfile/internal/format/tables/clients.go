package tables

import (
	"fmt"
	"slices"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/field"
	"simnet/network/netfile/internal/role"
)

var (
	clientRoles = slices.Concat(endRoles, []*table.Role{
		role.Rate, role.Count, role.Unit, role.ServiceID, role.Route, role.Backup, role.Protection, role.DiverseFrom,
		role.Priority, role.SLA, role.Customer, role.Leg,
	})
	clientSheetWords = []string{"client"}
	// routerClasses are the names of rerouting that only clients have.
	routerClasses = strings.Fields("ip mpls ipmpls frr ipfrr mplsfrr fastreroute lfa tilfa igp ospf isis routed")
	// A heading of waveWords names what a client rides on. One of serviceWords may as well name the client.
	waveWords    = strings.Fields("wave waves wavelength lightpath lightpaths trail carrier server")
	serviceWords = strings.Fields("service services")
	carrierWords = slices.Concat(waveWords, serviceWords)
	idWords      = strings.Fields("id ids name names no nr number code ref reference")
	// lineMbps has the lines that are too small to be a service. Elsewhere such a word may be a link's id.
	lineMbps = map[string]float64{
		"t1": 1.544, "ds1": 1.544, "e1": 2.048, "e3": 34.368, "t3": 44.736, "ds3": 44.736,
		"vc12": 2.24, "vc3": 48.96, "vc4": 150.336, "fe": 100, "ge": 1000, "gbe": 1000, "gige": 1000,
	}
)

// PickClients finds the table of clients among those of a file.
func PickClients(c *draft.Context, at input.Place, found []*table.Table) (*table.Table, error) {
	fit := func(t *table.Table) int {
		hasRates := (role.OfPairs(t.Header) || role.OfRoutes(t.Header)) && t.Gives(role.Rate) && linkFit(t) < 3
		isOther := isNamed(t, slices.Concat(linkSheetWords, carrierWords))
		return 3*fitIf(isNamed(t, clientSheetWords)) + fitIf(hasRates) + fitIf(hasRates && !isOther)
	}
	return parser{c}.pickOne(at, found, kind{"clients", "id, from, to and rate", clientSheetWords, fit})
}

// Clients drafts the clients of a table, as services whose traffic is in Gbit/s.
func Clients(c *draft.Context, t *table.Table) (*draft.Draft, error) {
	if t.Header != nil && len(t.Rows) == 0 {
		return nil, t.At.Errorf("there are no clients below the header; add some")
	}
	return parser{c}.readServices(t)
}

// takeClientID also takes a column called "client", which beside an id, or where it repeats, names the customer.
func takeClientID(t *table.Table) table.Column {
	for _, i := range t.Unread() {
		if namesClients(t.Peek(i)) && len(t.Free(role.ServiceID)) == 0 && !t.IsSettled(role.ServiceID) {
			return t.TakeAt(i, role.ServiceID)
		}
	}
	return t.Take(role.ServiceID)
}

func namesClients(c table.Column) bool {
	return !c.HasChoice() && ((c.Name == "client" || c.Name == "clientname") && c.IsKey() || c.Name == "clientid")
}

// namesOne reports whether a heading ends in one of some things, or in its id: "Parent service", but not
// "Service class".
func namesOne(h table.Heading, things []string) bool {
	words := slices.DeleteFunc(slices.Clone(h.Words), func(word string) bool { return slices.Contains(idWords, word) })
	return len(words) > 0 && slices.Contains(things, words[len(words)-1])
}

// mayHoldPaths reports whether a column may be taken for paths by its cells. One service's id is a whole chain,
// and a client's own id, its priority or any other number often equals one.
func (c *serviceColumns) mayHoldPaths(t *table.Table, column table.Column) bool {
	isWord := func(v table.Value) bool { return !v.IsNumber() }
	switch {
	case !c.ofClients || namesOne(column.Heading, waveWords):
		return true
	case !namesOne(column.Heading, serviceWords):
		return column.Shows(isWord) && !slices.ContainsFunc(clientRoles, column.Fits) && !namesClients(column)
	case !column.Fits(role.ServiceID) || !column.IsKey():
		return true
	}
	// A column such as "Service ID" is the client's own, unless the table would then lack what it needs.
	hasOther := func(is func(table.Column) bool) bool {
		return slices.ContainsFunc(t.Unread(), func(i int) bool { return i != column.Index && is(t.Peek(i)) })
	}
	isWave := func(other table.Column) bool { return namesOne(other.Heading, waveWords) }
	isID := func(other table.Column) bool { return other.Fits(role.ServiceID) || namesClients(other) }
	hasEnds := role.OfPairs(t.Header)
	return !hasOther(isWave) && (!hasEnds || hasOther(isID) && column.Shows(isWord))
}

// warnOfCarrierIDs warns of ids under a heading such as "Service ID" that would fit as routes too.
func (p parser) warnOfCarrierIDs(t *table.Table, l lexicon, c *serviceColumns) {
	isOpen := !c.route.Exists() && !t.IsSettled(role.Route) && !c.id.HasChoice()
	if isOpen && namesOne(c.id.Heading, serviceWords) && c.id.Passes(c.otherPaths(l, role.Route)) {
		p.Warnf("%s: the column %.40q is read as the clients' own ids, though it fits as their routes too; "+
			"if it is the route, add %s, and if not, %s",
			t.At, c.id.Text, t.Option(role.Route, c.id.Index), t.Option(role.ServiceID, c.id.Index))
	}
}

func (c *serviceColumns) takeRate(t *table.Table) error {
	c.traffic = field.TakeRate(t)
	if !c.traffic.Amount.Exists() {
		return t.At.On(t.HeaderLine).Errorf("no column gives the clients' bit rates%s; "+
			"call one rate, or name yours with Options.Columns clients.rate=HEADER", t.ListUnread())
	}
	t.Expect(table.Test{
		Role: role.Count, Holds: "counts", Once: true,
		Column: func(column table.Column) bool { return column.HasWord(role.ChannelWords...) },
		Cell: func(_ table.Row, v table.Value) bool {
			count, err := v.Count()
			return err == nil && count > 1
		},
	})
	t.Expect(role.Figures(clientRoles,
		role.Figure{Role: role.Count, Least: 1, Most: 1000, Whole: true},
		role.Figure{Role: role.Priority, Least: 1, Most: 10, Whole: true})...)
	return nil
}

func (c serviceColumns) rateIn(row table.Row) (draft.Traffic, error) {
	v := c.traffic.Amount.In(row)
	c.traffic.Scale = field.Scale{} // each row's unit is judged alone
	traffic, err := c.traffic.In(row)
	times, line := units.Multiple(v.Text)
	mbps, isLine := lineMbps[names.Plain(line)]
	afterDigits := strings.TrimLeft(line, "0123456789")
	_, _, fault := v.Traffic()
	switch {
	case isLine:
		traffic, err = c.traffic.Times(row, draft.Traffic{Amount: float64(times) * mbps, Gbps: 1e-3})
	case v.Kind == table.Text && slices.Contains([]string{"E1", "e1", "E3"}, afterDigits):
		err = fmt.Errorf("the rate %.40q may be a count of lines or a power of ten; "+
			"write it as in 4x%s, or as a plain number", v.Text, afterDigits)
		return traffic, v.Offer(table.Placeholder, err)
	case fault != nil && v.Check() == nil && !table.IsDoubt(fault):
		err = fmt.Errorf("the rate %.40q is not known; write one such as 10G, 2xGE, 500 Mbit/s or STM-16", v.Text)
		return traffic, v.Offer(table.Placeholder, err)
	}
	gbps := traffic.Amount * traffic.Gbps
	switch {
	case err != nil:
		return traffic, err
	case traffic.Amount > 0 && traffic.Gbps == 0:
		err = fmt.Errorf("the rate %.40q has no unit of bit rate; write one as in 10G or 500 Mbit/s, "+
			"or put it in the header, as in \"rate (Gbit/s)\"", v.Text)
	case !(gbps > 0 && gbps <= network.MaxGbps):
		err = fmt.Errorf("the rate %.40q is not above 0 and at most 1000T; write one such as 10G", v.Text)
	}
	return draft.Traffic{Amount: gbps, Gbps: 1}, v.Offer(table.Placeholder, err)
}

func (c serviceColumns) classIn(v table.Value) (network.Protection, error) {
	if c.ofClients && slices.Contains(routerClasses, names.Plain(v.Text)) {
		return network.Restoration, nil
	}
	return protectionIn(v)
}
