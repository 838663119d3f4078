package air

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheVectorKernelsGiveThePortableOnesBits(t *testing.T) {
	if !wide {
		t.Skip("this processor has none")
	}
	defer func() { wide = true }()
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		cols, rows := 1+r.IntN(60), 1+r.IntN(60)
		s := newStamp(r.IntN(14), func(int, int) float64 { return max(0, r.Float64()-0.05) })
		var sums [2][]float32
		for i := range sums {
			wide, sums[i] = i == 0, make([]float32, cols*rows+vectorSize)
			for cell := range (cols + 4) * (rows + 4) {
				s.press(sums[i][:cols*rows], cols, rows, cell%(cols+4)-2, cell/(cols+4)-2, float32(cell)/7)
			}
		}
		if !slices.Equal(sums[0], sums[1]) {
			t.Fatalf("a stamp of radius %d differs on %d × %d cells", s.radius, cols, rows)
		}
	}
}
