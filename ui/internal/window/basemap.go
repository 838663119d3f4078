package window

import (
	"context"
	"errors"
	"image"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
	"github.com/paulmach/orb"

	"tollscape/geo/tiles"
	"tollscape/model"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/render"
	"tollscape/ui/internal/widgets"
)

// The basemap is the user's choice and not the study's, so that opening a study never goes online.
const (
	tilesKey  = "tiles"
	creditKey = "tile credit"
)

// openTiles takes up the basemap of the preferences.
func (w *Window) openTiles() (err error) {
	w.tiles = nil
	if address := w.app.Preferences().String(tilesKey); address != "" {
		w.tiles, err = tiles.Open(address, w.app.Preferences().String(creditKey), w.tileCache)
	}
	return err
}

func (w *Window) showBasemap() {
	const labelWidth, width = 70, 560
	kinds := []string{"None", "OpenStreetMap, online", "Another tile server", "An MBTiles file, offline"}
	address, credit, now := widgets.NewField(), widgets.NewField(), w.app.Preferences().String(tilesKey)
	path, pathRow := w.inputField("Pictures, not vector tiles", ".mbtiles")
	address.SetPlaceHolder("https://example.org/{z}/{x}/{y}.png")
	credit.SetPlaceHolder("Whose map it is. This is shown on it.")
	credit.SetText(w.app.Preferences().String(creditKey))
	choice := widget.NewRadioGroup(kinds, func(chosen string) {
		setEnabled(address, chosen == kinds[2])
		setEnabled(credit, chosen == kinds[2] || chosen == kinds[3])
	})
	switch choice.Required = true; {
	case now == "":
		choice.SetSelected(kinds[0])
	case now == tiles.OSMServer:
		choice.SetSelected(kinds[1])
	case strings.Contains(now, "{z}"):
		choice.SetSelected(kinds[2])
		address.SetText(now)
	default:
		choice.SetSelected(kinds[3])
		setPath(path, now)
	}
	path.OnChanged = func(string) { choice.SetSelected(kinds[3]) }
	m := w.newModal("Basemap", width, widgets.Column(6, choice, labeled("Server", labelWidth, address), labeled("File", labelWidth, pathRow), labeled("Credit", labelWidth, credit),
		widgets.NewText("A server learns which places you look at. Only the tiles in view are fetched, and they are kept on this computer for a week. "+
			"OpenStreetMap's is run on donations, for light use.", widgets.Small.Wrapped(width))))
	m.action("Apply", func() {
		chosen, whose := map[string]string{kinds[1]: tiles.OSMServer, kinds[2]: strings.TrimSpace(address.Text), kinds[3]: w.resolve(path.Text)}[choice.Selected], ""
		if !credit.Disabled() {
			whose = strings.TrimSpace(credit.Text)
		}
		opened, err := tiles.Open(chosen, whose, w.tileCache)
		if choice.Selected == kinds[0] {
			opened, err = nil, nil
		} else if err == nil && opened.Credit == "" && choice.Selected == kinds[2] {
			err = errors.New("say whose map it is, under Credit")
		}
		if m.failed(err) {
			return
		}
		m.close()
		w.app.Preferences().SetString(tilesKey, chosen)
		w.app.Preferences().SetString(creditKey, whose)
		if w.tiles = opened; w.screen != nil {
			w.screen.show.Basemap = true
			w.screen.refresh()
		}
	})
	m.show()
}

// A tileFetcher brings the tiles of a view once it has come to rest.
type tileFetcher struct {
	// Arrivals counts the times that new ones were there to draw, and Err says why some are not.
	Arrivals int
	Err      error
	of       *tiles.Map
	view     tiles.View
	worker   live.Worker
	stop     context.CancelFunc
	due      bool
}

func (f *tileFetcher) follow(request layer.Request, dispatch live.Dispatcher, redraw func()) {
	const rest = 250 * time.Millisecond
	if request.Tiles == f.of && request.TileView() == f.view {
		return
	}
	if f.of, f.view, f.Err = request.Tiles, request.TileView(), nil; f.stop != nil {
		f.stop()
	}
	if request.Tiles == nil {
		return
	}
	ctx, stop := context.WithCancel(context.Background())
	f.stop = stop
	arrived := func() {
		if !f.due {
			f.due = true
			time.AfterFunc(rest/2, func() {
				dispatch(func() {
					f.due, f.Arrivals = false, f.Arrivals+1
					redraw()
				})
			})
		}
	}
	f.worker.Submit(func() {
		select {
		case <-time.After(rest):
		case <-ctx.Done():
			return
		}
		if err := live.Guard(func() error { return request.Tiles.Fetch(ctx, request.TileView(), func() { dispatch(arrived) }) }); err != nil {
			dispatch(func() {
				if ctx.Err() == nil {
					f.Err = err
					redraw()
				}
			})
		}
	})
}

// sketcher returns a function, for another goroutine, that draws a study's roads and people: within a bound if one is given,
// and on the basemap if there is one and the study is on Earth.
func (w *Window) sketcher(size fyne.Size) func(ctx context.Context, study *model.Study, bound *orb.Bound, onEarth bool) image.Image {
	palette, basemap := widgets.Palette(), w.tiles
	return func(ctx context.Context, study *model.Study, bound *orb.Bound, onEarth bool) image.Image {
		view := render.View{Width: float64(size.Width), Height: float64(size.Height), Density: 2}
		if bound == nil {
			bound = new(layer.Home(study.Network))
		}
		request := layer.Request{
			Study: study, Choice: layer.Choice{Layer: layer.Concentration}, Show: layer.Show{Roads: true, Basemap: true, Population: true}, View: view.Fit(*bound), Palette: palette,
		}
		if onEarth && basemap != nil {
			request.Tiles = basemap
			_ = basemap.Fetch(ctx, request.TileView(), func() {}) // a sketch does without
		}
		ground, _, err := new(layer.Composer).Ground(ctx, request)
		if err != nil {
			return nil
		}
		fonts, _ := mapFonts() // New has read them already
		img := render.DrawGround(request.View, ground)
		render.DrawOverlay(img, request.View, &render.Overlay{ScaleBar: onEarth, Miles: study.Settings.Miles, Credit: request.Credit()}, palette, fonts)
		return img
	}
}
