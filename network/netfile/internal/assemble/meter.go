package assemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"simnet/internal/file/input"
	"simnet/internal/file/table"
	"simnet/internal/text/plural"
	"simnet/internal/text/units"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// roundingSlack keeps 0.3 / 0.1, and sums like it, from being rounded up to one unit too many.
const roundingSlack = 1e-12

const leastRate = 10 // Gbit/s of a wavelength, where few circuits have that many channels

// A meter counts one table's traffic in channels. It sees every entry, settles what their units
// mean, and then converts them.
type meter struct {
	*assembler
	at input.Place
	// strict refuses to take a bit rate for a number of channels.
	strict bool

	// rates holds the Gbit/s of each unit of bit rate that was seen.
	rates           []float64
	channels, bare  bool
	firstBareLine   int
	bareAmounts     []float64 // the first few
	largestChannels float64
	// channel is the traffic of one channel, and base the Gbit/s of the unit that it is in, or 0.
	channel, base float64
	lacksUnit     bool
	// countsBare says that amounts with no unit count channels, though Options.Unit is a bit rate.
	countsBare bool
}

func (m *meter) see(t draft.Traffic, line int) {
	switch {
	case t.Amount == 0:
	case t.Gbps > 0:
		if !slices.Contains(m.rates, t.Gbps) {
			m.rates = append(m.rates, t.Gbps)
		}
	case t.Channels:
		m.channels, m.largestChannels = true, max(m.largestChannels, t.Amount)
	case !m.bare:
		m.bare, m.firstBareLine, m.bareAmounts = true, line, []float64{t.Amount}
	case len(m.bareAmounts) < 20 && !slices.Contains(m.bareAmounts, t.Amount):
		m.bareAmounts = append(m.bareAmounts, t.Amount)
	}
}

// offerUnits returns the options that give the amounts with no unit that of the other rows.
func (m *meter) offerUnits() string {
	unit := " channels"
	if len(m.rates) > 0 {
		unit = "G"
	}
	var options []string
	for _, amount := range m.bareAmounts {
		text := strconv.FormatFloat(amount, 'f', -1, 64)
		options = append(options, table.ValueOption("units", text, text+unit))
	}
	return strings.Join(options, " ")
}

// settle decides the unit in which traffic is added up.
// An Options.Unit without a unit of its own is in that of the traffic.
func (m *meter) settle() error {
	opt, mixed := m.opt, len(m.rates) > 1 || len(m.rates) == 1 && m.channels
	m.channel = cmp.Or(opt.UnitGbps, opt.Unit, 1)
	switch {
	case m.bare && (len(m.rates) > 0 || m.channels):
		return m.at.On(m.firstBareLine).Errorf("the traffic has no unit, unlike that of other rows; "+
			"give it one, as in %s, or write all of it in one unit", m.offerUnits())
	case opt.UnitGbps != 0 && opt.Clients != nil && m.bare && m.looksCounted():
		m.base, m.countsBare = 1, true
		m.Warnf("%s: the traffic has no unit, and is read as channels of %gG for the clients; if it is that, "+
			"call its column units, and if not, put its unit in the header, as in \"rate (Gbit/s)\"", m.at, m.channel)
	case opt.UnitGbps != 0:
		m.base = 1
		if m.bare && opt.UniformDemand == 0 {
			m.Notef("%s: the traffic has no unit, and is taken as Gbit/s, like Options.Unit", m.at)
		} else if m.channels && len(m.rates) == 0 && !m.hasModes() && opt.Clients == nil {
			m.Warnf("Options.Unit changes nothing: in %s, the traffic is counted in channels", m.at)
		}
	case len(m.rates) == 0:
		if opt.Unit > m.largestChannels && m.channels && m.strict {
			m.Warnf("%s: the units are divided by Options.Unit %g, which leaves each service one channel; "+
				"if they count channels already, leave Options.Unit out", m.at, opt.Unit)
		}
	case opt.Unit == 0 && (mixed || m.strict):
		m.base, m.channel, m.lacksUnit = 1, 100, true
		m.gapf("%s: the traffic is given as bit rates; give the bit rate of one channel with Options.Unit", m.at)
		m.suggest("Options.Unit 100G")
	case len(m.rates) > 1:
		m.base = 1
		m.Warnf("%s: the traffic is in several units, so Options.Unit %g is taken as %[2]g Gbit/s; "+
			"to say so, write Options.Unit %[2]gG", m.at, opt.Unit)
	default:
		m.base = m.rates[0]
		if m.base != 1 && opt.Unit != 0 {
			m.Warnf("%s: the traffic is in %s, so Options.Unit %g is taken as %[3]g %[2]s; "+
				"to give it a unit of its own, write one such as Options.Unit 100G",
				m.at, units.RateName(m.base), opt.Unit)
		}
	}
	return nil
}

