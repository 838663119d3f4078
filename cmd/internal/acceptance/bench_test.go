package acceptance

import (
	"cmp"
	"encoding/json"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"tollscape/cmd/internal/heap"
	"tollscape/geo"
	"tollscape/model"
)

// A problem is a TNTP network, with its costs per unit of toll and of length.
type problem struct {
	stem           string
	toll, distance float64
	gap            float64
}

var (
	chicagoSketch = problem{"Chicago-Sketch/ChicagoSketch", 0.02, 0.04, 1e-6}
	winnipeg      = problem{stem: "Winnipeg/Winnipeg", gap: 1e-6}
)

func timed(b testing.TB, command *exec.Cmd) float64 {
	b.Helper()
	begun := time.Now()
	if output, err := command.CombinedOutput(); err != nil {
		b.Fatalf("%v: %v\n%s", command, err, output)
	}
	return time.Since(begun).Seconds()
}

// peer returns a function that times a whole run of tap-b on two threads.
func peer(b *testing.B, p problem) func() float64 {
	b.Helper()
	program := os.Getenv("TAPB")
	if program == "" {
		b.Skip("set TAPB to a build of spartalab/tap-b")
	}
	folder := b.TempDir()
	weights := fmt.Sprintf("<TOLL FACTOR> %g\n<DISTANCE FACTOR> %g\n<END OF METADATA>", p.toll, p.distance)
	for name, text := range map[string]string{
		"net.txt":    strings.Replace(string(read(b, data(b, "tntp/"+p.stem+"_net.tntp"))), "<END OF METADATA>", weights, 1),
		"trips.txt":  string(read(b, data(b, "tntp/"+p.stem+"_trips.tntp"))),
		"params.txt": fmt.Sprintf("<NETWORK FILE> net.txt\n<TRIPS FILE> trips.txt\n<FILE PATH> ./\n<DATA PATH> ./\n<CONVERGENCE GAP> %g\n<NUMBER OF THREADS> 2\n", p.gap),
	} {
		check(b, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644))
	}
	return func() float64 {
		command := exec.Command(program, "params.txt")
		command.Dir = folder
		return timed(b, command)
	}
}

// race alternates the two, and reports their median times and the ratio.
func race(b *testing.B, ours, theirs func() float64) {
	b.Helper()
	var own, other []float64
	for b.Loop() {
		own, other = append(own, ours()), append(other, theirs())
	}
	slices.Sort(own)
	slices.Sort(other)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(own[len(own)/2], "s")
	b.ReportMetric(other[len(other)/2], "peer-s")
	b.ReportMetric(own[len(own)/2]/other[len(other)/2], "×peer")
}

