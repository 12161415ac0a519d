package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"simnet/plan"
)

// loadPlan reads and checks a plan file. The path "-" means standard input.
func (a *app) loadPlan(path string) (*plan.Plan, error) {
	if path == "-" {
		return plan.Read(a.stdin, "standard input")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return plan.Read(file, path)
}

// planName calls a plan after its file.
func planName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return cmp.Or(strings.TrimSuffix(filepath.Base(path), ".json"), path)
}

// sniff reports whether a file is a plan, and the path to read it by. A pipe can be read only
// once, so it takes the place of standard input.
func (a *app) sniff(path string) (isPlan bool, source string, err error) {
	const headBytes = 4096
	r := a.stdin
	if path == "" {
		return false, "", nil
	}
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return false, "", fmt.Errorf("cannot read %s: %w", path, cmp.Or(errors.Unwrap(err), err))
		}
		if info, err := file.Stat(); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
			defer file.Close()
			head, _ := io.ReadAll(io.LimitReader(file, headBytes)) // the reader explains what is wrong
			return plan.IsPlanFile(head), path, nil
		}
		r = file
	}
	head, err := io.ReadAll(io.LimitReader(r, headBytes))
	a.stdin = io.MultiReader(bytes.NewReader(head), r)
	return plan.IsPlanFile(head), "-", err
}
