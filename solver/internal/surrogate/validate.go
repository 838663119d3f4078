package surrogate

import (
	"math/rand/v2"
)

// Accuracy is how well a form predicts points that it was not fitted to.
type Accuracy struct {
	// Correlation is Pearson's. Error is the root mean square, as a share of the range.
	Correlation, Error float64
}

// Validate predicts each of some random folds of the points from all the others. It needs
// at least two folds, and a point for each.
func Validate(form Form, x [][]float64, y []float64, folds int, random *rand.Rand) Accuracy {
	order, predicted := random.Perm(len(x)), make([]float64, len(x))
	for fold := range folds {
		var known [][]float64
		var values []float64
		for place, i := range order {
			if place%folds != fold {
				known, values = append(known, x[i]), append(values, y[i])
			}
		}
		m := Fit(form, known, values)
		for place := fold; place < len(order); place += folds {
			predicted[order[place]] = m.Predict(x[order[place]])
		}
	}
	return accuracyOf(predicted, y)
}
