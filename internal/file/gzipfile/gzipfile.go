// Package gzipfile is the home of the rule for compressed files: one is written where its name ends in .gz,
// and known by its content when it is read.
package gzipfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
)

// Extension ends the name of a compressed file.
const Extension = ".gz"

const (
	magic = "\x1f\x8b"
	// level packs a large plan within 3% of the size that gzip gives, and seven times as fast. Lower ones gain little.
	level = 5
)

// The errors of a damaged archive.
var (
	ErrCutShort = errors.New("the compressed file ends too early, as if a copy was cut short")
	ErrCorrupt  = errors.New("the compressed file is corrupt")
)

// Named reports whether a name asks for compression.
func Named(path string) bool { return strings.EqualFold(filepath.Ext(filepath.Clean(path)), Extension) }

// PlainName returns the name that a file has once it is unpacked.
func PlainName(path string) string {
	if !Named(path) {
		return path
	}
	return strings.TrimSuffix(path, filepath.Ext(path))
}

// Starts reports whether a file that begins with head is compressed.
func Starts(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Write compresses what fill writes. The archive holds no name or date, so one content gives the same bytes.
func Write(w io.Writer, fill func(io.Writer) error) error {
	archive, err := gzip.NewWriterLevel(w, level)
	if err != nil {
		return err
	}
	if err := fill(archive); err != nil {
		return err
	}
	return archive.Close()
}

// Open returns the content of a file, and whether it is being unpacked.
func Open(r io.Reader) (content io.Reader, compressed bool) {
	source := bufio.NewReaderSize(r, 1<<16)
	head, err := source.Peek(len(magic))
	if err != nil {
		return io.MultiReader(bytes.NewReader(head), &unpacker{err: err}), false
	}
	if !Starts(head) {
		return source, false
	}
	archive, err := gzip.NewReader(source)
	return &unpacker{archive, explain(err)}, true
}

// An unpacker reads an archive up to its first error, which it then repeats.
type unpacker struct {
	archive *gzip.Reader
	err     error
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.err != nil {
		return 0, u.err
	}
	n, err := u.archive.Read(p)
	u.err = explain(err)
	return n, u.err
}

func explain(err error) error {
	_, ofDisk := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil, errors.Is(err, io.EOF), ofDisk:
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return ErrCutShort
	}
	return ErrCorrupt
}
