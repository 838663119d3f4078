package window

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"tollscape/model"
	"tollscape/model/importer"
	"tollscape/model/scheme"
	"tollscape/solver"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A zonePanel offers the zones that the congestion suggests, and puts one of them on the map.
type zonePanel struct {
	*screen
	object *fyne.Container
	brief  solver.Brief
	// file names that of the detectors, and fileNote says what was left out of it.
	file, fileNote string
	proposal       solver.Proposal
	err            error
	shown          int
	// pointCost is that of the scheme that was selected, so that the two compare fairly.
	pointCost float64
	worker    live.Worker
	// stop is nil unless an answer is on its way.
	stop context.CancelFunc
}

func (s *screen) showSuggestions() {
	p := &zonePanel{screen: s, object: widgets.Column(6), brief: solver.Brief{Layout: solver.OneZone}, pointCost: s.editor.Scheme().PointCost}
	s.editor.Preview(scheme.Scheme{Name: model.BaselineName})
	s.setSide(nil, nil, p.object)
	s.zones = p
	p.ask()
}

func (p *zonePanel) cancel() {
	if p != nil && p.stop != nil {
		p.stop()
	}
}

// ask answers the brief as it now stands.
func (p *zonePanel) ask() {
	p.cancel()
	ctx, stop := context.WithCancel(context.Background())
	study, brief, options := p.study(), p.brief, p.runner.Options("")
	p.stop, options.SkipAir = stop, !brief.Health
	p.fill()
	p.worker.Submit(func() {
		var proposal solver.Proposal
		err := live.Guard(func() (err error) {
			var r *model.Result
			if brief.Detectors == nil {
				r, err = model.Evaluate(ctx, study, scheme.Scheme{}, options)
			}
			if err == nil {
				proposal, err = solver.Suggest(ctx, study, r, brief)
			}
			return err
		})
		p.dispatch(func() {
			if ctx.Err() == nil {
				stop()
				if p.stop, p.proposal, p.err = nil, proposal, err; err != nil {
					p.proposal.Suggestions = nil
				}
				for i := range p.proposal.Suggestions {
					p.proposal.Suggestions[i].Scheme.PointCost = p.pointCost
				}
				p.show(0)
			}
		})
	})
}

func (p *zonePanel) show(index int) {
	s := scheme.Scheme{Name: model.BaselineName}
	if p.shown = index; index < len(p.proposal.Suggestions) {
		s = p.proposal.Suggestions[index].Scheme
	}
	p.fill()
	p.editor.Preview(s)
}

func (p *zonePanel) setCenter(at *orb.Point) {
	p.brief.Center = at
	p.ask()
}

func (p *zonePanel) readDetectors(path string) {
	var detectors []model.LinkDensity
	var note string
	p.readInto("The detectors cannot be read", func(study *model.Study) (func(), error) {
		var err error
		detectors, note, err = importer.ReadDensities(path, study)
		return func() {
			if p.zones == p {
				p.brief.Detectors, p.brief.Health, p.brief.Threshold, p.file, p.fileNote = detectors, false, 0, filepath.Base(path), note
				p.ask()
			}
		}, err
	})
}

func (p *zonePanel) choices() []fyne.CanvasObject {
	const labelWidth = 92
	source, unit := "Modeled density", "veh/km a lane"
	if p.brief.Health {
		source, unit = "Health cost", p.units().Currency+" a km of road"
	} else if p.brief.Detectors != nil {
		source = p.file
	}
	modeled := func(health bool) func() {
		return func() {
			p.brief.Health, p.brief.Detectors, p.brief.Threshold, p.fileNote = health, nil, 0, ""
			p.ask()
		}
	}
	sources := newDropdown(source, func(below fyne.Position) {
		health := fyne.NewMenuItem("Health cost", modeled(true))
		health.Disabled = len(p.study().Population) == 0
		p.popUp(below, fyne.NewMenuItem("Modeled density", modeled(false)), health,
			fyne.NewMenuItem("Detectors, from a file…", func() {
				p.pickFile("Detectors: link_id, density and perhaps time", "", importer.TableExtensions(), p.readDetectors)
			}))
	})
	layouts := newSelect([]string{"One zone", "Two rings", "A zone for each interval"}, slices.Index(solver.Layouts(), p.brief.Layout), func(i int) {
		p.brief.Layout = solver.Layouts()[i]
		p.ask()
	})
	typed := plain.Rounded(p.proposal.Threshold)
	shown, threshold := typed, widgets.NewNumberField(typed, 0, 1e9, plain.Round)
	threshold.OnValue, threshold.OnDone = func(v float64) { typed = v }, func() {
		if typed != shown {
			p.brief.Threshold, p.proposal.Threshold, shown = typed, typed, typed
			p.ask()
		}
	}
	rows := []fyne.CanvasObject{labeled("Go by", labelWidth, sources), labeled("Suggest", labelWidth, layouts), labeled("High from", labelWidth, withUnit(threshold, unit)),
		widgets.NewText("Raise that for a smaller zone. Click the map to put the center elsewhere.", widgets.Small.Wrapped(sideWidth))}
	if p.brief.Center != nil {
		rows = append(rows, widgets.Row(0, widgets.NewButton(widgets.Link, "Propose the center again", func() { p.setCenter(nil) })))
	}
	return rows
}

