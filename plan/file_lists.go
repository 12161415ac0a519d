package plan

import (
	"bytes"
	"math"
	"slices"
)

// lists holds the lists of numbers that an outline leaves out, each part's in the order of the file.
type lists struct {
	paths, lightpaths [][]int
	first, second     [][]Move
	// firstText is the text of each list of first, which most lists of second repeat.
	firstText [][]byte
	// known finds a list of moves by its hash, so that equal lists are one slice.
	known map[uint64][]Move
	// held is the memory that the plan takes so far.
	held float64

	numbers []int
	moves   []Move
}

// take parses the list of a part that text starts with, and returns its size. If the list is not plain and whole,
// it returns how far it came.
func (l *lists) take(part string, text []byte) (size int, plain bool) {
	switch part {
	case "paths":
		return l.takeNumbers(&l.paths, text)
	case "lightpaths":
		return l.takeNumbers(&l.lightpaths, text)
	case "first":
		size, plain = l.takeMoves(&l.first, text)
		if plain {
			l.firstText = append(l.firstText, bytes.Clone(text[:size]))
			l.held += float64(size)
		}
		return size, plain
	}
	if len(l.first) > 0 {
		g := len(l.second) % len(l.first)
		if bytes.HasPrefix(text, l.firstText[g]) {
			l.second = append(l.second, l.first[g])
			return len(l.firstText[g]), true
		}
	}
	return l.takeMoves(&l.second, text)
}

func (l *lists) takeNumbers(to *[][]int, text []byte) (size int, plain bool) {
	l.numbers, size, plain = parseNumbers(l.numbers[:0], text, 0)
	if plain {
		*to = append(*to, append(make([]int, 0, len(l.numbers)), l.numbers...))
		l.held += 8 * float64(len(l.numbers))
	}
	return size, plain
}

func (l *lists) takeMoves(to *[][]Move, text []byte) (size int, plain bool) {
	l.moves = l.moves[:0]
	i := skipSpace(text, 1)
	for !isAt(text, i, ']') {
		if len(l.moves) > 0 {
			if !isAt(text, i, ',') {
				return i, false
			}
			i = skipSpace(text, i+1)
		}
		var room [3]int
		numbers, end, plain := parseNumbers(room[:0], text, i)
		if !plain || len(numbers) != len(room) {
			return end, false
		}
		l.moves = append(l.moves, Move{int32(numbers[0]), int32(numbers[1]), int32(numbers[2])})
		i = skipSpace(text, end)
	}
	*to = append(*to, l.shared(l.moves))
	return i + 1, true
}

// shared returns a lasting copy of some moves, which is the same one for equal lists.
func (l *lists) shared(moves []Move) []Move {
	if len(moves) == 0 {
		return nil
	}
	const odd = 0x9e3779b97f4a7c15
	var hash uint64
	for _, m := range moves {
		hash = (hash ^ uint64(m.Route)<<32 ^ uint64(m.Path)) * odd
		hash = (hash ^ hash>>32 ^ uint64(m.Units)) * odd
	}
	if !slices.Equal(l.known[hash], moves) {
		l.known[hash] = slices.Clip(slices.Clone(moves))
		l.held += 12 * float64(len(moves))
	}
	return l.known[hash]
}

// parseNumbers appends the list at text[i], if it holds only whole numbers from 0 to the greatest of 32 bits.
func parseNumbers(numbers []int, text []byte, i int) (_ []int, end int, plain bool) {
	if !isAt(text, i, '[') {
		return numbers, i, false
	}
	i = skipSpace(text, i+1)
	if isAt(text, i, ']') {
		return numbers, i + 1, true
	}
	for {
		start, number := i, int64(0)
		for ; i < len(text) && text[i]-'0' <= 9 && number <= math.MaxInt32; i++ {
			number = 10*number + int64(text[i]-'0')
		}
		if i == start || number > math.MaxInt32 || text[start] == '0' && i > start+1 {
			return numbers, i, false
		}
		numbers = append(numbers, int(number))
		i = skipSpace(text, i)
		if isAt(text, i, ']') {
			return numbers, i + 1, true
		}
		if !isAt(text, i, ',') {
			return numbers, i, false
		}
		i = skipSpace(text, i+1)
	}
}

func isAt(text []byte, i int, c byte) bool { return i < len(text) && text[i] == c }

func skipSpace(text []byte, i int) int {
	for i < len(text) && text[i] <= ' ' && isSpace(text[i]) {
		i++
	}
	return i
}

// refill turns the lists of a decoded outline into the file's. An empty one is the next that was left out.
// The decoder has read the others: null, and lists that are not plain.
func refill[A ~[]E, E, B any](decoded []A, leftOut *[]B, unpack func(A) B) []B {
	return convert(decoded, func(list A) B {
		if list == nil || len(list) > 0 || len(*leftOut) == 0 {
			return unpack(list)
		}
		next := (*leftOut)[0]
		*leftOut = (*leftOut)[1:]
		return next
	})
}

// plan makes the plan of a decoded outline.
func (l *lists) plan(f *file) (*Plan, error) {
	same := func(numbers []int) []int { return numbers }
	unpack := func(moves []fileMove) []Move {
		return convert(moves, func(m fileMove) Move { return Move{m[0], m[1], m[2]} })
	}
	f.Paths = refill(f.Paths, &l.paths, same)
	copy(f.Lightpaths, refill(f.Lightpaths, &l.lightpaths, same))
	p := f.plan()
	p.First = refill(f.First, &l.first, unpack)
	p.Second = convert(f.Second, func(row [][]fileMove) [][]Move { return refill(row, &l.second, unpack) })
	f.Clients.addTo(p)
	return p, f.lightUp(p)
}
