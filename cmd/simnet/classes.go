package main

import (
	"slices"

	"simnet/network"
	"simnet/plan"
)

// redesigned drops the services' given paths. Each keeps the class that it has as built, so one
// with a route but no class and no backup stays unprotected. Clients keep their chains: those list services,
// whose ends and units stay the same.
func redesigned(n *network.Network) *network.Network {
	return withServices(n, func(s *network.Service) {
		s.Protection = s.Class()
		if s.Protection == "" && s.Route != nil {
			s.Protection = network.Unprotected
		}
		s.Route, s.Backup = nil, nil
	})
}

// underScheme gives every service the class of one scheme, and keeps the paths that it can use.
func underScheme(n *network.Network, scheme plan.Scheme) *network.Network {
	return withServices(n, func(s *network.Service) {
		s.Protection = scheme.Class()
		if !scheme.Traits().HasBackup {
			s.Backup = nil
		}
	})
}

// withServices returns a copy of a network in which each service is changed. A path that is dropped
// takes its channels and regenerators with it.
func withServices(n *network.Network, change func(*network.Service)) *network.Network {
	changed := *n
	changed.Services = slices.Clone(n.Services)
	for d := range changed.Services {
		change(&changed.Services[d])
	}
	if n.Spectrum != nil && n.Spectrum.Signals != nil {
		changed.Spectrum = new(*n.Spectrum)
		changed.Spectrum.Signals = slices.Clone(n.Spectrum.Signals)
		for d, service := range changed.Services {
			signal := &changed.Spectrum.Signals[d]
			if service.Route == nil {
				signal.Route = network.Lighting{}
			}
			if service.Backup == nil {
				signal.Backup = network.Lighting{}
			}
		}
	}
	return &changed
}

// countClassed counts the services that have a class of their own.
func countClassed(n *network.Network) (count int) {
	for _, service := range n.Services {
		if service.Class() != "" {
			count++
		}
	}
	return count
}

// statesEveryClass reports whether a job's scheme would apply to no service, so that all schemes
// would give the same plan.
func statesEveryClass(n *network.Network) bool {
	return len(n.Services) > 0 && countClassed(n) == len(n.Services)
}

// hasBackups reports whether some service has, or may get, a backup path whatever the job's scheme.
func hasBackups(n *network.Network) bool {
	return slices.ContainsFunc(n.Services, func(s network.Service) bool {
		return s.Class() == network.AutoProtection || plan.None.For(s.Class()).Protects()
	})
}

func hasGivenPaths(n *network.Network) bool {
	return slices.ContainsFunc(n.Services, func(s network.Service) bool { return s.Route != nil || s.Backup != nil })
}

func hasSLAs(n *network.Network) bool {
	return slices.ContainsFunc(n.Services, func(s network.Service) bool { return s.SLA > 0 })
}

func hasClientSLAs(n *network.Network) bool {
	return n.Clients != nil && slices.ContainsFunc(n.Clients.List, func(c network.Client) bool { return c.SLA > 0 })
}
