package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/plain"
)

// Doubts says by what share each assumption might be higher or lower. One of zero is left as it is.
type Doubts struct {
	ValueOfTime, Elasticity, Demand, Wind float64
}

// UsualDoubts are our own assumptions.
func UsualDoubts() Doubts { return Doubts{ValueOfTime: 0.3, Elasticity: 0.5, Demand: 0.1, Wind: 0.3} }

// Check refuses a share that would leave next to nothing.
func (d Doubts) Check() error {
	for _, share := range []float64{d.ValueOfTime, d.Elasticity, d.Demand, d.Wind} {
		if within := share >= 0 && share <= 0.9; !within {
			return fmt.Errorf("an assumption can be varied by 0 to 90%%, not by %g%%", 100*share)
		}
	}
	return nil
}

// A Case is all the schemes under one set of assumptions, each against that set's own baseline.
type Case struct {
	Name string
	*Table
}

// Robustness starts with the study as it is. Each other case moves one assumption one way.
type Robustness struct {
	Cases []Case
	// Unvaried names the assumptions that this study does not have.
	Unvaried []string
}

type variant struct {
	name  string
	study *model.Study
}

func (d Doubts) variants(study *model.Study) (list []variant, unvaried []string) {
	list = []variant{{"As assumed", study}}
	// The wind comes first, while the study's own traffic is at hand.
	for _, doubt := range []struct {
		name  string
		share float64
		vary  func(*model.Study, float64) bool
	}{{"Wind speed", d.Wind, varyWind}, {"Value of time", d.ValueOfTime, varyValueOfTime}, {"Elasticity", d.Elasticity, varyResponse}, {"Demand", d.Demand, varyDemand}} {
		for _, change := range []float64{-doubt.share, doubt.share} {
			if varied := new(*study); change != 0 && doubt.vary(varied, 1+change) {
				list = append(list, variant{doubt.name + " " + plain.Signed(plain.Round(100*change)) + "%", varied})
			} else if change > 0 {
				unvaried = append(unvaried, doubt.name)
			}
		}
	}
	return list, unvaried
}

func varyWind(s *model.Study, factor float64) bool {
	s.Weather = slices.Clone(s.Weather)
	for i := range s.Weather {
		s.Weather[i].Speed *= factor
	}
	return s.Network.Placed
}

func varyValueOfTime(s *model.Study, factor float64) bool {
	s.Classes = slices.Clone(s.Classes)
	for i := range s.Classes {
		s.Classes[i].ValueOfTime *= factor
	}
	return true
}

// varyResponse moves whichever number sets how strongly the study's travelers answer to cost.
func varyResponse(s *model.Study, factor float64) bool {
	key := map[model.Response]string{model.PivotResponse: "elasticity", model.LogitResponse: "mode_sensitivity", model.ThreeModeResponse: "decay"}[s.Settings.Response]
	for _, p := range model.Parameters() {
		if p.Key == key {
			*p.In(&s.Settings) = min(max(*p.In(&s.Settings)*factor, p.Min), p.Max)
		}
	}
	return key != ""
}

func varyDemand(s *model.Study, factor float64) bool {
	s.Demand, s.Tables = s.Demand.Scaled(factor, false), slices.Clone(s.Tables)
	for i, t := range s.Tables {
		s.Tables[i].Demand = t.Demand.Scaled(factor, false)
	}
	return true
}

// Check evaluates every scheme in every case, for one period or, if that is empty, for all.
func Check(ctx context.Context, study *model.Study, schemes []scheme.Scheme, period string, d Doubts, progress func(done, all int)) (*Robustness, error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	variants, unvaried := d.variants(study)
	if len(schemes) == 0 || len(variants) == 1 {
		return nil, errors.New("the check needs a scheme, and an assumption to vary")
	}
	check, cache := &Robustness{Unvaried: unvaried}, new(model.Cache)
	for i, v := range variants {
		var results []*model.Result
		for j, s := range schemes {
			progress(i*len(schemes)+j, len(variants)*len(schemes))
			r, err := model.Evaluate(ctx, v.study, s, model.Options{Cache: cache, Period: period, StartNearest: true})
			if err != nil {
				return nil, fmt.Errorf("%s, scheme %q: %w", plain.Lower(v.name), s.Name, err)
			}
			results = append(results, r)
		}
		check.Cases = append(check.Cases, Case{v.name, NewTable(results...)})
	}
	return check, nil
}

// A Range is of a scheme's change from the baseline.
type Range struct {
	Low, Central, High float64
	// Relative says that these are shares of the baseline's value, and not amounts.
	Relative bool
}

// Range returns an indicator's for a column of the cases' tables.
func (r *Robustness) Range(key string, column int) (span Range, known bool) {
	var cells []Cell
	for _, c := range r.Cases {
		if row, found := c.Row(key); found && row.Cells[column].Known {
			cells = append(cells, row.Cells[column])
		}
	}
	if len(cells) < len(r.Cases) {
		return span, false
	}
	in, _ := model.FindIndicator(key)
	span.Relative = in.Unit != model.Share && !slices.ContainsFunc(r.Cases, func(c Case) bool {
		row, _ := c.Row(key)
		return slices.ContainsFunc(row.Cells, func(c Cell) bool { return c.Known && c.Before <= 0 })
	})
	changes := make([]float64, len(cells))
	for i, c := range cells {
		if changes[i] = c.After - c.Before; span.Relative {
			changes[i] /= c.Before
		}
	}
	span.Low, span.Central, span.High = slices.Min(changes), changes[0], slices.Max(changes)
	return span, true
}

// Words writes a range, as in "−12% to −7.0%".
func (r Range) Words(units plain.Units, in model.Indicator) string {
	write := func(v float64) string {
		if r.Relative {
			return plain.SignedPercent(1, 1+v)
		}
		return cmp.Or(units.Difference(in, 0, v).Change, "0")
	}
	return write(r.Low) + " to " + write(r.High)
}

// Upsets says, for each case that turns a ranking by an indicator around, which scheme it puts ahead of which. The
// baseline is ranked too.
func (r *Robustness) Upsets(key string) (upsets []string) {
	central, found := r.Cases[0].Row(key)
	for _, c := range r.Cases[1:] {
		row, also := c.Row(key)
		if !found || !also {
			continue
		}
	pairs:
		for _, ahead := range row.Order() {
			for _, behind := range central.Order() {
				if central.Beats(behind, ahead) && row.Beats(ahead, behind) {
					upsets = append(upsets, fmt.Sprintf("%s puts “%s” ahead of “%s”.", c.Name, c.Names[ahead], c.Names[behind]))
					break pairs
				}
			}
		}
	}
	return upsets
}

// Verdict sums up Upsets; it is empty for an indicator of which neither way is better.
func (r *Robustness) Verdict(in model.Indicator) string {
	switch n := len(r.Upsets(in.Key)); {
	case in.Better == model.Neither:
		return ""
	case n > 0:
		return fmt.Sprintf("Changes in %d of %d cases", n, len(r.Cases)-1)
	}
	return "Holds"
}

// Words returns an indicator's label, each scheme's range, and the verdict.
func (r *Robustness) Words(in model.Indicator) []string {
	words := []string{in.Label}
	for column := 1; column < len(r.Cases[0].Names); column++ {
		span, known := r.Range(in.Key, column)
		words = append(words, map[bool]string{true: span.Words(r.Cases[0].Units, in), false: "–"}[known])
	}
	return append(words, r.Verdict(in))
}
