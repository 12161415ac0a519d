package plan

import "simnet/network"

// fileClients are the clients as a plan file holds them.
type fileClients struct {
	Packed   bool         `json:"packed,omitzero"`
	UnitGbps []float64    `json:"unit_gbps"`
	List     []fileClient `json:"list"`
}

// A fileClient also has the chains that the plan gives the client, so that each takes one line.
type fileClient struct {
	fileService
	From     int     `json:"from"`
	To       int     `json:"to"`
	Gbps     float64 `json:"gbps"`
	Rides    []int   `json:"rides"`
	BackupOn []int   `json:"backup_rides,omitempty"`
}

func (p *Plan) fileClients() *fileClients {
	clients := p.Network.Clients
	if clients == nil {
		return nil
	}
	f := &fileClients{Packed: clients.Packed, UnitGbps: clients.UnitGbps}
	for i, c := range clients.List {
		has := p.Clients[i]
		f.List = append(f.List, fileClient{newFileService(c.Service), c.From, c.To, c.Gbps, has.Route, has.Backup})
	}
	return f
}

func (f *fileClients) addTo(p *Plan) {
	if f == nil || p.Network == nil {
		return
	}
	clients := &network.Clients{Packed: f.Packed, UnitGbps: f.UnitGbps}
	for _, c := range f.List {
		clients.List = append(clients.List, network.Client{
			Service: c.service(), From: c.From, To: c.To, Gbps: c.Gbps,
		})
		p.Clients = append(p.Clients, ClientRoute{c.Rides, c.BackupOn})
	}
	p.Network.Clients = clients
}
