package render

import (
	"image/color"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/geo"
)

var view = View{Center: orb.Point{500, 500}, Meters: 10, Width: 100, Height: 100, Density: 2}

func opaque(c color.NRGBA) color.RGBA { return color.RGBA(c) }

func TestZoomKeepsTheGroundUnderThePointer(t *testing.T) {
	at := orb.Point{17, 80}
	for _, factor := range []float64{0.5, 3, 1e9} {
		if moved := planar.Distance(view.Zoom(at, factor).Ground(at), view.Ground(at)); moved > 1e-6 {
			t.Errorf("zooming by %g moves the ground by %g m", factor, moved)
		}
	}
}

func TestThingsAreDrawnWhereTheyAreWithNorthUp(t *testing.T) {
	heat := geo.NewRaster(geo.GridOver(view.Bound(), 8))
	heat.Within(orb.Bound{Min: orb.Point{700, 700}, Max: orb.Point{900, 900}}, func(i int, _ orb.Point) { heat.Values[i] = 1 })
	ramp, red := Sequential(0xffffff, 0x000080), RGB(0xff0000)
	pond := orb.Polygon{geo.Circle(orb.Point{200, 200}, 150, 20), geo.Circle(orb.Point{200, 200}, 50, 20)}
	img := DrawGround(view, &Ground{
		Land: Light.Land, Heat: heat, Scale: Scale{Stops: []float64{0, 1}, Ramp: ramp}, Under: []Area{{orb.MultiPolygon{pond}, Light.Water}},
		Lines: []Line{{Path: orb.LineString{{-1e9, 500}, {1e9, 500}}, Width: 4, Offset: 5, Color: red}},
	})
	moved := Reframe(img, view, view.Pan(-10, 0), Light.Land, 0)
	for name, c := range map[string][2]color.RGBA{
		"the heat in the northeast":   {img.RGBAAt(160, 40), opaque(ramp[255])},
		"the land in the southeast":   {img.RGBAAt(160, 160), opaque(Light.Land)},
		"the pond":                    {img.RGBAAt(20, 160), opaque(Light.Water)},
		"its island":                  {img.RGBAAt(40, 160), opaque(Light.Land)},
		"an eastbound line, on right": {img.RGBAAt(100, 110), opaque(red)},
		"nothing on its left":         {img.RGBAAt(100, 90), opaque(Light.Land)},
		"the heat after a pan":        {moved.RGBAAt(125, 40), opaque(ramp[255])},
	} {
		if c[0] != c[1] {
			t.Errorf("%s is %v, not %v", name, c[0], c[1])
		}
	}
}

func TestARampChangesEvenlyInLightness(t *testing.T) {
	ramp := Sequential(0xfffbd9, 0xfbb040, 0xc02f5e, 0x2a0c52)
	first, last := toLab(ramp[0])[0], toLab(ramp[255])[0]
	for i, c := range ramp {
		if want := first + (last-first)*float64(i)/255; math.Abs(toLab(c)[0]-want) > 0.01 {
			t.Fatalf("step %d has the lightness %g, not %g", i, toLab(c)[0], want)
		}
	}
	if s := (Scale{Stops: []float64{1, 2, 10}}); s.Position(math.NaN()) != 0 || s.Position(6) != 0.75 || s.Position(99) != 1 {
		t.Error("values are out of place on their scale")
	}
}
