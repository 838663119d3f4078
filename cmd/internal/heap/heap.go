// Package heap prepares the memory of both programs.
package heap
