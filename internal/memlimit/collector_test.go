package memlimit

import "testing"

func TestALargerHeapGrowsByLess(t *testing.T) {
	for live, want := range map[uint64]int{0: 100, 100 << 20: 100, 300 << 20: 50, 8 << 30: 25} {
		if got := growthPercent(live); got != want {
			t.Errorf("%d bytes may grow by %d%%, want %d%%", live, got, want)
		}
	}
}
