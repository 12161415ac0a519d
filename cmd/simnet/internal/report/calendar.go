package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"simnet/internal/text/plural"
	"simnet/internal/text/safetext"
	"simnet/reliability/impact"
)

// A Calendar is the result of 'simnet impact' for a table of windows.
type Calendar struct {
	*impact.Calendar
	// Top is how many services the text names for each window or conflict.
	Top int `json:"-"`
}

// WriteText writes the conflicts, and then the windows that do harm on their own.
func (c Calendar) WriteText(w io.Writer) error {
	var p page
	harmless := func(window impact.Window) bool { return len(window.Down)+len(window.ClientsDown) == 0 }
	harmful := slices.DeleteFunc(slices.Clone(c.Windows), harmless)
	who, most := "a service", max(c.Top, 1)
	if c.HasClients {
		who = "a service or a client"
	}
	p.linef("Windows    %s, of which %s %s %s down alone",
		Count(len(c.Windows)), Count(len(harmful)), plural.Pick(len(harmful), "takes", "take"), who)
	if len(c.Conflicts) == 0 {
		p.linef("Conflicts  none: no overlap takes down %s that is safe in each window alone", who)
	} else {
		p.linef("Conflicts  %s", Count(len(c.Conflicts)))
	}
	for _, conflict := range c.Conflicts {
		p.blank()
		windows := strings.Join(conflict.Windows, " and ")
		p.linef("%s overlap from %s to %s (%s).", windows, conflict.Start, conflict.End, Duration(conflict.Hours))
		if len(conflict.Services) > 0 {
			p.linef("  Safe in each alone, but down then: %s", plural.Some(conflict.Services, most))
		}
		if len(conflict.Clients) > 0 {
			p.linef("  Clients that are safe in each alone, but down then: %s", plural.Some(conflict.Clients, most))
		}
	}
	if len(harmful) > 0 {
		rows := [][]string{{"Window", "Work", "Down even alone"}}
		for _, window := range harmful {
			if len(window.Down) > 0 {
				rows = append(rows, []string{window.Name, workText(window.Work), plural.Some(window.Down, most)})
			}
			if count := len(window.ClientsDown); count > 0 {
				clients := plural.Count(count, "client") + ": " + plural.Some(window.ClientsDown, most)
				rows = append(rows, []string{window.Name, workText(window.Work), clients})
			}
		}
		p.blank()
		p.table(rows, 0, 1, 2)
	}
	return p.writeTo(w)
}

// WriteCSV writes a row for each service or client that a conflict, or a window alone, takes down.
func (c Calendar) WriteCSV(w io.Writer) error {
	rows := [][]string{{"cause", "windows", "start", "end", "service"}}
	if c.HasClients {
		rows[0] = append(rows[0], "layer")
	}
	add := func(cause string, windows []string, start, end string, services, clients []string) {
		for i, name := range slices.Concat(services, clients) {
			row := []string{
				cause, listCell(windows), safetext.Cell(start), safetext.Cell(end), safetext.Cell(name), "service",
			}
			if i >= len(services) {
				row[len(row)-1] = "client"
			}
			rows = append(rows, row[:len(rows[0])])
		}
	}
	for _, conflict := range c.Conflicts {
		add("together", conflict.Windows, conflict.Start, conflict.End, conflict.Services, conflict.Clients)
	}
	for _, window := range c.Windows {
		add("alone", []string{window.Name}, window.Start, window.End, window.Down, window.ClientsDown)
	}
	return csv.NewWriter(w).WriteAll(rows)
}
