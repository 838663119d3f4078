package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"

	"tollscape/model"
	"tollscape/model/scheme"
	"tollscape/ui/plain"
)

// evaluate runs the model and prints its warnings. On a terminal, a run that
// takes more than a moment shows a progress bar.
func (c *console) evaluate(ctx context.Context, study *model.Study, s scheme.Scheme, options model.Options) (*model.Result, error) {
	var bar *progressbar.ProgressBar
	if start := time.Now(); c.onTerminal() {
		options.Progress = func(stage model.Stage, done float64) {
			if bar == nil && time.Since(start) > time.Second {
				bar = progressbar.NewOptions(100, progressbar.OptionSetWriter(c.log), progressbar.OptionSetPredictTime(false))
			}
			if bar != nil {
				bar.Describe(plain.Stage(stage))
				_ = bar.Set(int(99 * done)) // a bar that cannot be drawn is no reason to stop
			}
		}
	}
	r, err := model.Evaluate(ctx, study, s, options)
	if bar != nil {
		_ = bar.Clear()
	}
	if err == nil {
		c.warn(warningsOf(r))
	}
	return r, err
}

func (c *console) onTerminal() bool {
	f, ok := c.log.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

func (c *console) evaluateAll(ctx context.Context, study *model.Study, schemes []scheme.Scheme, options model.Options) (results []*model.Result, err error) {
	options.Cache = new(model.Cache)
	for _, s := range schemes {
		r, err := c.evaluate(ctx, study, s, options)
		if err != nil && len(schemes) > 1 {
			return nil, fmt.Errorf("scheme %q: %w", s.Name, err)
		} else if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}

func warningsOf(results ...*model.Result) []string {
	texts := []string{}
	for _, r := range results {
		for _, w := range r.Warnings {
			if !slices.Contains(texts, w.Text) {
				texts = append(texts, w.Text)
			}
		}
	}
	return texts
}
