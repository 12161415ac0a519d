package tables

import (
	"maps"
	"math"
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/names"
	"simnet/network/netfile/internal/field"
	"simnet/network/netfile/internal/role"
)

// A number above manyChannels may say which channel a service has, and not how many.
const manyChannels = 16

// channelCounts finds traffic by a word for channels, in the cell or anywhere in the heading.
var channelCounts = table.Test{
	Role: role.AnyTraffic, Holds: "counts of channels", Once: true,
	Column: func(c table.Column) bool { return role.NoTraffic(c.Text) == "" && !c.CountsRows() },
	Cell: func(_ table.Row, v table.Value) bool {
		amount, typed, err := v.Traffic()
		return err == nil && amount >= 1 && amount == math.Trunc(amount) && field.IsChannelWord(v.Unit(typed))
	},
}

// fewChannels finds small counts under a heading such as "N. lambda", which may as well name a channel.
var fewChannels = table.Test{
	Role: role.AnyTraffic, Holds: channelCounts.Holds,
	Column: func(c table.Column) bool {
		return slices.ContainsFunc(c.Words, field.IsChannelWord) && channelCounts.Column(c)
	},
	Cell: func(_ table.Row, v table.Value) bool {
		count, err := v.Count()
		return err == nil && count <= manyChannels
	},
}

var timesRate = lazyregexp.New(`(?i)^(\d+) ?[x×] ?(\d+) ?[gt]`)

// warnOfMixedRates warns of 4x400G beside 3x100G, which no one bit rate turns into 4 and 3 channels.
func (p parser) warnOfMixedRates(t *table.Table, traffic table.Column) {
	if !traffic.Shows(func(v table.Value) bool { return timesRate.MatchString(v.Text) }) {
		return
	}
	rates, offers := map[string]bool{}, map[string]bool{}
	for _, row := range t.Rows {
		text := traffic.In(row).Text
		if match := timesRate.FindStringSubmatch(text); match != nil {
			rates[match[2]], offers[table.ValueOption("units", text, match[1])] = true, true
		}
	}
	if len(rates) > 1 {
		const mostOffers = 20
		sorted := slices.Sorted(maps.Keys(offers))
		p.Warnf("%s: the column %.40q counts signals of several bit rates, which are added up and divided into "+
			"channels of one rate; if each signal is one channel, add %s",
			t.At, traffic.Text, strings.Join(sorted[:min(len(sorted), mostOffers)], " "))
	}
}

var (
	ticks   = []string{"x", "y", "yes", "true", "1", "✓", "✔"}
	noTicks = []string{"", "-", "n", "no", "false", "0"}
)

// takeTickedClasses reads the protection from a column for each class, in which the row's class is ticked.
func takeTickedClasses(t *table.Table) table.Column {
	isOther := func(v table.Value) bool {
		text := names.Fold(v.Text)
		return !slices.Contains(ticks, text) && !slices.Contains(noTicks, text)
	}
	classAt := func(i int) string { return string(classOf(classSpacing.Replace(names.Fold(t.Header[i].Text)))) }
	columns := slices.DeleteFunc(t.Unread(), func(i int) bool {
		return len(t.Header[i].Text) < 3 || classAt(i) == "" || t.Peek(i).Any(isOther)
	})
	isRival := func(i int) bool { return !slices.Contains(columns, i) }
	if len(columns) < 2 || t.IsSettled(role.Protection) || slices.ContainsFunc(t.Free(role.Protection), isRival) {
		return t.TakeAt(-1, role.Protection)
	}
	return t.TakeCombined(columns, role.Protection, func(row table.Row) string {
		var ticked []string
		for _, i := range columns {
			if slices.Contains(ticks, names.Fold(row.Text(i))) {
				ticked = append(ticked, classAt(i))
			}
		}
		if ticked == nil && row.Filled() > 1 {
			return "none"
		}
		return strings.Join(ticked, " and ")
	})
}

// wordsForBackups finds classes of protection in any language: a few repeated words, each of which is in rows
// with a backup, or in rows without one, but never in both.
func (c *serviceColumns) wordsForBackups(t *table.Table) table.Test {
	const mostWords, fewestRows = 6, 6
	decides := func(column table.Column) bool {
		hasBackup, rowsWith := map[string]bool{}, 0
		for _, row := range t.Rows {
			word, has := names.Fold(row.Text(column.Index)), !c.backup.In(row).IsBlank()
			had, seen := hasBackup[word]
			if seen && had != has || !seen && len(hasBackup) == mostWords {
				return false
			}
			hasBackup[word] = has
			if has {
				rowsWith++
			}
		}
		return rowsWith > 0 && rowsWith < len(t.Rows) && len(t.Rows) >= max(fewestRows, len(hasBackup)+3)
	}
	return table.Test{
		Role: role.Protection, Holds: "words that tell which rows have a backup",
		Column: func(column table.Column) bool { return c.backup.Exists() && decides(column) },
		Cell:   func(_ table.Row, v table.Value) bool { return !v.IsNumber() },
	}
}
