package window

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/model/search"
	"tollscape/solver"
	"tollscape/ui/export"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

const (
	searchWidth = 328
	sideWidth   = searchWidth - 2*leftInset
	chartHeight = 240
	// dwell is how long the map rests on one best scheme before it goes on to the next.
	dwell = 1500 * time.Millisecond
)

// A searchPanel shows one search, and puts one of its schemes on the map.
type searchPanel struct {
	*screen
	name            string
	object, details *fyne.Container
	cautions        *fyne.Container
	state, key      *widgets.Text
	track           *fyne.Container
	act, drop, keep *widgets.Button
	picture         *widgets.Picture
	chart           *chart.Search

	record   search.Search
	standing solver.Standing
	// shown is the trial on the map: −1 for the baseline, and less before anything is. It follows
	// the best unless pinned.
	shown   int
	pinned  bool
	restful time.Time
	drawn   drawnKey
}

type drawnKey struct {
	trials, budget, shown int
	state                 string
	pinned, outdated      bool
	palette               render.Palette
}

func newSearchPanel(s *screen, name string) *searchPanel {
	p := &searchPanel{
		screen: s, name: name, shown: -2, details: widgets.Column(5), cautions: widgets.Column(5), standing: solver.Standing{Best: -1},
		state: widgets.NewText("", widgets.Body.Shrunk()), key: widgets.NewText("", widgets.Small.Wrapped(sideWidth)),
		picture: widgets.NewPicture(fyne.NewSize(sideWidth, chartHeight)),
	}
	record, _ := s.searcher.Find(name)
	if record.Problem.Timing != nil {
		p.picture = widgets.NewPicture(fyne.NewSize(sideWidth, chartHeight-70)) // to leave room for the schedule's
	}
	p.act, p.drop = widgets.NewButton(widgets.Outlined, "", p.onAct), widgets.NewButton(widgets.Link, "", p.confirmRemove)
	p.keep = widgets.NewButton(widgets.Filled, "Keep as a scheme", p.keepShown)
	trialAt := func(at fyne.Position) (int, bool) { return p.chart.TrialAt(pointOf(at)) }
	p.picture.Answers = func(at fyne.Position) bool {
		_, found := trialAt(at)
		return found
	}
	p.picture.OnTapped = func(at fyne.Position) {
		if trial, found := trialAt(at); found {
			p.pinned = true
			p.showTrial(trial)
		}
	}
	rail, bar := widgets.NewBox(widgets.Rule, widgets.Clear, 2), widgets.NewBox(widgets.Accent, widgets.Clear, 2)
	p.track = container.New(widgets.LayoutFunc{Least: fyne.NewSize(0, 4), Place: func(size fyne.Size) {
		widgets.Place(rail, 0, 0, size.Width, 4)
		done := max(float32(position(p.record.Exhausted)), float32(len(p.record.Trials))/float32(max(p.record.Budget, 1)))
		widgets.Place(bar, 0, 0, size.Width*min(1, done), 4)
	}}, rail, bar)
	p.object = widgets.Column(6,
		widgets.Spread(nil, widgets.NewText(name, widgets.Heading), widgets.NewButton(widgets.Link, "‹ Schemes", s.backToSchemes)),
		widgets.NewText(plain.Aims(record.Problem.Aims), widgets.Caption.Wrapped(sideWidth)),
		widgets.Spread(nil, p.state, p.act), p.track, p.cautions, p.picture, p.key, p.details,
		widgets.Row(0, widgets.NewButton(widgets.Link, "Change it…", func() { s.searchAgain(record.Problem) }), layout.NewSpacer(),
			widgets.NewButton(widgets.Link, "Advanced…", p.showValidation), layout.NewSpacer(), widgets.NewButton(widgets.Link, "Export…", p.exportChart), layout.NewSpacer(), p.drop))
	return p
}

func (p *searchPanel) exportChart() {
	if p.standing.Best < 0 || p.runner.Result == nil {
		p.showError("There is no chart yet", errors.New("wait for the search's first schemes"))
		return
	}
	c := chart.NewSearch(p.record, p.standing, p.shown, p.units(), render.Light)
	p.showExportExhibit(p.name, export.ChartOf(p.runner.Result, plain.Aims(p.record.Problem.Aims), plain.Count(len(p.record.Trials), "scheme")+" tried, each a dot", c.Plot))
}

func (p *searchPanel) running() bool { return p.searcher.Running == p.name }

func (p *searchPanel) onAct() {
	switch {
	case p.running():
		p.searcher.Pause()
	case p.record.Done():
		p.resume(p.record, p.record.Problem.Planned)
	default:
		p.resume(p.record, 0)
	}
}

