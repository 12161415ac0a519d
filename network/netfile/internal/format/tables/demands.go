package tables

import (
	"slices"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/field"
	"simnet/network/netfile/internal/role"
)

const demandList = "demand list"

var demandRoles = slices.Concat(endRoles, field.TrafficRoles, []*table.Role{role.Weight})

// readDemands drafts the demands of a table, for a network with that many nodes.
func (p parser) readDemands(t *table.Table, nodes int) (*draft.Draft, error) {
	if err := checkSize(t, "demands"); err != nil {
		return nil, err
	}
	if isGNPyRequests(t) && (p.WantServices || constrainsRequests(t)) {
		return p.readRequests(t)
	}
	d, l := draft.New(t.At, demandList), p.lexicon("demands")
	if t.Header == nil {
		if m := findTrafficMatrix(t, nodes); m != nil {
			return d, p.readTrafficMatrix(d, m)
		}
		if err := p.assumeHeader(t, "traffic", "from,to,units"); err != nil && !guessHeader(t, l.isData) {
			return nil, err
		}
	}
	t.As("demands", p.withLight(demandRoles, signalRoles)...)
	e := l.takeEnds(t)
	p.dropRemarks(t, e, hasNode(d))
	repeatPivotLabels(t, e)
	signal := p.takeSignal(t)
	traffic, weight := field.TakeTraffic(t), t.Take(role.Weight)
	// A row that has a width is one lightpath, unless it counts more.
	if !traffic.Amount.Exists() && !signal.width.Exists() || !e.exist() {
		return nil, noDemands(t, e)
	}
	if err := t.Check(); err != nil {
		return nil, err
	}
	gnpy := isGNPyRequests(t)
	bad := p.BadRows(t.At)
	for i, row := range t.Rows {
		demand := draft.Demand{Line: row.Line, TwoWay: gnpy}
		var errs [4]error
		demand.From, demand.To, errs[0] = p.endsIn(d, t.Place(row), row, e)
		demand.Traffic = draft.Traffic{Amount: 1, Channels: true}
		if traffic.Amount.Exists() {
			demand.Traffic, errs[1] = traffic.In(row)
		}
		demand.Signal, errs[3] = signal.read(row, traffic, &demand.Traffic)
		demand.Weight, errs[2] = table.Optional(weight.In(row), table.Value.Positive)
		if bad.Add(row.Line, secondTable(t, i, table.Together(errs[:]...))) {
			continue
		}
		if gnpy && demand.Amount > 0 && demand.Gbps == 0 {
			demand.Gbps = 1
		}
		d.Demands = append(d.Demands, demand)
	}
	if err := bad.Err(len(d.Demands)); err != nil {
		return nil, err
	}
	if !gnpy && (role.OfServices(t.Header) || p.Spectrum != nil && t.Gives(role.Channel)) {
		p.Warnf("%s: it is read as plain traffic, without its routes and classes; to keep those, give it as %s",
			t.At, draft.AsOption(t.At, "Options.Services"))
	}
	p.noteUnreadLight(t)
	t.Sift(role.Status)
	t.Expect(role.Figures(demandRoles, role.Figure{Role: role.Weight, Most: 1000})...)
	t.Report()
	return d, nil
}

// noDemands offers the first column of numbers, if the traffic is all that is missing.
func noDemands(t *table.Table, e ends) error {
	example := "Options.Columns units=HEADER"
	amounts := table.Test{Role: role.AnyTraffic, Cell: func(_ table.Row, v table.Value) bool { return v.IsNumber() }}
	if holding := t.Holding(amounts); e.exist() && len(holding) > 0 {
		example = t.Option(role.Traffic, holding[0])
	}
	return t.At.On(t.HeaderLine).Errorf("the header has no column of traffic between two nodes%s; "+
		"call the columns from, to and units, or name yours, as in %s", t.ListUnread(), example)
}

var pivotHeading = lazyregexp.New(`(?i)^(?:sum|count|summe|anzahl|somme|suma) (?:of|von|de|-) `)

// repeatPivotLabels fills in the first end where a pivot table shows it only in the first of its rows.
func repeatPivotLabels(t *table.Table, e ends) {
	isPivot := slices.ContainsFunc(t.Header, func(h table.Heading) bool { return pivotHeading.MatchString(h.Text) })
	if !isPivot || !e.from.Exists() || !e.to.Exists() {
		return
	}
	outer, inner := min(e.from.Index, e.to.Index), max(e.from.Index, e.to.Index)
	for i := 1; i < len(t.Rows); i++ {
		if row := t.Rows[i]; row.Text(outer) == "" && row.Text(inner) != "" {
			row.Cells[outer] = t.Rows[i-1].Cell(outer)
		}
	}
}
