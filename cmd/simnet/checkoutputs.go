package main

import (
	"os"
	"path/filepath"
	"slices"

	"simnet/internal/atomicfile"
)

// checkOutputs fails before the work if a file could not be written, or is read or written twice.
func checkOutputs(inputs []string, outputs ...string) error {
	for i, output := range outputs {
		info, err := os.Stat(output)
		if output == "" || err == nil && !info.Mode().IsRegular() {
			continue
		}
		for _, other := range slices.Concat(inputs, outputs[:i]) {
			otherInfo, _ := os.Stat(other)
			if filepath.Clean(other) == filepath.Clean(output) || os.SameFile(info, otherInfo) {
				return usagef("writing %s would overwrite another file of this call; choose another name", output)
			}
		}
	}
	return probe(outputs...)
}

// probe fails before the work if one of the files could not be written after it.
func probe(paths ...string) error {
	for _, path := range paths {
		if path == "" {
			continue
		}
		if err := atomicfile.Probe(path); err != nil {
			return err
		}
	}
	return nil
}
