package document

import (
	_ "embed"
	"html/template"
	"io"

	"tollscape/ui/internal/render"
)

//go:embed page.html
var pageTemplate string

// WriteHTML writes one file that needs no other, and has no scripts.
func (d *Document) WriteHTML(w io.Writer) error {
	page, err := template.New("").Funcs(template.FuncMap{
		// The renderer escapes every text that it writes.
		"svg": func(s *render.Sheet) template.HTML { return template.HTML(s.SVG(millimeters)) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return page.Execute(w, d)
}
