package window

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/compare"
	"tollscape/ui/export"
	"tollscape/ui/internal/chart"
	"tollscape/ui/internal/live"
	"tollscape/ui/internal/widgets"
	"tollscape/ui/plain"
)

// A checker varies the assumptions, and shows whether the ranking of the schemes holds.
type checker struct {
	*comparison
	doubts  compare.Doubts
	numbers sheet
	check   *compare.Robustness
	key     string
	content *fyne.Container
	run     *widgets.Button
}

func (c *comparison) robustnessPage() *comparePage {
	k := &checker{comparison: c, doubts: compare.UsualDoubts(), key: "welfare_change", content: container.NewStack()}
	k.run = widgets.NewButton(widgets.Filled, "Check", k.start)
	controls := widgets.Row(6)
	for i, share := range []*float64{&k.doubts.ValueOfTime, &k.doubts.Elasticity, &k.doubts.Demand, &k.doubts.Wind} {
		label := []string{"Value of time", "Elasticity", "Demand", "Wind speed"}[i]
		controls.Objects = append(controls.Objects, widgets.NewText(label+" ±", widgets.Caption), widgets.Wide(48, k.numbers.number(label, share, 100, 0, 90)), widgets.NewText("%", widgets.Caption), widgets.Gap(10, 0))
	}
	controls.Add(k.run)
	k.say("Each assumption is moved down and then up by itself, and every scheme is run again against that case's own baseline. Press Check.", widgets.Muted)
	return &comparePage{withControls(controls, k.content), func() error {
		if k.check == nil {
			return errors.New("press Check first")
		}
		c.showExportExhibit("Robustness", export.Robustness(k.check, plain.Indicator(k.key)))
		return nil
	}}
}

func (k *checker) say(text string, ink fyne.ThemeColorName) {
	widgets.Fill(k.content, container.NewCenter(widgets.NewText(text, widgets.Caption.In(ink).Wrapped(520))))
}

func (k *checker) start() {
	if err := k.numbers.fault(); err != nil {
		k.say(sentence(err), widgets.Fault)
		return
	}
	var schemes []scheme.Scheme
	for _, r := range k.results[1:] {
		schemes = append(schemes, r.Scheme)
	}
	base, doubts := k.results[0], k.doubts
	k.run.SetEnabled(false)
	k.check = nil
	go func() {
		var check *compare.Robustness
		err := live.Guard(func() (err error) {
			check, err = compare.Check(k.dialog.ctx, base.Study, schemes, base.Period, doubts, func(done, all int) {
				k.dispatch(func() { k.say(fmt.Sprintf("Run %d of %d… Closing this stops it.", done+1, all), widgets.Muted) })
			})
			return err
		})
		k.dispatch(func() {
			if k.run.SetEnabled(true); err != nil {
				k.say(sentence(err), widgets.Fault)
				return
			}
			k.check = check
			k.show()
		})
	}()
}

// show lists the main indicators' verdicts beside the chart of one.
func (k *checker) show() {
	const listWidth = 400
	central, list := k.check.Cases[0], widgets.Column(0)
	width := k.size.Width - listWidth - 24
	picture, words := widgets.NewPicture(fyne.NewSize(width, min(k.size.Height-230, float32(46*len(central.Names))))), widgets.Column(3)
	boxes := map[string]*widgets.Box{}
	explain := func() {
		in, texts := plain.Indicator(k.key), k.check.Upsets(k.key)
		k.drawChart(picture, chart.Ranges(k.check, in, widgets.Palette()))
		if row, _ := central.Row(k.key); in.Better != model.Neither {
			var names []string
			for _, column := range row.Order() {
				if _, known := row.Standing(column); known {
					names = append(names, "“"+central.Names[column]+"”")
				}
			}
			texts = slices.Insert(texts, 0, "As assumed, from the best: "+strings.Join(names, ", ")+"."+map[bool]string{true: " No case changes that."}[texts == nil])
		}
		words.Objects = []fyne.CanvasObject{widgets.NewText(fmt.Sprintf("The dot is as assumed, and the bar the range over %d other cases.", len(k.check.Cases)-1), widgets.Small)}
		for _, name := range k.check.Unvaried {
			texts = append(texts, name+" plays no part in this study, and was not varied.")
		}
		for _, text := range texts {
			words.Objects = append(words.Objects, paragraph(text, width-16))
		}
		words.Refresh()
		for key, box := range boxes {
			box.Set(map[bool]fyne.ThemeColorName{true: widgets.Chosen, false: widgets.Clear}[key == k.key], widgets.Clear)
		}
	}
	choose := container.NewStack()
	offer := func() {
		widgets.Fill(choose, k.indicatorOf(func() *compare.Table { return central.Table }, &k.key, explain))
	}
	for _, row := range central.Main() {
		verdict := k.check.Verdict(row.Indicator)
		boxes[row.Key] = widgets.NewBox(widgets.Clear, widgets.Clear, 5)
		list.Add(widgets.NewPressable(boxes[row.Key], widgets.Inset(8, 3, widgets.Spread(nil, widgets.NewText(row.Label, widgets.Body.Shrunk()),
			widgets.NewText(verdict, widgets.Body.In(verdictColor(2*position(verdict == "Holds")-1))))), func() {
			k.key = row.Key
			offer()
			explain()
		}))
	}
	offer()
	explain()
	heading := widgets.Inset(8, 3, widgets.Spread(nil, widgets.NewText("Indicator", widgets.Body.Strong()), widgets.NewText("The ranking", widgets.Body.Strong())))
	widgets.Fill(k.content, widgets.Spread(widgets.Wide(listWidth, container.NewBorder(heading, nil, nil, nil, container.NewVScroll(list))),
		widgets.Inset(8, 0, container.NewBorder(widgets.Column(6, widgets.Row(0, widgets.Wide(340, choose)), picture), nil, nil, nil, container.NewVScroll(words))), nil))
}
