package netfile

import (
	"errors"
	"slices"

	"simnet/internal/file/table"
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
	if err != nil {
		return err
	}
	if r.clients.draft == nil {
		r.clientTable, err = tables.PickClients(r.Context, r.clients.at, r.clients.tables)
		return err
	}
	if !r.clients.draft.IsUpperLayer {
		return r.clients.at.Errorf("it lists no clients; give Options.Clients a table with the columns " +
			"id, from, to and rate, or a Net2Plan file of two layers")
	}
	r.WantServices, r.WantLightpaths = !r.TrafficReplaced, true
	return nil
}

func (r *reader) holdsClients(path string) bool { return isAmong(path, []string{r.opt.Clients}) }

// hideClients empties the table of clients among several, or they might be taken for the services too.
func (r *reader) hideClients(path string, found []*table.Table) {
	if i := slices.Index(r.clients.tables, r.clientTable); i >= 0 && len(found) > max(i, 1) && r.holdsClients(path) {
		found[i] = &table.Table{At: found[i].At}
	}
}

// clientsToRead returns the table of a network's clients. Packed ones have no route, and so are packed again.
func clientsToRead(n *network.Network) [][]string {
	rows := ClientRows(n)
	if n.Clients.Packed {
		route := slices.Index(rows[0], "route")
		for _, row := range rows[1:] {
			row[route] = ""
		}
	}
	return withoutEmptyColumns(rows, slices.Index(rows[0], "rate")+1)
}

func (r *reader) draftClients(c *draft.Context) (*draft.Draft, error) {
	if r.clients.draft != nil {
		return r.clients.draft, nil
	}
	return tables.Clients(c, r.clientTable)
}
