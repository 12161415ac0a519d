// Package testcases finds the files that tests and benchmarks read.
package testcases

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"simnet/network"
	"simnet/network/netfile"
)

// A test binary does not lie beside the checkout's HiGHS, as bin/simnet does, so it is told.
func init() {
	folder := filepath.Join(Root(), "lib", "simnet")
	if _, err := os.Stat(folder); err == nil && os.Getenv("SIMNET_HIGHS") == "" {
		_ = os.Setenv("SIMNET_HIGHS", folder)
	}
}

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

// Case loads testdata/cases/NAME, with no limit on capacity.
func Case(t testing.TB, name string) *network.Network {
	t.Helper()
	n, _, err := netfile.Read(filepath.Join(Root(), "testdata", "cases", name), netfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return n
}
