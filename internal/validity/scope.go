package validity

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/spelling"
)

// Anonymous is the parameter that nobody mentions.
const Anonymous = "_"

// A Scope numbers the variables in force, outermost first. The zero value is empty.
// It must not be copied.
type Scope struct {
	names []string

	// While there are many names, latest gives the innermost variable of each,
	// and hidden lists the others in order.
	latest map[string]int
	hidden map[string][]int

	room [4]string
}

// fewNames is how many are searched more quickly than they are hashed.
const fewNames = 24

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
	if s.latest != nil {
		s.enter(len(s.names) - 1)
	} else if len(s.names) > fewNames {
		s.latest = map[string]int{}
		s.hidden = map[string][]int{}
		for i := range s.names {
			s.enter(i)
		}
	}
}

func (s *Scope) enter(i int) {
	name := s.names[i]
	if outer, ok := s.latest[name]; ok {
		s.hidden[name] = append(s.hidden[name], outer)
	}
	s.latest[name] = i
}

// Pop removes the innermost variable.
func (s *Scope) Pop() {
	name := s.names[len(s.names)-1]
	s.names = s.names[:len(s.names)-1]
	if s.latest == nil {
		return
	}
	if outer := s.hidden[name]; len(outer) > 0 {
		s.latest[name] = outer[len(outer)-1]
		s.hidden[name] = outer[:len(outer)-1]
	} else {
		delete(s.latest, name)
	}
}

// Clear removes every variable.
func (s *Scope) Clear() {
	s.names = s.names[:0]
	if s.latest != nil {
		s.latest = nil
		s.hidden = nil
	}
}

// Find returns the number of the innermost variable so named, or -1.
func (s *Scope) Find(name string) int { return s.findBelow(name, len(s.names)) }

// findBelow is Find as of the time when there were that many variables.
func (s *Scope) findBelow(name string, count int) int {
	if s.latest != nil {
		return s.findAmongMany(name, count)
	}
	names := s.names[:count]
	for i := len(names) - 1; i >= 0; i-- {
		if spelling.Equal(names[i], name) {
			return i
		}
	}
	return -1
}

func (s *Scope) findAmongMany(name string, count int) int {
	if i, ok := s.latest[name]; ok && i < count {
		return i
	}
	outer := s.hidden[name]
	if below, _ := slices.BinarySearch(outer, count); below > 0 {
		return outer[below-1]
	}
	return -1
}
