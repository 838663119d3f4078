package method

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"tollscape/solver/internal/pareto"
	"tollscape/solver/internal/surrogate"
)

// A jade is the state of JADE-MO (Zhang and Sanderson, 2009), as Rodríguez Román (2015) gives it in section 4.4.1, with
// the parameters of section 4.5.3.
type jade struct {
	Cube
	// x and scores are the archive of all that has been evaluated, which parents and leaders index.
	x                   [][]float64
	scores              []pareto.Score
	parents, leaders    []int
	mutation, crossover float64
}

type offspring struct {
	x                   []float64
	mutation, crossover float64
}

// JADEMO evaluates one offspring of each parent as it comes. Like SAMDE, it ranks what misses a limit last.
func JADEMO(c Cube, p Plan, try Try) {
	for j := newJade(c, p, try); ; {
		children := make([]offspring, len(j.parents))
		for i, parent := range j.parents {
			children[i] = j.child(p, parent, j.donors(p))
		}
		j.generation(try, children)
	}
}

func newJade(c Cube, p Plan, try Try) *jade {
	j := &jade{Cube: c, x: c.draw(p.Share(0.1, 8, 40)), mutation: 0.5, crossover: 0.8}
	j.scores, j.parents = c.score(try, j.x), pareto.Order(len(j.x), cmp.Compare)
	j.lead()
	return j
}

// ranks returns the Pareto ranks of some scores, with all that miss a limit after the rest (section 4.4.2.3).
func ranks(scores []pareto.Score) []int {
	ranked, feasible := make([]int, len(scores)), slices.Clone(scores)
	for i, s := range scores {
		if !s.Feasible() {
			feasible[i] = pareto.Score{}
		}
	}
	for rank, front := range pareto.Fronts(feasible) {
		for _, i := range front {
			ranked[i] = rank
		}
	}
	return ranked
}

// room is the inverse of crowding density: the product of the distances from some aims to the two nearest of others.
func room(s pareto.Score, others []pareto.Score, frame pareto.Frame) float64 {
	first, second := math.Inf(1), math.Inf(1)
	for _, other := range others {
		if s.Failed() {
			return 0
		} else if other.Failed() || &other.Aims[0] == &s.Aims[0] {
			continue
		}
		d := frame.Distance(s.Aims, other.Aims)
		first, second = min(first, d), min(second, max(first, d))
	}
	return min(first, 1) * min(second, 1)
}

// best orders some of the archive by rank, and within a rank the least crowded first.
func (j *jade) best(among []int) []int {
	scores := pareto.Pick(j.scores, among)
	ranked, frame, rooms := ranks(scores), pareto.FrameOf(scores), make([]float64, len(among))
	for i, s := range scores {
		rooms[i] = room(s, scores, frame)
	}
	return pareto.Pick(among, pareto.Order(len(among), func(a, b int) int { return cmp.Or(cmp.Compare(ranked[a], ranked[b]), cmp.Compare(rooms[b], rooms[a])) }))
}

func (j *jade) lead() { j.leaders = j.best(j.parents)[:max(2, len(j.parents)/5)] }

func (j *jade) donors(p Plan) [3][]float64 {
	return [3][]float64{j.x[j.leaders[p.Random.IntN(len(j.leaders))]], j.x[j.parents[p.Random.IntN(len(j.parents))]], j.x[p.Random.IntN(len(j.x))]}
}

// child is equations 4.11 and 4.13.
func (j *jade) child(p Plan, parent int, donors [3][]float64) offspring {
	o := offspring{x: slices.Clone(j.x[parent]), crossover: min(max(j.crossover+math.Sqrt(0.1)*p.Random.NormFloat64(), 0), 1)}
	for o.mutation <= 0 {
		o.mutation = min(j.mutation+0.1*math.Tan(math.Pi*(p.Random.Float64()-0.5)), 1)
	}
	forced := p.Random.IntN(len(o.x))
	for k, own := range o.x {
		if v := own + o.mutation*(donors[0][k]-own+donors[1][k]-donors[2][k]); p.Chance(o.crossover) || k == forced {
			if o.x[k] = v; v < 0 || v > 1 {
				o.x[k] = (own + min(max(v, 0), 1)) / 2
			}
		}
	}
	return o
}

// generation evaluates the offspring, selects the next parents and adapts the parameters (equations 4.12 and 4.14).
func (j *jade) generation(try Try, children []offspring) []pareto.Score {
	const adaptation = 0.3
	size, pool := len(j.parents), slices.Clone(j.parents)
	for _, o := range children {
		pool, j.x = append(pool, len(j.x)), append(j.x, o.x)
	}
	scores := j.score(try, j.x[len(j.scores):])
	j.scores = append(j.scores, scores...)
	ranked := ranks(pareto.Pick(j.scores, pool))
	var kept []int
	var sum, squares, crossovers, successes float64
	for i, o := range children {
		if ranked[i] <= ranked[size+i] {
			kept = append(kept, pool[i])
		} else {
			sum, squares, crossovers, successes = sum+o.mutation, squares+o.mutation*o.mutation, crossovers+o.crossover, successes+1
		}
		if ranked[size+i] <= ranked[i] {
			kept = append(kept, pool[size+i])
		}
	}
	if j.parents = j.best(kept)[:size]; successes > 0 {
		j.mutation, j.crossover = j.mutation+adaptation*(squares/sum-j.mutation), j.crossover+adaptation*(crossovers/successes-j.crossover)
	}
	j.lead()
	return scores
}