func (p *searchPanel) confirmRemove() {
	verb := p.drop.Text()
	m := p.newModal(verb+" “"+p.name+"”?", 420, paragraph("Its evaluations are removed from the study, which cannot be undone. Schemes that were kept from it stay.", 420))
	m.action(verb+" the search", func() {
		m.close()
		p.backToSchemes()
		p.searcher.Remove(p.name)
	})
	m.dismiss.SetText("Keep it")
	m.show()
}

func (p *searchPanel) schemeOf(trial int) scheme.Scheme {
	if trial < 0 {
		return scheme.Scheme{Name: model.BaselineName}
	}
	s := p.record.Problem.Scheme(p.record.Trials[trial].Design)
	s.Name = fmt.Sprintf("%s, no. %d", p.name, trial+1)
	return s
}

func (p *searchPanel) showTrial(trial int) {
	p.shown, p.restful = trial, time.Time{}
	p.editor.Preview(p.schemeOf(trial))
	p.runner.Run()
}

func (p *searchPanel) keepShown() {
	p.editor.AddScheme(p.schemeOf(p.shown))
}

// follow moves the map to the best scheme, but not before the last has been seen.
func (p *searchPanel) follow() {
	if p.runner.Running {
		p.restful = time.Time{}
	} else if p.restful.IsZero() {
		p.restful = time.Now()
	}
	seen := !p.running() || p.shown < 0 || !p.runner.Running && time.Since(p.restful) > dwell
	if !p.pinned && p.shown != p.standing.Best && seen {
		p.showTrial(p.standing.Best)
	}
}

func (p *searchPanel) update() {
	record, found := p.searcher.Find(p.name)
	if !found {
		return
	}
	if len(record.Trials) != len(p.record.Trials) {
		p.standing = solver.Stand(record)
	}
	p.record = record
	p.follow()
	key := drawnKey{len(record.Trials), record.Budget, p.shown, p.screen.state(record), p.pinned, p.outdated(record), widgets.Palette()}
	if key == p.drawn {
		return
	}
	p.drawn = key
	p.state.Set(key.state, widgets.Ink)
	act, drop := "Resume", "Cancel"
	if p.running() {
		act = "Pause"
	} else if record.Done() {
		act, drop = "Try "+plain.Fixed(float64(record.Problem.Planned), 0)+" more", "Delete"
	}
	p.act.SetText(act)
	p.drop.SetText(drop)
	p.act.SetEnabled(!record.Exhausted && !key.outdated && len(record.Trials) < solver.MaxBudget)
	if p.standing.Best >= 0 {
		p.chart = chart.NewSearch(record, p.standing, p.shown, p.units(), key.palette)
		p.draw(p.picture, &p.chart.Plot)
		p.key.Set(p.chart.Key, widgets.Muted)
	}
	widgets.SetVisible(p.picture, p.chart != nil)
	p.details.Objects, p.cautions.Objects = p.describeShown(), p.remarks(key.outdated)
	widgets.SetVisible(p.cautions, p.cautions.Objects != nil)
	p.schemes.side.Refresh()
}