// looksCounted reports whether the amounts with no unit are whole, and too small for the bit rates of wavelengths.
func (m *meter) looksCounted() bool {
	isRate := func(amount float64) bool { return amount != math.Trunc(amount) || amount >= m.opt.UnitGbps }
	return slices.Min(m.bareAmounts) < leastRate && !slices.ContainsFunc(m.bareAmounts, isRate)
}

// amount converts traffic to the unit of m.channel.
func (m *meter) amount(t draft.Traffic) float64 {
	switch {
	case t.Gbps > 0:
		return t.Amount * (t.Gbps / m.base)
	case (t.Channels || m.countsBare) && m.base > 0:
		return t.Amount * m.channel
	}
	return t.Amount
}

func (m *meter) unitsOf(amount float64) float64 {
	channels := amount / m.channel
	if nearest := math.Round(channels); math.Abs(channels-nearest) <= roundingSlack*channels {
		channels = nearest
	}
	return max(1, math.Ceil(channels))
}

// unitRate returns the Gbit/s of one channel by Options.Unit, or 0.
func (m *meter) unitRate() float64 {
	if m.opt.Unit == 0 && m.opt.UnitGbps == 0 {
		return 0
	}
	return m.channel * m.base
}

// warnOfSmall says where bit rates below a channel's each take a whole one. Without Options.Unit, the rows'
// own rates are held against the slowest mode.
func (m *meter) warnOfSmall(amounts, ownRates []float64, noun string) {
	small, channel, gbps := 0, m.channel, m.unitRate()
	countsRests := gbps > 0 && m.opt.Clients != nil // 150G in two channels of 100G gives the clients 200G
	if gbps == 0 && m.hasModes() {
		gbps = slices.MinFunc(m.Spectrum.Modes, func(a, b network.Mode) int { return cmp.Compare(a.Gbps, b.Gbps) }).Gbps
		amounts, channel = ownRates, gbps
	}
	for _, amount := range amounts {
		room := channel
		if countsRests {
			room *= m.unitsOf(amount)
		}
		if amount > 0 && amount < room && draft.Differ(amount, room) {
			small++
		}
	}
	if small == 0 || gbps == 0 {
		return
	}
	if m.opt.Clients != nil {
		m.Warnf("%s: the rate of %s is rounded up to whole channels of %gG, and clients may fill all of it; "+
			"if they may not, list such services as clients", m.at, plural.Count(small, noun), gbps)
		return
	}
	m.Notef("%s: a whole channel of %gG is taken by each smaller %s, of which there are %d; "+
		"to have them share channels, list them with Options.Clients FILE", m.at, gbps, noun, small)
}

// count rounds each amount up to whole channels. It returns nil if they are too many to count.
func (m *meter) count(amounts []float64) []int {
	const manyChannels = 100 // more than one fibre holds
	total, largest, fractional := 0.0, 0.0, false
	for _, amount := range amounts {
		if amount == 0 { // of a row that is a fault
			continue
		}
		total += m.unitsOf(amount)
		largest = max(largest, amount)
		fractional = fractional || draft.Differ(m.unitsOf(amount), amount)
	}
	fitting := math.Pow10(int(math.Ceil(math.Log10(min(largest, 1e300)))) - 1)
	switch {
	case !(total <= network.MaxUnits):
		m.gapf("%s: the traffic comes to %.3g channels, and the limit is %d; "+
			"give the traffic of one channel with Options.Unit", m.at, total, network.MaxUnits)
		m.suggest(fmt.Sprintf("Options.Unit %.12g", fitting))
		if !(total <= 1<<53) {
			return nil
		}
	case m.opt.Unit != 0 || m.opt.UnitGbps != 0 || m.lacksUnit:
	case len(m.rates) > 0:
		m.Warnf("%s: each %s of the traffic is read as one channel, %.0f in all; "+
			"give Options.Unit the bit rate of one channel, as in Options.Unit 100G",
			m.at, units.RateName(m.base), total)
	case fractional || m.bare && (largest > manyChannels || m.strict && largest >= leastRate):
		example := ""
		if fitting != 1 {
			example = fmt.Sprintf(", as in Options.Unit %.12g", fitting)
		}
		m.Warnf("%s: the traffic is read as channels and rounded up, %.0f in all; "+
			"if it is in another unit, give Options.Unit the traffic of one channel%s", m.at, total, example)
	}
	counts := make([]int, len(amounts))
	for i, amount := range amounts {
		counts[i] = int(m.unitsOf(amount))
	}
	return counts
}
