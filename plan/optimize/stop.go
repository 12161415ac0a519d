package optimize

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// overrunNotice is how long the work may go on after it was stopped before the user is told why.
const overrunNotice = 2 * time.Second

var errTimeLimit = errors.New("time limit")

// A stop holds the one rule for stopping. The time limit or the end of the caller's context ends
// the work that improves a plan. The plan that is kept is always completed, proven and checked.
// Each piece of work takes the context of its kind.
type stop struct {
	// preparing is the caller's context. The time limit only hurries this work, since no plan exists without it.
	preparing context.Context
	// improving ends at the stop.
	improving context.Context
	// completing never ends.
	completing context.Context

	// task names the work in hand.
	task atomic.Pointer[string]
	// end must be called when the work is done.
	end func()
}

// newStop starts the time limit, and warns of work that outlasts the stop. That warning comes from a
// goroutine of its own, so the options' callbacks are put under a lock.
func newStop(ctx context.Context, opt *Options) *stop {
	limited, cancel := context.WithCancel(ctx)
	if opt.TimeLimit > 0 {
		cancel()
		limited, cancel = context.WithTimeoutCause(ctx, opt.TimeLimit, errTimeLimit)
	}
	s := &stop{preparing: ctx, improving: limited, completing: context.WithoutCancel(ctx)}
	s.doing("the candidate paths")

	var lock sync.Mutex
	given := opt.withDefaults()
	warn := locked(&lock, given.Warn)
	opt.Warn = warn
	opt.Progress = locked(&lock, given.Progress)

	done := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		<-limited.Done()
		select {
		case <-done:
		case <-time.After(overrunNotice):
			warn(fmt.Sprintf("stopping (%s), but still finishing %s", s.stopReason(), *s.task.Load()))
		}
	})
	s.end = func() {
		close(done)
		cancel()
		watcher.Wait()
	}
	return s
}

func locked[T any](lock *sync.Mutex, callback func(T)) func(T) {
	return func(value T) {
		lock.Lock()
		defer lock.Unlock()
		callback(value)
	}
}

// contextFor returns the context of work that may be essential to the plan, or else only improves it.
func (s *stop) contextFor(essential bool) context.Context {
	if essential {
		return s.completing
	}
	return s.improving
}

// doing names the work in hand, for the notice.
func (s *stop) doing(task string) { s.task.Store(&task) }

// doing also reports the work in hand as a stage.
func (dr *driver) doing(task string) {
	dr.stop.doing(task)
	dr.Progress(Progress{Stage: "working on " + task})
}

func (s *stop) stopped() bool { return s.improving.Err() != nil }

func (s *stop) stopReason() string {
	cause := context.Cause(s.improving)
	if errors.Is(cause, errTimeLimit) || errors.Is(cause, context.DeadlineExceeded) {
		return "time limit"
	}
	return "interrupted"
}
