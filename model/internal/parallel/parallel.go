// Package parallel spreads independent pieces of work over the cores.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Workers is the number of goroutines that For uses at most.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls do for every i below n, on up to the given number of workers, so
// that each may own scratch space. It stops early when ctx ends. A panic in do
// comes back as an error.
func For(ctx context.Context, workers, n int, do func(worker, i int)) error {
	var next atomic.Int64
	var group errgroup.Group
	for worker := range min(workers, n) {
		group.Go(func() (err error) {
			defer func() {
				if p := recover(); p != nil {
					err = fmt.Errorf("internal fault: %v", p)
				}
			}()
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				do(worker, i)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// Each is For without scratch space.
func Each(ctx context.Context, n int, do func(i int)) error {
	return For(ctx, Workers(), n, func(_, i int) { do(i) })
}
