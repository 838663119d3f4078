package solver

import (
	"fmt"
	"slices"
	"strings"

	"tollscape/model/search"
	"tollscape/solver/internal/cordons"
	"tollscape/solver/internal/method"
	"tollscape/solver/internal/schedules"
	"tollscape/solver/internal/surrogate"
	"tollscape/solver/internal/tolls"
)

// A Method is a way to search.
type Method struct {
	// Name is for the command line and the study file, and Label for people.
	Name, Label string
	// One and Several say for how many aims it is. Fitted is set if it takes a surrogate.
	One, Several, Fitted bool

	onCube     func(method.Cube, method.Plan, method.Try)
	onTolls    func(*tolls.Space, method.Plan, method.Try)
	onCordon   func(*cordons.Land, method.Plan, method.Try)
	onSchedule func(*schedules.Space, method.Plan, method.Try)
	// only, if set, says which problems it is for. penalizes leaves step limits to a penalty.
	only      func(search.Problem) bool
	penalizes bool
}

func isRationing(p search.Problem) bool { return p.Vary == search.Rationing }

func isSchedule(p search.Problem) bool { return p.Vary == search.Schedule }

// Automatic names the default method.
const Automatic = "automatic"

var methods = []Method{
	{Name: Automatic, Label: "Automatic", One: true, Several: true, onTolls: tolls.Automatic, onCordon: cordons.Automatic, onSchedule: schedules.Automatic},
	{Name: "mi-lmsrs", Label: "MI-LMSRS", One: true, Fitted: true, onTolls: tolls.LMSRS},
	{Name: "ga-lms", Label: "GA-LMS", One: true, Fitted: true, onTolls: tolls.GALMS},
	{Name: "sa-ga", Label: "SA-GA", One: true, onTolls: tolls.SAGA},
	{Name: "fg-ga", Label: "FG-GA", One: true, onTolls: tolls.FGGA},
	{Name: "sb-capsa", Label: "SB-CAPSA", One: true, Fitted: true, onCordon: cordons.CAPSA},
	{Name: "sbsh-sp-p", Label: "SBSH-SP, with a penalty", One: true, Fitted: true, onCordon: cordons.SBSHPenalty},
	{Name: "sbsh-sp-s", Label: "SBSH-SP, with surrogates of the limits", One: true, Fitted: true, onCordon: cordons.SBSHSurrogate},
	{Name: "sbsh-mp", Label: "SBSH-MP", Several: true, Fitted: true, onCordon: cordons.SBSHSeveral},
	{Name: "spea2", Label: "SPEA2", Several: true, onCordon: cordons.SPEA2},
	{Name: "pi", Label: "PI controller", One: true, onSchedule: schedules.Control, only: controllable},
	{Name: "kriging", Label: "Regressing kriging", One: true, onCube: method.Kriging, only: isSchedule},
	{Name: "spsa", Label: "SPSA", One: true, onCube: method.SPSA, only: isSchedule, penalizes: true},
	{Name: "direct", Label: "DIRECT", One: true, onCube: method.DIRECT, only: isSchedule, penalizes: true},
	{Name: "samde", Label: "SAMDE", Several: true, onCube: method.SAMDE, only: isRationing},
	{Name: "jade-mo", Label: "JADE-MO", Several: true, onCube: method.JADEMO, only: isRationing},
	{Name: "nsga-ii", Label: "NSGA-II", Several: true, onCube: method.NSGA2},
	{Name: "differential-evolution", Label: "Differential evolution", One: true, onCube: method.DifferentialEvolution},
	{Name: "pattern-search", Label: "Pattern search", One: true, onCube: method.PatternSearch},
	{Name: "random", Label: "Random search", One: true, Several: true, onCube: method.Random},
}

// Methods lists them all. The list must not be changed.
func Methods() []Method { return methods }

// FindMethod takes a name in any letter case, or the usual short form of one.
func FindMethod(name string) (Method, error) {
	simple := strings.NewReplacer("-", "", "_", "", " ", "")
	wanted := simple.Replace(strings.ToLower(name))
	if long, found := map[string]string{
		"auto": Automatic, "de": "differentialevolution", "ps": "patternsearch", "pattern": "patternsearch", "nsga2": "nsgaii", "sbshsp": "sbshspp", "rk": "kriging",
	}[wanted]; found {
		wanted = long
	}
	if i := slices.IndexFunc(methods, func(m Method) bool { return simple.Replace(m.Name) == wanted }); i >= 0 {
		return methods[i], nil
	}
	return Method{}, fmt.Errorf("there is no method named %q: there are %s", name, namesOf(methods))
}

func namesOf(list []Method) string {
	var names []string
	for _, m := range list {
		names = append(names, m.Name)
	}
	return strings.Join(names, ", ")
}

func movesBoundary(p search.Problem) bool { return p.Vary == search.Cordon && !p.KeepBoundary }

// MethodsFor lists the methods that can take a problem on.
func MethodsFor(p search.Problem) []Method {
	return slices.DeleteFunc(slices.Clone(methods), func(m Method) bool {
		varies := m.onCube != nil || movesBoundary(p) && m.onCordon != nil || p.Vary == search.LinkTolls && m.onTolls != nil || m.Name == Automatic
		if m.only != nil {
			varies = m.only(p)
		}
		return !varies || len(p.Aims) > 1 && !m.Several || len(p.Aims) <= 1 && !m.One
	})
}

// Surrogates lists the forms that a fitted method can take, the default first.
func Surrogates() []string {
	names := []string{string(surrogate.Cubic)}
	for _, form := range surrogate.Forms() {
		if form != surrogate.Cubic {
			names = append(names, string(form))
		}
	}
	return names
}
