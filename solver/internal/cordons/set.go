package cordons

import (
	"encoding/binary"
	"iter"
	"math/bits"
)

// A set is some of a land's nodes: the η of Zhang and Yang (2004).
type set []uint64

func newSet(nodes int) set { return make(set, (nodes+63)/64) }

func (s set) has(node int) bool { return s[node/64]>>(node%64)&1 == 1 }

func (s set) put(node int, in bool) {
	if s[node/64] &^= 1 << (node % 64); in {
		s[node/64] |= 1 << (node % 64)
	}
}

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*w + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func (s set) count() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// distance counts the nodes that are in only one of two sets.
func (s set) distance(other set) (count int) {
	for w, word := range s {
		count += bits.OnesCount64(word ^ other[w])
	}
	return count
}

func (s set) within(other set) bool {
	for w, word := range s {
		if word&^other[w] != 0 {
			return false
		}
	}
	return true
}

func (s set) key() string {
	key := make([]byte, 0, 8*len(s))
	for _, word := range s {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}
