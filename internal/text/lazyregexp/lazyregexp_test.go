package lazyregexp

import "testing"

// Were it not so, a faulty pattern that no test uses would first fail in a user's hands.
func TestAFaultyPatternFailsTheTestsUnused(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the pattern was not compiled")
		}
	}()
	New(`(`)
}
