package spelling

import "testing"

func TestName(t *testing.T) {
	for name, want := range map[string]string{
		"n": "n", "x1'": "x1'", "$_": "$_", "true": "true", "mod": "mod", "rec": "rec",
		"type": `"type"`, "250 OK": `"250 OK"`, "1st": `"1st"`, "a : 1, b": `"a : 1, b"`,
		"größe": `"größe"`, "n’": `"n’"`, "a\n\x1b\"": `"a\n\x1b\""`, "": `""`,
	} {
		if got := Name(name); got != want {
			t.Errorf("Name(%q) = %s, want %s", name, got, want)
		}
	}
}

func TestCheck(t *testing.T) {
	for name, valid := range map[string]bool{"n": true, "größe %": true, "": false, "a\xff": false} {
		if err := Check(name); (err == nil) != valid {
			t.Errorf("Check(%q) = %v", name, err)
		}
	}
}
