package main

import (
	"os"

	"simnet/plan"
)

// loadPlan reads and checks a plan file. The path "-" means standard input.
func (a *app) loadPlan(path string) (*plan.Plan, error) {
	if path == "-" {
		return plan.Read(a.stdin, "standard input")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return plan.Read(file, path)
}
