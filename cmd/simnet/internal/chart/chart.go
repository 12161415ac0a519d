// Package chart draws scatter, line, bar and tornado charts as SVG whose text stays text.
package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"simnet/internal/text/lazyregexp"
	"simnet/internal/text/safetext"
)

// A Chart is some series on two axes.
type Chart struct {
	// Title is for screen readers and file browsers; a paper or a page sets its own caption.
	Title  string
	X, Y   Axis
	Series []Series
	// Marks are dashed vertical lines, such as a limit.
	Marks []Mark
	// Width and Height are in points. The default, 400 by 290, is legible on a phone.
	Width, Height float64
}

// An Axis takes its range from the data.
type Axis struct {
	Label string
	// Log cannot show zero: such a point is drawn hollow on the axis's lower edge.
	Log bool
	// FromZero makes a linear axis include zero.
	FromZero bool
	// Categories, if any, name the positions 0, 1, 2 and so on.
	Categories []string
}

// A Style is a way to draw a series.
type Style int

// Points, LinePoints and Bars show intervals as error bars, and Line as a band. Steps holds each
// Y until the next X. Bars of several series stand side by side, at whole X. Spans are level
// bars from [Series.From] to each X, at whole Y.
const (
	Points Style = iota
	LinePoints
	Line
	Steps
	Bars
	Spans
)

// A Series is listed in the legend if it has a name.
type Series struct {
	Name   string
	Style  Style
	Points []Point
	// From is the X at which Spans start.
	From float64
}

// A Point has an interval, from Lo to Hi around Y, if Hi is above Lo.
type Point struct {
	X, Y   float64
	Lo, Hi float64
	Label  string
}

// A Mark is a vertical line.
type Mark struct {
	X     float64
	Label string
}

const (
	defaultWidth, defaultHeight = 400, 290
	fontSize                    = 12.5
	margin                      = 8
	labelRoom                   = fontSize + 8
)

var (
	ink   = color.NRGBA{0x1c, 0x27, 0x33, 0xff}
	muted = color.NRGBA{0x56, 0x63, 0x70, 0xff}
	rule  = color.NRGBA{0xe3, 0xe7, 0xeb, 0xff}
	// The palette's colours stay apart under the common kinds of colour blindness.
	palette = []color.NRGBA{
		{0x1f, 0x63, 0xa8, 0xff}, {0xd9, 0x82, 0x1b, 0xff}, {0x14, 0x8f, 0x72, 0xff},
		{0xb0, 0x4a, 0x8f, 0xff}, {0x56, 0x63, 0x70, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
	}
	face = font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}
)

// WriteSVG writes the chart as one svg element, fit for a file or for a page.
func (c Chart) WriteSVG(w io.Writer) error {
	if err := c.check(); err != nil {
		return err
	}
	width, height := vg.Length(c.Width), vg.Length(c.Height)
	if width <= 0 || height <= 0 {
		width, height = defaultWidth, defaultHeight
	}
	p := plot.New()
	xs, ys := c.values()
	c.X.apply(&p.X, xs)
	c.Y.apply(&p.Y, ys)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color, grid.Horizontal.Width = nil, rule, 0.7
	if len(c.Y.Categories) > 0 {
		grid.Vertical, grid.Horizontal = grid.Horizontal, grid.Vertical
	}
	p.Add(grid, painter{c})

	canvas := vgsvg.New(width, height)
	area := draw.New(canvas)
	area.SetColor(color.White)
	area.Fill(area.Path())
	area = draw.Crop(area, margin/2, -2*margin, margin/2, -margin)
	area = draw.Crop(area, labelRoom, 0, labelRoom, -c.drawLegend(area, p.X.Label.TextStyle))
	p.Draw(area)
	c.drawAxisLabels(area, p)
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%gpt" `+
		`viewBox="0 0 %[1]g %[2]g" role="img"><title>%s</title>%s`,
		float64(width), float64(height), html.EscapeString(safetext.Line(c.Title)), tidy(svg.Bytes()))
	return err
}

// drawAxisLabels does what plot would, but without the blank that it leaves beyond a log axis.
func (c Chart) drawAxisLabels(area draw.Canvas, p *plot.Plot) {
	data := p.DataCanvas(area)
	style := p.X.Label.TextStyle
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	const away = labelRoom - fontSize/2
	area.FillText(style, vg.Point{X: data.Center().X, Y: area.Min.Y - away}, safetext.Line(c.X.Label))
	style.Rotation = math.Pi / 2
	area.FillText(style, vg.Point{X: area.Min.X - away, Y: data.Center().Y}, safetext.Line(c.Y.Label))
}

var (
	prologue   = lazyregexp.New(`(?s)^.*?<svg[^>]*>`)
	fontFamily = lazyregexp.New(`style="font-family:[^;"]*`)
)

// tidy drops the opening tag, and names the fonts that have the metrics the layout was made with.
func tidy(svg []byte) []byte {
	svg = svg[len(prologue.Find(svg)):]
	return fontFamily.ReplaceAll(svg, []byte(`style="font-family:Arial,Helvetica,Liberation Sans,sans-serif`))
}

func (c Chart) check() error {
	xs, ys := c.values()
	for _, v := range append(xs, ys...) {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("the chart %q cannot show the value %g", c.Title, v)
		}
	}
	return nil
}

// values lists what each axis must have room for.
func (c Chart) values() (xs, ys []float64) {
	for _, s := range c.Series {
		if s.Style == Spans {
			xs = append(xs, s.From)
		}
		for _, p := range s.Points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
			if p.Hi > p.Lo {
				ys = append(ys, p.Lo, p.Hi)
			}
		}
	}
	for _, m := range c.Marks {
		xs = append(xs, m.X)
	}
	return xs, ys
}
