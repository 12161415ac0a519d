package field

import (
	"cmp"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/names"
	"simnet/internal/text/units"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/role"
)

// TrafficRoles are the roles that give a row's traffic.
var TrafficRoles = []*table.Role{role.AnyTraffic, role.Count, role.Unit}

// TrafficColumns are the columns that give a row's traffic: an amount, perhaps times a count and in a unit of its own.
type TrafficColumns struct {
	Amount, Count, Unit table.Column
	Scale
}

// TakeTraffic takes the columns of TrafficRoles.
func TakeTraffic(t *table.Table) *TrafficColumns {
	refuseNoTraffic(t)
	c := &TrafficColumns{}
	if !isSoleTraffic(t) {
		c.Unit = takeUnit(t)
	}
	// A quantity multiplies a bit rate. Alone, it is the traffic.
	isRate := func(h table.Heading) bool {
		counts := slices.Contains(role.ChannelWords, h.Name)
		return h.Fits(role.AnyTraffic) && !h.Fits(role.Count) && (h.IsChosen(role.Traffic) || !counts)
	}
	// A column that was refused, such as one of prices, is no rate.
	hasRate := t.HasChosen(role.Traffic) && slices.ContainsFunc(t.Header, isRate) ||
		slices.ContainsFunc(t.Unread(), func(i int) bool { return isRate(t.Header[i]) })
	if (hasRate || t.HasChosen(role.Count)) && !countsChannels(t) {
		c.Count = t.Take(role.Count)
	}
	c.Amount = t.Take(role.AnyTraffic)
	c.Amount.Unit = cmp.Or(c.Amount.Unit, UnitIn(t.Titles, IsRate))
	c.Channels = slices.Contains(role.ChannelWords, c.Amount.Name)
	return c
}

// TakeRate takes the columns that give a client's bit rate.
func TakeRate(t *table.Table) *TrafficColumns {
	for _, i := range t.Free(role.Rate) {
		if holds := role.NoTraffic(t.Header[i].Text); holds != "" && !t.Header[i].IsChosen(role.Rate) {
			t.Refuse(i, role.Rate, "it gives "+holds)
		}
	}
	c := &TrafficColumns{Unit: takeUnit(t), Count: t.Take(role.Count), Amount: t.Take(role.Rate)}
	c.Amount.Unit = cmp.Or(c.Amount.Unit, UnitIn(t.Titles, IsRate))
	return c
}

// isSoleTraffic reports whether a column such as "units" has no amount beside it, and names no unit either.
// Its words are then faulty traffic.
func isSoleTraffic(t *table.Table) bool {
	amounts := slices.DeleteFunc(t.Unread(), func(i int) bool { return !t.Header[i].Fits(role.AnyTraffic) })
	isUnit := func(v table.Value) bool { return IsRate(names.Plain(v.Text)) || IsChannelWord(names.Plain(v.Text)) }
	return len(amounts) == 1 && slices.Equal(amounts, t.Free(role.Unit)) && !t.Peek(amounts[0]).Any(isUnit)
}

func isBitRate(text string) bool {
	_, unit, err := units.Traffic(text, units.Point)
	return err == nil && IsRate(unit)
}

// countsChannels reports whether the best column of traffic is one of channels, which no quantity multiplies unasked.
func countsChannels(t *table.Table) bool {
	free := t.Free(role.AnyTraffic)
	return len(free) == 1 && slices.Contains(role.ChannelWords, t.Header[free[0]].Name) &&
		!t.Header[free[0]].IsChosen(role.Traffic)
}

// IsRate reports whether the word is a unit of bit rate.
func IsRate(unit string) bool {
	_, known := units.Gbps(unit)
	return known
}

// In reads a row's traffic.
func (c *TrafficColumns) In(row table.Row) (draft.Traffic, error) {
	v, unit := c.Amount.In(row), c.Unit.In(row)
	v.ColumnUnit = cmp.Or(names.Plain(unit.Text), v.ColumnUnit)
	if written, ok := v.Replaced(); ok && v.Kind == table.Number && isBitRate(written) {
		v.ColumnUnit = "ch" // as in units:400G=4
	}
	traffic, err := c.Read(v)
	err = v.Offer(table.Placeholder, err)
	if err == nil {
		traffic, err = c.Times(row, traffic)
	}
	return traffic, cmp.Or(unit.Check(), err)
}

// Times multiplies traffic by the row's count, if it has one.
func (c *TrafficColumns) Times(row table.Row, traffic draft.Traffic) (draft.Traffic, error) {
	count := c.Count.In(row)
	if count.IsBlank() {
		return traffic, nil
	}
	times, err := count.Plain()
	traffic.Amount *= times
	return traffic, count.Offer(table.Placeholder, err)
}

// A Scale reads the traffic of one table, whose units must be known ones, or else all the same.
type Scale struct {
	// Channels says that a number without a unit counts channels.
	Channels bool
	other    *string
}

// Read reads one amount.
func (s *Scale) Read(v table.Value) (draft.Traffic, error) {
	amount, typed, err := v.Traffic()
	traffic, unit := draft.Traffic{Amount: amount}, v.Unit(typed)
	if err != nil || amount == 0 {
		return draft.Traffic{}, err
	}
	traffic.Gbps, _ = units.Gbps(unit)
	if traffic.Gbps > 0 {
		return traffic, nil
	}
	traffic.Channels = s.Channels && (unit == "" || unit == v.Unit("")) || IsChannelWord(unit)
	if traffic.Channels {
		return traffic, nil
	}
	unit = strings.TrimSuffix(unit, "s")
	if s.other == nil {
		s.other = &unit
	}
	if unit != *s.other || unit == "%" {
		return draft.Traffic{}, v.At.Errorf("the traffic %.40q is not in the unit of the other rows; "+
			"write all of it in one unit, or as bit rates such as 100G", v.Text)
	}
	return traffic, nil
}

// IsChannelWord reports whether the unit counts channels.
func IsChannelWord(unit string) bool {
	many := strings.TrimSuffix(unit, "s") + "s"
	return unit == "ch" || unit == "λ" || many == "waves" || slices.Contains(role.ChannelWords, many)
}
