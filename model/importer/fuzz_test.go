package importer

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tollscape/model"
	"tollscape/model/scheme"
)

// FuzzTables feeds one text to each reader of tables. What imports must be fit to run.
func FuzzTables(f *testing.F) {
	roles := []struct{ name, text string }{
		{"l.csv", townLinks}, {"n.csv", townNodes}, {"t.csv", townTrips}, {"t.csv", ";17;42\n17;0;20\n42;1,5;0\n"}, {"p.csv", "lon,lat,pop,group a,jobs\n18.01,59.3,100,20,5\n"},
		{"p.csv", "pop;wkt\n9;POLYGON ((18 59.3, 18.01 59.3, 18 59.31, 18 59.3))\n"}, {"c.csv", "from,to,count,lon,lat\n7,17,5,,\n,,9,18.01,59.3\n"}, {"t.csv", "o,d,period,class,trips\n42,17,AM,Car,5\n"},
		{"l.csv", "from;to;lanes;dir;wkt\n42;7;['1', '2'];0;MULTILINESTRING ((18 59.3, 18.01 59.31), (18.01 59.31, 18.02 59.3))\n7;17;1;1;\n"}, {"l.csv", "wkt\n\"LINESTRING Z (18 59.3 1, 18.02 59.3 2)\"\n"},
	}
	for i, role := range roles {
		f.Add(uint8(i), role.text)
	}
	f.Fuzz(func(t *testing.T, role uint8, text string) {
		folder := t.TempDir()
		in := func(name string) string { return filepath.Join(folder, name) }
		for name, text := range map[string]string{"l.csv": townLinks, "n.csv": townNodes, "t.csv": townTrips, "p.csv": roles[4].text, "c.csv": roles[6].text} {
			must(0, os.WriteFile(in(name), []byte(text), 0o644))
		}
		must(0, os.WriteFile(in(roles[int(role)%len(roles)].name), []byte(text), 0o644))
		s := Preview(t.Context(), Files{Network: in("l.csv"), Nodes: in("n.csv"), Demand: in("t.csv"), Population: in("p.csv"), Counts: in("c.csv")}, Options{})
		if s.Err == nil {
			s.Study.Diagnose()
			if _, err := model.Evaluate(t.Context(), s.Study, scheme.Scheme{}, model.Options{SkipAir: true}); err != nil && !strings.Contains(err.Error(), "overflow") {
				t.Error(err)
			}
		}
	})
}
