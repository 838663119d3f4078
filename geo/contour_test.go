package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestAContourOfARingHasAHole(t *testing.T) {
	r := NewRaster(GridOver(orb.Point{}.Bound().Pad(100), 2))
	for i := range r.Values {
		r.Values[i] = float32(-math.Abs(planar.Distance(r.Center(i), orb.Point{}) - 50))
	}
	area := r.Above(-10)
	if want := math.Pi * (60*60 - 40*40); len(area) != 1 || len(area[0]) != 2 || math.Abs(planar.Area(area)/want-1) > 0.005 {
		t.Errorf("%d parts cover %g, not %g", len(area), planar.Area(area), want)
	}
}

func TestAContourHoldsJustTheCellsAboveIt(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	for range 50 {
		r := NewRaster(Grid{Cell: 10, Col0: -3, Row0: 5, Cols: 1 + random.IntN(20), Rows: 1 + random.IntN(20)})
		for i := range r.Values {
			r.Values[i] = float32(random.IntN(5))
		}
		level := float64(random.IntN(4))
		area := r.Above(level)
		for i, v := range r.Values {
			if planar.MultiPolygonContains(area, r.Center(i)) != (float64(v) > level) {
				t.Fatalf("a cell of %g is on the wrong side of %g", v, level)
			}
		}
	}
}
