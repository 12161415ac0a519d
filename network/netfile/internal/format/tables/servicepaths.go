package tables

import (
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/role"
	"simnet/network/netfile/internal/route"
)

// Words by which a heading tells one of a service's paths from the other, and from those that it does not run on.
var (
	backupWords = strings.Fields(`backup protect protection protecting prot secondary standby alt alternate alternative
		spare redundant failover diverse`)
	idlePathWords = strings.Fields(`old previous former original planned proposed new future design designed shortest
		restoration restored`)
)

func saysAny(h table.Heading, words []string) bool {
	return h.HasWord(words...) || slices.Contains(words, h.Unit)
}

func (l lexicon) routes(r *table.Role) table.Test {
	return table.Test{Role: r, Holds: "routes", Cell: func(_ table.Row, v table.Value) bool {
		text, _ := table.Value{Cell: table.Cell{Text: strings.ReplaceAll(v.Text, "\n", ">")}}.Name()
		_, isRoute := l.Shape(text)
		return isRoute
	}}
}

// takePaths takes the route, the backup and the ends.
func (c *serviceColumns) takePaths(t *table.Table, l lexicon) {
	c.joinHops(t, l)
	// A column called "Protection" or "Route (protect)" holds the backup if that is what is in it.
	isPath := func(v table.Value) bool {
		_, notClass := protectionIn(v) // 1+1 may also read as twice the link 1
		return notClass != nil && l.routes(role.Backup).Cell(table.Row{}, v)
	}
	for _, i := range t.Unread() {
		h := t.Header[i]
		isNamed := h.Fits(role.Protection) || h.Fits(role.Route) && saysAny(h, backupWords)
		isOpen := len(t.Free(role.Backup)) == 0 && !c.backup.Exists() && !t.IsSettled(role.Backup)
		if isNamed && isOpen && t.Peek(i).Shows(isPath) {
			c.backup = t.TakeAt(i, role.Backup)
		}
	}
	if !c.backup.Exists() {
		c.backup = t.Take(role.Backup)
	}
	if !c.route.Exists() {
		c.route = t.Take(role.Route)
	}
	if !c.route.Exists() {
		c.takeRouteByCells(t, l)
	}
	if c.route.Exists() && !t.HasChosen(role.Ends) {
		refuseLoneEnd(t, l)
		c.from, c.to = t.Take(role.From), t.Take(role.To)
	} else {
		c.ends = l.takeEnds(t)
	}
	second := c.otherPaths(l, role.Backup)
	holding := t.Holding(second)
	if c.route.Exists() && !c.backup.Exists() && len(holding) == 1 && c.mayBeBackup(t, l, holding[0]) {
		c.backup = t.TakeByCells(holding[0], second)
	}
	first := c.otherPaths(l, role.Route)
	first.Column = func(column table.Column) bool { return !saysAny(column.Heading, backupWords) }
	second.Rival = true
	t.Expect(first, second, c.strayPaths(l), c.waypoints(l, role.Route), c.waypoints(l, role.Backup))
	// Ends that are not read change nothing if they are those of the route.
	if c.route.Exists() && !c.route.IsFull() {
		t.Expect(l.sites(role.From), l.sites(role.To))
	}
	c.routeVia, c.backupVia = c.isVia(l, c.route), c.isVia(l, c.backup)
}

// refuseLoneEnd passes over a column such as "Source" that holds no sites, and has no other end beside it.
func refuseLoneEnd(t *table.Table, l lexicon) {
	free := slices.Concat(t.Free(role.From), t.Free(role.To))
	if len(free) != 1 || t.Header[free[0]].HasChoice() {
		return
	}
	c, end := t.Peek(free[0]), role.To
	if c.Fits(role.From) {
		end = role.From
	}
	if c.IsFull() && !c.Shows(func(v table.Value) bool { return l.site(v) != route.NoEnd }) {
		t.Refuse(c.Index, end, "it holds no sites of the network")
	}
}

