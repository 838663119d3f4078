package method

import (
	"encoding/binary"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls do for every i below n, spread over the cores. A panic in do is raised again
// in the caller.
func Each(n int, do func(i int)) {
	var next atomic.Int64
	var fault atomic.Pointer[any]
	var group sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		group.Go(func() {
			defer func() {
				if p := recover(); p != nil {
					fault.Store(&p)
				}
			}()
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				do(i)
			}
		})
	}
	if group.Wait(); fault.Load() != nil {
		panic(*fault.Load())
	}
}

// Key returns a text that is the same for the same numbers.
func Key(numbers ...float64) string {
	key := make([]byte, 0, 8*len(numbers))
	for _, v := range numbers {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v))
	}
	return string(key)
}
