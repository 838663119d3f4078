package editor

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
	"tollscape/model"
	"tollscape/model/sample"
	"tollscape/model/scheme"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/render"
)

var view = render.View{Meters: 20, Width: 800, Height: 600, Density: 1}

func at(x, y float64) Pointer { return Pointer{At: orb.Point{x, y}, View: view, Receptors: true} }

// nineNodes has node 9 at the origin, and 5 to 8 two kilometers out each way.
func nineNodes() *model.Study {
	study, _ := sample.Named("nine-node")
	return study
}

func drawn(corners ...Pointer) *Editor {
	e := New(nineNodes())
	e.SetTool(CordonTool)
	for _, p := range corners {
		e.Click(p, false)
	}
	return e
}

func squareAroundNode9() *Editor {
	e := drawn(at(-1000, -1000), at(1000, -1000), at(1000, 1000), at(-1000, 1000))
	e.Finish()
	return e
}

func ring(e *Editor) orb.Ring { return e.Scheme().Cordons[0].Area[0][0] }

func dragged(e *Editor, from, to Pointer) bool {
	held := e.BeginDrag(from)
	e.Drag(at((from.At[0]+to.At[0])/2, to.At[1]))
	e.Drag(to)
	e.EndDrag()
	return held
}

func TestEnterADoubleClickOrTheFirstCornerClosesACordon(t *testing.T) {
	for name, closeIt := range map[string]func(*Editor){
		"Enter": (*Editor).Finish, "a double click": func(e *Editor) { e.Click(at(0, 1000), true) },
		"the first corner": func(e *Editor) { e.Click(at(-1050, -980), false) },
	} {
		e := drawn(at(-1000, -1000), at(1000, -1000), at(0, 1000))
		closeIt(e)
		charges, err := e.Charges()
		if err != nil || len(ring(e)) != 4 || charges.ChargedLinks() != 2 || e.Tool() != SelectTool || e.Study().Selected != "Scheme 1" {
			t.Errorf("%s gave %+v (%v)", name, e.Scheme(), err)
		}
	}
	e := drawn(at(0, 0), at(1000, 0))
	if e.Finish(); e.Drawing() != 2 {
		t.Error("two corners were closed")
	}
	if e.Cancel(); e.Drawing() != 0 || e.UndoName() != "" {
		t.Error("Esc left something behind")
	}
}

func TestCornersAreMovedInsertedAndDeletedOneStepEach(t *testing.T) {
	e := squareAroundNode9()
	square := ring(e).Clone()
	dragged(e, at(-1000, -1000), at(-1500, -1200))
	dragged(e, at(1000, 0), at(1600, 0))
	dragged(e, at(200, 300), at(300, 300))
	want := orb.Ring{{-1400, -1200}, {1100, -1000}, {1700, 0}, {1100, 1000}, {-900, 1000}, {-1400, -1200}}
	if !ring(e).Equal(want) || dragged(e, at(5000, 0), at(5500, 0)) {
		t.Fatalf("the ring is %v, or a drag outside did not pan", ring(e))
	}
	e.Click(at(-1400, -1200), false)
	for range 5 {
		e.Delete()
	}
	if len(ring(e)) != 4 {
		t.Errorf("deleting corners left %v", ring(e))
	}
	for range 5 {
		e.Undo()
	}
	if e.Redo(); !ring(e)[0].Equal(orb.Point{-1500, -1200}) || !ring(e)[1].Equal(square[1]) {
		t.Errorf("five undos and a redo gave %v", ring(e))
	}
}

func TestEscPutsBackWhatIsBeingDragged(t *testing.T) {
	e := squareAroundNode9()
	before := e.Study()
	e.BeginDrag(at(1000, 1000))
	e.Drag(at(3000, 3000))
	e.Cancel()
	if e.Drag(at(4000, 4000)); e.Study() != before || e.RedoName() != "" {
		t.Error("the drag was not canceled")
	}
}

