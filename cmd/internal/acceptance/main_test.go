// Package acceptance tests and times the built programs, as a user meets them.
package acceptance

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

const root = "../../.."

// bin holds the built programs.
var bin string

func TestMain(m *testing.M) {
	var err error
	if bin, err = os.MkdirTemp("", "tollscape-bin"); err != nil {
		panic(err)
	}
	status := m.Run()
	_ = os.RemoveAll(bin)
	os.Exit(status)
}

func builder(name string, environment ...string) func(testing.TB) string {
	build := sync.OnceValue(func() error {
		command := exec.Command("go", "build", "-tags", "migrated_fynedo", "-o", bin+"/", "./cmd/"+name)
		command.Dir, command.Env = root, append(os.Environ(), environment...)
		if output, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("%w\n%s", err, output)
		}
		return nil
	})
	return func(t testing.TB) string {
		t.Helper()
		check(t, build())
		return filepath.Join(bin, name)
	}
}

var cliProgram, windowProgram = builder("tollscape-cli", "CGO_ENABLED=0"), builder("tollscape")

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// lacking skips a test for want of something, or under CI=true fails it.
func lacking(t testing.TB, err error) {
	t.Helper()
	if err != nil && os.Getenv("CI") != "true" {
		t.Skipf("skipped for want of a real file or a tool: %v", err)
	}
	check(t, err)
}

func data(t testing.TB, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join(root, "../shared/data", name))
	check(t, err)
	_, err = os.Stat(path)
	lacking(t, err)
	return path
}

// tool runs an installed program, which must succeed, and returns its output.
func tool(t testing.TB, name string, args ...string) string {
	t.Helper()
	_, err := exec.LookPath(name)
	lacking(t, err)
	output, err := exec.Command(name, args...).CombinedOutput()
	if err != nil || bytes.Contains(output, []byte("ERROR")) || bytes.Contains(output, []byte("Warning")) {
		t.Fatalf("%s %v: %v\n%s", name, args, err, output)
	}
	return string(output)
}

func try(t testing.TB, args ...string) (out, log string, status int) {
	t.Helper()
	var stdout, stderr strings.Builder
	command := exec.Command(cliProgram(t), args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Run(); !errors.As(err, new(*exec.ExitError)) {
		check(t, err)
	}
	return stdout.String(), stderr.String(), command.ProcessState.ExitCode()
}

// cli runs a command, which must succeed, and decodes its JSON.
func cli[Result any](t testing.TB, args ...string) (result Result) {
	t.Helper()
	out, log, status := try(t, append(args, "--json")...)
	if status != 0 {
		t.Fatalf("%v ended with %d: %s", args, status, log)
	}
	check(t, json.Unmarshal([]byte(out), &result))
	return result
}

type info struct {
	Nodes, Links, Zones int
	Trips, Population   float64
	Bounds              []float64
	Schemes, Warnings   []string
}

type run struct {
	Base, Scheme, Seconds map[string]float64
	Warnings              []string
}

func sample(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name+".gpkg")
	cli[info](t, "sample", name, "-o", path)
	return path
}

// chicago imports Chicago Sketch with one class at $30 an hour, or as the flags say.
func chicago(t testing.TB, flags ...string) string {
	t.Helper()
	if flags == nil {
		flags = []string{"--value-of-time", "30"}
	}
	path := filepath.Join(t.TempDir(), "chicago.gpkg")
	cli[info](t, slices.Concat([]string{"import"}, flags, []string{"--name", "Chicago", "--distance-weight", "0.04", "-o", path,
		"--network", data(t, "tntp/Chicago-Sketch/ChicagoSketch_net.tntp"), "--demand", data(t, "tntp/Chicago-Sketch/ChicagoSketch_trips.tntp"),
		"--nodes", data(t, "chicago/ChicagoSketch_node_lonlat.tntp"), "--population", data(t, "chicago/tracts_acs2018.csv"),
		"--water", data(t, "chicago/lake_michigan.geojson"), "--districts", data(t, "chicago/community_areas.geojson")})...)
	return path
}

func chicagoWithCordon(t testing.TB, flags ...string) string {
	t.Helper()
	path := chicago(t, flags...)
	cli[run](t, "run", path, "--cordon", data(t, "chicago/central_cordon.geojson"), "--toll", "5", "--save", "Central cordon")
	return path
}

func write(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	return content
}
