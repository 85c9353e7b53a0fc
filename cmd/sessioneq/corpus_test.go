package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
)

func TestInvalidFiles(t *testing.T) {
	causes := map[string]string{
		"constraint_violated":              "constraint n <= cap of buffer does not hold",
		"divisor_zero":                     "divisor is 0",
		"duplicate_definition":             "door is defined twice",
		"duplicate_label":                  "label yes occurs twice",
		"duplicate_parameter":              "index parameter n occurs twice",
		"empty_choice":                     "at least one label",
		"eqtype_not_a_name":                "must be a defined name",
		"false_eqtype_proves_itself":       "count{n} = count{n+1} is false",
		"false_eqtypes_support_each_other": "tea{n} = coffee{n} is false",
		"missing_dot":                      "expected a dot",
		"negative_delay":                   "delay t-1 is negative when t = 0",
		"negative_index":                   "index n-1 of stack is negative when n = 0",
		"negative_index_nonlinear":         "is negative when n = 2",
		"negative_index_shadowed_guard":    "index n-1 of count is negative when n = 0",
		"negative_potential":               "potential paid-used is negative",
		"not_contractive":                  "contractive",
		"not_contractive_through_delay":    "contractive",
		"not_contractive_type_variable":    "contractive",
		"query_negative_index":             "index n-1 of count is negative when n = 0",
		"query_unbound_variable":           "variable m",
		"too_few_indices":                  "2 indices",
		"too_many_type_arguments":          "1 type argument",
		"unbound_variable":                 "variable k",
		"unclosed_comment":                 "never closed",
		"undefined_name":                   "did you mean stream",

		"alias_cycle":             "leads back to itself",
		"dual_of_parameter":       "type variable behind dual",
		"base_below_definition":   "text, which has a body",
		"base_cycle":              "below it in turn",
		"dual_cycle":              "mirror is not contractive",
		"empty_name":              "a name is empty",
		"integer_as_natural":      "negative when z = -1",
		"mod_zero_constraint":     "when d = 0",
		"quoted_duplicate_label":  "label ok occurs twice",
		"rec_first_value_assumed": "negative when i = 0",
		"rec_not_contractive":     "rec x is not contractive",

		"constant_cycle":               "rows depends on itself",
		"cycle_through_alias":          "leads back to itself",
		"cycle_through_conditional":    "leads back to itself",
		"negative_constant_as_natural": "index -40 of gauge is negative",
		"negative_exponent":            "the exponent is -1",
		"parameter_in_branch":          "its body is a type variable",
		"power_of_variable":            "bits is a variable",
		"wrong_branch_relies":          "index n-1 of ticks is negative when n = 0",
	}
	for _, path := range append(glob(t, root+"testdata/invalid/*.rast"), glob(t, root+"testdata/language/invalid/*.rast")...) {
		var wantLine int
		if _, err := fmt.Sscanf(readFile(t, path), "%% error at line %d:", &wantLine); err != nil {
			t.Fatal(path, err)
		}
		cause, listed := causes[strings.TrimSuffix(filepath.Base(path), ".rast")]
		got := sessioneq(t, "", "check", "-json", path)
		first := got.lines(t)[0]
		if !listed || got.status != document.Invalid || first.Line != wantLine || first.Column < 1 || !strings.Contains(first.Error, cause) {
			t.Errorf("want status 2 and %q on line %d, got %d and %s", cause, wantLine, got.status, got.out)
		}
	}
}

func TestCorpusQueries(t *testing.T) {
	got := sessioneq(t, "", append([]string{"check", "-json"}, glob(t, testenv.Corpus(t, "queries")+"/*.rast")...)...)
	queries := 0
	for _, l := range got.lines(t) {
		if l.Kind == "check" || l.Kind == "refute" {
			queries++
		}
		if !l.asStated() {
			t.Errorf("%+v", l)
		}
	}
	if queries != 1805 || got.status != document.AsStated {
		t.Errorf("%d queries, and status %d", queries, got.status)
	}
}

// Where Rast finds no fault, or finds the first in a process, the types are fine.
func TestRastPrograms(t *testing.T) {
	rows := strings.Split(strings.TrimSpace(readFile(t, testenv.Corpus(t, "rast", "outcomes.tsv"))), "\n")
	for _, row := range rows[1:] {
		fields := strings.Split(row, "\t")
		got, want := sessioneq(t, "", "check", testenv.Corpus(t, "rast", fields[0])), document.AsStated
		switch phase := fields[2]; {
		case phase == "type-declaration", phase == "eqtype":
			want = document.Invalid
		case fields[1] == "error":
			continue
		}
		if got.status != want {
			t.Errorf("%s: status %d, want %d\n%s", fields[0], got.status, want, got.out)
		}
	}
}

func TestCertificatesHoldUnderThePapersRules(t *testing.T) {
	t.Run("challenge", func(t *testing.T) { checkCertificates(t, root+"testdata/challenge") })
	t.Run("certificates", func(t *testing.T) { checkCertificates(t, root+"testdata/certificates") })
	t.Run("examples", func(t *testing.T) { checkCertificates(t, root+"examples") })
	t.Run("queries", func(t *testing.T) { checkCertificates(t, testenv.Corpus(t, "queries")) })
}

func checkCertificates(t *testing.T, folder string) {
	for _, path := range glob(t, folder+"/*.rast") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			if filepath.Base(path) == "window.rast" {
				t.Skip("its queries are for -async, which has no certificates")
			}
			t.Parallel()
			checkCertificate(t, readFile(t, path))
		})
	}
}

// checkCertificate wants a proof of each check that certify does not complain of.
func checkCertificate(t *testing.T, text string) {
	t.Helper()
	certified := sessioneq(t, text, "certify", "-")
	if certified.status != document.AsStated && certified.status != document.Unknown || strings.Contains(certified.err, "do not accept") {
		t.Fatalf("status %d: %s", certified.status, certified.err)
	}
	for _, l := range sessioneq(t, certified.out, "check", "-json", "-paper", "-").lines(t) {
		undecided := strings.Contains(certified.err, " "+l.Name+": unknown")
		if l.Error != "" || l.Kind == "check" && l.Verdict != "success" && !undecided || l.Kind == "refute" && l.Verdict == "success" {
			t.Errorf("%+v", l)
		}
	}
}

// The weakest constraint of the rec is beyond the solver, and it has too many variables for any other.
func TestCertifySaysWhenItsCertificateFails(t *testing.T) {
	params := termtest.Each(40, "{v#}")
	define := func(name, stride string) string {
		return "type " + name + "{n}" + params + " = !{n div -3 >= 0}. rec x{i = 0}. !{n mod n <= 5}. " +
			"+{ a : x{i+" + stride + "}, b : k{n mod n}{n div -3}, c : |{0" + termtest.Each(40, "+v#") + "}> 1 }\n"
	}
	text := "type k{a}{b | a <= 5} = 1\n" + define("t", "1") + define("u", "2") + "check q{n}" + params + " : t{n}" + params + " = u{n}" + params
	certified := sessioneq(t, text, "certify", "-")
	if certified.status != document.Unknown || !strings.Contains(certified.err, "the paper's rules do not accept the certificate") {
		t.Errorf("status %d: %s", certified.status, certified.err)
	}
	if checked := sessioneq(t, certified.out, "check", "-paper", "-"); certified.out == "" || checked.status == document.AsStated {
		t.Errorf("the certificate passes after all:\n%s", certified.out)
	}
}