func TestACrossingIsMarkedAndNotRun(t *testing.T) {
	e := squareAroundNode9()
	dragged(e, at(1000, 1000), at(-2000, 0))
	_, err := e.Charges()
	marks := e.Overlay(view, layer.DefaultShow, render.Light).Marks
	if !errors.As(err, new(*scheme.CrossingError)) || marks[len(marks)-1].Shape != render.Cross {
		t.Errorf("the error is %v, and the top mark %+v", err, marks[len(marks)-1])
	}
}

func TestARoadIsTolledOneWayOrBothOrMadeACandidate(t *testing.T) {
	e := New(nineNodes())
	const southbound, northbound = 4, 5 // between nodes 5 and 6
	tolled := func() [2]bool {
		_, south := e.LinkToll(southbound)
		_, north := e.LinkToll(northbound)
		return [2]bool{south, north}
	}
	e.SetTool(LinkTool)
	if e.Click(at(-1950, 1000), false); tolled() != [2]bool{true, true} {
		t.Errorf("a click tolls %v", tolled())
	}
	e.SetPicking(Picking{OneWay: true})
	if e.Click(at(-1950, 1000), false); tolled() != [2]bool{true, false} || e.Heading(northbound) != "Northbound" {
		t.Errorf("a click on the east side leaves %v", tolled())
	}
	e.SetPicking(Picking{Candidate: true, OneWay: true})
	if e.Click(at(-2050, 1000), false); !e.IsCandidate(southbound) || e.IsCandidate(northbound) {
		t.Errorf("the candidates are %v", e.Study().Candidates)
	}
}

func TestAnyWalkOfEditsUndoesToTheStartAndRedoesToTheEnd(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		e := New(nineNodes())
		e.OnChange = func() { e.Overlay(view, layer.DefaultShow, render.Light) }
		somewhere := func() Pointer { return at(1000*float64(r.IntN(7)-3), 1000*float64(r.IntN(7)-3)) }
		actions := []func(){
			func() { e.SetTool(Tool(r.IntN(5))) }, func() { e.SetPicking(Picking{r.IntN(2) == 0, r.IntN(2) == 0}) },
			func() { e.BeginDrag(somewhere()) }, func() { e.Drag(somewhere()) }, e.EndDrag, e.Finish, e.Cancel, e.Delete, e.Undo, e.Redo,
			func() { e.SetRate(r.IntN(2), r.Float64()) }, func() { e.SetKind(r.IntN(3), scheme.Kinds()[r.IntN(7)]) },
			func() { e.RemoveCharge(r.IntN(2)) }, func() { _ = e.Snap() }, func() { _ = e.SuggestSites(func(int) float64 { return 1 }) },
			func() { e.SetSitePrice(r.Float64()) }, e.Combine, func() { e.RenameSelected("x") }, func() { e.SetLinkTolls([]int{r.IntN(18)}, 2) },
			e.DuplicateScheme, e.DeleteScheme, func() { e.RenameScheme("Other") }, func() { e.SelectScheme([]string{"", "Other", "Scheme 1"}[r.IntN(3)]) },
			func() {
				for _, point := range e.TollPointsAt(somewhere()) {
					e.Override(point)
				}
			},
		}
		for range 600 {
			if i := r.IntN(len(actions) + 14); i < len(actions) {
				actions[i]()
			} else {
				e.Click(somewhere(), r.IntN(5) == 0)
			}
		}
		e.SetTool(SelectTool)
		end, steps := e.Study(), 0
		for ; e.UndoName() != ""; steps++ {
			e.Undo()
		}
		if !reflect.DeepEqual(e.Study(), nineNodes()) {
			t.Fatalf("seed %d: undoing %d steps leads to %+v", seed, steps, e.Study())
		}
		for range steps {
			e.Redo()
		}
		if e.Study() != end {
			t.Fatalf("seed %d: redoing does not lead back", seed)
		}
	}
}

