package layer

import (
	"os"
	"testing"
	"time"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/model/studyfile"
	"tollscape/ui/internal/render"
)

// BenchmarkRedraw draws every link of the study that REGION names, over its heat map. Kept draws the same view again, and
// Moved one whose heat must be dispersed anew.
func BenchmarkRedraw(b *testing.B) {
	if os.Getenv("REGION") == "" {
		b.Skip("set REGION to a study")
	}
	_, study, err := studyfile.Open(os.Getenv("REGION"))
	if err != nil {
		b.Fatal(err)
	}
	r, err := model.Evaluate(b.Context(), study, scheme.Scheme{}, model.Options{})
	if err != nil {
		b.Fatal(err)
	}
	q := Request{Study: study, Result: r, Choice: Choice{Layer: Concentration}, Show: DefaultShow, Palette: render.Light}
	q.Show.Connectors, q.View = true, render.View{Width: 1440, Height: 900, Density: 1}.Fit(study.Network.Bound())
	for step, name := range []string{"Kept", "Moved"} {
		b.Run(name, func(b *testing.B) {
			c, lines := new(Composer), 0
			frame := func() {
				q.View = q.View.Pan(float64(3*step), 0)
				g, _, err := c.Ground(b.Context(), q)
				if err != nil {
					b.Fatal(err)
				}
				lines = len(g.Roads) + len(g.Lines)
				render.DrawGround(q.View, g)
			}
			frame()
			begun := time.Now()
			for b.Loop() {
				frame()
			}
			b.ReportMetric(float64(b.N)/time.Since(begun).Seconds(), "frames/s")
			if b.ReportMetric(float64(lines), "lines"); step == 0 {
				b.ReportMetric(30, "target")
			}
		})
	}
}
