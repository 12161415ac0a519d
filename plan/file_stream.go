package plan

import (
	"bytes"
	"errors"
	"io"

	"simnet/internal/memlimit"
)

const (
	windowBytes = 1 << 16
	// No plan that could be made comes near these: its text less the second table's moves, its lists and
	// objects, and the text from the start of one of those to the next.
	mostTextBytes, mostValues, mostStretchBytes = 512 << 20, 32 << 20, 16 << 20
	// What a byte of the outline, a list and an object may take in memory by the time that they are decoded.
	bytesPerOutlineByte, bytesPerList, bytesPerObject = 6, 128, 512
	// bytesPerOpenByte is the same for a list that is still being parsed.
	bytesPerOpenByte = 64
	// usableShare leaves the rest of the memory to the collector and the check.
	usableShare = 2.0 / 3
	// mostOddLists bounds how many lists stay in the outline for the decoder to judge.
	mostOddLists = 1000
)

// listDepths says how many brackets are open around the lists of numbers in each large part of the file.
var listDepths = map[string]int{"paths": 2, "lightpaths": 2, "first": 2, "second": 3}

// An outliner reads a plan file once, and keeps its outline: the text with the lists of numbers emptied, which are
// nearly all of a large file. It parses those itself, and leaves all judgement of the JSON to the decoder.
type outliner struct {
	source
	lists
	in io.Reader
	// window is the text that is read but not yet taken, within buffer.
	window, buffer []byte
	ended          bool
	// room is the memory that the plan may take.
	room float64
	// values counts the outline's lists and objects, and lastValue is where the last one starts.
	values, lastValue int
	// otherText is the size of the lists that were left out, other than those of the second table.
	otherText int

	depth int
	// part is the member of the file that is being read.
	part string
	// odd counts the lists that hold something other than plain whole numbers, and firstOdd is where one starts.
	odd, firstOdd int
}

// outline reads to the end of the file, or until o.stopped says why not.
func (o *outliner) outline() {
	for o.more() {
		c := o.window[0]
		switch {
		case o.depth == 0 && c != '{' && !isSpace(c):
			o.keep(len(o.window)) // this is no JSON object, or follows one
			return
		case c == '"':
			o.text()
		case c == '[' && o.depth == listDepths[o.part]:
			o.list()
		default:
			o.depth += nesting(c)
			if nesting(c) > 0 {
				o.count(c)
			}
			o.keep(1)
		}
	}
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

func nesting(c byte) int {
	switch c {
	case '[', '{':
		return 1
	case ']', '}':
		return -1
	}
	return 0
}

// count notes a list or an object by its opening bracket.
func (o *outliner) count(bracket byte) {
	o.values++
	o.lastValue = len(o.data)
	if bracket == '{' {
		o.held += bytesPerObject
	} else {
		o.held += bytesPerList
	}
}

func (o *outliner) keep(size int) {
	o.data = append(o.data, o.window[:size]...)
	o.window = o.window[size:]
}

// text keeps a string. One that lacks its closing quote ends with its line.
func (o *outliner) text() {
	o.keep(1)
	start := len(o.data)
	for escaped := false; o.more(); {
		c := o.window[0]
		o.keep(1)
		if c == '\n' || c == '"' && !escaped {
			if o.depth == 1 {
				o.part = string(o.data[start : len(o.data)-1])
			}
			return
		}
		escaped = c == '\\' && !escaped
	}
}

// list takes the list of numbers that the window starts with.
func (o *outliner) list() {
	o.count('[')
	size, plain := o.take(o.part, o.window)
	for !plain && size == len(o.window) && o.readOn() {
		size, plain = o.take(o.part, o.window)
	}
	if plain && o.part != "second" {
		o.otherText += size
	}
	if plain {
		o.keepEmpty(bytes.Count(o.window[:size], []byte("\n")))
		o.window = o.window[size:]
		return
	}
	if o.odd == 0 {
		o.firstOdd = len(o.data)
	}
	o.odd++
	if o.odd > mostOddLists {
		o.skipList() // the file will be refused, but its version may be yet to come
		return
	}
	o.depth++
	o.keep(1)
}

func (o *outliner) skipList() {
	lines := 0
	for depth := 0; o.more(); {
		c := o.window[0]
		o.window = o.window[1:]
		if c == '\n' {
			lines++
		}
		depth += nesting(c)
		if depth == 0 {
			break
		}
	}
	o.keepEmpty(lines)
}

func (o *outliner) keepEmpty(lines int) {
	o.data = append(o.data, "[]"...)
	if lines > 0 {
		o.gaps = append(o.gaps, gap{len(o.data), lines})
	}
}

// more reports whether there is a byte to take.
func (o *outliner) more() bool { return len(o.window) > 0 || o.readOn() }

// readOn lengthens the window, and reports whether it could.
func (o *outliner) readOn() bool {
	if o.ended {
		return false
	}
	o.stopped = o.checkSize()
	o.ended = o.stopped != nil
	if o.ended {
		return false
	}
	kept := len(o.window)
	if size := max(2*kept, windowBytes); size > len(o.buffer) {
		o.buffer = make([]byte, size)
	}
	filled := copy(o.buffer, o.window)
	for filled < len(o.buffer) && !o.ended {
		n, err := o.in.Read(o.buffer[filled:])
		filled += n
		o.ended = err != nil
		if !errors.Is(err, io.EOF) {
			o.stopped = err
		}
	}
	o.window = o.buffer[:filled]
	return filled > kept
}

// checkSize keeps a small archive, or a pipe without end, from taking all the memory.
func (o *outliner) checkSize() error {
	text := len(o.data) + len(o.window)
	switch {
	case text+o.otherText > mostTextBytes || o.values > mostValues || text-o.lastValue > mostStretchBytes:
		return memlimit.Errorf("the file holds more than any plan does; %s", remake)
	case o.held+bytesPerOutlineByte*float64(text)+bytesPerOpenByte*float64(len(o.window)) > usableShare*o.room:
		return memlimit.Errorf("the file does not fit in the %s of memory that there is; "+
			"use a larger machine, or plan again with Options.Design single", memlimit.Size(o.room))
	}
	return nil
}