func TestACordonBecomesAHoleOrAnotherPart(t *testing.T) {
	e := squareAroundNode9()
	for _, corner := range []Pointer{at(0, 0), at(3000, 3000)} {
		e.SetTool(CordonTool)
		for _, d := range []orb.Point{{-300, -300}, {300, -300}, {0, 300}} {
			e.Click(at(corner.At[0]+d[0], corner.At[1]+d[1]), false)
		}
		e.Finish()
		e.Combine()
	}
	cordons := e.Scheme().Cordons
	if charges, err := e.Charges(); err != nil || len(cordons) != 1 || len(cordons[0].Area) != 2 || len(cordons[0].Area[0]) != 2 || charges.NodesInside[0] != 0 {
		t.Errorf("the cordons are %v (%v)", cordons, err)
	}
}

func TestSitesAreSuggestedOutsideAndFollowARenamedClass(t *testing.T) {
	e := New(sample.Demo())
	if err := e.SuggestSites(func(l int) float64 { return e.Study().Network.Links[l].Capacity }); err != nil {
		t.Fatal(err)
	}
	charges, _ := e.Charges()
	for _, node := range charges.Sites {
		if charges.Inside[node] || len(charges.Sites) != 4 {
			t.Errorf("the sites are %v", e.Scheme().Sites)
		}
	}
	study := *e.Study()
	Renames{Periods: map[string]string{"Midday": "Noon"}, Classes: map[string]string{"Vans": "Couriers"}}.Apply(&study)
	rules := study.Schemes[1].Cordons[0].Rules.Classes
	if len(study.Tables) != 1 || study.Tables[0].Class != "Couriers" || len(rules) != 1 || rules[0].Name != "Couriers" || study.Schemes[2].LinkRules.Periods[0].Name != "Noon" {
		t.Errorf("the tables are %v, and the rules %v", study.Tables, rules)
	}
}

func TestATollByTheHourStaysSo(t *testing.T) {
	e := New(nineNodes())
	e.SetTolled([]int{0}, true)
	e.SetHourly([]int{0}, true)
	e.SetLinkTolls([]int{0}, 12)
	e.SetTolled([]int{1}, true)
	for _, link := range []int{0, 1} {
		if toll, _ := e.LinkToll(link); toll != 12 || !e.Hourly(link) {
			t.Errorf("the tolls are %v", e.Scheme().LinkTolls)
		}
	}
}

func TestLondonsBoundaryIsEasyToEditOnTheDemoCity(t *testing.T) {
	layer, err := geo.ReadGeoJSON("../../../../shared/data/formats/cordon-london/london_congestionchargezone_ccz.json")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	area, _ := geo.AsArea(geo.PlaneAround(layer.Features[0].Geometry.Bound()).Project(layer.Features[0].Geometry))
	e := New(sample.Demo())
	e.AddScheme(scheme.Scheme{})
	e.AddCordons([]scheme.Cordon{{Area: area}})
	handles := handled(ring(e), view.Meters)
	if e.Corners() != 1102 || len(handles) < 20 || len(handles) > 60 {
		t.Fatalf("%d corners have %d handles", e.Corners(), len(handles))
	}
	// Each handle takes its stretch of the boundary along, which stays sound.
	sound := 0
	for _, i := range handles {
		from := area[0][0][i]
		dragged(e, at(from[0], from[1]), at(1.06*from[0], 1.06*from[1]))
		if _, err := e.Charges(); err == nil && ring(e)[i] != from {
			sound++
		}
		e.Undo()
	}
	e.Simplify()
	e.Simplify()
	if _, err := e.Charges(); sound < len(handles)-1 || err != nil || e.Corners() > 100 || math.Abs(planar.Area(ring(e))/planar.Area(area[0][0])-1) > 0.01 {
		t.Errorf("%d of %d drags are sound; simplified, it has %d corners: %v", sound, len(handles), e.Corners(), err)
	}
}
