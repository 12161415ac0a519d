package netfile

import (
	"slices"
	"strconv"

	"simnet/internal/file/table"
	"simnet/internal/text/names"
	"simnet/network"
	"simnet/network/netfile/internal/route"
)

// ServiceRows returns the table of the network's services that [Options.Services] reads back: a
// header, and a row for each service. No cell would be a formula to a spreadsheet that opens it as CSV.
func ServiceRows(n *network.Network) [][]string {
	rows := [][]string{{
		"id", "from", "to", "units", "protection", "route", "backup", "diverse_from",
		"priority", "sla", "customer", "weight",
	}}
	writeRoute, ids := route.NewReader(n, nil).Write, map[string]bool{}
	for _, service := range n.Services {
		ids[names.Fold(service.ID)] = true
	}
	for d, service := range n.Services {
		demand := n.Demands[d]
		var others []string
		for _, other := range service.DiverseFrom {
			others = append(others, n.Services[other].ID)
		}
		row := []string{
			service.ID, n.Nodes[demand.From].Name, n.Nodes[demand.To].Name,
			strconv.Itoa(demand.Units), string(service.Protection),
			writeRoute(demand.From, service.Route), writeRoute(demand.From, service.Backup),
			route.JoinList(others, func(id string) bool { return ids[names.Fold(id)] }),
			optionalNumber(float64(service.Priority)), optionalNumber(service.SLA),
			service.Customer, optionalNumber(demand.Weight),
		}
		for i, cell := range row {
			row[i] = table.NameCell(cell)
		}
		rows = append(rows, row)
	}
	return withSignals(n, rows)
}

// ClientRows is [ServiceRows] for the network's clients.
func ClientRows(n *network.Network) [][]string {
	rows := ServiceRows(n.ClientLayer())
	rate, weight := slices.Index(rows[0], "units"), slices.Index(rows[0], "weight")
	for i := range rows {
		rows[i] = rows[i][:weight]
		rows[i][rate] = "rate"
		if i > 0 {
			rows[i][rate] = numberCell(n.Clients.List[i-1].Gbps) + "G"
		}
	}
	return rows
}
