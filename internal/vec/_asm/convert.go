package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// double broadcasts a float64 argument.
func (e *emitter) double(name string) vector {
	v := e.vector()
	e.VBROADCASTSD(e.address(name), v)
	return v
}

func narrow(e *emitter) {
	dst, src, offset, scale := e.word("dst"), e.word("src"), e.double("offset"), e.double("scale")
	e.countUp(e.address("n"), e.lanes/2, func(i reg.Register) {
		x := e.apply(e.VMULPD, e.apply(e.VSUBPD, e.load(memory{Base: src, Index: i, Scale: 8}), offset), scale)
		if e.wide() {
			e.VCVTPD2PS(x, x.AsY())
			e.VMOVUPS(x.AsY(), element(dst, i))
		} else {
			e.VCVTPD2PSY(x, x.AsX())
			e.VMOVUPS(x.AsX(), element(dst, i))
		}
	})
}

func widen(e *emitter) {
	dst, src, offset, scale := e.word("dst"), e.word("src"), e.double("offset"), e.double("scale")
	e.countUp(e.address("n"), e.lanes/2, func(i reg.Register) {
		x := e.vector()
		e.VCVTPS2PD(element(src, i), x)
		e.VFMADD213PD(offset, scale, x)
		e.store(x, memory{Base: dst, Index: i, Scale: 8})
	})
}

// transpose works in squares of eight on both paths, as memory is its limit.
func transpose(e *emitter) {
	e.lanes = 8
	src := e.cursor("src")
	srcRows := e.rowGroup(src)
	e.countUp(e.side("Rows"), 8, func(row reg.Register) {
		dst := e.cursorAt("dst", row)
		dstRows := e.rowGroup(dst)
		e.columns(func(col reg.Register) {
			upper := e.GP64()
			e.LEAQ(element(src.at, col), upper)
			lower := srcRows.rows(e.skip(srcRows, upper))
			for half := range 2 {
				var in [4]vector
				for k, place := range srcRows.rows(upper) {
					in[k] = e.YMM()
					e.VMOVUPS(place.Offset(16*half), in[k].AsX())
					e.VINSERTF128(operand.U8(1), lower[k].Offset(16*half), in[k], in[k])
				}
				for k, out := range e.transposeFours(in) {
					e.store(out, dstRows.rows(dst.at)[k])
				}
				e.MOVQ(e.skip(dstRows, dst.at), dst.at)
			}
		})
		e.MOVQ(e.skip(srcRows, e.skip(srcRows, src.at)), src.at)
	})
}

// transposeFours transposes the 4×4 squares in both halves of four vectors.
func (e *emitter) transposeFours(in [4]vector) [4]vector {
	a, b := e.apply(e.VUNPCKLPS, in[0], in[1]), e.apply(e.VUNPCKLPS, in[2], in[3])
	c, d := e.apply(e.VUNPCKHPS, in[0], in[1]), e.apply(e.VUNPCKHPS, in[2], in[3])
	return [4]vector{
		e.apply(e.VUNPCKLPD, a, b), e.apply(e.VUNPCKHPD, a, b),
		e.apply(e.VUNPCKLPD, c, d), e.apply(e.VUNPCKHPD, c, d),
	}
}
