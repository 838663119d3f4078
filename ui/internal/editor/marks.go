package editor

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model/network"
	"tollscape/model/scheme"
	"tollscape/model/search"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/render"
)

// Preview shows a scheme that is not in the study, in place of the selected one. It cannot be
// edited, and the preview ends as soon as a scheme, an object or a tool is taken up.
func (e *Editor) Preview(s scheme.Scheme) {
	e.study, e.preview, e.tool, e.selection, e.draft, e.drag = new(*e.study), &s, SelectTool, Selection{}, nil, nil
	e.OnChange()
}

// Previewing reports whether Scheme returns a preview.
func (e *Editor) Previewing() bool { return e.preview != nil }

func (e *Editor) endPreview() {
	if e.preview != nil {
		e.study, e.preview = new(*e.study), nil
	}
}

// A Marker marks a problem's search area and places on the map.
type Marker struct {
	Problem *search.Problem
	Marking Marking
	draft   []orb.Point
}

// A Marking is what a click marks.
type Marking int

// The markings.
const (
	SearchArea Marking = iota
	MustBeInside
	MustBeOutside
)

// Click adds a corner of the search area, or adds a place or takes it off. second marks the
// second click of a double one.
func (m *Marker) Click(p Pointer, second bool) {
	problem, n := m.Problem, len(m.draft)
	switch {
	case m.Marking == SearchArea && n >= 3 && (second || p.near(m.draft[0])):
		m.Finish()
	case second:
	case m.Marking == SearchArea:
		if n == 0 || planar.Distance(p.At, m.draft[n-1]) > p.reach()/3 {
			m.draft = append(m.draft, p.onPlane())
		}
	case slices.ContainsFunc(slices.Concat(problem.Inside, problem.Outside), p.near):
		problem.Inside, problem.Outside = slices.DeleteFunc(slices.Clone(problem.Inside), p.near), slices.DeleteFunc(slices.Clone(problem.Outside), p.near)
	case m.Marking == MustBeInside:
		problem.Inside = append(slices.Clip(problem.Inside), p.onPlane())
	default:
		problem.Outside = append(slices.Clip(problem.Outside), p.onPlane())
	}
}

// Finish makes the corners so far the search area, if there are three, and reports whether
// there were any.
func (m *Marker) Finish() bool {
	if len(m.draft) >= 3 {
		m.Problem.Area = orb.MultiPolygon{{append(m.draft, m.draft[0])}}
	}
	return m.Cancel()
}

// Cancel drops the corners so far, and reports whether there were any.
func (m *Marker) Cancel() (drawing bool) {
	drawing, m.draft = len(m.draft) > 0, nil
	return drawing
}

// Overlay adds the marks to a map.
func (m *Marker) Overlay(o *render.Overlay, net *network.Network, p render.Palette) {
	shown := *m.Problem
	if len(m.draft) > 0 {
		shown.Area = nil
		o.Lines = append(o.Lines, layer.Cased(m.draft, 2.5, p.Candidate, p)...)
	}
	for _, at := range m.draft {
		o.Marks = append(o.Marks, render.Mark{At: at, Shape: render.Square, Radius: 6, Fill: p.Paper, Edge: p.Candidate})
	}
	layer.AddSearch(o, net, shown, p)
}
