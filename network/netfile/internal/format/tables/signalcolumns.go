package tables

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/channel"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/field"
	"simnet/network/netfile/internal/role"
)

var (
	signalRoles   = []*table.Role{role.Width, role.Mode, role.Tuning, role.UnitRate}
	lightingRoles = []*table.Role{role.Channel, role.BackupChannel, role.Regenerated, role.BackupRegenerated}
)

// withLight adds the roles that count only without conversion.
func (p parser) withLight(roles []*table.Role, light ...[]*table.Role) []*table.Role {
	if p.Spectrum == nil {
		return roles
	}
	return slices.Concat(roles, slices.Concat(light...))
}

// noteUnreadLight points to Options.Transparent, if the table has columns that only it reads.
func (p parser) noteUnreadLight(t *table.Table) {
	var headers []string
	for _, i := range t.Unread() {
		c := t.Peek(i)
		isLight := slices.ContainsFunc(lightingRoles, c.Fits) || c.States(role.Width) || c.States(role.Tuning)
		if p.Spectrum == nil && isLight && c.Any(func(table.Value) bool { return true }) {
			headers = append(headers, strconv.Quote(names.Clean(c.Text)))
			t.Explained(i)
		}
	}
	if headers != nil {
		p.Notef("%s: only Options.Transparent reads %s", t.At, input.Some(headers))
	}
}

// signalColumns say what a row's units are as light. With conversion there are none.
type signalColumns struct {
	spectrum                  *network.Spectrum
	width, mode, tuning, rate table.Column
}

// takeSignal comes before the traffic is taken, whose headings may be alike.
func (p parser) takeSignal(t *table.Table) signalColumns {
	c := signalColumns{spectrum: p.Spectrum}
	if p.Spectrum == nil {
		return c
	}
	c.width, c.tuning = takeWidth(t), t.Take(role.Tuning)
	if p.Spectrum.Modes == nil {
		for _, i := range t.Free(role.Mode) {
			t.Refuse(i, role.Mode, "no table of modes is given with Options.Modes")
		}
		return c
	}
	c.mode = t.Take(role.Mode)
	countsUnits := func(i int) bool { return slices.Contains(role.ChannelWords, t.Header[i].Name) }
	if slices.ContainsFunc(t.Unread(), countsUnits) || t.HasChosen(role.UnitRate) {
		c.rate = t.Take(role.UnitRate)
	}
	return c
}

// takeWidth also takes a bandwidth whose cells are in GHz. It only warns of a column of "slots", which may
// as well name them as count them.
func takeWidth(t *table.Table) table.Column {
	width := t.Take(role.Width)
	inGHz := table.Test{
		Role:   role.Width,
		Column: func(c table.Column) bool { return c.HasWord("bandwidth", "spectrum") },
		Cell:   func(_ table.Row, v table.Value) bool { return strings.HasSuffix(strings.ToLower(v.Text), "ghz") },
	}
	for _, i := range t.Holding(inGHz) {
		if !width.Exists() {
			width = t.TakeAt(i, role.Width)
		}
	}
	t.Expect(table.Test{
		Role: role.Width, Holds: "numbers of slots",
		Column: func(c table.Column) bool { return c.HasWord("slots") },
		Cell: func(_ table.Row, v table.Value) bool {
			_, err := v.Count()
			return err == nil
		},
	})
	return width
}

var leadingCount = lazyregexp.New(`^(\d{1,6}) *[xX×*]`)

// read returns a row's signal. Where the row counts units and gives their rate, it makes a bit rate of the traffic.
func (c signalColumns) read(row table.Row, from *field.TrafficColumns, traffic *draft.Traffic) (draft.Signal, error) {
	var s draft.Signal
	if c.spectrum == nil {
		return s, nil
	}
	var errs [4]error
	s.WidthGHz, errs[0] = widthIn(c.width, row, c.spectrum)
	s.Mode, errs[1] = table.Optional(c.mode.In(row), c.modeIn)
	s.Fixed, errs[2] = table.Optional(c.tuning.In(row), c.isFixed)
	if match := leadingCount.FindStringSubmatch(from.Amount.In(row).Text); match != nil {
		s.Count, _ = strconv.Atoi(match[1]) // the pattern has checked it
	}
	if count, err := from.Count.In(row).Count(); err == nil && count > 0 {
		s.Count = max(s.Count, 1) * count
	}
	if v := c.rate.In(row); !v.IsBlank() && traffic.Gbps == 0 {
		s.Count, traffic.Channels = int(min(traffic.Amount, table.MaxCount)), false
		traffic.Gbps, errs[3] = gbpsIn(v)
	}
	return s, table.Together(errs[:]...)
}

func (c signalColumns) modeIn(v table.Value) (string, error) {
	name, err := v.Name()
	known := modeNamed(c.spectrum.Modes, name)
	if err != nil || known != "" || v.IsBlank() {
		return known, err
	}
	var all []string
	for _, mode := range c.spectrum.Modes {
		all = append(all, mode.Name)
	}
	return "", v.At.Errorf("the mode %.40q is not among the modes (%s); correct it, or add it to them",
		name, input.Some(all))
}

func (c signalColumns) isFixed(v table.Value) (bool, error) {
	word, asks := names.Plain(v.Text), c.tuning.HasWord("tunable", "tuneable")
	switch {
	case slices.Contains([]string{"fixed", "nontunable", "nottunable"}, word),
		asks && slices.Contains([]string{"no", "n", "false", "0"}, word):
		return true, nil
	case v.IsBlank(), word == "tunable", word == "tuneable", asks && slices.Contains(ticks, word):
		return false, nil
	}
	return false, cmp.Or(v.Check(), v.At.Errorf("the tuning %.40q is not known; write tunable or fixed", v.Text))
}

// widthIn reads a width in GHz, or in slots. A blank gives 0.
func widthIn(column table.Column, row table.Row, s *network.Spectrum) (float64, error) {
	const narrowest = 6.25 // the ITU's finest step; less is likely a count of slots
	return table.Optional(column.In(row), func(v table.Value) (float64, error) {
		if v.IsBlank() {
			return 0, nil
		}
		amount, typed, err := v.Amount()
		scale, known := channel.GHzIn(strings.ToLower(v.Unit(typed)))
		countsSlots := column.HasWord("slots") || column.HasWord("slot") && column.HasWord("count")
		if unit := v.Unit(typed); unit == "slot" || unit == "slots" || unit == "" && countsSlots {
			scale, known = s.GridGHz, true
		}
		if ghz := amount * scale; err != nil || known && ghz >= narrowest && ghz <= network.BandGHz {
			return ghz, err
		}
		return 0, v.At.Errorf("the width %.40q is not from 6.25 to 4800 GHz; write one such as 75 GHz, or 3 slots",
			v.Text)
	})
}
