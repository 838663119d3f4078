package acceptance

import (
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// A problem is a TNTP network, with its costs per unit of toll and of length.
type problem struct {
	stem           string
	toll, distance float64
}

var (
	chicagoSketch = problem{"Chicago-Sketch/ChicagoSketch", 0.02, 0.04}
	winnipeg      = problem{stem: "Winnipeg/Winnipeg"}
)

func timed(b *testing.B, command *exec.Cmd) float64 {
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
		"params.txt": "<NETWORK FILE> net.txt\n<TRIPS FILE> trips.txt\n<FILE PATH> ./\n<DATA PATH> ./\n<CONVERGENCE GAP> 1e-6\n<NUMBER OF THREADS> 2\n",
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

func BenchmarkAssign(b *testing.B) {
	for _, p := range []problem{chicagoSketch, winnipeg} {
		b.Run(filepath.Base(p.stem), func(b *testing.B) {
			theirs := peer(b, p)
			race(b, func() float64 {
				return timed(b, exec.Command(cliProgram(b), "assign", data(b, "tntp/"+p.stem+"_net.tntp"), data(b, "tntp/"+p.stem+"_trips.tntp"),
					"--gap", "1e-6", "--threads", "2", "--toll-weight", fmt.Sprint(p.toll), "--distance-weight", fmt.Sprint(p.distance),
					"--flows", filepath.Join(b.TempDir(), "flows.csv")))
			}, theirs)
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
			b.ReportMetric(d.peakMegabytes(), "MB")
		})
	}
}

// cornerMover returns a function that drags the Chicago cordon's southwest
// corner to a new place, far enough to take in or leave out nodes.
func (d *desktop) cornerMover() func() float64 {
	corner, moves := image.Pt(606, 564), 0
	return func() float64 {
		before := d.heat()
		moves++
		to := image.Pt(606, 564).Add([]image.Point{{-110, 30}, {10, -25}, {-60, 120}, {-170, -40}, {-20, 60}, {-200, 110}, {-75, -20}}[moves%7])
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
