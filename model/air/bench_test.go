package air

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"tollscape/model/internal/realdata"
)

// BenchmarkAgainstCALINE3 races a program, named by CALINE3, that reads the timing
// case from its standard input.
func BenchmarkAgainstCALINE3(b *testing.B) {
	program := os.Getenv("CALINE3")
	if program == "" {
		b.Skip("set CALINE3 to a build of holstius/CALINE3")
	}
	text := realdata.Text(b, "air/caline3_bench_input.txt")
	input := strings.NewReader(text)
	next := func() (v float64) {
		if _, err := fmt.Fscan(input, &v); err != nil {
			b.Fatal(err)
		}
		return v
	}
	probes, roads, weather := make([]Probe, int(next())), make([]LineSource, int(next())), make([]Weather, int(next()))
	_, roughness := next(), next()
	for i := range probes {
		probes[i] = Probe{[2]float64{next(), next()}, next()}
	}
	for i := range roads {
		roads[i] = LineSource{A: [2]float64{next(), next()}, B: [2]float64{next(), next()}, Width: next()}
		_, _, roads[i].Rate = next(), next(), 0.1726*next()*next()
	}
	for i := range weather {
		weather[i] = Weather{Speed: next(), From: next(), Stability: Stability(next() - 1), MixingHeight: next()}
	}
	sources, rates := sourcesOf(roads)
	var first, again, peer []float64
	total := 0.0
	for b.Loop() {
		begun := time.Now()
		responses, err := Respond(b.Context(), sources, probes, weather, roughness)
		if err != nil {
			b.Fatal(err)
		}
		prepared := time.Now()
		total = 0
		for _, response := range responses {
			for c := range weather {
				total += response.Of(c, rates)
			}
		}
		first, again = append(first, time.Since(begun).Seconds()), append(again, time.Since(prepared).Seconds())

		command := exec.Command(program)
		command.Stdin, begun = strings.NewReader(text), time.Now()
		if output, err := command.CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, output)
		}
		peer = append(peer, time.Since(begun).Seconds())
	}
	median := func(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(peer), "peer-s")
	b.ReportMetric(median(first), "s")
	b.ReportMetric(median(first)/median(peer), "×peer")
	b.ReportMetric(0.1, "target")
	b.ReportMetric(median(again)/median(peer), "again×peer")
	b.ReportMetric(total/float64(len(probes)*len(weather)), "mean-µg/m³")
}