func megabytes(ended *exec.Cmd) float64 {
	return float64(ended.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
}

func raceAssign(b *testing.B, problems ...problem) {
	for _, p := range problems {
		b.Run(fmt.Sprintf("%s/%g", filepath.Dir(p.stem), p.gap), func(b *testing.B) {
			theirs, program, memory := peer(b, p), cliProgram(b), 0.0
			race(b, func() float64 {
				command := exec.Command(program, "assign", data(b, "tntp/"+p.stem+"_net.tntp"), data(b, "tntp/"+p.stem+"_trips.tntp"),
					"--gap", fmt.Sprint(p.gap), "--threads", "2", "--toll-weight", fmt.Sprint(p.toll), "--distance-weight", fmt.Sprint(p.distance),
					"--flows", filepath.Join(b.TempDir(), "flows.csv"))
				var log strings.Builder
				command.Stderr = &log
				begun := time.Now()
				if err := command.Run(); err != nil || strings.Contains(log.String(), "converge") {
					b.Fatal(err, log.String())
				}
				memory = max(memory, megabytes(command))
				return time.Since(begun).Seconds()
			}, theirs)
			b.ReportMetric(memory, "MB")
			b.ReportMetric(0.25, "target")
		})
	}
}

func BenchmarkAssign(b *testing.B) {
	tight := func(p problem) problem {
		p.gap = 1e-10
		return p
	}
	raceAssign(b, chicagoSketch, tight(chicagoSketch), winnipeg, tight(winnipeg))
}

func BenchmarkLargeAssign(b *testing.B) {
	raceAssign(b, problem{stem: "Berlin-Center/berlin-center", gap: 1e-6}, problem{stem: "Austin/Austin", gap: 1e-6})
}

// BenchmarkPeople times the stage that plays the days of so many people under a cordon, and sums what they inhale.
func BenchmarkPeople(b *testing.B) {
	for _, c := range []string{"scheduler/150000", "scheduler/300000", "scheduler/600000", "patterns/600000"} {
		b.Run(c, func(b *testing.B) {
			theirs, study, memory := peer(b, chicagoSketch), chicagoWithCordon(b), 0.0
			cli[info](b, "add", study, "--days", path.Dir(c), "--set", "sample="+path.Base(c))
			race(b, func() float64 {
				var result run
				command := exec.Command(cliProgram(b), "run", study, "--threads", "2", "--json")
				out, err := command.Output()
				check(b, cmp.Or(err, json.Unmarshal(out, &result)))
				memory = max(memory, megabytes(command))
				return result.Seconds["people"]
			}, theirs)
			b.ReportMetric(memory, "MB")
			b.ReportMetric(3, "target")
		})
	}
}

// BenchmarkMoveCorner times the real window, from the mouse's move to the light
// that says the new heat map is on the screen.
func BenchmarkMoveCorner(b *testing.B) {
	day := strings.Fields(`--response logit --period Morning:7:2:2 --period Midday:9:6:3.6 --period Evening:15:3:2.85:homeward --period Night:18:4:1.2:homeward
		--class Low:0.3:15:1:0.6 --class Middle:0.45:30:1:0.7 --class High:0.25:50:1:0.8`)
	for _, c := range []struct {
		name  string
		flags []string
	}{{"OnePeriod", nil}, {"FourPeriodsThreeClasses", day}} {
		b.Run(c.name, func(b *testing.B) {
			theirs := peer(b, chicagoSketch)
			b.Setenv("GOMAXPROCS", "2")
			d := launch(b, 1440, 900, chicagoWithCordon(b, c.flags...))
			race(b, d.cornerMover(), theirs)
			if b.ReportMetric(d.peakMegabytes(), "MB"); c.flags == nil {
				b.ReportMetric(0.25, "target")
			}
		})
	}
}

// BenchmarkAThousandEdits types ever new tolls for the demo's cordon in the real window, and reads its memory on the way.
func BenchmarkAThousandEdits(b *testing.B) {
	d := launch(b, 1440, 900)
	d.click(230, 420)
	for edit := 1; edit <= 1000; edit++ {
		d.do("key", "ctrl+a", "type", fmt.Sprint(1+edit%9, ".", edit%97))
		d.await(func() bool { return d.light() == working }, "the edit")
		if d.await(func() bool { return d.light() == upToDate }, "the heat map"); edit%250 == 0 {
			b.ReportMetric(d.peakMegabytes(), fmt.Sprintf("MB-after-%d", edit))
		}
	}
}

// BenchmarkEdit is BenchmarkMoveCorner without the screen: from the moved corner to the heat map's values.
func BenchmarkEdit(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	heap.UseHugePages()
	theirs, study, cache, moves := peer(b, chicagoSketch), open(b, chicagoWithCordon(b)), new(model.Cache), 0
	edit := func() float64 {
		const metersAPixel = 45
		s, by := study.Schemes[0].Clone(), cornerMoves[moves%len(cornerMoves)]
		ring, begun := s.Cordons[0].Area[0][0], time.Now()
		corner := slices.Index(ring, slices.MinFunc(ring, func(p, q orb.Point) int { return cmp.Compare(p[0]+p[1], q[0]+q[1]) }))
		ring[corner] = orb.Point{ring[corner][0] + metersAPixel*float64(by.X), ring[corner][1] - metersAPixel*float64(by.Y)}
		ring[len(ring)-1], moves = ring[0], moves+1
		r, err := model.Evaluate(b.Context(), study, s, model.Options{Cache: cache, StartNearest: true})
		check(b, err)
		_, err = r.Map(b.Context(), r.After, model.NO2, geo.GridOver(study.Schemes[0].Area().Bound().Center().Bound().Pad(430*metersAPixel), 1.5*metersAPixel))
		check(b, err)
		return time.Since(begun).Seconds()
	}
	edit()
	race(b, edit, theirs)
}

var cornerMoves = []image.Point{{-110, 30}, {10, -25}, {-60, 120}, {-170, -40}, {-20, 60}, {-200, 110}, {-75, -20}}

// cornerMover returns a function that drags the Chicago cordon's southwest
// corner to a new place, far enough to take in or leave out nodes.
func (d *desktop) cornerMover() func() float64 {
	corner, moves := image.Pt(606, 564), 0
	return func() float64 {
		before := d.heat()
		moves++
		to := image.Pt(606, 564).Add(cornerMoves[moves%len(cornerMoves)])
		d.do("mousemove", corner.X, corner.Y, "sleep", 0.2, "mousedown", 1, "sleep", 0.2, "mousemove", corner.X+3, corner.Y, "sleep", 0.2)
		begun := time.Now()
		d.do("mousemove", to.X, to.Y)
		d.await(func() bool { return d.light() == working }, "the edit")
		d.await(func() bool { return d.light() == upToDate }, "the heat map")
		took := time.Since(begun).Seconds()
		d.do("mouseup", 1)
		d.rest()
		if corner = to; differing(before, d.settle()) < 0.005 {
			d.Fatal("the corner did not move the heat map")
		}
		return took
	}
}
