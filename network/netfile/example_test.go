package netfile_test

import (
	"fmt"
	"log"
	"strings"

	"simnet/network/netfile"
)

// Load a table of links, with 250 Gb/s between every two cities on channels of 100.
func ExampleRead() {
	const links = `from,to,km
Lyon,Paris,470
Paris,Lille,230
Lille,Lyon,690
`
	n, warnings, err := netfile.Read("-", netfile.Options{Stdin: strings.NewReader(links), UniformDemand: 250, Unit: 100})
	if err != nil {
		log.Fatal(err)
	}
	for _, warning := range warnings {
		log.Print(warning)
	}
	fmt.Printf("%d nodes, %d links, %d demands, %d units\n", len(n.Nodes), len(n.Links), len(n.Demands), n.Units())
	// Output: 3 nodes, 3 links, 3 demands, 9 units
}
