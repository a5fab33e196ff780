package imageio

import "encoding/binary"

// mostProfileBytes is well above any ICC profile for a screen or a camera. A larger one is left out.
const mostProfileBytes = 1 << 22

// An iccProfile has a header of 128 bytes, and then a table of tags.
type iccProfile []byte

// at returns n bytes, or zeros where it has none.
func (p iccProfile) at(offset uint64, n int) []byte {
	b := make([]byte, n)
	copy(b, p[min(offset, uint64(len(p))):])
	return b
}

func (p iccProfile) long(offset uint64) uint64 {
	return uint64(binary.BigEndian.Uint32(p.at(offset, 4)))
}

func (p iccProfile) short(offset uint64) uint64 {
	return uint64(binary.BigEndian.Uint16(p.at(offset, 2)))
}

// suits reports whether it is a profile for so many channels.
func (p iccProfile) suits(channels int) bool {
	return string(p.at(36, 4)) == "acsp" && string(p.at(16, 4)) == map[int]string{1: "GRAY", 3: "RGB "}[channels]
}

// isEncoded reports whether the tone curve of green or grey is far from a line: like a power of 1.5 or more.
func (p iccProfile) isEncoded() bool {
	const tableAt, mostTags = 128, 256
	for k := range min(p.long(tableAt), mostTags) {
		entry := tableAt + 4 + 12*k
		if name := string(p.at(entry, 4)); name != "gTRC" && name != "kTRC" {
			continue
		}
		curve := p.long(entry + 4)
		switch points := p.long(curve + 8); {
		case string(p.at(curve, 4)) == "para":
			return p.long(curve+12) >= 3<<15
		case points == 1:
			return p.short(curve+12) >= 3<<7
		default:
			return points > 2 && float64(p.short(curve+12+points/2*2)) < 0.354*(1<<16)
		}
	}
	return false
}

// withProfile lets a valid profile overrule what the format's other marks say.
func (m Metadata) withProfile(p iccProfile) Metadata {
	if len(p) <= mostProfileBytes && (p.suits(1) || p.suits(3)) {
		m.Profile, m.Encoded = p, p.isEncoded()
	}
	return m
}