// describeShown says which scheme is on the map, and how it does.
func (p *searchPanel) describeShown() []fyne.CanvasObject {
	if p.shown < 0 {
		return nil
	}
	units, trial, title := p.units(), p.record.Trials[p.shown], fmt.Sprintf("No. %d", p.shown+1)
	switch best := p.shown == p.standing.Best; {
	case best && p.standing.Front == nil:
		title += ", the nearest to the limits"
	case best && len(p.record.Problem.Aims) > 1:
		title += ", the most balanced"
	case best && p.record.Done():
		title += ", the best"
	case best:
		title += ", the best so far"
	}
	var back fyne.CanvasObject
	if p.pinned {
		back = widgets.NewButton(widgets.Link, "Show the best", func() {
			p.pinned = false
			p.showTrial(p.standing.Best)
		})
	}
	rows := widgets.Column(1, widgets.Spread(nil, widgets.NewText(title, widgets.Body.Strong().Shrunk()), back),
		widgets.NewText(units.Design(p.record.Problem, trial.Design), widgets.Small.Wrapped(sideWidth-20)))
	if t := p.record.Problem.Timing; t != nil {
		picture, plot := widgets.NewPicture(fyne.NewSize(sideWidth-20, 104)), chart.Tolls(t, trial.Design, units, widgets.Palette())
		p.draw(picture, &plot)
		rows.Add(picture)
	}
	var keys []string
	for _, aim := range p.record.Problem.Aims {
		keys = append(keys, aim.Key)
	}
	for _, l := range p.record.Problem.Limits {
		if !slices.Contains(keys, l.Key) {
			keys = append(keys, l.Key)
		}
	}
	for _, key := range keys {
		if p.drawn.outdated {
			break // the results beside the map are the true ones
		}
		in, value := plain.Indicator(key), trial.Known()[key]
		text := units.Value(in.Unit, value)
		if change := plain.SignedPercent(p.record.Base[key], value); change != "" && !in.DependsOnCordon() {
			text += " (" + change + ")"
		}
		rows.Add(widgets.Spread(nil, widgets.NewText(in.Label, widgets.Caption.Shrunk()), widgets.NewText(text, widgets.Body)))
	}
	if missed := units.Misses(p.record, trial.Known()); missed != "" && p.standing.Front != nil {
		rows.Add(widgets.NewText("It misses a limit: "+missed+".", widgets.Small.In(widgets.Worse).Wrapped(sideWidth-20)))
	}
	for _, text := range units.Assurances(p.record, p.shown) {
		rows.Add(widgets.NewText(text, widgets.Small.Wrapped(sideWidth-20)))
	}
	rows.Objects = append(rows.Objects, widgets.Gap(0, 4), widgets.Row(0, p.keep))
	return []fyne.CanvasObject{widgets.Card(10, 7, rows)}
}

func (p *searchPanel) remarks(outdated bool) (boxes []fyne.CanvasObject) {
	var texts []string
	if outdated {
		texts = append(texts, "The study has changed since this search, so its figures are out of date and it cannot go on. Undo the change, or search again.")
	}
	if err := p.searcher.Faults[p.name]; err != nil {
		texts = append(texts, sentence(err))
	}
	if best := p.standing.Best; best >= 0 && p.standing.Front == nil {
		texts = append(texts, "No scheme so far meets every limit. Under the nearest, "+p.units().Misses(p.record, p.record.Trials[best].Values)+".")
	}
	if p.record.Problem.FixedDemand && p.study().Settings.Response != model.FixedResponse {
		texts = append(texts, "This search held demand fixed. The map and the results let it respond.")
	}
	if own := p.record.Problem.Traffic; own != "" && own != string(p.study().Settings.Traffic) {
		texts = append(texts, "This search used the traffic model “"+own+"”. The map and the results use the study's.")
	}
	for _, text := range append(texts, plain.Remarks(p.record, p.standing)...) {
		boxes = append(boxes, caution(text, "", nil))
	}
	return boxes
}

// showValidation says how the search was made, and how well each surrogate would predict it.
func (p *searchPanel) showValidation() {
	const width = 620
	record, table := p.record, widgets.Column(3)
	method, _ := solver.FindMethod(record.Problem.Method)
	about := fmt.Sprintf("Method: %s, with the seed %d. ", method.Label, record.Problem.Seed)
	if method.Fitted {
		about += "It uses the " + cmp.Or(record.Problem.Surrogate, solver.Surrogates()[0]) + " surrogate. "
	}
	var m *modal
	var choices widgets.Choices
	folds := []int{2, 5, 10}
	validate := func(i int) {
		choices.Choose(i)
		var list []solver.Accuracy
		m.fetch("Fitting…", func(context.Context) (err error) {
			list, err = solver.Validate(record, folds[i])
			return err
		}, func() {
			table.Objects = nil
			for k, a := range list {
				if k == 0 || a.Key != list[k-1].Key {
					table.Objects = append(table.Objects, widgets.Gap(0, 4), tableRow(widgets.Body.Strong(), widgets.Ink, plain.Indicator(a.Key).Label, "", "Correlation", "Error"), widgets.Line())
				}
				table.Objects = append(table.Objects, tableRow(widgets.Body, widgets.Ink, plain.Surrogate(a), "", plain.Fixed(a.Correlation, 2), p.units().Value(model.Share, a.Error)))
			}
		})
	}
	choices = widgets.NewChoices(widgets.Segment, []string{"2 folds", "5 folds", "10 folds"}, validate)
	m = p.newModal("How well the surrogates predict “"+p.name+"”", width, widgets.Column(8,
		paragraph(about+"Each fold of the schemes tried is predicted from the others. The error is the root mean square, as a share of the indicator's range.", width),
		widgets.Row(0, choices.Objects()...), container.NewStack(widgets.Gap(0, 320), container.NewVScroll(table))))
	m.show()
	validate(len(folds) - 1)
}
