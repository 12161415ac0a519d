package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"simnet/internal/file/input"
	"simnet/internal/text/lazyregexp"
	"simnet/network"
	"simnet/network/netfile/internal/format/tables"
)

func (o Options) isTransparent() bool { return o.Transparent || o.Modes != "" }

func (o Options) validateSpectrum() error {
	const finest = 6.25 // the step of the ITU's flexible grid
	switch {
	case o.GridGHz != 0 && !o.isTransparent():
		return errors.New("Options.GridGHz is for a network without wavelength conversion; add Options.Transparent")
	case !(o.GridGHz >= 0 && o.GridGHz <= network.BandGHz) || math.Mod(o.GridGHz, finest) != 0:
		return fmt.Errorf("Options.GridGHz must be a multiple of 6.25 GHz, such as 12.5GHz or 50GHz, not %v GHz",
			o.GridGHz)
	case o.Modes == "-":
		return errors.New("Options.Modes cannot be standard input; put the modes in a file")
	}
	return nil
}

var choosesLight = lazyregexp.New(`^Options\.(?:Columns|Values) '?(?:\w+\.)?` +
	`(?:width|mode|tuning|regenerators|(?:backup_)?(?:channel|regenerated_at))[=:]`)

// withLightHint explains the refusal of a role that only a network without conversion has.
func (r *reader) withLightHint(err error) error {
	if r.Spectrum == nil && choosesLight.MatchString(err.Error()) {
		return fmt.Errorf("%w\nThat role is read with Options.Transparent", err)
	}
	return err
}

// openSpectrum sets the grid and reads the modes, which the traffic refers to.
func (r *reader) openSpectrum() error {
	if !r.opt.isTransparent() {
		return nil
	}
	r.Spectrum = &network.Spectrum{GridGHz: cmp.Or(r.opt.GridGHz, network.DefaultGridGHz)}
	if r.opt.Modes == "" {
		return nil
	}
	at, data, err := input.ReadFile(r.opt.Modes, nil)
	if err != nil {
		return err
	}
	r.files = append(r.files, r.opt.Modes)
	r.Spectrum.Modes, err = tables.Modes(r.Context, at, data, r.opt.Encoding)
	return err
}
