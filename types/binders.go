package types

// A tree keeps type variables, the names of recs and defined names apart. In
// the text form they are all just words, and the nearest binder of a word hides
// whatever else it may mean. So the printer follows which binders are in force,
// finds those that would capture a use of another kind, and renames them.

type binderKind bool

const (
	typeBinder binderKind = false // ?[a] and ![a]
	recBinder  binderKind = true  // rec x
)

type binder struct {
	kind binderKind
	name Var
}

type binders struct {
	inForce   map[binder][]int // the depth of each, innermost last
	depth     int
	capturing []binder
	isNoted   map[binder]bool // whether it is among capturing
	renamed   map[binder]Var
}

// push enters the scope of b, and returns the word to print for it.
func (s *binders) push(b binder) string {
	if s.inForce == nil {
		s.inForce = map[binder][]int{}
	}
	s.depth++
	s.inForce[b] = append(s.inForce[b], s.depth)
	return s.word(b)
}

func (s *binders) pop(b binder) {
	s.depth--
	s.inForce[b] = s.inForce[b][:len(s.inForce[b])-1]
}

// innermost returns the depth of the nearest such binder, or 0.
func (s *binders) innermost(b binder) int {
	if depths := s.inForce[b]; len(depths) > 0 {
		return depths[len(depths)-1]
	}
	return 0
}

func (s *binders) word(b binder) string {
	if fresh, ok := s.renamed[b]; ok && s.innermost(b) > 0 {
		return string(fresh)
	}
	return string(b.name)
}

// use notes a use of what b would bind, and returns the word to print for it.
func (s *binders) use(b binder) string {
	s.mustNotHide(binder{!b.kind, b.name}, s.innermost(b))
	return s.word(b)
}

func (s *binders) useDefined(t *Named) {
	s.mustNotHide(binder{recBinder, Var(t.Name)}, 0)
	if len(t.TypeArgs)+len(t.Indices) == 0 { // with arguments, a word is never a type variable
		s.mustNotHide(binder{typeBinder, Var(t.Name)}, 0)
	}
}

// mustNotHide notes b as capturing if it is in force further in than that depth.
func (s *binders) mustNotHide(b binder, depth int) {
	if s.innermost(b) <= depth || s.isNoted[b] {
		return
	}
	if s.isNoted == nil {
		s.isNoted = map[binder]bool{}
	}
	s.isNoted[b] = true
	s.capturing = append(s.capturing, b)
}

// freshNames gives each capturing binder a word that does not occur in root.
func (s *binders) freshNames(root Type) map[binder]Var {
	taken, renamed := allWords(root), map[binder]Var{}
	for _, b := range s.capturing {
		fresh := b.name + "'"
		for taken.Has(fresh) {
			fresh += "'"
		}
		taken.Add(fresh)
		renamed[b] = fresh
	}
	return renamed
}
