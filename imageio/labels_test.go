package imageio_test

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
)

func checkText(t *testing.T, name, text string, labels *imageio.Labels, rows int, want ...float64) {
	t.Helper()
	m, err := decode([]byte(text), imageio.Options{Labels: labels})
	if err != nil {
		t.Errorf("%s: %v", name, err)
	} else if got, _ := m.Dims(); got != rows || !floats.Same(m.Channels[0].RawMatrix().Data, want) {
		t.Errorf("%s gave\n%v", name, mat.Formatted(m.Channels[0]))
	}
}

var labelled = []float64{5, 9, 4, 8, 30, 7, 6, 2, 3}

// framed writes that matrix below a header. Each row begins with its label, of those that bars divide.
func framed(header, labels, delimiter string) string {
	for i, label := range strings.Split(labels, "|") {
		header += "\n" + label + []string{"5,9,4", "8,30,7", "6,2,3"}[i]
	}
	return strings.ReplaceAll(header, ",", delimiter)
}

func TestLabelsThatTheFileMarksAreLeftOut(t *testing.T) {
	const fromZero, fromOne, quoted, none = "0,|1,|2,", "1,|2,|3,", `"1",|"2",|"3",`, "||"
	for name, form := range map[string][2]string{
		"write.csv":                   {`"","V1","V2","V3"`, quoted},
		"write.csv, read and again":   {`"","X","V1","V2","V3"`, `"1",1,|"2",2,|"3",3,`},
		"write.csv, numbered columns": {`"1","2","3"`, none},
		"write.table":                 {`"V1","V2","V3"`, quoted},
		"write.table, numbered":       {`"1","2","3"`, quoted},
		"write.table, no header":      {"", quoted},
		"write.table, no quotes":      {"V1,V2,V3", fromOne},
		"write.table, spaced names":   {`"V1","V2","V3"`, `"row 1",|"row 2",|"row 3",`},
		"ImageJ":                      {" ,X0,X1,X2", fromOne},
		"ImageJ with labels":          {" ,Label,X0,X1,X2", "1,Y0,|2,Y1,|3,Y2,"},
		"pandas":                      {",0,1,2", fromZero},
		"pandas, cropped":             {",17,18,19", "40,|41,|42,"},
		"pandas, filtered":            {",0,1,2", "0,|1,|5,"},
		"pandas, shuffled":            {",a,b,c", "2,|0,|1,"},
		"pandas, coordinates":         {",-0.5,0.0,0.5", "0.0,|0.5,|1.0,"},
		"pandas, named index":         {"row,0,1,2", fromZero},
		"pandas, named everything":    {"index,a,b,c", fromZero},
		"pandas, named rows":          {",0,1,2", "a,|b,|c,"},
		"pandas, read and again":      {",Unnamed: 0,0,1,2", "0,0,|1,1,|2,2,"},
		"pandas, the index's own row": {"x,0,1,2\ny,,,", fromZero},
		"a sheet with margins":        {"Title,,,,\n,,,,\n,y\\x,1,2,3", ",1,|,2,|,3,"},
		"a title of two words":        {"Measured,PSF", none},
	} {
		delimiters := []string{",", ";", "\t"}
		if !strings.Contains(form[0], " ") && !strings.Contains(form[0], ",,") && !strings.HasPrefix(form[0], ",") {
			delimiters = append(delimiters, " ")
		}
		for _, delimiter := range delimiters {
			checkText(t, name, framed(form[0], form[1], delimiter), nil, 3, labelled...)
		}
	}
}

