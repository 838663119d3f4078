package exposure

// Verdict is 1 where the roads' pollution rises by over 1%, which is well clear of
// an equilibrium's noise, −1 where it falls as much, and else 0.
func Verdict(before, after float64) int {
	switch least := 0.01*before + 1e-3; {
	case after > before+least:
		return 1
	case after < before-least:
		return -1
	}
	return 0
}

// A Fortune counts the residents whose air a scheme makes better and worse.
type Fortune struct {
	People, Better, Worse float64
}

// Fortunes are those of all residents, and of each tenth by income.
type Fortunes struct {
	All      Fortune
	ByDecile [Deciles]Fortune
}

// Compare finds the winners and losers between two fields.
func (r *Residents) Compare(before, after []float32) (f Fortunes) {
	for home, cell := range r.homes {
		one := Fortune{People: 1}
		switch Verdict(float64(before[cell]), float64(after[cell])) {
		case 1:
			one.Worse = 1
		case -1:
			one.Better = 1
		}
		f.All.add(one, float64(r.People.Values[cell]))
		for d := 0; d < Deciles && r.byIncome != nil; d++ {
			f.ByDecile[d].add(one, float64(r.byIncome[home][d]))
		}
	}
	return f
}

func (f *Fortune) add(one Fortune, people float64) {
	f.People, f.Better, f.Worse = f.People+people, f.Better+people*one.Better, f.Worse+people*one.Worse
}
