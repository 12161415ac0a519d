package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"simnet/cmd/simnet/internal/digits"
	"simnet/plan/workorder"
)

func (r Routes) chains(p *page) {
	// A chain always names its services.
	chain := func(role string, path workorder.Path) {
		path.Parallel = true
		p.path(role, &path)
	}
	for _, c := range r.Clients {
		p.linef("Client %s: %s Gbit/s, %s", c.Name, cell(c.Gbps), c.Protection)
		chain("route ", *c.Route)
		if c.Backup != nil {
			chain("backup", *c.Backup)
		}
	}
}

func (r Routes) fill(p *page) {
	rows := grid{{"Service", "Clients", "Routes", "Backups", "Of Gbit/s", "Full"}}
	for _, f := range r.Fill {
		full := digits.Fixed(100*(f.RouteGbps+f.BackupGbps)/f.Gbps, 1) + "%"
		rows.add(f.Service, Count(f.Clients), cell(f.RouteGbps), cell(f.BackupGbps), cell(f.Gbps), full)
	}
	p.table(rows, 0)
}

func (r Routes) fillRows(name func(string) string) [][]string {
	rows := grid{{"service", "clients", "route_gbps", "backup_gbps", "gbps"}}
	for _, f := range r.Fill {
		rows.add(name(f.Service), strconv.Itoa(f.Clients), cell(f.RouteGbps), cell(f.BackupGbps), cell(f.Gbps))
	}
	return rows
}

func (r Routes) risks(p *page) {
	rows := r.riskRows(func(name string) string { return name })
	rows[0] = []string{"Service", "SRLG", "Kind", "Name", "Stays down"}
	p.table(rows, 0, 2, 3, 4)
}

// riskRows has a row for each service and each of its risks, by service.
func (r Routes) riskRows(name func(string) string) [][]string {
	of := map[string]grid{}
	for _, risk := range r.Risks {
		for _, service := range risk.Services {
			down := strconv.FormatBool(slices.Contains(risk.StayDown, service))
			row := []string{name(service), fmt.Sprint(risk.ID), string(risk.Kind), name(risk.Name), down}
			of[service] = append(of[service], row)
		}
	}
	rows := grid{{"service", "srlg", "kind", "name", "stays_down"}}
	for _, s := range r.Services {
		whole := cmp.Or(s.PartOf, s.Name)
		rows = append(rows, of[whole]...)
		delete(of, whole)
	}
	return rows
}
