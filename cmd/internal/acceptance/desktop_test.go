package acceptance

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A desktop is the real window, alone on a virtual screen of its size.
type desktop struct {
	testing.TB
	size    image.Point
	display string
	screen  *os.File
	offset  int64 // of the pixels in the screen's file
	program *exec.Cmd
}

// The status light's colors.
var (
	upToDate = color.RGBA{0x1f, 0x92, 0x54, 255}
	working  = color.RGBA{0x1a, 0x5f, 0xd6, 255}
)

func start(t testing.TB, command *exec.Cmd, stop os.Signal) {
	t.Helper()
	check(t, command.Start())
	t.Cleanup(func() {
		_ = command.Process.Signal(stop)
		_ = command.Wait()
	})
}

// launch opens the window, and waits for its first result.
func launch(t testing.TB, width, height int, args ...string) *desktop {
	t.Helper()
	return launchProgram(t, windowProgram(t), width, height, args...)
}

func launchProgram(t testing.TB, program string, width, height int, args ...string) *desktop {
	t.Helper()
	for _, name := range []string{"Xvfb", "xdotool"} {
		_, err := exec.LookPath(name)
		lacking(t, err)
	}
	d, home := &desktop{TB: t, size: image.Pt(width, height), program: exec.Command(program, args...)}, t.TempDir()
	server := exec.Command("Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-nocursor", "-fbdir", home, "-screen", "0", fmt.Sprintf("%dx%dx24", width, height))
	pipe, err := server.StdoutPipe()
	check(t, err)
	start(t, server, os.Interrupt)
	number, err := bufio.NewReader(pipe).ReadString('\n')
	check(t, err)
	d.display = "DISPLAY=:" + strings.TrimSpace(number)

	// The screen is an XWD file: a header, a table of colors, then the pixels.
	d.screen, err = os.Open(filepath.Join(home, "Xvfb_screen0"))
	check(t, err)
	t.Cleanup(func() { _ = d.screen.Close() })
	var header [25]uint32
	check(t, binary.Read(d.screen, binary.BigEndian, &header))
	d.offset = int64(header[0] + 12*header[19])

	d.program.Env = append(os.Environ(), d.display, "HOME="+home, "XDG_CONFIG_HOME="+home, "LANG=en_US.UTF-8", "FYNE_SCALE=1")
	d.program.Stderr, d.program.Dir = os.Stderr, home
	start(t, d.program, os.Kill)
	d.await(func() bool { return d.xdotool("search", "--onlyvisible", "--name", "Tollscape") == nil }, "the window")
	placed := false
	// A window that is still starting may go back to its own size.
	d.await(func() bool {
		if d.light() == (color.RGBA{A: 255}) || !placed {
			d.do("sleep", 1, "search", "--onlyvisible", "--name", "Tollscape", "windowmove", 0, 0, "windowsize", width, height, "windowfocus", "sleep", 0.5)
		}
		placed = true
		return d.light() == upToDate
	}, "the first result")
	d.rest()
	d.settle()
	return d
}

func (d *desktop) xdotool(args ...string) error {
	command := exec.Command("xdotool", args...)
	command.Env = append(os.Environ(), d.display, "LC_ALL=C.UTF-8")
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("xdotool %v: %w: %s", args, err, output)
	}
	return nil
}

func (d *desktop) do(args ...any) {
	d.Helper()
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = fmt.Sprint(arg)
	}
	check(d, d.xdotool(words...))
}

func (d *desktop) click(x, y int) { d.do("mousemove", x, y, "sleep", 0.15, "click", 1, "sleep", 0.15) }

func (d *desktop) key(name string) { d.do("key", name, "sleep", 0.2) }

// rest moves the pointer to where it lights nothing up.
func (d *desktop) rest() { d.do("mousemove", 900, 10) }

func (d *desktop) capture(r image.Rectangle) *image.RGBA {
	img := image.NewRGBA(r)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := img.Pix[img.PixOffset(r.Min.X, y):][:4*r.Dx()]
		_, err := d.screen.ReadAt(row, d.offset+int64(4*(y*d.size.X+r.Min.X)))
		check(d, err)
		for i := 0; i < len(row); i += 4 {
			row[i], row[i+2], row[i+3] = row[i+2], row[i], 255
		}
	}
	return img
}

func (d *desktop) light() color.RGBA {
	at := image.Pt(18, d.size.Y-14)
	return d.capture(image.Rectangle{at, at.Add(image.Pt(1, 1))}).RGBAAt(at.X, at.Y)
}

// heat is the middle of the map, clear of its bars and legend.
func (d *desktop) heat() *image.RGBA {
	return d.capture(image.Rect(300, 180, d.size.X-380, d.size.Y-160))
}

func (d *desktop) await(done func() bool, what string) {
	d.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(3 * time.Millisecond) {
		if time.Now().After(deadline) {
			path := filepath.Join(os.TempDir(), "tollscape-stuck.png")
			d.save(path)
			d.Fatalf("gave up waiting for %s: see %s", what, path)
		}
	}
}

// settle waits until the result is up to date and the map has stopped changing.
func (d *desktop) settle() *image.RGBA {
	d.Helper()
	last := d.heat()
	d.await(func() bool {
		time.Sleep(700 * time.Millisecond)
		previous := last
		last = d.heat()
		return d.light() == upToDate && differing(previous, last) == 0
	}, "an up-to-date map")
	return last
}

// differing returns the share of pixels that differ visibly.
func differing(a, b *image.RGBA) float64 {
	count := 0
	for i := 0; i < len(a.Pix); i += 4 {
		for c := range 3 {
			if d := int(a.Pix[i+c]) - int(b.Pix[i+c]); d > 3 || d < -3 {
				count++
				break
			}
		}
	}
	return float64(count) / float64(len(a.Pix)/4)
}

func (d *desktop) save(path string) {
	f, err := os.Create(path)
	check(d, err)
	check(d, (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(f, d.capture(image.Rectangle{Max: d.size})))
	check(d, f.Close())
}

// peakMegabytes is the most memory that the window has held.
func (d *desktop) peakMegabytes() float64 {
	status := read(d, fmt.Sprintf("/proc/%d/status", d.program.Process.Pid))
	kilobytes, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	check(d, err)
	return kilobytes * 1024 / 1e6
}
