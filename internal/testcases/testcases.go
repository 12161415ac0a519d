// Package testcases finds the files that tests and benchmarks read.
package testcases

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Root returns the checkout's top folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// PublicDir returns the folder of public network files, which their licences keep out of the
// project: SIMNET_DATA, or shared/data beside the checkout.
func PublicDir() string {
	if dir := os.Getenv("SIMNET_DATA"); dir != "" {
		return dir
	}
	return filepath.Join(Root(), "..", "shared", "data")
}

// Public returns the path of a file in PublicDir, or skips the test if it is absent.
func Public(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(PublicDir(), name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("%s is absent; set SIMNET_DATA to the folder of public networks", path)
	}
	return path
}
