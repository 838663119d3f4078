package geo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// scattered returns points at random or, for an odd seed, on a grid, where many share a circle.
func scattered(seed uint64) (points []orb.Point, random *rand.Rand) {
	random = rand.New(rand.NewPCG(seed, 3))
	for i := range 1 + random.IntN(300) {
		if points = append(points, orb.Point{1700 * random.Float64(), 1700 * random.Float64()}); seed%2 == 1 {
			points[i] = orb.Point{float64(i%17) * 100, float64(i/17) * 100}
		}
	}
	return points, random
}

func halfway(in, out orb.Point) orb.Point { return Between(in, out, 0.5) }

func TestOutlinesPartAnyPointsFromTheRest(t *testing.T) {
	for seed := range uint64(60) {
		points, random := scattered(seed)
		chosen := make([]bool, len(points))
		for i := range chosen {
			chosen[i] = random.IntN(3) == 0
		}
		rings := NewMesh(points).Outlines(chosen, halfway)
		for i, p := range points {
			around := 0
			for _, ring := range rings {
				if Encloses(ring, p) != planar.RingContains(ring, p) {
					t.Fatalf("seed %d: Encloses is wrong at %v", seed, p)
				} else if Encloses(ring, p) {
					around += int(ring.Orientation())
				}
			}
			if chosen[i] != (around == 1) {
				t.Fatalf("seed %d: point %d is chosen: %v, and within %d outlines", seed, i, chosen[i], around)
			}
		}
	}
}

func TestTidyingKeepsEveryPostOnItsSide(t *testing.T) {
	before, after := 0, 0
	for seed := range uint64(60) {
		points, random := scattered(seed)
		chosen, wave := make([]bool, len(points)), 300*random.Float64()
		for i, p := range points {
			chosen[i] = planar.Distance(p, orb.Point{850, 850}) < 550+wave*math.Sin(p[0]/200)
		}
		for _, ring := range NewMesh(points).Outlines(chosen, halfway) {
			tidy := Tidier{Posts: points, Clearance: 5, LeastAngle: 0.8, Allows: Finite}.Tidy(ring)
			moved := slices.ContainsFunc(points, func(p orb.Point) bool { return Encloses(ring, p) != Encloses(tidy, p) })
			if moved || SelfCrossings(tidy) != nil || !tidy.Closed() || LeastAngle(tidy) < min(0.8, LeastAngle(ring))-1e-9 {
				t.Fatalf("seed %d: %v became %v", seed, ring, tidy)
			}
			before, after = before+len(ring), after+len(tidy)
		}
	}
	if 3*after > before {
		t.Errorf("%d corners became %d", before, after)
	}
}

func TestTheShapeOfAnL(t *testing.T) {
	l := orb.Ring{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 0}}
	if math.Abs(Convexity(l)-3/3.5) > 1e-12 || math.Abs(LeastAngle(l)-math.Pi/2) > 1e-12 || math.Abs(Convexity(Circle(orb.Point{}, 5, 9))-1) > 1e-12 {
		t.Errorf("its convexity is %v and its least angle %v", Convexity(l), LeastAngle(l))
	}
}
