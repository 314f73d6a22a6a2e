//go:build !js

package codepage

import (
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/transform"
)

var multibyte = map[string]encoding.Encoding{
	"shift_jis": japanese.ShiftJIS,
	"euc-jp":    japanese.EUCJP,
	"gbk":       simplifiedchinese.GB18030,
	"big5":      traditionalchinese.Big5,
	"euc-kr":    korean.EUCKR,
}

func appendMultibyte(to, text []byte, name string) []byte {
	to, _, _ = transform.Append(multibyte[name].NewDecoder(), to, text) // a decoder replaces what it cannot read
	return to
}
