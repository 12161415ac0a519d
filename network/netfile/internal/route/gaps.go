package route

import (
	"math"
	"slices"

	"simnet/internal/graph/routing"
	"simnet/network"
	"simnet/network/netfile/internal/draft"
)

// A kind says how readily a route leaves a node out. A way of one kind passes nodes of that kind or a lower one.
type kind int

const (
	junction kind = iota // its name or its type says that it is a junction, a manhole or an amplifier
	hut                  // it has two links, and may be one of those
	anySite
)

// mostWays bounds the ways that are tried at first across one gap.
const mostWays = 8

type gap struct {
	from, to int
	kind     kind
}

// gapFinder holds what is needed to find the ways between two sites that a route names in a row.
type gapFinder struct {
	kinds   []kind
	graph   *routing.Graph
	metrics [anySite + 1]routing.Metric
	known   map[gap][]network.Path
	// rivals is the kind of way that a link between two sites may be mistaken for.
	rivals kind
}

func newGapFinder(n *network.Network) gapFinder {
	f := gapFinder{kinds: make([]kind, len(n.Nodes)), graph: routing.NewGraph(n), known: map[gap][]network.Path{}}
	for v, node := range n.Nodes {
		switch {
		case draft.IsPassive(node.Name):
			f.kinds[v] = junction
		case len(f.graph.LinksAt(v)) == 2:
			f.kinds[v] = hut
		default:
			f.kinds[v] = anySite
		}
	}
	return f
}

// MarkJunction lets routes leave a node out. Like MarkEnd, it comes before any route is read.
func (r *Reader) MarkJunction(v int) { r.kinds[v] = junction }

// MarkEnd says that a service ends at a node, which so is a site that routes must name.
func (r *Reader) MarkEnd(v int) { r.kinds[v] = anySite }

// MarkEndsOf is MarkEnd for the first and the last site of a route.
func (r *Reader) MarkEndsOf(text string) {
	steps, _ := r.split(text)
	for i, s := range steps {
		if s.site != none && (i == 0 || i == len(steps)-1) {
			r.MarkEnd(s.site)
		}
	}
}

// ways returns the shortest few ways of a kind between two nodes. Only those of anySite include a direct link.
func (r *Reader) ways(from, to int, k kind) []network.Path {
	g := gap{from, to, k}
	ways, known := r.known[g]
	if !known {
		ways = r.shortestWays(g, mostWays, nil)
		r.known[g] = ways
	}
	return ways
}

// shortestWays returns up to count ways across a gap that pass none of the barred nodes.
func (r *Reader) shortestWays(g gap, count int, barred []int) []network.Path {
	metric := r.metric(g.kind)
	before := map[int]float64{}
	set := func(e int, length float64) {
		if _, saved := before[e]; !saved {
			before[e] = metric[e]
		}
		metric[e] = length
	}
	defer func() {
		for e, length := range before {
			metric[e] = length
		}
	}()
	for _, v := range []int{g.from, g.to} {
		leads := false
		for _, e := range r.graph.LinksAt(v) {
			beyond := r.endOf(v, network.Path{e})
			if g.kind == anySite || r.kinds[beyond] <= g.kind && beyond != g.from && beyond != g.to {
				set(e, r.length(e))
				leads = true
			}
		}
		if !leads {
			return nil
		}
	}
	for _, v := range barred {
		for _, e := range r.graph.LinksAt(v) {
			set(e, math.Inf(1))
		}
	}
	return r.graph.KShortest(g.from, g.to, count, metric)
}

// metric bars the links at each node that a way of the kind may not pass.
func (r *Reader) metric(k kind) routing.Metric {
	if r.metrics[k] == nil {
		r.metrics[k] = make(routing.Metric, len(r.n.Links))
		for e, link := range r.n.Links {
			r.metrics[k][e] = r.length(e)
			if max(r.kinds[link.From], r.kinds[link.To]) > k {
				r.metrics[k][e] = math.Inf(1)
			}
		}
	}
	return r.metrics[k]
}

// length is positive even for a link whose length is not known.
func (r *Reader) length(e int) float64 { return max(r.n.Links[e].Km, 1e-6) }

// hasRival reports whether a route that names just a link's two ends may mean a way past junctions instead.
func (r *Reader) hasRival(e int) bool {
	link := r.n.Links[e]
	return min(r.kinds[link.From], r.kinds[link.To]) > r.rivals && len(r.ways(link.From, link.To, r.rivals)) > 0
}

// NamesEveryJunction reports whether the routes so far name junctions, and leave none out.
func (r *Reader) NamesEveryJunction() bool { return r.namedJunction && !r.skippedJunction }

// Rival returns, for a route that has been read, another way between two sites that it may have meant, or "".
// Call it once all routes are read, as they show which nodes their writer leaves out.
func (r *Reader) Rival(listed draft.Route, path network.Path) string {
	for _, e := range path {
		if !r.hasRival(e) {
			continue
		}
		written, _ := r.parseAny(listed.Text) // it has been read
		if !slices.ContainsFunc(written.steps, func(s step) bool { return s.link == e }) {
			link := r.n.Links[e]
			return r.Write(link.From, r.ways(link.From, link.To, r.rivals)[0])
		}
	}
	return ""
}
