package catalogue

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"example.com/carom/imageio"
	"example.com/carom/internal/testkit"
	"example.com/carom/restore"
)

const plain = "name,row,col,radius\n007,1.5,20,3\n\"Bé, \"\"b\"\"\",-0.25,1234,2.5\n"

func TestCataloguesAsPeopleSaveThem(t *testing.T) {
	want := []restore.Region{{Name: "007", Circle: restore.Circle{Row: 1.5, Col: 20, Radius: 3}}, {Name: `Bé, "b"`, Circle: restore.Circle{Row: -0.25, Col: 1234, Radius: 2.5}}}
	for form, text := range map[string]string{
		"plain":        plain,
		"Excel":        "\ufeff" + strings.ReplaceAll(plain, "\n", ",,\r\n") + ",,,,,\r\n",
		"old Mac":      strings.ReplaceAll(plain, "\n", "\r"),
		"Windows-1252": strings.ReplaceAll(plain, "é", "\xe9"),
		"UTF-16":       testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)),
		"bare UTF-16":  testkit.Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(plain)),
		"German":       "sep=;\nMy stars\n\nName;Row;Col;Radius (px)\n=\"007\";1,500;20;3\nBé, \"b\";-0,25;1234;2,5",
		"pandas":       "\tid\txcentroid\tycentroid\tflux\tradius\n0\t007\t20\t1.5\t\t3\n1\tBé, \"b\"\t1.234e3\t-.25\t9\t2.5\n",
		"aligned":      "# row, col and radius in pixels\n# name  row col radius\n  007  1.5  20  3 \n# faint\n\"Bé, \"\"b\"\"\" -0.25 1234 2.5\n",
	} {
		if got, doubts, err := Read(strings.NewReader(text), false); err != nil || (doubts != nil) != (form == "Windows-1252") || !slices.Equal(got, want) {
			t.Errorf("%s gave %v, %v, %v", form, got, doubts, err)
		}
	}
}

func TestACatalogueMayMixShapesAndLackNames(t *testing.T) {
	got, doubts, err := Read(strings.NewReader("x,y,radius,top,left,height,width\n1,2,3\n,,,4,5.0,6,7"), false)
	want := []restore.Region{{Name: "1", Circle: restore.Circle{Row: 2, Col: 1, Radius: 3}}, {Name: "2", Box: imageio.Box{Row: 4, Col: 5, Rows: 6, Cols: 7}}}
	if err != nil || len(doubts) != 1 || !slices.Equal(got, want) {
		t.Errorf("got %v, %v, %v", got, doubts, err)
	}
}

func TestBadCataloguesAreRefused(t *testing.T) {
	const header = "name,row,col,radius\n"
	for text, want := range map[string]string{
		"":                              "no header",
		"a,1,2,3":                       "no header",
		"id,ra,dec\na,150,2":            "positions in pixels",
		"PK\x03\x04\x14\x00":            "not text",
		"id,x,y,r\na,1,2,3":             "no radius",
		"row,col,radius,row\n1,2,3,4":   "two columns named row",
		"top,left,rows,cols\n1,2.5,3,4": "left is 2.5",
		header:                          "no regions",
		header + "a,1,2":                `line 2, radius is ""`,
		header + "a,NaN,2,3":            "not a plain number",
		header + "a,1,2,-3":             "a radius from",
		header + ",1,2,3":               "region's name",
		header + "NGC,1,5,2,3":          "5 cells under 4 titles",
		header + "a,1,2,3\n\na,4,5,6":   "lines 2 and 4",
		header + "\"a\nb\",1,2,3":       "line break",
		header + "#1,1,2,3":             "a comment or a region",
		header + `a,"1,234",2,3`:        "fraction or thousands",
		"row;col;radius\n1.234;2;2,5":   "one decimal mark",
	} {
		if _, _, err := Read(strings.NewReader(text), false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", text, err)
		}
	}
}

func TestNamesStayTextAndComeBack(t *testing.T) {
	for marked, names := range map[bool][]string{
		true:  {"007", "12", "1e5", "=A1", `="x"`, "+x", "-x", "@x", "#1", "'x", "'7", "1/2", "12:30 pm", "SEPT2", "1-Mar", "NA", "True", "5%", "$5"},
		false: {"s1", "2MASS J0535+22", "3C 273", "Mars", "e5", `a,"b"`, "a=1,2,3,4", "α Cen"},
	} {
		for _, name := range names {
			cell := Cell(name)
			got, _, err := Read(strings.NewReader("name,row,col,radius\n"+cell+",1,2,3"), false)
			if err != nil || got[0].Name != name || strings.HasPrefix(cell, `"'`) != marked {
				t.Errorf("%s is written as %s, and read as %v, %v", name, cell, got, err)
			}
		}
	}
}

// Whatever is read must survive job.json.
func FuzzCatalogue(f *testing.F) {
	f.Add(plain)
	f.Add("id;top;left;rows;cols\na=circle:1;1;2;3;4")
	f.Add("id;x;y;radius\na=1,2,3,4;1e-9;0,1;3")
	f.Fuzz(func(t *testing.T, text string) {
		regions, _, _ := Read(strings.NewReader(text), false)
		for _, r := range regions {
			var back restore.Region
			if err := back.UnmarshalText(testkit.Must(r.MarshalText())); err != nil || back != r {
				t.Errorf("%+v came back as %+v, %v", r, back, err)
			}
		}
	})
}
