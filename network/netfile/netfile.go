// Package netfile reads networks from the files that planners already have.
package netfile

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"simnet/network"
)

// Options supply what a file leaves open.
type Options struct {
	Demands     string
	Unit        float64
	Wavelengths int
}

// Read loads the network at path: a file, or a folder that holds links.csv and demands.csv.
func Read(path string, opt Options) (n *network.Network, warnings []string, err error) {
	n = &network.Network{Name: strings.TrimSuffix(filepath.Base(path), ".txt")}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "links.csv")
	}
	if opt.Demands == "" && filepath.Base(path) == "links.csv" {
		opt.Demands = filepath.Join(filepath.Dir(path), "demands.csv")
	}
	if opt.Unit == 0 {
		opt.Unit = 1
	}
	node := func(name string) int {
		if v := slices.IndexFunc(n.Nodes, func(node network.Node) bool { return node.Name == name }); v >= 0 {
			return v
		}
		n.Nodes = append(n.Nodes, network.Node{Name: name})
		return len(n.Nodes) - 1
	}
	for i, file := range []string{path, opt.Demands} {
		if file == "" {
			continue
		}
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, nil, err
		}
		section := []string{"links", "demands"}[i]
		for line := range strings.Lines(string(data)) {
			f := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(", ()\r\n", r) })
			if len(f) == 1 {
				section = f[0]
			}
			if len(f) < 3 || f[0] == "from" || strings.ContainsAny(line[:1], "#?") {
				continue
			}
			number := func(i int) float64 {
				x, parseErr := strconv.ParseFloat(f[i], 64)
				if parseErr != nil {
					err = parseErr
				}
				return x
			}
			switch section {
			case "NODES":
				v := node(f[0])
				n.Nodes[v].Position, n.Geographic = &network.Position{X: number(1), Y: number(2)}, true
			case "LINKS":
				a, b := node(f[1]), node(f[2])
				n.Links = append(n.Links, network.Link{ID: f[1] + "-" + f[2], From: a, To: b, Km: greatCircleKm(*n.Nodes[a].Position, *n.Nodes[b].Position), Capacity: opt.Wavelengths})
			case "links":
				id := f[0] + "-" + f[1]
				if slices.ContainsFunc(n.Links, func(l network.Link) bool { return l.ID == id }) {
					id += ".2"
				}
				n.Links = append(n.Links, network.Link{ID: id, From: node(f[0]), To: node(f[1]), Km: number(2), Capacity: opt.Wavelengths})
			case "DEMANDS":
				n.Demands = append(n.Demands, network.Demand{From: node(f[1]), To: node(f[2]), Units: int(math.Ceil(number(4) / opt.Unit))})
			case "demands":
				n.Demands = append(n.Demands, network.Demand{From: node(f[0]), To: node(f[1]), Units: int(math.Ceil(number(2) / opt.Unit))})
			}
			if err != nil {
				return nil, nil, fmt.Errorf("%s: %w", file, err)
			}
		}
	}
	return n, nil, n.Validate()
}

func greatCircleKm(a, b network.Position) float64 {
	const radians = math.Pi / 180
	lat, lon := math.Sin((b.Y-a.Y)*radians/2), math.Sin((b.X-a.X)*radians/2)
	return 2 * 6371 * math.Asin(math.Sqrt(min(1, lat*lat+math.Cos(a.Y*radians)*math.Cos(b.Y*radians)*lon*lon)))
}
