package main

import (
	"github.com/spf13/cobra"

	"simnet/network"
	"simnet/network/netfile"
)

// networkFlags say how to read a network, and supply what its file leaves open.
type networkFlags struct {
	example string
	options netfile.Options
}

func (f *networkFlags) add(cmd *cobra.Command) {
	addChoice(cmd, &f.example, "example", "built-in network to use when no file is given", "europe", "paper")
	flags := cmd.Flags()
	flags.StringVar(&f.options.Demands, "demands", "", "read the traffic from this `file`")
	flags.Float64Var(&f.options.Unit, "unit", 1, "`traffic` that one channel carries; units are rounded up")
	flags.IntVar(&f.options.Wavelengths, "wavelengths", 0, "`channels` on each fibre (default: the file's, else no limit)")
}

// names lists the flags that add adds.
func (f *networkFlags) names() []string { return []string{"example", "demands", "unit", "wavelengths"} }

// loadNetwork reads a network that is fit to plan. No path means the example, and "-" standard input.
func (a *app) loadNetwork(_ *cobra.Command, f *networkFlags, path string) (*network.Network, error) {
	if path == "" {
		n, err := netfile.Example(f.example)
		if err != nil {
			return nil, err
		}
		for e := range n.Links {
			n.Links[e].Capacity = f.options.Wavelengths
		}
		return n, nil
	}
	n, warnings, err := netfile.Read(path, f.options)
	for _, warning := range warnings {
		a.warn(warning)
	}
	return n, err
}
