package netfile

import (
	"errors"

	"simnet/network"
	"simnet/network/netfile/internal/draft"
	"simnet/network/netfile/internal/format/tables"
)

// openClients comes before the network is read, since an upper layer needs the routes of the lower one.
func (r *reader) openClients() (err error) {
	if r.opt.Clients == "" {
		return nil
	}
	if r.opt.Clients == "-" && (r.opt.Services == "-" || r.opt.Modes == "-") {
		return errors.New("standard input can hold only one table; put the clients in a file")
	}
	r.OfClients = true
	r.clients, err = r.open(r.opt.Clients)
	r.OfClients = false
	if err != nil || r.clients.draft == nil {
		return err
	}
	if !r.clients.draft.IsUpperLayer {
		return r.clients.at.Errorf("it lists no clients; give Options.Clients a table with the columns " +
			"id, from, to and rate, or a Net2Plan file of two layers")
	}
	r.WantServices, r.WantLightpaths = !r.TrafficReplaced, true
	return nil
}

// clientRows returns the table of a network's clients. Packed ones have no route, and so are packed again.
func clientRows(n *network.Network) [][]string {
	const rate, route = 3, 5
	rows := ServiceRows(n.ClientLayer())
	rows[0][rate] = "rate"
	for c, client := range n.Clients.List {
		rows[c+1][rate] = numberCell(client.Gbps) + "G"
		if n.Clients.Packed {
			rows[c+1][route] = ""
		}
	}
	return withoutEmptyColumns(rows, rate+1)
}

func (r *reader) draftClients(c *draft.Context) (*draft.Draft, error) {
	if r.clients.draft != nil {
		return r.clients.draft, nil
	}
	return tables.Clients(c, r.clients.at, r.clients.tables)
}
