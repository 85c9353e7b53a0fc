package validity

// The two ways to check a query, for tests that compare them.
var (
	PlainlyValid = (*Table).plainlyValid
	CheckFully   = (*Table).checkFully
)

// IsPlainDefinition reports whether d is taken at a glance.
func IsPlainDefinition(t *Table, d *Decl) bool {
	if !hasPlainHeader(d) {
		return false
	}
	_, valid := t.plainlyDefined(d)
	return valid
}
