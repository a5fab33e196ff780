package main

// A kernel is a function that package vec declares. If it has several bodies, its argument "kernel" picks one by number.
type kernel struct {
	name   string
	bodies []body
}

type body struct {
	number   int
	name     string
	widest   int // the most lanes that it can use
	describe func(*emitter)
}

func only(describe func(*emitter)) []body { return []body{{widest: mostLanes, describe: describe}} }

var kernels = []kernel{
	{"correlateAsm", only(correlate)},
	{"butterfliesAsm", butterflyBodies()},
	{"multiplyLinesAsm", bothWays(multiplyLines, "by gains", "by their conjugates")},
	{"separateAsm", bothWays(separate, "forward", "backward")},
	{"copyLinesAsm", only(copyLines)},
	{"advanceAsm", only(advance)},
	{"projectAsm", only(project)},
	{"kickAsm", only(kick)},
	{"absorbAsm", only(absorb)},
	{"drainAsm", only(drain)},
	{"directionsAsm", forEachOperator(directions, weighted, oriented, even)},
	{"reassessAsm", forEachOperator(reassess, weighted, oriented, even)},
	{"photonRateAsm", only(photonRate)},
	{"photonForceAsm", only(photonForce)},
	{"urgencyAsm", only(urgency)},
	{"uniformsAsm", only(uniforms)},
	{"negLogAsm", only(negLog)},
	{"boxMullerAsm", only(boxMuller)},
	{"narrowAsm", only(narrow)},
	{"widenAsm", only(widen)},
	{"transposeAsm", []body{{widest: 8, describe: transpose}}},
	{"ascendAsm", forEachOperator(ascend, weighted, oriented, even)},
	{"applyAsm", forEachOperator(applyOperator, weighted, oriented, even)},
	{"slopesAsm", forEachOperator(slopes, weighted, oriented, even)},
	{"divergeAsm", forEachOperator(diverge, even)},
	{"addOffsetsAsm", only(addOffsets)},
	{"blendAsm", only(blend)},
	{"productAsm", only(product)},
	{"reciprocalAsm", only(reciprocal)},
	{"recurAsm", only(recur)},
	{"tallyAsm", only(tally)},
	{"binAsm", only(bin)},
	{"dotAsm", only(dot)},
	{"addScaled64Asm", only(addScaled64)},
	{"dot64Asm", only(dot64)},
	{"exp64Asm", only(exp64)},
	{"leapAsm", only(leap)},
	{"planarLeapAsm", only(planarLeap)},
}
