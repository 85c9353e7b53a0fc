package small

import (
	"strconv"
	"testing"
)

func TestATrieKeepsItsEarlierVersions(t *testing.T) {
	const keys = 500
	versions := []*Trie[string, int]{nil}
	for i := range keys {
		versions = append(versions, versions[i].With("x"+strconv.Itoa(i), i))
	}
	changed := versions[keys].With("x7", -1)
	for i := range keys {
		key := "x" + strconv.Itoa(i)
		if _, ok := versions[i].Get(key); ok {
			t.Errorf("%s is there before it was added", key)
		}
		if got, ok := versions[keys].Get(key); !ok || got != i {
			t.Errorf("%s: got %d, %v", key, got, ok)
		}
	}
	if got, _ := changed.Get("x7"); got != -1 {
		t.Errorf("the new value is %d", got)
	}
}
