package restore

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/problem"
)

// A Fit is a problem whose defaults are filled in, and whose camera is known. It is plain data, which may be stored.
type Fit struct {
	// Observed is in units of light, and NaN wherever an observation is missing or was dropped.
	Observed *imageio.Image
	// PSF holds the weights, in one channel or in one for each colour.
	PSF *imageio.Image
	// Sigma and the weights are zero while they are Pending.
	Model
	Maps Maps
	Findings
	Part *Part
	// First is empty until Estimate has run.
	First First
	// Survey is what the adaptive prior found of the whole picture, for its parts to follow. Its content is private.
	Survey json.RawMessage
	// Warnings are those about the observations and the estimates.
	Warnings []Warning
}

// Pending reports whether Sigma or the prior's weights are yet to be estimated.
func (f *Fit) Pending() bool { return f.sigmaPending() || f.priorPending() }

func (f *Fit) sigmaPending() bool { return f.Sigma == 0 && f.Maps.Sigma == nil && f.Noise != Poisson }

func (f *Fit) priorPending() bool {
	return f.Alpha == 0 && f.Beta == 0 && f.L1 == 0 && f.Maps.Alpha == nil && f.Maps.Beta == nil && f.Maps.L1 == nil
}

func (f *Fit) warn(w Warning) { f.Warnings = append(f.Warnings, w) }

func (m *Model) bin() int { return max(1, m.Upsample) }

// problems returns one for each colour.
func (f *Fit) problems() (problems []problem.Problem, _ error) {
	if f.Observed == nil || f.PSF == nil || len(f.Observed.Channels) == 0 || len(f.PSF.Channels) == 0 {
		return nil, errors.New("a fit needs both Observed and PSF: make one with Calibrate")
	}
	for c, observed := range f.Observed.Channels {
		psf, err := blur.NewVolumePSF(picture.Channel(f.PSF, c), max(1, f.PSF.Planes))
		if err != nil {
			return nil, err
		}
		p := imaging.Problem{
			Observed: observed, Aspect: f.Aspect, PSF: psf, Boundary: f.Boundary, Upsample: f.Upsample, ExactPSF: f.ExactPSF,
			Sigma: f.Sigma, Offset: f.Offset, Background: f.Background, Gain: f.Gain, ReadNoise: f.ReadNoise,
			Positive: f.Positive, Alpha: f.Alpha, Beta: f.Beta, L1: f.L1, Maps: f.Maps.channel(c),
		}
		if f.Aspect != 0 { // a part of a volume may be one plane
			p.Planes = max(1, f.Observed.Planes)
		}
		if f.Noise == Poisson {
			p.Noise = imaging.Poisson
		}
		problems = append(problems, problem.Problem{Fields: problem.Of(p).Fields, Screened: f.Screened, Rim: forward.Rim(f.Rim)})
		if start := f.First.Start; start != nil && c < len(start.Channels) {
			problems[c].Start = start.Channels[c]
		}
	}
	return problems, nil
}

// inChannel says which colour a fault lies in.
func (f *Fit) inChannel(c int, err error) error {
	if len(f.Observed.Channels) > 1 {
		return fmt.Errorf("in channel %d, %w", c+1, err)
	}
	return err
}

// A Fingerprint stands for a posterior. Two fits have the same one if their fingerprints are equal.
type Fingerprint struct {
	// Data is of the observations, the blur, the camera and the positivity. Weights is of Sigma and the prior.
	Data, Weights [sha256.Size]byte
}

// Fingerprint reads all of the fit's arrays.
func (f *Fit) Fingerprint() Fingerprint {
	data := f.Model
	data.Sigma, data.Alpha, data.Beta, data.L1, data.Upsample = 0, 0, 0, 0, f.bin()
	data.Prior, data.ExactPSF, data.SharpenPSF, data.Gamma = "", false, false, Gamma{} // the arrays show what came of these
	return Fingerprint{
		digest(data, append(f.Maps.ofSensor(), &f.Observed, &f.PSF)),
		digest(Model{Sigma: f.Sigma, Alpha: f.Alpha, Beta: f.Beta, L1: f.L1}, append(f.Maps.ofPrior(), &f.Maps.Sigma, &f.Maps.Variance, &f.Maps.InverseVariance)),
	}
}

func digest(numbers Model, arrays []**imageio.Image) [sha256.Size]byte {
	sum := sha256.New()
	fmt.Fprintln(sum, numbers)
	var row []byte
	for k, m := range arrays {
		if *m == nil {
			continue
		}
		fmt.Fprintln(sum, k, picture.ShapeOf(*m))
		for _, channel := range (*m).Channels {
			for i := range channel.RawMatrix().Rows {
				row = row[:0]
				for _, x := range channel.RawRowView(i) {
					if math.IsNaN(x) { // there are many
						x = math.NaN()
					}
					row = binary.LittleEndian.AppendUint64(row, math.Float64bits(x))
				}
				sum.Write(row)
			}
		}
	}
	return [sha256.Size]byte(sum.Sum(nil))
}