// An ensemble predicts one outcome by a weighted sum of radial basis functions.
type ensemble struct {
	models  [3]*surrogate.Model
	weights [3]float64
}

func (e *ensemble) each(x []float64) (predictions [3]float64) {
	for m, model := range e.models {
		predictions[m] = model.Predict(x)
	}
	return predictions
}

// reweigh is the Granger-Ramanathan average (equation 4.16). A slight pull toward equal weights settles it where the
// models all but agree.
func (e *ensemble) reweigh(x [][]float64, y []float64) {
	gram, right := mat.NewSymDense(3, nil), mat.NewVecDense(3, nil)
	for i := range x {
		predictions := e.each(x[i])
		gram.SymRankOne(gram, 1, mat.NewVecDense(3, predictions[:]))
		right.AddScaledVec(right, y[i], mat.NewVecDense(3, predictions[:]))
	}
	pull := 1e-9*gram.Trace() + 1e-300
	for m := range 3 {
		gram.SetSym(m, m, gram.At(m, m)+pull)
		right.SetVec(m, right.AtVec(m)+pull/3)
	}
	var factored mat.Cholesky
	if factored.Factorize(gram) && factored.SolveVecTo(right, right) == nil {
		copy(e.weights[:], right.RawVector().Data)
	}
}

// outcomes returns the designs that did not fail, and for each aim and then each limit their values.
func outcomes(designs [][]float64, scores []pareto.Score) (x, y [][]float64) {
	for i, s := range scores {
		if s.Failed() {
			continue
		}
		if x = append(x, designs[i]); y == nil {
			y = make([][]float64, len(s.Aims)+len(s.Excess))
		}
		for k, v := range slices.Concat(s.Aims, s.Excess) {
			y[k] = append(y[k], v)
		}
	}
	return x, y
}

// SAMDE is the surrogate-assisted variant of section 4.4.2: each parent has a thousand offspring, of which an ensemble
// picks the one to evaluate. Every aim has an ensemble, where the thesis computes car use directly.
func SAMDE(c Cube, p Plan, try Try) {
	j := newJade(c, p, try)
	var ensembles []ensemble
	for {
		x, y := outcomes(j.x, j.scores)
		if x == nil {
			return
		}
		if ensembles == nil {
			ensembles = slices.Repeat([]ensemble{{weights: [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}}}, len(y))
		}
		Each(3*len(y), func(i int) {
			ensembles[i/3].models[i%3] = surrogate.Fit([]surrogate.Form{surrogate.Linear, surrogate.Cubic, surrogate.ThinPlate}[i%3], x, y[i/3])
		})
		children, plans := make([]offspring, len(j.parents)), make([]Plan, len(j.parents))
		for i := range plans {
			plans[i] = p.Fork()
		}
		Each(len(children), func(i int) { children[i] = j.prescreen(plans[i], j.parents[i], ensembles) })
		scores := j.generation(try, children)
		x, y = outcomes(j.x[len(j.x)-len(children):], scores)
		for k := range y {
			ensembles[k].reweigh(x, y[k])
		}
	}
}

// prescreen is the generation and the selection of offspring (sections 4.4.2.1 and 4.4.2.2).
func (j *jade) prescreen(p Plan, parent int, ensembles []ensemble) offspring {
	const sets = 10
	parents := pareto.Pick(j.scores, j.parents)
	frame, draws := pareto.FrameOf(j.scores), p.Share(0.25, 10, 100)
	aims := len(frame.Low)
	var brood []offspring
	var hoped []pareto.Score
	predict := func(x []float64, of []ensemble) (values []float64) {
		for k := range of {
			predictions := of[k].each(x)
			values = append(values, floats.Dot(predictions[:], of[k].weights[:]))
		}
		return values
	}
	fewest := math.MaxInt
	for range sets {
		donors := j.donors(p)
		for range draws {
			o := j.child(p, parent, donors)
			excess := predict(o.x, ensembles[aims:])
			missed := floats.Count(func(v float64) bool { return v > 0 }, excess)
			if missed < fewest {
				fewest, brood, hoped = missed, nil, nil
			}
			if missed == fewest {
				brood, hoped = append(brood, o), append(hoped, pareto.Score{Aims: predict(o.x, ensembles[:aims]), Excess: excess})
			}
		}
	}
	if fewest > 0 {
		return brood[leastViolating(hoped)]
	}
	return brood[slices.MaxFunc(pareto.Front(hoped), func(a, b int) int { return cmp.Compare(room(hoped[a], parents, frame), room(hoped[b], parents, frame)) })]
}

// leastViolating is equation 4.15, with equal weights.
func leastViolating(scores []pareto.Score) int {
	limits, sums := make([]pareto.Score, len(scores)), make([]float64, len(scores))
	for i, s := range scores {
		limits[i].Aims = s.Excess
	}
	frame := pareto.FrameOf(limits)
	for i, s := range limits {
		sums[i] = floats.Sum(frame.Scaled(s.Aims))
	}
	return floats.MinIdx(sums)
}
