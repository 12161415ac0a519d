// Package textfile turns a file's bytes into text, however an editor or a spreadsheet saved it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"simnet/internal/file/gzipfile"
	"simnet/internal/text/lazyregexp"
)

// ErrBinary is returned for bytes that are not text in any encoding.
var ErrBinary = errors.New("it is not text")

// An EncodingError says that a line is in a code page that cannot be told from its bytes.
type EncodingError struct{ Line int }

func (e EncodingError) Error() string { return fmt.Sprintf("line %d is not UTF-8", e.Line) }

// A Text is a decoded file, with "\n" for every line end.
type Text struct {
	Body string
	// GuessedLine is the first line that was taken for Windows-1252 without proof, or 0.
	GuessedLine int
}

var (
	xmlDeclaration = lazyregexp.New(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)
	lineEnds       = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	aliases        = map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5"}
)

// Lookup finds an encoding by a name such as "windows-1250", "cp1251" or "shift_jis".
func Lookup(name string) (encoding.Encoding, error) {
	if alias, ok := aliases[strings.ToLower(name)]; ok {
		name = alias
	}
	found, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("%q is not a known encoding; "+
			"use one such as windows-1250, windows-1251, shift_jis or gbk", name)
	}
	return found, nil
}

// Decode reads UTF-8 and UTF-16, and otherwise the named code page or the one that an XML
// declaration gives. With neither, scattered accents are taken for Windows-1252.
func Decode(data []byte, codePage string) (Text, error) {
	var text Text
	if gzipfile.Starts(data) {
		return text, fmt.Errorf("%w, but compressed; unpack it with gunzip", ErrBinary)
	}
	chosen, err := choose(data, codePage)
	if err == nil && chosen != nil {
		data, err = chosen.NewDecoder().Bytes(data)
	}
	if err != nil {
		return text, err
	}
	if head := data[:min(len(data), 1024)]; bytes.Count(head, []byte{0}) > 1+len(head)/16 {
		return text, ErrBinary
	}
	text.Body = lineEnds.Replace(strings.TrimLeft(string(data), "\ufeff"))
	if !utf8.ValidString(text.Body) {
		if text, err = fromWestern(text.Body); err != nil {
			return text, err
		}
	}
	text.Body = unfence(strings.TrimRight(text.Body, "\x1a\x00"))
	return text, nil
}

// choose returns nil for UTF-8, and where nothing says what the bytes are.
func choose(data []byte, codePage string) (encoding.Encoding, error) {
	// Without a mark, UTF-16 shows in the zero half of each of the first letters.
	zeroAt := func(i int) bool { return len(data) >= 4 && data[i] == 0 && data[i+2] == 0 && data[1-i] != 0 }
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), zeroAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), zeroAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	case utf8.Valid(data):
		return nil, nil
	case codePage != "":
		return Lookup(codePage)
	}
	match := xmlDeclaration.FindSubmatch(data)
	if match != nil && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return Lookup(string(match[1]))
	}
	return nil, nil
}

// fromWestern decodes each byte that is not UTF-8 as Windows-1252. Whole words of such bytes, or
// ones that no Western text holds, mean another script.
func fromWestern(body string) (Text, error) {
	const longestAccentRun = 3
	var out strings.Builder
	line, first, run := 1, 0, 0
	for i, r := range body {
		run++
		if r < utf8.RuneSelf {
			run = 0
		}
		if r == '\n' {
			line++
		}
		if r == utf8.RuneError && !strings.HasPrefix(body[i:], "\ufffd") {
			r = charmap.Windows1252.DecodeByte(body[i])
			if run > longestAccentRun || r == utf8.RuneError || r == 'ƒ' {
				return Text{}, EncodingError{line}
			}
			if first == 0 {
				first = line
			}
		}
		out.WriteRune(r)
	}
	return Text{out.String(), first}, nil
}

// unfence drops the Markdown fence around pasted text, keeping line numbers.
func unfence(body string) string {
	trimmed := strings.TrimRight(body, " \n")
	start := strings.IndexByte(trimmed, '\n')
	if start < 0 || !strings.HasPrefix(trimmed, "```") || !strings.HasSuffix(trimmed, "\n```") {
		return body
	}
	return trimmed[start : len(trimmed)-len("```")]
}
