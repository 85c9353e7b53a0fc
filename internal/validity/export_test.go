package validity

// The two ways to check a query, for tests that compare them.
var (
	PlainlyValid = (*Table).plainlyValid
	CheckFully   = (*Table).checkFully
)