func TestLabelsInDoubtAreRefusedUntilSettled(t *testing.T) {
	for text, want := range map[string]imageio.Labels{
		framed("0,1,2", "||", ","):               {Rows: 1},
		framed("-1,0,1", "||", ","):              {Rows: 1},
		framed("", "0,|1,|2,", " "):              {Cols: 1},
		framed("", "1.0e0,|2.0e0,|3.0e0,", " "):  {Cols: 1},
		framed("y,a,b,c", "1,|2,|3,", ","):       {Cols: 1},
		framed("0,1,2,3", "1,|2,|3,", ","):       {Rows: 1, Cols: 1},
		framed("name,0,1,2", "a,|b,|c,", ","):    {Rows: 1, Cols: 1},
		framed(",,0,1,2", "0,0,|0,1,|1,0,", ","): {Rows: 1, Cols: 2},
	} {
		_, err := decode([]byte(text), imageio.Options{})
		if doubt, ok := errors.AsType[*imageio.LabelError](err); !ok || doubt.Likely != want {
			t.Errorf("%q gave %v, want a doubt about %v", text, err, want)
		} else {
			checkText(t, text, text, &doubt.Likely, 3, labelled...)
		}
	}
	checkText(t, "pixels that count", "0,1,2\n1,9,4\n2,5,7", new(imageio.Labels), 3, 0, 1, 2, 1, 9, 4, 2, 5, 7)
}

func TestPixelsAreNotTakenForLabels(t *testing.T) {
	nan := math.NaN()
	checkText(t, "a ramp", "1,2,3\n4,5,6\n7,8,9", nil, 3, 1, 2, 3, 4, 5, 6, 7, 8, 9)
	checkText(t, "a ramp downward", "1,4,7\n2,5,8\n3,6,9", nil, 3, 1, 4, 7, 2, 5, 8, 3, 6, 9)
	checkText(t, "a ramp with a hole", ",1,2,3\n4,5,6,7\n8,9,10,11", nil, 3, nan, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11)
	checkText(t, "a count beside row names", `"","V1","V2"`+"\n\"1\",1,9\n\"2\",2,4\n\"3\",3,7", nil, 3, 1, 9, 2, 4, 3, 7)
	checkText(t, "a count below a header", ",0,1,2\n0,0,1,2\n1,9,4,7", nil, 2, 0, 1, 2, 9, 4, 7)
	checkText(t, "quoted thousands", "\"1,234\",5\n\"2,345\",6", nil, 2, 1234, 5, 2345, 6)
}

func TestAnInnerRowOfEmptyCellsIsMissing(t *testing.T) {
	nan := math.NaN()
	for _, text := range []string{
		",\n5,9\n,\n8,3\n,\n", "5\t9\r\n\t\r\n8\t3", "5;9\n\n\"\";\"\"\n8;3", ",0,1\n0,5,9\n1,,\n2,8,3", "a,5,9\nb,,\nc,8,3",
	} {
		checkText(t, text, text, nil, 3, 5, 9, nan, nan, 8, 3)
	}
}

// A repeatedLine is an endless file that is not in memory.
type repeatedLine string

func (l repeatedLine) ReadAt(p []byte, offset int64) (int, error) {
	for n := 0; n < len(p); {
		n += copy(p[n:], l[(int(offset)+n)%len(l):])
	}
	return len(p), nil
}

func TestTextIsNotHeldBeforeItIsAdmitted(t *testing.T) {
	const side = 500
	line := repeatedLine(strings.Repeat("1.250000000000000000e+00 ", side) + "\n")
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, size, refusal := heap(), int64(side*len(line)), errors.New("no room")
	_, err := imageio.Decode(line, size, imageio.Options{Admit: func(s imageio.Shape) error {
		if held := heap() - before; s != (imageio.Shape{Rows: side, Cols: side, Channels: 1}) || held > size/10 {
			t.Errorf("it asked for %v, while it held %d bytes for a file of %d", s, held, size)
		}
		return refusal
	}})
	if !errors.Is(err, refusal) {
		t.Errorf("got %v, want the refusal", err)
	}
	for _, endless := range []repeatedLine{"1\n", "1,2,3,4,5,6,7,8,9,"} {
		if _, err := imageio.Decode(endless, 1<<40, imageio.Options{}); err == nil || !strings.Contains(err.Error(), "over") {
			t.Errorf("%q without end gave %v", endless, err)
		}
	}
}
