// Package sla turns a promised availability into the downtime that it allows.
package sla

import "simnet/network"

// Allowance returns how much of a period a service may be down, in the period's own unit. With no
// SLA, which is an availability of zero, that is all of it.
func Allowance(availability, period float64) float64 { return (1 - availability) * period }

// Minutes returns the allowance of a year, in minutes.
func Minutes(availability float64) float64 { return Allowance(availability, 60*network.HoursPerYear) }

// Exceeds reports whether a downtime is a breach. One that equals the allowance is not, whatever the rounding.
func Exceeds(downtime, allowance float64) bool { return downtime > allowance*(1+1e-9) }
