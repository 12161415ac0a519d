package testcases

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Property is [rapid.Check] on the same cases in every run. -rapid.seed chooses others.
func Property(t *testing.T, holds func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, holds)
}
