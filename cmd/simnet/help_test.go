package main

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/pflag"
)

// simnet runs the program in this process, and returns its standard output.
func simnet(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if status := (&app{args: args, stdin: strings.NewReader(""), stdout: &stdout, stderr: &stderr}).run(t.Context()); status != 0 {
		t.Fatalf("simnet %q: exit status %d: %s", args, status, &stderr)
	}
	return stdout.String()
}

func TestHelpFitsAndIsComplete(t *testing.T) {
	root := new(app).rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		help := simnet(t, append(strings.Fields(cmd.CommandPath())[1:], "--help")...)
		if !strings.Contains(help, "Examples:") {
			t.Errorf("%s has no examples", cmd.CommandPath())
		}
		for line := range strings.SplitSeq(help, "\n") {
			if utf8.RuneCountInString(line) > helpWidth {
				t.Errorf("%s: too wide: %s", cmd.CommandPath(), line)
			}
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && !strings.Contains(help, "  --"+flag.Name+" ") && !strings.Contains(help, ", --"+flag.Name+" ") {
				t.Errorf("%s does not list --%s", cmd.CommandPath(), flag.Name)
			}
		})
	}
}
