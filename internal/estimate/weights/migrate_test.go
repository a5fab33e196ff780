package weights

import (
	"encoding/json"
	"errors"
	"os"
	"reflect"
	"testing"
)

// A stored survey is what one picture gave in format 2, and in format 3.
type stored struct {
	Name          string
	Channels      int
	Positive      bool
	Listed, Named Survey
}

func storedSurveys(t *testing.T) (all []stored) {
	text, err := os.ReadFile("testdata/surveys.json")
	if err := errors.Join(err, json.Unmarshal(text, &all)); err != nil {
		t.Fatal(err)
	}
	return all
}

func TestAListedSurveyMigratesToTheNamedOne(t *testing.T) {
	for _, c := range storedSurveys(t) {
		interrupted := c.Listed
		interrupted.Findings = append(interrupted.Findings, 12)
		for _, s := range []Survey{c.Listed, interrupted, c.Named} {
			if err := s.Migrate(c.Channels, c.Positive, false); err != nil || !reflect.DeepEqual(s, c.Named) {
				t.Errorf("%s: got %+v (%v), want %+v", c.Name, s, err, c.Named)
			}
		}
	}
}

func TestASurveyOfAnotherPictureIsRefused(t *testing.T) {
	for _, c := range storedSurveys(t) {
		short, norms := c.Listed, len(c.Named.Features.recipe(c.Positive, false).mixture)
		short.Findings = short.Findings[:len(short.Findings)-1]
		if err := c.Named.check(c.Channels, norms); err != nil {
			t.Errorf("%s: %v", c.Name, err)
		}
		for fault, err := range map[string]error{
			"a short list": short.Migrate(c.Channels, c.Positive, false), "a list of other channels": c.Listed.Migrate(4-c.Channels, c.Positive, false),
			"no migration": c.Listed.check(c.Channels, norms), "other channels": c.Named.check(2, norms), "other norms": c.Named.check(c.Channels, 5-norms),
		} {
			if !errors.Is(err, errSurvey) {
				t.Errorf("%s: %s gave %v", c.Name, fault, err)
			}
		}
	}
}
