package render

import (
	"bytes"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/fontscan"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/bidi"
)

// The computer's own fonts serve the scripts that ours lack. They are looked up when the first such text is met.
var (
	systemMutex sync.Mutex
	systemFonts = sync.OnceValue(func() *fontscan.FontMap {
		fonts := fontscan.NewFontMap(log.New(io.Discard, "", 0))
		cache, err := os.UserCacheDir()
		if err != nil {
			cache = os.TempDir()
		}
		// With none to be had, a foreign letter is an empty box.
		_ = fonts.UseSystemFonts(filepath.Join(cache, "tollscape", "fonts"))
		_ = fonts.AddFont(bytes.NewReader(liberationsansregular.TTF), "regular", "own")
		_ = fonts.AddFont(bytes.NewReader(liberationsansbold.TTF), "bold", "own")
		return fonts
	})
)

// setForeign joins and orders letters as their scripts do. It returns nil if a font cannot be read.
func setForeign(text string, bold bool) (line *setLine) {
	const em = 1024 << 6
	systemMutex.Lock()
	defer systemMutex.Unlock()
	defer func() {
		if recover() != nil {
			line = nil
		}
	}()
	fonts, query := systemFonts(), fontscan.Query{Families: []string{"own", fontscan.SansSerif}}
	if bold {
		query.Aspect.Weight = font.WeightBold
	}
	fonts.SetQuery(query)
	runes, line := []rune(text), &setLine{foreign: true}
	runs := new(shaping.Segmenter).Split(shaping.Input{Text: runes, RunEnd: len(runes), Direction: di.DirectionLTR, Size: em}, fonts)
	for _, run := range inReadingOrder(runs) {
		scale := 1 / float32(run.Face.Upem())
		for _, glyph := range new(shaping.HarfbuzzShaper).Shape(run).Glyphs {
			outline, _ := run.Face.GlyphData(glyph.GlyphID).(font.GlyphOutline)
			for _, s := range outline.Segments {
				step := outlineStep{op: sfnt.SegmentOp(s.Op)}
				for i, p := range s.Args {
					step.points[i] = [2]float32{float32(line.width) + float32(glyph.XOffset)/em + scale*p.X, -float32(glyph.YOffset)/em - scale*p.Y}
				}
				line.steps = append(line.steps, step)
			}
			line.width += float64(glyph.XAdvance) / em
		}
	}
	return line
}

// inReadingOrder turns around each stretch that reads from the right, with the numbers within it and at its end.
func inReadingOrder(runs []shaping.Input) []shaping.Input {
	for from := 0; from < len(runs); from++ {
		to := from
		for i := from; runs[from].Direction == di.DirectionRTL && i < len(runs); i++ {
			if runs[i].Direction == di.DirectionRTL {
				to = i
			} else if slices.ContainsFunc(runs[i].Text[runs[i].RunStart:runs[i].RunEnd], readsFromLeft) {
				break
			}
		}
		if to+1 < len(runs) && runs[to].Direction == di.DirectionRTL {
			number, rest := runs[to+1], &runs[to+1]
			for rest.RunStart < rest.RunEnd && unicode.IsDigit(rest.Text[rest.RunStart]) {
				rest.RunStart++
			}
			number.RunEnd = rest.RunStart
			runs, to = slices.Insert(runs, to+1, number), to+1
		}
		slices.Reverse(runs[from : to+1])
		from = to
	}
	return runs
}

func readsFromLeft(r rune) bool {
	properties, _ := bidi.LookupRune(r)
	return properties.Class() == bidi.L
}
