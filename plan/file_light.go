package plan

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"strconv"

	"simnet/network"
)

type fileSpectrum struct {
	GridGHz      float64       `json:"grid_ghz"`
	Fibres       []int         `json:"fibres,omitempty"`
	Modes        []fileMode    `json:"modes,omitempty"`
	Regenerators []int         `json:"regenerators,omitempty"`
	Signals      []fileSignal  `json:"signals,omitempty"`
	Elements     []fileElement `json:"elements,omitempty"`
}

type fileElement struct {
	UID  string              `json:"uid"`
	Kind network.ElementKind `json:"kind"`
	Site string              `json:"site"`
	Link string              `json:"link,omitempty"`
}

type fileMode struct {
	Name     string  `json:"name"`
	Gbps     float64 `json:"gbps"`
	WidthGHz float64 `json:"width_ghz"`
	ReachKm  float64 `json:"reach_km,omitempty"`
	Cost     float64 `json:"cost,omitempty"`
}

type fileSignal struct {
	Gbps     float64      `json:"gbps,omitempty"`
	WidthGHz float64      `json:"width_ghz,omitempty"`
	Mode     string       `json:"mode,omitempty"`
	Fixed    bool         `json:"fixed,omitempty"`
	Route    fileLighting `json:"route,omitzero"`
	Backup   fileLighting `json:"backup,omitzero"`
}

type fileLighting struct {
	RegeneratedAt []int   `json:"regenerated_at,omitempty"`
	Slots         [][]int `json:"slots,omitempty"`
}

// IsZero takes an empty list for none, so that a plan that is read back gives the same bytes.
func (l fileLighting) IsZero() bool { return len(l.RegeneratedAt)+len(l.Slots) == 0 }

func newFileSpectrum(s *network.Spectrum) *fileSpectrum {
	if s == nil {
		return nil
	}
	return &fileSpectrum{
		GridGHz: s.GridGHz, Fibres: s.Fibres, Regenerators: s.Regenerators,
		Modes:    convert(s.Modes, func(m network.Mode) fileMode { return fileMode(m) }),
		Elements: convert(s.Elements, func(e network.Element) fileElement { return fileElement(e) }),
		Signals: convert(s.Signals, func(s network.Signal) fileSignal {
			return fileSignal{s.Gbps, s.WidthGHz, s.Mode, s.Fixed, fileLighting(s.Route), fileLighting(s.Backup)}
		}),
	}
}

func (f *fileSpectrum) spectrum() *network.Spectrum {
	if f == nil {
		return nil
	}
	return &network.Spectrum{
		GridGHz: f.GridGHz, Fibres: f.Fibres, Regenerators: f.Regenerators,
		Modes:    convert(f.Modes, func(m fileMode) network.Mode { return network.Mode(m) }),
		Elements: convert(f.Elements, func(e fileElement) network.Element { return network.Element(e) }),
		Signals: convert(f.Signals, func(s fileSignal) network.Signal {
			return network.Signal{
				Gbps: s.Gbps, WidthGHz: s.WidthGHz, Mode: s.Mode, Fixed: s.Fixed,
				Route: network.Lighting(s.Route), Backup: network.Lighting(s.Backup),
			}
		}),
	}
}

// distinctPaths lists each path once, as many lightpaths share their links, and says where each is in that list.
func distinctPaths(paths []network.Path) (distinct [][]int, pathOf []int) {
	known := map[string]int{}
	var key []byte
	for _, path := range paths {
		key = key[:0]
		for _, e := range path {
			key = binary.AppendUvarint(key, uint64(e))
		}
		i, isKnown := known[string(key)]
		if !isKnown {
			i = len(distinct)
			known[string(key)] = i
			distinct = append(distinct, path)
		}
		pathOf = append(pathOf, i)
	}
	return distinct, pathOf
}

// writeLightpaths gives each its entry of the paths, and then the links and the first slot of each segment.
func writeLightpaths(out *bufio.Writer, pathOf []int, segments [][]network.Segment) {
	var line []byte
	for i, path := range pathOf {
		line = append(append(line[:0], opening(i)...), "\n    ["...)
		line = strconv.AppendInt(line, int64(path), 10)
		for _, segment := range segments[i] {
			line = strconv.AppendInt(append(line, ','), int64(segment.Links), 10)
			line = strconv.AppendInt(append(line, ','), int64(segment.Slot), 10)
		}
		out.Write(append(line, ']'))
	}
	out.WriteString("\n  ]")
}

// lightUp replaces a plan's paths by the file's lightpaths, if it has any sign of them.
func (f *file) lightUp(p *Plan) error {
	if f.Lightpaths == nil && f.Modes == nil && f.Regenerators == nil {
		return nil
	}
	p.Light = &Light{Modes: f.Modes, Regenerators: f.Regenerators}
	p.Light.Segments = make([][]network.Segment, len(f.Lightpaths))
	p.Paths = make([]network.Path, len(f.Lightpaths))
	for i, numbers := range f.Lightpaths {
		if len(numbers)%2 == 0 || !inRange(numbers[0], f.Paths) {
			err := fmt.Errorf("lightpath %d must be one of the %d paths, and then each segment's links and slot",
				i, len(f.Paths))
			return blame(err, "lightpaths", i)
		}
		p.Paths[i] = f.Paths[numbers[0]]
		segments := make([]network.Segment, len(numbers)/2)
		for k := range segments {
			segments[k] = network.Segment{Links: numbers[2*k+1], Slot: numbers[2*k+2]}
		}
		p.Light.Segments[i] = segments
	}
	return nil
}
