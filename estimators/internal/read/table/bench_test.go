package table

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// BenchmarkRead reads 12 columns, one of them an id that two rows share.
func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{200_000, 1_800_000, 2_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			text := append(make([]byte, 0, 52*rows), "id,time,event,a,b,c,d,e,f,g,h,i\n"...)
			for row := range rows {
				text = strconv.AppendInt(text, int64(row/2), 10)
				for _, decimals := range []int{4, 0, 0, 0, 0, 0, 0, 3, 3, 3, 4} {
					text = strconv.AppendFloat(append(text, ','), random.Float64(), 'f', decimals, 64)
				}
				text = append(text, '\n')
			}
			requests := wanted("id:id time:time event:category a:inferred b:inferred " +
				"c:inferred d:inferred e:inferred f:inferred g:inferred h:inferred i:inferred")
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				src := Source{Role: "data", Reader: bytes.NewReader(text), Size: int64(len(text))}
				if _, err := Read(b.Context(), src, spec.Reading{},
					func([]string) ([]Request, error) { return requests, nil }); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
