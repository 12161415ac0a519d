package main

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"simnet/internal/file/atomicfile"
	"simnet/internal/text/safetext"
	"simnet/network/netfile"
)

type format string

const (
	formatText format = "text"
	formatJSON format = "json"
	formatCSV  format = "csv"
)

// A printable result is its own JSON form, and knows the other two.
type printable interface {
	WriteText(w io.Writer) error
	WriteCSV(w io.Writer) error
}

// outputFlags say how and where a command's result goes.
type outputFlags struct {
	format format
	path   string
}

func (o *outputFlags) add(cmd *cobra.Command) {
	flags := newFlagSet()
	o.addFormat(cmd)
	flags.StringVarP(&o.path, "output", "o", "", "write the result to this `file` instead of standard output")
	outputGroup.add(cmd, flags)
}

// addFormat is add for a command whose -o takes something other than its printed result.
func (o *outputFlags) addFormat(cmd *cobra.Command) {
	flags := newFlagSet()
	addChoice(flags, &o.format, "format", "form of the result", formatText, formatJSON, formatCSV)
	outputGroup.add(cmd, flags)
}

func (a *app) print(o outputFlags, result printable) error {
	a.progress.begin("writing the result")
	switch o.format {
	case formatJSON:
		return a.writeJSON(o.path, result)
	case formatCSV:
		return a.write(o.path, result.WriteCSV)
	default:
		return a.write(o.path, result.WriteText)
	}
}

func (a *app) writeJSON(path string, value any) error {
	return a.write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

// write fills the file at path, or standard output if there is none.
func (a *app) write(path string, fill func(io.Writer) error) error {
	if path == "" {
		return fill(a.results())
	}
	return atomicfile.Write(path, fill)
}

// writeTables writes a network into a folder as CSV files, and names them.
func (a *app) writeTables(folder string, reading *netfile.Reading) error {
	a.progress.begin("writing " + folder)
	written, err := reading.WriteTables(folder)
	if err != nil {
		return err
	}
	a.notef("wrote %s", strings.Join(written, ", "))
	if reading.Network.Clients != nil {
		a.warn("the folder's clients.csv is not read unasked; give it with --clients, and the rate of a unit again")
	}
	if s := reading.Network.Spectrum; s != nil {
		flags := fmt.Sprintf("--transparent --grid %gGHz", s.GridGHz)
		if s.Modes != nil {
			flags += " --modes " + safetext.ShellWord(filepath.Join(folder, "modes.csv"))
		}
		a.notef("read the folder with %s", flags)
	}
	return nil
}
