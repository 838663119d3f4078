package air

import (
	"cmp"
	"math"
	"slices"
)

// IsHourly reports whether a set is a record of hours, not a list of cases.
func IsHourly(set []Weather) bool { return len(set) > 0 && set[0].Hour > 0 }

// During returns the weather of so many hours from a time of day. A record of
// hours is reduced to cases; all its hours stand in if it has none at that time.
// Any other set is returned as it is.
func During(set []Weather, start, hours float64) []Weather {
	if !IsHourly(set) {
		return set
	}
	var within []Weather
	for _, w := range set {
		overlap := 0.0
		for _, end := range []float64{float64(w.Hour), float64(w.Hour) + 24} {
			overlap += max(0, min(end, start+hours)-max(end-1, start))
		}
		if w.Weight *= overlap; w.Weight > 0 {
			within = append(within, w)
		}
	}
	if within == nil {
		return reduce(set)
	}
	return reduce(within)
}

// reduce gathers hours that are alike into weighted cases: by stability, by class
// of speed and of mixing height, and by sector of 10°. Concentration goes with
// the inverses of speed and mixing height, so it takes their harmonic means, the
// latter over all sectors. A case has the mean and the spread of its hours' directions.
func reduce(hours []Weather) []Weather {
	const sector = 10
	type class struct {
		stability  Stability
		speed, lid int
	}
	type bin struct {
		class
		sector int
	}
	type sums struct{ weight, slowness, lowness, turn, spread float64 }
	classes, bins := map[class]*sums{}, map[bin]*sums{}
	var order []bin
	for _, w := range hours {
		if w.Weight == 0 {
			continue
		}
		b := bin{class: class{stability: w.Stability}, sector: int(math.Round(w.From/sector)) % (360 / sector)}
		b.speed, _ = slices.BinarySearch([]float64{0, 1, 2, 3.2, 5, 8}, w.Speed)
		b.lid, _ = slices.BinarySearch([]float64{160, 400, openSky - 1}, w.MixingHeight)
		if w.sector() == 360 {
			b.sector = -1
		}
		if bins[b] == nil {
			bins[b], classes[b.class], order = new(sums), cmp.Or(classes[b.class], new(sums)), append(order, b)
		}
		turn := math.Remainder(w.From-float64(b.sector*sector), 360)
		for _, s := range []*sums{classes[b.class], bins[b]} {
			s.weight, s.slowness, s.lowness = s.weight+w.Weight, s.slowness+w.Weight/max(w.Speed, slowestWind), s.lowness+w.Weight/min(w.MixingHeight, openSky)
			s.turn, s.spread = s.turn+w.Weight*turn, s.spread+w.Weight*(turn*turn+w.sector()*w.sector()/12)
		}
	}
	cases := make([]Weather, len(order))
	for i, b := range order {
		all, own := classes[b.class], bins[b]
		w := Weather{Speed: own.weight / own.slowness, Sector: 360, Stability: b.stability, MixingHeight: math.Round(all.weight / all.lowness), Weight: own.weight}
		if turn := own.turn / own.weight; b.sector >= 0 {
			w.From, w.Sector = math.Mod(float64(b.sector*sector)+turn+360, 360), min(360, math.Sqrt(12*max(0, own.spread/own.weight-turn*turn)))
		}
		cases[i] = w
	}
	return cases
}

// Directions cuts each case into cases of one steady direction, at most step
// degrees apart. Their weights add up to one.
func Directions(set []Weather, step float64) []Weather {
	var cases []Weather
	total := totalWeight(set)
	for _, w := range set {
		parts := max(1, int(math.Ceil(w.sector()/step)))
		for i := range parts {
			cases = append(cases, Weather{
				Speed: max(w.Speed, slowestWind), From: math.Mod(w.From+360+w.sector()*((float64(i)+0.5)/float64(parts)-0.5), 360),
				Stability: w.Stability, MixingHeight: w.MixingHeight, Weight: w.Weight / cmp.Or(total, 1) / float64(parts),
			})
		}
	}
	return cases
}
