package fits

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/carom/imageio/internal/storage"
)

// A tiledImage is a FITS image that is compressed into a table, with a row for each tile.
type tiledImage struct {
	*Image
	tile []int // its lengths, by axis
	code code

	rowBytes, heap int64
	columns        map[string]column
}

// A column is the place of one number in a table's row, or of the length and the offset of an array in the heap.
type column struct {
	offset int64
	sample storage.Sample
	// element is the bytes in each of the array's values, or 0 for a number.
	element int64
}

var (
	columnForm   = regexp.MustCompile(`^(\d{0,9})([A-Z])([A-Z]?)`)
	columnWidths = map[string]int64{"L": 1, "A": 1, "B": 1, "I": 2, "J": 4, "K": 8, "E": 4, "D": 8, "C": 8, "M": 16, "P": 8, "Q": 16}
)

func openTiles(m *Image) (*tiledImage, error) {
	t := &tiledImage{Image: m, rowBytes: int64(m.count("NAXIS1", -1))}
	tiles := 1.0
	for k, length := range m.axes {
		usual := 1
		if k == 0 { // a tile is a row
			usual = length
		}
		key := fmt.Sprint("ZTILE", k+1)
		side := min(length, m.count(key, float64(usual)))
		if side == 0 {
			m.invalid(key)
			return nil, m.err
		}
		t.tile, tiles = append(t.tile, side), tiles*float64((length-1)/side+1)
	}
	if m.count("NAXIS", -1) != 2 || m.Number("NAXIS2", 0) != tiles || float64(t.rowBytes)*tiles > float64(m.size) {
		return nil, errors.New("its table does not have a row for each of its compressed tiles")
	}
	t.heap = int64(m.count("THEAP", float64(t.rowBytes)*tiles))
	t.findColumns()
	if m.err != nil {
		return nil, m.err
	}
	return t, t.findCode()
}

func (t *tiledImage) findColumns() {
	const widestRow = 1 << 12
	t.columns = map[string]column{}
	offset := int64(0)
	for k := range min(t.count("TFIELDS", -1), 999) {
		key := fmt.Sprint("TFORM", k+1)
		form := columnForm.FindStringSubmatch(t.Text(key))
		if form == nil || columnWidths[form[2]] == 0 {
			t.invalid(key)
			return
		}
		repeat, err := strconv.ParseInt(form[1], 10, 64)
		if err != nil {
			repeat = 1
		}
		c := column{offset: offset, sample: storage.Sample{Kind: storage.Signed, Size: int(columnWidths[form[2]]), Order: binary.BigEndian}}
		switch form[2] {
		case "P", "Q":
			c.sample.Kind, c.sample.Size, c.element = storage.Unsigned, c.sample.Size/2, columnWidths[form[3]]
		case "E", "D":
			c.sample.Kind = storage.Float
		}
		if offset += repeat * columnWidths[form[2]]; repeat == 1 && c.sample.Valid() {
			t.columns[strings.ToUpper(t.Text(fmt.Sprint("TTYPE", k+1)))] = c
		}
	}
	if offset != t.rowBytes || offset > widestRow || t.columns["COMPRESSED_DATA"].element == 0 {
		t.invalid("table of tiles")
	}
}

func (t *tiledImage) findCode() error {
	parameter := func(name string, absent int) int {
		for k := 1; t.Has(fmt.Sprint("ZNAME", k)) && k < 100; k++ {
			if strings.EqualFold(t.Text(fmt.Sprint("ZNAME", k)), name) {
				return t.count(fmt.Sprint("ZVAL", k), -1)
			}
		}
		return absent
	}
	name, ok := t.Text("ZCMPTYPE"), true
	switch name {
	case "RICE_1", "RICE_ONE":
		t.code, ok = riceCode(parameter("BLOCKSIZE", 32), parameter("BYTEPIX", 4))
	case "GZIP_1", "GZIP_2":
		t.code = gzipCode(name == "GZIP_2")
	case "PLIO_1":
		t.code = plioCode
	case "NOCOMPRESS":
		t.code = plainCode
	default:
		ok = false
	}
	_, masked := t.columns["NULL_PIXEL_MASK"]
	if !ok || masked || !slices.Contains([]string{"", "NONE", "NO_DITHER", dithered, ditheredButZero}, t.Text("ZQUANTIZ")) {
		return fmt.Errorf("its kind of tile compression (%q) is not supported: unpack it with funpack", name)
	}
	return nil
}

// Values of ZQUANTIZ.
const dithered, ditheredButZero = "SUBTRACTIVE_DITHER_1", "SUBTRACTIVE_DITHER_2"

// A span is the part of one axis that a tile covers, and the part of that which is wanted.
type span struct{ tile, start, length, first, end int }

// spans returns the tiles along an axis that hold so many pixels from a first one. Beyond its axes, an image has one.
func (t *tiledImage) spans(axis, first, count int) (spans []span) {
	if axis >= len(t.axes) {
		return []span{{length: 1, end: 1}}
	}
	side := t.tile[axis]
	for start := first / side * side; start < first+count; start += side {
		spans = append(spans, span{start / side, start, min(side, t.axes[axis]-start), max(start, first), min(start+side, first+count)})
	}
	return spans
}

