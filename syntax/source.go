package syntax

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Span is the part of a [Source] from byte Start up to byte End.
type Span struct {
	Start, End int
}

// A Position is a place as an editor shows it. Lines and columns count from 1,
// and a column counts characters, a tab as one.
type Position struct {
	File         string
	Line, Column int
}

// String returns file:line:column, or line:column if the file has no name.
func (p Position) String() string {
	if p.File == "" {
		return fmt.Sprintf("%d:%d", p.Line, p.Column)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// A Source is a named text. It never changes, so goroutines may share it.
type Source struct {
	name, text string
	index      *lineIndex
}

// A lineIndex is filled when a position is first asked for, as most texts have no error.
type lineIndex struct {
	once       sync.Once
	breaks     []int32 // where each line after the first starts
	characters []int32 // how many lie before each block, so that a column on a huge line is cheap
}

const blockBytes = 256

// NewSource decodes a file saved in UTF-8, UTF-16 or UTF-32, whose lines end in
// LF, CRLF or CR. Spans refer to the decoded text, which for UTF-8 without a
// byte order mark is src itself. The error, if src is too long, is an [Errors].
func NewSource(filename string, src []byte) (*Source, error) {
	s := &Source{name: filename, index: &lineIndex{}}
	if len(src) > budget.MaxFileBytes {
		return s, Errors{s.Errorf(Span{}, "the file is larger than the limit of %d MiB", budget.MaxFileBytes>>20)}
	}
	s.text = decode(src)
	return s, nil
}

func (s *Source) lines() *lineIndex {
	x := s.index
	if x == nil {
		return &lineIndex{} // of the zero Source
	}
	x.once.Do(func() {
		x.characters = make([]int32, 1+len(s.text)/blockBytes)
		for i := 1; i < len(x.characters); i++ {
			x.characters[i] = x.characters[i-1] + int32(countCharacters(s.text[(i-1)*blockBytes:i*blockBytes]))
		}
		x.breaks = lineStarts(s.text)
	})
	return x
}

func lineStarts(text string) []int32 {
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", " \n"), "\r", "\n")
	}
	starts := make([]int32, strings.Count(text, "\n"))
	offset := 0
	for i := range starts {
		offset += strings.IndexByte(text[offset:], '\n') + 1
		starts[i] = int32(offset)
	}
	return starts
}

func countCharacters(text string) (count int) {
	for i := range len(text) {
		if utf8.RuneStart(text[i]) {
			count++
		}
	}
	return count
}

func (s *Source) charactersBefore(offset int) int {
	if offset == 0 {
		return 0
	}
	block := offset / blockBytes
	return int(s.lines().characters[block]) + countCharacters(s.text[block*blockBytes:offset])
}

// orEmpty lets a nil Source act as an empty one.
func (s *Source) orEmpty() *Source {
	if s == nil {
		return &Source{}
	}
	return s
}

// Span returns the span of the whole text.
func (s *Source) Span() Span { return Span{0, len(s.orEmpty().text)} }

func (s *Source) clamp(span Span) Span {
	start := min(max(span.Start, 0), len(s.text))
	return Span{start, min(max(span.End, start), len(s.text))}
}

// Text returns what the span covers.
func (s *Source) Text(span Span) string {
	s = s.orEmpty()
	span = s.clamp(span)
	return s.text[span.Start:span.End]
}

// Position returns where the span starts.
func (s *Source) Position(span Span) Position {
	s = s.orEmpty()
	offset := s.clamp(span).Start
	line, start := s.lineAt(offset)
	return Position{s.name, line, 1 + s.charactersBefore(offset) - s.charactersBefore(start)}
}

func (s *Source) lineAt(offset int) (number, start int) {
	before, _ := slices.BinarySearch(s.lines().breaks, int32(offset+1))
	if before > 0 {
		start = int(s.lines().breaks[before-1])
	}
	return before + 1, start
}

// Excerpt returns two lines, without a final newline: the line on which the
// span starts, and marks under the span. A long line is cut to the part around
// the span, and control characters are replaced, so a terminal can show it.
func (s *Source) Excerpt(span Span) string {
	const reach = 100 // bytes shown on each side of the start
	s = s.orEmpty()
	span = s.clamp(span)
	_, start := s.lineAt(span.Start)
	var line, marks strings.Builder
	if span.Start-start > reach {
		for start = span.Start - reach; start < span.Start && !utf8.RuneStart(s.text[start]); {
			start++
		}
		line.WriteString("…")
		marks.WriteString(" ")
	}
	marked := false
	for i, r := range s.text[start:] {
		offset := start + i
		if r == '\n' || r == '\r' {
			break
		}
		if offset > span.Start+reach {
			line.WriteString("…")
			break
		}
		if r != '\t' && !unicode.IsGraphic(r) {
			r = utf8.RuneError
		}
		line.WriteRune(r)
		switch {
		case offset < span.Start && r == '\t':
			marks.WriteByte('\t')
		case offset < span.Start:
			marks.WriteByte(' ')
		case offset < span.End:
			marks.WriteByte('^')
			marked = true
		}
	}
	if !marked {
		marks.WriteByte('^')
	}
	return line.String() + "\n" + marks.String()
}
