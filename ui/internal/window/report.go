package window

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"

	"tollscape/geo/disk"
	"tollscape/model/scheme"
	"tollscape/ui/export"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// showReport writes the report on the schemes that are ticked.
func (s *screen) showReport() {
	const heading, width = "Write a report", 620
	study := s.study()
	if len(study.Schemes) == 0 {
		s.showError(heading, errNoScheme)
		return
	}
	wanted, list := slices.Repeat([]bool{true}, len(study.Schemes)), container.NewGridWithColumns(2)
	for i, one := range study.Schemes {
		check := s.newCheck(plain.Shortened(one.Name, 30), func(on bool) { wanted[i] = on })
		check.Checked = true
		list.Add(check)
	}
	title, extension := widgets.NewField(), ""
	title.SetPlaceHolder("Road pricing in " + study.Name)
	name, output := s.outputField(fileName(study.Name) + " report")
	m := s.newModal(heading, width, widgets.Column(8,
		widgets.NewText("For each scheme: what it charges, what gets better and worse, the maps, who gains and loses, and the toll points. "+
			"Then the assumptions, the limits, and how to reproduce it.", widgets.Caption.Wrapped(width)),
		labeled("Schemes", exportLabelWidth, container.NewStack(widgets.Gap(0, min(list.MinSize().Height, 200)), container.NewVScroll(list))), labeled("Title", exportLabelWidth, title),
		labeled("As", exportLabelWidth, pick([]string{"A web page and a PDF", "A web page (HTML)", "A PDF"}, []string{"", export.HTML, export.PDF}, &extension, func() {})),
		labeled("File", exportLabelWidth, output)))
	m.action("Write", func() {
		var schemes []scheme.Scheme
		for i, on := range wanted {
			if on {
				schemes = append(schemes, study.Schemes[i])
			}
		}
		path, err := s.outputPath(name.Text)
		paths, fault := export.ReportFiles(path)
		if len(paths) > 1 && extension != "" {
			paths = []string{path + extension}
		}
		if schemes == nil {
			err = errors.New("tick at least one scheme")
		}
		if m.failed(cmp.Or(err, fault)) {
			return
		}
		report, results := export.Report{Title: strings.TrimSpace(title.Text), File: s.saver.Path()}, s.resultsOf(schemes, m.counting(schemes))
		if s.show.Basemap {
			report.Tiles = s.tiles
		}
		existing := paths[max(0, slices.IndexFunc(paths, func(path string) bool { return disk.SameFile(path, path) }))]
		s.confirmReplace(existing, func() {
			m.work("Writing…", func(ctx context.Context) (err error) {
				if report.Results, err = results(ctx); err != nil {
					return err
				}
				m.tell("Drawing the maps…")
				return report.Write(ctx, paths...)
			}, func() {
				s.useFolder(path)
				s.runner.Release()
				s.showWritten(paths)
			})
		})
	})
	m.show(name, title)
}

func (s *screen) showWritten(paths []string) {
	m := s.newModal("The report is written", 520, paragraph(strings.Join(paths, "\n"), 520))
	m.action("Open it", func() {
		if !m.failed(s.app.OpenURL(&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(paths[0]), "/")})) {
			m.close()
		}
	})
	m.dismiss.SetText("Close")
	m.show()
}
