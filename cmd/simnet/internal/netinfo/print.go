package netinfo

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
)

const (
	pageWidth  = 80
	labelWidth = 15
	// The text shows this many bridges and cut sets; JSON has them all.
	shown = 10
)

var sprintf = message.NewPrinter(language.English).Sprintf

// WriteCSV writes a header and one row.
func (i Info) WriteCSV(w io.Writer) error {
	km := ""
	if i.TotalKm != nil {
		km = strconv.FormatFloat(*i.TotalKm, 'f', -1, 64)
	}
	number := strconv.Itoa
	return csv.NewWriter(w).WriteAll([][]string{
		{
			"name", "format", "nodes", "links", "demands", "units", "total_km",
			"risk_groups", "parts", "bridges", "two_link_cuts", "plannable",
		},
		{
			safetext.Cell(i.Name), i.Format, number(i.Nodes), number(i.Links), number(i.Demands), number(i.Units), km,
			number(i.Groups), number(i.Parts), number(len(i.Bridges)),
			number(i.TwoLinkCuts), strconv.FormatBool(i.Plannable),
		},
	})
}

// WriteText writes a labelled line or two for each fact.
func (i Info) WriteText(w io.Writer) error {
	var p page
	p.add("Network", fmt.Sprintf("%s (%s)", i.Name, i.Format))
	p.add("Nodes", i.nodesText())
	p.add("Links", i.linksText())
	p.add("Length", i.lengthLines()...)
	if i.Spectrum == nil {
		p.add("Capacity", i.capacityText())
	} else {
		p.add("Capacity", strings.Replace(i.capacityText(), "channels", "slots", 1))
		p.add("Spectrum", i.spectrumLines()...)
		p.add("Modes", i.modeLines()...)
	}
	switch {
	case i.Services != nil:
		p.add("Services", i.Services.lines(sprintf("%d, with %s in all", i.Demands, count(i.Units, "unit")))...)
	case i.Demands == 0:
		p.add("Demands", "none")
	default:
		p.add("Demands", sprintf("%d, with %s in all", i.Demands, count(i.Units, "unit")))
	}
	if c := i.Clients; c != nil {
		p.add("Clients", c.lines(sprintf("%d, with %.1f Gbit/s in all", c.Count, c.Gbps))...)
	}
	if i.Groups > 0 {
		var names []string
		for _, group := range i.network.Groups {
			names = append(names, group.Name)
		}
		p.add("Risk groups", sprintf("%d: %s", i.Groups, plural.Some(names, shown)))
	}
	if len(i.Bridges) == 0 {
		p.add("Bridges", "none")
	} else {
		p.add("Bridges", sprintf("%d; cutting one splits the network, so no plan protects it:", len(i.Bridges)),
			plural.Some(i.Bridges, shown))
	}
	p.add("Two-link cuts", i.cutLines()...)
	p.add("Columns", i.columnLines()...)
	_, err := io.WriteString(w, p.String())
	return err
}

func (i Info) nodesText() string {
	degrees := make([]int, i.Nodes)
	for _, link := range i.network.Links {
		degrees[link.From]++
		degrees[link.To]++
	}
	text := sprintf("%d, of degree %s (mean %.1f)", i.Nodes, span(degrees), float64(2*i.Links)/float64(i.Nodes))
	if i.Parts > 1 {
		text += sprintf(", in %d disconnected parts", i.Parts)
	}
	return text
}

func (i Info) linksText() string {
	pairs, rated := map[[2]int]bool{}, 0
	for _, link := range i.network.Links {
		pairs[[2]int{min(link.From, link.To), max(link.From, link.To)}] = true
		if link.MTBFHours != 0 || link.MTTRHours != 0 {
			rated++
		}
	}
	text := sprintf("%d", i.Links)
	if len(pairs) < i.Links {
		text += sprintf(", %d of them parallel to another", i.Links-len(pairs))
	}
	if rated > 0 {
		text += sprintf(", %d with their own MTBF or MTTR", rated)
	}
	return text
}

func (i Info) lengthLines() []string {
	switch {
	case i.TotalKm == nil && i.Lengths == "unknown":
		return []string{"unknown"}
	case i.TotalKm == nil:
		return []string{"unknown (" + i.Lengths + ")"}
	}
	shortest, longest := slices.MinFunc(i.network.Links, byKm), slices.MaxFunc(i.network.Links, byKm)
	total := sprintf("%.1f km (%s)", *i.TotalKm, i.Lengths)
	if shortest.Km == longest.Km {
		return []string{total, sprintf("each link %.1f km", longest.Km)}
	}
	return []string{
		total,
		sprintf("shortest %.1f km, %s", shortest.Km, shortest.ID),
		sprintf("longest %.1f km, %s", longest.Km, longest.ID),
	}
}

func (i Info) capacityText() string {
	var limits []int
	for _, link := range i.network.Links {
		if link.Capacity > 0 {
			limits = append(limits, link.Capacity)
		}
	}
	switch len(limits) {
	case 0:
		return "no limit"
	case i.Links:
		return span(limits) + " channels a link"
	}
	return sprintf("%s channels on %s, no limit on the rest", span(limits), count(len(limits), "link"))
}

// columnLines has a line for each table. A column that is not called by its role shows as --column would name it.
func (i Info) columnLines() []string {
	var lines []string
	for k, column := range i.Columns {
		text := column.Role
		if !strings.EqualFold(column.Header, column.Role) {
			text += "=" + column.Header
		}
		if k > 0 && i.Columns[k-1].Table == column.Table {
			lines[len(lines)-1] += ", " + text
		} else {
			lines = append(lines, column.Table+": "+text)
		}
	}
	return lines
}

func (i Info) cutLines() []string {
	if i.TwoLinkCuts == 0 {
		return []string{"none"}
	}
	lines := []string{sprintf("%d; cutting both links splits the network:", i.TwoLinkCuts)}
	for _, set := range i.CutSets[:min(len(i.CutSets), shown)] {
		if len(set) == 2 {
			lines = append(lines, set[0]+" and "+set[1])
		} else {
			lines = append(lines, "any two of "+plural.Some(set, shown))
		}
	}
	if len(i.CutSets) > shown {
		lines = append(lines, sprintf("and %s, which --format json lists", count(len(i.CutSets)-shown, "more set")))
	}
	return lines
}

// count is plural.Count with commas between the thousands.
func count(n int, noun string) string { return sprintf("%d %s", n, plural.Noun(n, noun)) }

func span(values []int) string {
	if low, high := slices.Min(values), slices.Max(values); low != high {
		return sprintf("%d to %d", low, high)
	}
	return sprintf("%d", values[0])
}

// A page holds labels on the left and wrapped lines on the right.
type page struct{ strings.Builder }

func (p *page) add(label string, lines ...string) {
	for _, line := range lines {
		for i, part := range wrap(safetext.Line(line), pageWidth-labelWidth-2) {
			if i > 0 {
				part = "  " + part
			}
			fmt.Fprintf(p, "%-*s%s\n", labelWidth, label, part)
			label = ""
		}
	}
}

// wrap breaks text after a comma if it can, since names may hold blanks, and else at a blank.
func wrap(text string, width int) []string {
	var lines []string
	for utf8.RuneCountInString(text) > width {
		head := string([]rune(text)[:width+1])
		cut := strings.LastIndex(head, ", ") + 1
		if cut == 0 {
			cut = strings.LastIndex(head, " ")
		}
		if cut <= 0 {
			cut = len(string([]rune(head)[:width]))
		}
		lines, text = append(lines, text[:cut]), strings.TrimLeft(text[cut:], " ")
	}
	return append(lines, text)
}
