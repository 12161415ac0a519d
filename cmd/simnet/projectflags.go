package main

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"simnet/cmd/simnet/internal/project"
	"simnet/internal/text/lazyregexp"
)

// What a project's keys are is read from the flags and their help, so that no list of them is kept.

// takesNetwork reports whether a command takes a project too.
func takesNetwork(cmd *cobra.Command) bool { return len(networkFlagNames(cmd)) > 0 }

// isPathFlag reports whether the help calls a flag's value a file or a folder.
func isPathFlag(flag *pflag.Flag) bool {
	value, _ := pflag.UnquoteUsage(flag)
	return slices.Contains([]string{"file", "folder", "path"}, value)
}

var writingVerb = lazyregexp.New(`^(also )?(write|keep|draw|save)\b`)

func isOutputFlag(flag *pflag.Flag) bool {
	return isPathFlag(flag) && writingVerb.MatchString(flag.Usage)
}

func isListFlag(flag *pflag.Flag) bool {
	_, ok := flag.Value.(pflag.SliceValue)
	return ok
}

func isWithheld(flag *pflag.Flag) bool { return flag.Annotations[withheldKey] != nil }

// keyFlags lists, for each key, the flags of that name that commands have. A file that one command
// reads is an input, so the flags that would write it are left out.
func keyFlags(commands []*cobra.Command) (names []string, flags map[string][]*pflag.Flag) {
	flags = map[string][]*pflag.Flag{}
	for _, cmd := range commands {
		if !takesNetwork(cmd) || isInit(cmd) {
			continue
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if isWithheld(flag) || slices.Contains([]string{"help", "help-all", "project"}, flag.Name) {
				return
			}
			if flags[flag.Name] == nil {
				names = append(names, flag.Name)
			}
			flags[flag.Name] = append(flags[flag.Name], flag)
		})
	}
	for name, same := range flags {
		if readers := slices.DeleteFunc(slices.Clone(same), isOutputFlag); len(readers) > 0 {
			flags[name] = readers
		}
	}
	return names, flags
}

// projectFlags describes the keys that a project may have. It tries values on the flags of the
// commands that are not running.
func projectFlags(running *cobra.Command) project.Flags {
	_, byName := keyFlags(running.Root().Commands())
	flags := project.Flags{project.Network: {Path: true}}
	for name, same := range byName {
		first := same[0]
		_, listed, _ := strings.Cut(first.Usage, ": ")
		idle := slices.DeleteFunc(slices.Clone(same), func(f *pflag.Flag) bool {
			return f == running.Flags().Lookup(name)
		})
		flags[name] = project.Flag{
			List: isListFlag(first), Bool: first.Value.Type() == "bool",
			Path: isPathFlag(first), Written: isOutputFlag(first),
			Words: strings.Split(listed, ", "),
			Check: func(value string) (err error) {
				for _, flag := range idle {
					if err = flag.Value.Set(value); err == nil {
						break
					}
				}
				return plainKeyError(err)
			},
		}
	}
	return flags
}

// plainKeyError is plainValueError for the value of a key.
func plainKeyError(err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		err = invalid.Unwrap()
	}
	number, ok := errors.AsType[*strconv.NumError](err)
	switch {
	case !ok:
		return err
	case number.Func == "ParseBool":
		return errors.New("write true or false")
	}
	return errors.New(numberRemedy(number))
}

// fromProjectKey is the annotation of a flag that a key has set.
const fromProjectKey = "from project"

// isTyped reports whether a flag was given on the command line. A project serves many commands, so
// its keys are not refused, or warned of, where they have no effect.
func isTyped(flags *pflag.FlagSet, name string) bool {
	return flags.Changed(name) && flags.Lookup(name).Annotations[fromProjectKey] == nil
}

// rivalFlags give one thing in different ways, so that typing one overrides the keys of the others.
var rivalFlags = [][]string{
	{"services", "demands", "uniform-demand"},
	{"clients", "demands", "uniform-demand"},
	{"as-built", "demands", "uniform-demand"},
	{"as-built", "redesign"},
	{"degrees", "km-per-unit"},
	{"max-capacity", "max-downtime"},
}

// rivalsOf lists the flags that cannot be given with one.
func rivalsOf(flag *pflag.Flag) (rivals []string) {
	groups := slices.Clone(rivalFlags)
	for _, group := range flag.Annotations["cobra_annotation_mutually_exclusive"] {
		groups = append(groups, strings.Fields(group))
	}
	for _, group := range groups {
		if slices.Contains(group, flag.Name) {
			rivals = append(rivals, without(group, flag.Name)...)
		}
	}
	return rivals
}

// refuseRivals is for init, which would else write a project that every command refuses.
func refuseRivals(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(flag *pflag.Flag) {
		for _, rival := range rivalsOf(flag) {
			if isOn(flags, flag.Name) && isOn(flags, rival) {
				err = usagef("--%s cannot be used with --%s; give one", flag.Name, rival)
			}
		}
	})
	return err
}

// isOn reports whether a flag is given, and not as --flag=false.
func isOn(flags *pflag.FlagSet, name string) bool {
	return flags.Changed(name) && flags.Lookup(name).Value.String() != "false"
}
