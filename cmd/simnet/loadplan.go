package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"simnet/internal/file/gzipfile"
	"simnet/internal/file/input"
	"simnet/internal/memlimit"
	"simnet/internal/text/safetext"
	"simnet/plan"
)

// loadPlan reads and checks a plan file. The path "-" means standard input.
func (a *app) loadPlan(ctx context.Context, path string) (*plan.Plan, error) {
	r := &trackedReader{from: a.stdin, name: nameOfInput(path), progress: &a.progress}
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		r.from = file
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			r.size = float64(info.Size())
		}
	}
	defer a.progress.end()
	p, err := untilStopped(ctx, func() (*plan.Plan, error) { return plan.Read(r, r.name) })
	if ctx.Err() != nil {
		return nil, fmt.Errorf("interrupted while reading %s", r.name)
	}
	return p, err
}

func nameOfInput(path string) string {
	if path == "-" {
		return input.Stdin
	}
	return path
}

// A trackedReader shows how much of a plan is read. The check follows once all is.
type trackedReader struct {
	from     io.Reader
	name     string
	progress *progress
	// size is 0 for a pipe.
	read, size float64
}

func (r *trackedReader) Read(p []byte) (int, error) {
	n, err := r.from.Read(p)
	r.read += float64(n)
	switch {
	case err != nil:
		r.progress.begin("checking " + r.name)
	case r.size > 0:
		r.progress.report("reading "+r.name, "", r.read/r.size)
	default:
		r.progress.report("reading "+r.name, memlimit.Size(r.read), 0)
	}
	return n, err
}

// planName calls a plan after its file.
func planName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return cmp.Or(strings.TrimSuffix(gzipfile.PlainName(filepath.Base(path)), ".json"), path)
}

// sniff reports whether a file is a plan, and the path to read it by. A pipe can be read only
// once, so it takes the place of standard input.
func (a *app) sniff(path string) (isPlan bool, source string, err error) {
	r := a.stdin
	if path == "" {
		return false, "", nil
	}
	name := nameOfInput(path)
	a.progress.begin("reading " + name)
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return false, "", fmt.Errorf("cannot read %s: %w", path, cmp.Or(errors.Unwrap(err), err))
		}
		if info, err := file.Stat(); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
			defer file.Close()
			isPlan, err = holdsPlan(file, name)
			return isPlan, path, err
		}
		r = file
	}
	var head bytes.Buffer
	isPlan, err = holdsPlan(io.TeeReader(r, &head), name)
	a.stdin = io.MultiReader(&head, r)
	return isPlan, "-", err
}

// refusePlan explains why a plan's file is no network. The network reader may see only its size or packing.
func (a *app) refusePlan(path string, fromStdin io.Reader) error {
	const refusal = "%s: it is a plan, not a network; 'simnet info %s -o FOLDER' writes out its network"
	if isPlan, _ := holdsPlan(fromStdin, input.Stdin); isPlan {
		return fmt.Errorf(refusal, input.Stdin, "-")
	}
	if !a.isPlanFile(path) {
		return nil
	}
	return fmt.Errorf(refusal, path, safetext.ShellWord(path))
}

// holdsPlan refuses an archive of anything else, which no other reader opens.
func holdsPlan(r io.Reader, name string) (bool, error) {
	content, compressed := gzipfile.Open(r)
	isPlan, err := startsPlan(content)
	switch {
	case isPlan || !compressed:
		return isPlan, nil // the reader explains what is wrong
	case err != nil:
		return false, fmt.Errorf("%s: %w; restore the file, or make it again", name, err)
	}
	return false, fmt.Errorf("%s is compressed, and holds no plan; "+
		"unpack a network first, or make a plan with 'simnet plan NETWORK -o plan.json.gz'", name)
}

// startsPlan reads enough of a file to tell whether it is a plan. That can be as much as a network's file may hold,
// since a tool that sorts keys moves a plan's format away from the top.
func startsPlan(r io.Reader) (bool, error) {
	const headBytes, growth = 4096, 8
	const beforeJSON = " \t\r\n\x00\ufeff\xff\xfe" // white space and byte order marks, in UTF-8 or UTF-16
	var head bytes.Buffer
	for size := headBytes; ; size = min(growth*size, input.MaxBytes+1) {
		head.Grow(size - head.Len() + bytes.MinRead)
		_, err := head.ReadFrom(io.LimitReader(r, int64(size-head.Len())))
		text := bytes.TrimLeft(head.Bytes(), beforeJSON)
		if len(text) > 0 && text[0] != '{' {
			return false, err
		}
		isPlan := plan.IsPlanFile(head.Bytes())
		if isPlan || head.Len() < size || size > input.MaxBytes {
			return isPlan, err
		}
	}
}
