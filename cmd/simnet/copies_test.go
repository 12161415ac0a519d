package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"simnet/internal/fixtures/testcases"
)

const (
	ringRun     = "run $RING --method search --years 100"
	ringCompare = "compare $RING --method search --schemes none,dedicated --years 100"
	ringTrade   = "frontier $RING --scheme shared --method search --points 2"
	ringSuggest = "suggest $RING --method search"
	mapDucts    = "ducts $OPERATOR --map $OPERATOR/fibre-map.kml"
)

// outputCalls has calls for each flag that names an output. The flag and its value come last.
var outputCalls = []string{
	"analyze $ROOT/testdata/plans/figure5.json --output out",
	"analyze $ROOT/testdata/plans/figure5.json --plot out.svg",
	"analyze $OPERATOR --as-built --save-plan out.json",
	"audit $OPERATOR --as-built --output out",
	"audit $OPERATOR --as-built --save-plan out.json",
	"check $PLAN --output out",
	"check $OPERATOR --as-built --save-plan out.json",
	ringCompare + " --output out",
	ringCompare + " --html out.html",
	ringCompare + " --svg out",
	"compare $OPERATOR --schemes none,shared --design single --method search --years 100 --geojson out.geojson",
	ringCompare + " --events out.csv",
	mapDucts + " --output out",
	mapDucts + " --output out.csv",
	mapDucts + " --output out.toml",
	mapDucts + " --geojson out.geojson",
	"export $RING --output out.mps",
	"failure-model --output out.toml",
	"fit $ROOT/testdata/cases/small-a --events $ROOT/testdata/logs/small-a-tickets.csv --period 3y --output out.toml",
	ringTrade + " --output out",
	ringTrade + " --plot out.svg",
	ringTrade + " --save-plans out",
	"generate --seed 7 --force --output out",
	"impact $OPERATOR --as-built Leeds-York --for 1h --output out",
	"impact $OPERATOR --as-built Leeds-York --for 1h --save-plan out.json",
	"init $OPERATOR --as-built --output out.toml",
	"info $OPERATOR --output out",
	"info $OPERATOR --geojson out.geojson",
	"plan $RING --method search --output out.json",
	"plan $OPERATOR --as-built --geojson out.geojson",
	"routes $PLAN --output out.csv",
	"routes $PLAN --output out.xlsx",
	"routes $OPERATOR --as-built --save-plan out.json",
	ringRun + " --output out",
	ringRun + " --html out.html",
	ringRun + " --svg out",
	ringRun + " --save-plan out.json",
	ringRun + " --events out.csv",
	"run $OPERATOR --as-built --years 100 --geojson out.geojson",
	"study $ROOT/cmd/simnet/testdata/one-case.toml --output out",
	ringSuggest + " --output out",
	ringSuggest + " --save-plans out",
	"trace $ROOT/testdata/plans/figure5.json cut A-F --output out",
	"trace $OPERATOR --as-built cut Leeds-York --save-plan out.json",
}

// inputFlags name files that are only read, under every command or under one.
var inputFlags = []string{
	"--demands", "--services", "--clients", "--map", "--hazards", "--modes", "--failure-model", "--project",
	"fit --events", "trace --events", "impact --windows", "suggest --candidates",
}

func flagOf(call string) string {
	words := strings.Fields(call)
	return words[0] + " " + words[len(words)-2]
}

func TestEveryFileFlagIsAnInputOrHasAnOutputCall(t *testing.T) {
	var visit func(cmd *cobra.Command)
	visit = func(cmd *cobra.Command) {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			value, _ := pflag.UnquoteUsage(flag)
			name := cmd.Name() + " --" + flag.Name
			isPath := slices.Contains([]string{"file", "folder", "path", "string", "stringArray"}, value)
			isInput := slices.Contains(inputFlags, name) || slices.Contains(inputFlags, "--"+flag.Name)
			hasCall := slices.ContainsFunc(outputCalls, func(call string) bool { return flagOf(call) == name })
			if isInit(cmd) && flag.Name != "output" {
				return // it only keeps the name
			}
			// A project tells paths, and those that are written, by their help.
			if isPath && (!isPathFlag(flag) || isOutputFlag(flag) == isInput) {
				t.Errorf("%s: call its value a `file` or a `folder`, and start the help of an output with write", name)
			}
			if isPath && !isInput && !hasCall && flag.Annotations[withheldKey] == nil {
				t.Errorf("%s takes a %s; add it to outputCalls or to inputFlags", name, value)
			}
		})
		for _, child := range cmd.Commands() {
			visit(child)
		}
	}
	visit(new(app).rootCommand())
}

func TestNoOutputDestroysAnEdit(t *testing.T) {
	for _, call := range outputCalls {
		t.Run(flagOf(call), func(t *testing.T) {
			t.Parallel()
			folder, cache := t.TempDir(), t.TempDir()
			callIn(t, folder, cache, call)
			messages := callIn(t, folder, cache, call)
			edited := filesIn(t, folder)
			for name := range edited {
				if strings.HasSuffix(name, ".bak") || strings.Contains(messages, "kept the old") {
					t.Fatalf("simnet's own output was copied: %s\n%s", name, messages)
				}
				edited[name] += " \n" // which leaves a study's JSON readable
				if err := os.WriteFile(filepath.Join(folder, name), []byte(edited[name]), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			messages = callIn(t, folder, cache, call)
			after, replaced := filesIn(t, folder), 0
			for name, content := range edited {
				if after[name] == content {
					continue
				}
				replaced++
				if after[name+".1.bak"] != content || !strings.Contains(messages, " as "+name+".1.bak") {
					t.Errorf("the edited %s is lost, or its copy is not named in %q", name, messages)
				}
			}
			if replaced == 0 {
				t.Error("the call replaced no file")
			}
		})
	}
}

// callIn runs the program as a process of its own, and returns its standard error.
func callIn(t *testing.T, folder, cache, call string) string {
	t.Helper()
	root := testcases.Root()
	places := strings.NewReplacer("$ROOT", root, "$RING", root+"/testdata/cases/ring-4",
		"$OPERATOR", root+"/testdata/operator", "$PLAN", root+"/testdata/plans/v1-dedicated.json")
	args := strings.Fields(call)
	for i := range args {
		args[i] = places.Replace(args[i])
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "simnet", args...)
	cmd.Dir, cmd.Stderr = folder, &stderr
	cmd.Env = append(os.Environ(), cacheVariable+"="+cache)
	if err := cmd.Run(); err != nil {
		t.Fatalf("simnet %s: %v\n%s", call, err, &stderr)
	}
	return stderr.String()
}

func filesIn(t *testing.T, folder string) map[string]string {
	t.Helper()
	files, tree := map[string]string{}, os.DirFS(folder)
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(tree, name)
		files[filepath.FromSlash(name)] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}
