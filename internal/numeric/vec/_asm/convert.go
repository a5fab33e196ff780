package main

// double broadcasts a float64 argument.
func (e *emitter) double(name string) vector { return e.broadcastDouble(e.address(name)) }

func narrow(e *emitter) {
	dst, src, offset, scale := e.word("dst"), e.word("src"), e.double("offset"), e.double("scale")
	e.perTurn = e.lanes / 2
	e.countUp(e.address("n"), e.perTurn, func(i register) {
		x := e.apply(doubleTimes, e.apply(doubleMinus, e.load(memory{Base: src, Index: i, Scale: 8}), offset), scale)
		e.storeNarrowed(x, element(dst, i))
	})
}

func widen(e *emitter) {
	dst, src, offset, scale := e.word("dst"), e.word("src"), e.double("offset"), e.double("scale")
	e.perTurn = e.lanes / 2
	e.countUp(e.address("n"), e.perTurn, func(i register) {
		e.store(e.widened(element(src, i), scale, offset), memory{Base: dst, Index: i, Scale: 8})
	})
}

// transpose works in squares of eight on every machine, as memory is its limit.
func transpose(e *emitter) {
	e.perTurn = 8 * 8
	src := e.cursor("src")
	srcRows := e.rowGroup(src)
	e.countUp(e.side("Rows"), 8, func(row register) {
		dst := e.cursorAt("dst", row)
		dstRows := e.rowGroup(dst)
		e.columns(func(col register) {
			upper := e.pointer(element(src.at, col))
			lower := srcRows.rows(e.skip(srcRows, upper))
			for half := range 2 {
				var rows []memory
				for _, row := range append(srcRows.rows(upper), lower...) {
					rows = append(rows, row.Offset(16*half))
				}
				for k, out := range e.loadColumns(rows) {
					e.store(out, dstRows.rows(dst.at)[k])
				}
				e.move(e.skip(dstRows, dst.at), dst.at)
			}
		})
		e.move(e.skip(srcRows, e.skip(srcRows, src.at)), src.at)
	})
}
