package assemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// addSpectrum gives a network without conversion its fibres and regenerators.
func (r *assembler) addSpectrum(d *draft.Draft) error {
	s := r.Spectrum
	if s == nil {
		return nil
	}
	r.Network.Spectrum = s
	if slices.Max(r.Fibres) > 1 {
		for _, fibres := range r.Fibres {
			s.Fibres = append(s.Fibres, max(fibres, 1))
		}
	}
	for v, node := range d.Nodes {
		if node.Regenerators == nil {
			continue
		}
		if s.Regenerators == nil {
			s.Regenerators = slices.Repeat([]int{network.Unstated}, len(d.Nodes))
		}
		s.Regenerators[v] = *node.Regenerators
	}
	const usualGrid, narrowBand = 50, 2000 // GHz
	for _, link := range d.Links {
		ghz := float64(link.Wavelengths) * s.GridGHz
		if r.opt.Wavelengths == 0 && s.GridGHz < usualGrid && ghz > 0 && ghz < narrowBand {
			r.Warnf("%s: wavelengths count slots of Options.GridGHz, so %d are only %g GHz; "+
				"if they are wider channels, give the slots with Options.Wavelengths", link.At, link.Wavelengths, ghz)
			break
		}
	}
	return nil
}

func (r *assembler) hasModes() bool { return r.Spectrum != nil && len(r.Spectrum.Modes) > 0 }

// hasOwnRate reports whether a row's bit rate is that of its own lightpaths, and not traffic to be counted in
// Options.Unit. channels is the number that it names.
func (r *assembler) hasOwnRate(t draft.Traffic, listed draft.Signal, channels int) bool {
	if r.Spectrum == nil || t.Gbps == 0 || t.Amount == 0 || r.opt.Unit != 0 || r.opt.UnitGbps != 0 {
		return false
	}
	return r.Spectrum.Modes != nil || listed.WidthGHz > 0 && !listed.Divisible || channels > 0
}

// split divides a bit rate among the units that the row counts, or else among as few as its fastest mode allows.
func (r *assembler) split(gbps float64, listed draft.Signal, channels int) (units draft.Traffic, each float64) {
	fewest := 1.0
	if fastest := r.fastest(listed); fastest > 0 {
		fewest = math.Ceil(gbps / fastest * (1 - roundingSlack))
	}
	count := cmp.Or(float64(listed.Count), max(fewest, float64(channels)))
	return draft.Traffic{Amount: count, Channels: true}, gbps / count
}

// fastest returns the highest rate among the modes that a row may use, or 0.
func (r *assembler) fastest(listed draft.Signal) (gbps float64) {
	for _, m := range r.Spectrum.ModesFor(network.Signal{WidthGHz: listed.WidthGHz, Mode: listed.Mode}) {
		if m != network.NoMode {
			gbps = max(gbps, r.Spectrum.Modes[m].Gbps)
		}
	}
	return gbps
}

// signalOf returns the signal of a row's units, each of which carries gbps, or else the meter's channel.
func (m *meter) signalOf(listed draft.Signal, gbps float64) (network.Signal, error) {
	signal := network.Signal{WidthGHz: listed.WidthGHz, Mode: listed.Mode, Fixed: listed.Fixed}
	if m.Spectrum.Modes == nil {
		return signal, nil
	}
	signal.Gbps = cmp.Or(gbps, m.channel*m.base)
	switch fastest := m.fastest(listed); {
	case len(m.Spectrum.ModesFor(signal)) > 0:
		return signal, nil
	case fastest == 0:
		return signal, fmt.Errorf("no mode that it may use fits its width of %g GHz; widen it, or leave the width out",
			listed.WidthGHz)
	default:
		return signal, fmt.Errorf("each unit is %gG, and the fastest mode that it may use carries %gG; "+
			"add a mode, or split it into more units", signal.Gbps, fastest)
	}
}

// setSignals keeps the signals of the demands, unless none says anything.
func (r *assembler) setSignals(signals []network.Signal) {
	says := func(s network.Signal) bool {
		lit := len(s.Route.Slots) + len(s.Route.RegeneratedAt) + len(s.Backup.Slots) + len(s.Backup.RegeneratedAt)
		return s.Gbps > 0 || s.WidthGHz > 0 || s.Mode != "" || s.Fixed || lit > 0
	}
	if slices.ContainsFunc(signals, says) {
		r.Spectrum.Signals = signals
	}
}

// flowKeys returns the function that gives each row of demands its key, in order.
func (r *assembler) flowKeys(source *draft.Draft) func(demand draft.Demand, from, to int) flowKey {
	joinsRates := r.Spectrum != nil && isMatrix(source.Demands)
	turns := map[flowKey]int{}
	return func(demand draft.Demand, from, to int) flowKey {
		key := flowKey{pair: draft.Pair(from, to), signal: demand.Signal}
		if !r.hasOwnRate(demand.Traffic, demand.Signal, 0) {
			key.signal.Count = 0
			return key
		}
		if !joinsRates {
			key.gbps = demand.Amount * demand.Gbps
		}
		direction := key
		if !demand.TwoWay {
			direction.pair = [2]int{from, to}
		}
		turns[direction]++
		key.turn = turns[direction]
		return key
	}
}

// isMatrix reports whether the demands list most pairs once in each direction, and none twice in one.
// Unequal rates are then still the two directions of one demand.
func isMatrix(demands []draft.Demand) bool {
	listed, pairs, twoWay := map[[2]int]bool{}, 0, 0
	for _, demand := range demands {
		switch {
		case demand.Amount == 0:
			continue
		case listed[[2]int{demand.From, demand.To}]:
			return false
		case listed[[2]int{demand.To, demand.From}]:
			twoWay++
		default:
			pairs++
		}
		listed[[2]int{demand.From, demand.To}] = true
	}
	return twoWay > 2 && 2*twoWay > pairs
}

// lightFlows gives the demands their signals. Where a pair has several, it names them as services without a class.
func (r *assembler) lightFlows(m *meter, flows []flow, rates []float64) error {
	n, bad := r.Network, r.BadRows(m.at)
	var signals []network.Signal
	var demands []network.Demand
	var services []network.Service
	pairs, ids := map[[2]int]bool{}, names.Set{}
	for i, f := range flows {
		signal, err := m.signalOf(f.signal, rates[i])
		if err != nil {
			bad.Add(f.line, m.at.On(f.line).Errorf("%s: %w", r.pairName(f.from, f.to), err))
			continue
		}
		signals, demands = append(signals, signal), append(demands, n.Demands[i])
		services = append(services, network.Service{ID: ids.Claim(r.pairName(f.from, f.to))})
		pairs[draft.Pair(f.from, f.to)] = true
	}
	n.Demands = demands
	r.setSignals(signals)
	if len(pairs) < len(demands) {
		n.Services = services
		r.Notef("%s: rows of one pair are lightpaths of their own, so each demand is named as a service", m.at)
	}
	return bad.Err(len(demands))
}
