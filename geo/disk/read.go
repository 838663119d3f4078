package disk

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// ReadText returns a text file as UTF-8 with \n line ends. It takes UTF-8 and
// UTF-16, with or without a byte-order mark, and reads anything else as
// Windows-1252.
func ReadText(path string) ([]byte, error) {
	text, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	return decode(path, text)
}

// decode is ReadText for a file's bytes.
func decode(path string, text []byte) (_ []byte, err error) {
	if enc := detect(text); enc != nil {
		if text, err = enc.NewDecoder().Bytes(text); err != nil {
			return nil, Errorf(path, "", "its text cannot be decoded: %w", err)
		}
	}
	text = bytes.TrimSuffix(bytes.TrimLeft(text, "\ufeff"), []byte("\x1a"))
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, Errorf(path, "", "this is not a text file")
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, Errorf(path, "", "the file is empty")
	}
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return text, nil
}

// detect returns the encoding of text, or nil for UTF-8.
func detect(text []byte) encoding.Encoding {
	if len(text) >= 4 {
		switch {
		case text[0] == 0xff && text[1] == 0xfe, text[0] != 0 && text[1] == 0 && text[3] == 0:
			return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
		case text[0] == 0xfe && text[1] == 0xff, text[0] == 0 && text[1] != 0 && text[2] == 0:
			return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
		}
	}
	if utf8.Valid(text) {
		return nil
	}
	return charmap.Windows1252
}
