package scheme

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestTimesOfDay(t *testing.T) {
	for text, want := range map[string]float64{"7": 7, "07:30": 7.5, " 7.30 ": 7.5, "7h45": 7.75, "24:00": 24, "0:00": 0} {
		if got, err := ParseClock(text); got != want || err != nil {
			t.Errorf("%q is %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "7.5", "7:60", "24:01", "-1", "7:30pm", "NaN", "730"} {
		if got, err := ParseClock(text); err == nil {
			t.Errorf("%q is taken for %g", text, got)
		}
	}
}

func TestFaultyStepsSayWhatToChange(t *testing.T) {
	for want, s := range map[string]Schedule{
		"end the first at 07:30": {{7.5, 9, 1}, {7, 8, 1}}, "must end after": {{8, 8, 1}}, "passes midnight": {{23, 25, 1}}, "must be from 0": {{7, 8, math.NaN()}},
	} {
		if err := s.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v", s, err)
		}
	}
}

func TestAStepLaidOverOthersChangesOnlyItsOwnHours(t *testing.T) {
	random, steps, want := rand.New(rand.NewPCG(1, 2)), Schedule(nil), [24]float64{}
	for range 500 {
		from := random.IntN(24)
		to, factor := min(24, from+1+random.IntN(5)), float64(random.IntN(3))/2
		if steps = steps.With(Step{float64(from), float64(to), factor}); steps.Check() != nil {
			t.Fatal(steps.Check())
		}
		for hour := range want {
			if hour >= from && hour < to {
				want[hour] = factor
			}
			if got := steps.Mean(float64(hour-24), float64(hour-23)); got != want[hour] {
				t.Fatalf("%v charges %g at %d, not %g", steps, got, hour, want[hour])
			}
		}
	}
}
