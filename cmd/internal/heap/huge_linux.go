package heap

import (
	"runtime"
	"runtime/debug"
	"syscall"
)

// UseHugePages asks for them in the addresses that the heap will grow into. The model works through large arrays, and
// without them spends a third of a short run in page faults. No memory is taken until it is used.
func UseHugePages() {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	// The first block takes up any pages that were used before, which would have the runtime clear all of the second.
	for _, block := range [][]byte{make([]byte, 6<<20), make([]byte, 378<<20)} {
		_ = syscall.Madvise(block, syscall.MADV_HUGEPAGE) // it is only advice
	}
	runtime.GC()
}
