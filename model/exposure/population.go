// Package exposure says who breathes what: it spreads residents over a grid,
// and sums concentrations over them. It knows nothing of traffic or of plumes.
package exposure

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"tollscape/geo"
)

// A Block is the residents of one small area, such as a census tract.
type Block struct {
	ID     string
	Center orb.Point
	People float64
	// Area is in square meters.
	Area float64
	// Income is a typical household's; zero where it is not known.
	Income float64
	// Jobs is zero where it is not known.
	Jobs float64
	// Shares are its residents' parts in the groups that have a Column.
	Shares []float64
}

// LargestBlock bounds a block's area.
const LargestBlock = 1e10

// Patch returns where the block's residents are taken to live.
func (b Block) Patch() geo.Patch { return geo.PatchOfArea(b.Center, b.Area) }

// Headcount sums the residents of some blocks.
func Headcount(blocks []Block) float64 {
	total := 0.0
	for _, b := range blocks {
		total += b.People
	}
	return total
}

// Residents are ranked by income into so many equal parts: tenths for winners and
// losers, and fifths for all else.
const (
	Deciles      = 10
	IncomeGroups = 5
)

// Fifths adds up tenths in pairs.
func Fifths(tenths [Deciles]float32) (fifths [IncomeGroups]float32) {
	for g := range fifths {
		fifths[g] = tenths[2*g] + tenths[2*g+1]
	}
	return fifths
}

// Residents is a population on a grid.
type Residents struct {
	// People counts the residents of each cell.
	People *geo.Raster
	// homes lists the cells where anyone lives.
	homes []int32
	// byIncome is nil when no block states an income.
	byIncome [][Deciles]float32
	// shares is by home and then by group. It is nil where the groups are mixed alike everywhere.
	shares []float32
}

// Settle spreads each block over its area. Whoever lives beyond the grid is
// left out.
func Settle(blocks []Block, kinds []Group, grid geo.Grid) *Residents {
	r := &Residents{People: geo.NewRaster(grid)}
	groups := IncomeShares(blocks)
	var byIncome [][Deciles]float32
	if groups != nil {
		byIncome = make([][Deciles]float32, grid.Len())
	}
	var byKind []float32
	if slices.ContainsFunc(kinds, func(g Group) bool { return g.Column > 0 }) {
		byKind = make([]float32, grid.Len()*len(kinds))
	}
	for i, b := range blocks {
		shares := sharesIn(&b, kinds)
		b.Patch().Spread(grid, func(cell int, share float64) {
			people := float32(b.People * share)
			r.People.Values[cell] += people
			for k := 0; byKind != nil && k < len(kinds); k++ {
				byKind[cell*len(kinds)+k] += people * float32(shares[k])
			}
			if groups != nil {
				for g, part := range groups[i] {
					byIncome[cell][g] += people * part
				}
			}
		})
	}
	for cell, people := range r.People.Values {
		if people > 0 {
			r.homes = append(r.homes, int32(cell))
			for k := 0; byKind != nil && k < len(kinds); k++ {
				r.shares = append(r.shares, byKind[cell*len(kinds)+k]/people)
			}
			if groups != nil {
				r.byIncome = append(r.byIncome, byIncome[cell])
			}
		}
	}
	return r
}

// mixer returns the function that gives a home's mix.
func (r *Residents) mixer(h Habits) func(home int) mix {
	each, alike := h.mixes(), mix{}
	add := func(m *mix, group int, share float64) {
		m.dose, m.harm, m.utility = m.dose+share*each[group].dose, m.harm+share*each[group].harm, m.utility+share*each[group].utility
	}
	for i, g := range h.Groups {
		add(&alike, i, g.Share)
	}
	return func(home int) (m mix) {
		if r.shares == nil {
			return alike
		}
		for i, share := range r.shares[home*len(h.Groups):][:len(h.Groups)] {
			add(&m, i, float64(share))
		}
		return m
	}
}

// Weighed returns People as so many average residents who would inhale as much, and as so many who would be harmed
// as much. Both are People itself where the groups are mixed alike everywhere.
func (r *Residents) Weighed(h Habits) (inhaling, harmed *geo.Raster) {
	if r.shares == nil {
		return r.People, r.People
	}
	inhaling, harmed = geo.NewRaster(r.People.Grid), geo.NewRaster(r.People.Grid)
	mixOf := r.mixer(h)
	for home, cell := range r.homes {
		m := mixOf(home)
		inhaling.Values[cell], harmed.Values[cell] = float32(m.dose)*r.People.Values[cell], float32(m.harm)*r.People.Values[cell]
	}
	return inhaling, harmed
}

// IncomeShares divides each block among the tenths by income. Blocks of equal
// income are divided alike, so that their order in the file cannot matter. It
// returns nil if no block states an income.
func IncomeShares(blocks []Block) [][Deciles]float32 {
	var ranked []int
	total := 0.0
	for i, b := range blocks {
		if b.Income > 0 && b.People > 0 {
			ranked = append(ranked, i)
			total += b.People
		}
	}
	if ranked == nil {
		return nil
	}
	slices.SortFunc(ranked, func(i, j int) int { return cmp.Compare(blocks[i].Income, blocks[j].Income) })
	shares := make([][Deciles]float32, len(blocks))
	for below := 0.0; len(ranked) > 0; {
		tied, people := 0, 0.0
		for ; tied < len(ranked) && blocks[ranked[tied]].Income == blocks[ranked[0]].Income; tied++ {
			people += blocks[ranked[tied]].People
		}
		for g := range Deciles {
			low, high := total*float64(g)/Deciles, total*float64(g+1)/Deciles
			for _, i := range ranked[:tied] {
				shares[i][g] = float32(max(0, min(below+people, high)-max(below, low)) / people)
			}
		}
		below, ranked = below+people, ranked[tied:]
	}
	return shares
}
