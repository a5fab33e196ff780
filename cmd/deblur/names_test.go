package main

import (
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"example.com/carom/internal/testkit"
)

func TestNamesNeedNotBeUTF8(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"caf\xe9.csv": "5,9,4\n8,3,7", "fl\xfb.csv": "1", "masqu\xe9.csv": "1,1,1\n1,0,1", "r\xe8gle.csv": "1,2,1\n1,1,2"} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Skipf("this file system takes only UTF-8: %v", err)
		}
	}
	const problem = "y\xe9.npy --psf=fl\xfb.csv --mask masqu\xe9.csv --sigma 1 --alpha r\xe8gle.csv "
	for _, line := range []string{
		"simulate caf\xe9.csv --psf fl\xfb.csv --sigma 1 -o y\xe9.npy",
		problem + "--draws 40 -o un\xe9",
		problem + "--draws 40 --seed 2 -odeux\xe9",
		"resume un\xe9 --draws 50",
		"merge un\xe9 deux\xe9 --output=tous\xe9",
		"compare " + problem + "--samplers lbps --time 50ms --reference tous\xe9 -o duel\xe9",
	} {
		if err := run(t.Context(), &console{out: io.Discard, err: io.Discard, args: strings.Split(line, " "), began: time.Now()}); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
	}
	if _, err := os.Stat("duel\xe9"); err != nil {
		t.Error(err)
	}
	if summary := string(testkit.Must(os.ReadFile("un\xe9/summary.json"))); !strings.Contains(summary, `deblur $'y\\351.npy'`) {
		t.Errorf("the command could not be run again from %s", summary)
	}
}
