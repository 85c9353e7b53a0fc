package poly

import (
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

func TestNeighboursHaveTheSortAskedFor(t *testing.T) {
	for _, integer := range []bool{false, true} {
		for _, v := range []Var{-1, 0, 7, Numbered(MaxWidth-1, false), Numbered(7, true), Numbered(MaxWidth-1, true), temporary, temporary + 1} {
			if w, ok := v.Above(integer); !ok || w <= v || w.Signed() != integer {
				t.Errorf("above %v is %v, %v", v, w, ok)
			}
		}
		for _, v := range []Var{0, -1, -2, Ceiling, Ceiling - 1} {
			if w := v.Below(integer); w >= v || w.Signed() != integer {
				t.Errorf("below %v is %v", v, w)
			}
		}
		if w, ok := (Ceiling - 1).Above(integer); ok {
			t.Errorf("got %v at the ceiling", w)
		}
	}
}

func TestWidthGoesByNumber(t *testing.T) {
	early, late := Numbered(1, true), Numbered(5, false)
	if p := Of(early).Add(Of(late)).Add(Of(-3)); p.Width() != 6 || p.MaxVar() != early {
		t.Errorf("%v has width %d", p, p.Width())
	}
	model := Model{}.With(early, num.Of(-1)).With(late, num.Of(2))
	for width, want := range map[int]string{0: "{}", 1: "{}", 2: "{z1 = -1}", 6: "{x5 = 2, z1 = -1}", MaxWidth + 1: "{x5 = 2, z1 = -1}"} {
		if got := model.Within(width).String(); got != want {
			t.Errorf("within %d: got %s, want %s", width, got, want)
		}
	}
}