func (p *zonePanel) fill() {
	rows := append([]fyne.CanvasObject{widgets.Spread(nil, widgets.NewText("Suggest a zone", widgets.Heading), widgets.NewButton(widgets.Link, "‹ Schemes", p.backToSchemes))}, p.choices()...)
	switch {
	case p.stop != nil:
		rows = append(rows, widgets.NewText("Looking for the congested district…", widgets.Caption))
	case p.err != nil:
		rows = append(rows, caution(sentence(p.err), "", nil))
	default:
		rows = append(rows, p.offers()...)
	}
	widgets.Fill(p.object, rows...)
	p.schemes.side.Refresh()
}

func (p *zonePanel) offers() (rows []fyne.CanvasObject) {
	for _, note := range append([]string{p.fileNote}, p.proposal.Notes...) {
		if note != "" {
			rows = append(rows, caution(note, "", nil))
		}
	}
	for i, s := range p.proposal.Suggestions {
		box, title := widgets.NewBox(widgets.Paper, widgets.Rule, 7), s.Scheme.Name
		if i == p.shown {
			box.Set(widgets.Paper, widgets.Accent)
		}
		if i == 0 && len(p.proposal.Suggestions) > 1 {
			title += ", recommended"
		}
		lines := widgets.Column(0, widgets.NewText(title, widgets.Body.Strong().Shrunk()))
		for k, c := range s.Scheme.Cordons {
			text := fmt.Sprintf("%s · %.0f%% homogeneous · %.0f%% compact", p.units().Area(planar.Area(c.Area)), 100*s.Fits[k].Homogeneity, 100*s.Fits[k].Compactness)
			if len(s.Fits) > 1 {
				lines.Add(widgets.NewText(c.Name, widgets.Small.In(widgets.Ink)))
			}
			lines.Add(widgets.NewText(text, widgets.Small.Shrunk()))
		}
		rows = append(rows, widgets.NewPressable(box, widgets.Inset(10, 6, lines), func() { p.show(i) }))
	}
	keep := func() { p.editor.AddScheme(p.proposal.Suggestions[p.shown].Scheme) }
	toll := p.units().Charge(p.proposal.Suggestions[p.shown].Scheme.Cordons[0].Charges[0])
	return append(rows, widgets.NewText("The figures are for a trial toll of "+toll+".", widgets.Caption.Wrapped(sideWidth)), widgets.Row(8, widgets.NewButton(widgets.Filled, "Keep as a scheme", keep), widgets.NewButton(widgets.Link, "Keep and optimize…", func() {
		keep()
		p.showOptimize()
	})), widgets.NewText("A zone is fully homogeneous if all its roads are high, and fully compact if all are near the center. Once kept, it can be edited like any cordon.", widgets.Small.Wrapped(sideWidth)))
}

// addTo draws the suggestions that are not on show, and the center.
func (p *zonePanel) addTo(o *render.Overlay, palette render.Palette) {
	var under []render.Line
	for _, s := range p.proposal.Suggestions {
		for _, polygon := range s.Scheme.Area() {
			under = append(under, layer.Cased(orb.LineString(polygon[0]), 1.6, palette.Candidate, palette)...)
		}
	}
	center := p.brief.Center
	if o.Lines = append(under, o.Lines...); center == nil && under != nil {
		center = &p.proposal.Center
	}
	if center != nil {
		o.Marks = append(o.Marks, render.Mark{At: *center, Radius: 10, Fill: palette.Candidate, Edge: palette.Paper, Letter: "+"})
	}
}
