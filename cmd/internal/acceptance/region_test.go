package acceptance

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// BenchmarkRegion times each job on chicago-regional with gravity demand, and then the longest that it takes to
// answer an interrupt, at five moments through it.
func BenchmarkRegion(b *testing.B) {
	folder, stem := b.TempDir(), "tntp/chicago-regional/ChicagoRegional_"
	study := filepath.Join(folder, "region.gpkg")
	for _, job := range [][]string{
		{"import", "--network", data(b, stem+"net.tntp"), "--nodes", data(b, stem+"node.tntp"), "--crs", "EPSG:26771", "--length-unit", "mi",
			"--population", data(b, "chicago/tracts_acs2018.csv"), "-o", study},
		{"run", study, "--cordon", data(b, "chicago/central_cordon.geojson"), "--toll", "5", "--save", "Central"},
		{"export", study, "--change", "--whole-network", "-o", filepath.Join(folder, "change.png")},
	} {
		b.Run(job[0], func(b *testing.B) {
			const moments = 5
			whole := exec.Command(cliProgram(b), job...)
			took, longest := timed(b, whole), 0.0
			for k := range moments {
				p := spawn(b, cliProgram(b), job...)
				time.Sleep(time.Duration((float64(k) + 0.3) / moments * took * float64(time.Second)))
				check(b, p.Process.Signal(os.Interrupt))
				begun := time.Now()
				if p.Wait() != nil && !strings.Contains(p.told(), "Interrupted") {
					b.Fatal(p.told())
				}
				longest = max(longest, time.Since(begun).Seconds())
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(took, "s")
			b.ReportMetric(megabytes(whole), "MB")
			b.ReportMetric(longest, "s-to-cancel")
		})
	}
}
