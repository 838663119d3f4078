package solver

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"tollscape/model/search"
	"tollscape/solver/internal/method"
	"tollscape/solver/internal/pareto"
	"tollscape/solver/internal/surrogate"
)

// excess is how far a value lies on the wrong side of a limit, in the indicator's unit.
func excess(l search.Limit, base, values search.Values) float64 {
	if l.AtLeast {
		return l.Bound(base) - values[l.Key]
	}
	return values[l.Key] - l.Bound(base)
}

// limitsOf adds a schedule's step limits to a problem's own.
func limitsOf(p search.Problem) []search.Limit {
	if p.Timing.Limited() {
		return append(slices.Clip(p.Limits), search.Limit{Key: search.StepExcess})
	}
	return p.Limits
}

// scoreOf turns indicators into numbers to make low. Nil values are those of a failure.
func scoreOf(s search.Search, values search.Values) (score pareto.Score) {
	if values == nil {
		return score
	}
	for _, aim := range s.Problem.Aims {
		if score.Aims = append(score.Aims, values[aim.Key]); aim.Maximize {
			score.Aims[len(score.Aims)-1] *= -1
		}
	}
	for _, l := range limitsOf(s.Problem) {
		over := excess(l, s.Base, values)
		if l.Key == failingKey && !l.AtLeast && over > 0 {
			over = 0.01*over + values[shortfallKey]
		} else {
			over /= cmp.Or(max(math.Abs(l.Bound(s.Base)), math.Abs(s.Base[l.Key])), 1)
		}
		score.Excess = append(score.Excess, over)
	}
	return score
}

// scoresOf takes only what was evaluated at the full gap.
func scoresOf(s search.Search, trials []search.Trial) []pareto.Score {
	scores := make([]pareto.Score, len(trials))
	for i, t := range trials {
		scores[i] = scoreOf(s, t.Values)
	}
	return scores
}

// A Standing is what a search has found so far, by the indexes of its trials. All of them
// were evaluated at the full gap.
type Standing struct {
	// Front holds the schemes that meet every limit and that no other beats in all aims, from
	// the best in the first aim on. With one aim there is one.
	Front []int
	// Best is the scheme of the front nearest to the best of every aim. With no front it is the
	// one that misses the limits by least, and −1 if there is none.
	Best int
}

// Stand returns a search's standing.
func Stand(s search.Search) Standing {
	scores := scoresOf(s, s.Trials)
	front := pareto.Front(scores)
	switch {
	case front == nil:
		return Standing{Best: -1}
	case !scores[front[0]].Feasible():
		return Standing{Best: front[0]}
	}
	frame := pareto.FrameOf(pareto.Pick(scores, front))
	return Standing{front, slices.MinFunc(front, func(a, b int) int {
		return cmp.Compare(frame.Distance(scores[a].Aims, frame.Low), frame.Distance(scores[b].Aims, frame.Low))
	})}
}

// A Miss is a limit that a scheme does not meet.
type Miss struct {
	search.Limit
	// Bound is the limit, Found the scheme's value and By their difference, in the indicator's unit.
	Bound, Found, By float64
}

// Misses lists the limits of a search that some indicators miss.
func Misses(s search.Search, values search.Values) (misses []Miss) {
	for _, l := range limitsOf(s.Problem) {
		if by := excess(l, s.Base, values); by > 0 && values != nil {
			misses = append(misses, Miss{l, l.Bound(s.Base), values[l.Key], by})
		}
	}
	return misses
}

// BeatsBaseline reports whether some indicators are better than no charge in any aim, or meet
// limits that it misses.
func BeatsBaseline(s search.Search, values search.Values) bool {
	own, base := scoreOf(s, values), scoreOf(s, s.Base)
	return !base.Dominates(own) && pareto.Compare(base, own) != 0
}

// An Accuracy is how well a form of surrogate predicts an indicator of the schemes that it was
// not fitted to.
type Accuracy struct {
	Key       string `json:"key"`
	Surrogate string `json:"surrogate"`
	// Correlation is Pearson's. Error is the root mean square, as a share of the indicator's range.
	Correlation float64 `json:"correlation"`
	Error       float64 `json:"error"`
	// Within is, for kriging, the share of the leave-one-out residuals that are under three standard errors.
	Within *float64 `json:"within_3_errors,omitempty"`
}

// Validate cross-validates every surrogate on a search's trials, for each watched indicator.
func Validate(s search.Search, folds int) ([]Accuracy, error) {
	indicators, err := watched(s.Problem)
	if err != nil {
		return nil, err
	}
	trials := slices.DeleteFunc(slices.Clone(s.Trials), func(t search.Trial) bool {
		return t.Known() == nil || len(t.Inputs) == 0 || len(t.Inputs) != len(s.Trials[0].Inputs)
	})
	if trials = trials[:min(len(trials), surrogate.MostPoints)]; folds < 2 || len(trials) < folds {
		return nil, errors.New("cross-validation takes at least two folds, and an evaluation for each")
	}
	var list []Accuracy
	for _, in := range indicators {
		for _, form := range surrogate.Forms() {
			list = append(list, Accuracy{Key: in.Key, Surrogate: string(form)})
		}
		if isSchedule(s.Problem) {
			list = append(list, Accuracy{Key: in.Key, Surrogate: "kriging", Within: new(0.0)})
		}
	}
	method.Each(len(list), func(i int) {
		x, y := make([][]float64, len(trials)), make([]float64, len(trials))
		for k, t := range trials {
			x[k], y[k] = t.Inputs, t.Known()[list[i].Key]
		}
		var a surrogate.Accuracy
		if list[i].Within != nil {
			a, *list[i].Within = surrogate.ValidateKriging(x, y)
		} else {
			a = surrogate.Validate(surrogate.Form(list[i].Surrogate), x, y, folds, rand.New(rand.NewPCG(s.Problem.Seed, 1)))
		}
		list[i].Correlation, list[i].Error = a.Correlation, a.Error
	})
	return list, nil
}

// promising reports whether figures from a loose gap might, at the full one, belong on the front
// of the trials so far. It gives them the benefit of twice the usual difference between the two.
func promising(s search.Search, told []search.Trial, rough search.Values) bool {
	hoped := scoreOf(s, rough)
	aims, limits, pairs := make([]float64, len(hoped.Aims)), make([]float64, len(hoped.Excess)), 0.0
	for _, t := range slices.Backward(told) {
		if t.Rough == nil || t.Values == nil || pairs == 8 {
			continue
		}
		loose, full := scoreOf(s, t.Rough), scoreOf(s, t.Values)
		for k := range aims {
			aims[k] += math.Abs(loose.Aims[k] - full.Aims[k])
		}
		for k := range limits {
			limits[k] += math.Abs(loose.Excess[k] - full.Excess[k])
		}
		pairs++
	}
	if pairs < 3 {
		return true
	}
	floats.AddScaled(hoped.Aims, -2/pairs, aims)
	floats.AddScaled(hoped.Excess, -2/pairs, limits)
	return !slices.ContainsFunc(scoresOf(s, told), func(known pareto.Score) bool { return known.Dominates(hoped) })
}
