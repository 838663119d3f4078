package live

import (
	"compress/gzip"
	"crypto/sha256"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"tollscape/assets"
	"tollscape/geo/disk"
	"tollscape/model"
	"tollscape/ui/internal/layer"
	"tollscape/ui/internal/render"
	"tollscape/ui/plain"
)

// A Keepsake is a result as the window showed it: the map's ground, and the headline figures.
type Keepsake struct {
	// Of sums up the program, the study and the scheme that it is true of.
	Of     string
	Image  *image.RGBA
	View   render.View
	Legend *render.Legend
	Dark   bool
	// Layer, Species and Mode are the map's choice.
	Layer   string
	Species model.Species
	Mode    layer.Mode

	Period, Title, When string
	Rows                []plain.Row
	Compared            bool
}

// Choice returns the map's.
func (k *Keepsake) Choice() layer.Choice {
	return layer.Choice{Layer: layer.Find(k.Layer), Species: k.Species, Mode: k.Mode}
}

// Suits reports whether its ground is of what a map is to show.
func (k *Keepsake) Suits(request layer.Request) bool {
	return request.Choice == k.Choice() && request.Palette.Dark == k.Dark
}

// Keepsake returns the ground that is on show, or false while that is behind the view or the result.
func (p *Painter) Keepsake() (Keepsake, bool) {
	g := p.ground
	if g.Result == nil || g.Choice.Moment != 0 || p.stale || p.Err != nil || !sameGround(g.Request, p.wanted) {
		return Keepsake{}, false
	}
	return Keepsake{Image: g.image, View: g.View, Legend: g.legend, Dark: g.Palette.Dark, Layer: g.Choice.Layer.Key, Species: g.Choice.Species, Mode: g.Choice.Mode}, true
}

// A Keeper holds one study's keepsake from one opening to the next. It is only a convenience, and so is kept apart
// from the study, and fails in silence.
type Keeper struct {
	path string
	// mutex guards what waits to be written, and writing the rest.
	mutex, writing sync.Mutex
	waiting        func()
	timer          *time.Timer
	digested       *model.Study
	digest         string
}

// NewKeeper returns that of the study at a path, which keeps its file in a folder.
func NewKeeper(folder, study string) *Keeper {
	if absolute, err := filepath.Abs(study); err == nil {
		study = absolute
	}
	return &Keeper{path: filepath.Join(folder, fmt.Sprintf("%.12x", sha256.Sum256([]byte(study))))}
}

func (k *Keeper) sumUp(study *model.Study) string {
	if k.digested == nil || !study.SameWorld(k.digested) {
		k.digested, k.digest = study, study.Digest()
	}
	selected, _ := study.Scheme(study.Selected)
	terms, _ := json.Marshal(selected) // a scheme that has a result has only finite numbers
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(terms, assets.Build(), k.digest, study.Settings.Currency, study.Settings.Miles)))
}

// Recall returns the keepsake if it is still true of the study's selected scheme, and otherwise nil.
func (k *Keeper) Recall(study *model.Study) *Keepsake {
	file, err := os.Open(k.path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	var found Keepsake
	r, err := gzip.NewReader(file)
	if err != nil || gob.NewDecoder(r).Decode(&found) != nil || found.Image == nil || found.Choice().Layer == nil || found.Of != k.sumUp(study) {
		return nil
	}
	return &found
}

// Keep writes the keepsake of a study's selected scheme, once no other has followed it for a while.
func (k *Keeper) Keep(study *model.Study, keepsake Keepsake) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if k.waiting = func() { _ = Guard(func() error { return k.write(study, keepsake) }) }; k.timer != nil {
		k.timer.Stop()
	}
	k.timer = time.AfterFunc(3*time.Second, k.Flush)
}

// Flush writes now what would be written later.
func (k *Keeper) Flush() {
	k.writing.Lock()
	defer k.writing.Unlock()
	k.mutex.Lock()
	write := k.waiting
	k.waiting = nil
	if k.mutex.Unlock(); write != nil {
		write()
	}
}

func (k *Keeper) write(study *model.Study, keepsake Keepsake) error {
	const kept = 12
	folder := filepath.Dir(k.path)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	entries, _ := os.ReadDir(folder) // those that cannot be listed stay
	var files []os.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, old := range files[min(len(files), kept):] {
		_ = os.Remove(filepath.Join(folder, old.Name()))
	}
	keepsake.Of = k.sumUp(study)
	return disk.Write(k.path, func(w io.Writer) error {
		packer, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // which is a level
		return errors.Join(gob.NewEncoder(packer).Encode(keepsake), packer.Close())
	})
}