// takeRouteByCells takes the first column of routes whose heading does not speak against it.
func (c *serviceColumns) takeRouteByCells(t *table.Table, l lexicon) {
	test := l.routes(role.Route)
	test.Column = func(column table.Column) bool {
		isOther := saysAny(column.Heading, backupWords) || saysAny(column.Heading, idlePathWords)
		return !isOther && c.mayHoldPaths(t, column) && column.Shows(l.isMoreThanEnds)
	}
	if holding := t.Holding(test); len(holding) > 0 {
		c.route = t.TakeByCells(holding[0], test)
	}
}

// isMoreThanEnds tells a route from two sites that a link joins, which may be just the ends or the service's name.
func (l lexicon) isMoreThanEnds(v table.Value) bool {
	return len(l.Sites(v.Text)) != 2 || strings.Contains(v.Text, ">") && !strings.Contains(v.Text, "<")
}

// joinHops reads a path that has a numbered column for each site, as under Hop 1, Hop 2 and Hop 3.
func (c *serviceColumns) joinHops(t *table.Table, l lexicon) {
	var stems []string
	series := map[string][]int{}
	for _, i := range t.Unread() {
		column := t.Peek(i)
		stem := strings.TrimRight(column.Name, "0123456789")
		isEmpty := !column.Shows(func(table.Value) bool { return true })
		isSpans := column.HasWord("span", "link", "section", "segment") && column.Passes(l.routes(role.Route))
		if stem != column.Name && (isEmpty || isSpans || column.Passes(l.sites(role.Route))) {
			stems, series[stem] = append(stems, stem), append(series[stem], i)
		}
	}
	for _, stem := range stems {
		columns := series[stem]
		delete(series, stem)
		isFilled := func(i int) bool { return t.Peek(i).Shows(func(table.Value) bool { return true }) }
		if len(columns) < 2 || !slices.ContainsFunc(columns, isFilled) || areEnds(t, l, columns) {
			continue
		}
		into, r := &c.route, role.Route
		if saysAny(t.Header[columns[0]], backupWords) {
			into, r = &c.backup, role.Backup
		}
		if !into.Exists() && len(t.Free(r)) == 0 && !t.IsSettled(r) {
			*into = t.TakeJoined(columns, r, ">")
		}
	}
}

// areEnds reports whether numbered columns are two of sites, in a table with no other ends.
func areEnds(t *table.Table, l lexicon, columns []int) bool {
	isOther := func(i int) bool { return !slices.Contains(columns, i) }
	isVia := strings.Contains(t.Header[columns[0]].Name, "via") || slices.ContainsFunc(t.Free(role.From), isOther)
	return len(columns) == 2 && !isVia && t.Peek(columns[0]).Passes(l.sites(role.Route))
}

// endsOf returns a row's ends in order of their numbers, from its own columns or from its route.
func (c *serviceColumns) endsOf(l lexicon, row table.Row) [2]int {
	ends := [2]int{l.site(c.from.In(row)), l.site(c.to.In(row))}
	if slices.Contains(ends[:], route.NoEnd) {
		ends, _ = l.Shape(c.route.In(row).Text)
	}
	slices.Sort(ends[:])
	return ends
}

// otherPaths is the test for routes between the ends of each row, other than those that are read.
func (c *serviceColumns) otherPaths(l lexicon, r *table.Role) table.Test {
	const holds = "routes between each row's ends"
	return table.Test{Role: r, Holds: holds, Cell: func(row table.Row, v table.Value) bool {
		ends, isRoute := l.Shape(v.Text)
		slices.Sort(ends[:])
		own := c.endsOf(l, row)
		return isRoute && (ends == own || ends[0] == route.NoEnd || own[0] == route.NoEnd) ||
			strings.ContainsAny(v.Text, ">→") && haveOneEnds(v.Text, c.route.In(row).Text)
	}, Column: func(column table.Column) bool {
		isPair := func(v table.Value) bool { return strings.Contains(v.Text, "<") }
		return !column.Repeats(c.route) && (!column.Shows(isPair) || column.Shows(l.isMoreThanEnds))
	}}
}

