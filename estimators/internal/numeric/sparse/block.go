package sparse

// BlockRows is how many rows of a tall matrix are multiplied together. Their columns stay in the cache.
const BlockRows = 128

// Block holds some rows of a tall matrix, by columns.
type Block [][BlockRows]float64

// NewBlock has room for that many columns, and for columns of 0 after them up to a multiple of 3.
func NewBlock(width int) Block { return make(Block, width, (width+2)/3*3) }

// AddProducts adds aᵀb, over the first rows of two blocks, to the lower triangle of sum, which is stored by rows.
// It keeps nine sums at a time, so that each value that is loaded serves three products.
func AddProducts(sum []float64, a, b Block, rows int) {
	width := len(a)
	a, b = a[:cap(a)], b[:cap(b)]
	for j := 0; j < width; j += 3 {
		for k := 0; k <= j; k += 3 {
			products := nineDots((*[3][BlockRows]float64)(a[j:]), (*[3][BlockRows]float64)(b[k:]), rows)
			for row := j; row < min(j+3, width); row++ {
				for column := k; column < min(k+3, row+1); column++ {
					sum[row*width+column] += products[row-j][column-k]
				}
			}
		}
	}
}

func nineDots(a, b *[3][BlockRows]float64, rows int) [3][3]float64 {
	var s00, s01, s02, s10, s11, s12, s20, s21, s22 float64
	for i := range a[0][:rows] {
		x, y, z := b[0][i], b[1][i], b[2][i]
		s00, s01, s02 = s00+a[0][i]*x, s01+a[0][i]*y, s02+a[0][i]*z
		s10, s11, s12 = s10+a[1][i]*x, s11+a[1][i]*y, s12+a[1][i]*z
		s20, s21, s22 = s20+a[2][i]*x, s21+a[2][i]*y, s22+a[2][i]*z
	}
	return [3][3]float64{{s00, s01, s02}, {s10, s11, s12}, {s20, s21, s22}}
}
