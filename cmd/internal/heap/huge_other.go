//go:build !linux

package heap

// UseHugePages does nothing where there is no way to ask for them.
func UseHugePages() {}