// strayPaths is the test for a second path in any row, be it among remarks or with a slip in it.
func (c *serviceColumns) strayPaths(l lexicon) table.Test {
	test := c.otherPaths(l, role.Backup)
	isPath := test.Cell
	test.Once, test.Holds = true, "a route between a row's ends"
	test.Cell = func(row table.Row, v table.Value) bool {
		own := c.route.In(row).Text
		hasSlip := l.Sites(v.Text) == nil && haveOneEnds(v.Text, own) && len(names.Words(v.Text)) > 2
		return names.Plain(v.Text) != names.Plain(own) && (hasSlip || isPath(row, v) && l.isMoreThanEnds(v))
	}
	return test
}

// haveOneEnds reports whether two texts are lists with the same ends, whatever the network calls those.
func haveOneEnds(a, b string) bool {
	x, y := names.Words(a), names.Words(b)
	if len(x) < 2 || len(y) < 2 || len(x)+len(y) < 5 {
		return false
	}
	return x[0] == y[0] && x[len(x)-1] == y[len(y)-1] || x[0] == y[len(y)-1] && x[len(x)-1] == y[0]
}

// waypoints is the test for sites that lie between the ends of each row, but not on its route.
func (c *serviceColumns) waypoints(l lexicon, r *table.Role) table.Test {
	const holds = "sites other than each row's ends"
	return table.Test{Role: r, Holds: holds, Cell: func(row table.Row, v table.Value) bool {
		sites, ends := l.Sites(v.Text), c.endsOf(l, row)
		passed := append(l.Sites(c.route.In(row).Text), ends[:]...)
		isPassed := func(site int) bool { return slices.Contains(passed, site) }
		return sites != nil && !slices.ContainsFunc(sites, isPassed)
	}, Column: func(column table.Column) bool { return r == role.Backup || !saysAny(column.Heading, backupWords) }}
}

// mayBeBackup reports whether column i can be read as the backup without a fault that it would be to blame for.
func (c *serviceColumns) mayBeBackup(t *table.Table, l lexicon, i int) bool {
	column, classes := t.Peek(i), t.Free(role.Protection)
	contradicts := func(row table.Row) bool {
		if column.In(row).IsBlank() {
			return false
		}
		for _, k := range classes {
			class, _ := protectionIn(t.Value(row, k, "protection", 0))
			if class == network.Unprotected || class == network.Restoration {
				return true
			}
		}
		return row.Text(i) == c.route.In(row).Text
	}
	return !saysAny(column.Heading, idlePathWords) && !column.Fits(role.ServiceID) && column.Shows(l.isMoreThanEnds) &&
		c.mayHoldPaths(t, column) && !slices.ContainsFunc(t.Rows, contradicts)
}

// isVia reports whether a column of routes leaves out their ends.
func (c *serviceColumns) isVia(l lexicon, column table.Column) bool {
	between := table.Test{Cell: func(row table.Row, v table.Value) bool {
		sites, ends := l.Sites(v.Text), c.endsOf(l, row)
		return sites != nil && !slices.Contains(sites, ends[0]) && !slices.Contains(sites, ends[1])
	}}
	isUnnamed := column.HasChoice() || !column.Fits(role.Route) && !column.Fits(role.Backup)
	return column.HasWord("via") || isUnnamed && column.Passes(between)
}

// checkLinkIDs refuses routes that list links by a column of the links that was not read.
func (p parser) checkLinkIDs(t *table.Table, l lexicon) error {
	for _, i := range slices.Concat(t.Free(role.Route), t.Free(role.Backup)) {
		for _, row := range t.Rows[:min(len(t.Rows), table.MaxTitleRows)] {
			first, _, _ := strings.Cut(strings.NewReplacer(",", ">", ";", ">", "|", ">").Replace(row.Text(i)), ">")
			option := p.UnreadIDs[names.Fold(first)]
			if option != "" && !l.isData(row.Text(i)) && !l.isData(first) {
				return t.Place(row).Errorf("the route names %.40q, which is in a column of the links "+
					"that is not read; if that holds their ids, add %s", first, option)
			}
		}
	}
	return nil
}
