package method

import (
	"cmp"
	"slices"

	"tollscape/solver/internal/pareto"
)

// A Cube is a problem whose designs are lists of numbers from 0 to 1.
type Cube struct {
	// Start is where a local search begins, and Finest the least change that matters.
	Start  []float64
	Finest float64
	// FirstMesh, if set, is how far from Start a pattern search looks at first.
	FirstMesh float64
	// Draw returns a design at random, which Decode accepts if it can find one.
	Draw func() []float64
	// Decode returns false for a design that is not allowed.
	Decode func(x []float64) (Point, bool)
}

// score tries some designs. Those that are not allowed fail without an evaluation.
func (c Cube) score(try Try, designs [][]float64) []pareto.Score {
	var batch []Point
	var places []int
	for i, x := range designs {
		if p, ok := c.Decode(x); ok {
			batch, places = append(batch, p), append(places, i)
		}
	}
	scores := make([]pareto.Score, len(designs))
	for k, s := range try(batch) {
		scores[places[k]] = s
	}
	return scores
}

func (c Cube) draw(n int) [][]float64 {
	designs := make([][]float64, n)
	for i := range designs {
		designs[i] = c.Draw()
	}
	return designs
}

// Random tries designs at random, as a yardstick for the other methods.
func Random(c Cube, _ Plan, try Try) {
	for {
		c.score(try, c.draw(10))
	}
}

// DifferentialEvolution is DE-Toll (Zhang, 2008, equations 3.12 to 3.16 and Table 3.3).
func DifferentialEvolution(c Cube, p Plan, try Try) {
	const amplification, crossover = 0.8, 0.5
	size := p.Share(0.01, 10, 10*len(c.Start))
	population := c.draw(size)
	scores := c.score(try, population)
	for {
		trials := make([][]float64, size)
		for i, target := range population {
			r, forced := slices.DeleteFunc(p.Random.Perm(size), func(j int) bool { return j == i }), p.Random.IntN(len(target))
			trials[i] = slices.Clone(target)
			for j := range target {
				if !p.Chance(crossover) && j != forced {
					continue
				}
				switch v := population[r[0]][j] + amplification*(population[r[1]][j]-population[r[2]][j]); {
				case v < 0:
					trials[i][j] = target[j] / 2
				case v > 1:
					trials[i][j] = (target[j] + 1) / 2
				default:
					trials[i][j] = v
				}
			}
		}
		for i, s := range c.score(try, trials) {
			if s.Better(scores[i]) {
				population[i], scores[i] = trials[i], s
			}
		}
	}
}

// PatternSearch is PS-Toll (Zhang, 2008, section 3.4.2). Once its mesh is finer than
// matters, it starts again from a design drawn at random.
func PatternSearch(c Cube, _ Plan, try Try) {
	const usual = 0.2
	for x, first := c.Start, cmp.Or(c.FirstMesh, usual); ; x, first = c.Draw(), usual {
		best := c.score(try, [][]float64{x})[0]
		for factor := max(first, c.Finest); factor > c.Finest/2; {
			var mesh [][]float64
			for j := range x {
				for _, step := range []float64{factor, -factor} {
					next := slices.Clone(x)
					next[j] = min(max(x[j]+step, 0), 1)
					mesh = append(mesh, next)
				}
			}
			scores := c.score(try, mesh)
			if i := pareto.Ranked(scores)[0]; scores[i].Better(best) {
				x, best, factor = mesh[i], scores[i], min(2*factor, 1)
			} else {
				factor /= 2
			}
		}
	}
}
