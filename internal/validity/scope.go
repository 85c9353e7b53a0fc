package validity

// Anonymous is the parameter that nobody mentions.
const Anonymous = "_"

// A Scope numbers the variables in force, outermost first. The zero value is empty.
// It must not be copied.
type Scope struct {
	names  []string
	hidden []int          // the variable that each hides, or -1; kept with latest
	latest map[string]int // nil while a search of names is quicker
	room   [4]string
}

// Len is the number of variables, hidden ones included.
func (s *Scope) Len() int { return len(s.names) }

// Name returns the name of variable i.
func (s *Scope) Name(i int) string { return s.names[i] }

// Push adds an innermost variable.
func (s *Scope) Push(name string) {
	if s.names == nil {
		s.names = s.room[:0]
	}
	s.names = append(s.names, name)
	if s.latest == nil && len(s.names) <= 24 {
		return
	}
	if s.latest == nil {
		s.latest = map[string]int{}
	}
	for i := len(s.hidden); i < len(s.names); i++ {
		s.hidden = append(s.hidden, s.latest[s.names[i]]-1)
		s.latest[s.names[i]] = i + 1
	}
}

// Pop removes the innermost variable.
func (s *Scope) Pop() {
	last := len(s.names) - 1
	if s.latest != nil {
		s.latest[s.names[last]] = s.hidden[last] + 1
		s.hidden = s.hidden[:last]
	}
	s.names = s.names[:last]
}

// Clear removes every variable.
func (s *Scope) Clear() { s.names, s.hidden, s.latest = s.names[:0], nil, nil }

// Find returns the number of the innermost variable so named, or -1.
func (s *Scope) Find(name string) int { return s.findBelow(name, len(s.names)) }

// findBelow is Find as of the time when there were that many variables.
func (s *Scope) findBelow(name string, count int) int {
	if s.latest != nil {
		i := s.latest[name] - 1
		for i >= count {
			i = s.hidden[i]
		}
		return i
	}
	for i := count - 1; i >= 0; i-- {
		if s.names[i] == name {
			return i
		}
	}
	return -1
}