// read returns a box whose first plane is a page.
func (t *tiledImage) read(page int, b storage.Box) (storage.Channels, error) {
	if storage.Product(t.tile) > float64(max(1<<24, b.Pixels())) {
		return nil, errors.New("its compressed tiles are too large to take a part of: unpack it with funpack")
	}
	place := append(t.place(page), 0)
	// The axes beyond the planes have one place each. So they give one tile, and one of its layers.
	outerTile, layer, layers := 0, 0, 1
	for axis := len(t.axes) - 1; axis > 2; axis-- {
		s := t.spans(axis, place[axis-2], 1)[0]
		outerTile, layer, layers = outerTile*t.across(axis)+s.tile, layer*s.length+s.first-s.start, layers*s.length
	}
	m, decoder := storage.NewChannels(1, b.Pixels(), 0), t.newDecoder()
	for _, z := range t.spans(2, place[0], b.Planes) {
		for _, y := range t.spans(1, b.Row, b.Rows) {
			for _, x := range t.spans(0, b.Col, b.Cols) {
				values, err := decoder.decode(((outerTile*t.across(2)+z.tile)*t.across(1)+y.tile)*t.across(0)+x.tile, layers*z.length*y.length*x.length)
				if err != nil {
					return nil, err
				}
				for k := z.first; k < z.end; k++ {
					for i := y.first; i < y.end; i++ {
						line := values[((layer*z.length+k-z.start)*y.length+i-y.start)*x.length:]
						copy(m[0][((k-place[0])*b.Rows+i-b.Row)*b.Cols+x.first-b.Col:], line[x.first-x.start:x.end-x.start])
					}
				}
			}
		}
	}
	return m, nil
}

// across returns how many tiles lie along an axis.
func (t *tiledImage) across(axis int) int {
	if axis >= len(t.axes) {
		return 1
	}
	return (t.axes[axis]-1)/t.tile[axis] + 1
}

// A tileDecoder holds what the header says of all tiles, and the latest one's row and pixels.
type tileDecoder struct {
	*tiledImage
	// step, origin and null are ZSCALE, ZZERO and ZBLANK. They are NaN if they are not given.
	step, origin, null float64
	method             string
	seed               int
	gunzip             code

	row    []byte
	words  []uint64
	values []float64
}

func (t *tiledImage) newDecoder() *tileDecoder {
	return &tileDecoder{
		tiledImage: t, step: t.Number("ZSCALE", math.NaN()), origin: t.Number("ZZERO", 0), null: t.Number("ZBLANK", math.NaN()),
		method: t.Text("ZQUANTIZ"), seed: t.count("ZDITHER0", 1), gunzip: gzipCode(false),
	}
}

// cell returns a number in the tile's row.
func (d *tileDecoder) cell(name string, absent float64) float64 {
	if c, ok := d.columns[name]; ok {
		return c.sample.Value(c.sample.Bits(d.row[c.offset:]))
	}
	return absent
}

// array returns what the tile's row points to in the heap, which may be nothing.
func (d *tileDecoder) array(name string) ([]byte, error) {
	c := d.columns[name]
	if c.element == 0 {
		return nil, nil
	}
	length := c.sample.Value(c.sample.Bits(d.row[c.offset:])) * float64(c.element)
	offset := c.sample.Value(c.sample.Bits(d.row[c.offset+int64(c.sample.Size):]))
	if length > 9*float64(len(d.words))+1024 || length > 0 && float64(d.heap)+offset+length > float64(d.size) {
		return nil, errTile
	}
	if length == 0 {
		return nil, nil
	}
	return d.Bytes(d.data+d.heap+int64(offset), int64(length))
}

// decode returns a tile's pixels, until the next call.
func (d *tileDecoder) decode(tile, pixels int) (_ []float64, err error) {
	if d.row, err = d.Bytes(d.data+int64(tile)*d.rowBytes, d.rowBytes); err != nil || d.err != nil {
		return nil, cmp.Or(err, d.err)
	}
	d.words, d.values = slices.Grow(d.words[:0], pixels)[:pixels], slices.Grow(d.values[:0], pixels)[:pixels]
	// A tile of floats that could not be quantised lies in one of the other columns.
	for k, name := range []string{"COMPRESSED_DATA", "GZIP_COMPRESSED_DATA", "UNCOMPRESSED_DATA"} {
		packed, err := d.array(name)
		if err != nil {
			return nil, err
		}
		if len(packed) > 0 {
			if err := []code{d.code, d.gunzip, plainCode}[k](d.words, packed); err != nil {
				return nil, err
			}
			d.restore(tile, k == 0)
			return d.values, nil
		}
	}
	return nil, errTile
}

// restore turns the words into values.
func (d *tileDecoder) restore(tile int, mayBeQuantised bool) {
	step, origin, null := d.cell("ZSCALE", d.step), d.cell("ZZERO", d.origin), d.cell("ZBLANK", d.null)
	quantised := mayBeQuantised && !math.IsNaN(step) && d.method != "NONE"
	dither := func() float64 { return 0.5 }
	if d.method == dithered || d.method == ditheredButZero {
		dither = ditherOf(tile, d.seed)
	}
	const exactZero = -math.MaxInt32 + 1
	for k, word := range d.words {
		level, shift := float64(int64(word)), dither()
		switch x := (level-shift+0.5)*step + origin; {
		case level == null && (quantised || d.sample.Kind != storage.Float):
			d.values[k] = math.NaN()
		case !quantised:
			d.values[k] = d.value(word & (1<<(8*d.sample.Size) - 1))
		case level == exactZero && d.method == ditheredButZero:
			d.values[k] = d.zero
		case d.sample.Kind == storage.Float && d.sample.Size == 4:
			d.values[k] = d.zero + d.scale*float64(float32(x))
		default:
			d.values[k] = d.zero + d.scale*x
		}
	}
}
