package memlimit

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// The heap may grow by roomBytes between two collections, within these shares of what is live.
	roomBytes                 = 150 << 20
	leastPercent, mostPercent = 25, 100
)

// KeepHeapTight has garbage collected sooner as the heap grows, unless GOGC is set. By default a program takes twice
// what it keeps. A large plan is mostly lists of numbers, which cost the collector next to nothing.
func KeepHeapTight() {
	if os.Getenv("GOGC") == "" {
		afterNextCollection()
	}
}

func afterNextCollection() {
	// An object with a pointer is freed by itself, and not with other small ones.
	runtime.AddCleanup(new(*int), func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		debug.SetGCPercent(growthPercent(live[0].Value.Uint64()))
		afterNextCollection()
	}, struct{}{})
}

func growthPercent(liveBytes uint64) int {
	return int(min(max(100*roomBytes/max(liveBytes, 1), leastPercent), mostPercent))
}
