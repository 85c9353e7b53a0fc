package syntax

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// decode returns the text of a file without its byte order mark, and in UTF-8
// if it was saved in UTF-16 or UTF-32. Other bytes stay as they are, since a
// comment may hold any.
func decode(src []byte) string {
	marked := func(mark string) bool { return bytes.HasPrefix(src, []byte(mark)) }
	switch {
	case marked("\xEF\xBB\xBF"):
		return string(src[3:])
	case marked("\xFF\xFE\x00\x00"):
		return fromUTF32(src[4:], binary.LittleEndian)
	case marked("\x00\x00\xFE\xFF"):
		return fromUTF32(src[4:], binary.BigEndian)
	case marked("\xFF\xFE"):
		return fromUTF16(src[2:], binary.LittleEndian)
	case marked("\xFE\xFF"):
		return fromUTF16(src[2:], binary.BigEndian)
	}
	if order, ok := unmarkedUTF16(src); ok {
		return fromUTF16(src, order)
	}
	return string(src)
}

// unmarkedUTF16 knows UTF-16 by the zero half of each ASCII character.
func unmarkedUTF16(src []byte) (binary.ByteOrder, bool) {
	units := min(len(src)/2, 4096)
	if bytes.IndexByte(src[:2*units], 0) < 0 {
		return nil, false
	}
	var little, big int
	for i := range units {
		switch first, second := src[2*i], src[2*i+1]; {
		case first != 0 && second == 0:
			little++
		case first == 0 && second != 0:
			big++
		}
	}
	if little > big {
		return binary.LittleEndian, 2*little > units
	}
	return binary.BigEndian, 2*big > units
}

func fromUTF16(src []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(src)/2)
	for i := range units {
		units[i] = order.Uint16(src[2*i:])
	}
	return string(utf16.Decode(units)) + leftover(len(src)%2)
}

func fromUTF32(src []byte, order binary.ByteOrder) string {
	var text strings.Builder
	for ; len(src) >= 4; src = src[4:] {
		text.WriteRune(rune(order.Uint32(src)))
	}
	return text.String() + leftover(len(src))
}

// leftover stands for a last character that was cut short.
func leftover(count int) string {
	if count == 0 {
		return ""
	}
	return string(utf8.RuneError)
}
