package exposure

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"tollscape/geo"
)

var (
	grid   = geo.GridOver(orb.Point{}.Bound().Pad(5000), 100)
	habits = Habits{Groups: []Group{{Share: 1, Breathing: 12, Indoor: 2.0 / 3}}, Hours: 1, Aversion: 0.75}
	// A poor block in the west and a rich one in the east.
	twoBlocks = []Block{{Center: orb.Point{-3000, 0}, People: 400, Area: 4e5, Income: 20}, {Center: orb.Point{3000, 0}, People: 600, Area: 100, Income: 90}}
)

func airOf(west, east float32) Air {
	values := make([]float32, grid.Len())
	for i := range values {
		if values[i] = east; grid.Center(i)[0] < 0 {
			values[i] = west
		}
	}
	return Air{NOx: values, PM25: values, NO2: func(nox float64) float64 { return 15 + nox/2 }}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if math.Abs(got-want) > 1e-5*(math.Abs(want)+1e-3) {
		t.Errorf("%s is %g, not %g", what, got, want)
	}
}

func TestEveryoneBreathesAlikeInUniformAir(t *testing.T) {
	r := Settle(twoBlocks, nil, grid)
	all := r.Expose(airOf(30, 30), r.Sides(nil, 1000), habits).All
	near(t, "the headcount", all.People, 1000)
	near(t, "NO2", all.NO2, 30)
	near(t, "intake", all.IntakeNOx, 1000*0.5*2/3*30e-6)
	near(t, "inequality", all.Atkinson, 0)
}

func TestAtkinsonMatchesACaseWorkedByHand(t *testing.T) {
	r := Settle(twoBlocks, nil, grid)
	const mean = 0.4*16 + 0.6*1
	for aversion, equivalent := range map[float64]float64{0: mean, 0.75: math.Pow(0.4*2+0.6, 4), 1: math.Pow(16, 0.4), 2: 1 / (0.4/16 + 0.6)} {
		report := r.Expose(airOf(16, 1), r.Sides(nil, 1000), Habits{Groups: habits.Groups, Aversion: aversion})
		near(t, "inequality", report.All.Atkinson, 1-equivalent/mean)
		near(t, "inequality between incomes", report.AtkinsonBetweenIncomes, 1-equivalent/mean)
		for g, want := range []float64{16, 16, 1, 1, 1} {
			near(t, "an income group's NOx", report.ByIncome[g].NOx, want)
			near(t, "an income group's size", report.ByIncome[g].People, 200)
		}
	}
}

func TestResidentsAreInsideJustOutsideOrElsewhere(t *testing.T) {
	r := Settle(twoBlocks, nil, grid)
	west := orb.MultiPolygon{orb.Bound{Min: orb.Point{-4500, -2000}, Max: orb.Point{2500, 2000}}.ToPolygon()}
	report := r.Expose(airOf(16, 1), r.Sides(west, 1000), habits)
	near(t, "people inside", report.Inside.People, 400)
	near(t, "NOx just outside", report.JustOutside.NOx, 1)
	near(t, "people within 300 m", r.Expose(airOf(16, 1), r.Sides(west, 300), habits).JustOutside.People, 0)
}

func TestEqualIncomesAreRankedAlikeInAnyOrder(t *testing.T) {
	shares := IncomeShares([]Block{{People: 10, Income: 5}, {People: 30, Income: 5}, {People: 99}})
	if shares[0] != shares[1] || slices.Min(shares[0][:]) < 0.099 || slices.Max(shares[2][:]) != 0 {
		t.Errorf("the shares are %v", shares)
	}
}

func TestGroupsDifferInIntakeAndInHarm(t *testing.T) {
	h := Habits{Groups: []Group{{"A", 0.25, 0, 16, 1, 6.8e-4}, {"B", 0.75, 0, 8, 0.5, 6.2e-4}}, Hours: 24, Aversion: 1}
	near(t, "years of life", h.LifeYears(1000, 2), 2*(250*6.8e-4+750*0.5*6.2e-4))
	r := Settle(twoBlocks, nil, grid)
	report := r.Expose(airOf(16, 1), r.Sides(nil, 1000), h)
	near(t, "intake", report.All.IntakeNOx, 7000*7e-6)
	// Four kinds of people inhale 256, 64, 16 and 4.
	near(t, "inequality", report.All.Atkinson, 1-math.Pow(256, 0.1)*math.Pow(64, 0.3)*math.Pow(16, 0.15)*math.Pow(4, 0.45)/49)
	near(t, "inequality within incomes", report.AtkinsonWithinIncomes, 1-math.Pow(16, 0.25)*math.Pow(4, 0.75)/7)
}

func TestWinnersAndLosersByDecile(t *testing.T) {
	f := Settle(twoBlocks, nil, grid).Compare(airOf(10, 10).NOx, airOf(11, 9).NOx)
	near(t, "losers", f.All.Worse, 400)
	near(t, "losers in the fourth tenth", f.ByDecile[3].Worse, 100)
	near(t, "winners in the fifth", f.ByDecile[4].Better, 100)
	near(t, "winners from half a percent", Settle(twoBlocks, nil, grid).Compare(airOf(10, 10).NOx, airOf(9.95, 10).NOx).All.Better, 0)
}

func TestGroupsThatLiveApart(t *testing.T) {
	h := Habits{Groups: []Group{{"A", 0.4, 1, 16, 1, 8e-4}, {"B", 0.6, 0, 8, 0.5, 6e-4}}, Hours: 24, Aversion: 1}
	blocks := slices.Clone(twoBlocks)
	blocks[0].Shares, blocks[1].Shares = []float64{1}, []float64{0}
	r, air := Settle(blocks, h.Groups, grid), airOf(16, 1)
	air.PM25 = air.NOx
	report := r.Expose(air, r.Sides(nil, 1000), h)
	near(t, "intake", report.All.IntakeNOx, (400*16*16+600*4)*1e-6)
	near(t, "years of life", h.LifeYears(1000, report.All.HarmfulPM25), 400*16*8e-4+600*0.5*6e-4)
	near(t, "inequality", report.All.Atkinson, 1-math.Pow(256, 0.4)*math.Pow(4, 0.6)/104.8)
	near(t, "the first group's air", report.ByGroup[0].NOx, 16)
}
